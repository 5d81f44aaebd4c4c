"""A campaign's findings: one for each cause, with the smallest trace that shows it."""

import re
from collections import Counter
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from dyncolor_fuzz.campaign.folder import Folder, Status
from dyncolor_fuzz.campaign.notes import CampaignReason
from dyncolor_fuzz.model.failure import Failure
from dyncolor_fuzz.model.files import slug
from dyncolor_fuzz.model.stats import Stats
from dyncolor_fuzz.model.target import Target
from dyncolor_fuzz.model.trace import Trace, parse_trace
from dyncolor_fuzz.replay.job import Options, replay_trace
from dyncolor_fuzz.sandbox.supervisor import Sandbox
from dyncolor_fuzz.settings import Settings
from dyncolor_fuzz.triage.confirm import write_trace
from dyncolor_spec.errors import UsageError

_OUR_NAMING = re.compile(r".+-[0-9a-f]{8}\.trace")
_NEVER_REPEATED = "nondeterministic"
"""Part of the stored format: the comment of a trace whose failure came only once has this word."""


@dataclass(frozen=True)
class Finding:
    cause: str
    status: Status
    path: Path | None
    updates: int

    def to_json(self) -> dict[str, Any]:
        trace = str(self.path) if self.path else None
        return {
            "cause": self.cause,
            "status": str(self.status),
            "trace": trace,
            "updates": self.updates,
        }


def _same_target(a: str, b: str) -> bool:
    """
    >>> _same_target("./mine.py:A", "/src/mine.py:A"), _same_target("v1/mine.py:A", "v2/mine.py:A")
    (True, False)
    """
    shorter, longer = sorted((Path(a).parts, Path(b).parts), key=len)
    return longer[-len(shorter) :] == shorter


class Findings:
    def __init__(self, folder: Folder, target: Target, settings: Settings, stats: Stats) -> None:
        self._folder, self._target, self._stats = folder, target, stats
        self._settings = replace(settings, out=folder.findings)
        self._unconfirmed: Counter[str] = Counter()
        self.failures: dict[str, Failure] = {}
        """What fails now, by cause."""
        self.all: list[Finding] = []

    def replay_old(self) -> None:
        """Replay each saved finding. A fixed one is kept too, as a regression test."""
        finders, borrowed = self._folder.finders(), []
        for path in self._folder.traces():
            try:
                text = path.read_text(encoding="utf-8", errors="replace")
                trace = parse_trace(text, str(path))
            except (UsageError, OSError) as error:
                self._stats.note(CampaignReason.UNREADABLE_FINDING(error=str(error)))
                continue
            own = self._is_own(path, finders.get(path.name))
            failures = self._replay(trace, path, own)
            if self._settings.halt.is_set():
                return
            comment = next(
                (line[2:] for line in text.splitlines() if line.startswith("# ")), path.stem
            )
            status = Status.NOT_REPEATED if _NEVER_REPEATED in comment else Status.FIXED
            status = status if own else Status.OTHER_TARGET
            finding = Finding(comment, status, path, len(trace.updates))
            borrowed += [] if own else failures
            for failure in failures if own else ():
                finding = replace(finding, cause=failure.cause, status=Status.STILL_FAILING)
                if self._improves(failure):
                    self.failures[failure.cause] = failure
            self.all.append(finding)
        for failure in list(self.failures.values()):
            self._shrink_further(failure)
        for failure in borrowed:  # it gets a file of its own, and the other target keeps its file
            self.consider(failure)

    def _is_own(self, path: Path, finders: set[str] | None) -> bool:
        """Whether it was found on this target. If the statistics do not say, its name does."""
        name = self._target.name
        if finders:
            return any(_same_target(name, finder) for finder in finders)
        return path.name.startswith(f"{slug(name)}-") or not _OUR_NAMING.fullmatch(path.name)

    def _replay(self, trace: Trace, path: Path, own: bool) -> list[Failure]:
        try:
            result = replay_trace(trace, path, self._target, self._settings, Options())
        except UsageError as error:
            if not own:
                return []
            raise UsageError(f"cannot replay the old finding {path}: {error}") from None
        self._stats.add(result.stats)
        return result.failures

    def _shrink_further(self, old: Failure) -> None:
        """Go on shrinking, as an earlier sitting may have been killed or run out of time."""
        with Sandbox(self._target, self._settings.limits) as sandbox:
            triage = replace(self._settings.triage(sandbox), folder=None, same_cause=True)
            failure = triage.shrink(old.copy())
        if failure.cause == old.cause and self._improves(failure):
            failure.path = old.path
            write_trace(failure)
            self._enter(failure, Status.STILL_FAILING)

    def _enter(self, failure: Failure, status: Status) -> None:
        self.failures[failure.cause] = failure
        self.all = [old for old in self.all if not (old.path == failure.path and old.path)]
        self.all.append(Finding(failure.cause, status, failure.path, len(failure.trace.updates)))

    def _improves(self, failure: Failure) -> bool:
        known = self.failures.get(failure.cause)
        if known and known.repeats != failure.repeats:
            return failure.repeats
        return not known or len(failure.trace.updates) < len(known.trace.updates)

    def consider(self, seen: Failure) -> Failure | None:
        """Confirm, save and shrink a failure, unless a smaller one of its cause is known.

        Returns it if its cause is new.
        """
        if not self._improves(seen):
            return None
        with Sandbox(self._target, self._settings.limits) as sandbox:
            triage = self._settings.triage(sandbox)
            triage.same_cause = True
            failure = triage.confirm(seen, self._unconfirmed, self._stats)
            if not failure:
                return None
            failure = triage.shrink(failure)
        known, better = self.failures.get(failure.cause), self._improves(failure)
        if known and known.path and known.path != failure.path:
            triage.forget(failure)
            if better:  # under the old name, which has been reported
                failure.path = known.path
                write_trace(failure)
        if better:
            statuses = (old.status for old in self.all if known and old.path == known.path)
            self._enter(failure, next(statuses, Status.NEW))
        return None if known else failure
