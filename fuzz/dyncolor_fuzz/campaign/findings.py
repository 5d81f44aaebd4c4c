"""A campaign's findings: one for each cause, with the smallest trace that shows it."""

from collections import Counter
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from dyncolor_fuzz.campaign.folder import Folder
from dyncolor_fuzz.findings.triage import write_trace
from dyncolor_fuzz.jobs.replaying import replay_trace
from dyncolor_fuzz.jobs.settings import Settings
from dyncolor_fuzz.records.results import Failure
from dyncolor_fuzz.records.tally import Tally
from dyncolor_fuzz.records.target import Target
from dyncolor_fuzz.records.trace import parse_trace
from dyncolor_fuzz.sandbox.supervisor import Sandbox
from dyncolor_spec.errors import UsageError


@dataclass(frozen=True)
class Finding:
    cause: str
    status: str
    """`new`, `still failing`, `fixed`, or `not repeated` for one that never did repeat."""
    path: Path | None
    updates: int

    def to_json(self) -> dict[str, Any]:
        trace = str(self.path) if self.path else None
        return {"cause": self.cause, "status": self.status, "trace": trace, "updates": self.updates}


class Findings:
    def __init__(self, folder: Folder, target: Target, settings: Settings, tally: Tally) -> None:
        self._folder, self._target, self._tally = folder, target, tally
        self._settings = replace(settings, out=folder.findings)
        self._unconfirmed: Counter[str] = Counter()
        self.failures: dict[str, Failure] = {}
        """What fails now, by cause."""
        self.all: list[Finding] = []

    def replay_old(self) -> None:
        """Each stays in the folder whatever it does now: a fixed one guards against a relapse."""
        for path in self._folder.traces():
            try:
                text = path.read_text(encoding="utf-8", errors="replace")
                trace = parse_trace(text, str(path))
            except (UsageError, OSError) as error:
                self._tally.doubts.append(
                    f"an old finding cannot be read: {error}. Mend or remove it."
                )
                continue
            try:
                result, _ = replay_trace(trace, path, self._target, self._settings)
            except UsageError as error:
                raise UsageError(
                    f"cannot replay the old finding {path}. If that was found on another target, "
                    f"give this one its own --out. Otherwise: {error}"
                ) from None
            if result.interrupted:
                return
            self._tally.add(result.tally)
            comment = next(
                (line[2:] for line in text.splitlines() if line.startswith("# ")), path.stem
            )
            finding = Finding(
                comment,
                "not repeated" if "nondeterministic" in comment else "fixed",
                path,
                len(trace.updates),
            )
            for failure in result.failures:
                finding = replace(finding, cause=failure.cause, status="still failing")
                if self._improves(failure):
                    self.failures[failure.cause] = failure
            self.all.append(finding)

    def _improves(self, failure: Failure) -> bool:
        known = self.failures.get(failure.cause)
        if known and known.repeats != failure.repeats:
            return failure.repeats
        return not known or len(failure.trace.updates) < len(known.trace.updates)

    def consider(self, seen: Failure) -> Failure | None:
        """Confirm, save and shrink it unless a smaller is known. Returns it if its cause is new."""
        if not self._improves(seen):
            return None
        with Sandbox(self._target, self._settings.limits) as sandbox:
            triage = self._settings.triage(sandbox)
            triage.same_cause = True
            failure = triage.confirm(seen, self._unconfirmed, self._tally)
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
            self.failures[failure.cause] = failure
            status = next(
                (old.status for old in self.all if known and old.path == known.path), "new"
            )
            self.all = [old for old in self.all if not (old.path == failure.path and old.path)]
            self.all.append(
                Finding(failure.cause, status, failure.path, len(failure.trace.updates))
            )
        return None if known else failure
