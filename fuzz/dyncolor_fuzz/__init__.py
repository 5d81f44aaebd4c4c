"""How to break a dynamic coloring.

The names below, and the package `streams`, are the public interface. They load on first use, so
that a worker process starts quickly.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from dyncolor_fuzz import released

if TYPE_CHECKING:
    from dyncolor_fuzz.api import cost, replay, state_machine, verify
    from dyncolor_fuzz.records.target import Target
    from dyncolor_fuzz.streams import read_stream
    from dyncolor_fuzz.testing import checks
    from dyncolor_spec.errors import UsageError

__all__ = [
    "Target",
    "UsageError",
    "checks",
    "cost",
    "read_stream",
    "replay",
    "state_machine",
    "verify",
]

_HOMES = {
    "Target": "dyncolor_fuzz.records.target",
    "UsageError": "dyncolor_spec.errors",
    "checks": "dyncolor_fuzz.testing",
    "read_stream": "dyncolor_fuzz.streams",
}

released.keep_alive()


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from dyncolor_fuzz.shadowing import protect

    protect()  # not on import, which pytest does in every project beside dyncolor
    return getattr(import_module(_HOMES.get(name, "dyncolor_fuzz.api")), name)
