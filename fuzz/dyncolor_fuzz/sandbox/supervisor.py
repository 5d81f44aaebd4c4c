"""Running jobs in a worker process, and surviving whatever the implementation does there.

Engines run inside the worker, beside the implementation, so an update costs no message. This side
only watches the journal, the clock and the memory.
"""

import contextlib
import pickle
import re
import resource
import select
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from dyncolor_fuzz.model.failure import Circumstances, Failure, Moment
from dyncolor_fuzz.model.stats import Stats
from dyncolor_fuzz.model.target import Target
from dyncolor_fuzz.runner import journal as cell
from dyncolor_fuzz.sandbox.process import Log, WorkerProcess
from dyncolor_fuzz.sandbox.worker import Job, Outcome, WorkerRemark, send
from dyncolor_fuzz.targets.blame import is_kill
from dyncolor_fuzz.targets.driver import describe_exit
from dyncolor_spec.errors import UsageError

_POLL = 0.02
_START_SECONDS = 30.0
"""Time allowed beyond --timeout for the import, and for the target's first start."""
_RESTART_SECONDS = 5.0
_GRACE_SECONDS = {cell.HARNESS: 60.0, cell.ENDING: 60.0, cell.JUDGING: 2.0}
"""Beyond --timeout. A rule gets a little since, unlike an update, it gets no second try."""
_SECONDS_PER_PENDING = 0.01
_SECONDS_PER_ITEM = 2e-5
_BYTES_PER_ITEM = 4096
_MOST_KILLS = 5
_NO_MEMORY = re.compile(
    r"MemoryError|bad_alloc|memory allocation of \d+ bytes failed|out of memory|"
    r"Cannot allocate memory|initialization of VM",
    re.I,
)
"""How Python, Java, C++, Rust, Go and C say that they got no memory."""


@dataclass(frozen=True)
class Limits:
    timeout: float = 2.0
    """Seconds for one update."""
    memory: int = 2048
    """Megabytes by which the implementation may grow once it is loaded."""

    def flags(self) -> list[str]:
        """The command-line flags that give these limits."""
        changed = [(k, v) for k, v in vars(self).items() if v != getattr(Limits, k)]
        return [word for key, value in changed for word in (f"--{key}", f"{value:.10g}")]


@dataclass
class Watch:
    """The caller's side of a running job."""

    deadline: float = float("inf")
    """By `time.monotonic`. The job is then asked to stop after the update that it is in."""
    halt: threading.Event = field(default_factory=threading.Event)
    """Once set, the job is ended at once."""
    on_poll: Callable[[int], None] = lambda updates: None
    on_event: Callable[[Any], None] = lambda event: None
    on_output: Callable[[bytes], None] = lambda printed: None

    def over(self) -> bool:
        return self.halt.is_set() or time.monotonic() >= self.deadline


class Lost(UsageError):
    """The worker died or had to be ended, and there is no run of the target to blame for it."""


@dataclass
class _Gone(Exception):
    """The worker ended, or had to be ended. With no `check`, that was because of a halt."""

    check: str = ""
    kind: str = ""
    words: str = ""
    by_a_rule: bool = False

    def advice(self, is_program: bool = False) -> str:
        if self.check == "timeout":
            flush = "flush each reply, or " if is_program else ""
            return f". If it is not stuck, {flush}raise --timeout"
        return ". If it needs that, raise --memory" if self.kind == "memory" else ""


class _KilledEarly(Exception):
    """The worker was killed outside any call to the target. The argument says how."""


class Sandbox(contextlib.AbstractContextManager["Sandbox"]):
    """One worker at a time, started when needed and again after each death."""

    def __init__(self, target: Target, limits: Limits, *, hash_seed: int = 0) -> None:
        """A fixed `hash_seed` makes the order of a set of strings repeat."""
        self.target, self.limits, self._hash_seed = target, limits, hash_seed
        self._resources: contextlib.ExitStack | None = None
        self._start_seconds, self._started = 0.0, False
        """How long the target's first start took, and whether that is over."""

    def __exit__(self, *exception: object) -> None:
        self.close()

    def close(self) -> None:
        """End the worker and all that it started. The next job gets a fresh one."""
        if self._resources:
            resources, self._resources = self._resources, None
            resources.close()

    def call(
        self,
        function: Callable[..., Any],
        *arguments: Any,
        watch: Watch | None = None,
        limits: Limits | None = None,
        most_updates: int | None = None,
        patient: bool = False,
        searching: bool = False,
    ) -> Outcome:
        """Run `function(session, *arguments)` in the worker.

        A job that is killed from outside is run again, and fails only if it is killed twice at the
        same update. One that is `searching` would lose its progress, so its caller gets the kill.
        """
        job, watch = Job(function, arguments, most_updates, patient), watch or Watch()
        how, killed_at = "", -1
        for _ in range(_MOST_KILLS):
            try:
                outcome = self._attempt(job, watch, limits or self.limits)
            except _KilledEarly as early:
                how = early.args[0]
                continue
            if not outcome.failure or not outcome.failure.circumstances.killed:
                if how:
                    outcome.stats.note(WorkerRemark.KILLED(how=how))
                return outcome
            if searching or outcome.stats.updates == killed_at:
                return outcome
            how, killed_at = outcome.failure.circumstances.killed, outcome.stats.updates
        raise UsageError(
            f"the process of {self.target.name} {how} in {_MOST_KILLS} tries out of {_MOST_KILLS}, "
            "and not at one update, so there is no verdict. The kernel does that when memory runs "
            "out: free some, or lower --memory to find the update that takes it."
        )

    def _attempt(self, job: Job, watch: Watch, limits: Limits) -> Outcome:
        try:
            if not self._resources and self._load(watch).stopped:
                return Outcome(stopped=True)
            self._journal.clear()
            return self._supervise(job, watch, limits)
        except BaseException:
            self.close()
            raise

    def _load(self, watch: Watch) -> Outcome:
        self._resources = contextlib.ExitStack()
        self._worker = WorkerProcess(self._resources, self._hash_seed)
        self._journal = self._worker.journal
        self._baseline = self._grown = self._grown_before_call = 0
        self._searched_at = 0.0
        began = time.monotonic()
        outcome = self._supervise(self.target, watch, self.limits, loading=True)
        watch.deadline += time.monotonic() - began  # a slow import does not eat the budget
        if not outcome.stopped:
            self._baseline, self._grown = self._worker.memory(), 0
        return outcome

    def _supervise(
        self, message: Any, watch: Watch, limits: Limits, *, loading: bool = False
    ) -> Outcome:
        self._log = Log()
        self._drain = partial(self._worker.drain, watch.on_output, self._log.add)
        try:
            # If the worker is dead, `_wait` finds out how it died.
            with contextlib.suppress(OSError):
                send(self._worker.link, message)
            answer = self._wait(watch, limits, loading)
        except _Gone as gone:
            return self._post_mortem(gone, loading)
        self._drain()
        if isinstance(answer, UsageError):
            log = str(self._log) if self.target.argv else ""
            raise UsageError(f"{answer}\nIt printed:\n{log}" if log else str(answer))
        outcome = self._complete(answer)
        if failure := outcome.failure:
            died = self.target.argv and failure.check in ("crash", "protocol")
            said_so = died and _NO_MEMORY.search(f"{failure.template} {self._log}")
            if failure.kind == "MemoryError" or said_so:
                self._require_room()
            if failure.check != "sanitizer":  # that has its report as its log already
                failure.log = "\n".join(filter(None, [str(self._log), failure.log]))
        if self._exits:  # as under Atheris, which never returns: the next job needs a new worker
            self.close()
        return outcome

    def _require_room(self) -> None:
        """Raise `UsageError` if a ulimit left the target less memory than --memory promises."""
        ulimits = {resource.getrlimit(it)[0] for it in (resource.RLIMIT_AS, resource.RLIMIT_DATA)}
        most = min(ulimits - {resource.RLIM_INFINITY}, default=sys.maxsize)
        if most < self._baseline + self._allowance(self.limits):
            raise UsageError(
                f"out of memory under this shell's ulimit of {most >> 20:,} MB, which is less than "
                f"{self.target.name} may use, so there is no verdict. Raise the ulimit, or lower "
                f"--memory to hold the target to less."
            )

    def _allowance(self, limits: Limits) -> int:
        return (limits.memory << 20) + 2 * _BYTES_PER_ITEM * self._journal.cells[cell.ITEMS]

    def _complete(self, outcome: Outcome) -> Outcome:
        outcome.stats.updates = self._journal.updates
        outcome.position = self._journal.cells[cell.POSITION]
        outcome.clean = self._journal.cells[cell.CLEAN]
        return outcome

    def _wait(self, watch: Watch, limits: Limits, loading: bool) -> Any:
        cells, inbox = self._journal.cells, bytearray()
        pulse, since = None, time.monotonic()
        polled = since
        link = self._worker.link.fileno()
        sources = select.poll()  # `select` fails past 1,024 open files
        sources.register(link, select.POLLIN)
        sources.register(self._worker.output, select.POLLIN)
        while True:
            # Asked before the link is, since the worker may answer and then end.
            ended = self._worker.popen.poll() is not None
            ready = dict(sources.poll(1000 * _POLL))
            if self._worker.output in ready and not self._drain():
                sources.unregister(self._worker.output)
            if link in ready:
                data = b""
                with contextlib.suppress(ConnectionError):
                    data = self._worker.link.recv(1 << 20)
                inbox += data
                while len(inbox) >= 8 and len(inbox) >= (end := 8 + int.from_bytes(inbox[:8])):
                    kind, content = pickle.loads(inbox[8:end])
                    del inbox[:end]
                    if kind != "event":
                        self._exits = kind == "last"
                        return content
                    watch.on_event(content)
                if not data:
                    raise self._death()
            elif ended:
                raise self._death()
            now = time.monotonic()
            if now - polled < _POLL:
                continue
            if now - polled > 1:  # we were suspended, and the worker may have been too
                since += now - polled
            self._started |= self._journal.updates > 0
            if cells[cell.PHASE] == cell.LAUNCHING and not self._started:
                self._start_seconds = max(self._start_seconds, now - since)
                watch.deadline += now - polled  # a slow start does not eat the budget
            polled = now
            if watch.halt.is_set():
                raise _Gone
            cells[cell.STOP] = now >= watch.deadline
            watch.on_poll(self._journal.updates)
            current = (cells[cell.BEAT], cells[cell.POSITION], cells[cell.PHASE])
            if current != pulse:
                pulse, since = current, now
            self._enforce_time(limits, now - since, loading)
            self._enforce_memory(limits, now - since, loading)

    def _enforce_time(self, limits: Limits, stalled: float, loading: bool) -> None:
        cells = self._journal.cells
        phase = cells[cell.PHASE]
        if loading:
            grace = _START_SECONDS
        elif phase == cell.LAUNCHING:
            grace = self._grace_to_start(stalled)
        else:
            grace = _GRACE_SECONDS.get(phase, 0)
        if phase != cell.UPDATING or not cells[cell.POSITION]:
            grace += _SECONDS_PER_ITEM * cells[cell.ITEMS]
        if phase == cell.READING:
            grace += _SECONDS_PER_PENDING * cells[cell.PENDING]
        if stalled > limits.timeout + grace:
            if phase == cell.JUDGING or not self.target.argv:
                self._worker.popen.send_signal(signal.SIGUSR1)  # it prints where it is, and dies
                with contextlib.suppress(subprocess.TimeoutExpired):
                    self._worker.popen.wait(0.2)
            words = f"gave no answer within {limits.timeout:g} s"
            if loading or phase == cell.LAUNCHING:
                words += f" and a grace of {grace:.0f} s"
            raise _Gone("timeout", "", words, by_a_rule=phase == cell.JUDGING)

    def _enforce_memory(self, limits: Limits, stalled: float, loading: bool) -> None:
        cells = self._journal.cells
        # A program that is ending is not in any update. And memory that an earlier job leaked is
        # reported once there is a run to show for it.
        if cells[cell.PHASE] == cell.ENDING or not (loading or self._journal.begun):
            return
        if time.monotonic() - self._searched_at > (0.1 if stalled else 1):
            self._worker.find_descendants()
            self._searched_at = time.monotonic()
        if not stalled:
            self._grown_before_call = self._grown
        grown = self._grown = self._worker.memory() - self._baseline
        allowance = self._allowance(limits)
        # Whoever takes most of the last three quarters is to blame: the target or the problem.
        cells[cell.METERING] |= grown > allowance / 4
        if grown > allowance:
            by_rules = cells[cell.RULE_BYTES]
            if cells[cell.PHASE] == cell.JUDGING:
                by_rules += grown - self._grown_before_call
            words = f"took more than {limits.memory} MB of memory"
            raise _Gone("crash", "memory", words, by_a_rule=by_rules > allowance * 3 / 8)

    def _grace_to_start(self, stalled: float) -> float:
        if self._started:
            return _RESTART_SECONDS + 2 * self._start_seconds
        # A program that waits for input has most likely not flushed its answer.
        if self.target.argv and stalled > _RESTART_SECONDS and self._worker.descendants_all_wait():
            return _RESTART_SECONDS
        return _START_SECONDS

    def _death(self) -> _Gone:
        try:
            how = describe_exit(self._worker.popen.wait(2))
        except subprocess.TimeoutExpired:
            how = "closed the harness's files"
        return _Gone("crash", how, how, by_a_rule=self._journal.cells[cell.PHASE] == cell.JUDGING)

    def _post_mortem(self, gone: _Gone, loading: bool) -> Outcome:
        status = self._worker.popen.poll()
        self._worker.popen.kill()
        self._worker.popen.wait()
        self._drain()
        trace, stats = self._journal.read() if self._journal.begun else (None, Stats())
        phase = self._journal.cells[cell.PHASE]
        outcome = self._complete(Outcome(stats, stopped=not gone.check))
        self.close()
        if outcome.stopped:
            return outcome
        words = gone.words
        killed = words if gone.check == "crash" and status is not None and is_kill(status) else ""
        if killed and (loading or trace is None or gone.by_a_rule):
            raise _KilledEarly(f"{killed} in a rule of the problem" if gone.by_a_rule else killed)
        if loading:
            raise Lost(
                f"cannot load {self.target.name}: it {words} on import. Put a script's own work "
                f"under `if __name__ == '__main__':`.\n{self._log}".rstrip()
            )
        if trace is None:
            raise Lost(
                f"the worker {words} before it called {self.target.name}, so there is no verdict. "
                f"A thread that the target started may have done that.\n{self._log}".rstrip()
            )
        if gone.by_a_rule and trace.contract.problem:
            raise Lost(
                f"the problem {trace.contract.problem.title} {words}{gone.advice()}. "
                "That is a fault in the problem, not in the target, so there is no verdict."
                f"\n{self._log}".rstrip()
            )
        moment, when = Moment.UPDATE, "in the last update" if outcome.position else "at the start"
        if phase == cell.READING:
            moment, when = Moment.READ, "when asked for its colors"
            when += " or to check itself" if "invariant" in outcome.stats.checks else ""
        elif phase in (cell.HARNESS, cell.JUDGING) and not killed:
            moment = Moment.IDLE
        message = f"the implementation {words} {when}{gone.advice(bool(self.target.argv))}"
        outcome.failure = Failure(gone.check, message, trace, kind=gone.kind, log=str(self._log))
        outcome.failure.moment, outcome.failure.circumstances = moment, Circumstances(killed=killed)
        return outcome
