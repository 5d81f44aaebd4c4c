"""Whether a target colors alike beside a second instance of it, and in another process.

Neither is a violation: a singleton is legal, and so is a loop over a set. But they are seldom
meant, and the search cannot see them, as it has one instance at a time and one hash seed.
"""

import time
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from dyncolor_fuzz.generators import moves
from dyncolor_fuzz.generators.builder import Builder, picker
from dyncolor_fuzz.model.failure import Failure
from dyncolor_fuzz.model.notes import Note, Remark
from dyncolor_fuzz.model.scope import Scope
from dyncolor_fuzz.model.stats import TargetFacts
from dyncolor_fuzz.runner.journal import LAUNCHING
from dyncolor_fuzz.runner.session import Session
from dyncolor_fuzz.sandbox.playback import sampling_for
from dyncolor_fuzz.sandbox.supervisor import Sandbox, Watch
from dyncolor_fuzz.sandbox.worker import Outcome
from dyncolor_fuzz.targets.python import PythonDriver
from dyncolor_spec.errors import UsageError
from dyncolor_spec.graph import INSERT

_SECONDS = 5.0


class Differs(Remark):
    BESIDE_A_TWIN = (
        "a second live instance disturbs the first, or cannot be built. Unless it is meant to be a "
        "singleton, look for state in a global, a class attribute or a default argument."
    )
    BETWEEN_PROCESSES = (
        "the colors differ between two processes, under one seed. Look for a loop over a set of "
        "strings or objects, or a use of hash() or id(). dyncolor runs your code with "
        "PYTHONHASHSEED=0, so other orders are not tested."
    )
    IN_ITS_FAILURE = (
        "this failure did not recur in a process with another hash seed, so it may depend on the "
        "order of a set. Run the Python above with PYTHONHASHSEED=0."
    )


def _colors(session: Session, scope: Scope, with_twin: bool = False) -> list[Any] | None:
    """Those after some random updates, or None if a twin that is built halfway changes any."""
    header, driver = scope.header(16, 8, 0, session.target.variants[0]), session.driver
    run, moved = session.start(header), False

    def script(b: Builder) -> None:
        nonlocal moved
        moves.toggle(b, 0, 12)
        if with_twin and isinstance(driver, PythonDriver):
            b.flush()
            before = list(run.check.values)
            edges = [] if scope.contract.problem else [(INSERT, 0, header.n - 1)]
            with session.journal.guarded(LAUNCHING):
                driver.disturb(replace(header, updates=edges))
            moved = run.read_again() != before
        moves.toggle(b, 0, 12)

    Builder(run, picker(0)).play(script)
    colors = run.check.values  # one that is no number or string may not compare in another process
    return None if moved else [c if isinstance(c, int | str) else colors.index(c) for c in colors]


def _call(sandbox: Sandbox, watch: Watch, *job: Any, elsewhere: bool = False) -> Outcome:
    if elsewhere:
        sandbox.close()  # the target may hold a file or a port
        with Sandbox(sandbox.target, sandbox.limits, hash_seed=1) as other:
            return _call(other, watch, *job)
    try:
        return sandbox.call(*job, watch=Watch(time.monotonic() + _SECONDS, watch.halt))
    except UsageError:
        return Outcome()


def notes_on_a_pass(
    sandbox: Sandbox, scope: Scope, watch: Watch, facts: TargetFacts
) -> Iterator[Note]:
    if not facts.capabilities or (alone := _call(sandbox, watch, _colors, scope).value) is None:
        return
    if facts.capabilities.in_process:
        beside = _call(sandbox, watch, _colors, scope, True)
        if beside.value is None and not beside.stopped:
            yield Differs.BESIDE_A_TWIN()
    there = _call(sandbox, watch, _colors, scope, elsewhere=True).value if facts.repeats else None
    if there not in (alone, None):
        yield Differs.BETWEEN_PROCESSES()


def notes_on_a_failure(sandbox: Sandbox, failure: Failure, watch: Watch) -> Iterator[Note]:
    """Only wrong colors are looked into: a crash or a hang would be costly to repeat."""
    job = (_plays, failure)
    if failure.keys and failure.repeats and _call(sandbox, watch, *job, elsewhere=True).value:
        yield Differs.IN_ITS_FAILURE()


def _plays(session: Session, failure: Failure) -> bool:
    return bool(session.play(failure.trace, sampling_for(failure.trace)))
