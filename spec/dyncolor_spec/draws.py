"""Judging a target over many seeds: its mean work, and by betting, whether its draws are random.

A target says that it drew a color uniformly from k. Before each draw a gambler spreads a stake over
the colors, from what earlier draws showed, and is paid k times what lay on the one drawn. If the
target is right, no way of betting gains in expectation, whichever k colors they were. So by Ville's
inequality the gamblers' mean wealth ever reaches x with probability at most 1/x.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import NamedTuple

from dyncolor_spec.errors import Violation

FALSE_ALARM = 1e-15
"""For one test. A million of them, more than any run makes, stay within 10⁻⁹."""
_BINS = 8
_STANDARD_ERRORS = 4


class Draw(NamedTuple):
    color: int
    choices: int
    rank: int
    """How many of the colors that were open to the vertex are lower."""
    usable: int
    """How many were open. The target may draw from only some of them."""
    around: Hashable = None
    """The colors around the vertex, which may decide how a random index becomes a color."""


Bet = tuple[Hashable, int, int, int]
"""The context that a gambler predicts from, the outcome, the number of ranks that give that
outcome, and the number of possible outcomes.
"""


def _binned(draw: Draw) -> Bet:
    bins = min(_BINS, draw.usable)
    index = draw.rank * bins // draw.usable
    width = -(-(index + 1) * draw.usable // bins) + index * draw.usable // -bins
    return bins, index, width, bins


def _extreme(draw: Draw) -> Bet:
    if draw.usable < 3:
        return None, 0, draw.usable, 1
    place = 0 if draw.rank == 0 else 2 if draw.rank == draw.usable - 1 else 1
    return draw.usable, place, draw.usable - 2 if place == 1 else 1, 3


Gambler = Callable[[int, Draw, Draw], Bet]
"""Makes a bet from a draw's index in its run, the previous draw, and the draw itself."""
_GAMBLERS: dict[str, Gambler] = {
    "they are the same under different seeds": lambda i, last, draw: (
        ((i, draw.usable), draw.rank, 1, draw.usable)
    ),
    "some places among the open colors come up too often": lambda i, last, draw: (
        (draw.usable, draw.rank, 1, draw.usable)
    ),
    "with the same colors around, some come up too often": lambda i, last, draw: (
        ((draw.around, draw.usable), draw.rank, 1, draw.usable)
    ),
    "they lean to one part of the open colors": lambda i, last, draw: _binned(draw),
    "the lowest or the highest open color comes up too often or too seldom": lambda i, last, draw: (
        _extreme(draw)
    ),
    "each follows from the one before": lambda i, last, draw: (
        (draw.usable, (draw.rank - last.rank) % draw.usable, 1, draw.usable)
    ),
}


def check_draws(runs: Sequence[Iterable[Draw]]) -> float:
    """`runs` are the draws on one fixed sequence, under independent seeds.

    If they pass, it returns the evidence against them, as a part of what would have failed them.

    >>> check_draws([[Draw(c, 4, c, 4)] for c in (2, 0, 3, 3, 1)]) < 0.1
    True
    """
    results = {finding: _gamble(gambler, runs) for finding, gambler in _GAMBLERS.items()}
    finding = max(results, key=results.__getitem__)
    evidence, _ = results[finding]
    if evidence == 1:
        raise Violation(
            "draws",
            f"over {len(runs)} seeds, the colors are not drawn uniformly from as many as the "
            f"events say: {finding}. Chance would show this less often than {FALSE_ALARM:g}. Make "
            "every choice uniformly, with a generator seeded by `seed`",
        )
    return evidence


def _gamble(gambler: Gambler, runs: Sequence[Iterable[Draw]]) -> tuple[float, int]:
    """Its highest log wealth, on a scale on which 1 is more than chance explains.

    With that comes the number of its bets, negated, so that the quickest to win sorts highest.
    """
    enough = math.log(len(_GAMBLERS) / FALSE_ALARM)
    seen: dict[Hashable, Counter[int]] = defaultdict(Counter)
    wealth, peak, bets = 0.0, 0.0, 0
    for draws in runs:
        last = Draw(0, 1, 0, 1)
        for i, draw in enumerate(draws):
            context, outcome, width, outcomes = gambler(i, last, draw)
            counts, last = seen[context], draw
            prior = min(outcomes, _BINS) / 2  # the stake's share of a uniform guess
            stake = (counts[outcome] / width + prior / draw.usable) / (counts.total() + prior)
            wealth, bets = wealth + math.log(stake * draw.choices), bets + 1
            counts[outcome] += 1
            if (peak := max(peak, wealth)) > enough:
                return 1, -bets
    return peak / enough, -bets


def check_expected_work(works: Sequence[int], bounds: Sequence[float]) -> float:
    """Fail only if the mean is above its bound by more than chance explains.

    Otherwise it returns the evidence against the bound, as a part of what would have failed it.

    >>> round(check_expected_work([90, 130, 100], [100, 100, 100]), 2)
    0.14
    """
    runs = len(works)
    excess = [work - bound for work, bound in zip(works, bounds, strict=True)]
    mean = sum(excess) / runs
    error = math.sqrt(sum((x - mean) ** 2 for x in excess) / (runs - 1) / runs)
    if mean > _STANDARD_ERRORS * error:
        raise Violation(
            "expected-work",
            f"on this fixed sequence the mean work over {runs} seeds is {sum(works) / runs:,.1f}, "
            f"above the bound of {sum(bounds) / runs:,.1f} on its expectation",
        )
    return mean / (_STANDARD_ERRORS * error) if mean > 0 else 0
