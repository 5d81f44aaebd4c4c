"""Following a Python function on every input in a domain, one path at a time.

z3 picks an input, and the function runs on it twice: on real integers and objects, and on symbols,
which record each branch. z3 then picks an input for each branch that was not taken, until none is
left. The paths are joined into one formula, which becomes a lemma's goal.

The symbols are trusted only as far as the real runs agree with them:

- On each path, both runs must give the same answer, and the real one must take no turn in the
  bytecode that the symbolic one did not. Otherwise the claim is unknown.
- Only a real run refutes: by raising, or by giving the answer that z3's counterexample predicts.
- A branch that seemed impossible is false in the formula, so the lemma's query checks that too.
"""

import operator
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

import z3

from dyncolor_spec.errors import Undecided
from dyncolor_spec.proofs import smt
from dyncolor_spec.proofs.steps import Lemma, Term
from dyncolor_spec.proofs.symbols import Operator, Symbol, simplest, term_of, value_of
from dyncolor_spec.proofs.tracing import GiveUp, NotModelled, Trace

MOST_BRANCHES = 1_100
"""On one path."""
MOST_PATHS, MOST_TERMS, MOST_STEPS = 10_000, 100_000, 20_000_000
"""Over all the paths of one function."""
MOST_VALUES = 2_000
"""Paths that pin a symbol with many values."""
_SMALL, _FEW = 64, 8
_CONTEXT = z3.main_ctx().ref()


class Crash(Exception):
    """The real function raises, or returns no integers, on the input that the message gives."""


class Inputs:
    """Turns z3 terms into a function's arguments. In a `real` run they are plain integers."""

    real = True

    def __init__(self, model: Term) -> None:
        self.model = model
        self._values: dict[int, tuple[Term, int]] = {}  # an id lasts only as long as its term

    def __call__(self, term: Term) -> Any:
        if id(term) not in self._values:
            self._values[id(term)] = term, _evaluate(term, self.model)
        return self._values[id(term)][1]


Prepare = Callable[[Inputs], Callable[[], Any]]
"""Builds the arguments, and returns the call to follow. That returns an integer, or several."""


@dataclass(eq=False)
class _Node:
    """A place in the tree of paths: a branch, the end of a path, or not yet visited."""

    path: Term = None
    """What the inputs that come here have in common."""
    condition: Term = None
    sides: dict[bool, "_Node"] = field(default_factory=dict)
    """Only those that some input takes."""
    pinned_value: int | None = None
    result: Sequence[Term] | None = None


class SymbolicRun(Inputs):
    """One walk down the tree, which grows where the input at hand leaves it."""

    real = False

    def __init__(self, integers: Inputs, paths: "Paths") -> None:
        self._integers, self._paths = integers, paths
        self._pinned: set[int] = set()
        self._branches = 0
        self.node = paths.root
        self.new_branches: list[_Node] = []
        self.tries_values = self.ended = False
        self.failure: str | None = None
        """Why the run cannot go on. It is kept, in case the function catches the exception."""

    def __call__(self, term: Term) -> Any:
        return Symbol(self._integers(term), self._paths.intern(term), self)

    def build(self, op: Operator, left: Term, right: Term) -> Term:
        self._require(
            len(self._paths.built) < MOST_TERMS, f"the function computes over {MOST_TERMS:,} terms"
        )
        return self._paths.build(op, left, right)

    def branch(self, condition: Term, taken: bool) -> bool:
        """Record whether the condition is true on the input at hand, and return that."""
        node = self.node
        self._branches += 1
        self._require(self._branches <= MOST_BRANCHES, _TOO_LONG.format(MOST_BRANCHES))
        if node.condition is None and node.result is None:
            node.condition = condition
            node.sides[taken] = _Node(_narrowed(node, taken))
            self.new_branches.append(node)
        self._require(node.condition is condition and taken in node.sides, _STATEFUL)
        self.node = node.sides[taken]
        return taken

    def pin(self, term: Term, value: int) -> int:
        """Narrow the path to the inputs on which the term has this value, and return it."""
        if not self.is_pinned(term):
            if not any(self._guess(term, value) for _ in range(_FEW)):
                self._bisect(term, value)
            self._pinned.add(id(term))
        return value

    def _guess(self, term: Term, value: int) -> bool:
        """Branch on the value that the first run to come here had."""
        if self.node.pinned_value is None:
            self.node.pinned_value = value
        guess = self.node.pinned_value
        return self.branch(self.build(operator.eq, term, guess), value == guess)

    def _bisect(self, term: Term, value: int) -> None:
        """Pin by binary search, which keeps the paths short when there are many values."""

        def below(limit: int) -> bool:
            return self.branch(self.build(operator.lt, term, limit), value < limit)

        self.tries_values = True
        high = 16
        while not below(high) or below(-high):
            high *= 2
        low = -high
        while high - low > 1:
            middle = (low + high) // 2
            low, high = (low, middle) if below(middle) else (middle, high)

    def is_pinned(self, term: Term) -> bool:
        self._require(id(term) in self._pinned or not self.ended, _STATEFUL)
        return id(term) in self._pinned

    def is_small(self, term: Term) -> bool:
        """Whether the term can have only a few values here, so that pinning it is cheap."""
        return self.is_pinned(term) or self._paths.is_small(self.node, term)

    def _require(self, condition: bool, failure: str) -> None:
        if self.failure or not condition:
            self.failure = self.failure or failure
            raise GiveUp(self.failure)


_STATEFUL = "the function depends on more than its arguments, such as on earlier calls"
_TOO_LONG = "a path has over {:,} branches. If a loop depends on an input, bound that input"
_TOO_WIDE = (
    "the function needs the exact value of a number, as for a float or an index, and over {:,} "
    "values are possible. Bound the inputs"
)


class Paths:
    """All the paths of a call, on the inputs that satisfy `domain`.

    >>> x = z3.Int("x")
    >>> paths = Paths(lambda inputs: lambda: max(inputs(x), 3), [x >= 0])
    >>> paths.all_satisfy(lambda result: x + result > 5)
    If(x < 3, x + 3 > 5, x + x > 5)
    """

    def __init__(self, prepare: Prepare, domain: Sequence[Term]) -> None:
        self._prepare, self.domain = prepare, domain
        self._solver = z3.SimpleSolver()
        self._solver.set(rlimit=smt.RLIMIT, ctrl_c=False)
        self._solver.add(*domain)
        self._most_work = self._work() + smt.RLIMIT
        self._steps = self._questions = self._values = 0
        self._interned: dict[int, Term] = {}
        self._small: dict[tuple[_Node, int], bool] = {}
        self.built: dict[object, Term] = {}
        self.root = _Node(z3.BoolVal(True))
        self._explore()

    def all_satisfy(self, goal: Callable[..., Term]) -> Term:
        """The condition on the input under which `goal` is true of the function's results."""

        @lru_cache(maxsize=None, typed=True)
        def at_end(*results: Term) -> Term:
            return z3.BoolSort().cast(goal(*results))

        nodes, formulas = [self.root], dict[_Node | None, Term]({None: z3.BoolVal(False)})
        for node in nodes:
            nodes += node.sides.values()
        for node in reversed(nodes):
            if node.condition is not None:
                sides = (formulas[node.sides.get(taken)] for taken in (True, False))
                formulas[node] = _choice(node.condition, *sides)
            else:
                formulas[node] = formulas[None] if node.result is None else at_end(*node.result)
        return formulas[self.root]

    def lemma(self, label: str, goal: Callable[..., Term], also: Sequence[Term] = ()) -> Lemma:
        """That the results satisfy `goal`, given the domain and `also`."""
        return Lemma(label, [*self.domain, *also], self.all_satisfy(goal), self.confirm)

    def confirm(self, values: Mapping[str, str]) -> str:
        """Run the real function on z3's counterexample, and say what it returns there."""
        fixed = [z3.Int(k) == text for k, text in values.items() if text.lstrip("-").isdigit()]
        model = self._example(z3.And(fixed))
        if model is None:
            raise Undecided("z3's counterexample is outside the inputs that were followed")
        answer, node = self._run_real(Inputs(model))[0], self.root
        while node.condition is not None:
            taken = z3.is_true(model.eval(node.condition, model_completion=True))
            node = node.sides.get(taken) or _Node()
        if node.result is None or answer != [_evaluate(term, model) for term in node.result]:
            raise Undecided(_disagreement(f"it returns {_listed(answer)} only on integers", model))
        return f"the call gives {_listed(answer)}"

    def intern(self, term: Term) -> Term:
        """One Python object for each term, so that `is` and `id` can stand in for z3's calls."""
        return self._interned.setdefault(term.get_id(), term)

    def build(self, op: Operator, left: Term, right: Term) -> Term:
        """Each path repeats the start of another, and z3 is slow to build a term."""
        key = op, *(x if type(x) is int else (id(x),) for x in (left, right))
        if key not in self.built:
            self.built[key] = self.intern(op(left, right))
        return self.built[key]

    def is_small(self, node: _Node, term: Term) -> bool:
        if (key := (node, id(term))) not in self._small:
            large = z3.Or(term < -_SMALL, term > _SMALL)
            self._small[key] = self._example(z3.And(node.path, large)) is None
        return self._small[key]

    def _explore(self) -> None:
        pending = [self._example(self.root.path)]
        if pending[0] is None:
            raise Undecided("the hypotheses contradict each other, so there is no input to try")
        for _ in range(MOST_PATHS):
            for node in self._follow(pending.pop()):
                other = True not in node.sides
                path = _narrowed(node, other)
                if (model := self._example(path)) is not None:
                    node.sides[other] = _Node(path)
                    pending.append(model)
            if not pending:
                return
            if self._steps > MOST_STEPS:
                raise Undecided(f"the function's paths take over {MOST_STEPS:,} steps in all")
        raise Undecided(f"the function has over {MOST_PATHS:,} paths")

    def _follow(self, model: Term) -> list[_Node]:
        """Add the path that this input takes to the tree. Returns the branches that are new."""
        integers = Inputs(model)
        run, trace = SymbolicRun(integers, self), Trace()
        try:
            answer, real_trace = self._run_real(integers)
        except Crash:
            self._require_modelled(run)
            raise
        try:
            results = [*map(simplest, _integers(trace.call(self._prepare(run))))]
        except (GiveUp, Undecided) as error:
            raise Undecided(run.failure or str(error)) from None
        except (Exception, SystemExit) as error:
            raise Undecided(_disagreement(f"only symbols cause {_named(error)}", model)) from error
        run.ended = True
        self._steps += trace.steps
        self._values += run.tries_values
        if self._values > MOST_VALUES:
            raise Undecided(_TOO_WIDE.format(MOST_VALUES))
        if run.failure or run.node.condition is not None:
            raise Undecided(run.failure or _STATEFUL)
        if answer != (found := [*map(value_of, results)]):
            detail = f"it returns {_listed(answer)} on integers and {_listed(found)} on symbols"
            raise Undecided(_disagreement(detail, model))
        # The first real run may have filled a cache, so a second one decides.
        if real_trace.departure_from(trace) and (
            place := self._run_real(integers)[1].departure_from(trace)
        ):
            raise Undecided(_disagreement(f"they part ways in {place}", model))
        run.node.result = [x if type(x) is bool else term_of(x) for x in results]
        return run.new_branches

    def _require_modelled(self, run: SymbolicRun) -> None:
        """A crash is no fault if it comes from data that the claim's real objects also lack."""
        try:
            Trace().call(self._prepare(run))
        except NotModelled as error:
            raise Undecided(str(error)) from None
        except (GiveUp, Exception, SystemExit):
            pass

    def _run_real(self, integers: Inputs) -> tuple[list[int], Trace]:
        call, trace, model = self._prepare(integers), Trace(), integers.model
        try:
            answer = [*map(simplest, _integers(trace.call(call)))]
        except (GiveUp, MemoryError) as error:
            raise Undecided(f"{str(error) or 'memory ran out'}, at {_shown(model)}") from None
        except (Exception, SystemExit) as error:
            raise Crash(f"{_named(error)}, at {_shown(model)}") from error
        self._steps += trace.steps
        return answer, trace

    def _example(self, condition: Term) -> Term:
        """An input in the domain that satisfies the condition, as z3's model, or None."""
        solver = self._solver
        solver.push()
        z3.Z3_solver_assert(_CONTEXT, solver.solver, condition.ast)
        answer = solver.check()
        self._questions += 1
        if answer == z3.unknown or (self._questions % 16 == 0 and self._work() > self._most_work):
            raise Undecided(
                "z3 reached its limit of work on the function's branches. Bounds on the inputs "
                "may help"
            )
        model = solver.model() if answer == z3.sat else None
        solver.pop()
        return model

    def _work(self) -> int:
        statistics = self._solver.statistics()
        return int(statistics.rlimit_count) if "rlimit count" in statistics.keys() else 0  # noqa: SIM118


# These three run thousands of times, and z3's C interface is several times faster than its classes.


def _narrowed(node: _Node, taken: bool) -> Term:
    turn = node.condition if taken else z3.BoolRef(z3.Z3_mk_not(_CONTEXT, node.condition.ast))
    return z3.BoolRef(z3.Z3_mk_and(_CONTEXT, 2, (z3.Ast * 2)(node.path.ast, turn.ast)))


def _choice(condition: Term, then: Term, otherwise: Term) -> Term:
    return z3.BoolRef(z3.Z3_mk_ite(_CONTEXT, condition.ast, then.ast, otherwise.ast))


def _evaluate(term: Term, model: Term) -> int:
    if isinstance(term, int):
        return term
    found = (z3.Ast * 1)()
    z3.Z3_model_eval(_CONTEXT, model.model, term.ast, True, found)
    value = z3.AstRef(found[0])
    return int(z3.Z3_get_numeral_string(_CONTEXT, value.ast))


def _integers(result: object) -> list[Any]:
    results = list(result) if isinstance(result, tuple | list) else [result]
    for item in results:
        if not isinstance(item, int):
            raise TypeError(f"the function returns {item!r} where an integer is needed")
    return results


def _listed(numbers: Sequence[int]) -> str:
    return ", ".join(map(str, numbers))


def _named(error: BaseException) -> str:
    return f"{type(error).__name__}: {error}"


def _shown(model: Term) -> str:
    inputs = (f"{name} = {model[name]}" for name in model.decls() if name.arity() == 0)
    return ", ".join(sorted(inputs)) or "any input"


def _disagreement(detail: str, model: Term) -> str:
    return (
        f"the function does not treat symbols as it treats real arguments: {detail}, "
        f"at {_shown(model)}"
    )
