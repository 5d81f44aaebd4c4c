"""The graphs of no vertex and of one. They admit no edge, so no engine comes to them by itself."""

from collections.abc import Mapping
from typing import Any

from dyncolor_fuzz.model.failure import Failure
from dyncolor_fuzz.model.notes import Remark
from dyncolor_fuzz.model.scope import Scope
from dyncolor_fuzz.model.stats import Stats
from dyncolor_fuzz.model.trace import Trace
from dyncolor_fuzz.runner.session import Session
from dyncolor_fuzz.sandbox.supervisor import Sandbox, Watch
from dyncolor_spec.errors import UsageError

_GRAPHS = ("the graph with no vertex", "the graph of one vertex")


class Smallest(Remark):
    FAILS = "the target fails on {graph}. If it needs more vertices by design, say --min-n {more}."
    NOT_TRIED = "{graph} was not tried: {why}"


def _play(session: Session, scope: Scope, n: int, options: Mapping[str, Any]) -> None:
    session.play(Trace(n, 1, 0, (), scope.contract, options))


def try_smallest(sandbox: Sandbox, scope: Scope, watch: Watch, stats: Stats) -> Failure | None:
    """The failure on one of them, as it was seen. They are tried even if the time is up."""
    if not stats.target.capabilities or watch.halt.is_set():
        return None
    least = scope.contract.min_n
    if least is None:
        least = 0 if sandbox.target.static else 1
    for n in reversed(range(least, 2)):
        try:
            job = (_play, scope, n, sandbox.target.variants[0])
            failure = sandbox.call(*job, watch=Watch(halt=watch.halt)).failure
        except UsageError as error:  # such as a palette that divides by log2(n)
            stats.note(Smallest.NOT_TRIED(graph=_GRAPHS[n], why=str(error)))
            continue
        if failure and failure.check == "palette" and failure.allowed == range(0):
            stats.note(Smallest.NOT_TRIED(graph=_GRAPHS[n], why="its palette has no color"))
        elif failure:
            stats.note(Smallest.FAILS(graph=_GRAPHS[n], more=n + 1))
            return failure
    return None
