"""Bytes as update sequences, for coverage-guided fuzzing. Every byte string is a legal one.

    header   degree:2  n:2  variant:1  scenario:1  seed:4      (big-endian; missing bytes are 0)
    record   op:1  a:2  b:2                                    (repeated)
    trailer  "ANY!"                                            (optional: see `ANY_LABEL`)

A record is one update on the vertices a and b, or a whole move around a, with b giving its size and
its own seed. A record never draws from a shared generator, so a mutation stays local. Campaign
folders hold these bytes: the meaning of an existing code must not change.
"""

import struct
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any

from dyncolor_fuzz.generators import moves
from dyncolor_fuzz.generators.builder import Builder, Pick, RunOver, picker
from dyncolor_fuzz.model.scope import Scope
from dyncolor_fuzz.model.trace import SEEDS, Trace, legal
from dyncolor_fuzz.runner.session import Session
from dyncolor_fuzz.search.cases import SCENARIOS, scenarios
from dyncolor_fuzz.search.suites.plan import Given
from dyncolor_spec.graph import ADD_VERTEX, DELETE, INSERT, LABEL, REMOVE_VERTEX, Update

HEADER = struct.Struct(">HHBBI")
RECORD = struct.Struct(">BHH")
MOST_DEGREE = 300
MOST_VERTICES = 1100
MOST_RECORDS = 4000
LONGEST = HEADER.size + MOST_RECORDS * RECORD.size
ANY_LABEL = b"ANY!"
"""An input that ends so may remove a vertex of any label. The others, as all that earlier releases
stored, remove only those of the first. It is shorter than a record, so it is never read as one."""
FIRST_MOVE = 32
CODED_MOVES = (
    *(moves.scatter, moves.thin, moves.toggle, moves.star, moves.clique, moves.bipartite),
    *(moves.regular, moves.path, moves.isolate, moves.tear_down, moves.churn, moves.reinsert),
    *(moves.flicker, moves.window, moves.conflict, moves.chase, moves.rainbow),
    *(moves.remove_vertices, moves.return_vertices, moves.replace_vertex),
)
"""The codes from `FIRST_MOVE` up stand for these, cyclically. The format fixes their number."""
FIRST_SCENARIO = 224
CODED_SCENARIOS = (
    *("crowded-clique", "staircase", "avalanche", "rise-and-fall", "leap", "summit"),
    *("few-lookalikes", "lookalikes", "many-lookalikes", "domino", "early-domino", "wide-domino"),
    *("twin-cliques", "clique-tide", "ambush", "twin-stars"),
)
"""The codes from `FIRST_SCENARIO` up go round those of these that suit the target. So the format
fixes their order and their number."""
CODES = {INSERT: 0, DELETE: 16, REMOVE_VERTEX: 28, ADD_VERTEX: 30}
"""The least op byte, modulo 64, of each kind of update."""
RELABEL = 12
"""Under a problem with labels, the insertions' last four codes set a label instead."""
_EFFORT = 6e6
_PIECE = 500
_MOST_PIECES = 20

Record = tuple[int, int, int]


@dataclass
class Program:
    """An input, taken apart."""

    degree: int
    n: int
    variant: int
    scenario: int
    """From `FIRST_SCENARIO` up, the run opens with a scenario of the target's inner spec."""
    seed: int
    records: list[Record]
    any_label: bool = False

    @classmethod
    def parse(cls, data: bytes) -> "Program":
        degree, n, variant, scenario, seed = HEADER.unpack_from(data.ljust(HEADER.size, b"\0"))
        body = data[HEADER.size : LONGEST]
        records = list(RECORD.iter_unpack(body[: len(body) - len(body) % RECORD.size]))
        degree, n = 1 + degree % MOST_DEGREE, 2 + n % (MOST_VERTICES - 1)
        any_label = body[len(records) * RECORD.size :] == ANY_LABEL
        return cls(degree, n, variant, scenario, seed % SEEDS, records, any_label)

    def __bytes__(self) -> bytes:
        degree, n = min(max(self.degree, 1), MOST_DEGREE), min(max(self.n, 2), MOST_VERTICES)
        header = HEADER.pack(degree - 1, n - 2, self.variant, self.scenario, self.seed % SEEDS)
        body = b"".join([RECORD.pack(*record) for record in self.records[:MOST_RECORDS]])
        return (header + body + (ANY_LABEL if self.any_label else b""))[:LONGEST]


def encode(trace: Trace, variants: Iterable[Mapping[str, Any]] = ()) -> bytes:
    """An input that plays the trace, or as much of it as fits the limits above."""
    variant = next((i for i, options in enumerate(variants) if options == trace.options), 0)
    updates = list(islice(trace.updates, MOST_RECORDS))
    used = sorted({w for _, u, v in updates for w in (u, v)})
    names = {v: i if trace.n > MOST_VERTICES else v for i, v in enumerate(used)}
    words = (
        trace.contract.labels() if trace.contract.problem and trace.contract.problem.load else ()
    )
    places = {LABEL + word: i for i, word in enumerate(words)}
    records = [
        (CODES[op], names[u], names[v]) if op in CODES else (RELABEL, names[u], places.get(op, 1))
        for op, u, v in updates
    ]
    n = trace.n if trace.n <= MOST_VERTICES else len(used)
    return bytes(Program(trace.max_degree, n, variant, 0, trace.seed, records, len(words) > 1))


def encode_stream(updates: Iterable[Update]) -> Iterator[bytes]:
    """Pieces of a real graph's stream, each renumbered and of a size that runs quickly."""
    rest = iter(updates)
    for _ in range(_MOST_PIECES):
        if not (piece := list(islice(rest, _PIECE))):
            return
        ends = dict.fromkeys(w for _, u, v in piece for w in (u, v))
        names = {v: i for i, v in enumerate(ends)}
        renamed = [(op, names[u], names[v]) for op, u, v in piece]
        trace, peak = legal(Trace(len(names), MOST_DEGREE, updates=renamed))
        yield encode(replace(trace, max_degree=peak))


def _local_picker(state: int) -> Pick:
    """A linear congruential generator: seeding `random.Random` would cost more than most moves."""

    def pick(k: int) -> int:
        nonlocal state
        state = (state * 6364136223846793005 + 1442695040888963407) & 0xFFFF_FFFF_FFFF_FFFF
        return (state >> 32) * k >> 32

    return pick


def _apply(b: Builder, record: Record) -> None:
    code, first, second = record
    code, u = code % 64, first % b.n
    b.flip = 0
    if code >= FIRST_MOVE:
        b.pick = _local_picker(second << 24 | first << 8 | code)
        b.flip = (second >> 8) % 3
        size = b.max_degree - (second & 0xFF) % b.max_degree
        with b.relabeling():
            CODED_MOVES[(code - FIRST_MOVE) % len(CODED_MOVES)](b, u, size)
    elif code >= CODES[ADD_VERTEX]:
        b.add_vertex(u)
    elif code >= CODES[REMOVE_VERTEX]:
        b.remove_vertex(u)
    elif b.words and RELABEL <= code < CODES[DELETE]:
        b.set_label(u, b.words[second % len(b.words)])
    elif code < CODES[DELETE]:
        b.insert(u, second % b.n)
    elif not b.delete(u, second % b.n) and (around := b.neighbors(u)):
        b.delete(u, around[second % len(around)])


def play_bytes(session: Session, scope: Scope, data: bytes) -> None:
    """Raises `Violation` as the runner does."""
    program, variants = Program.parse(data), session.target.variants
    options, pick = variants[program.variant % len(variants)], picker(program.seed)
    case = None
    if program.scenario >= FIRST_SCENARIO and session.parameters(options, scope):
        plans = [plan for name in CODED_SCENARIOS for plan in SCENARIOS if plan.name == name]
        cases = scenarios(Given.of(session, session.parameters(options, scope), scope, pick), plans)
        case = next(islice(cases, program.scenario - FIRST_SCENARIO, None), None)
    n, degree = (case.n, case.max_degree) if case else (program.n, program.degree)
    run = session.start(scope.header(n, degree, program.seed, options))
    b = Builder(run, pick, case.length) if case else Builder(run, pick)
    b.removes_any_label = program.any_label
    with suppress(RunOver):
        if case:
            case.plan.script(b)
    b.limit(run.effort + _EFFORT)
    with suppress(RunOver):
        for record in program.records:
            _apply(b, record)
        b.flush()
    run.close()
