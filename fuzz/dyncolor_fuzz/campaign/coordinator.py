"""Running a campaign: handing out rounds, and keeping what they bring back."""

import math
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from dyncolor_fuzz.campaign.findings import Findings
from dyncolor_fuzz.campaign.folder import Folder
from dyncolor_fuzz.campaign.notes import CampaignReason, CampaignRemark
from dyncolor_fuzz.campaign.pools import Pool, Running
from dyncolor_fuzz.campaign.progress import History
from dyncolor_fuzz.campaign.result import CampaignResult, Costliest
from dyncolor_fuzz.campaign.rounds import Harvest, Round, Worst
from dyncolor_fuzz.model.files import write_whole
from dyncolor_fuzz.model.milestones import in_scope, narrowed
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


class Campaign:
    def __init__(
        self,
        target: Target,
        settings: Settings,
        goals: Goals,
        pool: Pool,
        say: Callable[[str], None],
    ) -> None:
        if settings.seconds is None and settings.updates is None:
            settings = replace(settings, seconds=CAMPAIGN_SECONDS)
        self._target, self._settings, self._goals = target, settings, goals
        self._pool, self._say = pool, say
        self._folder = Folder(settings.out)
        self._result = CampaignResult(
            target, seed=settings.seed, flags=settings.limits.flags(), folder=self._folder.path
        )
        self._stats = self._result.stats
        self._findings = Findings(self._folder, target, settings, self._stats)
        self._history = History(self._folder.earlier_sittings())
        self._running: list[Running] = []
        self._rounds = self._coverage = self._corpus_size = self._lost = self._searched = 0
        self._fixed_runs = 0
        self._prune_above, self._pruned = _MOST_INPUTS, False
        self._served_at = time.monotonic()
        self._fatal: set[bytes] = set()
        self._worst: Worst | None = None
        self._engines = self._choose_engines()
        self._result.engines = [*dict.fromkeys(self._engines)]

    def _choose_engines(self) -> Sequence[str]:
        named = self._goals.engines
        if named:
            for why in filter(None, map(missing, named)):
                self._stats.note(CampaignReason.NO_ENGINE(why=why))
            return [name for name in named if not missing(name)]
        if absent := missing("atheris"):
            self._stats.note(CampaignRemark.OTHER_ENGINES(why=absent))
            return _UNGUIDED
        return _GUIDED

    def run(self) -> CampaignResult:
        self._findings.replay_old()
        self._resume_worst()
        for finding in self._findings.all:
            self._say(f"{finding.status}: {finding.path} ({finding.cause})")
        self._served_at = time.monotonic()
        try:
            self._seed_corpus()
            if self._goals.minimize:
                self._minimize()
            else:
                self._search()
            self._record()
        except _CannotWrite as error:
            self._stats.note(CampaignReason.STOPPED_EARLY(error=str(error)))
        return self._conclude()

    def _resume_worst(self) -> None:
        """Replay the costliest trace of earlier sittings, as the target may have changed."""
        gauge = self._goals.maximize
        if gauge and (path := self._folder.worst(gauge)).exists():
            trace = parse_trace(path.read_text(encoding="utf-8", errors="replace"), str(path))
            if self._settings.scope.degree(trace.max_degree) == trace.max_degree:
                with Sandbox(self._target, self._settings.limits) as sandbox:
                    outcome = play(
                        sandbox, trace, sampling_for(trace), Watch(halt=self._settings.halt)
                    )
                self._worst = Worst(outcome.stats.peaks.get(gauge, 0), trace)

    def _seed_corpus(self) -> None:
        inputs = list(self._goals.inputs)
        if not self._folder.corpus():
            inputs += mutation.seeds(self._settings.scope)
        _writing(lambda: self._folder.add(inputs))
        self._corpus_size = len(self._folder.corpus())

    def _minimize(self) -> None:
        if why := missing("atheris"):
            self._stats.note(CampaignReason.NOT_MINIMIZED(why=why))
            return
        before = self._corpus_size
        round = replace(self._next_round("atheris", None, None), only_corpus=True)
        self._running.append(self._pool.submit(round))
        while self._running and not self._settings.halt.is_set() and not self._gives_up():
            self._collect()
        self._stats.required.clear()  # no search was asked for
        if not self._pruned:
            self._stats.note(CampaignReason.PARTLY_MINIMIZED())
        after = plural(self._corpus_size, "input")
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
            size = min(
                _SHORTEST_ROUND * 1.3 ** min(self._rounds // max(slots, 1), 20), _LONGEST_ROUND
            )
            seconds = updates = None
            if settings.seconds is not None:
                seconds = min(size, settings.seconds / 4)
                if seconds_left < min(0.5, seconds / 2):
                    return False
                seconds = seconds_left if seconds_left < 1.5 * seconds else seconds
            if settings.updates is not None:
                left = (
                    settings.updates
                    - self._searched
                    - sum(r.round.updates or 0 for r in self._running)
                )
                if left <= 0:
                    return False
                updates = min(left, int(size * _UPDATES_PER_SECOND), -(-settings.updates // 4))
            if len(self._running) >= slots:
                return True
            engine = self._engines[self._rounds % len(self._engines)]
            round = self._next_round(engine, seconds, updates)
            if engine == "atheris" and len(round.corpus) > self._prune_above:
                self._prune_above = 2 * len(round.corpus)  # in case this round is lost
                seconds = None if seconds is None else seconds_left  # it ends by itself
                round = replace(round, only_corpus=True, seconds=seconds)
            self._running.append(self._pool.submit(round))

    def _next_round(self, engine: str, seconds: float | None, updates: int | None) -> Round:
        settings, goals = self._settings, self._goals
        self._rounds += 1
        corpus = (
            [d for d in self._folder.corpus() if d not in self._fatal]
            if engine == "atheris"
            else []
        )
        seed = settings.seed + (self._rounds << 32) + self._rounds
        return Round(
            self._target,
            narrowed(settings.scope, self._stats),
            settings.limits,
            engine,
            seed,
            seconds,
            updates,
            corpus,
            goals.keep_going,
            goals.maximize,
            fixed_runs=self._fixed_runs,
            costs=dict(self._stats.search.costs),
        )

    def _collect(self) -> None:
        time.sleep(0.02)
        for running in [running for running in self._running if running.future.done()]:
            self._running.remove(running)
            try:
                harvest = running.future.result()
            except UsageError:
                raise
            except Exception as error:
                self._lose(error)
            else:
                self._lost = 0
                self._absorb(running.round, harvest)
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

    def _absorb(self, round: Round, harvest: Harvest) -> None:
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
        self._searched += harvest.stats.updates
        self._result.played[round.engine] += harvest.stats.updates
        self._coverage = max(self._coverage, harvest.coverage)
        for seen in sorted(harvest.failures.values(), key=lambda seen: len(seen.trace.updates)):
            if self._findings.failures and not self._goals.keep_going:
                break
            with company.shared():
                failure = self._findings.consider(seen)
            if failure and self._goals.keep_going:
                found = render([counterexample(self._result, failure)], indent="  ")
                self._say(f"new finding, {failure.cause}\n{found}")
        if (
            round.corpus
            and harvest.cut_short
            and 0 < harvest.stats.search.bookmark <= len(round.corpus)
        ):
            # Later rounds skip the input that ended this one, or none would get past it.
            self._fatal.add(round.corpus[harvest.stats.search.bookmark - 1])
        _writing(lambda: self._store(round, harvest))
        self._record()

    def _store(self, round: Round, harvest: Harvest) -> None:
        self._folder.add(harvest.corpus)
        self._folder.remove(harvest.redundant)
        if harvest.unsaved:
            self._stats.note(CampaignRemark.UNSAVED_INPUTS())
        if round.engine == "atheris":
            self._corpus_size = len(self._folder.corpus())
        if harvest.judged_all:
            self._prune_above, self._pruned = max(_MOST_INPUTS, 3 * self._corpus_size // 2), True
        if round.maximize and harvest.worst and harvest.worst.beats(self._worst):
            comment = f"its last update has {round.maximize} {harvest.worst.value}"
            write_whole(
                self._folder.worst(round.maximize), format_trace(harvest.worst.trace, comment)
            )
            self._worst = harvest.worst

    def _record(self) -> None:
        stats = self._stats
        self._history.add(
            stats.updates, self._coverage, self._corpus_size, len(self._findings.failures)
        )
        sitting = {
            "target": self._target.name,
            "seed": self._settings.seed,
            "reached": dict(stats.reached),
            "peaks": stats.peaks,
            "findings": [finding.to_json() for finding in self._findings.all],
            "history": self._history.points,
        }
        _writing(lambda: self._folder.record(sitting))

    def _show_progress(self) -> None:
        updates = self._stats.updates + sum(running.updates for running in self._running)
        coverage = max([self._coverage, *(running.so_far.coverage for running in self._running)])
        seconds = self._history.seconds
        self._settings.progress(
            f"{seconds:.0f} s: {updates / max(seconds, 1e-3):,.0f} updates/s, "
            f"coverage {coverage:,}, {len(+self._stats.reached)} situations, "
            f"corpus {self._corpus_size:,}, {plural(len(self._findings.failures), 'finding')}"
        )

    def _conclude(self) -> CampaignResult:
        result, history = self._result, self._history.overall()
        result.failures = list(self._findings.failures.values())
        result.seconds = self._history.seconds
        result.milestones = in_scope(self._settings.scope, self._stats)
        result.interrupted = self._settings.halt.is_set()
        if not (self._searched or result.failures or result.reasons):
            result.stats.note(CampaignReason.NO_UPDATES())
        result.history, result.findings = history, self._findings.all
        result.corpus = self._corpus_size
        result.coverage = self._coverage or result.total("coverage")
        if (gauge := self._goals.maximize) and self._worst:
            trace, path = self._worst.trace, self._folder.worst(gauge)
            result.worst = Costliest(
                gauge, self._worst.value, trace.max_degree, len(trace.updates), str(path)
            )
        return result


class _CannotWrite(Exception):
    """The folder takes no more. What was found so far is still reported."""


def _writing(write: Callable[[], None]) -> None:
    try:
        write()
    except (UsageError, OSError) as error:
        raise _CannotWrite(str(error)) from None
