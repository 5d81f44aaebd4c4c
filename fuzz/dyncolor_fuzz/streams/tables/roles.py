"""Which column holds what, and how `--columns` says it."""

from collections.abc import Sequence
from typing import Final, NamedTuple

from dyncolor_fuzz.streams.errors import StreamError, quote
from dyncolor_fuzz.streams.vertices import natural

_ROLES: Final = {
    **dict.fromkeys(("u", "i", "source", "src", "from"), "u"),
    **dict.fromkeys(("v", "j", "target", "dst", "to"), "v"),
    **dict.fromkeys(("t", "time", "timestamp", "date"), "t"),
    **dict.fromkeys(("op", "operation"), "op"),
    **dict.fromkeys(("w", "weight", "sign", "_", "-", "x", "skip", ""), "_"),
}
_USAGE: Final = (
    "--columns gives each column's role in order, such as t,u,v or u,v,op,t (w or _ ignores one), "
    "or picks columns by name or number, such as u=caller,v=callee,t=4"
)


class Roles(NamedTuple):
    u: int
    v: int
    op: int | None = None
    time: tuple[int, ...] = ()
    """One column, or a date's and a time of day's."""


class Pick(NamedTuple):
    role: str
    column: str
    """A name, or a number from 1 on."""
    word: str = ""
    """For a role that is given by position, the word for it. A header may use that word for another
    column.
    """


def parse_columns(columns: str | Sequence[str] | None) -> list[Pick]:
    """
    >>> [pick[:2] for pick in parse_columns("t,u,v")]
    [('t', '1'), ('u', '2'), ('v', '3')]
    >>> [pick[:2] for pick in parse_columns("Caller,Callee")]
    [('u', 'Caller'), ('v', 'Callee')]
    """
    if columns is None:
        return []
    items = [item.strip() for item in (columns.split(",") if isinstance(columns, str) else columns)]
    if all("=" in item for item in items):
        pairs = [item.partition("=") for item in items]
        picks = [Pick(_ROLES.get(key.strip().lower(), "?"), name.strip()) for key, _, name in pairs]
    elif {"u", "v"} <= {_ROLES.get(item.lower()) for item in items}:
        picks = [
            Pick(_ROLES.get(item.lower(), "?"), str(place), item)
            for place, item in enumerate(items, 1)
        ]
    else:
        picks = [Pick(role, item) for role, item in zip("uvt?", items, strict=False)]
    roles = [pick.role for pick in picks]
    counts = [roles.count(role) for role in ("u", "v", "?")]
    if counts != [1, 1, 0] or roles.count("op") > 1 or roles.count("t") > 2:
        raise StreamError(f"{_USAGE}, not {quote(','.join(items))}")
    return picks


def requested_names(picks: Sequence[Pick]) -> list[str]:
    return [pick.column for pick in picks if natural(pick.column) is None]


def resolve(picks: Sequence[Pick], names: Sequence[str]) -> Roles:
    """The roles that `picks` stand for, under a header with these `names`."""
    folded = [name.casefold() for name in names]
    used = [pick for pick in picks if pick.role != "_"]
    by_word = all(pick.word and pick.word.casefold() in folded for pick in used)
    places: dict[str, list[int]] = {"op": [], "t": []}
    for pick in used:
        name = pick.word if by_word else pick.column
        if number := natural(name):
            place = number - 1
        elif name.casefold() in folded:
            place = folded.index(name.casefold())
        else:
            has = f"the header has {quote(', '.join(names))}" if names else "there is no header"
            raise StreamError(f"no column is named {quote(name)}: {has}. {_USAGE}.")
        places.setdefault(pick.role, []).append(place)
    taken = [place for found in places.values() for place in found]
    if len(set(taken)) < len(taken):
        raise StreamError("--columns gives one column two roles")
    return Roles(places["u"][0], places["v"][0], next(iter(places["op"]), None), tuple(places["t"]))
