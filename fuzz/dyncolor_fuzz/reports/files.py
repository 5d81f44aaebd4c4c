"""Writing the reports that a flag or a keyword asks for."""

import csv
import io
import json
import os
import re
import sys
from collections.abc import Iterable, Mapping
from pathlib import Path

from dyncolor_fuzz.model.files import require_writable, write_whole
from dyncolor_fuzz.reports.terminal import write
from dyncolor_spec.contract import flag
from dyncolor_spec.errors import UsageError

StrPath = str | os.PathLike[str]
_NEGATIVE = re.compile(r"-(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?")


def write_output(path: StrPath, text: str) -> None:
    """`-` is stdout."""
    if path == "-":
        write(sys.stdout, text)
    else:
        write_whole(Path(path), text)


def write_json(content: object, path: StrPath) -> None:
    write_output(path, json.dumps(content, indent=1) + "\n")


def delimited(rows: Iterable[Iterable[object]], delimiter: str = ",") -> str:
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, lineterminator="\n").writerows(rows)
    return text.getvalue()


def as_text(value: object) -> str:
    """A cell that a spreadsheet would run as a formula gets the mark that keeps it text.

    >>> print(*map(as_text, ["=1+1", "@all", "-1-2", "-2.5", "a=b"]))
    '=1+1 '@all '-1-2 -2.5 a=b
    """
    text = str(value)
    formula = text.lstrip().startswith(("=", "+", "-", "@")) and not _NEGATIVE.fullmatch(text)
    return f"'{text}" if formula else text


def require_outputs(outputs: Mapping[str, StrPath], inputs: Iterable[StrPath] = ()) -> None:
    """Refuse, before any work is done, a path that cannot be written or that is in use.

    `outputs` has a path for each option's name.
    """
    in_use = {_identity(path): f"the input, {path}" for path in inputs if path != "-"}
    for name, path in outputs.items():
        if path != "-" and name != "out":  # that is a folder, which only a failure needs
            require_writable(Path(path))
        if path == os.devnull:
            continue
        if other := in_use.get(_identity(path)):
            raise UsageError(f"{flag(name)} would overwrite {other}. Choose another path.")
        in_use[_identity(path)] = f"what {flag(name)} writes to {'stdout' if path == '-' else path}"


def _identity(path: StrPath) -> object:
    """Equal for two paths to one file, as through a link."""
    if path == "-":
        return path
    try:
        found = os.stat(path)
    except ValueError as error:  # such as a NUL
        raise UsageError(f"{path!r} cannot be a path: {error}") from None
    except OSError:
        return os.path.realpath(path)
    return found.st_dev, found.st_ino
