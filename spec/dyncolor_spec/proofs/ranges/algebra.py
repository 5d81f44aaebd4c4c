"""Asking z3 whether something holds of λ throughout an interval of Δ.

With λ = Δ+2 and L = 1 the bound is tight at every Δ, so interval arithmetic would have to visit
each one. z3 sees at once that it holds. It is told only true things about the formula, so a proof
is sound. Where it finds none, the caller goes on with smaller intervals.
"""

import operator
from collections.abc import Callable
from contextlib import suppress

import z3

from dyncolor_spec.errors import Undecided
from dyncolor_spec.expression import Formula
from dyncolor_spec.proofs import smt
from dyncolor_spec.proofs.formulas import repeated
from dyncolor_spec.proofs.ranges.formula import Enclosure
from dyncolor_spec.proofs.steps import Lemma, Term

Goal = Callable[[Term, Term], Term]

HIGHEST_POWER = 8
_RLIMIT = 100_000
_OPERATORS = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}


def proves(lam: Formula, bounds: Enclosure, goal: Goal) -> bool:
    """Whether z3 finds `goal(Δ, λ)` true at every Δ that `bounds` covers.

    It is asked over the reals first, where it can deal with roots. Then it is asked over the
    integers, where it can deal with rounding.
    """
    for whole in (z3.Real, lambda name: z3.ToReal(z3.Int(name))):
        model = _Model(bounds, whole)
        wanted = goal(model.delta, model.term(lam))
        with suppress(Undecided):
            if smt.example(smt.scripts(Lemma("", model.facts, wanted)).negation, _RLIMIT) is None:
                return True
        if not model.is_rational:
            break
    return False


class _Model:
    """A formula as a z3 term, with the facts that define its auxiliary variables."""

    def __init__(self, bounds: Enclosure, whole: Callable[[str], Term]) -> None:
        self._bounds, self._whole = bounds, whole
        self._variables = 0
        self.delta = whole("delta")
        self.facts = [self.delta >= bounds.first, self.delta <= bounds.last]
        self.is_rational = True

    def term(self, formula: Formula) -> Term:
        bounds, op = self._bounds.of(formula), formula.op
        if bounds.low == bounds.high:
            return z3.RealVal(bounds.low)
        if op == "delta":
            return self.delta
        exponent = self._bounds.of(formula.parts[-1])
        times, degree = exponent.low.as_integer_ratio()
        is_algebraic = exponent.low == exponent.high and max(abs(times), degree) <= HIGHEST_POWER
        if (
            op in ("log2", "ln", "exp")
            or (op == "**" and not is_algebraic)
            or (op == "%" and self._whole is z3.Real)
        ):
            return self._variable(z3.Real, formula)  # only its bounds are known
        a, b = self.term(formula.parts[0]), self.term(formula.parts[-1]) if formula.parts[1:] else 0
        match op:
            case "min" | "max":
                return z3.If(a <= b if op == "min" else a >= b, a, b)
            case "floor":
                return self._floor(a)
            case "ceil":
                return -self._floor(-a)
            case "%":
                return a - b * self._floor(a / b)
            case "**":
                raised = repeated(a, times) if times >= 0 else 1 / repeated(a, -times)
                if degree == 1:
                    return raised
                root, self.is_rational = self._variable(z3.Real, formula), False
                self.facts.append(repeated(root, degree) == raised)
                return root
        return _OPERATORS[op](a, b)

    def _floor(self, x: Term) -> Term:
        rounded = self._variable(self._whole)
        self.facts += [rounded <= x, x < rounded + 1]
        return rounded

    def _variable(self, sort: Callable[[str], Term], formula: Formula | None = None) -> Term:
        self._variables += 1
        variable = sort(f"v{self._variables}")
        if formula:
            bounds = self._bounds.of(formula)
            self.facts += [variable >= z3.RealVal(bounds.low), variable <= z3.RealVal(bounds.high)]
        return variable
