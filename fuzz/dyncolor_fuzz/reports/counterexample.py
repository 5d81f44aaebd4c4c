"""A failure as a block of a document: its size, its updates, and the ways to run it again."""

from collections.abc import Iterator

from dyncolor_fuzz.model.failure import Failure
from dyncolor_fuzz.model.trace import format_step
from dyncolor_fuzz.reports.document import Block, Counterexample, Fact, Listing, Sentence
from dyncolor_fuzz.reports.result import Result
from dyncolor_fuzz.reports.snippet import (
    python_snippet,
    replay_call,
    replay_command,
    standing_edges,
)
from dyncolor_fuzz.reports.wording import plural

_MOST_STEPS = 80
"""Of a longer trace, only this many are listed, and its Python replays the file."""
_MOST_IDS = 12
_UNREPEATED = (
    "This is the failure as it was seen, not shrunk, and it may not replay. Look for unseeded "
    "randomness, the clock, or state that outlives a run (a global or a class attribute)."
)
_KEEPS_STATE = "It fails only after calls on the earlier graphs: the function keeps state."


def counterexample(result: Result, failure: Failure) -> Counterexample:
    trace, diagnosis = failure.trace, failure.diagnosis
    blocks: list[Block] = []
    if diagnosis.as_found:
        blocks.append(Fact("in file", [diagnosis.as_found]))
    if not failure.repeats:
        blocks.append(Sentence("", _UNREPEATED))
    if result.target.static and not diagnosis.needs_reads:
        label, steps = "edges", [f"{u}-{v}" for u, v in standing_edges(trace)]
        length, steps = len(steps), steps[-_MOST_STEPS:]
        blocks.append(Fact("graph", [*_graph(failure, length)]))
    else:
        every = list(trace.steps())
        label, length, steps = "updates", len(every), [*map(format_step, every[-_MOST_STEPS:])]
        blocks.append(Fact("trace", [*_size(failure)]))
        if result.target.static:
            blocks.append(Sentence("", _KEEPS_STATE))
    if result.target.static and trace.contract.any_ids and trace.n:
        ids, named = trace.vertex_ids(), [*failure.vertices, *range(min(trace.n, _MOST_IDS))]
        blocks.append(Fact("ids", [f"vertex {v} as {ids[v]}" for v in sorted(set(named))]))
    if diagnosis.unfinished:
        blocks.append(Fact("shrinking", [str(diagnosis.unfinished)]))
    if diagnosis.unsaved:
        blocks.append(Fact("unsaved", [diagnosis.unsaved]))
    short = length <= _MOST_STEPS
    listings = [*_listings(result, failure, spelled_out=short and not trace.draws)]
    shown = Fact(label, steps if short else ["…", *steps])
    return Counterexample(failure.check, failure.message, blocks, listings, failure, shown)


def _size(failure: Failure) -> Iterator[str]:
    trace, found_after = failure.trace, failure.diagnosis.found_after
    shrunk = f" (shrunk from {found_after:,})" if found_after > len(trace.updates) else ""
    yield plural(len(trace.updates), "update") + shrunk
    arguments = {"n": trace.n, "max_degree": trace.max_degree, **trace.options}
    yield from (f"{key} = {value}" for key, value in arguments.items())
    if trace.batched:
        yield f"colors read only {'as listed and ' if trace.reads else ''}at the end"
    if trace.sampled:
        yield "colors sampled"
    if trace.contract.graphs not in (None, "any"):
        yield f"graphs {trace.contract.graphs}"
    if trace.contract.max_degeneracy:
        yield f"degeneracy up to {trace.contract.max_degeneracy}"


def _graph(failure: Failure, edges: int) -> Iterator[str]:
    """The size of the one graph on which a static function fails."""
    trace = failure.trace
    yield plural(trace.n, "vertex", "vertices")
    yield plural(edges, "edge")
    yield from (f"vertex {v} [{word}]" for v, word in sorted(trace.final_graph().labels.items()))
    yield from (f"{key} = {value}" for key, value in trace.options.items())


def _listings(result: Result, failure: Failure, *, spelled_out: bool) -> Iterator[Listing]:
    if failure.log:
        yield Listing("log", "The target's log", failure.log)
    if spelled_out or failure.path:
        code = (python_snippet if spelled_out else replay_call)(result, failure)
        yield Listing("python", "As Python", code, folded=True)
    if failure.path:
        yield Listing("replay", "Replay it", replay_command(result, failure), inline=True)
