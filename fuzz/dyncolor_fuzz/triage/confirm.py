"""From a failure as it was seen to one that is confirmed, saved and small."""

import contextlib
import hashlib
import os
import time
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any

from dyncolor_fuzz.model.failure import Failure, Moment
from dyncolor_fuzz.model.files import slug, write_whole
from dyncolor_fuzz.model.notes import Reason, Remark
from dyncolor_fuzz.model.scope import Scope
from dyncolor_fuzz.model.stats import Stats
from dyncolor_fuzz.model.trace import READ, Step, Trace, format_trace, legal
from dyncolor_fuzz.sandbox.playback import asking_allowed, first_call, play, sampling_for, snapshots
from dyncolor_fuzz.sandbox.supervisor import Limits, Sandbox, Watch
from dyncolor_fuzz.sandbox.worker import WorkerRemark
from dyncolor_fuzz.triage.culprits import Culprits
from dyncolor_fuzz.triage.refusal import note_refusal
from dyncolor_fuzz.triage.shrink import Shrinker
from dyncolor_fuzz.triage.trials import Manner, OutOfTime, Trials
from dyncolor_spec.contract import Contract
from dyncolor_spec.errors import UsageError
from dyncolor_spec.graph import INSERT

SHRINK_SECONDS = 15.0
_CONFIRMATIONS = 3
_MOST_STALLS = 3
"""After this many timeouts that did not repeat, a busy machine is no longer an excuse."""
_SAVE_INTERVAL = 1.0
_MOST_SNAPSHOTS = 20_000
_SHOWN_BY_A_READ = ("proper", "palette", "exception", "sanitizer", "readers")
# With the real limits, one candidate that hangs would use up the time for shrinking. So candidates
# get these, and only the result is confirmed with the real ones.
_QUICK = Limits(timeout=0.1, memory=128)


class Unrepeated(Reason):
    LEAK = (
        "the target seems to leak: its memory grew past --memory over many runs, though the last "
        "run stays within it by itself. Look for what outlives a run, such as a global, a class "
        "attribute or a cache. If it needs that much, raise --memory."
    )
    DIED_IDLE = (
        "the worker {how} between two calls to the target, and not again in a second run. Look "
        "for native code that corrupts memory.\n{log}"
    )


class Excused(Remark):
    STALL = "{what}, but not again in a second run"


class Unfinished(Remark):
    """Why shrinking stopped early."""

    TURNED_OFF = "turned off by --shrink-time 0"
    UNREPEATED = "smaller traces did not repeat"
    INTERRUPTED = "interrupted"
    RULE = "on a smaller trace, {error}"
    OUT_OF_TIME = "stopped at its cap of {seconds:g} s; raise --shrink-time to go on"


def hit_a_limit(failure: Failure) -> bool:
    """Whether it is a timeout or too much memory, which a busy machine could have caused."""
    return failure.check == "timeout" or failure.kind == "memory"


def _excused(failure: Failure, stalls: Counter[str], stats: Stats) -> bool:
    if failure.kind == "memory":
        stats.note(Unrepeated.LEAK())
        return True
    if failure.moment is Moment.IDLE:
        stats.note(Unrepeated.DIED_IDLE(how=failure.kind or "stalled", log=failure.log))
        return True
    stalls[failure.check] += failure.check == "timeout" and failure.moment is not Moment.READ
    if not hit_a_limit(failure) or stalls["timeout"] >= _MOST_STALLS:
        return False
    stats.note(Excused.STALL(what=failure.message.partition(". ")[0]))
    return True


def _with_listed_reads(trace: Trace, keys: Sequence[Any]) -> Trace:
    """A sampled trace does not record its reads, on whose order a lazy target may depend.

    This one reads the ends of each insertion, as the search did, and at last the colors at fault.
    """
    steps: list[Step] = []
    edges = any(isinstance(key, tuple) for key in keys)
    for op, u, v in trace.updates:
        steps.append((op, u, v))
        if op == INSERT:
            steps += [(READ, u, v)] if edges else [(READ, u, u), (READ, v, v)]
    steps += [(READ, key[0], key[1]) if edges else (READ, key, key) for key in keys]
    # Only reads can be illegal here, so the contract, and with it `allowed`, need not be asked.
    listed = replace(trace, sampled=False, batched=True, contract=Contract()).with_steps(steps)
    return replace(legal(listed)[0], contract=trace.contract)


def write_trace(failure: Failure) -> None:
    """Write it to its path. If that fails, the failure is still reported, and says so."""
    assert failure.path is not None
    text = format_trace(failure.trace, f"{failure.check}: {failure.message}")
    try:
        write_whole(failure.path, text)
    except UsageError as error:
        failure.path, failure.diagnosis.unsaved = None, str(error)


@dataclass
class Triage:
    sandbox: Sandbox
    folder: Path | None
    """Where traces are saved. None saves nothing."""
    watch: Watch
    """Only its `halt` counts."""
    seconds: float = SHRINK_SECONDS
    progress: Callable[[str], None] = lambda text: None
    same_cause: bool = False
    """Whether shrinking must keep the failure's cause, and not only its check and kind."""
    scope: Scope = field(default_factory=Scope)
    """The sizes that the target supports, within which a shorter failure may be searched for."""
    _written: set[Path] = field(default_factory=set, init=False)

    def confirm(self, failure: Failure, stalls: Counter[str], stats: Stats) -> Failure | None:
        """Run a failure again in a fresh process.

        None if the target only refused a size, or if it may have been the machine's doing. Either
        goes into `stats`, and the latter is counted in `stalls`, which lasts for a whole search.
        """
        watch = Watch(halt=self.watch.halt)
        if failure.circumstances.killed:
            if not (repeated := self._again(failure.trace)):
                stats.note(WorkerRemark.KILLED(how=failure.circumstances.killed))
                return None
            failure = repeated
        if note_refusal(self.sandbox, failure, watch, stats, costly=hit_a_limit(failure)):
            return None
        if failure.trace.unlucky:  # most failures of a steered run have nothing to do with that
            fair = self._again(replace(failure.trace, unlucky=None))
            failure = fair if fair and self._alike(fair, failure) else failure
        if failure.check == "sanitizer":
            failure = Culprits(self.sandbox, failure, watch).find()
        trace = failure.trace
        length = failure.diagnosis.found_after = len(trace.updates)
        self.save(failure)
        self.progress(f"{failure.check} after {length:,} updates; confirming")
        again = self._again(trace)
        if not again and failure.check == "palette" and trace.contract.first_color is None:
            # Only an earlier run showed where the colors start, so the trace must say it.
            contract = replace(trace.contract, first_color=failure.circumstances.first_color)
            again = self._again(replace(trace, contract=contract))
        if not again and trace.sampled and not self.sandbox.target.static:
            again = self._again(_with_listed_reads(trace, failure.keys))
        if self.watch.halt.is_set():
            return failure
        if again and (len(again.trace.updates) == length or self._is_solid(again)):
            return self._succeed(failure, again)
        if not again and _excused(failure, stalls, stats):
            self.forget(failure)
            return None
        return self._unrepeatable(failure)

    def _unrepeatable(self, failure: Failure) -> Failure:
        failure.repeats = False
        self.save(failure)
        return failure

    def shrink(self, failure: Failure) -> Failure:
        """The smallest trace that fails the same way, or after an interrupt the best so far."""
        if not failure.repeats or self.watch.halt.is_set():
            return failure
        best = failure
        if self.seconds <= 0 and not failure.diagnosis.unfinished:
            failure.diagnosis.unfinished = Unfinished.TURNED_OFF()
        hopeless = hit_a_limit(failure) and not failure.trace.updates  # each try is a long wait
        for careful in (False, True) if self.seconds > 0 and not hopeless else ():
            best = self._search(failure, best, careful)
            if self.watch.halt.is_set() or (best.trace == failure.trace and hit_a_limit(best)):
                break
            self.progress(f"confirming the trace of {len(best.trace.updates):,} updates")
            again = self._again(best.trace)
            if self.watch.halt.is_set():
                break
            if again and self._alike(again, failure) and self._is_solid(again):
                best = self._succeed(best, again)
                break
            unshrunk = failure.copy()
            unshrunk.diagnosis.unfinished = Unfinished.UNREPEATED()
            best = self._succeed(best, unshrunk)
            if not self._is_solid(failure):
                return best if self.watch.halt.is_set() else self._unrepeatable(best)
        if self.watch.halt.is_set():
            best.diagnosis.unfinished = Unfinished.INTERRUPTED()
        else:
            self.take_snapshots(best)
        return best

    def _search(self, failure: Failure, saved: Failure, careful: bool) -> Failure:
        """A `careful` search gives each candidate a fresh process and the real limits."""
        limits, saved_at = self.sandbox.limits, time.monotonic()
        if hit_a_limit(failure) and not careful:
            limits = Limits(min(limits.timeout, _QUICK.timeout), min(limits.memory, _QUICK.memory))
        watch = Watch(saved_at + self.seconds, self.watch.halt)
        reported = failure.check == "sanitizer"
        manner = Manner(
            reported, failure.moment is Moment.EXIT, reported and not (careful or self.same_cause)
        )
        trials = Trials(
            self.sandbox, watch, limits, lambda found: self._alike(found, failure), careful, manner
        )

        def on_better(better: Failure) -> None:
            nonlocal saved, saved_at
            lengths = failure.diagnosis.found_after, len(better.trace.updates)
            self.progress("shrinking: {:,} → {:,} updates".format(*lengths))
            if time.monotonic() - saved_at > _SAVE_INTERVAL:
                saved, saved_at = self._succeed(saved, better), time.monotonic()

        def legal_part(trace: Trace) -> tuple[Trace, int]:
            if not (found := asking_allowed(self.sandbox, legal, trace, replace(watch))):
                raise OutOfTime
            return found

        shorter = partial(trials.search_shorter, self.scope)
        shrinker = Shrinker(failure, trials.fails, on_better, trials.search, shorter, legal_part)
        why = None
        try:
            shrinker.run()
        except OutOfTime:
            why = Unfinished.OUT_OF_TIME(seconds=self.seconds)
        except UsageError as error:  # `allowed` failed, but what was found is a failure still
            why = Unfinished.RULE(error=str(error).splitlines()[0])
        best = self._succeed(saved, shrinker.best.copy())
        best.diagnosis.unfinished = why
        return best

    def _alike(self, found: Failure, failure: Failure) -> bool:
        if hit_a_limit(failure):  # an endless loop that allocates meets either limit first
            return hit_a_limit(found)
        blurred = not failure.kind and (failure.trace.batched or failure.trace.sampled)
        # A batched or sampled failure may get another cause once the colors are read more often.
        if self.same_cause and not blurred:
            return found.cause == failure.cause
        return (found.check, found.kind) == (failure.check, failure.kind)

    def _again(self, trace: Trace) -> Failure | None:
        self.sandbox.close()
        return play(self.sandbox, trace, sampling_for(trace), Watch(halt=self.watch.halt)).failure

    def _is_solid(self, failure: Failure) -> bool:
        """Whether it keeps failing at the same update. A timeout is not waited for again."""
        repeats = 0 if hit_a_limit(failure) else _CONFIRMATIONS - 1
        runs = (self._again(failure.trace) for _ in range(repeats))
        return all(again and again.trace.updates == failure.trace.updates for again in runs)

    def take_snapshots(self, failure: Failure) -> None:
        trace = failure.trace
        fatal = failure.check in ("crash", "timeout")
        if len(trace.updates) > _MOST_SNAPSHOTS or (fatal and not trace.updates):
            return
        survived = replace(trace, updates=list(trace.updates)[:-1]) if fatal else trace
        sandbox, diagnosis, watch = self.sandbox, failure.diagnosis, Watch(halt=self.watch.halt)
        call = partial(sandbox.call, watch=watch, patient=True)
        diagnosis.frames, diagnosis.places = call(snapshots, survived).value or ([], [])
        if failure.check in _SHOWN_BY_A_READ and not (trace.batched or trace.sampled):
            unwatched = play(sandbox, replace(trace, batched=True), None, watch)
            if unwatched.failure and sandbox.target.static:
                sandbox.close()  # the function may keep the effects of earlier calls
                unwatched = call(first_call, trace, unwatched.stats.target.capabilities)
            diagnosis.needs_reads = not unwatched.failure

    def _succeed(self, old: Failure, new: Failure) -> Failure:
        """Put `new` in the place of `old`. The old file goes once the new one is there."""
        new.diagnosis.found_after = old.diagnosis.found_after
        new.diagnosis.as_found = old.diagnosis.as_found
        new.diagnosis.unfinished = new.diagnosis.unfinished or old.diagnosis.unfinished
        earlier = old.copy()
        self.save(new)
        if new.path and earlier.path != new.path:
            self.forget(earlier)
        return new

    def save(self, failure: Failure) -> None:
        if self.folder is None:
            return
        name = slug(self.sandbox.target.name)
        digest = hashlib.sha256(format_trace(failure.trace).encode()).hexdigest()[:8]
        failure.path = self.folder / f"{name}-{failure.check}-{digest}.trace"
        if not os.path.exists(failure.path):
            self._written.add(failure.path)
            write_trace(failure)

    def forget(self, failure: Failure) -> None:
        """Remove its file, unless an earlier command had already saved the same trace."""
        if failure.path in self._written:
            with contextlib.suppress(OSError):
                failure.path.unlink()
