"""Waiting on several workers at once, and turning Ctrl-C into an orderly halt."""

import os
import signal
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import contextmanager
from typing import TypeVar

T = TypeVar("T")
_GRACE_SECONDS = 8


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def side_by_side(tasks: Sequence[Callable[[], T]], width: int, halt: threading.Event) -> list[T]:
    """Threads suffice, as each only watches a process. An error in one halts the others."""
    if len(tasks) == 1:
        return [tasks[0]()]
    with ThreadPoolExecutor(max(width, 1)) as pool:
        futures = [pool.submit(task) for task in tasks]
        try:
            for future in as_completed(futures):
                future.result()
        except BaseException:
            halt.set()
            pool.shutdown(cancel_futures=True)
            raise
    return [future.result() for future in futures]


@contextmanager
def halt_on_signal() -> Iterator[threading.Event]:
    """An event that the first SIGINT or SIGTERM sets. A second one acts as it did before.

    So does the first, after a few seconds: not every long step can look at the event.
    """
    halt = threading.Event()
    stopping = (signal.SIGINT, signal.SIGTERM)
    earlier = {int(number): signal.getsignal(number) for number in (*stopping, signal.SIGALRM)}

    def handle(number: int, frame: object) -> None:
        signal.signal(number, earlier[number])
        signal.signal(signal.SIGALRM, lambda *_: signal.raise_signal(number))
        signal.alarm(_GRACE_SECONDS)
        halt.set()

    for number in stopping:
        signal.signal(number, handle)
    try:
        yield halt
    finally:
        if halt.is_set():
            signal.alarm(0)
        for kind, handler in earlier.items():
            signal.signal(kind, handler)
