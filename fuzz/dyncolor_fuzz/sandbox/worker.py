"""The process in which an implementation runs. `supervisor.py` starts and watches it."""

import contextlib
import faulthandler
import gc
import os
import pickle
import resource
import signal
import socket
import sys
import traceback
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

from dyncolor_fuzz.model.failure import Circumstances, Failure, Moment
from dyncolor_fuzz.model.notes import Remark
from dyncolor_fuzz.model.stats import Stats
from dyncolor_fuzz.runner import journal as cell
from dyncolor_fuzz.runner.journal import Journal, Stop
from dyncolor_fuzz.runner.session import Session
from dyncolor_fuzz.targets import unlucky
from dyncolor_fuzz.targets.blame import Killed, TargetError, end_if_forked, mark_as_forked
from dyncolor_fuzz.targets.sanitizers import SanitizerReport
from dyncolor_spec.coloring import ColorViolation
from dyncolor_spec.errors import OUT_OF_MEMORY, UsageError, Violation
from dyncolor_spec.problems.definition import Definition


class WorkerRemark(Remark):
    BREAKPOINT = (
        "breakpoint() was skipped. To stop at it, run `dyncolor replay FILE TARGET --debug`."
    )
    KILLED = (
        "the target's process {how}, but not when the same updates were run again. That was "
        "taken for a kill from outside, as by the kernel when memory runs out, and not for a fault."
    )


@dataclass
class Outcome:
    """How a job ended."""

    stats: Stats = field(default_factory=Stats)
    failure: Failure | None = None
    value: Any = None
    stopped: bool = False
    """Whether the budget ended it."""
    position: int = 0
    """How many updates of the last run were begun."""
    clean: int = 0
    """In a sampled run, how many updates are known to have left everything right."""


@dataclass(frozen=True)
class Job:
    function: Callable[..., Any]
    """Called with the session, then `arguments`."""
    arguments: tuple[Any, ...]
    most_updates: int | None
    patient: bool


def send(link: socket.socket, message: Any) -> None:
    data = pickle.dumps(message)
    link.sendall(len(data).to_bytes(8) + data)


def _receive(link: socket.socket) -> Any:
    with link.makefile("rb") as stream:  # safe to buffer: one message is in flight at a time
        size = int.from_bytes(stream.read(8))
        return pickle.loads(stream.read(size)) if size else os._exit(0)


def failure_in(session: Session, violation: Violation) -> Failure:
    trace, stats = session.journal.read()
    failure = Failure(violation.check, violation.template, trace, violation.vertices)
    seen = Circumstances(first_color=stats.target.first_color)
    luck = unlucky.current
    if trace.unlucky and not luck.drawn:
        failure.trace = replace(trace, unlucky=None)
    elif trace.unlucky:
        places = [place for place, _ in unlucky.repeated.most_common(3)]
        seen = replace(seen, repeated_at=places, steered_seeds=luck.seeds if luck.spared else None)
    if isinstance(violation, ColorViolation):
        failure.keys, failure.allowed = violation.keys, violation.allowed
    if isinstance(violation, TargetError | SanitizerReport):
        failure.kind, failure.site, failure.log = violation.kind, violation.site, violation.log
    if isinstance(violation, TargetError) and violation.reading:
        failure.moment = Moment.READ
    if isinstance(violation, Killed):
        seen = replace(seen, killed=violation.how)
    if isinstance(violation, SanitizerReport):
        failure.moment = Moment.EXIT if violation.at_exit else Moment.UPDATE
        seen = replace(seen, late=violation.late, earlier=session.lifetime.runs())
    return replace(failure, circumstances=seen)


def _outcome(session: Session, ending: BaseException | None, value: Any = None) -> Any:
    end_if_forked(ending or SystemExit())
    if isinstance(ending, UsageError):
        return UsageError(str(ending))
    if isinstance(ending, TargetError) and ending.kind == "BdbQuit":
        return UsageError(
            "the target starts pdb, which has no terminal here. Use "
            "`dyncolor replay FILE TARGET --debug`, or call breakpoint(), which other runs skip."
        )
    if isinstance(ending, MemoryError):
        # Drop the frames and the run, to free enough memory for the answer.
        ending.__traceback__ = session.run = None
        return UsageError(OUT_OF_MEMORY)
    if ending and not isinstance(ending, Violation | Stop):
        where = traceback.extract_tb(ending.__traceback__)[-1]
        return UsageError(
            f"dyncolor itself failed with {ending!r} at {where.filename}:{where.lineno}, so there "
            "is no verdict. Please report this, with the command and its seed."
        )
    session.settle()
    if not isinstance(ending, Violation):
        try:
            session.lifetime.end(session.stats)
        except Violation as report:
            ending = report
    failure = failure_in(session, ending) if isinstance(ending, Violation) else None
    return Outcome(session.stats, failure, value, isinstance(ending, Stop))


def _serve(link: socket.socket, journal: Journal) -> None:
    def reply(message: Any, kind: str = "done") -> None:
        for stream in (sys.stdout, sys.stderr):
            with contextlib.suppress(Exception):  # the target may have closed or replaced it
                stream.flush()
        send(link, (kind, message))

    def conclude(ending: BaseException | None) -> None:
        reply(_outcome(session, ending), "last")
        os._exit(0)

    try:
        session = Session(_receive(link), journal)
    except UsageError as error:
        reply(UsageError(str(error)))
        return
    session.emit = lambda event: send(link, ("event", event))
    session.conclude = conclude
    sys.breakpointhook = lambda *_, **__: session.stats.note(WorkerRemark.BREAKPOINT())
    reply(Outcome())
    while True:
        job: Job = _receive(link)
        session.reset(job.most_updates, patient=job.patient)
        try:
            outcome = _outcome(session, None, job.function(session, *job.arguments))
        except BaseException as ending:
            outcome = _outcome(session, ending)
        reply(outcome)


def _mark_rules(cells: memoryview) -> None:
    """Show in the journal when a rule of the problem runs, and how much memory it takes."""

    def ask(rule: Callable[..., Any], *arguments: Any) -> Any:
        phase, cells[cell.PHASE] = cells[cell.PHASE], cell.JUDGING
        cells[cell.BEAT] += 1
        before = _resident_bytes() if cells[cell.METERING] else 0
        try:
            return rule(*arguments)
        except BaseException as error:
            end_if_forked(error)
            raise
        finally:
            if before:
                cells[cell.RULE_BYTES] += _resident_bytes() - before
            cells[cell.PHASE] = phase

    Definition.ask = ask


def _resident_bytes() -> int:
    from dyncolor_fuzz.targets.meters import resident_size  # few workers need it, or psutil

    return resident_size()


def main(link_fd: int, journal_fd: int) -> None:
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))  # shrinking a segfault would fill the disk
    faulthandler.enable(all_threads=False)
    faulthandler.register(signal.SIGUSR1, all_threads=False, chain=True)
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # or it would look like the target's exception
    os.set_inheritable(link_fd, False)
    journal = Journal(journal_fd)
    os.close(journal_fd)
    _mark_rules(journal.cells)
    sys.breakpointhook = lambda *_, **__: None
    del sys.argv[1:]  # research scripts parse their arguments on import
    link = socket.socket(fileno=link_fd)

    def disown() -> None:
        """A child that the target forks must neither write the journal nor answer for us."""
        mark_as_forked()
        link.close()
        with contextlib.suppress(BufferError):
            journal.close()

    os.register_at_fork(after_in_child=disown)
    gc.freeze()  # no collection need walk our modules; the target's are loaded only after this
    _serve(link, journal)
