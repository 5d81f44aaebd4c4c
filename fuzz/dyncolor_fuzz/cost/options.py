"""What `cost` is asked."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from dyncolor_fuzz.cost.samples import AXES
from dyncolor_fuzz.cost.workloads.catalog import NAMES
from dyncolor_spec.contract import flag
from dyncolor_spec.errors import UsageError, did_you_mean
from dyncolor_spec.expression import numeric
from dyncolor_spec.growth import Bound

COST_SECONDS = 60.0
WorkloadLike = str | Callable[..., Any]
_LARGEST_EXPORT = 2**20


def is_users(workload: WorkloadLike) -> bool:
    return callable(workload) or ":" in str(workload)


@dataclass(frozen=True)
class JobOptions:
    """What is claimed, and against whom."""

    claims: Mapping[str, str | float] = field(default_factory=dict)
    """Each expression, by the option of a metric, as in `{"update_time": "log2(delta)"}`."""
    adversary: str = "oblivious"
    workloads: Sequence[WorkloadLike] = ()
    """The only ones to play, if any are given."""
    worst_case: bool = False
    """Whether the time and the recourse are claimed of each single update."""
    export: str | int | None = None
    """A size such as `4096` or `n=4096`, at which the workloads are saved in place of a verdict."""
    target_options: Mapping[str, Any] = field(default_factory=dict)
    """A claim may name those that are numbers."""

    def __post_init__(self) -> None:
        bounds = self.bounds()
        for name in self.workloads:
            if name not in NAMES and not is_users(name):
                hint = did_you_mean(name, NAMES)
                raise UsageError(
                    f"unknown workload {name!r}. {hint}Give your own as file.py:function, or one "
                    f"of these: {', '.join(NAMES)}."
                )
        if self.export_size() and (bounds or not self.workloads):
            raise UsageError("--export saves a workload: give it --workload NAME, and no claim")

    def export_size(self) -> tuple[str | None, int] | None:
        """The axis, if one is named, and the size."""
        if self.export is None:
            return None
        found = re.fullmatch(rf"(?:({'|'.join(AXES)})=)?([0-9]{{1,9}})", str(self.export))
        if not found or not 2 <= int(found[2]) <= _LARGEST_EXPORT:
            raise UsageError(
                f"--export takes a size from 2 to {_LARGEST_EXPORT}, as in 4096, delta=4096, "
                f"n=4096 or length=4096; not {self.export!r}"
            )
        return found[1], int(found[2])

    @property
    def adaptive(self) -> bool:
        return self.adversary == "adaptive"

    def bounds(self) -> dict[str, Bound]:
        return {
            option: Bound(str(text), f"{flag(option)} claim", numeric(self.target_options))
            for option, text in self.claims.items()
        }
