"""A query as SMT-LIB text, and z3's answer to that text.

z3 reads the same text that `--smt2` exports, in a context of its own, so an answer depends neither
on what was asked before nor on the speed of the machine.
"""

import re
from collections.abc import Sequence
from typing import NamedTuple

import z3

from dyncolor_spec.errors import Undecided
from dyncolor_spec.proofs.steps import Lemma, Term, subterms

RLIMIT = 20_000_000
"""The limit for each question, in z3's own count of work."""

_ASCII = str.maketrans({"Δ": "Delta", "λ": "lambda_", "β": "beta", "η": "eta", "Γ": "Gamma"})
_ARITHMETIC = {
    getattr(z3, f"Z3_OP_{name}")
    for names in (
        "TRUE FALSE AND OR NOT IMPLIES XOR ITE EQ DISTINCT UNINTERPRETED",
        "ANUM LE GE LT GT ADD SUB UMINUS MUL DIV IDIV MOD",
    )
    for name in names.split()
}


class Scripts(NamedTuple):
    """A query is proved when `hypotheses` is sat and `negation` is unsat."""

    hypotheses: str
    negation: str
    names: dict[str, str]
    """From a symbol in the scripts to its name in a witness."""


def scripts(query: Lemma) -> Scripts:
    """Each application of an opaque function, such as `exp`, becomes a variable named after it.

    That forgets facts and adds none, so a proof stays a proof, and what remains is decidable.
    A query that is not plain arithmetic over the integers or over the reals is written as it is.
    """
    formulas = [z3.BoolSort().cast(f) for f in [*query.hypotheses, z3.Not(query.goal)]]
    terms = [(term.decl().kind() if z3.is_app(term) else None, term) for term in subterms(formulas)]
    opaque = [term for kind, term in terms if kind == z3.Z3_OP_UNINTERPRETED]
    readable = [term.decl().name() if z3.is_const(term) else _one_line(term) for term in opaque]
    readable = [name.replace("|", "") for name in readable]
    symbols = [name.translate(_ASCII) for name in readable]
    sorts = {term.sort_kind() for _, term in terms} - {z3.Z3_BOOL_SORT}
    if (
        sorts not in ({z3.Z3_INT_SORT}, {z3.Z3_REAL_SORT})
        or any(kind not in _ARITHMETIC for kind, _ in terms)
        or len(set(symbols)) < len(symbols)
        or not (query.opaque_functions or all(map(z3.is_const, opaque)))
    ):
        return Scripts(_verbatim(formulas[:-1]), _verbatim(formulas), {})
    variables = [z3.Const(name, term.sort()) for name, term in zip(symbols, opaque, strict=True)]
    renaming = list(zip(opaque, variables, strict=True))
    lines = [f"(assert {_one_line(z3.substitute(f, *renaming))})" for f in formulas]
    linear = not any(_is_nonlinear(kind, term) for kind, term in terms)
    head = [f"(set-logic QF_{'L' if linear else 'N'}{'I' if z3.Z3_INT_SORT in sorts else 'R'}A)"]
    head += [f"(declare-fun {v.sexpr()} () {v.sort().sexpr()})" for v in variables]

    def script(assertions: Sequence[str]) -> str:
        return "\n".join([*head, *assertions, "(check-sat)", ""])

    return Scripts(script(lines[:-1]), script(lines), dict(zip(symbols, readable, strict=True)))


def example(script: str, rlimit: int) -> dict[str, str] | None:
    """Values that satisfy the script, or None if it is unsat. If z3 gives up, it is `Undecided`."""
    context = z3.Context()
    # Named engines: z3's default strategy for these logics switches engines by the clock.
    engine = z3.Tactic("qfnra-nlsat" if "(set-logic QF_NRA)" in script else "smt", context)
    if script.startswith("(set-logic ALL)"):  # x**2 is decided only as x*x
        engine = z3.Then(z3.With(z3.Tactic("simplify", context), expand_power=True), engine)
    solver = engine.solver()
    solver.set(rlimit=rlimit, ctrl_c=False)
    try:
        assertions = z3.parse_smt2_string(script, ctx=context)
        solver.add(assertions)
        result = solver.check()
    except z3.Z3Exception as error:
        raise Undecided(str(error)) from None
    if result == z3.unsat:
        return None
    if result == z3.unknown:
        reason = solver.reason_unknown()
        raise Undecided("it reached its limit of work" if reason == "canceled" else reason)
    model = solver.model()
    if any(z3.is_false(model.eval(assertion)) for assertion in assertions):
        raise Undecided("its example does not satisfy the formulas")
    named = (d for d in model.decls() if d.kind() == z3.Z3_OP_UNINTERPRETED)
    return {d.name(): re.sub(r"\s+", " ", str(model[d])) for d in named}


def _verbatim(formulas: Sequence[Term]) -> str:
    solver = z3.SimpleSolver()
    solver.add(*formulas)
    return f"(set-logic ALL)\n{solver.sexpr()}(check-sat)\n"


def _is_nonlinear(kind: int | None, term: Term) -> bool:
    def varies(factor: Term) -> bool:
        return not (z3.is_int_value(factor) or z3.is_rational_value(factor))

    if kind == z3.Z3_OP_MUL:
        return sum(map(varies, term.children())) > 1
    return kind in (z3.Z3_OP_DIV, z3.Z3_OP_IDIV, z3.Z3_OP_MOD) and varies(term.arg(1))


def _one_line(term: Term) -> str:
    return " ".join(term.sexpr().split())
