"""Small pieces of English, and numbers with their units."""

from collections.abc import Sequence

SECONDS = ((1, " s"), (1e-3, " ms"), (1e-6, " µs"), (1e-9, " ns"))
BYTES = ((1e9, " GB"), (1e6, " MB"), (1e3, " kB"), (1, " B"))


def plural(number: int, noun: str, nouns: str = "") -> str:
    """`nouns` is the plural, if that is more than an added s."""
    return f"{number:,} {noun if number == 1 else nouns or f'{noun}s'}"


def listed(items: Sequence[str], conjunction: str = "and") -> str:
    """
    >>> listed(["a"]), listed(["a", "b", "c"], "or")
    ('a', 'a, b or c')
    """
    return f" {conjunction} ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def with_period(text: str) -> str:
    """Text of several lines ends in a log or in code, where a period would be wrong."""
    return text if text.endswith(".") or "\n" in text else f"{text}."


def measured(value: float, units: Sequence[tuple[float, str]] = ((1, ""),)) -> str:
    """A measurement in the largest unit that fits, to two or three digits.

    >>> measured(0.000354, SECONDS), measured(2.5e6, BYTES), measured(4096.2)
    ('354 µs', '2.5 MB', '4,096')
    """
    scale, unit = next((pair for pair in units if value >= 0.9995 * pair[0]), units[-1])
    value /= scale
    return (f"{value:,.0f}" if value >= 99.5 else f"{round(value, 3):.2g}") + unit


def count(value: float) -> str:
    """Short enough for a tick on an axis.

    >>> [*map(count, (2500, 65_536, 1_500_000))]
    ['2,500', '66k', '1.5M']
    """
    if value >= 1e6:
        return f"{measured(value / 1e6)}M"
    return f"{value / 1e3:.0f}k" if value >= 1e4 else measured(value)
