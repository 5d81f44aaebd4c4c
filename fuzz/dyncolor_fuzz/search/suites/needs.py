"""What a plan may need of the target and its contract."""

from dyncolor_fuzz.model.profile import TargetProfile


def deletions(profile: TargetProfile) -> bool:
    return profile.capabilities.deletes


def vertex_colors(profile: TargetProfile) -> bool:
    return not profile.capabilities.edges


def edge_colors(profile: TargetProfile) -> bool:
    return profile.capabilities.edges


def any_graph(profile: TargetProfile) -> bool:
    return profile.graphs == "any"
