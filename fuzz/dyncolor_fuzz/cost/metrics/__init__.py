"""The costs that can be measured and claimed.

To add one, write a `Metric` in a file of its own, list it here, and declare its option in
`options/declared.py`.
"""

from dyncolor_fuzz.cost.metrics.calls import CALL_TIME
from dyncolor_fuzz.cost.metrics.memory import MEMORY
from dyncolor_fuzz.cost.metrics.metric import Metric
from dyncolor_fuzz.cost.metrics.queries import QUERY_TIME, QUERY_WORK
from dyncolor_fuzz.cost.metrics.recourse import RECOURSE
from dyncolor_fuzz.cost.metrics.updates import TIME, WORK

__all__ = ["MEMORY", "METRICS", "RECOURSE", "TIME", "WORK", "Metric"]

METRICS: tuple[Metric, ...] = (TIME, WORK, QUERY_TIME, QUERY_WORK, CALL_TIME, MEMORY, RECOURSE)
"""Those that share an option judge one claim. Any of them can refute it."""
