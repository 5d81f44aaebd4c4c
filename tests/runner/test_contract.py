"""The palette and the recourse bound, from the expression to the verdict."""

import pytest

import dyncolor_fuzz
from command import subject
from dyncolor_fuzz.model.target import Target
from dyncolor_fuzz.model.trace import Trace
from dyncolor_fuzz.runner.session import Session
from dyncolor_spec.contract import Contract
from dyncolor_spec.errors import UsageError, Violation
from dyncolor_spec.expression import Sizes, parse


@pytest.mark.parametrize(
    ("text", "size"),
    [
        ("delta+1", 11),
        (" 2*delta - 1", 19),
        ("(1+0.1)*delta", 11),
        ("delta/4", 2),
        ("max(deg, delta_now)**2 % 7", 2),
        ("ceil(sqrt(delta)) + log2(0)", 4),
    ],
)
def test_an_expression_is_exact(text, size):
    assert parse(text).value(Sizes(10, 3, 2)) == size


@pytest.mark.parametrize(
    "text",
    ["", "2delta", "k+1", "delta^2", "open('x','w')", "delta.real", "min(1)", "1e999", "(" * 300],
)
def test_anything_but_arithmetic_is_refused(text):
    with pytest.raises(UsageError, match="palette"):
        parse(text, options=())


@pytest.mark.parametrize("text", ["1/deg", "9**9**9", "sqrt(deg-1)", "(deg-1)**0.5"])
def test_an_expression_without_a_value_says_so(text):
    with pytest.raises(UsageError, match="has no value"):
        parse(text).value(Sizes(1))


def scripted_colors(*readings):
    """A target that shows these colorings in turn."""

    class Scripted:
        step = 0

        def insert(self, u, v):
            self.step += 1

        delete = insert

        def color(self, v):
            return readings[self.step][v]

    return Scripted


def broken_check(readings, updates, **contract):
    session = Session(Target.python(scripted_colors(*readings)))
    try:
        session.play(Trace(len(readings[0]), 2, 0, updates, Contract(**contract)))
    except Violation as violation:
        return violation.check
    return None


JOIN, PART = ("+", 0, 1), ("-", 0, 1)


@pytest.mark.parametrize(
    ("readings", "updates", "contract", "check"),
    [
        ([[0, 1, 2]], [], {}, None),
        ([[1, 2, 3]], [], {}, None),
        ([[0, 1, 3]], [], {}, "palette"),
        ([[3, 1, 1], [0, 1, 1]], [JOIN], {}, "palette"),
        ([[1, 1, 4]], [], {}, "palette"),
        ([[1, 1, -1]], [], {}, "palette"),
        ([[1, 2, 3]], [], {"first_color": 0}, "palette"),
        ([[0, 1, 2]], [], {"first_color": 1}, "palette"),
        ([[-5, 99, 7]], [], {"palette": "none"}, None),
        ([[0, 0, None]], [], {"palette": "none"}, "proper"),
        ([[0, 0, 0]], [], {"palette": "0"}, "palette"),
        ([[0, 1, 2, 3]], [], {"palette": "n"}, None),
        ([[0, 1, 2, 3]], [], {"palette": "n-1"}, "palette"),
        ([["a", "b", "c"]], [], {}, None),
        ([["a", "b", "c"]], [], {"palette": "delta"}, "palette"),
        ([[0, 1, "c"]], [], {"palette": "delta"}, "palette"),
        ([[0, 0, 0], [0, 1, 0], [0, 1, 0]], [JOIN, PART], {"palette": "deg+1"}, "palette"),
        ([[0, 0, 0], [0, 1, 1]], [JOIN], {"palette": "deg+1"}, "palette"),
        ([[0, 0, 0], [0, 1, 1]], [JOIN], {"palette": "delta_now+1"}, None),
        ([[0, 0, 0], [0, 1, 1], [0, 0, 1]], [JOIN, PART], {"palette": "delta_now+1"}, "palette"),
        (["aaa", "aba", "aba"], [JOIN, PART], {"palette": "delta_now+1"}, "palette"),
        ([[0, 0, 0], [1, 2, 0]], [JOIN], {"max_recourse": 2}, None),
        ([[0, 0, 0], [1, 2, 0]], [JOIN], {"max_recourse": 1}, "recourse"),
        ([[0, 0, 0], [1, 2, 0]], [JOIN], {"max_recourse": "n-1"}, None),
        ([[0, 0, 0], [1, 2, 0]], [JOIN], {"max_recourse": "log2(n)"}, "recourse"),
        ([[0, 0, 0], [1, 2, 0]], [JOIN], {"max_recourse": "delta"}, None),
        ([[0, 0, 0], [1, 2, 0]], [JOIN], {"max_recourse": "delta_now"}, "recourse"),
        ([[0, 0, 0], [0, 1, 0], [0, 0, 0]], [JOIN, PART], {"max_recourse": "deg"}, None),
        ([[0, 0, 0], [0, 1, 0], [1, 0, 0]], [JOIN, PART], {"max_recourse": "deg"}, "recourse"),
    ],
)
def test_each_rule_at_its_edge(readings, updates, contract, check):
    assert broken_check(readings, updates, **contract) == check


@pytest.mark.parametrize(
    ("name", "flags", "check"),
    [
        ("Local", {"palette": "deg+1"}, None),
        ("Local", {"palette": "delta_now+1"}, None),
        ("Plain", {"palette": "deg+1"}, "palette"),
        ("Edges", {"palette": "2*deg-1"}, "palette"),
        ("Edges", {"palette": "delta+1"}, "palette"),
        ("Edges", {"max_recourse": 0}, None),
        ("Plain", {"max_recourse": 0}, "recourse"),
    ],
)
def test_the_contract_decides_the_verdict_and_travels_in_the_trace(name, flags, check, tmp_path):
    target = subject(f"correct:{name}")
    result = dyncolor_fuzz.verify(target, updates=6000, out=tmp_path, shrink_time=0, **flags)
    assert result.verdict == ("fail" if check else "pass")
    for failure in result.failures:
        assert dyncolor_fuzz.replay(failure.path, target).failures[0].check == check


def test_the_origin_holds_across_runs(tmp_path):
    target = subject("unruly:DriftingOrigin")
    (failure,) = dyncolor_fuzz.verify(target, updates=6000, out=tmp_path).failures
    assert failure.check == "palette" and "first_color" in failure.path.read_text()
    assert dyncolor_fuzz.replay(failure.path, target).verdict == "fail"
