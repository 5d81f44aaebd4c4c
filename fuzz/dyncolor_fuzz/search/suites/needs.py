"""What a plan may need of the target and its contract."""

from dyncolor_fuzz.model.profile import TargetProfile


def deletions(profile: TargetProfile) -> bool:
    return profile.capabilities.deletes


def vertex_colors(profile: TargetProfile) -> bool:
    return not profile.capabilities.edges


def edge_colors(profile: TargetProfile) -> bool:
    return profile.capabilities.edges


def tight_palette(profile: TargetProfile) -> bool:
    """Fewer than 2Δ−1 edge colors, so that an insertion may have to recolor."""
    return profile.tight_degree is not None


def sparsity(profile: TargetProfile) -> bool:
    return profile.judged_by_sparsity


def own_problem(profile: TargetProfile) -> bool:
    return profile.has_own_problem


def narrow_contract(profile: TargetProfile) -> bool:
    """No deletions, or only some graphs: then components must often be joined."""
    return not profile.capabilities.deletes or profile.graphs != "any"


def beta_of_2(profile: TargetProfile) -> bool:
    return profile.parameters.get("beta") == 2


def low_beta(profile: TargetProfile) -> bool:
    """A vertex leaves the bottom level at a degree that a run can afford."""
    return bool(profile.parameters["beta"] ** 4 < WIDEST_SCENARIO)


def very_low_beta(profile: TargetProfile) -> bool:
    """And so it does the level above."""
    return bool(profile.parameters["beta"] ** 5 < WIDEST_SCENARIO)


WIDEST_SCENARIO = 800
"""The highest degree of a scenario, in which every color is read after every update."""
