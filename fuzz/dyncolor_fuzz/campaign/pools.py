"""Where rounds run: on this machine's cores, or on a Dask cluster."""

import contextlib
import logging
import os
import shutil
import sys
import tempfile
import threading
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Protocol

from dyncolor_fuzz.campaign.rounds import Harvest, Round, play_round
from dyncolor_fuzz.records.target import Target
from dyncolor_fuzz.sandbox.supervisor import Watch
from dyncolor_fuzz.targets.loading import is_file
from dyncolor_spec.errors import UsageError

_CONNECT_SECONDS = 10


@dataclass
class Running:
    round: Round
    future: Any
    so_far: Harvest = field(default_factory=Harvest)
    """Filled in as it goes only on this machine."""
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

    def slots(self) -> int:
        return self._workers

    def submit(self, round: Round) -> Running:
        running = Running(round, Future())
        watch = Watch(halt=self._halt, on_poll=lambda updates: setattr(running, "updates", updates))
        running.future = self._threads.submit(play_round, round, watch, running.so_far)
        return running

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
    with tempfile.TemporaryDirectory(prefix="dyncolor-") as folder:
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


class ClusterPool:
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

    def slots(self) -> int:
        threads = 0
        if self._client.status == "running":
            with contextlib.suppress(OSError):
                threads = sum(self._client.nthreads().values())
        return min(threads, self._most or threads)

    def submit(self, round: Round) -> Running:
        """If its worker is lost, Dask runs the round again on another."""
        return Running(round, self._client.submit(play_remotely, round, self._files, pure=False))

    def stop(self) -> bool:
        return False

    def close(self) -> None:
        with contextlib.suppress(OSError):
            self._client.close(timeout=_CONNECT_SECONDS)
