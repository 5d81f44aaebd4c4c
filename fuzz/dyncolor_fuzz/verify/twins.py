"""Whether a second live instance of a Python target disturbs the first.

That is no violation, since a singleton is legal. But it is seldom meant.
"""

import time
from dataclasses import replace

from dyncolor_fuzz.generators.builder import Builder, picker
from dyncolor_fuzz.model.notes import Remark
from dyncolor_fuzz.model.scope import Scope
from dyncolor_fuzz.runner.journal import LAUNCHING
from dyncolor_fuzz.runner.session import Session
from dyncolor_fuzz.sandbox.supervisor import Sandbox, Watch
from dyncolor_fuzz.targets.python import PythonDriver
from dyncolor_spec.errors import UsageError
from dyncolor_spec.graph import INSERT

_SECONDS = 5.0


class Twins(Remark):
    DISTURB = (
        "a second live instance disturbs the first, or cannot be built. Unless it is meant to be a "
        "singleton, look for state in a global, a class attribute or a default argument."
    )


def _play(session: Session, scope: Scope, with_twin: bool) -> bool:
    """Whether a path keeps its colors, and stays correct, after a second instance is built."""
    header = scope.header(6, 2, 0, session.target.variants[0])
    b, driver = Builder(session.start(header), picker(0)), session.driver
    assert isinstance(driver, PythonDriver)
    n = header.n
    for v in range(1, min(n, 4)):
        b.insert(v - 1, v)
    b.flush()
    before = list(b.run.check.values)
    if with_twin:
        edges = [(INSERT, 0, n - 1), (INSERT, 1, n - 2)][: n // 4 + 1]
        with session.journal.guarded(LAUNCHING):
            driver.disturb(replace(header, updates=edges))
    after = b.run.read_again()
    b.delete(0, 1)
    b.insert(0, n - 1)
    b.insert(1, n - 2)
    b.play(lambda b: None)
    return before == after


def disturb_each_other(sandbox: Sandbox, scope: Scope, watch: Watch) -> bool:
    def unmoved(with_twin: bool) -> bool:
        own = Watch(time.monotonic() + _SECONDS, watch.halt)
        try:
            outcome = sandbox.call(_play, scope, with_twin, watch=own)
        except UsageError:
            return False
        return outcome.stopped or (not outcome.failure and bool(outcome.value))

    return not unmoved(True) and unmoved(False)
