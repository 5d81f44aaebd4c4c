"""`dyncolor params LOW..HIGH --lam --depth`, against a plain loop over every Δ."""

import ast
import json
import math
import random
from decimal import Decimal, localcontext
from fractions import Fraction

import pytest

from dyncolor.cli import main
from dyncolor_spec.errors import UsageError
from dyncolor_spec.proofs import check_parameters
from dyncolor_spec.proofs.parameters import shape_at
from dyncolor_spec.proofs.ranges import decide
from dyncolor_spec.proofs.ranges.formula import Enclosure, NoValue, TooWide, parse

with localcontext(prec=70):
    LN_2 = Decimal(2).ln()


def snapped(x):
    """With 70 digits, a number within 10^-50 of an integer is taken to be that integer."""
    return Decimal(round(x)) if abs(x - round(x)) < Decimal("1e-50") else x


def value(text, **names):
    """A formula's value by decimal arithmetic, which shares nothing with the code under test."""
    functions = {
        "ceil": math.ceil,
        "floor": math.floor,
        "sqrt": Decimal.sqrt,
        "log2": lambda x: x.ln() / LN_2,
        "ln": Decimal.ln,
        "exp": Decimal.exp,
        "abs": abs,
        "min": min,
        "max": max,
        "Add": lambda a, b: a + b,
        "Sub": lambda a, b: a - b,
        "Mult": lambda a, b: a * b,
        "Div": lambda a, b: a / b,
        "Pow": lambda a, b: a**b if a or b else 1,
        "FloorDiv": lambda a, b: math.floor(snapped(a / b)),
        "Mod": lambda a, b: a - b * math.floor(snapped(a / b)),
    }

    def walk(node):
        match node:
            case ast.Constant(number):
                return Decimal(str(number))
            case ast.Name(name):
                return Decimal(names[name])
            case ast.UnaryOp(_, operand):
                return -walk(operand)
            case ast.BinOp(left, op, right):
                name, parts = type(op).__name__, [left, right]
            case ast.Call(ast.Name(name), parts):
                pass
        return snapped(Decimal(functions[name](*map(walk, parts))))

    with localcontext(prec=70):
        return walk(ast.parse(text, mode="eval").body)


def by_a_loop(low, high, lam, depth):
    """The first failure and the worst ratio, each as (Δ, λ, L)."""
    points = []
    for delta in range(low, high + 1):
        length = int(value(depth, delta=delta))
        points.append((delta, int(value(lam, delta=delta, depth=length)), length))

    def fails(delta, p, i):
        return p < 2 or i < 1 or Fraction(delta, p**i) * Fraction(p + 1, p - 1) ** i >= 1

    sized = [(delta, p, i) for delta, p, i in points if delta >= 1 and p >= 1 and i >= 0]
    worst = max(sized, key=lambda point: Fraction(point[1] ** point[2], point[0]), default=None)
    return next((point for point in points if fails(*point)), None), worst


@pytest.mark.parametrize(
    ("low", "high", "lam", "depth"),
    [
        (0, 3000, "ceil(sqrt(delta))+2", "2"),
        (500, 3000, "floor(sqrt(delta))+2", "2"),
        (9, 3000, "3*floor(sqrt(delta))-1", "2"),
        (1, 900, "delta+2", "1"),
        (1, 900, "delta+2-delta%701//700", "1"),
        (1, 900, "min(delta//2*2+3, 803)", "1"),
        (5, 900, "2*delta", "1"),
        (1, 900, "delta+2+abs(delta-450)//9", "1"),
        (1, 900, "ceil(1.1*delta)+1", "1"),
        (1, 400, "ceil(delta**(1/3))+2", "3"),
        (2, 300, "ceil(delta**(1/depth))+2", "ceil(log2(delta)/3)"),
        (2, 900, "ceil(sqrt(delta))+2+delta%3", "2+delta%2"),
        (2, 300, "5", "ceil(max(1, log2(delta))/log2(3))"),
        (2, 300, "ceil(2**(log2(delta)/2))+2", "2"),
        (2, 130, "floor(exp(ln(delta)/3))+3", "3"),
        (2, 130, "floor(sqrt(2*delta)*sqrt(delta/2))+2", "1"),
        (2, 130, "9", "floor(log2(3*delta)-log2(3))+floor(1/2+ln(delta)/ln(9))"),
        (0, 9, "2", "3"),
        (1, 40, "30-delta", "2"),
        (1, 40, "50", "3-delta//10"),
    ],
)
def test_the_first_failure_and_the_worst_ratio_are_those_of_a_loop(low, high, lam, depth):
    result = check_parameters(low, high, lam=lam, depth=depth)
    assert (result.reason, result.worst_reason) == (None, None)
    assert (result.failure, result.worst) == by_a_loop(low, high, lam, depth)


def random_formula(draw, size):
    if size == 0:
        return draw.choice(["delta", "delta", "delta", "2", "3", "7", "0.5", "(-2)", "(1/3)", "40"])
    a, b = (random_formula(draw, draw.randrange(size)) for _ in "ab")
    forms = [f"({a}{op}{b})" for op in ("+", "-", "*", "/", "//", "%")]
    forms += [f"{name}({a})" for name in ("ceil", "floor", "sqrt", "log2", "ln", "abs")]
    forms += [f"min({a},{b})", f"max({a},{b})", f"({a}**2)", f"({a}**(2/3))", f"({a}**-1)"]
    return draw.choice([*forms, f"exp({a}%3)", f"(delta**({a}%2))"])


def test_the_bounds_on_an_interval_enclose_each_value_in_it():
    draw, enclosed = random.Random(1), 0
    for _ in range(400):
        text, low = random_formula(draw, 4), draw.randrange(1, 60)
        high = low + draw.choice([0, 1, 30])
        try:
            bounds = Enclosure(low, high, 16).of(parse(text, "--lam"))
        except (NoValue, TooWide):
            continue
        for delta in {low, high, draw.randint(low, high)}:
            found, slack = Fraction(value(text, delta=delta)), Fraction(1, 10**40)
            assert bounds.low - slack <= found <= bounds.high + slack, (text, delta)
        enclosed += 1
    assert enclosed > 250


@pytest.mark.slow
@pytest.mark.parametrize(
    ("low", "lam", "depth", "failure", "worst"),
    [
        (2, "ceil(sqrt(delta))+2", 2, None, 2),
        (10**8, "delta+2", 1, None, 10**8),
        (2, "delta//2*2+3", 1, None, 2),
        (2, "ceil(sqrt(delta))+2+delta%3", 2, None, 2),
        (9, "3*floor(sqrt(delta))-1", 2, None, 31_622**2),
        (2, "delta+2-delta//987654321*(987654321//delta)", 1, 987_654_321, 2),
    ],
)
def test_a_billion_degrees_take_few_steps(monkeypatch, low, lam, depth, failure, worst):
    monkeypatch.setattr(decide, "MOST_INTERVALS", 10_000)
    result = check_parameters(low, 10**9, lam=lam, depth=depth)
    assert (result.reason, result.failure and result.failure.delta) == (None, failure)
    assert result.worst.delta == worst


def test_no_floating_point_is_used():
    """As a float, the root of 10^40 + 1 is 10^20."""
    delta = 10**40 + 1
    assert check_parameters(delta, delta, lam="ceil(sqrt(delta))", depth=2).worst.lam == 10**20 + 1


def test_the_paper_s_own_formulas_fail_at_3_only():
    total = "lg(exp(16/lg(lg(Δ)))*Δ)"
    formulas = {"lam": f"ceil(2^({total}/L))", "depth": f"floor({total}/lg(lg(Δ)))"}
    assert check_parameters(3, 100, **formulas).failure == (3, *shape_at(3))
    assert check_parameters(4, 10**6, **formulas)
    with pytest.raises(UsageError, match="--depth has no value at Δ = 2: it divides by zero"):
        check_parameters(2, 100, **formulas)


@pytest.fixture
def run(capsys):
    return lambda *words: (main(["params", *words]), *capsys.readouterr())


def test_a_failure_as_text_and_as_json(run, tmp_path):
    path = tmp_path / "out.json"
    status, out, _ = run("1,000..2^20", "--lam", "34", "--depth", "2", "--json", str(path))
    assert status == 1
    assert "first false at Δ = 1,028" in out and "1.156·Δ colors, at Δ = 1,000" in out
    report = json.loads(path.read_bytes())
    assert (report["verdict"], report["failure"]["delta"]) == ("fail", 1028)
    assert (report["worst"]["palette"], report["worst"]["ratio"]) == (1156, 1.156)


@pytest.mark.parametrize(
    ("degrees", "lam", "depth", "status", "text"),
    [
        ("1000", "34", "2", 0, "holds for Δ = 1,000"),
        ("2..9", "1", "2", 1, "needs λ ≥ 2"),
        ("2..9", "2", "9", 1, "with λ = 2"),
        ("2..9", "3+1//(9-delta)", "1", 1, "not found: --lam has no value at Δ = 9"),
        ("2..1e9", "3", "delta+1", 0, "over 2^8192 colors"),
        ("2..9", "floor((sqrt(delta)+1)*(sqrt(delta)-1))+3", "1", 3, "too close to an integer"),
        ("9000..9001", "2**delta", "1", 3, "too large to compute"),
        ("2..1e9", "delta*(delta+1)/2+2", "1", 3, "The bound holds up to Δ = "),
    ],
)
def test_statuses(run, monkeypatch, degrees, lam, depth, status, text):
    monkeypatch.setattr(decide, "MOST_INTERVALS", 300)
    found, out, _ = run(degrees, "--lam", lam, "--depth", depth)
    assert found == status and text in out, out


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("2..9", "a range needs your own formulas"),
        ("2..9 --lam 5", "--lam needs --depth"),
        ("9..2 --lam 5 --depth 2", "is empty"),
        ("2.. --lam 5 --depth 2", "whole number"),
        ("9 --depth delta", "only with --lam"),
        ("2..9 --lam sqrt(delta)+9 --depth 2", "not a whole number at Δ = 2"),
        ("2..99 --lam 50+delta//77/2 --depth 2", "not a whole number at Δ = 77"),
        ("2..9 --lam 9 --depth 1.5", "--depth is not a whole number"),
        ("2..99 --lam 50+1//(delta-77) --depth 2", "no value at Δ = 77: it divides by zero"),
        ("2..99 --lam 50+ceil(sqrt(76-delta)) --depth 2", "at Δ = 77: it takes a root"),
        ("0..9 --lam 9 --depth ceil(log2(delta))", "logarithm of 0"),
        ("2..9 --lam ceil(log(delta)) --depth 2", "log needs a base"),
        ("2..9 --lam n --depth 2", "n is not known"),
        ("2..9 --lam 9 --depth depth", "depth is not known"),
        ("2..9 --lam max(delta) --depth 2", "two arguments"),
        ("2..9 --lam ceil( --depth 2", "not a formula"),
        ("2..9 --lam 1e99999999 --depth 2", "out of range"),
        ("2..9 --lam __import__('os') --depth 2", "is not known"),
    ],
)
def test_bad_usage(run, words, message):
    status, out, err = run(*words.split())
    assert (status, out) == (2, "")
    assert message in err
