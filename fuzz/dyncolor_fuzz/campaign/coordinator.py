"""Running a campaign: handing out rounds, and keeping what they bring back."""

import math
import time
from collections.abc import Callable, Sequence
from concurrent.futures import Future
from contextlib import closing
from dataclasses import dataclass, replace

from dyncolor_fuzz.campaign.findings import Findings
from dyncolor_fuzz.campaign.folder import POINT, Folder, Point, joined_history, thinned, worst_path
from dyncolor_fuzz.campaign.notes import CampaignReason, CampaignRemark
from dyncolor_fuzz.campaign.pools import ClusterPool, LocalPool
from dyncolor_fuzz.campaign.result import CampaignResult
from dyncolor_fuzz.campaign.rounds import Harvest, Round, Worst, is_worse
from dyncolor_fuzz.model.files import CannotWrite, write_whole
from dyncolor_fuzz.model.milestones import in_scope, narrowed
from dyncolor_fuzz.model.stats import SearchProgress
from dyncolor_fuzz.model.target import Target
from dyncolor_fuzz.model.trace import format_trace, parse_trace
from dyncolor_fuzz.reports.counterexample import counterexample
from dyncolor_fuzz.reports.text import render
from dyncolor_fuzz.reports.wording import plural
from dyncolor_fuzz.sandbox import company
from dyncolor_fuzz.sandbox.playback import play, sampling_for
from dyncolor_fuzz.sandbox.supervisor import Sandbox, Watch
from dyncolor_fuzz.search import missing
from dyncolor_fuzz.search.atheris import mutation
from dyncolor_fuzz.settings import CAMPAIGN_SECONDS, Settings
from dyncolor_spec.errors import UsageError

_GUIDED = ("swarm", "atheris", "atheris")
_UNGUIDED = ("swarm", "swarm", "hypothesis")
# Rounds start short, so that workers share new inputs early. They grow, since each must first run
# the whole corpus.
_SHORTEST_ROUND = 3.0
_LONGEST_ROUND = 90.0
_UPDATES_PER_SECOND = 50_000
_MOST_INPUTS = 2000
"""Above this size the corpus is minimized, so that memory and start-up time do not grow."""
_LATE_SECONDS = 20.0
_ALONE_SECONDS = 60.0
"""How long a campaign that has no --time waits for a worker."""
_MOST_LOST_IN_A_ROW = 5


@dataclass(frozen=True)
class Goals:
    engines: Sequence[str] = ()
    """If empty, those that are available on this machine."""
    keep_going: bool = False
    maximize: str | None = None
    minimize: bool = False
    inputs: Sequence[bytes] = ()
    """The user's own seeds."""
    scheduler: str | None = None
    workers: int | None = None
    """How many of that cluster's workers to use, if not all."""


class Campaign:
    def __init__(
        self, target: Target, settings: Settings, goals: Goals, say: Callable[[str], None]
    ) -> None:
        if settings.seconds is None and settings.updates is None:
            settings = replace(settings, seconds=CAMPAIGN_SECONDS)
        self._target, self._settings, self._goals, self._say = target, settings, goals, say
        self._folder = Folder(settings.out)
        self._result = CampaignResult(
            target, seed=settings.seed, flags=settings.limits.flags(), folder=self._folder.path
        )
        self._stats = self._result.stats
        self._findings = Findings(self._folder, target, settings, self._stats)
        self._earlier = self._folder.sittings()
        self._history: list[Point] = []
        self._running: dict[Future[Harvest], Harvest] = {}
        """With each round's harvest so far, which grows only if it runs on this machine."""
        self._rounds = self._lost = self._fixed_runs = 0
        self._prune_above, self._pruned = _MOST_INPUTS, False
        self._fatal: set[bytes] = set()
        """Inputs whose failure ended a round. Later rounds skip them, or all would end there."""
        self._engines = self._choose_engines()
        self._result.engines = [*dict.fromkeys(self._engines)]
        self._pool = (
            ClusterPool(goals.scheduler, target, goals.workers)
            if goals.scheduler is not None
            else LocalPool(target, settings)
        )
        self._began = self._served_at = time.monotonic()

    def _choose_engines(self) -> Sequence[str]:
        if named := self._goals.engines:
            for why in filter(None, map(missing, named)):
                self._stats.note(CampaignReason.NO_ENGINE(why=why))
            return [name for name in named if not missing(name)]
        if absent := missing("atheris"):
            self._stats.note(CampaignRemark.OTHER_ENGINES(why=absent))
            return _UNGUIDED
        return _GUIDED

    def run(self) -> CampaignResult:
        try:
            with closing(self._pool):
                self._findings.replay_old()
                self._resume_worst()
                for finding in self._findings.all:
                    self._say(f"{finding.status}: {finding.path} ({finding.cause})")
                self._served_at = time.monotonic()
                seeds = [] if self._folder.corpus() else mutation.seeds(self._settings.scope)
                self._store([*self._goals.inputs, *seeds])
                if self._goals.minimize:
                    self._minimize()
                else:
                    self._search()
            self._record()
        except (CannotWrite, OSError) as error:  # what was found so far is still reported
            self._stats.note(CampaignReason.STOPPED_EARLY(error=str(error)))
        return self._conclude()

    def _resume_worst(self) -> None:
        """Replay the costliest trace of earlier sittings, as the target may have changed."""
        gauge = self._goals.maximize
        if gauge and (path := worst_path(self._folder.path, gauge)).exists():
            trace = parse_trace(path.read_text(encoding="utf-8", errors="replace"), str(path))
            scope, watch = self._settings.scope, Watch(halt=self._settings.halt)
            if scope.degree(trace.max_degree) == trace.max_degree:
                with Sandbox(self._target, self._settings.limits) as sandbox:
                    outcome = play(sandbox, trace, sampling_for(trace), watch)
                self._result.worst = Worst(gauge, outcome.stats.peaks.get(gauge, 0), trace)
                # Under another contract, size or options, a failure need not be the target's fault.
                alike = (trace.contract, trace.n) == (scope.contract, scope.vertices(trace.n))
                if outcome.failure and alike and trace.options in self._target.variants:
                    self._findings.consider(outcome.failure)

    def _minimize(self) -> None:
        if why := missing("atheris"):
            self._stats.note(CampaignReason.NOT_MINIMIZED(why=why))
            return
        before = self._result.corpus
        self._submit(replace(self._next_round("atheris", None, None), only_corpus=True))
        while self._running and not self._settings.halt.is_set() and not self._gives_up():
            self._collect()
        self._stats.required.clear()  # no search was asked for
        if not self._pruned:
            self._stats.note(CampaignReason.PARTLY_MINIMIZED())
        after = plural(self._result.corpus, "input")
        self._stats.note(CampaignRemark.MINIMIZED(before=before, after=after))

    def _search(self) -> None:
        deadline = time.monotonic() + (self._settings.seconds or math.inf)
        while self._engines and not self._ended() and time.monotonic() < deadline + _LATE_SECONDS:
            more = self._hand_out(deadline - time.monotonic())
            if (not more and not self._running) or self._gives_up(deadline):
                break
            self._collect()
        if self._pool.stop():
            while self._running:
                self._collect()
        elif self._running and not self._ended():
            self._stats.note(CampaignRemark.LATE_ROUNDS(rounds=plural(len(self._running), "round")))

    def _gives_up(self, deadline: float = math.inf) -> bool:
        """Whether there is no worker, and no time left to wait for one."""
        now = time.monotonic()
        if self._pool.slots():
            self._served_at = now
        elif now >= (self._served_at + _ALONE_SECONDS if deadline == math.inf else deadline):
            self._stats.note(CampaignReason.NO_WORKER(seconds=now - self._served_at))
            return True
        return False

    def _ended(self) -> bool:
        found = self._findings.failures and not self._goals.keep_going
        return bool(found) or self._settings.halt.is_set()

    def _hand_out(self, seconds_left: float) -> bool:
        """Fill the free slots. Returns whether any of the budget is left to hand out."""
        settings, slots = self._settings, self._pool.slots()
        while True:
            generation = min(self._rounds // max(slots, 1), 20)
            size = min(_SHORTEST_ROUND * 1.3**generation, _LONGEST_ROUND)
            seconds = updates = None
            if settings.seconds is not None:
                seconds = min(size, settings.seconds / 4)
                if seconds_left < min(0.5, seconds / 2):
                    return False
                seconds = seconds_left if seconds_left < 1.5 * seconds else seconds
            if settings.updates is not None:
                handed_out = sum(each.round.updates or 0 for each in self._running.values())
                if (left := settings.updates - self._result.played.total() - handed_out) <= 0:
                    return False
                updates = min(left, int(size * _UPDATES_PER_SECOND), -(-settings.updates // 4))
            if len(self._running) >= slots:
                return True
            engine = self._engines[self._rounds % len(self._engines)]
            round = self._next_round(engine, seconds, updates)
            if len(round.corpus) > self._prune_above:
                self._prune_above = 2 * len(round.corpus)  # in case this round is lost
                seconds = None if seconds is None else seconds_left  # it ends by itself
                round = replace(round, only_corpus=True, seconds=seconds)
            self._submit(round)

    def _next_round(self, engine: str, seconds: float | None, updates: int | None) -> Round:
        settings, guided = self._settings, engine == "atheris"
        self._rounds += 1
        bookmark, costs = 0 if guided else self._fixed_runs, dict(self._stats.search.costs)
        return Round(
            self._target,
            narrowed(settings.scope, self._stats),
            settings.limits,
            engine,
            settings.seed + (self._rounds << 32) + self._rounds,
            seconds,
            updates,
            [data for data in self._folder.corpus() if data not in self._fatal] if guided else [],
            self._goals.keep_going,
            self._goals.maximize,
            SearchProgress(bookmark=bookmark, costs=costs),
            tries_smallest=not guided or self._rounds == 1,
        )

    def _submit(self, round: Round) -> None:
        harvest = Harvest(round)
        self._running[self._pool.submit(harvest)] = harvest

    def _collect(self) -> None:
        time.sleep(0.02)
        for future in [future for future in self._running if future.done()]:
            del self._running[future]
            try:
                harvest = future.result()
            except UsageError:
                raise
            except Exception as error:
                self._lose(error)
            else:
                self._lost = 0
                self._absorb(harvest)
        self._show_progress()

    def _lose(self, error: Exception) -> None:
        self._lost += 1
        why = f"{type(error).__name__}: {error}"[:300]
        if self._lost == _MOST_LOST_IN_A_ROW:
            raise UsageError(
                f"the workers cannot run a round ({why}). Each needs the same Python and the same "
                "release of dyncolor as this machine, and room for temporary files."
            )
        self._stats.note(CampaignRemark.LOST_ROUND(error=type(error).__name__))

    def _absorb(self, harvest: Harvest) -> None:
        round, result = harvest.round, self._result
        if harvest.absent:
            why = f"on a worker, {harvest.absent}"
            if self._goals.engines:
                self._stats.note(CampaignReason.NO_ENGINE(why=why))
            self._stats.note(CampaignRemark.OTHER_ENGINES(why=why))
            self._engines = [name for name in self._engines if name != round.engine]
        self._stats.add(harvest.stats)
        # Later rounds seldom repeat a fixed case, even one that was too long for this round.
        if round.engine == "swarm":
            self._fixed_runs |= harvest.stats.search.bookmark
        result.played[round.engine] += harvest.stats.updates
        result.coverage = max(result.coverage, harvest.coverage)
        for seen in sorted(harvest.failures.values(), key=lambda seen: len(seen.trace.updates)):
            if self._findings.failures and not self._goals.keep_going:
                break
            with company.shared():
                failure = self._findings.consider(seen)
            if failure and self._goals.keep_going:
                found = render([counterexample(result, failure)], indent="  ")
                self._say(f"new finding, {failure.cause}\n{found}")
        self._fatal.update(harvest.fatal)
        if round.engine == "atheris":
            self._store(harvest.corpus, harvest.redundant)
        if harvest.judged_all:
            self._prune_above, self._pruned = max(_MOST_INPUTS, 3 * result.corpus // 2), True
        if (new := harvest.worst) and is_worse(new.value, len(new.trace.updates), result.worst):
            text = format_trace(new.trace, f"its last update has {new.gauge} {new.value}")
            write_whole(worst_path(result.folder, new.gauge), text)
            result.worst = new
        self._record()

    def _store(self, inputs: Sequence[bytes], redundant: Sequence[bytes] = ()) -> None:
        self._folder.add(inputs)
        self._folder.remove(redundant)
        self._result.corpus = len(self._folder.corpus())

    def _record(self) -> None:
        result, stats, found = self._result, self._stats, len(self._findings.failures)
        seconds = round(time.monotonic() - self._began, 2)
        numbers = (seconds, stats.updates, result.coverage, result.corpus, found)
        self._history = thinned([*self._history, dict(zip(POINT, numbers, strict=True))])
        sitting = {
            "target": self._target.name,
            "seed": self._settings.seed,
            "reached": dict(stats.reached),
            "peaks": stats.peaks,
            "findings": [finding.to_json() for finding in self._findings.all],
            "history": self._history,
        }
        self._folder.record(sitting)

    def _show_progress(self) -> None:
        result, seconds = self._result, time.monotonic() - self._began
        updates = self._stats.updates + sum(each.updates for each in self._running.values())
        coverage = max([result.coverage, *(each.coverage for each in self._running.values())])
        self._settings.progress(
            f"{seconds:.0f} s: {updates / max(seconds, 1e-3):,.0f} updates/s, "
            f"coverage {coverage:,}, {len(+self._stats.reached)} situations, "
            f"corpus {result.corpus:,}, {plural(len(self._findings.failures), 'finding')}"
        )

    def _conclude(self) -> CampaignResult:
        result = self._result
        result.failures = list(self._findings.failures.values())
        result.seconds = time.monotonic() - self._began
        result.milestones = in_scope(self._settings.scope, self._stats)
        result.interrupted = self._settings.halt.is_set()
        if not (result.played.total() or result.failures or result.reasons):
            result.stats.note(CampaignReason.NO_UPDATES())
        result.findings = self._findings.all
        result.history = joined_history([*self._earlier, {"history": self._history}])
        result.coverage = result.coverage or result.total("coverage")
        return result
