"""What the user asks of an implementation, beyond a proper coloring."""

from dataclasses import dataclass, replace

from dyncolor_spec.errors import UsageError
from dyncolor_spec.expression import parse
from dyncolor_spec.graph_classes import GRAPH_CLASSES
from dyncolor_spec.recourse import read_bound

CHECKS = {
    "proper": "every present vertex or edge has a color, and no two adjacent ones share it",
    "palette": "every color lies within the palette",
    "uncolored": "under --uncolored, nothing becomes uncolored while a color is free for it",
    "recourse": "no update changes more colors than --max-recourse allows",
    "changed": "probe_changed names everything that an update recolored",
    "expected-work": "on a sequence fixed in advance, the mean work over seeds is within its bound",
    "draws": "across seeds, no draw is easier to foresee than its number of choices allows",
    "readers": "color(v) and coloring() agree",
    "update-time": "the amortized time of an update grows no faster than --update-time",
    "space": "the memory grows no faster than --space",
    "amortized-recourse": "the colors that an update changes grow no faster than --recourse",
    "exception": "the implementation raises no exception",
    "crash": "it does not die, exit or run away with memory",
    "sanitizer": "a program's sanitizer reports no error and no leak",
    "timeout": "it finishes every update within --timeout",
    "protocol": "its answers are well formed",
}


@dataclass(frozen=True)
class Contract:
    palette: str | None = None
    """None stands for the implementation's own spec, or else `delta+1` and `2*delta-1`."""
    first_color: int | None = None
    """None infers it."""
    max_recourse: int | str | None = None
    """A number, or an expression."""
    graphs: str | None = None
    """The class that every graph along a run is of."""
    uncolored: str | None = None
    """How the value is spelled that means "left uncolored"."""
    uncolored_anytime: bool | None = None
    """Whether something may be left so while a color is free for it."""

    def __post_init__(self) -> None:
        if self.palette is not None:
            parse(self.palette)
        if self.first_color not in (None, 0, 1):
            raise UsageError(f"the first color is 0 or 1, not {self.first_color}")
        if self.max_recourse is not None:
            object.__setattr__(self, "max_recourse", read_bound(self.max_recourse))
        if self.graphs not in (None, *GRAPH_CLASSES):
            raise UsageError(f"the graphs are {', '.join(GRAPH_CLASSES)}; not {self.graphs!r:.40}")
        if self.uncolored is not None and not self.uncolored.strip():
            raise UsageError("--uncolored needs the value that marks it, as in --uncolored=-1")

    def over(self, other: "Contract") -> "Contract":
        """This contract, with what it leaves open taken from `other`."""
        return replace(other, **{k: v for k, v in vars(self).items() if v is not None})
