"""A loaded implementation, and the account of the runs made on it."""

import random
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from typing import Any

from dyncolor_fuzz.model.capabilities import Capabilities
from dyncolor_fuzz.model.milestones import Shortfall
from dyncolor_fuzz.model.notes import Remark
from dyncolor_fuzz.model.scope import Scope
from dyncolor_fuzz.model.stats import Stats, TargetFacts
from dyncolor_fuzz.model.target import Target
from dyncolor_fuzz.model.trace import SEEDS, Trace
from dyncolor_fuzz.runner.batches import Batched
from dyncolor_fuzz.runner.checks import can_sample, checks_for, unserved_checks, unused_parts
from dyncolor_fuzz.runner.journal import BEAT, LAUNCHING, Journal
from dyncolor_fuzz.runner.lifetime import Lifetime
from dyncolor_fuzz.runner.run import Checks, Reading, Run
from dyncolor_fuzz.runner.sampling import FromScratch, OnDemand, Sampled, Sampling
from dyncolor_fuzz.targets import unlucky
from dyncolor_fuzz.targets.driver import Driver
from dyncolor_fuzz.targets.line import LineDriver, StaticProgramDriver
from dyncolor_fuzz.targets.python import PythonDriver
from dyncolor_spec.draws import Draw, check_draws, check_expected_work
from dyncolor_spec.errors import UsageError, Violation
from dyncolor_spec.partial import SITUATIONS, PartialColoring

ALWAYS_CHECKED = ("exception", "crash", "timeout", "protocol")
"""What the drivers and the sandbox check, beside the checks of a run."""
_MOST_REJECTED = 10_000
"""A search ends if `allowed` has rejected this many edges before it allows the first. One that
allows only edges between vertices from 100 up rejected about 600."""


class RunRemark(Remark):
    NO_EDGE = (
        "{title}.allowed rejected every edge that was tried. It is asked with the edge already in "
        "the graph, and must return True if the edge may stay."
    )
    DEEP_RETRY = (
        "the retry at {place} is recursive, so hundreds of failed tries in a row would overflow "
        "the stack. That took unlucky draws, and is no failure. A loop would rule it out."
    )


class Session:
    def __init__(self, target: Target, journal: Journal | None = None) -> None:
        """`journal` is given in a worker process, where a supervisor watches it."""
        self.target = target
        self.journal = journal or Journal()
        self.driver: Driver = _driver_for(target)
        self.lifetime = Lifetime(self.driver, self.journal)
        self.emit: Callable[[Any], None] = lambda event: None
        """Sends something to the supervisor at once."""
        self.conclude: Callable[[BaseException | None], None] = lambda ending: None
        """Ends the job and the process, for an engine that cannot return."""
        self._parameters: dict[str, Mapping[str, Any]] = {}
        self.reset()

    def reset(self, most_updates: int | None = None, *, patient: bool = False) -> None:
        """Begin a job. A `patient` one counts each color that is read as a sign of life."""
        self.stats = Stats(target=TargetFacts(keywords=self.driver.keywords))
        self.run: Run | None = None
        self.journal.most_updates = most_updates
        self._patient = patient
        self.lifetime.followed = False
        self.learning = False
        """Set while a search has seen too few colors to say that −1 is none."""
        self.evidence = 0.0
        """How near the latest statistical check came to failing, from 0 to 1."""
        self.on_run: Callable[[Run], None] = lambda run: None
        self.on_violation: Callable[[Violation], None] | None = None

    def follow_to_the_end(self) -> None:
        """Have a program end with this job, so that its sanitizer looks for leaks."""
        self.lifetime.followed = True

    def build(self, trace: Trace, choose: Callable[[int], int] | None = None) -> Capabilities:
        """Construct the target, and ask it nothing."""
        if trace.n < (trace.contract.min_n or 0):
            raise UsageError(f"the graph has n = {trace.n}, below --min-n {trace.contract.min_n}")
        self.lifetime.before_run(self.stats)
        self.journal.begin(trace, self.stats)
        if choose is None and trace.choices is not None:
            choose = scripted(trace.choices, trace.seed)
        with self.journal.guarded(LAUNCHING):
            steered = trace.unlucky and not self.target.argv
            unlucky.steer(trace.unlucky, self._seeds_of_chance(trace) if steered else ())
            return self.driver.start(trace, choose)

    def _seeds_of_chance(self, trace: Trace) -> set[Any]:
        """The run's seed, and those that the target makes from it, as in `Random(seed + 1)`.

        They are the ones that change when the target is built under another seed.
        """
        # A small seed may as well be the number of a vertex, in `Random(v)`.
        own = {trace.seed} if trace.seed >= trace.n else set()
        used = self._seeds_used(trace, own)
        if used <= own:
            return own
        return (own | used) - self._seeds_used(replace(trace, seed=~trace.seed % SEEDS), set())

    def _seeds_used(self, trace: Trace, steered: set[Any]) -> set[Any]:
        unlucky.steer(trace.unlucky, steered)
        with suppress(Exception):  # if the real run raises it too, it is reported then
            capabilities = self.driver.start(trace, None)
            if capabilities.static and capabilities.edges:  # a function runs only when it is read
                self.driver.edge_colors([], [])
            elif capabilities.static:
                self.driver.vertex_colors(trace.n, set())
        return unlucky.current.given - {None}

    def start(
        self,
        trace: Trace,
        sampling: Sampling | None = None,
        choose: Callable[[int], int] | None = None,
    ) -> Run:
        """Begin a run with the settings of `trace`, but not its updates."""
        self.settle()
        if trace.contract.problem:
            problem = trace.contract.problem.definition()
            if problem.edges_rejected > _MOST_REJECTED and not problem.edges_allowed:
                raise UsageError(str(RunRemark.NO_EDGE(title=problem.title)))
        self.stats.runs += 1
        capabilities = self.build(trace, choose)
        facts = self.stats.target
        any_integers = facts.any_integers or self.learning
        checks = checks_for(
            self.driver, trace, self.journal, facts.first_color, any_integers=any_integers
        )
        reading = _reading_for(trace, capabilities, checks, sampling)
        run = self.run = Run(self.driver, reading, checks, trace, self.journal)
        if self._patient:
            self._beat_on_each_read()
        self.stats.mode = reading.mode
        if first := facts.capabilities is None:
            self._describe(trace, run)
            self.journal.begin(trace, self.stats)
        reading.open()
        if first:
            # Only the first state shows which checks of an inner spec its probes can serve.
            self.stats.checks |= run.checked()
            self.stats.notes += unserved_checks(run)
        return run

    def _beat_on_each_read(self) -> None:
        color, cells = self.driver.color, self.journal.cells

        def beating(u: int, v: int | None = None) -> Any:
            cells[BEAT] += 1
            return color(u) if v is None else color(u, v)

        self.driver.color = beating

    def _describe(self, trace: Trace, run: Run) -> None:
        stats, capabilities, contract = self.stats, run.capabilities, trace.contract
        stats.target.capabilities = capabilities
        watchful = any(check.needs_every_change for check in run.checks)
        stats.target.needs_every_change = watchful or contract.uncolored is not None
        palette = run.check.palette
        stats.target.palette, stats.target.contract = palette.text, contract
        if run.inner and not contract.palette and palette.text != run.check.default_palette:
            stats.target.palette_spec = run.parameters["name"]
        total = not isinstance(run.check, PartialColoring)
        if capabilities.edges and total and not (run.inner or capabilities.static):
            stats.target.tight_degree = next(filter(palette.can_run_out, range(2, 41)), None)
        stats.checks = {*ALWAYS_CHECKED, *run.checked()}
        if self.driver.sanitized:
            stats.checks.add("sanitizer")
        stats.notes += unused_parts(run)
        if contract.labels():
            stats.required.add("label-change")
        if capabilities.static:
            if contract.max_recourse is not None:
                raise UsageError("a static function has no recourse: leave out --max-recourse")
            return  # its graphs are all that counts, and the milestones say how far they went
        stats.required.add("max-degree")
        if capabilities.deletes:
            stats.required.add("deletion")
        # With colors to spare, a correct target may never give two vertices the same.
        if not capabilities.edges and contract.palette is None and not contract.problem:
            stats.required.add("conflict")
        if capabilities.removes:
            stats.required.add("vertex-removal")

    def settle(self) -> None:
        """Enter the latest run in the stats."""
        run, stats = self.run, self.stats
        self.run = None
        if unlucky.current.longest and unlucky.current.too_deep:
            stats.note(RunRemark.DEEP_RETRY(place=unlucky.current.too_deep))
        unlucky.steer(None)
        if run:
            stats.target.first_color = run.check.palette.origin
            stats.target.any_integers |= run.check.strange_integers
            stats.reached.update({name: count for name, count in run.reached.items() if count})
            if isinstance(check := run.check, PartialColoring):
                if not run.contract.problem or run.contract.uncolored or check.reached["uncolored"]:
                    stats.census.update(dict(zip(("uncolored", "of"), check.census(), strict=True)))
                if check.reached is not run.reached:  # these do not rest on old colors
                    stats.reached += Counter({name: check.reached[name] for name in SITUATIONS})
            if run.contract.problem:
                problem = run.contract.problem.definition()
                stats.withdraw(RunRemark.NO_EDGE)
                if problem.edges_rejected and not problem.edges_allowed:
                    stats.note(RunRemark.NO_EDGE(title=problem.title))
            stats.slow_reads |= run.reading.sweeps_left_out + run.reading.spot_checks_left_out > 0
            if run.too_slow:
                stats.note(Shortfall.TOO_SLOW())
            stats.raise_peak("recolorings", run.reached["recoloring"])
            for gauge, value in run.gauges().items():
                stats.raise_peak(gauge, value)
            if run.inner:
                stats.required.update(run.inner.required())
            self.on_run(run)

    @contextmanager
    def tolerant(self) -> Iterator[None]:
        """Where a search can go on with its next run, if someone takes the violation."""
        try:
            yield
        except Violation as violation:
            if self.on_violation is None:
                raise
            self.on_violation(violation)

    def parameters(self, options: Mapping[str, Any], scope: Scope) -> Mapping[str, Any]:
        """The answer of `probe_spec` on a small graph, or nothing. It may start a run."""
        key = repr(options)
        if key not in self._parameters:
            self._parameters[key] = self.start(scope.header(5, 2, 0, options)).parameters
        return self._parameters[key]

    def trace(self) -> Trace:
        """The current run so far."""
        return self.journal.read()[0]

    def play(self, trace: Trace, sampling: Sampling | None = None) -> Run:
        """Run a whole trace: once, or under each of its seeds."""
        if trace.draws:
            return self._judge_draws(trace, trace.draws, sampling)
        if trace.seeds:
            return self._judge_work(trace, trace.seeds, sampling)
        run = self.start(trace, sampling)
        run.thorough = True
        run.play(trace.updates)
        return run

    def _judge_draws(self, trace: Trace, seeds: int, sampling: Sampling | None) -> Run:
        """The seeds are scattered: under neighboring ones, some generators start alike."""
        draw = unlucky.fair(trace.seed)
        others = {int(draw() * SEEDS) for _ in range(seeds - 1)} - {trace.seed}
        runs: list[list[Draw]] = []
        for each in (*(replace(trace, seed=seed, draws=None) for seed in sorted(others)), trace):
            run = self.start(each, sampling)
            runs.append([])
            if run.inner:
                run.inner.draws = runs[-1]
            run.play(trace.updates)
        if any(runs):
            self.stats.checks.add("draws")
            self.stats.reached["judged-draw"] += sum(map(len, runs))
        self.evidence = check_draws(runs)
        return run

    def _judge_work(self, trace: Trace, seeds: int, sampling: Sampling | None) -> Run:
        works, bounds = [], []
        for i in reversed(range(seeds)):  # the trace itself is the last that the journal sees
            each = replace(trace, seed=(trace.seed + i) % SEEDS, seeds=None) if i else trace
            run = self.start(each, sampling)
            run.play(trace.updates)
            bound = run.inner.expected_work() if run.inner else None
            if bound is None or "work" not in run.capabilities.probes:
                return run
            works.append(run.work)
            bounds.append(bound)
        self.stats.checks.add("expected-work")
        self.evidence = check_expected_work(works, bounds)
        return run


def _reading_for(
    trace: Trace, capabilities: Capabilities, checks: Checks, sampling: Sampling | None
) -> Reading:
    if trace.batched:
        return Batched(trace)
    if capabilities.static:
        return FromScratch(trace, capabilities, sampling or Sampling())
    if trace.sampled:
        return OnDemand(trace, capabilities, sampling or Sampling())
    if sampling and can_sample(checks, capabilities):
        return Sampled(trace, capabilities, sampling)
    return Reading()


def _driver_for(target: Target) -> Driver:
    if target.static and target.argv:
        return StaticProgramDriver(target)
    if target.static:
        from dyncolor_fuzz.targets.static import StaticDriver  # it loads networkx

        return StaticDriver(target)
    return LineDriver(target) if target.argv else PythonDriver(target)


def scripted(choices: Sequence[int], seed: int) -> Callable[[int], int]:
    """Answers with `choices`, and when they run out, at random."""
    script, rest = iter(choices), random.Random(seed)

    def choose(k: int) -> int:
        choice = next(script, None)
        return rest.randrange(k) if choice is None else choice % k

    return choose
