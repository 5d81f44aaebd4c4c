"""The interval arithmetic, against the decimal module's correctly rounded logarithm."""

import random
from decimal import Context, Decimal
from fractions import Fraction
from itertools import pairwise

import pytest

from dyncolor_spec.errors import Undecided
from dyncolor_spec.proofs.intervals import Interval, at, lg, lg_e, runs

EXACT = Context(prec=120)


def true_lg(value):
    number = EXACT.divide(value.numerator, value.denominator)
    return Fraction(EXACT.divide(EXACT.ln(number), EXACT.ln(2)))


@pytest.mark.parametrize("bits", [1, 3, 8, 32, 96])
def test_lg_encloses_the_logarithm_tightly(bits):
    rng = random.Random(bits)
    values = [1 + Fraction(rng.getrandbits(rng.randint(1, 70)) + 1, 2**35 + 1) for _ in range(200)]
    values += [2**k + Fraction(side, 2**120) for k in (1, 2, 64) for side in (-1, 1)]
    for value in values:
        found = lg(Interval.of(value), bits)
        assert found.low < true_lg(value) < found.high
        assert found.high - found.low <= Fraction(3, 2**bits)


def test_lg_of_a_power_of_two_is_exact():
    assert lg(Interval.of(1, 2**64), 16) == Interval.of(0, 64)


@pytest.mark.parametrize("bits", [2, 20, 128])
def test_lg_e(bits):
    assert lg_e(bits).low < Fraction(EXACT.divide(1, EXACT.ln(Decimal(2)))) < lg_e(bits).high


def test_arithmetic_takes_the_outer_ends():
    low, high = Interval.of(1, 2), Interval.of(4, 8)
    assert (low + high, low * Interval.of(3), high / low) == (
        Interval.of(5, 10),
        Interval.of(3, 6),
        Interval.of(2, 8),
    )
    assert (low.at_most(high), high.at_most(low), low.at_most(low)) == (True, False, None)


def test_runs_find_one_exception_between_equal_ends():
    odd_one = 12_345_678_901_234_567

    def is_odd_one(span, bits):
        if span.low <= odd_one <= span.high:
            return True if span.low == span.high else None
        return False

    found = runs(1, 2**64, is_odd_one)
    assert [run.value for run in found] == [False, True, False]
    assert (found[0].first, found[1].first, found[1].last, found[2].last) == (
        1,
        odd_one,
        odd_one,
        2**64,
    )
    assert all(a.last + 1 == b.first for a, b in pairwise(found))


def test_a_point_gets_more_digits_until_it_is_settled_or_given_up():
    assert at(5, lambda span, bits: "settled" if bits >= 200 else None) == "settled"
    with pytest.raises(Undecided, match="do not settle"):
        at(5, lambda span, bits: None)
