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
from dataclasses import replace
from pathlib import Path
from typing import Any

from dyncolor_fuzz.campaign.rounds import Harvest, Round, scratch_folder
from dyncolor_fuzz.model.target import Target
from dyncolor_fuzz.sandbox.company import Company
from dyncolor_fuzz.settings import Settings
from dyncolor_fuzz.targets.loading import is_file
from dyncolor_spec.errors import UsageError

_CONNECT_SECONDS = 10
_CLOSE_SECONDS = 3
_COUNT_EVERY = 0.25


class LocalPool:
    def __init__(self, target: Target, settings: Settings) -> None:
        self._workers, self._halt = settings.workers, threading.Event()
        self._threads = ThreadPoolExecutor(settings.workers)  # each only watches a process
        self._company = Company(target, settings.limits, self._halt)

    def slots(self) -> int:
        """How many rounds can run at once, just now."""
        return 1 if self._company.disturbed else self._workers

    def submit(self, harvest: Harvest) -> Future[Harvest]:
        return self._threads.submit(self._company.run, harvest)

    def stop(self) -> bool:
        """End the running rounds. Returns whether they will still hand in what they have."""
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
        harvest = Harvest(replace(round, target=target))
        harvest.run(threading.Event())
        return harvest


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

    def submit(self, harvest: Harvest) -> Future[Harvest]:
        """If its worker is lost, Dask runs the round again on another."""
        future: Future[Harvest] = Future()

        def fetch() -> None:
            try:
                remote = self._client.submit(play_remotely, harvest.round, self._files, pure=False)
                future.set_result(remote.result())
            except BaseException as error:  # a cancellation is no Exception
                lost = error if isinstance(error, Exception) else ConnectionError(repr(error))
                future.set_exception(lost)

        _aside(fetch)
        return future

    def stop(self) -> bool:
        return False

    def close(self) -> None:
        def disconnect() -> None:
            with contextlib.suppress(Exception):
                self._client.close(timeout=_CLOSE_SECONDS)

        self._closed.set()
        _aside(disconnect).join(_CLOSE_SECONDS)
