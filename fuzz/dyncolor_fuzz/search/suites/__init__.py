"""The test cases of a search. Each script is declared as a plan where it is written.

A new plan goes into the module that suits it. A new module must be imported here.
"""

from dyncolor_fuzz.search.suites import (  # noqa: F401  (importing a module declares its plans)
    basics,
    batches,
    contracts,
    crowding,
    limits,
    mixes,
    scenarios,
    static,
    vizing,
    waves,
)
from dyncolor_fuzz.search.suites.plan import PLANS

__all__ = ["PLANS"]
