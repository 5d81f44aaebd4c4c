"""Where rounds run: on this machine's cores, or on a Dask cluster."""

import contextlib
import logging
import os
import shutil
import sys
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Protocol

from dyncolor_fuzz.campaign.rounds import Harvest, Round, play_round
from dyncolor_fuzz.campaign.scratch import scratch_folder
from dyncolor_fuzz.model.failure import Failure
from dyncolor_fuzz.model.target import Target
from dyncolor_fuzz.sandbox import company
from dyncolor_fuzz.sandbox.supervisor import Sandbox, Watch
from dyncolor_fuzz.targets.loading import is_file
from dyncolor_fuzz.triage.confirm import Triage
from dyncolor_spec.errors import UsageError

_CONNECT_SECONDS = 10
_CLOSE_SECONDS = 3
_COUNT_EVERY = 0.25


@dataclass
class Running:
    round: Round
    future: Future[Harvest] = field(default_factory=Future)
    so_far: Harvest = field(default_factory=Harvest)
    """Grows while the round runs, but only if it runs on this machine."""
    updates: int = 0


class Pool(Protocol):
    def slots(self) -> int:
        """How many rounds can run at once, just now."""

    def submit(self, round: Round) -> Running: ...

    def stop(self) -> bool:
        """End the running rounds. Returns whether they will still hand in what they have."""

    def close(self) -> None: ...


class LocalPool:
    def __init__(self, workers: int) -> None:
        self._workers = workers
        self._threads = ThreadPoolExecutor(workers)  # each only watches a process
        self._halt = threading.Event()
        self._own_causes: set[str] = set()
        """Those of the failures that are known to need no company."""

    def slots(self) -> int:
        return self._workers

    def submit(self, round: Round) -> Running:
        running = Running(round)
        running.future = self._threads.submit(self._play, running)
        return running

    def _play(self, running: Running) -> Harvest:
        def on_poll(updates: int) -> None:
            running.updates = updates
            if company.someone_waits() and running.round.seconds:
                watch.deadline = 0

        watch, harvest = Watch(halt=self._halt, on_poll=on_poll), running.so_far
        with company.shared() as crowded:
            try:
                play_round(running.round, watch, harvest)
                if not crowded.is_set() or harvest.failures.keys() <= self._own_causes:
                    return harvest
            except UsageError:
                if not crowded.is_set():
                    raise
        with company.alone():
            harvest = self._play_alone(running)
        self._own_causes.update(harvest.failures)
        return harvest

    def _play_alone(self, running: Running) -> Harvest:
        """The round went wrong in company. What counts is what it does now."""
        round, seen = running.round, running.so_far

        def recurs(failure: Failure) -> bool:
            with Sandbox(round.target, round.limits) as sandbox:
                return Triage(sandbox, None, Watch(halt=self._halt)).recurs(failure)

        if seen.failures and all(map(recurs, seen.failures.values())):
            return seen
        # The fault may need what earlier runs left behind, so the whole round is repeated.
        updates = max(running.updates, seen.stats.updates) + company.FEW_MORE
        again = play_round(replace(round, seconds=None, updates=updates), Watch(halt=self._halt))
        if again.failures:
            return again
        if self._halt.is_set() or not again.stats.target.repeats:
            return seen
        self._workers = 1
        again.stats.note(company.Company.DISTURBED())
        return again

    def stop(self) -> bool:
        self._halt.set()
        return True

    def close(self) -> None:
        self.stop()
        self._threads.shutdown()


def files_of(target: Target) -> dict[str, bytes]:
    """What to send along: a target's one Python file, or the files that its command names."""
    if target.argv:
        program, *arguments = target.argv
        installed = program == sys.executable or shutil.which(os.path.basename(program)) == program
        words = [program] * (os.sep in program and not installed) + arguments
    else:
        words = [*filter(is_file, [(target.factory or "").rpartition(":")[0]])]
    return {word: Path(word).read_bytes() for word in words if os.path.isfile(word)}


def play_remotely(round: Round, files: dict[str, bytes]) -> Harvest:
    with scratch_folder() as folder:
        places = {word: os.path.join(folder, os.path.basename(word)) for word in files}
        for word, content in files.items():
            Path(places[word]).write_bytes(content)
            os.chmod(places[word], 0o700)
        target = round.target
        if target.argv:
            target = replace(target, argv=tuple(places.get(word, word) for word in target.argv))
        elif target.factory:
            place, _, name = target.factory.rpartition(":")
            target = replace(target, factory=f"{places.get(place, place)}:{name}")
        return play_round(replace(round, target=target))


def _aside(task: Callable[[], object]) -> threading.Thread:
    thread = threading.Thread(target=task, daemon=True)
    thread.start()
    return thread


class ClusterPool:
    """Any call to Dask may wait for ever, on a lost result or a silent scheduler. So each is made
    in a thread that the campaign can leave behind.
    """

    def __init__(self, address: str, target: Target, most: int | None) -> None:
        try:
            from distributed import Client
        except ImportError:
            raise UsageError(
                "--scheduler needs Dask: install dyncolor with its 'cluster' extra"
            ) from None
        logging.getLogger("distributed").setLevel(logging.CRITICAL)  # we say what was lost
        connect: Any = Client
        try:
            self._client = connect(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError, TypeError) as error:
            raise UsageError(
                f"cannot reach a Dask scheduler at {address} ({error}). Start one with "
                "`dask scheduler`, and give the address that it prints."
            ) from None
        self._files, self._most = files_of(target), most
        self._threads, self._counted_at = 0, 0.0
        self._closed = threading.Event()
        _aside(self._count_threads)

    def _count_threads(self) -> None:
        while not self._closed.is_set():
            with contextlib.suppress(Exception):  # the count then goes stale
                self._threads = sum(self._client.nthreads().values())
                self._counted_at = time.monotonic()
            self._closed.wait(_COUNT_EVERY)

    def slots(self) -> int:
        if time.monotonic() - self._counted_at > _CONNECT_SECONDS:
            return 0
        return min(self._threads, self._most or self._threads)

    def submit(self, round: Round) -> Running:
        """If its worker is lost, Dask runs the round again on another."""
        running = Running(round)

        def fetch() -> None:
            try:
                remote = self._client.submit(play_remotely, round, self._files, pure=False)
                running.future.set_result(remote.result())
            except BaseException as error:  # a cancellation is no Exception
                lost = error if isinstance(error, Exception) else ConnectionError(repr(error))
                running.future.set_exception(lost)

        _aside(fetch)
        return running

    def stop(self) -> bool:
        return False

    def close(self) -> None:
        def disconnect() -> None:
            with contextlib.suppress(Exception):
                self._client.close(timeout=_CLOSE_SECONDS)

        self._closed.set()
        _aside(disconnect).join(_CLOSE_SECONDS)
