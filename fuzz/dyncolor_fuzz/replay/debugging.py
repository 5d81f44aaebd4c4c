"""`replay --debug`: a replay in this process, which stops in pdb before the update that fails."""

import bdb
import pdb
import sys
from collections.abc import Sequence
from itertools import islice
from types import FrameType
from typing import Any

from dyncolor_fuzz.model.target import Target
from dyncolor_fuzz.model.trace import Trace, format_update
from dyncolor_fuzz.reports.result import Result
from dyncolor_fuzz.reports.terminal import printable
from dyncolor_fuzz.runner.run import BATCH
from dyncolor_fuzz.runner.session import Session
from dyncolor_fuzz.sandbox.playback import sampling_for
from dyncolor_fuzz.targets.constants import OwnCode
from dyncolor_fuzz.targets.python import factory_of
from dyncolor_spec.errors import UsageError, Violation


def require_debuggable(targets: Sequence[Target], source: str) -> None:
    if len(targets) != 1:
        raise UsageError("--debug takes one target. Name the one to step through.")
    if targets[0].argv:
        raise UsageError(
            "--debug stops in pdb, which cannot step through a program. Replay without it: the "
            "report has the program's input, to give to it under gdb or another debugger."
        )
    if source == "-":
        raise UsageError("--debug reads its commands from stdin, so give the trace as a file")


def debug(result: Result, whole: Trace) -> None:
    """Play a replay's failure again, or `whole` if it passed. Time and memory have no limit."""
    failure = result.failures[0] if result.failures else None
    trace = failure.trace if failure else whole
    session, updates = Session(result.target), iter(trace.updates)
    own, before = OwnCode.of(factory_of(result.target)), len(trace.updates) - bool(failure)
    try:
        if failure and before < 0:
            _say(f"It fails before the first update. {failure.check}: {failure.message}")
            _stop_on_entering(own)
        run = session.start(trace, sampling_for(trace))
        while run.position < before:
            run.feed([*islice(updates, min(BATCH, before - run.position))])
        for update in updates:
            assert failure is not None
            _say(
                f"Update {before + 1:,} ({format_update(update)}) is about to fail. "
                f"{failure.check}: {failure.message}\nType n or s to step, c to go on, q to quit."
            )
            _stop_on_entering(own)
            run.feed([update])
        run.close()
    except bdb.BdbQuit:
        pass
    except Violation as violation:
        error = violation.__cause__
        if error and error.__traceback__ and not isinstance(error, bdb.BdbQuit):
            _say(f"It raised {error!r}, here:")
            pdb.post_mortem(error.__traceback__)
    finally:
        sys.setprofile(None)
        sys.settrace(None)
        session.settle()


def _say(text: str) -> None:
    print(printable(text), file=sys.stderr)


def _stop_on_entering(own: OwnCode) -> None:
    """Open pdb at the first line of the target's own code that runs from now on."""

    def on_call(frame: FrameType, event: str, argument: Any) -> None:
        if event == "call" and (file := frame.f_code.co_filename) in own and file[0] != "<":
            sys.setprofile(None)
            pdb.Pdb().set_trace(frame)

    sys.setprofile(on_call)
