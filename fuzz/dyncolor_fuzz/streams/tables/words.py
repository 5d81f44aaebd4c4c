"""What the words in a table mean: the names of its columns, operations and missing values."""

import re
from collections.abc import Sequence
from itertools import product
from typing import Final, NamedTuple

from dyncolor_fuzz.streams.errors import BadValue, quote
from dyncolor_fuzz.streams.stream import DELETED, INSERTED

# The words by which the names of the two ends differ, the most reliable first.
_SIDES: Final = (
    (
        "source src from sender origin tail caller ego follower parent citing",
        "target tgt trg dst dest destination to receiver recipient sink head callee alter "
        "followee child cited",
    ),
    ("u", "v"),
    ("i", "j"),
    ("1 one first left", "2 two second right"),
    ("0", "1"),
    ("a", "b"),
    ("start", "end"),
    ("x", "y"),
)
_NOUN: Final = (
    "node|vertex|id|name|label|user|person|actor|author|character|protein|gene|account|airport|"
    "city|page|station|agent|member|ip|address|addr|host|endpoint|entity|item|word|friend|"
    "neighbor|neighbour|hero|player|team|student"
)
_VERTEX: Final = re.compile(f"(?:{_NOUN}){{0,3}}|[nv]")
_NOUNS: Final = re.compile(f"(?:{_NOUN}){{1,3}}s?")
_TIMES: Final = tuple(
    re.compile(pattern)
    for pattern in (
        "t|ts|time|timestamp|datetime|unixtime|unixts|epoch|when",
        "(?!.*(?:zone|update$|candidate|times$|lifetime))(?:.*(?:time|date|stamp).*|created(?:at)?)",
        "seconds|secs?|step|tick|snapshot|round|day|week|month|year|start",
    )
)
_OTHER: Final = re.compile(
    r"|unnamed\d*|index|idx|row|rowid|no|nr|id|edge|edgeid|key|w|weights?|value|sign|rating|score|"
    r"count|cost|distance|duration|amount|type|kind|label|notes?|comments?"
)
SURE_OPS: Final = frozenset({"op", "operation", "action", "update", "change", "optype", "insert"})
"""Names under which even 1 and 0 mean insert and delete."""
NULLS: Final = frozenset({"", "na", "n/a", "#n/a", "nan", "null", "none", "nil", "?", "\\n"})
OP_WORDS: Final = {
    **dict.fromkeys(("+", "add", "added", "insert", "inserted", "ins", "addition"), INSERTED),
    **dict.fromkeys(("insertion", "create", "created", "connect"), INSERTED),
    **dict.fromkeys(("-", "−", "–", "remove", "removed", "delete", "deleted", "del"), DELETED),
    **dict.fromkeys(("rem", "removal", "deletion", "disconnect"), DELETED),
}
OPS: Final = {
    **OP_WORDS,
    **dict.fromkeys(("a", "i", "up", "on", "link", "true", "1", "+1", "1.0", "+1.0"), INSERTED),
    **dict.fromkeys(("d", "r", "down", "off", "unlink", "false", "0", "0.0"), DELETED),
    **dict.fromkeys(("-1", "−1", "-1.0"), DELETED),
}
"""Also the spellings, such as 1 and 0, that mean an operation only in a column of operations."""
OP_INITIALS: Final = ({"a", "d"}, {"a", "r"}, {"i", "d"})


class Ops(dict[str, int]):
    """Whether each spelling of an operation inserts or deletes. `deletes` is the user's list."""

    def __init__(self, expected: str, deletes: Sequence[str] | None) -> None:
        super().__init__(OPS if deletes is None else dict.fromkeys(deletes, DELETED))
        self._expected = expected
        self._otherwise = None if deletes is None else INSERTED

    def __missing__(self, field: str) -> int:
        op = self.get(field.strip().lower(), self._otherwise)
        if op is None:
            raise BadValue(
                f"expected {self._expected}, found {quote(field)}. If the file has its own words, "
                f"name those that delete with --deletes."
            )
        self[field] = op
        return op


class Ends(NamedTuple):
    u: int
    v: int
    stem: str
    """What the two names have in common, such as `node`."""
    side: int
    """Its place in `_SIDES`."""
    plain: bool
    """Whether the names say vertices, and not some property of them."""
    worded: bool
    """Whether the names are words such as `source`, which labels seldom are."""


def squash(name: str) -> str:
    """
    >>> squash("From Node_ID"), squash("Time (s)")
    ('fromnodeid', 'time')
    """
    return re.sub(r"\([^()]*\)|\[[^][]*\]|[\W_]", "", name[:100].casefold())


def find_ends(header: Sequence[str]) -> list[Ends]:
    """The pairs of columns that are named like an edge's two ends, the likeliest first.

    >>> find_ends(["t", "Ci", "Cj", "i", "j"])[0][:2]
    (3, 4)
    """
    places: dict[str, int] = {}
    for index, name in enumerate(header[:200]):
        places.setdefault(squash(name), index)
    found: dict[tuple[int, int], Ends] = {}
    for side, (lefts, rights) in enumerate(_SIDES):
        for (name, u), left in product(places.items(), lefts.split()):
            stems = {"{1}{0}": name.removeprefix(left), "{0}{1}": name.removesuffix(left)}
            for shape, stem in stems.items():
                if stem == name or time_rank(stem, 2) is not None or not (stem or left.isalpha()):
                    continue
                for right in rights.split():
                    if (v := places.get(shape.format(stem, right))) is not None:
                        plain = bool(_VERTEX.fullmatch(stem))
                        found.setdefault((u, v), Ends(u, v, stem, side, plain, side == 0))
    return sorted(found.values(), key=lambda ends: (not ends.plain, ends.side, len(ends.stem)))


def time_rank(name: str, ranks: int = len(_TIMES)) -> int | None:
    """How surely this names a time, 0 being surest, or None."""
    name = squash(name)
    return next((rank for rank in range(ranks) if _TIMES[rank].fullmatch(name)), None)


def rules_out_ends(name: str) -> bool:
    key = squash(name)
    return key in SURE_OPS or bool(_OTHER.fullmatch(key)) or time_rank(name) is not None


def is_column_word(name: str) -> bool:
    """Whether this is a word that heads columns, such as `person` or `weight`."""
    key = squash(name)
    return len(key) > 1 and (rules_out_ends(name) or bool(_NOUNS.fullmatch(key)))
