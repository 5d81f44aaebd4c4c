"""Claims about the references' own functions, which run on z3's symbols.

They are here, and not in the spec, because the spec imports no algorithm. Each goal is written from
the paper's definitions, and shares no code with the function that it judges.
"""

from collections.abc import Mapping
from types import MappingProxyType

from dyncolor.proofs import edges, levels, tuples
from dyncolor_spec import proofs

_ALL = (*proofs.CLAIMS.values(), *levels.section, *tuples.section, *edges.section)
CLAIMS: Mapping[str, proofs.Claim] = MappingProxyType({claim.name: claim for claim in _ALL})
"""All that `dyncolor prove` decides: the paper's claims, and then those about the code."""
