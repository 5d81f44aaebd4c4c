"""Whether a target's colors differ between two processes, as they do if it goes by a set's order.

Every worker has one hash seed, so that failures replay. That hides such a target's chance from the
search, but not from its users.
"""

import time
from collections.abc import Callable
from typing import Any

from dyncolor_fuzz.generators import moves
from dyncolor_fuzz.generators.builder import Builder, picker
from dyncolor_fuzz.model.failure import Failure
from dyncolor_fuzz.model.notes import Remark
from dyncolor_fuzz.model.scope import Scope
from dyncolor_fuzz.runner.session import Session
from dyncolor_fuzz.sandbox.playback import sampling_for
from dyncolor_fuzz.sandbox.supervisor import Sandbox, Watch
from dyncolor_fuzz.sandbox.worker import Outcome
from dyncolor_spec.errors import UsageError

_SECONDS = 5.0


class HashOrder(Remark):
    DIFFERS = (
        "the colors differ between two processes, under one seed. Look for a loop over a set of "
        "strings or objects, or a use of hash() or id(). dyncolor runs your code with "
        "PYTHONHASHSEED=0, so other orders are not tested."
    )
    NEEDED = (
        "this failure did not recur in a process with another hash seed, so it may depend on the "
        "order of a set. Run the Python above with PYTHONHASHSEED=0."
    )


def _colors(session: Session, scope: Scope) -> list[Any]:
    """Those of one random graph. A color that is no number or string counts by its first place."""
    run = session.start(scope.header(16, 8, 0, session.target.variants[0]))
    Builder(run, picker(0)).play(lambda b: moves.toggle(b, 0, 25))
    colors = run.check.values
    return [c if isinstance(c, int | str) else colors.index(c) for c in colors]


def _replay(session: Session, failure: Failure) -> None:
    session.play(failure.trace, sampling_for(failure.trace))


def _call(sandbox: Sandbox, watch: Watch, *job: Any) -> Outcome:
    try:
        return sandbox.call(*job, watch=Watch(time.monotonic() + _SECONDS, watch.halt))
    except UsageError:
        return Outcome(stopped=True)


def _elsewhere(sandbox: Sandbox, watch: Watch, job: Callable[..., Any], argument: Any) -> Outcome:
    sandbox.close()  # the target may hold a file or a port
    with Sandbox(sandbox.target, sandbox.limits, hash_seed=1) as other:
        return _call(other, watch, job, argument)


def colors_differ(sandbox: Sandbox, scope: Scope, watch: Watch) -> bool:
    if (here := _call(sandbox, watch, _colors, scope).value) is None:
        return False
    return _elsewhere(sandbox, watch, _colors, scope).value not in (here, None)


def needs_the_hash_seed(sandbox: Sandbox, failure: Failure, watch: Watch) -> bool:
    """Only wrong colors are looked into: a crash or a hang would be costly to repeat."""
    if not (failure.keys and failure.repeats):
        return False
    outcome = _elsewhere(sandbox, watch, _replay, failure)
    return not (outcome.failure or outcome.stopped)
