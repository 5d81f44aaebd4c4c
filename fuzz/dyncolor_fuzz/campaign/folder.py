"""A campaign on disk.

    campaign.json          the format's name and version
    corpus/SHA1            inputs, as `search/atheris/codec.py` reads them
    findings/NAME.trace    one trace for each cause
    worst/GAUGE.trace      the costliest sequence found
    stats/ID.json          the progress of one sitting

A *sitting* is one `dyncolor fuzz` command on the folder.

Each file appears whole, by a rename, and none is needed to make sense of another. So a kill or a
full disk cannot leave the folder broken, and two campaigns can share it without a lock.
"""

import contextlib
import json
import secrets
import time
from collections.abc import Iterable
from enum import StrEnum
from pathlib import Path
from typing import Any

from dyncolor_fuzz.model.files import write_whole
from dyncolor_fuzz.search.atheris import file_name
from dyncolor_spec.errors import UsageError

FORMAT = "dyncolor-campaign"
VERSION = 1
POINT = ("seconds", "updates", "coverage", "corpus", "findings")
"""The numbers at each point of a history."""
_MOST_POINTS = 400

Point = dict[str, Any]


class Status(StrEnum):
    """What a sitting made of a finding. The values are stored, and are in the JSON."""

    NEW = "new"
    STILL_FAILING = "still failing"
    FIXED = "fixed"
    OTHER_TARGET = "other target"
    NOT_REPEATED = "not repeated"
    """It passes now, but it did not repeat when it was found either."""


def worst_path(folder: Path, gauge: str) -> Path:
    return folder / "worst" / f"{gauge}.trace"


def _files(folder: Path, pattern: str) -> list[Path]:
    """The folder's files, without the temporary ones that a killed process leaves."""
    return sorted(p for p in folder.glob(pattern) if not p.name.startswith(".") and p.is_file())


def _json(path: Path) -> dict[str, Any]:
    """Empty if the file is damaged."""
    with contextlib.suppress(ValueError, TypeError):
        return {**json.loads(path.read_bytes())}
    return {}


class Folder:
    def __init__(self, path: Path) -> None:
        self.path = path
        self.findings = path / "findings"
        self._corpus = path / "corpus"
        now = time.strftime("%Y%m%dT%H%M%SZ", time.gmtime())
        self._stats = path / "stats" / f"{now}-{secrets.token_hex(4)}.json"
        marker = path / "campaign.json"
        if not marker.exists():
            write_whole(marker, json.dumps({"format": FORMAT, "version": VERSION}) + "\n")
        said = _json(marker)
        if said.get("format") != FORMAT or "version" not in said:
            raise UsageError(
                f"{marker} is not a campaign's marker. Choose another --out; or, if it is only "
                "damaged, delete that one file and the rest will be used."
            )
        if (version := said["version"]) != VERSION:
            raise UsageError(
                f"{path} has format version {version}, and this release reads {VERSION}. "
                "Upgrade dyncolor."
            )

    def corpus(self) -> list[bytes]:
        """Smallest first."""
        inputs = set()
        for path in _files(self._corpus, "*"):
            with contextlib.suppress(FileNotFoundError):  # another campaign has minimized it away
                inputs.add(path.read_bytes())
        return sorted(inputs, key=lambda data: (len(data), data))

    def add(self, inputs: Iterable[bytes]) -> None:
        for data in inputs:
            if not (path := self._corpus / file_name(data)).exists():
                # Any bytes are an input, so one cut short by a power failure does no harm.
                write_whole(path, data, durable=False)

    def remove(self, inputs: Iterable[bytes]) -> None:
        for data in inputs:
            (self._corpus / file_name(data)).unlink(missing_ok=True)

    def traces(self) -> list[Path]:
        return _files(self.findings, "*.trace")

    def record(self, sitting: dict[str, Any]) -> None:
        write_whole(self._stats, json.dumps(sitting, indent=1) + "\n")

    def sittings(self) -> list[dict[str, Any]]:
        """What each has recorded. That is only statistics, so a reader passes over any damage."""
        return [_json(path) for path in _files(self._stats.parent, "*.json")]

    def finders(self) -> dict[str, set[str]]:
        """For each finding's file name, the targets that earlier sittings saw fail on it."""
        finders: dict[str, set[str]] = {}
        for sitting in self.sittings():
            with contextlib.suppress(LookupError, TypeError):
                for found in sitting["findings"]:
                    if found["trace"] and found["status"] in (Status.NEW, Status.STILL_FAILING):
                        name = Path(found["trace"]).name
                        finders.setdefault(name, set()).add(str(sitting["target"]))
        return finders


def thinned(points: list[Point]) -> list[Point]:
    """Few enough that a history takes a bounded amount of memory."""
    while len(points) > _MOST_POINTS:
        points = [*points[:-1:2], points[-1]]
    return points


def joined_history(sittings: Iterable[dict[str, Any]]) -> list[Point]:
    """Their histories, one after another. Each is counted from its own start.

    A sitting knows its coverage only once it has run the corpus, so the highest so far stands.
    """
    points: list[Point] = []
    for sitting in sittings:
        last = points[-1] if points else dict.fromkeys(POINT, 0)
        with contextlib.suppress(LookupError, TypeError):
            points += [
                {key: point[key] + 0 for key in POINT}
                | {key: round(point[key] + last[key], 2) for key in ("seconds", "updates")}
                | {"coverage": max(point["coverage"], last["coverage"])}
                for point in sitting["history"]
            ]
    return thinned(points)
