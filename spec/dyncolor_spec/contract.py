"""What the user asks of an implementation, beyond a proper coloring."""

from dataclasses import dataclass

from dyncolor_spec.errors import UsageError
from dyncolor_spec.expression import parse

CHECKS = {
    "proper": "every present vertex or edge has a color, and no two adjacent ones share it",
    "palette": "every color lies within the palette",
    "recourse": "no update changes more colors than --max-recourse allows",
    "changed": "probe_changed names everything that an update recolored",
    "expected-work": "on a sequence fixed in advance, the mean work over seeds is within its bound",
    "draws": "across seeds, no draw is easier to foresee than its number of choices allows",
    "readers": "color(v) and coloring() agree",
    "exception": "the implementation raises no exception",
    "crash": "it does not die, exit or run away with memory",
    "timeout": "it finishes every update within --timeout",
    "protocol": "its answers are well formed",
}


@dataclass(frozen=True)
class Contract:
    palette: str | None = None
    """None stands for the implementation's own spec, or else `delta+1` and `2*delta-1`."""
    first_color: int | None = None
    """None infers it."""
    max_recourse: int | None = None

    def __post_init__(self) -> None:
        if self.palette is not None:
            parse(self.palette)
        if self.first_color not in (None, 0, 1):
            raise UsageError(f"the first color is 0 or 1, not {self.first_color}")
        if self.max_recourse is not None and self.max_recourse < 0:
            raise UsageError(f"the recourse bound is 0 or more, not {self.max_recourse}")

    def over(self, other: "Contract") -> "Contract":
        """This contract, with what it leaves open taken from `other`."""
        return Contract(
            other.palette if self.palette is None else self.palette,
            other.first_color if self.first_color is None else self.first_color,
            other.max_recourse if self.max_recourse is None else self.max_recourse,
        )
