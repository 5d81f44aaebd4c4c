"""The paper's inequalities as a catalog of named claims, each decided without floating point.

>>> (result,) = prove(["search-halving"])
>>> result.status, result.verdict
('proved', 'pass')

`formula_claim` and `function_claim` state claims of your own, which `prove(claims=...)` decides.
`check_parameters` decides the bound of §4 for your own λ and L.
"""

from dyncolor_spec.proofs.claim import Claim, ClaimResult
from dyncolor_spec.proofs.prover import CLAIMS, Prover, export_smt2, prove
from dyncolor_spec.proofs.ranges.result import check_parameters
from dyncolor_spec.proofs.user_claims import formula_claim, function_claim

__all__ = [
    "CLAIMS",
    "Claim",
    "ClaimResult",
    "Prover",
    "check_parameters",
    "export_smt2",
    "formula_claim",
    "function_claim",
    "prove",
]
