"""What `replay` finds out about each of several targets, to compare them by."""

from dataclasses import dataclass, field


@dataclass
class History:
    """The colors and the recourse of one checked run."""

    exact: bool
    """Whether every change was seen. If not, the recourse is a lower bound."""
    colors: int = 0
    """The most that were in use at one time."""
    final_colors: int = 0
    recourse: int = 0
    peak_recourse: int = 0
    """Of a single update."""
    along: list[tuple[int, int]] = field(default_factory=list)
    """The colors in use and the recourse so far, at evenly spaced points."""
