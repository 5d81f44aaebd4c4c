"""A target under plain libFuzzer, in this process."""

import os
import sys

import atheris

from dyncolor.cli.common import resolve
from dyncolor_fuzz.model.scope import Scope
from dyncolor_fuzz.model.trace import format_trace
from dyncolor_fuzz.reports.terminal import printable
from dyncolor_fuzz.runner.session import Session
from dyncolor_fuzz.search.atheris.guided import Fuzzer
from dyncolor_spec.errors import UsageError, Violation


def main() -> None:
    named = [word.removeprefix("--target=") for word in sys.argv if word.startswith("--target=")]
    try:
        session = Session(
            resolve(named[-1] if named else os.environ.get("DYNCOLOR_TARGET", "levels"))
        )
        fuzzer = Fuzzer(session, Scope(), seed=0)
    except UsageError as error:
        print(f"error: {printable(str(error))}", file=sys.stderr)
        raise SystemExit(2) from None

    def test_one_input(data: bytes) -> None:
        try:
            fuzzer.test_one_input(data)
        except Violation as violation:
            trace = format_trace(session.trace(), f"{violation.check}: {violation}")
            print(printable(trace), file=sys.stderr)
            raise

    atheris.Setup(sys.argv, test_one_input, custom_mutator=fuzzer.mutate)
    atheris.Fuzz()
