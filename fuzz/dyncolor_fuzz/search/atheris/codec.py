"""Bytes as update sequences, for coverage-guided fuzzing. Every byte string is a legal one.

    opening  MAGIC:16  plan:16  size:4  streak:2               (optional: see `Opening`)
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
from typing import Any, NamedTuple

from dyncolor_fuzz.generators import moves
from dyncolor_fuzz.generators.builder import Builder, Pick, RunOver, picker
from dyncolor_fuzz.model.scope import Scope
from dyncolor_fuzz.model.trace import SEEDS, Trace, legal
from dyncolor_fuzz.runner.session import Session
from dyncolor_fuzz.search.cases import SCENARIOS, scenarios
from dyncolor_fuzz.search.suites import PLANS
from dyncolor_fuzz.search.suites.plan import Case, Given, RandomRun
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
MAGIC = b"\1dyncolor opens\1"
"""No stored input of an earlier release begins so: none had a degree above `MOST_DEGREE`."""
OPENING = struct.Struct(">16s16sIH")
OPENINGS = {
    "small-mix": (30, 4000),
    "medium-mix": (200, 20_000),
    "batches": (200, 20_000),
    "short-waves": (200, 6000),
    "hub": (8, 300),
    "tall-hub": (260, 200_000),
    "full-palette": (4, 600),
    "edge-palette": (4, 300),
    "edge-clique": (4, 300),
    "chain": (16, 20_000),
    "long-fan": (9, 100),
    "long-paths": (70, 20_000),
    "far-ids": (128, 2**21),
    "matching": (128, 2**17),
    "dense-refill": (300, 80_000),
}
"""The plans that an opening may name, with their least and greatest size. Stored inputs depend on
what each plays, so a change to one of these goes under a new name."""
CODES = {INSERT: 0, DELETE: 16, REMOVE_VERTEX: 28, ADD_VERTEX: 30}
"""The least op byte, modulo 64, of each kind of update."""
RELABEL = 12
"""Under a problem with labels, the insertions' last four codes set a label instead."""
_EFFORT = 6e6
_PIECE = 500
_MOST_PIECES = 20

Record = tuple[int, int, int]


class Opening(NamedTuple):
    """The run begins with one of the swarm's plans, which also sets its n and its Δ."""

    plan: str
    size: int
    streak: int = 0
    """If not 0, the target's random draws repeat in streaks of up to this length."""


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
    opening: Opening | None = None

    @classmethod
    def parse(cls, data: bytes) -> "Program":
        opening = None
        if data.startswith(MAGIC) and len(data) >= OPENING.size:
            _, plan, size, streak = OPENING.unpack_from(data)
            opening = Opening(plan.rstrip(b"\0").decode("latin-1"), size, streak)
            data = data[OPENING.size :]
        degree, n, variant, scenario, seed = HEADER.unpack_from(data.ljust(HEADER.size, b"\0"))
        body = data[HEADER.size : LONGEST]
        records = list(RECORD.iter_unpack(body[: len(body) - len(body) % RECORD.size]))
        degree, n = 1 + degree % MOST_DEGREE, 2 + n % (MOST_VERTICES - 1)
        any_label = body[len(records) * RECORD.size :] == ANY_LABEL
        return cls(degree, n, variant, scenario, seed % SEEDS, records, any_label, opening)

    def __bytes__(self) -> bytes:
        degree, n = min(max(self.degree, 1), MOST_DEGREE), min(max(self.n, 2), MOST_VERTICES)
        header = HEADER.pack(degree - 1, n - 2, self.variant, self.scenario, self.seed % SEEDS)
        if self.opening:
            plan, size, streak = self.opening
            header = OPENING.pack(MAGIC, plan.encode("latin-1"), size, streak) + header
        body = b"".join([RECORD.pack(*record) for record in self.records[:MOST_RECORDS]])
        return (header + body + (ANY_LABEL if self.any_label else b""))[:LONGEST]


def encode(trace: Trace, variants: Iterable[Mapping[str, Any]] = ()) -> bytes:
    """An input that plays the trace, or as much of it as fits the limits above."""
    variant = next((i for i, options in enumerate(variants) if options == trace.options), 0)
    updates = list(islice(trace.updates, MOST_RECORDS))
    used = sorted({w for _, u, v in updates for w in (u, v)})
    names = {v: i if trace.n > MOST_VERTICES else v for i, v in enumerate(used)}
    problem = trace.contract.problem
    words = trace.contract.labels() if problem and problem.load else ()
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


def _apply(b: Builder, record: Record, largest_move: int) -> None:
    code, first, second = record
    code, u = code % 64, first % b.n
    b.flip = 0
    if code >= FIRST_MOVE:
        b.pick = _local_picker(second << 24 | first << 8 | code)
        b.flip = (second >> 8) % 3
        size = largest_move - (second & 0xFF) % largest_move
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


def opening_case(session: Session, scope: Scope, program: Program) -> Case | None:
    """None if the input has no opening, or one that is unknown or does not suit the target."""
    if not program.opening or program.opening.plan not in OPENINGS or session.target.static:
        return None
    name, size, streak = program.opening
    given, plan = _given(session, scope, program), PLANS[name]
    if not plan.suits(given.profile):
        return None
    least, most = OPENINGS[name]
    case = plan.at(min(max(size, least), most), given).within(scope)
    case = replace(case, effort=_EFFORT) if isinstance(plan, RandomRun) else case
    return replace(case, unlucky=streak) if streak and given.steerable else case


def _options(session: Session, program: Program) -> Mapping[str, Any]:
    return session.target.variants[program.variant % len(session.target.variants)]


def _given(session: Session, scope: Scope, program: Program) -> Given:
    parameters = session.parameters(_options(session, program), scope)
    return Given.of(session, parameters, scope, picker(program.seed))


def _play_records(b: Builder, records: Iterable[Record], largest_move: int) -> None:
    b.limit(b.run.effort + _EFFORT)
    for record in records:
        _apply(b, record, largest_move)
    b.flush()


def play_bytes(session: Session, scope: Scope, data: bytes) -> None:
    """Raises `Violation` as the runner does."""
    program = Program.parse(data)
    options = _options(session, program)
    if opened := opening_case(session, scope, program):

        def script(b: Builder) -> None:
            with suppress(RunOver):
                opened.plan.script(b)
            # A script may have told the builder to trust that its graph stays in the class.
            if program.records and scope.contract.graph_class() == "any":
                _play_records(b, program.records, min(b.max_degree, MOST_DEGREE))

        opened.start(session, scope, options, program.seed).play(script)
        return
    case, pick = None, picker(program.seed)
    if program.scenario >= FIRST_SCENARIO and session.parameters(options, scope):
        plans = [plan for name in CODED_SCENARIOS for plan in SCENARIOS if plan.name == name]
        cases = scenarios(replace(_given(session, scope, program), pick=pick), plans)
        case = next(islice(cases, program.scenario - FIRST_SCENARIO, None), None)
    n, degree = (case.n, case.max_degree) if case else (program.n, program.degree)
    run = session.start(scope.header(n, degree, program.seed, options))
    b = Builder(run, pick, case.length) if case else Builder(run, pick)
    b.removes_any_label = program.any_label
    with suppress(RunOver):
        if case:
            case.plan.script(b)
    with suppress(RunOver):
        _play_records(b, program.records, b.max_degree)
    run.close()
