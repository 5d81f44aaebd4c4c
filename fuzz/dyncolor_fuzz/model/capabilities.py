"""What an implementation turned out to offer."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Capabilities:
    edges: bool = False
    removes: bool = False
    adds: bool = False
    probes: frozenset[str] = frozenset()
    points: bool = False
    """Whether one color can be read without the cost of reading all."""
    reader: str = "color"
    ignored: str = ""
    """A method that looks like another way to read colors, but is not used as one."""
    in_process: bool = False
    """Whether a request to it is a call, and not a round trip through a pipe."""
    two_readers: bool = False
    """Whether it has `coloring()` beside `color(v)`, so that the two must agree."""
    deletes: bool = True
    """False for one that is insert-only."""
    static: bool = False
    """Whether it is a function that colors a whole graph at once."""
    takes_labels: bool = False
    """Whether it is a class with `set_label`."""
    idle_probes: tuple[str, ...] = ()
    """What it offers that looks like a probe, but that no check uses."""

    @property
    def shows_changes(self) -> bool:
        """Whether each update's exact changes can be had without reading all colors."""
        return self.points and "changed" in self.probes
