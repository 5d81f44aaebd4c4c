"""Writing the reports that a flag or a keyword asks for."""

import json
import os
import sys
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path

from dyncolor_fuzz.model.files import require_writable, write_whole
from dyncolor_fuzz.model.results import Report
from dyncolor_fuzz.reports.terminal import write
from dyncolor_spec.errors import UsageError

Place = str | os.PathLike[str]


def write_json(content: object, path: Place) -> None:
    text = json.dumps(content, indent=1) + "\n"
    if path == "-":
        write(sys.stdout, text)
    else:
        write_whole(Path(path), text)


@dataclass(frozen=True)
class ReportFiles:
    json: Place | None = None
    junit: Place | None = None
    html: Place | None = None

    def require_writable(self) -> None:
        """Refuse a bad path now, and not after the search."""
        for path in (self.json if self.json != "-" else None, self.junit, self.html):
            if path:
                require_writable(Path(path))

    def spare(self, source: Place, **others: Place | None) -> None:
        """Refuse to write these files, or those of some other flags, over the input."""
        for flag, path in (others | vars(self)).items():
            if path and path != "-":
                if Path(path).resolve() == Path(source).resolve():
                    raise UsageError(
                        f"--{flag} would overwrite the input, {source}. Choose another path."
                    )
                require_writable(Path(path))

    def write(self, report: Report) -> None:
        """Each is tried, even if another cannot be written."""
        with ExitStack() as steps:  # runs them all, last to first, and then raises
            if html := self.html:
                from dyncolor_fuzz.reports.html import page

                steps.callback(lambda: write_whole(Path(html), page(report)))
            if xml := self.junit:
                from dyncolor_fuzz.reports.junit import junit

                steps.callback(lambda: write_whole(Path(xml), junit(report)))
            if self.json:
                write_json(report.to_json(), self.json)
