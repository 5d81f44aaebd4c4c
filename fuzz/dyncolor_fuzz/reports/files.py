"""Writing the reports that a flag or a keyword asks for."""

import json
import os
import sys
from dataclasses import dataclass
from pathlib import Path

from dyncolor_fuzz.records.files import write_whole
from dyncolor_fuzz.records.results import Report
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

    def spare(self, source: Place, **others: Place | None) -> None:
        """Refuse to write these files, or those of some other flags, over the input."""
        for flag, path in (others | vars(self)).items():
            if path and path != "-" and Path(path).resolve() == Path(source).resolve():
                raise UsageError(
                    f"--{flag} would overwrite the input, {source}. Choose another path."
                )

    def write(self, report: Report) -> None:
        if self.json:
            write_json(report.to_json(), self.json)
        if self.junit:
            from dyncolor_fuzz.reports.junit import junit

            write_whole(Path(self.junit), junit(report))
        if self.html:
            from dyncolor_fuzz.reports.html import page

            write_whole(Path(self.html), page(report))
