"""The final coloring of a replay, as a table."""

import csv
import io
import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from dyncolor_fuzz.reports.files import Place, write_output
from dyncolor_spec.coloring import ends_of

_SPREADSHEETS = (".csv", ".tsv")
_NEGATIVE = re.compile(r"-(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?")


def as_text(value: object) -> str:
    """A cell that a spreadsheet would run as a formula gets the mark that keeps it text.

    >>> print(*map(as_text, ["=1+1", "@all", "-1-2", "-2.5", "a=b"]))
    '=1+1 '@all '-1-2 -2.5 a=b
    """
    text = str(value)
    formula = text.lstrip().startswith(("=", "+", "-", "@")) and not _NEGATIVE.fullmatch(text)
    return f"'{text}" if formula else text


def write_colors(path: Place, coloring: Mapping[Any, str], names: Sequence[object]) -> None:
    text, suffix = io.StringIO(), Path(path).suffix.lower()
    writer = csv.writer(text, delimiter="," if suffix == ".csv" else "\t", lineterminator="\n")
    for key, color in sorted(coloring.items()):
        row = [*(names[v] for v in ends_of(key)), color]
        writer.writerow(map(as_text, row) if suffix in _SPREADSHEETS else row)
    write_output(path, text.getvalue())
