"""The flags that say how to read a graph file."""

import argparse
import re
from dataclasses import fields
from typing import Any

from dyncolor_fuzz.streams.options import (
    FORMATS,
    MAX_BYTES,
    MAX_LINE_LENGTH,
    MAX_VERTICES,
    Options,
)


def _size(text: str) -> int:
    """
    >>> _size("512"), _size("2G"), _size("64MiB")
    (512, 2147483648, 67108864)
    """
    found = re.fullmatch(r"([0-9]{1,20}) ?([kmgt]?)(?:i?b)?", text.lower())
    if not found:
        raise argparse.ArgumentTypeError(f"expected a size such as 500000, 64M or 8G, not {text!r}")
    return int(found[1]) << 10 * " kmgt".index(found[2] or " ")


def add_stream_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group(
        "reading a graph file (each is detected if left out)"
    ).add_argument
    add("--format", metavar="NAME", help=", ".join(FORMATS))
    add(
        "--columns",
        metavar="LIST",
        help="what each column holds, such as t,u,v: u and v (the ends), t (time), op (insert or "
        "delete), w or _ (ignored); or by name or number, such as u=caller,v=callee,t=4",
    )
    add("--delimiter", metavar="CHAR", help="comma, semicolon, tab, space or one character")
    add(
        "--header",
        action=argparse.BooleanOptionalAction,
        help="whether the first row names the columns",
    )
    add("--skip-lines", type=int, metavar="N", help="ignore the first N lines")
    add("--comments", metavar="CHARS", help="the characters that start a comment line, or none")
    add(
        "--bipartite",
        action="store_true",
        default=None,
        help="the two columns name different vertices, even where their labels are equal",
    )
    add(
        "--deletes",
        metavar="WORDS",
        help="the values that delete in the column of operations, such as close; all others insert",
    )
    add(
        "--directed",
        action=argparse.BooleanOptionalAction,
        help="whether deleting u v leaves the edge in place while v u remains",
    )
    add("--encoding", metavar="NAME", help="such as cp1251 or shift_jis")
    add("--member", metavar="NAME", help="the file to read from a zip or tar archive")
    add(
        "--date-format",
        metavar="FORMAT",
        help="dmy, mdy, a pattern such as %%Y%%m%%d, days (as in a spreadsheet) or number",
    )

    add = parser.add_argument_group("deletions from any graph file").add_argument
    add(
        "--window",
        metavar="T",
        help="delete an edge T time units after it was last seen; dates count in seconds, "
        "and 15m, 6h, 7d and 2w are understood",
    )
    add("--window-edges", type=int, metavar="K", help="keep only the K edges seen last")
    add(
        "--by-time",
        action=argparse.BooleanOptionalAction,
        help="whether to sort by time without a window",
    )

    add = parser.add_argument_group("limits on a graph file").add_argument
    add("--max-vertices", type=int, metavar="N", help=f"default: {MAX_VERTICES:,}")
    add(
        "--max-line-length",
        type=_size,
        metavar="SIZE",
        help=f"in characters (default: {MAX_LINE_LENGTH >> 20}M)",
    )
    add(
        "--max-bytes",
        type=_size,
        metavar="SIZE",
        help=f"after decompression (default: {MAX_BYTES >> 30}G, and less for a file that "
        "expands implausibly)",
    )


def stream_options(args: argparse.Namespace) -> dict[str, Any]:
    """The keyword arguments for `read_input`: only those whose flag was given."""
    given = {field.name: getattr(args, field.name) for field in fields(Options)}
    return {name: value for name, value in given.items() if value is not None}
