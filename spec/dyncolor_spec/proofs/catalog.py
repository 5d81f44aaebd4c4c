"""Every claim by name, and the two things to do with a selection of them."""

import difflib
from collections.abc import Iterable, Iterator, Mapping
from fnmatch import fnmatchcase
from types import MappingProxyType

from dyncolor_spec.errors import UsageError
from dyncolor_spec.proofs import smt
from dyncolor_spec.proofs.claim import Claim, ClaimResult
from dyncolor_spec.proofs.claims import SECTIONS
from dyncolor_spec.proofs.prover import Prover
from dyncolor_spec.proofs.steps import Search, with_cited
from dyncolor_spec.proofs.symbolic import Crash
from dyncolor_spec.undecided import Undecided

CLAIMS: Mapping[str, Claim] = MappingProxyType(
    {claim.name: claim for section in SECTIONS for claim in section}
)


def prove(
    names: Iterable[str] | None = None, claims: Mapping[str, Claim] | None = None
) -> Iterator[ClaimResult]:
    """Decide the named claims, or all of them, one at a time.

    A name may be a pattern, such as `chain-*`. One that matches nothing is refused at once.
    `claims` is the catalog to choose from, by default `CLAIMS`.
    """
    return map(Prover().decide, _select(names, claims or CLAIMS))


def export_smt2(
    names: Iterable[str] | None = None, claims: Mapping[str, Claim] | None = None
) -> dict[str, str]:
    """From file name to SMT-LIB script, for every question that the named claims put to z3.

    A `.goal.smt2` file is unsat when its step holds. A `.hypotheses.smt2` file must be sat.
    """
    files = {}
    for claim in _select(names, claims or CLAIMS):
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


def _select(names: Iterable[str] | None, claims: Mapping[str, Claim]) -> list[Claim]:
    if names is None:
        return list(claims.values())
    chosen: dict[str, Claim] = {}
    for pattern in [names] if isinstance(names, str) else names:
        matches = {name: claim for name, claim in claims.items() if fnmatchcase(name, pattern)}
        if not matches:
            close = difflib.get_close_matches(pattern, claims, n=1)
            hint = f"Did you mean {close[0]}? " if close else ""
            raise UsageError(
                f"no claim is named {pattern!r}. {hint}`dyncolor list` shows them all."
            )
        chosen |= matches
    return list(chosen.values())
