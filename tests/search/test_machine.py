"""The state machine as a user of Hypothesis meets it."""

import random
import re

import hypothesis
import pytest
from hypothesis import Phase
from hypothesis.stateful import initialize, rule, run_state_machine_as_test
from hypothesis.statistics import collector, describe_statistics

from command import subject
from dyncolor_fuzz import ColoringMachine, UsageError, state_machine
from dyncolor_fuzz.generators.builder import picker
from dyncolor_fuzz.search.starts import Start
from dyncolor_spec.errors import Violation
from subjects.solvers import BySide, TwoSides

PLAIN = subject("correct:Plain")


def run(machine, examples=5, steps=5, *, shrink=False, deadline=None):
    settings = hypothesis.settings(
        max_examples=examples,
        stateful_step_count=steps,
        phases=[Phase.generate, *([Phase.shrink] if shrink else [])],
        database=None,
        deadline=deadline,
        suppress_health_check=list(hypothesis.HealthCheck),
    )
    run_state_machine_as_test(hypothesis.seed(1)(machine), settings=settings)


def printed(error, machine, **how):
    with pytest.raises(error) as caught:
        run(machine, **how)
    return "\n".join(caught.value.__notes__)


def updates_in(text):
    return re.findall(r"^[-+] \d+ \d+$", text, re.M)


def test_a_subclass_may_update_in_an_initialize_rule_and_choose_its_own_names():
    examples = []

    class Machine(state_machine(PLAIN, max_n=12)):
        @initialize()
        def start(self):
            self.b = self.session = self.scope = None
            assert self.insert_edge(0, 1) and not self.insert_edge(1, 0)
            assert self.instance.color(0) != self.instance.color(1)
            examples.append(len(self.graph))

    run(Machine, examples=20)
    assert len(examples) >= 20 and len(set(examples)) > 1 and max(examples) <= 12


def test_a_class_takes_the_keywords_and_hands_them_down():
    class Machine(ColoringMachine, target=PLAIN, max_n=3):
        pass

    class Child(Machine):
        pass

    assert len(Child().graph) == 3
    with pytest.raises(UsageError, match="name a target"):
        ColoringMachine()
    with pytest.raises(UsageError, match="max_degre"):
        type("Misspelt", (ColoringMachine,), {}, target=PLAIN, max_degre=3)


@pytest.mark.slow
def test_an_easy_fault_is_printed_as_steps_that_run_and_as_a_short_trace():
    machine = state_machine(subject("planted:StaleNeighbor"), max_n=4)
    text = printed(Violation, machine, examples=1000, steps=10, shrink=True)
    assert len(updates_in(text)) == 3 and "play_script" not in text
    with pytest.raises(Violation):
        exec("\n".join(re.findall(r"^state\b.*", text, re.M)), {machine.__name__: machine})


def test_a_failure_of_a_users_rule_gets_the_updates_of_its_own_example():
    class Machine(ColoringMachine, target=PLAIN):
        @initialize()
        def joins(self):
            assert not self.insert_edge(1, 0)

        def teardown(self):
            pass

    assert updates_in(printed(AssertionError, Machine)) == ["+ 1 0"]


def test_no_trace_is_printed_for_an_example_that_never_began():
    class Machine(ColoringMachine, target=PLAIN):
        @initialize()
        def fails(self):
            assert self._dyncolor.start

    assert "dyncolor-trace" not in printed(AssertionError, Machine, examples=20)


@pytest.mark.parametrize("deadline", [None, 3_600_000])
def test_the_statistics_name_the_situations_and_the_scripts(deadline):
    seen = []
    with collector.with_value(seen.append):
        run(state_machine(PLAIN, max_n=12), examples=12, deadline=deadline)
    said = describe_statistics(seen[0])
    scripts = set(re.findall(r"script: (\S+)", said)) - {"none"}
    assert "reached conflict" in said and bool(scripts) == (deadline is None)


def test_the_starts_reach_large_sizes_the_targets_constants_and_bad_luck():
    starts, pick = state_machine(subject("thresholds:OneSlotShort"))()._dyncolor.starts, picker(1)
    drawn = [starts.draw(pick) for _ in range(1500)]
    constants = starts.session.stats.target.constants
    assert any(start.max_degree > 256 for start in drawn)
    assert any(start.script == "chain" and start.n > 1000 for start in drawn)
    assert any(start.n > 2**16 for start in drawn) and any(start.unlucky for start in drawn)
    assert any(case.max_degree in constants for case in starts.fixed)


def test_unlucky_draws_reach_the_target_and_nothing_else():
    fair, state = random.Random.random, state_machine(subject("thresholds:ShortKeys"))()
    state.empty_graph(start={"n": 40, "max_degree": 3, "unlucky": 50})
    assert len({random.getrandbits(32) for _ in range(20)}) == 20
    with pytest.raises(Violation):
        state.move(name="toggle", center=0, size=40, choices=[0, 1, 7, 3, 12])
    state.teardown()
    assert random.Random.random is fair


def test_steps_keep_to_the_class_of_graphs_after_a_script_that_trusts_it():
    state = state_machine(PLAIN, graphs="forest")()
    state.empty_graph(start=Start(8, 6, script="rival-trees")._asdict())
    state.play_script()
    state.insert_clique(vertices=[*range(8)])
    assert state.graph.number_of_edges() == 7


def test_a_machine_with_rules_of_its_own_gets_a_huge_graph_only_if_it_asks():
    class Extended(state_machine(PLAIN)):
        @rule()
        def may_be_quadratic(self):
            pass

    class Asks(Extended, target=PLAIN, max_n=70_000):
        pass

    most = [max(case.n for case in each()._dyncolor.starts.fixed) for each in (Extended, Asks)]
    assert most == [2400, 70_000]


def test_one_subclass_s_failure_does_not_keep_the_scripts_from_another():
    base, scripts = state_machine(PLAIN, max_n=12), []

    class Failing(base):
        @initialize()
        def fails(self):
            assert not self.insert_edge(0, 1)

    class Other(base):
        def teardown(self):
            scripts.append(self._dyncolor.start and self._dyncolor.start.script)

    printed(AssertionError, Failing)
    run(Other, examples=12)
    assert any(scripts)


def test_an_edge_that_no_label_allows_is_not_said_to_be_inserted():
    class NoEdges(TwoSides):
        def allowed(self, u, v, graph):
            return {u, v} != {0, 1} and super().allowed(u, v, graph)

    state = state_machine(BySide, problem=NoEdges)()
    assert not state.insert_edge(0, 1) and state.insert_edge(2, 3)
    assert [*state.graph.edges] == [(2, 3)]


def test_a_users_rule_runs_after_a_script():
    scripts = []

    class Machine(ColoringMachine, target=PLAIN, max_n=12):
        @rule()
        def counts(self):
            scripts.append(self._dyncolor.start.script and self.graph.number_of_nodes())

    run(Machine, examples=40, steps=8)
    assert any(scripts)
