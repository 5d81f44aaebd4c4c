"""A loaded implementation, and the account of the runs made on it."""

import random
import sys
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from dyncolor_fuzz.records.milestones import TOO_SLOW
from dyncolor_fuzz.records.scope import Scope
from dyncolor_fuzz.records.tally import Tally
from dyncolor_fuzz.records.target import Target
from dyncolor_fuzz.records.trace import SEEDS, Trace
from dyncolor_fuzz.records.traits import Traits
from dyncolor_fuzz.session.batches import Batched
from dyncolor_fuzz.session.checks import Inner, can_sample, checks_for
from dyncolor_fuzz.session.journal import BEAT, LAUNCHING, Journal
from dyncolor_fuzz.session.lifetime import Lifetime
from dyncolor_fuzz.session.runner import Checks, Reading, Run
from dyncolor_fuzz.session.sampling import OnDemand, Sampled, Sampling
from dyncolor_fuzz.session.static import FromScratch
from dyncolor_fuzz.targets.driver import PROBES, Driver
from dyncolor_fuzz.targets.line import LineDriver
from dyncolor_fuzz.targets.python import PythonDriver
from dyncolor_fuzz.targets.static_program import StaticProgramDriver
from dyncolor_fuzz.targets.unlucky import fair, steer
from dyncolor_spec.draws import Draw, check_draws
from dyncolor_spec.errors import UsageError, Violation
from dyncolor_spec.expected_work import check_expected_work
from dyncolor_spec.partial import SITUATIONS, PartialColoring

ALWAYS_CHECKED = ("exception", "crash", "timeout", "protocol")
"""What the drivers and the sandbox check, beside the checks of a run."""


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
        self.tally = Tally(keywords=self.driver.keywords)
        self.run: Run | None = None
        self.journal.most_updates = most_updates
        self._patient = patient
        self.lifetime.followed = False
        self.learning = False
        """Set while a search has seen too few colors to say that −1 is none."""
        self.on_run: Callable[[Run], None] = lambda run: None
        self.on_violation: Callable[[Violation], None] | None = None

    def follow_to_the_end(self) -> None:
        """Have a program end with this job, so that its sanitizer looks for leaks."""
        self.lifetime.followed = bool(self.target.argv)

    def build(self, trace: Trace, choose: Callable[[int], int] | None = None) -> Traits:
        """Construct the target, and ask it nothing."""
        self.lifetime.before_run(self.tally)
        self.journal.begin(trace, self.tally)
        steer(trace.unlucky)
        if choose is None and trace.choices is not None:
            choose = scripted(trace.choices, trace.seed)
        with self.journal.guarded(LAUNCHING):
            traits = self.driver.start(trace, choose)
        self.lifetime.after_start()
        return traits

    def start(
        self,
        trace: Trace,
        sampling: Sampling | None = None,
        choose: Callable[[int], int] | None = None,
    ) -> Run:
        """Begin a run with the settings of `trace`, but not its updates."""
        self.settle()
        self.tally.runs += 1
        traits = self.build(trace, choose)
        any_integers = self.tally.any_integers or self.learning
        checks = checks_for(
            self.driver, trace, self.journal, self.tally.origin, any_integers=any_integers
        )
        reading = _reading_for(trace, traits, checks, sampling)
        run = self.run = Run(self.driver, reading, checks, trace, self.journal)
        if self._patient:
            self._beat_on_each_read()
        self.tally.mode = reading.mode
        if first := self.tally.traits is None:
            self._describe(trace, run)
            self.journal.begin(trace, self.tally)
        run.open()
        if first:
            self._list_checks(run)
        return run

    def _list_checks(self, run: Run) -> None:
        """Only the first state shows which checks of an inner spec its probes can serve."""
        self.tally.checks |= run.checked()
        for check in run.checks:
            unchecked = check.unchecked() if isinstance(check, Inner) else {}
            for need in sorted(set(unchecked.values())):
                names = ", ".join(sorted(name for name in unchecked if unchecked[name] == need))
                self.tally.note(f"not checked, for want of the probe for {need}: {names}")

    def _beat_on_each_read(self) -> None:
        color, cells = self.driver.color, self.journal.cells

        def beating(u: int, v: int | None = None) -> Any:
            cells[BEAT] += 1
            return color(u) if v is None else color(u, v)

        self.driver.color = beating

    def _describe(self, trace: Trace, run: Run) -> None:
        tally, traits, contract = self.tally, run.traits, trace.contract
        tally.traits = traits
        watchful = any(check.needs_every_change for check in run.checks)
        tally.needs_every_change = watchful or contract.uncolored is not None
        palette = run.check.palette
        own = run.inner and not contract.palette and palette.text != run.check.default_palette
        tally.palette = f"of the {run.parameters['name']} spec" if own else palette.text
        total = not isinstance(run.check, PartialColoring)
        if traits.edges and total and not (run.inner or traits.static):
            tally.tight_degree = next(filter(palette.can_run_out, range(2, 41)), None)
        tally.checks = {*ALWAYS_CHECKED, *run.checked(), *["sanitizer"] * self.driver.sanitized}
        narrower = {
            "static": traits.static,
            "insert_only": not traits.deletes,
            "graphs": contract.graphs != "any" and contract.graphs,
            "max_degeneracy": contract.max_degeneracy,
            "problem": contract.problem and contract.problem.title,
        }
        tally.details |= {key: value for key, value in narrower.items() if value}
        for name in traits.idle_probes:
            tally.note(_idle_probe_note(name, traits))
        if "check" in traits.probes and traits.in_process and sys.flags.optimize:
            tally.doubts.append("Python skips `assert` in probe_check: unset PYTHONOPTIMIZE")
        if contract.labels():
            tally.required.add("label-change")
        elif traits.takes_labels:
            tally.note("set_label was never called: that takes a --problem with labels")
        if contract.problem:
            problem = contract.problem.definition()
            for name, meant in problem.misspellings().items():
                tally.note(f"{problem.title}.{name} is not used. Did you mean {meant}?")
        if traits.static:
            if contract.max_recourse is not None:
                raise UsageError("a static function has no recourse: leave out --max-recourse")
            return  # its graphs are all that counts, and the milestones say how far they went
        tally.required.update(["max-degree"] + ["deletion"] * traits.deletes)
        # With colors to spare, a correct target may never give two vertices the same.
        if not traits.edges and contract.palette is None and not contract.problem:
            tally.required.add("conflict")
        if traits.ignored and not run.inner:
            tally.note(
                f"the colors came from {traits.reader}(), so {traits.ignored}() is unchecked"
            )
        if traits.removes:
            tally.required.add("vertex-removal")

    def settle(self) -> None:
        """Enter the latest run in the tally."""
        run, tally = self.run, self.tally
        self.run = None
        steer(None)
        if run:
            tally.origin = run.check.palette.origin
            tally.any_integers |= run.check.strange_integers
            tally.reached.update(run.reached)
            if isinstance(check := run.check, PartialColoring):
                if not run.contract.problem or run.contract.uncolored or check.reached["uncolored"]:
                    tally.census.update(dict(zip(("uncolored", "of"), check.census(), strict=True)))
                if check.reached is not run.reached:  # these do not rest on old colors
                    tally.reached += Counter({name: check.reached[name] for name in SITUATIONS})
            if run.too_slow:
                tally.note(TOO_SLOW)
            tally.raise_peak("recolorings", run.reached["recoloring"])
            for gauge, value in run.gauges().items():
                tally.raise_peak(gauge, value)
            if run.inner:
                tally.required.update(run.inner.required())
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
        noted = self.journal.read()
        assert noted is not None
        return noted[0]

    def play(self, trace: Trace, sampling: Sampling | None = None) -> Run:
        """Run a whole trace: once, or under each of its seeds."""
        if trace.draws:
            return self._judge_draws(trace, trace.draws, sampling)
        if trace.seeds:
            return self._judge_work(trace, trace.seeds, sampling)
        return self._play_once(trace, sampling, thorough=True)

    def _judge_draws(self, trace: Trace, seeds: int, sampling: Sampling | None) -> Run:
        """The seeds are scattered: under neighboring ones, some generators start alike."""
        draw = fair(trace.seed)
        others = {int(draw() * SEEDS) for _ in range(seeds - 1)} - {trace.seed}
        runs: list[list[Draw]] = []
        for each in (*(replace(trace, seed=seed, draws=None) for seed in sorted(others)), trace):
            run = self.start(each, sampling)
            runs.append([])
            if run.inner:
                run.inner.draws = runs[-1]
            run.play(trace.updates)
        if any(runs):
            self.tally.checks.add("draws")
            self.tally.reached["judged-draw"] += sum(map(len, runs))
        check_draws(runs)
        return run

    def _judge_work(self, trace: Trace, seeds: int, sampling: Sampling | None) -> Run:
        works, bounds = [], []
        for i in reversed(range(seeds)):  # the trace itself is the last that the journal sees
            each = replace(trace, seed=(trace.seed + i) % SEEDS, seeds=None) if i else trace
            run = self._play_once(each, sampling, thorough=False)
            bound = run.inner.expected_work() if run.inner else None
            if bound is None or "work" not in run.traits.probes:
                return run
            works.append(run.work)
            bounds.append(bound)
        self.tally.checks.add("expected-work")
        check_expected_work(works, bounds)
        return run

    def _play_once(self, trace: Trace, sampling: Sampling | None, *, thorough: bool) -> Run:
        run = self.start(trace, sampling)
        run.thorough = thorough
        run.play(trace.updates)
        return run


def _idle_probe_note(name: str, traits: Traits) -> str:
    prefix = "probe_" * traits.in_process
    known = ", ".join(prefix + each for each in PROBES)
    if name in PROBES:
        why = f"it serves the spec of one of the paper's algorithms, which {prefix}spec must name"
    else:
        why = f"dyncolor calls only {known}"
    return f"{prefix}{name} is not used: {why}. An invariant of your own goes in {prefix}check."


def _reading_for(
    trace: Trace, traits: Traits, checks: Checks, sampling: Sampling | None
) -> Reading:
    if trace.batched:
        return Batched(trace)
    if traits.static:
        return FromScratch(trace, traits, sampling or Sampling())
    if trace.sampled:
        return OnDemand(trace, traits, sampling or Sampling())
    if sampling and can_sample(checks, traits):
        return Sampled(trace, traits, sampling)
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
