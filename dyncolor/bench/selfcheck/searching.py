"""One timed search, by an engine or by a baseline."""

import time
from importlib import import_module

from dyncolor.bench.conditions import Bench
from dyncolor.bench.selfcheck.baselines import BASELINES
from dyncolor_fuzz.runner.session import Session
from dyncolor_fuzz.sandbox.supervisor import Sandbox, Watch
from dyncolor_fuzz.sandbox.worker import Outcome
from dyncolor_fuzz.search import ENGINES, search
from dyncolor_fuzz.settings import Settings

METHODS = (*ENGINES, *BASELINES)


def _import(session: Session, method: str) -> None:
    import_module("dyncolor_spec.inner")
    if method in ENGINES:
        import_module(ENGINES[method].module)
    elif method == "plain machine":
        import_module("hypothesis.stateful")


def timed_search(
    bench: Bench, sandbox: Sandbox, method: str, settings: Settings
) -> tuple[Outcome, float]:
    """Search up to the first failure. The clock starts once the process has its imports."""
    sandbox.call(_import, method, watch=Watch(halt=bench.halt))
    function, named = (search, [method]) if method in ENGINES else (BASELINES[method], [])
    began = time.monotonic()
    watch = Watch(began + (settings.seconds or float("inf")), bench.halt)
    outcome = sandbox.call(
        function, *named, settings.scope, settings.seed, watch=watch, most_updates=settings.updates
    )
    seconds = time.monotonic() - began
    bench.heed_halt()
    if method == "atheris":  # its process ends with the search
        sandbox.close()
    return outcome, seconds
