"""Deciding a claim, one step after another."""

import time
from functools import cache

from dyncolor_spec.proofs import smt
from dyncolor_spec.proofs.claim import Claim, ClaimResult, Status
from dyncolor_spec.proofs.steps import Query, Search, Step, with_cited
from dyncolor_spec.proofs.symbolic import Crash
from dyncolor_spec.undecided import Undecided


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

    def _counterexample(self, query: Query) -> str | None:
        scripts = smt.scripts(query)
        negation = self._ask(query, scripts.negation)
        if negation.result == "sat":
            values = {scripts.names.get(name, name): text for name, text in negation.model.items()}
            order = [*scripts.names.values(), *sorted(values)]
            shown = [f"{name} = {values[name]}" for name in dict.fromkeys(order) if name in values]
            witness = f'"{query.label}" fails at {", ".join(shown) or "any values"}'
            return f"{witness}: {query.confirm(values)}" if query.confirm else witness
        if self._ask(query, scripts.hypotheses).result == "unsat":
            raise Undecided(f'the hypotheses of "{query.label}" contradict each other')
        return None

    def _ask(self, query: Query, script: str) -> smt.Answer:
        answer = smt.ask(script, self._rlimit)
        if answer.result == "unknown":
            raise Undecided(f'z3 gave up on "{query.label}": {answer.reason}')
        return answer
