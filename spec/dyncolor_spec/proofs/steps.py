"""The three kinds of step that a claim is made of: a lemma, an induction and a finite search.

A step may list another among its premises. It can then use that step's goal, and the cited step is
decided as part of the same claim. A plain z3 formula among the premises must be a hypothesis of the
claim, its range, or a definition. Anything else that z3 is to take on trust must be wrapped in a
`Fact`, so that the report prints it.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import z3

# The garbage collector may free a term in any thread, while the one that proves is inside z3.
z3.Z3_enable_concurrent_dec_ref(z3.main_ctx().ref())

Term: TypeAlias = Any
"""A z3 expression, or a number that z3 turns into one."""

power = z3.Function("power", z3.RealSort(), z3.RealSort(), z3.RealSort())
"""`power(a, n)` for a natural n. z3 knows only its recursion, and only inside an `Induction`."""

Confirm: TypeAlias = Callable[[Mapping[str, str]], str]
"""Tries z3's counterexample on real code and says what happened, or raises `Undecided`."""

Finder: TypeAlias = Callable[[], str | None]
"""A finite computation that returns a counterexample in words, or None if there is none."""


@dataclass(frozen=True, eq=False)
class Fact:
    """What z3 is given without proof: one instance of a law, or of another claim that it names."""

    text: str
    formula: Term


@dataclass(frozen=True, eq=False)
class Lemma:
    """`goal` follows from `given`: premises, `Fact`s, and other lemmas and inductions."""

    label: str
    given: Sequence[Term]
    goal: Term
    confirm: Confirm | None = None
    opaque_functions: bool = True
    """Replace each application of a z3 function, such as `exp(t)`, by a variable."""

    @property
    def hypotheses(self) -> list[Term]:
        cited = (item.goal if isinstance(item, Lemma | Induction) else item for item in self.given)
        return [item.formula if isinstance(item, Fact) else item for item in cited]

    @property
    def assumptions(self) -> list[str]:
        return [item.text for item in self.given if isinstance(item, Fact)]

    def queries(self) -> list["Lemma"]:
        """The questions that a step puts to z3."""
        return [self]


@dataclass(frozen=True, eq=False)
class Induction:
    """`holds(n)` is true of every natural n, and so of `at`, which must stand for one.

    `base` and `step(n)` define any other sequence that `holds` mentions: its value at 0, and how
    it goes from n to n + 1. The recursion of each `power` in `holds` is added automatically.
    """

    label: str
    given: Sequence[Term]
    holds: Callable[[Term], Term]
    at: Term
    base: Sequence[Term] = ()
    step: Callable[[Term], Sequence[Term]] = lambda n: ()

    @property
    def goal(self) -> Term:
        return self.holds(self.at)

    def queries(self) -> list[Lemma]:
        # A real n covers the naturals, and keeps the query where z3 has a decision procedure.
        zero, n = z3.RealVal(0), z3.Real("n")
        first, following = self.holds(zero), self.holds(n + 1)
        ones = [power(a, zero) == 1 for a in _bases(first)]
        products = [power(a, n + 1) == a * power(a, n) for a in _bases(following)]
        so_far = [n >= 0, self.holds(n), *products, *self.step(n)]
        return [
            Lemma(f"{self.label} (base)", [*self.given, *ones, *self.base], first),
            Lemma(f"{self.label} (step)", [*self.given, *so_far], following),
        ]


@dataclass(frozen=True, eq=False)
class Search:
    label: str
    run: Finder


Step: TypeAlias = Lemma | Induction | Search


def with_cited(steps: Iterable[Step]) -> list[Step]:
    """`steps` and all that they cite, each once, and each after what it cites."""
    order: dict[Step, None] = {}

    def visit(step: Step) -> None:
        if step not in order:
            for item in () if isinstance(step, Search) else step.given:
                if isinstance(item, Lemma | Induction):
                    visit(item)
            order[step] = None

    for step in steps:
        visit(step)
    return list(order)


def subterms(formulas: Iterable[Term]) -> Iterator[Term]:
    """Each distinct subterm once, and each before its own subterms."""
    seen, pending = set(), list(formulas)[::-1]
    while pending:
        term = pending.pop()
        if term.get_id() not in seen:
            seen.add(term.get_id())
            yield term
            pending.extend(term.children()[::-1])


def _bases(formula: Term) -> list[Term]:
    return [term.arg(0) for term in subterms([formula]) if term.decl().eq(power)]
