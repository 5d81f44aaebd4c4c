"""Locally-fixable problems (Appendix A): check that a problem is one, and derive its solvers.

>>> check(PROBLEMS["vertex-coloring"], nodes=3) is None
True
>>> check(PROBLEMS["mis"]).broken
'fixability'
"""

from dyncolor_spec.fixability.exhaustive import DEFAULT_NODES, check, check_slocal
from dyncolor_spec.fixability.network import Network
from dyncolor_spec.fixability.problem import NotFixable, Problem, Witness, as_problem
from dyncolor_spec.fixability.problems import PROBLEMS
from dyncolor_spec.fixability.solvers import DynamicSolver, slocal

__all__ = [
    "DEFAULT_NODES",
    "PROBLEMS",
    "DynamicSolver",
    "Network",
    "NotFixable",
    "Problem",
    "Witness",
    "as_problem",
    "check",
    "check_slocal",
    "slocal",
]
