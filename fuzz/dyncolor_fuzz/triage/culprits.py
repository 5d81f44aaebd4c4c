"""Which run, and which update, caused a sanitizer's report that came only later.

A leak shows when the program ends, and damage to memory may show when the next run frees it.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import islice

from dyncolor_fuzz.model.failure import Failure, Moment
from dyncolor_fuzz.model.trace import Trace
from dyncolor_fuzz.runner.session import Session
from dyncolor_fuzz.sandbox.playback import play, sampling_for
from dyncolor_fuzz.sandbox.supervisor import Sandbox, Watch
from dyncolor_spec.errors import UsageError
from dyncolor_spec.graph import ADD_VERTEX, DELETE, LABEL, Update


def _play_all(session: Session, traces: Sequence[Trace]) -> None:
    session.driver.close()
    session.follow_to_the_end()
    for trace in traces:
        session.play(trace, sampling_for(trace))


def _least(most: int, fails: Callable[[int], bool]) -> int:
    """The least of 0..most that fails, given that `most` does. Small ones are cheaper to try."""
    passed, failed = -1, most
    while failed - passed > 1:
        middle = min(2 * passed + 2, (passed + failed) // 2)
        passed, failed = (passed, middle) if fails(middle) else (middle, failed)
    return failed


def _joined(runs: Sequence[Trace]) -> Trace:
    """One run that plays them all, and clears the graph between them."""
    updates: list[Update] = []
    for run in runs[:-1]:
        graph = run.final_graph()
        updates += run.updates
        updates += [(DELETE, u, v) for u, v in sorted(graph.edges())]
        updates += [(ADD_VERTEX, v, v) for v in sorted(graph.absent)]
        first = next(iter(run.contract.labels()), "")
        updates += [(LABEL + first, v, v) for v, word in graph.labels.items() if word != first]
    n, degree = max(run.n for run in runs), max(run.max_degree for run in runs)
    return Trace(n, degree, runs[-1].seed, [*updates, *runs[-1].updates], runs[-1].contract)


class Culprits:
    def __init__(self, sandbox: Sandbox, seen: Failure, watch: Watch) -> None:
        self._sandbox, self._seen, self._watch = sandbox, seen, watch

    def find(self) -> Failure:
        """The failure in a trace that shows it alone, or else as it was seen."""
        found, runs = self._seen, self._seen.circumstances.earlier
        if runs:
            found = self._alone(found.trace) or self._among(runs) or found
        return self.first_update(found)

    def first_update(self, found: Failure) -> Failure:
        """For a report at exit, cut the trace to the shortest start that still causes it."""
        whole = found.trace

        def fails(length: int) -> bool:
            nonlocal found
            reads = tuple(read for read in whole.reads if read[0] <= length)
            start = replace(whole, updates=list(islice(whole.updates, length)), reads=reads)
            shorter = self._alone(start)
            found = shorter or found
            return shorter is not None

        if found.moment is Moment.EXIT:
            _least(len(whole.updates), fails)
        found.circumstances = replace(found.circumstances, earlier=())
        found.diagnosis.as_found = self._seen.diagnosis.as_found
        return found

    def _among(self, runs: Sequence[Trace]) -> Failure | None:
        def fails(last: int) -> bool:
            if self._watch.halt.is_set():
                return False
            job = self._sandbox.call(_play_all, runs[: last + 1], watch=self._watch, patient=True)
            return self._alike(job.failure) is not None

        if self._seen.moment is Moment.EXIT or not self._seen.trace.updates:
            last = _least(len(runs) - 1, fails)
            return self._alone(runs[last]) or self._alone(_joined(runs[: last + 1]))
        return self._alone(_joined([*runs, self._seen.trace]))  # such as a static counter

    def _alone(self, trace: Trace) -> Failure | None:
        if self._watch.halt.is_set():
            return None
        try:
            return self._alike(play(self._sandbox, trace, sampling_for(trace), self._watch).failure)
        except UsageError:  # joined runs have deletions, which the program may lack
            return None

    def _alike(self, found: Failure | None) -> Failure | None:
        seen = self._seen
        return found if found and (found.check, found.kind) == (seen.check, seen.kind) else None
