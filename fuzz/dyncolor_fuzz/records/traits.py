"""What an implementation turned out to offer."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Traits:
    edges: bool = False
    removes: bool = False
    adds: bool = False
    probes: frozenset[str] = frozenset()
    points: bool = False
    """Whether it can be asked for one color without paying for all."""
    reader: str = "color"
    ignored: str = ""
    """Another way to read colors that it has. That may be a method which colors from scratch."""

    @property
    def shows_changes(self) -> bool:
        """Whether each update's exact changes can be had without reading all colors."""
        return self.points and "changed" in self.probes
