"""Unlucky draws: making Python's `random` repeat itself in streaks.

Fair draws practically never give two equal keys, or a hundred failed tries in a row, so the code
for those cases is never run. A steered generator repeats about half of its draws several times.
These rules keep right code from failing by that:

- Only chance is steered. A generator whose seed does not come from the run's, as when `Random(v)`
  serves as a hash, gives its usual numbers.
- A streak is bounded, so a retry loop ends. It also ends before a recursive retry fills the stack.
- Only a draw's top 32 bits repeat. The rest differ throughout a streak, so keys of 53 bits or more
  stay distinct: a tie between those is too rare to matter.
- A generator's draws still depend on nothing but its seed or its saved state, so a run repeats.
"""

import operator
import random
import sys
from collections import Counter
from collections.abc import Collection
from contextlib import ExitStack
from dataclasses import dataclass, field
from typing import Any

_Fair: Any = random.Random.__base__
"""The generator in C, from which `random.Random` inherits the two methods that all others use."""
_WORD = 32
_GOLDEN = 0x9E3779B97F4A7C15
"""Steps of this share of a range stay far apart from each other."""
_STREAKS = 20
_LEAST_REPEATS = 20_000
"""A generator is fair again after this many repeats and as many as `_STREAKS` full streaks have."""
_SPARE_FRAMES = 100
"""A streak ends this many frames below the recursion limit."""
_SHARED = vars(random)["_inst"]
"""The generator behind the functions of the `random` module."""


@dataclass
class Steering:
    """How one run is steered, and what came of it."""

    longest: int = 0
    seeds: Collection[Any] | None = None
    """The seeds that stand for chance. With None, all do."""
    paused: bool = False
    """Set while the harness, or a library that it calls, draws numbers. No streak is disturbed."""
    given: set[Any] = field(default_factory=set)
    """Every seed that the target gave to a generator."""
    states: set[int] = field(default_factory=set)
    """The hashes of the states that were saved from steered generators."""
    drawn: bool = False
    """Whether a steered generator was drawn from."""
    spared: bool = False
    """Whether some generator was left fair."""
    too_deep: str = ""
    """The place at which a streak was ended because the stack was nearly full."""


@dataclass
class _Streak:
    """One generator's state in one run."""

    run: Steering
    steered: bool
    word: int = 0
    low: int = 0
    length: int = 0
    left: int = 0
    repeats: int = 0


current = Steering()
repeated: Counter[str] = Counter()
"""How many streaks began at each place in the target's code, in the current run."""
_undo = ExitStack()
_importers: dict[int, list[tuple[Any, str]]] = {}


def _streak_of(rng: random.Random) -> _Streak | None:
    streak: _Streak | None = vars(rng).get("_streak")
    return streak if streak and streak.run is current else None


def _restart(rng: random.Random, *, steered: bool) -> _Streak:
    streak = vars(rng)["_streak"] = _Streak(current, steered or current.seeds is None)
    current.spared |= not streak.steered
    return streak


def _steered_bits(rng: random.Random, count: int) -> int | None:
    """None if the draw is to be fair."""
    longest = current.longest
    if not longest or current.paused or count <= 0:
        return None
    streak = _streak_of(rng) or _restart(rng, steered=True)
    if not streak.steered:
        return None
    current.drawn = True
    if streak.left and not _stack_is_nearly_full():
        if streak.left == streak.length:
            repeated[_caller()] += 1
        streak.left -= 1
    else:
        streak.word, streak.low = _Fair.getrandbits(rng, _WORD), _Fair.getrandbits(rng, 64)
        kind, share = _Fair.getrandbits(rng, 2), _Fair.random(rng)
        spent = streak.repeats > _LEAST_REPEATS + _STREAKS * longest
        lengths = (1, 1, longest, round(longest**share))
        streak.left = streak.length = 0 if spent else lengths[kind] - 1
        streak.repeats += streak.left
    if count <= _WORD:
        return streak.word >> _WORD - count
    streak.low = (streak.low + _GOLDEN) % 2**64
    more = max(count - _WORD - 64, 0)
    whole = (streak.word << 64 | streak.low) << more | (more and _Fair.getrandbits(rng, more))
    return int(whole >> max(_WORD + 64 - count, 0))


def _getrandbits(rng: random.Random, count: int) -> Any:
    bits = _steered_bits(rng, operator.index(count))
    return _Fair.getrandbits(rng, count) if bits is None else bits


def _random(rng: random.Random) -> Any:
    bits = _steered_bits(rng, 53)
    return _Fair.random(rng) if bits is None else bits / 2**53


def _stack_is_nearly_full() -> bool:
    """If so, the limit is doubled, so that the fair draws that follow have their usual room."""
    limit = sys.getrecursionlimit()
    try:
        sys._getframe((limit // 2 if current.too_deep else limit) - _SPARE_FRAMES)
    except ValueError:
        return False
    if not current.too_deep:
        current.too_deep = _caller()
        _undo.callback(sys.setrecursionlimit, limit)
        sys.setrecursionlimit(2 * limit)
    return True


def _caller() -> str:
    frame = sys._getframe()
    while frame.f_back and frame.f_code.co_filename in (__file__, random.__file__):
        frame = frame.f_back
    return f"{frame.f_code.co_filename.rpartition('/')[2]}:{frame.f_lineno}"


class _Super:
    """Stands in for `super()` inside the `random` module, by which `Random` reaches its state.

    To replace `Random.seed` instead would miss each reference to it that the target took earlier,
    as in `from random import seed` or in a parameter's default.
    """

    def __init__(self) -> None:
        self._rng: Any = sys._getframe(1).f_locals.get("self")

    def seed(self, seed: Any) -> None:
        _Fair.seed(self._rng, seed)
        current.given.add(seed)
        _restart(self._rng, steered=seed is None or seed in (current.seeds or ()))

    def getstate(self) -> Any:
        """The streak ends, since a copy that is made from this state would not know of it."""
        state, streak = _Fair.getstate(self._rng), _streak_of(self._rng)
        if _restart(self._rng, steered=bool(streak and streak.steered)).steered:
            current.states.add(hash(state))
        return state

    def setstate(self, state: Any) -> None:
        _Fair.setstate(self._rng, state)
        _restart(self._rng, steered=hash(state) in current.states)


def _bound_in_modules() -> list[tuple[Any, str]]:
    """`random.random` is bound to the C method, and so is what `from random import random` gave."""
    if len(sys.modules) not in _importers:
        wanted = {id(random.random), id(random.getrandbits)}
        _importers[len(sys.modules)] = [
            (module, name)
            for module in list(sys.modules.values())
            if type(module) is type(sys)
            for name, value in vars(module).items()
            if id(value) in wanted
        ]
    return _importers[len(sys.modules)]


def _replace(owner: Any, name: str, value: Any) -> None:
    if name in vars(owner):
        _undo.callback(setattr, owner, name, vars(owner)[name])
    else:
        _undo.callback(delattr, owner, name)
    setattr(owner, name, value)


def steer(longest: int | None, seeds: Collection[Any] | None = None) -> None:
    """From now on, give up to `longest` equal draws in a row. None makes the draws fair again.

    If `seeds` is given, a generator that gets any other seed stays fair.
    """
    global current
    _undo.close()
    if not longest:
        current.longest = 0  # the rest stays, to tell what came of the run
        return
    current = Steering(longest, seeds)
    repeated.clear()
    bound = _bound_in_modules()
    _replace(random.Random, "random", _random)
    _replace(random.Random, "getrandbits", _getrandbits)
    _replace(random, "super", _Super)
    for module, name in bound:
        if method := getattr(vars(module).get(name), "__name__", None):
            _replace(module, name, getattr(_SHARED, method, vars(module)[name]))


def seed_run(seed: int) -> None:
    """Seed the `random` module for a run. Unlike a seed from the target, this is always chance."""
    _Fair.seed(_SHARED, seed)
    _SHARED.gauss_next = None
    _restart(_SHARED, steered=True)


def fair(seed: int) -> Any:
    """A function like `random.random` for the harness's own use, which is never steered."""
    return _Fair(seed).random
