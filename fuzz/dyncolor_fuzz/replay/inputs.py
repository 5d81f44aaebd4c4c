"""A fuzzer's input as something to replay: a `crash-…` file, or one from a corpus.

Any bytes are an input, so it is known by its name, which libFuzzer takes from its content.
"""

import re
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from dyncolor_fuzz.model.scope import Scope
from dyncolor_fuzz.model.target import Target
from dyncolor_fuzz.model.trace import Trace
from dyncolor_fuzz.runner.session import Session
from dyncolor_fuzz.sandbox.supervisor import Sandbox, Watch
from dyncolor_fuzz.search.atheris import INPUT_FORMAT, file_name
from dyncolor_fuzz.search.atheris.codec import LONGEST, play_bytes
from dyncolor_fuzz.search.cases import smoke_test
from dyncolor_fuzz.settings import Settings
from dyncolor_fuzz.targets.names import resolve
from dyncolor_spec.errors import UsageError, Violation

_NAME = re.compile(r"((?:crash|timeout|oom|leak|slow-unit|minimized-from)-)?([0-9a-f]{40})")


def read_fuzz_input(path: Path, format: str | None) -> bytes | None:
    """Its content, or None if it is some other file. `format` is what the user has said it is."""
    named = None if format else _NAME.fullmatch(path.name)
    if format != INPUT_FORMAT and not (named and path.is_file()):
        return None
    try:
        with path.open("rb") as file:
            data = file.read(2 * LONGEST)  # the rest would be ignored
    except OSError as error:
        raise UsageError(f"cannot read {path}: {error.strerror}") from None
    if not named or named[1]:
        return data
    # A download cache may name a graph file by its hash too. But text and archives do not begin
    # with a byte below 2, and every input that dyncolor makes does.
    return data if named[2] == file_name(data) and data[:1] < b"\2" else None


def decode(data: bytes, target: Target, settings: Settings) -> tuple[Trace, bool]:
    """Its updates, and whether the target failed. It takes a run, as moves look at the colors."""
    # A replay builds a reference at its defaults, but an input names one of its sets of options.
    with suppress(UsageError):
        if target.variants == ({},) and not target.argv:
            target = replace(target, variants=resolve(target.name).variants)
    with Sandbox(target, settings.limits) as sandbox:
        outcome = sandbox.call(_play, settings.scope, data, watch=Watch(halt=settings.halt))
    if outcome.stopped:
        raise KeyboardInterrupt
    return (outcome.failure.trace, True) if outcome.failure else (outcome.value, False)


def _play(session: Session, scope: Scope, data: bytes) -> Trace:
    with suppress(Violation):  # as the fuzzer does, which learns there where the colors start
        smoke_test(scope).play(session, scope, session.target.variants[0], 0)
    play_bytes(session, scope, data)
    return session.trace()
