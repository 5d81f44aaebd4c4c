"""The one loop that applies updates to a target and checks them.

Every engine, the shrinker and `replay` feed a `Run`. It has three parts:

- a `Driver`, which talks to the target;
- a `Reading`, which decides when colors are read, and which of them;
- a list of `Check`s, beside the check of the coloring itself.
"""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from itertools import islice
from operator import index
from typing import TYPE_CHECKING, Any, NamedTuple

from dyncolor_fuzz.model.capabilities import Capabilities
from dyncolor_fuzz.model.stats import ReadMode
from dyncolor_fuzz.model.trace import Trace
from dyncolor_fuzz.runner.journal import (
    HARNESS,
    PHASE,
    POSITION,
    READING,
    STOP,
    UPDATING,
    Journal,
    Stop,
)
from dyncolor_fuzz.targets.driver import Driver
from dyncolor_spec.coloring import ColoringCheck, EdgeColoring, Sight
from dyncolor_spec.errors import Violation
from dyncolor_spec.graph import DELETE, INSERT, Effect, Graph, Update, edge

if TYPE_CHECKING:
    from dyncolor_spec.inner.base import InnerSpec

BATCH = 128
"""The most updates in one `feed`. So many requests fit any pipe's buffer."""
NOTHING: Mapping[Any, Any] = {}

UPDATE_EFFORT = 100
"""Effort is the cost of a run, in units of reading one color. It is counted and never timed, so
that a seed fixes every choice that depends on it."""
_SMALL_GRAPH = 48
_ITEMS_PER_UPDATE = 16


def is_small(graph: Graph) -> bool:
    """Whether even a check of the whole graph costs little."""
    return graph.n + graph.m <= _SMALL_GRAPH


def as_total(answer: Any, least: int = 0) -> int:
    """The answer of `probe_work`, which never falls."""
    if not isinstance(answer, int) or answer < least:
        message = f"probe_work answered {answer!r:.100}, not a running total of {least} or more"
        raise Violation("protocol", message)
    return answer


class Check:
    """One thing that a run holds the target to. Each hook raises `Violation` if it is broken."""

    names: Collection[str] = ()
    """What a pass lists as checked."""
    needs_every_change = False
    """If so, it has `after_update`, and a run that cannot see every change leaves it out."""
    effort_per_update = 0

    def attach(self, run: "Run") -> None:
        """Called once, before the first colors are read."""

    def requests(self, run: "Run") -> Sequence[str] | None:
        """What `after_sweep` will ask a program, or None if that cannot be known in advance."""
        return ()

    def before_updates(self, updates: Sequence[Update]) -> None:
        """Called with each batch of updates, before any of them is applied."""

    def after_update(self, run: "Run", effect: Effect) -> None:
        """Called after each update that has passed the check of the coloring."""

    def after_sweep(self, run: "Run") -> None:
        """Called whenever all colors have just been read, and have passed that check."""

    def close(self, run: "Run") -> None:
        """Called at the end of a run."""


class Costly(Check):
    """A check of the whole graph, which is made less often the more it costs.

    It is made after every update on a small graph, and in a replay or while shrinking. Elsewhere
    it waits until the updates since the last time have cost as much as that did. It is always made
    at the end of a run.
    """

    made_at, _due = -1, 0

    def after_sweep(self, run: "Run") -> None:
        if run.position >= self._due or run.reading.checks_closely():
            self.catch_up(run)

    def close(self, run: "Run") -> None:
        if self.made_at < run.position:
            self.catch_up(run)

    def catch_up(self, run: "Run") -> None:
        effort = self.make(run)
        self.made_at = run.position
        run.effort += effort
        self._due = run.position + effort // run.reading.update_effort()

    def make(self, run: "Run") -> int:
        """Make the check, and return the effort that it took."""
        raise NotImplementedError


class Checks(NamedTuple):
    """All that one run is to check."""

    coloring: ColoringCheck[Any]
    """It also keeps the graph and the latest colors, which the others read."""
    others: Sequence[Check]
    parameters: Mapping[str, Any]
    """The answer of `probe_spec`."""
    inner: "InnerSpec | None"
    """The spec that this answer names."""


class Reading:
    """When colors are read. This base class reads all of them after every update."""

    mode = ReadMode.EVERY
    sight = Sight.EVERY_CHANGE
    black_box = False
    """If so, no probe is asked after an update, and the situations that come up are not counted."""
    reads_all_each_update = True
    most_looks_per_item = float("inf")
    """A bound on the cost of checking a user's problem. Past it, only some nodes are checked."""
    sweeps_left_out = spot_checks_left_out = 0
    """How many reads of all colors, and of an update's own, were skipped as too slow."""

    def attach(self, run: "Run") -> None:
        self.run, self._cells = run, run.journal.cells

    def open(self) -> None:
        """Check the coloring of the empty graph."""
        run = self.run
        with run.journal.guarded(READING):
            colors = run.read_all()
            run.ask_events_and_work()
        run.check.begin(colors)
        run.effort += self.opening_effort()
        run.after_sweep()

    def feed(self, updates: Sequence[Update]) -> None:
        """Hand these to `run.apply`, in as many parts as the reads between them require."""
        self.run.apply(updates)

    def requests(self, count: int) -> Sequence[str] | None:
        """What will follow each of the next `count` updates, so that a program can be told ahead.

        None if that is not the same for all of them.
        """
        requests = ["colors", *self.run.probes]
        for check in self.run.checks:
            if (more := check.requests(self.run)) is None:
                return None
            requests += more
        return requests

    def observe(self, update: Update, suspects: Collection[Any]) -> None:
        """The target has just made `update`. `suspects` need a check even if they are unchanged."""
        run = self.run
        check, colors = run.check, run.read_all()
        changed = colors != check.values
        run.changes = check.differences(colors) if changed else NOTHING
        if changed or suspects or run.follows_updates:
            run.judge(update, suspects)
        else:
            self._cells[PHASE] = HARNESS
        for each in run.checks:
            each.after_sweep(run)

    def close(self) -> None:
        """Make the reads that are due at the end of a run."""

    def refresh(self) -> bool:
        """Bring all colors up to date, if this reading may. Returns whether they are."""
        return self.reads_all_each_update

    def colors(self) -> Any:
        """As a list by vertex, or a dict by edge. Live: do not change it."""
        return self.run.check.colors

    def color(self, key: Any) -> Any:
        """Of one vertex or edge, as cheaply as it can be had."""
        return self.colors()[key]

    def look_at(self, keys: Sequence[Any]) -> None:
        """A hint to a reading that skips colors: these are worth a check now."""

    def table(self) -> list[Any] | None:
        """All colors by `coloring()`, where a target has that beside `color`."""
        run = self.run
        return run.driver.table(run.graph.n, run.graph.absent)

    def checks_closely(self) -> bool:
        """Whether every check is to be made at every sweep, whatever it costs."""
        return self.run.thorough or is_small(self.run.graph)

    def affords_recount(self, waited: int) -> bool:
        """Whether a check that costs n+m may be made again, `waited` updates after the last."""
        items = self.run.graph.n + self.run.graph.m
        return self.checks_closely() or waited * _ITEMS_PER_UPDATE >= items

    def gauges(self) -> dict[str, int]:
        """The highest values so far."""
        run = self.run
        sizes = {"degree": run.check.top_degree, "vertices": run.graph.n}
        return run.peaks | sizes | {"run-length": run.position}

    def opening_effort(self) -> int:
        return 10 * UPDATE_EFFORT + 10 * self.run.graph.n

    def update_effort(self) -> int:
        return UPDATE_EFFORT if self.black_box else UPDATE_EFFORT + self.sweep_effort()

    def sweep_effort(self) -> int:
        return 2 * self.run.graph.m if self.run.capabilities.edges else self.run.graph.n


class Run:
    """One instance of the target, from its construction on."""

    def __init__(
        self, driver: Driver, reading: Reading, checks: Checks, trace: Trace, journal: Journal
    ) -> None:
        """`driver` has been started on `trace`. The updates of `trace` are not applied."""
        assert driver.capabilities is not None
        self.driver, self.reading, self.journal = driver, reading, journal
        self.check = coloring = checks.coloring
        self.capabilities: Capabilities = driver.capabilities
        self.contract, self.graph = trace.contract, coloring.graph
        self.position = self.effort = 0
        self.changes = NOTHING
        """The new colors that the latest read showed."""
        self.thorough = False
        """Whether even the costly checks are made after every update, whatever the graph's size."""
        self.work = 0
        """The total that `probe_work` last gave."""
        self.recolored = 0
        """How many changes of color were seen."""
        self.reached: dict[str, int] = defaultdict(int) if reading.black_box else coloring.reached
        self.peaks = coloring.peaks
        self.too_slow = False
        """Set when the graph should grow no further, or else a correct target might time out."""
        self.peak_at: dict[str, int] = {}
        """The update at which `work` and `recourse` had their peaks."""
        self.parameters = checks.parameters

        coloring.adapt_to(reading.sight)
        sees_all = reading.sight is Sight.EVERY_CHANGE
        self.checks = [each for each in checks.others if sees_all or not each.needs_every_change]
        self.inner = checks.inner if sees_all else None
        self.shown = set(self.capabilities.probes)
        """The probes, and once the run is open the keys of the state, as in `state.levels`."""
        self._followers = [check for check in self.checks if check.needs_every_change]
        self._checks_effort = sum(check.effort_per_update for check in self.checks)
        asked = () if reading.black_box else ("changed", "events", "work")
        self.probes = {
            name: driver.probe(name) for name in asked if name in self.capabilities.probes
        }
        """Those that are asked after each update, in this order."""
        self.follows_updates = bool(self.probes or self._followers)
        """Whether `judge` is needed even after an update that changed no color."""

        # Not `partial`: Python calls a function of its own faster, and this follows every update.
        n, absent = trace.n, self.graph.absent
        self.read_all: Callable[[], list[Any]] = (
            (lambda: driver.edge_colors(coloring.lows, coloring.highs))
            if isinstance(coloring, EdgeColoring)
            else (lambda: driver.vertex_colors(n, absent))
        )
        self.colors, self.color = reading.colors, reading.color
        self.look_at, self.gauges = reading.look_at, reading.gauges
        reading.attach(self)
        for check in self.checks:
            check.attach(self)

    # What engines and adversaries use

    def feed(self, updates: Sequence[Update]) -> None:
        """Apply and check at most `BATCH` legal updates. Raises `Violation` or `Stop`."""
        self.reading.feed(updates)

    def play(self, updates: Iterable[Update]) -> None:
        """Feed any number of legal updates, and close the run."""
        rest = iter(updates)
        while batch := list(islice(rest, BATCH)):
            self.driver.require_operations(self.capabilities, batch)
            self.feed(batch)
        self.close()

    def close(self) -> None:
        """Make the checks that are due at the end of a run."""
        self.reading.close()
        for check in self.checks:
            check.close(self)

    def put_off(self) -> list[Costly]:
        """The checks that have not been made since the latest update, because of their cost."""
        return [it for it in self.checks if isinstance(it, Costly) and it.made_at < self.position]

    def check_now(self) -> None:
        for check in self.put_off() if self.reading.refresh() else ():
            check.catch_up(self)

    def read_again(self) -> list[Any]:
        """All colors as the target gives them now, unchecked."""
        with self.journal.guarded(READING):
            return self.read_all()

    def follow(self, watcher: Check) -> None:
        """Tell `watcher` of each update at which colors are read, even if only some are."""
        self.checks.append(watcher)
        self._followers.append(watcher)
        self.follows_updates = True

    def checked(self) -> set[str]:
        """The names of the checks that this run makes."""
        names = {*self.check.names(), *(name for check in self.checks for name in check.names)}
        if self.inner:
            names |= self.inner.checks.keys() - self.inner.unchecked(self.shown).keys()
        return names

    # What readings use

    def apply(self, updates: Sequence[Update]) -> None:
        """Give the target each update, and let the reading observe it."""
        journal, driver, reading = self.journal, self.driver, self.reading
        cells, allowed = journal.cells, journal.admit(updates)
        for each_check in self.checks:
            each_check.before_updates(allowed)
        each = None if self.capabilities.in_process else reading.requests(len(allowed))
        if each is not None:
            driver.announce(allowed, each)
        check, insert, delete = self.check, driver.insert, driver.delete
        with journal.guarded(HARNESS):
            for update in allowed:
                if cells[STOP]:
                    raise Stop
                cells[POSITION] = self.position = self.position + 1
                suspects = check.advance(update)
                op, u, v = update
                cells[PHASE] = UPDATING
                if op == INSERT:
                    insert(u, v)
                elif op == DELETE:
                    delete(u, v)
                else:
                    driver.change_vertex(op, u)
                cells[PHASE] = READING
                reading.observe(update, suspects)
        self.effort += len(allowed) * (reading.update_effort() + self._checks_effort)
        if len(allowed) < len(updates):
            raise Stop

    def judge(
        self,
        update: Update,
        suspects: Collection[Any],
        claimed: Collection[Any] | None = None,
        reread: Callable[[Any], Any] | None = None,
    ) -> None:
        """Check `changes` and `suspects`, and tell the checks that follow each update.

        `claimed` is the answer of `probe_changed`, if that has been asked already. After a read of
        only some colors, `reread` gives a fresh one.
        """
        events = work = None
        if self.probes:
            claimed = self.ask_changed() if claimed is None else claimed
            events, work = self.ask_events_and_work()
            # A vertex's removal is left out, as it is many deletions.
            if work and work > self.peaks.get("work", 0) and update[0] in (INSERT, DELETE):
                self._set_peak("work", work)
        self.journal.cells[PHASE] = HARNESS
        recolored = NOTHING
        if self.changes or suspects:
            recolored = self.check.judge(self.changes, suspects, reread)
        if recolored:
            self.recolored += len(recolored)
            if not self.reading.black_box:  # there, one read may show the work of many updates
                self.reached["recoloring"] += 1
                if len(recolored) > self.peaks.get("recourse", 0):
                    self._set_peak("recourse", len(recolored))
        if self._followers:
            effect = Effect(update, self.check.dropped, recolored, events, work, claimed)
            for check in self._followers:
                check.after_update(self, effect)

    def after_sweep(self) -> None:
        for check in self.checks:
            check.after_sweep(self)

    def ask_changed(self) -> Collection[Any] | None:
        """What the target says that the update recolored."""
        if "changed" not in self.probes:
            return None
        answer = self.probes["changed"]()
        try:
            if self.capabilities.edges:
                return [edge(index(u), index(v)) for u, v in answer]
            return [*map(index, answer)]
        except (TypeError, ValueError):
            wanted = "edges [u, v]" if self.capabilities.edges else "vertices"
            message = f"probe_changed answered {answer!r:.100}, not a list of {wanted}"
            raise Violation("protocol", message) from None

    def ask_events_and_work(self) -> tuple[Any, int | None]:
        """Each is that since the last call, or None if the target lacks the probe."""
        events = self.probes["events"]() if "events" in self.probes else None
        if "work" not in self.probes:
            return events, None
        total = as_total(self.probes["work"](), least=self.work)
        work, self.work = total - self.work, total
        return events, work

    def _set_peak(self, gauge: str, value: int) -> None:
        self.peaks[gauge], self.peak_at[gauge] = value, self.position
