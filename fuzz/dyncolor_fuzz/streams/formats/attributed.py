"""What GraphML and GML share: an edge's time is one of its attributes."""

from collections.abc import Callable, Iterable, Sequence

from dyncolor_fuzz.streams.errors import BadValue, StreamError, quote
from dyncolor_fuzz.streams.ordering import Time
from dyncolor_fuzz.streams.source import Source
from dyncolor_fuzz.streams.tables.names import time_rank
from dyncolor_fuzz.streams.tables.times import choose_parser


def time_attribute(source: Source, names: Iterable[str]) -> str | None:
    """Which of the edge attributes `names` is the time, if one is wanted."""
    if not source.options.wants_times:
        return None
    ranked = sorted((rank, name) for name in set(names) if (rank := time_rank(name)) is not None)
    if len(ranked) > 1 and ranked[0][0] == ranked[1][0]:
        both = " or ".join(quote(name) for _, name in ranked[:2])
        raise StreamError(
            f"the time could be the edge attribute {both}: rename the right one `time`"
        )
    return ranked[0][1] if ranked else None


def time_parser(source: Source, name: str, fields: Sequence[str]) -> Callable[[str], Time]:
    try:
        parser, words = choose_parser(fields[:200], fields, name, source.options)
    except BadValue as error:
        raise StreamError(str(error)) from None
    source.note(f"times: the edge attribute {quote(name)}, as {words}")
    return parser
