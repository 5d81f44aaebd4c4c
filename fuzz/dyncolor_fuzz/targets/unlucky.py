"""Unlucky draws: making Python's `random` repeat itself in streaks.

Fair draws practically never give two equal keys, or a hundred failed tries in a row, so the code
for those cases is never run. While steering is on, every `random.Random`, and with it the functions
of the `random` module, repeats about half of its draws several times.

- A streak is bounded, so a correct retry loop ends.
- Only a draw's top 32 bits repeat. The rest differ throughout a streak, so keys of 53 bits or more
  stay distinct: a tie between those is too rare to matter.
- A generator's draws still depend on nothing but its seed, so a run repeats.
"""

import random
import sys
from collections import Counter
from typing import Any

_Fair: Any = random.Random.__base__
"""The generator in C, from which `random.Random` inherits the two methods that all others use."""
_WORD = 32
_GOLDEN = 0x9E3779B97F4A7C15
"""Steps of this share of a range stay far apart from each other."""
_STREAKS = 20
_LEAST_REPEATS = 20_000
"""A generator is fair again after this many repeats and as many as `_STREAKS` full streaks have."""
_SHARED = vars(random)["_inst"]

_longest = 0
_undo: list[tuple[Any, str, Any]] = []
_importers: dict[int, list[tuple[Any, str]]] = {}
drawn = False
"""Whether anything was drawn since steering was turned on."""
repeated: Counter[str] = Counter()
"""How many streaks began at each place in the target's code, since steering was turned on."""


class _Streak:
    def __init__(self) -> None:
        self.word = self.length = self.left = self.repeats = 0
        self.low: int = 0


def _bits(rng: random.Random, count: int) -> int:
    global drawn
    if not _longest or count <= 0:
        return int(_Fair.getrandbits(rng, count))
    drawn = True
    streak = vars(rng).get("_streak") or vars(rng).setdefault("_streak", _Streak())
    if streak.left:
        if streak.left == streak.length:
            repeated[_caller()] += 1
        streak.left -= 1
    else:
        streak.word, streak.low = _Fair.getrandbits(rng, _WORD), _Fair.getrandbits(rng, 64)
        kind, share = _Fair.getrandbits(rng, 2), _Fair.random(rng)
        spent = streak.repeats > _LEAST_REPEATS + _STREAKS * _longest
        lengths = (1, 1, _longest, round(_longest**share))
        streak.left = streak.length = 0 if spent else lengths[kind] - 1
        streak.repeats += streak.left
    if count <= _WORD:
        return int(streak.word >> _WORD - count)
    streak.low = (streak.low + _GOLDEN) % 2**64
    more = max(count - _WORD - 64, 0)
    whole = (streak.word << 64 | streak.low) << more | (more and _Fair.getrandbits(rng, more))
    return int(whole >> max(_WORD + 64 - count, 0))


def _random(rng: random.Random) -> float:
    return _bits(rng, 53) / 2**53


def _caller() -> str:
    frame = sys._getframe()
    while frame.f_back and frame.f_code.co_filename in (__file__, random.__file__):
        frame = frame.f_back
    return f"{frame.f_code.co_filename.rpartition('/')[2]}:{frame.f_lineno}"


def _ending_the_streak(method: Any) -> Any:
    def wrapper(rng: random.Random, *arguments: Any, **keywords: Any) -> Any:
        vars(rng).pop("_streak", None)
        return method(rng, *arguments, **keywords)

    return wrapper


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
    _undo.append((owner, name, vars(owner).get(name)))
    setattr(owner, name, value)


def steer(longest: int | None) -> None:
    """From now on, give up to `longest` equal draws in a row. None makes the draws fair again."""
    global _longest, drawn
    while _undo:
        owner, name, value = _undo.pop()
        delattr(owner, name) if value is None else setattr(owner, name, value)
    _longest = longest or 0
    if not longest:
        return
    drawn = False
    repeated.clear()
    vars(_SHARED).pop("_streak", None)
    bound = _bound_in_modules()
    _replace(random.Random, "random", _random)
    _replace(random.Random, "getrandbits", _bits)
    for name in ("seed", "getstate", "setstate"):
        _replace(random.Random, name, _ending_the_streak(getattr(random.Random, name)))
        _replace(random, name, getattr(_SHARED, name))
    for module, name in bound:
        if method := getattr(vars(module).get(name), "__name__", None):
            _replace(module, name, getattr(_SHARED, method, vars(module)[name]))


def fair(seed: int) -> Any:
    """A function like `random.random` for the harness's own use, which is never steered."""
    return super(random.Random, random.Random(seed)).random
