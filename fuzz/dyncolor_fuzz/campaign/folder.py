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


class Status(StrEnum):
    """What a sitting made of a finding. The values are stored, and are in the JSON."""

    NEW = "new"
    STILL_FAILING = "still failing"
    FIXED = "fixed"
    OTHER_TARGET = "other target"
    NOT_REPEATED = "not repeated"
    """It passes now, but it did not repeat when it was found either."""


def _files(folder: Path, pattern: str) -> list[Path]:
    """The folder's files, without the temporary ones that a killed process leaves."""
    return sorted(p for p in folder.glob(pattern) if not p.name.startswith(".") and p.is_file())


class Folder:
    def __init__(self, path: Path) -> None:
        self.path = path
        self.findings = path / "findings"
        self._corpus = path / "corpus"
        self._stats = (
            path
            / "stats"
            / f"{time.strftime('%Y%m%dT%H%M%SZ', time.gmtime())}-{secrets.token_hex(4)}.json"
        )
        marker = path / "campaign.json"
        if not marker.exists():
            write_whole(marker, json.dumps({"format": FORMAT, "version": VERSION}) + "\n")
        try:
            said = json.loads(marker.read_bytes())
            known, version = said["format"] == FORMAT, said["version"]
        except (ValueError, LookupError, TypeError):
            known, version = False, None
        if not known:
            raise UsageError(
                f"{marker} is not a campaign's marker. Choose another --out; or, if it is only "
                "damaged, delete that one file and the rest will be used."
            )
        if version != VERSION:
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

    def _entry(self, data: bytes) -> Path:
        return self._corpus / file_name(data)

    def add(self, inputs: Iterable[bytes]) -> None:
        for data in inputs:
            if not self._entry(data).exists():
                # Any bytes are an input, so one cut short by a power failure does no harm.
                write_whole(self._entry(data), data, durable=False)

    def remove(self, inputs: Iterable[bytes]) -> None:
        for data in inputs:
            self._entry(data).unlink(missing_ok=True)

    def traces(self) -> list[Path]:
        return _files(self.findings, "*.trace")

    def worst(self, gauge: str) -> Path:
        return self.path / "worst" / f"{gauge}.trace"

    def record(self, sitting: dict[str, Any]) -> None:
        write_whole(self._stats, json.dumps(sitting, indent=1) + "\n")

    def finders(self) -> dict[str, set[str]]:
        """For each finding's file name, the targets that earlier sittings saw fail on it."""
        finders: dict[str, set[str]] = {}
        for path in _files(self._stats.parent, "*.json"):
            with contextlib.suppress(ValueError, LookupError, TypeError):
                sitting = json.loads(path.read_bytes())
                for found in sitting["findings"]:
                    if found["trace"] and found["status"] in (Status.NEW, Status.STILL_FAILING):
                        name = Path(found["trace"]).name
                        finders.setdefault(name, set()).add(str(sitting["target"]))
        return finders

    def earlier_sittings(self) -> list[list[dict[str, float]]]:
        """The history of each. A file that cannot be read is passed over: it is only statistics."""
        histories = []
        for path in _files(self._stats.parent, "*.json"):
            with contextlib.suppress(ValueError, LookupError, TypeError):
                points = json.loads(path.read_bytes())["history"]
                histories.append([{key: point[key] + 0 for key in POINT} for point in points])
        return [history for history in histories if history]


POINT = ("seconds", "updates", "coverage", "corpus", "findings")
"""The numbers at each point of a history."""
