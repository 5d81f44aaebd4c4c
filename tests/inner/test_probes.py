"""The specs serve other people's code: fewer probes, JSON, colors from 1, and nonsense."""

import json
import random
import sys
from math import isqrt
from pathlib import Path

import pytest

from algorithms.driving import apply, build, churn, class_of, colors_of, search
from dyncolor import Levels, RandomPalette
from dyncolor.algorithms.base import Start
from dyncolor.algorithms.tuples import Shape, TupleColoring
from dyncolor.catalog import MUTANTS, REFERENCES
from dyncolor_fuzz.model.target import Target
from dyncolor_spec.errors import Violation
from dyncolor_spec.inner import SPECS
from inner.stage import Stage

EXAMPLE = Path(__file__).parents[2] / "fuzz" / "examples" / "two_level.py"
WITH_STEPS = [name for name in REFERENCES if name != "greedy"]
JUNK = (None, True, -1, 10**30, 1.5, "x", [], [[]], [[[], []]], {}, {"0": []}, [None, 0], 0, 7)


def altered(entry, **members):
    """The entry's class with other members, as a target."""
    cls = type("Altered", (class_of(entry),), members)
    return Target.python(cls, **entry.variants[0])


def states_only(entry):
    """No events, and nothing in the state but the levels, the tuples or the counters."""
    full = getattr(class_of(entry), "probe_state", None)

    def probe_state(self):
        return dict([next(iter(full(self).items()))])

    return altered(entry, probe_events=None, probe_state=full and probe_state)


@pytest.mark.slow
@pytest.mark.parametrize("name", WITH_STEPS)
def test_states_alone_reach_what_is_required_of_them(name):
    target = states_only(REFERENCES[name])
    assert not (search(target, 2500).missed() and search(target, 12_000).missed())


@pytest.mark.parametrize("name", REFERENCES)
def test_a_reference_shows_enough_for_every_check(name):
    stats = search(altered(REFERENCES[name]), 50)
    assert stats.checks >= set(SPECS[name].checks) and not stats.notes


@pytest.mark.slow
@pytest.mark.parametrize("name", MUTANTS)
def test_a_check_is_credited_only_if_it_can_see(name):
    """With states alone, a mutant is still caught, or its check is said not to be made."""
    entry = MUTANTS[name]
    stats = search(states_only(entry), 0)
    if entry.check in stats.checks:
        with pytest.raises(Violation) as caught:
            search(states_only(entry), 15_000)
        assert caught.value.check in stats.checks
    else:
        assert entry.check == "expected-work" or entry.check in " ".join(map(str, stats.notes))


def test_a_spec_s_name_alone_earns_no_check_that_needs_a_probe():
    bare = dict.fromkeys(("probe_events", "probe_state", "probe_work"))
    stats = search(altered(REFERENCES["edge-tree"], **bare), 50)
    assert stats.checks & set(SPECS["edge-tree"].checks) == {"few-recolored"}
    assert "not checked, for want of the probe for events: events, search" in map(str, stats.notes)


def test_the_warm_up_as_printed_raises_no_alarm():
    def __init__(self, n, max_degree):
        self.width = isqrt(4 * max_degree)
        bounds = (max_degree, self.width - 1 - (max_degree >= 4), 0)
        TupleColoring.__init__(self, Start((), n), max_degree, Shape(self.width, bounds))

    assert not search(altered(REFERENCES["two-level"], __init__=__init__), 5000).missed()


def test_a_vertex_that_returns_may_count_as_never_recolored():
    def _create(self, v):
        RandomPalette._create(self, v)
        self._tau[v] = 0

    target = altered(REFERENCES["random-palette"], _create=_create)
    assert search(target, 5000).reached["vertex-return"]


@pytest.mark.parametrize("name", REFERENCES)
def test_every_spec_bounds_the_work_and_heeds_the_work_factor(name):
    entry = REFERENCES[name]
    cls = class_of(entry)

    def probe_work(self):
        return 30 * cls.probe_work(self)

    def probe_spec(self):
        return {**cls.probe_spec(self), "work_factor": 30}

    with pytest.raises(Violation) as caught:
        search(altered(entry, probe_work=probe_work), 500)
    assert caught.value.check == "work"
    assert (
        "work" in search(altered(entry, probe_work=probe_work, probe_spec=probe_spec), 500).checks
    )


def follow(name, updates, relay, shift=0):
    """Show a reference to its spec, with each answer passed through `relay`."""
    algorithm, edges = build(name, n=24, max_degree=22), "edge" in name

    def colors():
        found = colors_of(algorithm).items()
        return {tuple(sorted(key)) if edges else key: color + shift for key, color in found}

    start = {} if edges else list(colors().values())
    stage = Stage({**algorithm.probe_spec(), "first_color": shift}, start, 22, n=24)
    algorithm.probe_events()
    for update in [None, *churn(24, 22, updates, seed=3)]:
        if update:
            apply(algorithm, update)
            relay(algorithm.probe_events(), lambda e, u=update: stage.step(u, e, colors()))
        if hasattr(algorithm, "probe_state"):
            relay(algorithm.probe_state(), stage.spec.check_state)
    return stage


@pytest.mark.slow
@pytest.mark.parametrize("name", WITH_STEPS)
def test_answers_may_pass_through_json(name):
    stage = follow(name, 450, lambda answer, check: check(json.loads(json.dumps(answer))))
    assert stage.spec.insertions > 250


@pytest.mark.parametrize(
    "name", ["random-palette", "blank-unique", "levels-local", "tuples-local", "tuples-blocks"]
)
def test_colors_may_start_at_one(name):
    def relay(answer, check):
        if isinstance(answer, dict):
            check(dict([next(iter(answer.items()))]))
        else:
            check([(*e[:2], e[2] + 1, e[3]) if e[0] == "recolor" else e for e in answer])

    assert min(filter(None, follow(name, 450, relay, shift=1).colors)) >= 1


def spoil(value, rng):
    """A copy in which one part, at any depth, is nonsense."""
    if not (value and isinstance(value, (dict, list, tuple))) or rng.random() < 0.12:
        return rng.choice(JUNK)
    copy = dict(value) if isinstance(value, dict) else list(value)
    key = rng.choice(list(copy) if isinstance(copy, dict) else range(len(copy)))
    copy[key] = spoil(copy[key], rng)
    return copy


@pytest.mark.slow
@pytest.mark.parametrize("name", WITH_STEPS)
def test_nonsense_is_a_violation_and_never_another_exception(name):
    rng, checks = random.Random(0), set()

    def relay(answer, check):
        check(spoil(answer, rng) if answer and rng.random() < 0.3 else answer)

    for _ in range(200):
        try:
            follow(name, 60, relay)
        except Violation as violation:
            checks.add(violation.check)
    assert "protocol" in checks


@pytest.mark.slow
def test_a_vertex_moves_at_the_papers_beta():
    """It takes a degree of 21^4 + 1, which is past what the engines can afford to read."""
    hub = 21**4 + 1
    algorithm = Levels(n=hub + 1, max_degree=hub, beta=21)
    stage = Stage(algorithm.probe_spec(), list(algorithm.coloring().values()), hub)
    algorithm.probe_events()
    for op in "+-":
        for leaf in range(hub):
            work = algorithm.probe_work()
            apply(algorithm, (op, hub, leaf))
            paint = {v: algorithm.color(v) for v in algorithm.probe_changed()}
            events = algorithm.probe_events()
            stage.step((op, hub, leaf), events, paint, algorithm.probe_work() - work)
    assert (stage.reached["move-up"], stage.reached["move-down"]) == (1, 1)


@pytest.mark.slow
@pytest.mark.parametrize("way", ["python", "line protocol"])
def test_the_example(way):
    def target(name):
        if way == "python":
            return Target.python(f"{EXAMPLE}:{name}")
        return Target(name, argv=(sys.executable, str(EXAMPLE), name))

    stats = search(target("TwoLevel"), 4000)
    assert stats.missed() == [] and stats.reached["cascade"]
    with pytest.raises(Violation) as caught:
        search(target("Shallow"), 4000)
    assert caught.value.check == "prefix-bound"


@pytest.mark.parametrize("name", ["levels", "tuples-local"])
def test_the_specs_running_counts_equal_their_definitions(name):
    stage = follow(name, 700, lambda answer, check: check(answer))
    spec = stage.spec
    for v, around in enumerate(stage.graph.adj):
        if name == "levels":
            level = spec.partition.level
            assert spec.partition.below[v] == sum(level[u] < level[v] for u in around)
            assert spec.partition.up_to[v] == sum(level[u] <= level[v] for u in around)
        else:
            prefixes = [[spec.tuples[u][:i] for u in around] for i in range(spec.depth + 1)]
            assert spec._d[v] == [seen.count(spec.tuples[v][:i]) for i, seen in enumerate(prefixes)]
    assert stage.reached["move-up"] or stage.reached["repair-from-2"]
