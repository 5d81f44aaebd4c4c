"""A target under plain libFuzzer, in this process."""

import argparse
import os
import secrets
import shlex
import sys
from collections.abc import Sequence

from dyncolor.cli import common
from dyncolor_fuzz.model.trace import format_trace
from dyncolor_fuzz.options import Request
from dyncolor_fuzz.options.declared import MachineOptions
from dyncolor_fuzz.reports.terminal import printable
from dyncolor_fuzz.runner.session import Session
from dyncolor_fuzz.search import missing
from dyncolor_fuzz.search.atheris import INPUT_FORMAT, file_name
from dyncolor_spec.errors import UsageError, Violation

_LONGEST_PRINTED = 1000
"""A longer trace would bury the report. The crash file stands for it."""


def _say(text: str) -> None:
    print(printable(text), file=sys.stderr)


def _request(flags: Sequence[str]) -> tuple[Request, list[str]]:
    """What the flags ask for, and the same as words of `dyncolor replay`."""
    parser = argparse.ArgumentParser(
        usage="%(prog)s [--FLAG=VALUE ...] [libFuzzer's -flags, and corpus folders]\n"
        "Join each value to its flag with =. For libFuzzer's own flags, give -help=1.",
    )
    parser.add_argument("--target", help=common.TARGET_HELP)
    common.add_flags(parser, MachineOptions)
    args = parser.parse_args(flags)
    names = [] if args.cmd else [args.target or os.environ.get("DYNCOLOR_TARGET", "levels")]
    request = Request.of("verify", names, common.given(args, MachineOptions))
    return request, [*names, *(flag for flag in flags if not flag.startswith("--target="))]


def _libfuzzer_flag(name: str) -> str:
    values = [word.partition("=")[2] for word in sys.argv if word.startswith(f"{name}=")]
    return values[-1] if values else ""


def _crash_file(data: bytes) -> list[str]:
    """Where libFuzzer is about to save this input, as words of `dyncolor replay`."""
    if path := _libfuzzer_flag("-exact_artifact_path"):
        return [path, f"--format={INPUT_FORMAT}"]
    return [f"{_libfuzzer_flag('-artifact_prefix')}crash-{file_name(data)}"]


def _seed() -> int:
    """That of `-seed=`. Without one, as for libFuzzer, each start searches differently."""
    seed = _libfuzzer_flag("-seed")
    return int(seed) if seed.isdecimal() else secrets.randbits(32)


def main(defaults: Sequence[str]) -> None:
    """libFuzzer passes over the words that begin with --, and hands them on when it forks."""
    try:
        request, words = _request([*defaults, *(w for w in sys.argv[1:] if w.startswith("--"))])
        if why := missing("atheris"):
            raise UsageError(why)
        import atheris

        from dyncolor_fuzz.search.atheris.guided import Fuzzer

        session = Session(request.target)
        fuzzer = Fuzzer(session, request.settings.scope, _seed())
    except UsageError as error:
        _say(f"error: {error}")
        raise SystemExit(2) from None
    for note in session.stats.notes:
        _say(f"Note: {note}.")

    def test_one_input(data: bytes) -> None:
        try:
            fuzzer.test_one_input(data)
        except Violation as violation:
            trace, summary = session.trace(), f"{violation.check}: {violation}"
            short = len(trace.updates) <= _LONGEST_PRINTED
            _say(format_trace(trace, summary) if short else f"# {summary}")
            command = shlex.join(["dyncolor", "replay", *_crash_file(data), *words])
            _say(f"# To shrink and explain it: {command}")
            raise

    atheris.Setup(sys.argv, test_one_input, custom_mutator=fuzzer.mutate)
    atheris.Fuzz()
