"""Choosing claims from the paper's catalog, deciding them, and exporting their queries."""

import time
from collections.abc import Iterable, Iterator, Mapping
from fnmatch import fnmatchcase
from functools import cache
from types import MappingProxyType
from typing import Any

from dyncolor_spec.errors import Undecided, UsageError, did_you_mean
from dyncolor_spec.proofs import smt
from dyncolor_spec.proofs.claim import Claim, ClaimResult, Status
from dyncolor_spec.proofs.claims import SECTIONS
from dyncolor_spec.proofs.steps import Lemma, Search, Step, with_cited
from dyncolor_spec.proofs.symbolic import Crash

CLAIMS: Mapping[str, Claim] = MappingProxyType(
    {claim.name: claim for section in SECTIONS for claim in section}
)

Claims = Claim | Iterable[Claim] | Mapping[str, Claim]


def prove(
    names: Iterable[str] | None = None, claims: Claims | None = None
) -> Iterator[ClaimResult]:
    """Decide the named claims, or all of them, one at a time.

    A name may be a pattern, such as `chain-*`. One that matches nothing is refused at once.
    `claims` is what to choose from: one claim, or a list or a dict of them. The default
    is `CLAIMS`.
    """
    return map(Prover().decide, select(names, claims))


def export_smt2(names: Iterable[str] | None = None, claims: Claims | None = None) -> dict[str, str]:
    """From file name to SMT-LIB script, for every question that the named claims put to z3.

    A `.goal.smt2` file is unsat when its step holds. A `.hypotheses.smt2` file must be sat.
    """
    files = {}
    for claim in select(names, claims):
        try:
            steps = [step for step in with_cited(claim.steps()) if not isinstance(step, Search)]
        except (Crash, Undecided):
            continue  # it has no query, and `prove` says why
        for number, query in enumerate((q for step in steps for q in step.queries()), 1):
            scripts = smt.scripts(query)
            notes = [f"claim: {claim.name} ({claim.place})", f"step: {query.label}"]
            notes += [f"assumes: {text}" for text in dict.fromkeys(query.assumptions)]
            for kind, script, expected in (
                ("hypotheses", scripts.hypotheses, "sat"),
                ("goal", scripts.negation, "sat" if claim.expected == "refuted" else "unsat"),
            ):
                head = "".join(f"; {note}\n" for note in [*notes, f"expected: {expected}"])
                files[f"{claim.name}.{number:02}.{kind}.smt2"] = head + script
    return files


def by_name(claims: object, source: str = "claims") -> dict[str, Claim]:
    """One claim, or a list or a dict of them, checked. `source` is where they come from."""
    listed: Any = claims.values() if isinstance(claims, Mapping) else claims
    found: dict[str, Claim] = {}
    many = isinstance(listed, Iterable) and not isinstance(listed, str)
    for claim in listed if many else [listed]:
        if not isinstance(claim, Claim):
            raise UsageError(
                f"{source} must be a claim or a list of claims, but holds a value of type "
                f"{type(claim).__name__}. Make each with formula_claim or function_claim."
            )
        name = claim.name
        if not (isinstance(name, str) and name.strip() and name.isprintable()) or "/" in name:
            raise UsageError(
                f"a claim is named {name!r}. A name also names files, so make it one line of text "
                "with no /."
            )
        if found.setdefault(name, claim) is not claim:
            raise UsageError(f"two claims are named {name!r}. Rename one.")
    if not found:
        raise UsageError(f"{source} is empty, so there is nothing to prove.")
    return found


def select(names: Iterable[str] | None, among: Claims | None) -> list[Claim]:
    claims = (among or CLAIMS) if isinstance(among, Mapping | None) else by_name(among)
    if names is None:
        return list(claims.values())
    chosen: dict[str, Claim] = {}
    for pattern in [names] if isinstance(names, str) else names:
        matches = {n: c for n, c in claims.items() if n == pattern or fnmatchcase(n, pattern)}
        if not matches:
            hint = did_you_mean(pattern, claims)
            if pattern.endswith(".py"):
                hint = f"Name the list of claims too, as in {pattern}:CLAIMS. "
            raise UsageError(
                f"no claim is named {pattern!r}. {hint}`dyncolor list` shows the catalog."
            )
        chosen |= matches
    return list(chosen.values())


class Prover:
    """Remembers each step's outcome, since the claims of one section cite the same lemmas."""

    def __init__(self, rlimit: int = smt.RLIMIT) -> None:
        self._rlimit = rlimit
        self._examine = cache(self._examine_anew)

    def decide(self, claim: Claim) -> ClaimResult:
        start = time.perf_counter()
        status: Status = "checked" if claim.finite else "proved"
        witness = reason = None
        held: list[str] = []
        assumptions: dict[str, None] = {}
        try:
            if not (steps := with_cited(claim.steps())):
                raise Undecided("the claim has no steps")
            for step in steps:
                witness, assumed = self._examine(step)
                assumptions |= dict.fromkeys(assumed)
                if witness is not None:
                    status = "refuted"
                    break
                held.append(step.label)
        except Crash as error:
            status, witness = "refuted", str(error)
        except Undecided as error:
            status, reason = "unknown", str(error)
        return ClaimResult(
            name=claim.name,
            statement=claim.statement,
            place=claim.place,
            scope=claim.scope,
            status=status,
            expected=claim.expected,
            witness=witness,
            assumptions=tuple(assumptions),
            seconds=time.perf_counter() - start,
            correction=claim.correction,
            steps=tuple(held),
            reason=reason,
        )

    def _examine_anew(self, step: Step) -> tuple[str | None, list[str]]:
        """A counterexample or None, and the facts that were assumed."""
        if isinstance(step, Search):
            return step.run(), []
        queries = step.queries()
        witness = next(filter(None, map(self._counterexample, queries)), None)
        return witness, [text for query in queries for text in query.assumptions]

    def _counterexample(self, query: Lemma) -> str | None:
        scripts = smt.scripts(query)
        try:
            model = smt.example(scripts.negation, self._rlimit)
            vacuous = model is None and smt.example(scripts.hypotheses, self._rlimit) is None
        except Undecided as error:
            raise Undecided(f'z3 gave up on "{query.label}": {error}') from None
        if vacuous:
            raise Undecided(f'the hypotheses of "{query.label}" contradict each other')
        if model is None:
            return None
        values = {scripts.names.get(name, name): text for name, text in model.items()}
        order = [*scripts.names.values(), *sorted(values)]
        shown = [f"{name} = {values[name]}" for name in dict.fromkeys(order) if name in values]
        witness = f'"{query.label}" fails at {", ".join(shown) or "any values"}'
        return f"{witness}: {query.confirm(values)}" if query.confirm else witness
