"""What a plan may need of the target and its contract."""

from dyncolor_fuzz.adversaries import sieges
from dyncolor_fuzz.records.costs import Subject


def deletions(subject: Subject) -> bool:
    return subject.traits.deletes


def returning_vertices(subject: Subject) -> bool:
    return subject.traits.removes and subject.traits.adds


def vertex_colors(subject: Subject) -> bool:
    return not subject.traits.edges


def edge_colors(subject: Subject) -> bool:
    return subject.traits.edges


def tight_palette(subject: Subject) -> bool:
    """Fewer than 2Δ−1 edge colors, so that an insertion may have to recolor."""
    return subject.tight_degree is not None


def cycles(subject: Subject) -> bool:
    return subject.graphs != "forest"


def forests(subject: Subject) -> bool:
    return subject.graphs == "forest"


def cliques(subject: Subject) -> bool:
    """Or complete bipartite graphs."""
    return subject.graphs in ("any", "bipartite")


def sparsity(subject: Subject) -> bool:
    return subject.judged_by_sparsity


def own_problem(subject: Subject) -> bool:
    return subject.has_own_problem


def narrow_contract(subject: Subject) -> bool:
    """No deletions, or only some graphs: then components must often be joined."""
    return not subject.traits.deletes or subject.graphs != "any"


def beta_of_2(subject: Subject) -> bool:
    return subject.parameters.get("beta") == 2


def low_beta(subject: Subject) -> bool:
    """A vertex leaves the bottom level at a degree that a run can afford."""
    return bool(subject.parameters["beta"] ** 4 < WIDEST_SCENARIO)


def very_low_beta(subject: Subject) -> bool:
    """And so it does the level above."""
    return bool(subject.parameters["beta"] ** 5 < WIDEST_SCENARIO)


def known_siege(subject: Subject) -> bool:
    return subject.spec in sieges.AIMED


WIDEST_SCENARIO = 800
"""The highest degree of a scenario, in which every color is read after every update."""
