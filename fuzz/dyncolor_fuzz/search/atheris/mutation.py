"""Inputs for the fuzzer: a first corpus, and changes that keep to whole records."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from dyncolor_fuzz.generators.builder import Pick, picker
from dyncolor_fuzz.generators.moves import Move, chase, clique, rainbow, star, tear_down
from dyncolor_fuzz.model.scope import Scope
from dyncolor_fuzz.model.trace import SEEDS
from dyncolor_fuzz.search.atheris import codec
from dyncolor_fuzz.search.atheris.codec import CODED_MOVES, CODES, MOST_VERTICES, Program, Record

_DEGREES = (1, 2, 3, 4, 6, 8, 12, 17, 33)
_HIGHEST_SEED_DEGREE = 130
_INSERT, _DELETE = CODES["+"], CODES["-"]
_UPDATE_CODES = (*[_INSERT] * 8, *[codec.RELABEL] * 2, *[_DELETE] * 4, CODES["v-"], CODES["v+"])
_GROWTH = 4
_FINE_RECORDS = 100
_FINE_VERTICES = 80


def _is_move(record: Record) -> bool:
    return record[0] % 64 >= codec.FIRST_MOVE


def is_fine(program: Program) -> bool:
    """Whether an input is short and holds only single updates."""
    short = len(program.records) <= _FINE_RECORDS and program.scenario < codec.FIRST_SCENARIO
    return short and not program.opening and not any(map(_is_move, program.records))


def _script(degree: int, n: int, *moves: Move) -> Program:
    records = [(codec.FIRST_MOVE + CODED_MOVES.index(move), 0, 0) for move in moves]
    return Program(degree, n, 0, 0, 0, records)


def seeds(scope: Scope) -> list[bytes]:
    """Each adversary at a few sizes, the way to a full neighborhood, and some random inputs."""
    highest = min(scope.max_degree or _HIGHEST_SEED_DEGREE, codec.MOST_DEGREE)
    programs = [_script(d, 2 * d + 2, star, move) for d in (2, 5, 17) for move in CODED_MOVES]
    for degree in sorted({3, 9, min(33, highest), min(66, highest), highest}):
        programs.append(_script(degree, degree + 8, star, chase))
        if degree <= 66:
            programs.append(_script(degree, degree + 8, clique, tear_down, rainbow))
    programs += [
        Program(2, 4, v, codec.FIRST_SCENARIO + i, i, []) for v in (0, 1) for i in range(6)
    ]
    for mutator in (Mutator(picker(0), fine=False), Mutator(picker(0), fine=True)):
        programs += [mutator.fresh() for _ in range(16)]
    any_label = bool(scope.contract.labels())
    return [bytes(replace(program, any_label=any_label)) for program in programs]


def next_size(plan: str, tried: set[int], constants: Sequence[int], pick: Pick) -> int | None:
    """A size for this opening at which code tends to change, and that is not far above the others.

    It is the largest such size, or else one at a constant of the target. None if all were tried.
    """
    least, most = codec.OPENINGS[plan]
    reach = min(_GROWTH * max(tried), most) if tried else least
    own = {c + step for c in constants for step in (-1, 0, 1)}
    sizes = {least, most, *own, *(2**k + step for k in range(22) for step in (0, 1))}
    fitting = sorted(size for size in sizes - tried if least <= size <= reach)
    at_constants = [size for size in fitting if size in own]
    if at_constants and pick(2):
        return at_constants[pick(len(at_constants))]
    return fitting[-1] if fitting else None


class Mutator:
    def __init__(self, pick: Pick, constants: Sequence[int] = (), *, fine: bool) -> None:
        """`constants` are those of the target's code."""
        self._pick, self._fine = pick, fine
        self._named = [c for c in constants if c < MOST_VERTICES]
        self._tried: Counter[int] = Counter()
        """How often `solve` has used each number. Every loop compares with 0 and 1."""

    def _vertex(self, program: Program, at: int) -> int:
        """Often one that a nearby record names, as faults build up around a vertex."""
        pick, nearby = self._pick, program.records[max(0, at - 4) : at + 1]
        if nearby and pick(2):
            return nearby[pick(len(nearby))][1 + (pick(3) == 0)] % program.n
        return pick(program.n)

    def _record(self, program: Program, at: int) -> Record:
        pick, u = self._pick, self._vertex(program, at)
        if self._fine or pick(2):
            return _UPDATE_CODES[pick(len(_UPDATE_CODES))], u, self._vertex(program, at)
        slack = (0, pick(program.degree), program.degree - 1)[pick(3)] & 0xFF
        return codec.FIRST_MOVE + pick(len(CODED_MOVES)), u, pick(256) << 8 | slack

    def fresh(self) -> Program:
        pick = self._pick
        degree = _DEGREES[pick(len(_DEGREES))]
        n = degree + 1 + pick((2, degree + 2, 2 * degree + 8)[pick(3)])
        program = Program(degree, n, pick(2) and pick(8), 0, pick(SEEDS), [])
        for at in range(1 + pick(12)):
            program.records.append(self._record(program, at))
        return program

    def trim(self, program: Program) -> Program:
        """Cut the input back so that it stays `fine`, if this is the mutator for those."""
        if self._fine:
            program.records = [r for r in program.records if not _is_move(r)][:_FINE_RECORDS]
            program.scenario = 0
            # A run's cost grows with n, so a large one is at times cut down to the vertices in use.
            if program.n > _FINE_VERTICES and not self._pick(4):
                self._rename(program, {})
                program.n = max([2, *(max(u, v) + 1 for _, u, v in program.records)])
        return program

    def mutate(self, program: Program, other: Program) -> Program:
        """Change `program` in place, perhaps with records of `other`."""
        pick, records = self._pick, program.records
        if not pick(50):
            return self.fresh()
        # A change at the end keeps all that was reached.
        at = len(records) if pick(2) else pick(len(records) + 1)
        span = 1 + pick(1 + pick(8))
        match pick(14) if records else 0:
            case 0 | 1 | 2:
                for i in range(at, at + span):
                    records.insert(i, self._record(program, i))
            case 3:
                start = pick(len(records))
                del records[start : start + span]
            case 4:
                records[at:at] = records[max(0, at - span) : at] * (1 + pick(3))
            case 5 | 6:
                i, field = min(at, len(records) - 1), pick(3)
                parts = list(records[i])
                parts[field] = self._record(program, i)[field]
                records[i] = (parts[0], parts[1], parts[2])
            case 7:
                start = pick(len(other.records) + 1)
                records[at:at] = other.records[start : start + span]
            case 8:  # more of the same, at the same vertex
                code, u, _ = records[min(at, len(records) - 1)]
                records[at:at] = [(code, u, pick(program.n)) for _ in range(span)]
            case 9:  # the same graph under other numbers
                u, v = self._vertex(program, len(records)), pick(program.n)
                self._rename(program, {u: v, v: u})
            # Cut it short, since later updates may have undone what made it interesting.
            case 10 | 11:
                del records[max(1, len(records) - span * (1 + pick(3))) :]
                if pick(3):
                    records.append(self._record(program, len(records)))
            case _:
                self._reshape(program)
        return program

    def extend(self, program: Program) -> Program:
        """One more record, perhaps in the place of the last few, and with room for it."""
        pick, records = self._pick, program.records
        del records[len(records) - pick(2) * pick(len(records) + 1) :]
        records.append(self._record(program, len(records)))
        program.degree += not pick(4)
        return program

    def nudge(self, program: Program, gap: int) -> Program:
        """More or fewer updates of one kind, anywhere: one, or the `gap` in a count."""
        pick, records = self._pick, program.records
        at, count = pick(len(records) + 1), gap if 0 < gap < _FINE_RECORDS and pick(2) else 1
        if not pick(3):
            del records[at : at + count]
            return program
        code = records[at - 1][0] if at and pick(4) else self._record(program, at)[0]
        program.degree += pick(count + 1)
        program.n += 0 if pick(4) else count
        # A deletion needs an edge, so the ends come from anywhere before.
        ends = [self._record(program, pick(at + 1))[1:] for _ in range(count)]
        same_end = not pick(3)
        records[at:at] = [(code, ends[0][0] if same_end else u, v) for u, v in ends]
        return program

    def plant(self, program: Program) -> Program:
        """One more insertion, at vertices that the code names: `in` shows no operands."""
        pick, named = self._pick, self._named
        self._rename(program, {})
        u, v = (named[pick(len(named))] if named and pick(4) else pick(program.n) for _ in "uv")
        program.n = max(program.n, u + 1, v + 1)
        program.records.append((_INSERT, u, v))
        return program

    def solve(self, program: Program, operands: Sequence[tuple[int, int]]) -> Program:
        """Of two numbers that the target compared, find one in the input and put the other there.

        This is the idea of Aschermann et al., "REDQUEEN", NDSS 2019.
        """
        pick = self._pick
        self._rename(program, {})
        records = program.records
        pairs = [*operands, *((b, a) for a, b in operands)]
        at_hand = {program.n, program.degree, *(records[-1][1:] if records else ())}
        pairs = (pick(4) and [pair for pair in pairs if pair[0] in at_hand]) or pairs
        a, b = min((pairs[pick(len(pairs))] for _ in range(4)), key=lambda it: self._tried[it[1]])
        self._tried[b] += 1
        b += (0, 0, 0, 1, -1)[pick(5)]  # `<` and `>` change just beside the number
        sizes = [name for name in ("n", "degree", "seed") if getattr(program, name) == a]
        if sizes and b > 0 and pick(3):
            setattr(program, sizes[pick(len(sizes))], b)
        elif records and a not in records[-1][1:] and pick(2):
            self._shift(program, b - a)
        elif 0 <= b < MOST_VERTICES:
            program.n = max(program.n, b + 1)
            uses = [(i, end) for i, it in enumerate(records) for end in (1, 2) if it[end] == a]
            way = (0, 1, 1, 1, 2)[pick(5)] if uses else 0
            if way == 0:
                other = self._vertex(program, len(records))
                records.append((_INSERT, b, other) if pick(2) else (_INSERT, other, b))
            elif way == 1:
                i, end = uses[-1 if pick(4) else pick(len(uses))]
                code, u, v = records[i]
                records[i] = (code, b, v) if end == 1 else (code, u, b)
            else:
                self._rename(program, {a: b, b: a})
        return program

    def _shift(self, program: Program, gap: int) -> None:
        """The number may be computed from the last update, as a sum or a multiple of its ends."""
        pick, (code, *ends) = self._pick, program.records[-1]
        end = pick(2)
        factor = (1, 1, 2 + pick(3), ends[1 - end] or 1)[pick(4)]
        # A number below 0 must not wrap around, as the graph would become large and slow.
        ends[end] = abs(ends[end] + (gap if pick(3) else -gap) // factor) % MOST_VERTICES
        if not pick(4):  # no value of this end may do, while the other stays
            ends[1 - end] = abs(ends[1 - end] + pick(7) - 3) % MOST_VERTICES
        program.n = max(program.n, ends[end] + 1, ends[1 - end] + 1)
        program.records[-1] = (code, ends[0], ends[1])

    def _rename(self, program: Program, names: dict[int, int]) -> None:
        def name(v: int) -> int:
            return names.get(v % program.n, v % program.n)

        program.records = [
            (r[0], name(r[1]), r[2] if _is_move(r) else name(r[2])) for r in program.records
        ]

    def _reshape(self, program: Program) -> None:
        pick = self._pick
        self._rename(program, {})  # vertices are taken modulo n: pin them, or all would move
        step = (1, -1, 1 + pick(4), 1 + pick(program.degree), -(program.degree // 2))[pick(5)]
        match pick(6):
            case 0 | 1:
                program.degree += step
                program.n += step
            case 2:
                program.degree += step
            case 3:
                program.n += step
            case 4:
                program.seed = pick(SEEDS)
            case _:
                program.variant, program.scenario = pick(8), pick(256)
        program.degree, program.n = max(1, program.degree), max(2, program.n)
