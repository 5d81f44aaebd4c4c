"""Every update sequence within a small scope, and every random choice where the target shows them.

A target cannot be rewound, so each sequence is a run of its own. Without `--length`, the scope
grows for as long as the budget lasts, always where the next step is cheapest.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import combinations

from dyncolor_fuzz.model.capabilities import Capabilities
from dyncolor_fuzz.model.notes import Reason, Remark
from dyncolor_fuzz.model.scope import Scope
from dyncolor_fuzz.model.stats import ExhaustiveScope
from dyncolor_fuzz.model.trace import SEEDS, Trace
from dyncolor_fuzz.runner.session import Session, scripted
from dyncolor_spec.graph import ADD_VERTEX, DELETE, INSERT, LABEL, REMOVE_VERTEX, Update

_DEFAULT_VERTICES = 5
_VERTICES_WITH_A_LENGTH = 4
_LONGEST = 16
_DRAWS_PER_UPDATE = 3
"""Some chains of random choices never end (§2.1), so a run's draws are only enumerated so far."""
_COVERED = (
    "exhaustive: every sequence up to length {reach}; both orders of an edge's ends, every degree "
    "bound below n{bound}, and "
)


class Covered(Remark):
    ONE_SEED = _COVERED + "one seed"
    EVERY_CHOICE = _COVERED + "every random choice"
    FIRST_CHOICES = (
        f"{EVERY_CHOICE} (in {{cut:,}} runs only the first n + {_DRAWS_PER_UPDATE}·length draws)"
    )


class Uncovered(Reason):
    ASKED = "the budget ended before every sequence of length {length} on n = {n} was tried"
    LEAST = "the budget ended before the least scope was covered"


def sequences(trace: Trace, length: int, capabilities: Capabilities) -> Iterator[list[Update]]:
    """The legal ways to extend `trace` to `length` updates, or as far as it goes."""
    if len(trace.updates) == length:
        yield list(trace.updates)
        return
    pairs = [pair for u, v in combinations(range(trace.n), 2) for pair in ((u, v), (v, u))]
    candidates = [(op, u, v) for op in [INSERT] + [DELETE] * capabilities.deletes for u, v in pairs]
    ops: list[str] = [REMOVE_VERTEX] * capabilities.removes + [ADD_VERTEX] * capabilities.adds
    ops += [LABEL + word for word in trace.contract.labels()]
    candidates += [(op, v, v) for op in ops for v in range(trace.n)]
    graph = trace.final_graph()
    possible = [update for update in candidates if graph.objection(update) is None]
    if not possible:
        yield list(trace.updates)
    for update in possible:
        yield from sequences(replace(trace, updates=[*trace.updates, update]), length, capabilities)


class _Search:
    def __init__(self, session: Session, scope: Scope, seed: int) -> None:
        self.session, self.scope, self.seed = session, scope, seed % SEEDS
        self.capabilities = session.start(
            scope.header(2, 1, self.seed, session.target.variants[0])
        ).capabilities
        self.enumerates = "probe_choose" in session.driver.keywords
        self.covered: dict[int, int] = {}
        self.cut = 0

    def cover(self, n: int, length: int) -> None:
        for options in self.session.target.variants:
            for degree in range(1, self.scope.degree(n - 1) + 1):
                header = self.scope.header(n, degree, self.seed, options)
                for updates in sequences(header, length, self.capabilities):
                    self.every_choice(replace(header, updates=updates))
        self.covered[n] = length
        self.report()

    def every_choice(self, trace: Trace) -> None:
        """Count through the scripts like an odometer whose wheels are the draws' ranges."""
        if not self.enumerates:
            self.session.start(trace).play(trace.updates)
            return
        most = trace.n + _DRAWS_PER_UPDATE * len(trace.updates)
        script: list[int] = []
        while True:
            choices = (*script, *[0] * (most - len(script)))
            ranges: list[int] = []
            choose = _recording(choices, trace.seed, ranges)
            self.session.start(replace(trace, choices=choices), choose=choose).play(trace.updates)
            self.cut += len(ranges) > most
            script = list(choices[: len(ranges)])
            while script and script[-1] + 1 >= ranges[len(script) - 1]:
                script.pop()
            if not script:
                return
            script[-1] += 1

    def report(self) -> None:
        stats = self.session.stats
        lengths = dict(sorted(self.covered.items()))
        stats.search.exhaustive = ExhaustiveScope(lengths, self.enumerates, self.cut)
        code = Covered.EVERY_CHOICE if self.enumerates else Covered.ONE_SEED
        stats.withdraw(*Covered)
        stats.note(
            (Covered.FIRST_CHOICES if self.cut else code)(
                reach=", ".join(f"{length} on n = {n}" for n, length in lengths.items()),
                bound=f" up to {self.scope.max_degree}" if self.scope.max_degree else "",
                cut=self.cut,
            )
        )


def _recording(choices: tuple[int, ...], seed: int, ranges: list[int]) -> Callable[[int], int]:
    choose = scripted(choices, seed)

    def recorded(k: int) -> int:
        ranges.append(k)
        return choose(k)

    return recorded


def search(session: Session, scope: Scope, seed: int) -> None:
    most = scope.max_vertices or (_VERTICES_WITH_A_LENGTH if scope.length else _DEFAULT_VERTICES)
    most = scope.vertices(most)
    longest, stats = scope.length or _LONGEST, session.stats
    stats.note(Uncovered.ASKED(length=longest, n=most) if scope.length else Uncovered.LEAST())
    exhaustive = _Search(session, scope, seed)
    last_cost = dict.fromkeys(range(scope.vertices(0), most + 1), 0)
    while open_sizes := [n for n in last_cost if exhaustive.covered.get(n, 0) < longest]:
        n = min(open_sizes, key=lambda n: (last_cost[n] or n**n) * n * n)
        before = session.stats.runs
        exhaustive.cover(n, exhaustive.covered.get(n, 0) + 1)
        last_cost[n] = session.stats.runs - before
        if not scope.length:
            stats.withdraw(*Uncovered)
    stats.withdraw(*Uncovered)
