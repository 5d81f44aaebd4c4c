"""Running jobs in a worker process, and surviving whatever the implementation does there.

Engines run inside the worker, beside the implementation, so an update costs no message. This side
only watches the journal, the clock and the memory.
"""

import contextlib
import os
import pickle
import re
import resource
import select
import signal
import socket
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO, Any, Self

import psutil

from dyncolor_fuzz.model.failure import Circumstances, Failure, Moment
from dyncolor_fuzz.model.target import Target
from dyncolor_fuzz.runner import journal as cell
from dyncolor_fuzz.runner.journal import Journal
from dyncolor_fuzz.sandbox.log import Log
from dyncolor_fuzz.sandbox.worker import Job, Outcome, WorkerRemark, send
from dyncolor_fuzz.targets.blame import is_kill
from dyncolor_fuzz.targets.driver import describe_exit
from dyncolor_spec.errors import UsageError

_POLL = 0.02
_START_SECONDS = 30.0
"""Time allowed beyond --timeout for the import, and for the target's first start."""
_RESTART_SECONDS = 5.0
_NOT_THE_TARGET = (cell.HARNESS, cell.JUDGING)
_JUDGING_SECONDS = 8
_HARNESS_SECONDS = 60.0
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
_INSIDE = "DYNCOLOR_WORKER"
_ENVIRONMENT = {_INSIDE: "1", "PYTHONIOENCODING": "utf-8:replace"}
# What `shadowing` itself needs is imported before the user's folders are on the path.
_BOOT = """import importlib.machinery, sys, typing; sys.path[:] = sys.argv[3:]
from dyncolor_fuzz.shadowing import protect; protect(always=True)
from dyncolor_fuzz.sandbox.worker import main; main(int(sys.argv[1]), int(sys.argv[2]))"""
# A shell that waits for our end of a pipe to close, and then kills the process group that it leads.
# So the worker ends with us, even if we get SIGKILL.
_REAPER = ["/bin/sh", "-c", "read line; kill -s KILL -- -$$"]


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


def _shared_file() -> IO[bytes]:
    """The journal's file, in memory if possible. A mapped file on a full disk kills the worker."""
    if hasattr(os, "memfd_create"):
        return open(os.memfd_create("dyncolor-journal"), "r+b")
    return tempfile.TemporaryFile()


def _ceiling(kind: int) -> int:
    limit = resource.getrlimit(kind)[0]
    return sys.maxsize if limit == resource.RLIM_INFINITY else limit


def _all_wait(processes: list[psutil.Process]) -> bool:
    """Whether each is blocked on a pipe or a child, so that waiting is no use. Linux only."""
    with contextlib.suppress(OSError, psutil.Error):
        return bool(processes) and all(
            process.num_threads() == 1
            and Path(f"/proc/{process.pid}/wchan").read_text().endswith(("pipe_read", "do_wait"))
            for process in processes
        )
    return False


class _Gone(Exception):
    """The worker ended, or had to be ended. The arguments are a failure's check, kind and words."""


class _KilledEarly(Exception):
    """The worker was killed before it had begun a run. The argument says how."""


class Sandbox:
    """One worker at a time, started when needed and again after each death."""

    def __init__(self, target: Target, limits: Limits, *, hash_seed: int = 0) -> None:
        """A fixed `hash_seed` makes the order of a set of strings repeat."""
        self.target, self._hash_seed = target, hash_seed
        self.limits = limits
        self._resources: contextlib.ExitStack | None = None
        self._start_seconds, self._started = 0.0, False
        """How long the target's first start took, and whether that is over."""

    def __enter__(self) -> Self:
        return self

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
        self._spawn()
        began = time.monotonic()
        outcome = self._supervise(self.target, watch, self.limits, loading=True)
        watch.deadline += time.monotonic() - began  # a slow import does not eat the budget
        if not outcome.stopped:
            self._baseline = self._memory_used()
        return outcome

    def _spawn(self) -> None:
        if _INSIDE in os.environ:  # each worker would import the file that starts the next
            raise UsageError("the target's own file starts dyncolor when it is imported")
        self._resources = stack = contextlib.ExitStack()
        reaper = stack.enter_context(
            subprocess.Popen(_REAPER, stdin=subprocess.PIPE, process_group=0)
        )
        self._link, theirs = socket.socketpair()
        stack.enter_context(self._link)
        with theirs, _shared_file() as shared:
            shared.truncate(cell.SIZE)
            self._journal = stack.enter_context(contextlib.closing(Journal(shared.fileno())))
            fds = (theirs.fileno(), shared.fileno())
            self._process = subprocess.Popen(
                [
                    sys.executable,
                    "-P",
                    "-c",
                    _BOOT,
                    *map(str, fds),
                    *map(os.path.abspath, sys.path),
                ],
                stdin=subprocess.DEVNULL,
                stdout=subprocess.PIPE,
                stderr=subprocess.STDOUT,
                pass_fds=fds,
                process_group=reaper.pid,
                env={**os.environ, **_ENVIRONMENT, "PYTHONHASHSEED": str(self._hash_seed)},
            )
        stack.enter_context(self._process)
        stack.callback(self._kill, reaper.pid)
        assert self._process.stdout
        self._output = self._process.stdout.fileno()
        os.set_blocking(self._output, False)
        self._family = [psutil.Process(self._process.pid)]
        self._family_seen = 0.0
        self._baseline = 0

    def _kill(self, group: int) -> None:
        self._find_family()  # some may have left the group
        with contextlib.suppress(ProcessLookupError, PermissionError):
            os.killpg(group, signal.SIGKILL)
        for member in self._family:
            with contextlib.suppress(psutil.Error):
                member.kill()

    def _find_family(self) -> None:
        self._family_seen = time.monotonic()
        with contextlib.suppress(psutil.Error):
            self._family[1:] = self._family[0].children(recursive=True) or self._family[1:]

    def _memory_used(self) -> int:
        total = 0
        for member in self._family:
            with contextlib.suppress(psutil.Error):
                total += member.memory_info().rss
        return total

    def _supervise(
        self, message: Any, watch: Watch, limits: Limits, *, loading: bool = False
    ) -> Outcome:
        self._log, self._on_output = Log(), watch.on_output
        try:
            # If the worker is dead, `_wait` finds out how it died.
            with contextlib.suppress(OSError):
                send(self._link, message)
            answer = self._wait(watch, limits, loading)
        except _Gone as gone:
            return self._post_mortem(gone, loading)
        self._drain()
        if isinstance(answer, UsageError):
            log = str(self._log)
            raise UsageError(
                f"{answer}\nIt printed:\n{log}" if log and self.target.argv else str(answer)
            )
        outcome: Outcome = answer
        self._complete(outcome)
        if failure := outcome.failure:
            died = self.target.argv and failure.check in ("crash", "protocol")
            if failure.kind == "MemoryError" or (
                died and _NO_MEMORY.search(f"{failure.template} {self._log}")
            ):
                self._require_room()
        # A sanitizer's failure has its report as its log already.
        if outcome.failure and outcome.failure.check != "sanitizer":
            outcome.failure.log = "\n".join(filter(None, [str(self._log), outcome.failure.log]))
        return outcome

    def _require_room(self) -> None:
        """Raise `UsageError` if a ulimit left the target less memory than --memory promises."""
        most = min(_ceiling(resource.RLIMIT_AS), _ceiling(resource.RLIMIT_DATA))
        if most < self._baseline + self._allowance(self.limits):
            raise UsageError(
                f"out of memory under this shell's ulimit of {most >> 20:,} MB, which is less than "
                f"{self.target.name} may use, so there is no verdict. Raise the ulimit, or lower "
                f"--memory to hold the target to less."
            )

    def _allowance(self, limits: Limits) -> int:
        return (limits.memory << 20) + 2 * _BYTES_PER_ITEM * self._journal.cells[cell.ITEMS]

    def _complete(self, outcome: Outcome) -> None:
        outcome.stats.updates = self._journal.updates
        outcome.position = self._journal.cells[cell.POSITION]
        outcome.clean = self._journal.cells[cell.CLEAN]

    def _wait(self, watch: Watch, limits: Limits, loading: bool) -> Any:
        cells, inbox = self._journal.cells, bytearray()
        pulse, since = None, time.monotonic()
        polled = since
        link, sources = self._link.fileno(), select.poll()  # `select` fails past 1,024 open files
        sources.register(link, select.POLLIN)
        sources.register(self._output, select.POLLIN)
        while True:
            ended = self._process.poll() is not None  # asked first, as it may answer and then end
            ready = dict(sources.poll(1000 * _POLL))
            if self._output in ready and not self._drain():
                sources.unregister(self._output)
            if link in ready:
                try:
                    data = self._link.recv(1 << 20)
                except ConnectionError:
                    data = b""
                inbox += data
                while len(inbox) >= 8 and len(inbox) >= (end := 8 + int.from_bytes(inbox[:8])):
                    kind, content = pickle.loads(inbox[8:end])
                    del inbox[:end]
                    if kind == "done":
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
            self._enforce(limits, now - since, loading)

    def _enforce(self, limits: Limits, stalled: float, loading: bool) -> None:
        cells = self._journal.cells
        starting = loading or cells[cell.PHASE] == cell.LAUNCHING
        grace = _HARNESS_SECONDS * (cells[cell.PHASE] in (cell.HARNESS, cell.ENDING))
        grace += _JUDGING_SECONDS * (cells[cell.PHASE] == cell.JUDGING)
        if starting:
            grace = _START_SECONDS if loading else self._grace_to_start(stalled)
        if cells[cell.PHASE] != cell.UPDATING or not cells[cell.POSITION]:
            grace += _SECONDS_PER_ITEM * cells[cell.ITEMS]
        if cells[cell.PHASE] == cell.READING:
            grace += _SECONDS_PER_PENDING * cells[cell.PENDING]
        if stalled > limits.timeout + grace:
            if not self.target.argv:
                self._process.send_signal(signal.SIGUSR1)  # it prints where it is, and dies
                with contextlib.suppress(subprocess.TimeoutExpired):
                    self._process.wait(0.2)
            words = f"gave no answer within {limits.timeout:g} s"
            raise _Gone("timeout", "", words + f" and a grace of {grace:.0f} s" * starting)
        # A program that is ending is not in any update, so its memory is not judged.
        if cells[cell.PHASE] == cell.ENDING:
            return
        # Memory that an earlier job leaked is reported once there is a run to show for it.
        if not (loading or self._journal.begun):
            return
        if time.monotonic() - self._family_seen > (0.1 if stalled else 1):
            self._find_family()
        if self._memory_used() - self._baseline > self._allowance(limits):
            raise _Gone("crash", "memory", f"took more than {limits.memory} MB of memory")

    def _grace_to_start(self, stalled: float) -> float:
        if self._started:
            return _RESTART_SECONDS + 2 * self._start_seconds
        unflushed = self.target.argv and stalled > _RESTART_SECONDS and _all_wait(self._family[1:])
        return _RESTART_SECONDS if unflushed else _START_SECONDS

    def _death(self) -> _Gone:
        try:
            how = describe_exit(self._process.wait(2))
        except subprocess.TimeoutExpired:
            how = "closed the harness's files"
        return _Gone("crash", how, how)

    def _post_mortem(self, gone: _Gone, loading: bool) -> Outcome:
        status = self._process.poll()
        self._process.kill()
        self._process.wait()
        self._drain()
        noted, cells = self._journal.read(), self._journal.cells
        outcome = Outcome(stopped=not gone.args)
        reading, idle = cells[cell.PHASE] == cell.READING, cells[cell.PHASE] in _NOT_THE_TARGET
        if noted:
            outcome.stats = noted[1]
        self._complete(outcome)
        self.close()
        if not gone.args:
            return outcome
        check, kind, words = gone.args
        killed = words if check == "crash" and status is not None and is_kill(status) else ""
        if killed and (loading or not noted):
            raise _KilledEarly(killed)
        if loading:
            raise UsageError(
                f"cannot load {self.target.name}: it {words} on import. Put a script's own work "
                f"under `if __name__ == '__main__':`.\n{self._log}".rstrip()
            )
        if not noted:
            raise UsageError(
                f"the worker {words} before it called {self.target.name}, so there is no verdict. "
                f"A thread that the target started may have done that.\n{self._log}".rstrip()
            )
        if idle and check == "timeout" and (problem := noted[0].contract.problem):
            raise UsageError(
                f"the problem {problem.title} does not answer, so there is no verdict. Look for an "
                f"endless loop in its `valid` or `allowed`.\n{self._log}".rstrip()
            )
        checks_itself = "invariant" in outcome.stats.checks
        moment = (
            "when asked for its colors" + " or to check itself" * checks_itself
            if reading
            else "in the last update"
            if outcome.position
            else "at the start"
        )
        message = f"the implementation {words} {moment}"
        if check == "timeout":
            flush = "flush each reply, or " if self.target.argv else ""
            message += f". If it is not stuck, {flush}raise --timeout"
        elif kind == "memory":
            message += ". If it needs that, raise --memory"
        failure = outcome.failure = Failure(check, message, noted[0], kind=kind, log=str(self._log))
        failure.circumstances = Circumstances(killed=killed)
        if reading:
            failure.moment = Moment.READ
        elif idle and not killed:
            failure.moment = Moment.IDLE
        return outcome

    def _drain(self) -> bool:
        """Keep what the worker printed. Returns whether more can come."""
        for _ in range(16):  # not for ever: it may be printing in an endless loop
            try:
                data = os.read(self._output, 1 << 16)
            except BlockingIOError:
                break
            if not data:
                return False
            self._on_output(data)
            self._log.add(data)
        return True
