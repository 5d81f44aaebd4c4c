"""Whether reading a file takes time in proportion to its length, and memory only for its graph."""

import contextlib
import subprocess
import sys
import time
from dataclasses import dataclass
from itertools import cycle, islice
from pathlib import Path

import psutil

from dyncolor.bench.conditions import Bench
from dyncolor.bench.findings import Figure, Findings, Table, number
from dyncolor_fuzz.generators.builder import picker
from dyncolor_spec.errors import UsageError

_READ = """import sys, time
from dyncolor_fuzz.streams import read_stream
began = time.perf_counter()
with read_stream(sys.argv[1]) as stream:
    print(len(stream.updates), time.perf_counter() - began)"""


@dataclass(frozen=True)
class FileRead:
    updates: int
    seconds: float
    megabytes: float


def _write(path: Path, length: int, edges: int, seed: int) -> None:
    """The same random edges come and go, so that a longer file holds no larger graph."""
    pick, n = picker(seed), max(edges // 2, 10)
    pairs: dict[str, None] = {}
    while len(pairs) < edges:
        u, v = sorted((pick(n), pick(n)))
        if u != v:
            pairs[f"{u} {v}\n"] = None
    with path.open("w") as file:
        file.write(f"# {n} {length}\n")
        file.writelines(islice(cycle([f"{op} {pair}" for op in "10" for pair in pairs]), length))


def _read(bench: Bench, path: Path) -> FileRead:
    """In a fresh process, whose size is polled: its own `ru_maxrss` would start at ours."""
    command, peak = [sys.executable, "-c", _READ, str(path)], 0
    with subprocess.Popen(command, stdout=subprocess.PIPE, process_group=0) as child:
        process = psutil.Process(child.pid)
        while child.poll() is None:
            time.sleep(0.01)
            with contextlib.suppress(psutil.Error):
                peak = max(peak, process.memory_info().rss)
        printed = child.communicate()[0]
    bench.heed_halt()
    if child.returncode:
        raise UsageError("the reader could not finish. Free some room for temporary files.")
    updates, seconds = printed.split()
    return FileRead(int(updates), float(seconds), peak / 2**20)


def measure(bench: Bench) -> Findings:
    lengths, best = bench.scale.file_lengths, []
    for length in lengths:
        bench.progress(f"reader: {length:,} updates")
        path = bench.scratch / "updates.seq"
        _write(path, length, lengths[0] // 2, bench.seed)
        repeats = 1 if length == lengths[-1] else bench.scale.repeats
        best.append(min((_read(bench, path) for _ in range(repeats)), key=lambda t: t.seconds))
        path.unlink()
    short, long = best[0], best[-1]
    sizes = f"{long.updates:,} updates / {short.updates:,}"
    slowdown = long.seconds / long.updates / (short.seconds / short.updates)
    figures = [
        Figure(f"time per update, {sizes}", slowdown, at_most=1.5),
        Figure(f"peak memory, {sizes}", long.megabytes / short.megabytes, at_most=1.5),
    ]
    rows = [
        [number(x) for x in (t.updates, t.seconds, 1e6 * t.seconds / t.updates, t.megabytes)]
        for t in best
    ]
    title = f"A .seq file whose graph has at most {lengths[0] // 2:,} edges"
    table = Table(title, ("updates", "seconds", "µs per update", "peak MB"), rows, detail=True)
    return Findings(figures, [table], trials=best)
