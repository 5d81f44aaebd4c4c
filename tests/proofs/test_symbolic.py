"""Running a function on symbols gives what running it on every input would."""

import functools
import math
import random
from fractions import Fraction

import pytest
import z3

from dyncolor_spec.proofs import Claim, Prover, function_claim, symbolic, tracing
from dyncolor_spec.proofs.steps import Lemma

x, y = z3.Ints("x y")


def decide(function, goal, *given):
    return Prover().decide(function_claim("test", function, [x, y], given=given, goal=goal))


@pytest.mark.parametrize("offset", [0, 1000], ids=["small", "large"])
@pytest.mark.parametrize(
    "function",
    [
        lambda a, b: a // (b or -2) - (3 - a) // 2 + a // -3 + 7 // (a or 1),
        lambda a, b: a % 3 + 5 * (a % -4) + 30 * (b % (a or 5)) + divmod(a, 2)[0],
        lambda a, b: a * b + a**2 + 2 ** (b % 3) + pow(a, 2, 5),
        lambda a, b: abs(a) + 9 * -b + ~a + +b + round(a) + math.ceil(b),
        lambda a, b: (a << 2) + (b >> 1) + (1 << a % 3) + (a & 5) + (b | -6) + (3 ^ a),
        lambda a, b: (a & b) + 7 * (a | b) + a.bit_length() + b.bit_count(),
        lambda a, b: [5, 6, 7, 8][b % 4] + {2: 9}.get(a, 0) + len(f"{a:x}") + len([0] * (b % 3)),
        lambda a, b: sorted([a, b, 1])[1] + (a != b) + (a >= b) + (a == None) + (a != "a"),  # noqa: E711
        lambda a, b: (a < math.inf) + 2 * (a < 1.5) + 4 * (Fraction(-1, 2) > b) + (a == math.nan),
        lambda a, b: int(a / 2) + int(Fraction(b, 3)) + math.isqrt(abs(a)) + int(b * 0.5),
    ],
)
def test_symbols_behave_as_python_s_integers_do(function, offset):
    """A small operand is pinned and a large one is not, so both ways are tried."""
    cases = [(a + offset, b - offset) for a in range(-2, 3) for b in range(-1, 2)]
    domain = z3.Or([z3.And(x == a, y == b) for a, b in cases])
    expected = z3.Sum([z3.If(z3.And(x == a, y == b), function(a, b), 0) for a, b in cases])
    assert decide(function, lambda result: result == expected, domain).status == "proved"


def count_up(a, b):
    while b < a:
        b += 1
    return b


@pytest.mark.slow
def test_a_long_loop_is_followed():
    assert decide(count_up, lambda r: r == x, x >= 248, x <= 250, y == 0).status == "proved"


def test_a_number_with_many_values_is_tried_at_each():
    def decided(most):
        return decide(lambda a, b: len(str(a)), lambda r: r <= 2, x >= -9, x <= most)

    assert decided(99).status == "proved"
    assert "fails at x = 100: the call gives 3" in decided(100).witness


def test_products_of_unbounded_inputs_stay_symbolic():
    result = decide(lambda a, b: -(-a // b), lambda r: z3.And(r * y >= x, r * y < x + y), y > 0)
    assert result.status == "proved"


def test_a_cached_function_is_followed():
    @functools.cache
    def fibonacci(a, b):
        return a if a < 2 else fibonacci(a - 1, b) + fibonacci(a - 2, b)

    assert decide(fibonacci, lambda r: r <= 13, x >= 0, x <= 7, y == 0).status == "proved"


@pytest.mark.parametrize(
    ("limit", "function", "reason"),
    [
        ((tracing, "MOST_STEPS"), lambda a, b: sum(1 for _ in iter(int, 1)), "has not returned"),
        ((symbolic, "MOST_BRANCHES"), count_up, "over 50 branches"),
        ((symbolic, "MOST_VALUES"), lambda a, b: int(a), "over 50 values"),
        ((symbolic, "MOST_PATHS"), lambda a, b: int(a), "over 50 paths"),
        ((symbolic, "MOST_STEPS"), count_up, "over 50 steps"),
        ((symbolic, "MOST_TERMS"), lambda a, b: sum([a] * 60), "over 50 terms"),
    ],
)
def test_a_limit_of_the_engine_is_unknown(monkeypatch, limit, function, reason):
    monkeypatch.setattr(*limit, 50)
    result = decide(function, lambda r: r == r)
    assert result.status == "unknown" and reason in result.reason


def test_a_function_cannot_catch_a_limit(monkeypatch):
    def careless(a, b):
        try:
            return count_up(a, b)
        except BaseException:
            return a

    monkeypatch.setattr(symbolic, "MOST_BRANCHES", 5)
    assert decide(careless, lambda r: r == x, x == 9, y == 0).status == "unknown"


def test_a_function_with_a_hidden_state_is_unknown():
    draws, kept = random.Random(1), []

    def remembers(a, b):
        kept.append(a)
        return (a > 0) + 0 * sum(kept)

    assert decide(lambda a, b: draws.randrange(10**9), lambda r: r >= 0).status == "unknown"
    assert "earlier calls" in decide(remembers, lambda r: r >= 0).reason


@pytest.mark.parametrize(
    ("function", "witness"),
    [
        (lambda a, b: 1 // (a - 12345), "ZeroDivisionError"),
        (lambda a, b: None if a == 12345 else 0, "returns None where an integer is needed"),
        (lambda a, b: exit(3) if a == 12345 else 0, "SystemExit: 3"),
    ],
)
def test_a_real_exception_refutes(function, witness):
    result = decide(function, lambda r: r == r)
    assert result.status == "refuted" and witness in result.witness
    assert "x = 12345" in result.witness


def test_a_counterexample_counts_only_if_the_real_function_agrees():
    """The two runs take the same path, and agree at x = 0, where that path is tried."""

    def right_on_integers(a, b):
        return a - a * (type(a) is int)

    result = decide(right_on_integers, lambda r: r < 5, x >= 0, y == 0)
    assert result.status == "unknown" and "only on integers" in result.reason


def test_an_input_that_no_path_covers_is_never_proved():
    def status(domain):
        paths = symbolic.Paths(lambda inputs: lambda: 1 if inputs(x) < 5 else 2, [x <= 3])
        lemma = Lemma("lemma", domain, paths.all_satisfy(lambda r: r > 0), confirm=paths.confirm)
        return Prover().decide(Claim("test", "", "", "", lambda: [lemma])).status

    assert (status([x <= 3]), status([x >= 0])) == ("proved", "unknown")
