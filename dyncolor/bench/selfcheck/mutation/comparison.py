"""Whether a mutant changes anything: it and its original are given the same seeded updates.

This is the yardstick for the harness, so it uses none of its checks and none of its adversaries.
A mutant runs in a worker, whose supervisor ends one that hangs or eats the memory.
"""

import gc
import inspect
import pickle
import random
import sys
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from types import FrameType
from typing import Any, NamedTuple

from dyncolor.bench.selfcheck.mutation.operators import FOLDER, Mutation, load
from dyncolor.catalog import REFERENCES
from dyncolor_fuzz.model.trace import Trace
from dyncolor_fuzz.runner.journal import BEAT, UPDATING
from dyncolor_fuzz.runner.session import Session

Call = tuple[Any, ...]
"""A method's name and its arguments."""


class Shape(NamedTuple):
    n: int
    max_degree: int
    hubs: int
    """Most edges have an end among so many vertices."""
    length: int
    stride: int
    """The colors and the state are compared after so many updates at most."""


SHAPES = (
    Shape(5, 2, 5, 100, 1),
    Shape(8, 5, 8, 300, 1),
    Shape(20, 14, 20, 600, 3),
    Shape(60, 40, 3, 500, 10),
    Shape(44, 43, 44, 3000, 60),
    Shape(640, 560, 1, 1600, 100),
    Shape(90, 80, 24, 3600, 150),
)


class Record(NamedTuple):
    """One run of an original."""

    keywords: Mapping[str, Any]
    looks: list[tuple[list[Call], Any]]
    """Each comparison point: the updates since the previous one, and the state after them."""


def _updates(shape: Shape, rng: random.Random, original: Any) -> Iterator[Call]:
    """The graph fills and then drains. Many insertions join two vertices of one color."""
    vertices, most = range(shape.n), shape.max_degree
    adj: list[dict[int, None]] = [{} for _ in vertices]
    color = getattr(original, "color", lambda v: 0)
    for step in range(shape.length):
        u = rng.randrange(shape.hubs if rng.random() < 0.9 else shape.n)
        if rng.random() < 1 / (8 * most):
            u = rng.choice(vertices)
            while adj[u]:
                del adj[adj[u].popitem()[0]][u]
            yield from (("remove_vertex", u), ("add_vertex", u))
        elif rng.random() < (0.92 if step < shape.length / 2 else 0.08):
            drawn = rng.choices(vertices, k=20) if len(adj[u]) < most else []
            if others := [w for w in drawn if w != u and w not in adj[u] and len(adj[w]) < most]:
                alike = (w for w in others if color(w) == color(u))
                v = next(alike, others[0]) if rng.random() < 0.7 else others[0]
                adj[u][v] = adj[v][u] = None
                yield "insert", *rng.sample((u, v), 2)
        elif adj[u]:
            v = rng.choice([*adj[u]])
            del adj[u][v], adj[v][u]
            yield "delete", *rng.sample((u, v), 2)


def _look(algorithm: Any) -> dict[str, Any]:
    """The colors, and all of the state: levels, tuples, sets and counters."""
    if hasattr(algorithm, "edge_color"):  # `edge_coloring` is no part of what the harness drives
        adj = algorithm._adj
        colors = {(u, v): algorithm.edge_color(u, v) for u in adj for v in adj[u]}
    else:
        colors = algorithm.coloring()
    return {"colors": colors, **getattr(algorithm, "probe_state", dict)()}


def _unordered(value: Any) -> Any:
    """In a state, a tuple's order counts, and so does that of a list of lists. Others are sets."""
    if isinstance(value, dict):
        return {key: _unordered(entry) for key, entry in value.items()}
    if not isinstance(value, list | tuple):
        return value
    entries = [_unordered(entry) for entry in value]
    in_order = isinstance(value, tuple) or any(isinstance(entry, list) for entry in value)
    return entries if in_order else sorted(entries)


@contextmanager
def _noting_lines(lines: set[tuple[str, int]]) -> Iterator[None]:
    """A function is followed only while some of its lines have yet to run."""
    due: dict[Any, set[int | None]] = {}

    def on_call(frame: FrameType, event: str, _: Any) -> Any:
        code = frame.f_code
        if code not in due:
            ours = code.co_filename.startswith(str(FOLDER))
            due[code] = {line for *_, line in code.co_lines() if ours and line}
        if not due[code]:
            return None
        due[code].discard(frame.f_lineno)
        lines.add((code.co_filename, frame.f_lineno))
        return on_call

    earlier = sys.gettrace()
    sys.settrace(on_call)
    try:
        yield
    finally:
        sys.settrace(earlier)


def _record(factory: Any, options: Mapping[str, Any], shape: Shape, rng: random.Random) -> Record:
    keywords = {"n": shape.n, "seed": rng.randrange(1 << 32), **options}
    if "max_degree" in inspect.signature(factory).parameters:
        keywords["max_degree"] = shape.max_degree
    original = factory(**keywords)
    looks: list[tuple[list[Call], Any]] = [([], _look(original))]
    calls = []
    seen: Counter[tuple[str, int]] = Counter()
    for call in _updates(shape, rng, original):
        before = original.probe_work()
        getattr(original, call[0])(*call[1:])
        calls.append(call)
        # An update of unusual cost took a rare step, which may leave no mark for long.
        seen[kind := (call[0], (original.probe_work() - before).bit_length())] += 1
        if len(calls) == shape.stride or seen[kind] == 1:
            looks.append((calls, _look(original)))
            calls = []
    return Record(keywords, looks)


def _difference(factory: Any, record: Record, beat: Callable[[], None]) -> str | None:
    mutant = factory(**record.keywords)
    for calls, expected in record.looks:
        beat()
        for method, *arguments in calls:
            getattr(mutant, method)(*arguments)
        for part, seen in _look(mutant).items():
            if seen != expected[part] and _unordered(seen) != _unordered(expected[part]):
                return part
    return None


class Original:
    """A reference's runs in each of its variants, kept in a file, and the lines that they run."""

    def __init__(self, reference: str, seed: int, shapes: Sequence[Shape], folder: Path) -> None:
        self.reference, self.path = reference, folder / f"{reference}.runs"
        rng, factory = random.Random(f"{reference} {seed}"), load(reference)
        variants = REFERENCES[reference].variants
        records = [_record(factory, each, shape, rng) for shape in shapes for each in variants]
        self.path.write_bytes(pickle.dumps(records))
        self._lines: set[tuple[str, int]] = set()
        with _noting_lines(self._lines):
            factory = load(reference)
            if any(_difference(factory, record, lambda: None) for record in records):
                raise AssertionError(f"{reference} differs from itself")

    def runs(self, mutation: Mutation) -> bool:
        return (str(FOLDER / f"{mutation.module}.py"), mutation.line) in self._lines


@cache
def _stored(path: Path) -> list[Record]:
    records: list[Record] = pickle.loads(path.read_bytes())
    gc.freeze()  # or each collection would walk them all
    return records


def compare(session: Session, reference: str, path: Path, mutation: Mutation) -> str | None:
    """A job. Returns the first part that differs. What the mutant raises is the job's failure."""
    records, journal = _stored(path), session.journal

    def beat() -> None:
        journal.cells[BEAT] += 1

    journal.begin(Trace(2, 1), session.stats)  # a supervisor blames the target only within a run
    with journal.guarded(UPDATING):
        factory = load(reference, mutation)
        return next(filter(None, (_difference(factory, each, beat) for each in records)), None)
