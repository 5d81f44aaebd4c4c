"""The sections by name, in the order in which they run."""

from collections.abc import Callable

from dyncolor.bench import stream, theory
from dyncolor.bench.conditions import Bench
from dyncolor.bench.findings import Findings
from dyncolor.bench.selfcheck import campaigns, costs, discovery, reader, speed
from dyncolor.bench.selfcheck.mutation import section as mutation

SECTIONS: dict[str, Callable[[Bench], Findings]] = {
    "speed": speed.measure,
    "header": speed.measure_header,
    "startup": speed.measure_startup,
    "mutants": discovery.measure_mutants,
    "discovery": discovery.measure_discovery,
    "mutation": mutation.measure,
    "stream": stream.measure,
    "theory": theory.measure,
    "planted": costs.measure_planted,
    "alarms": costs.measure_alarms,
    "workers": campaigns.measure_workers,
    "guarded": campaigns.measure_guarded,
    "native": campaigns.measure_native,
    "maximize": campaigns.measure_maximize,
    "reader": reader.measure,
}

ON_REQUEST = ("mutation",)
"""The sections that take minutes even in a quick run, which therefore leaves them out."""

WITH_TARGET = ("stream", "theory")
"""The sections in which a user's implementation takes part."""
