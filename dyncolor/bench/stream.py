"""The cost of one realistic stream: unchecked, checked, and by recoloring from scratch."""

import time
import timeit
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from importlib import import_module
from importlib.util import find_spec
from itertools import islice

from dyncolor.bench.conditions import LIMITS, Bench, Broke, TooSlow, python_example
from dyncolor.bench.findings import Figure, Findings, Table, number
from dyncolor.catalog import REFERENCES
from dyncolor_fuzz.generators.builder import picker
from dyncolor_fuzz.model.target import Target
from dyncolor_fuzz.model.trace import Trace
from dyncolor_fuzz.runner.bare import play_bare
from dyncolor_fuzz.runner.session import Session
from dyncolor_fuzz.sandbox.playback import sampling_for
from dyncolor_fuzz.sandbox.supervisor import Sandbox
from dyncolor_spec.graph import DELETE, INSERT, Graph, Update

_BARE = "bare adjacency sets"
_MOST_OVERHEAD = {"greedy": 4, "random-palette": 4, "levels": 8, "tuples": 15, "edge-tree": 20}
_PATIENCE = 20.0
"""Seconds for a run of up to 100,000 updates, and for each 100,000 of a longer one."""


class Adjacency:
    """Keeps the graph and colors nothing: the least that any implementation must do."""

    def __init__(self, n: int) -> None:
        self.neighbors: list[set[int]] = [set() for _ in range(n)]

    def insert(self, u: int, v: int) -> None:
        self.neighbors[u].add(v)
        self.neighbors[v].add(u)

    def delete(self, u: int, v: int) -> None:
        self.neighbors[u].remove(v)
        self.neighbors[v].remove(u)

    def color(self, v: int) -> int:
        return v


@dataclass
class UpdateTime:
    """The best seconds per update, with the constructor's time spread over them."""

    name: str
    unchecked: float = float("inf")
    checked: float | None = None


def _network(length: int, seed: int) -> Trace:
    """A sparse graph with skewed degrees that grows, and then loses its latest tenth of edges."""
    pick, n, deletions = picker(seed), max(length // 3, 30), length // 11
    graph = Graph(n, n)
    updates: list[Update] = []
    ends: list[int] = []

    def end() -> int:
        return ends[pick(len(ends))] if ends and pick(5) < 3 else pick(n)

    while len(updates) < length - deletions:
        update = (INSERT, end(), end())
        if not graph.objection(update):
            graph.apply(update)
            updates.append(update)
            ends += update[1:]
    updates += [(DELETE, u, v) for _, u, v in islice(reversed(updates), deletions)]
    return Trace(n, max(map(len, graph.adj)), seed, updates)


def _from_scratch(library: str, graph: Graph) -> Callable[[], object]:
    """A call that colors this graph with `networkx` or `rustworkx`."""
    module = import_module(library)
    if library == "networkx":
        theirs = module.empty_graph(graph.n)
        theirs.add_edges_from(graph.edges())
        return lambda: module.greedy_color(theirs)
    theirs = module.PyGraph()
    theirs.add_nodes_from(range(graph.n))
    theirs.add_edges_from_no_data(list(graph.edges()))
    return lambda: module.graph_greedy_color(theirs)


def _unchecked(session: Session, trace: Trace) -> float:
    """The target's CPU seconds for its constructor and the updates, with the calls to it."""
    capabilities = session.start(replace(trace, n=2, max_degree=1, updates=())).capabilities
    session.driver.require_operations(capabilities, list(trace.updates))
    usage = play_bare(session, trace, [len(trace.updates)], ())
    return usage.constructor_seconds + usage.seconds[-1] + usage.overhead


def _checked(session: Session, trace: Trace) -> float:
    """The seconds that `dyncolor replay` spends between reading the file and its report."""
    began = time.perf_counter()
    session.play(trace, sampling_for(trace))
    return time.perf_counter() - began


def _time(bench: Bench, sandbox: Sandbox, trace: Trace, trial: UpdateTime) -> None:
    bench.progress(f"stream: {trial.name}")
    trace, length = replace(trace, options=sandbox.target.variants[0]), len(trace.updates)
    call = partial(bench.call, sandbox, _PATIENCE * max(1, length / 1e5))
    for _ in range(2):  # these runs are short, and so the noisiest
        trial.unchecked = min(trial.unchecked, call(_unchecked, trace) / length)
    if trial.name in _MOST_OVERHEAD or trial.name not in (_BARE, *REFERENCES):
        seconds = call(_checked, trace, patient=True) / length
        trial.checked = min(trial.checked or seconds, seconds)


def _time_targets(bench: Bench, trace: Trace, found: Findings) -> dict[str, UpdateTime]:
    targets = {_BARE: Target.python(f"{Adjacency.__module__}:Adjacency")}
    targets |= {name: Target(name, entry.factory) for name, entry in REFERENCES.items()}
    targets["FirstFit example"] = python_example("first_fit.py", "FirstFit")
    if bench.target and trace.max_degree > (bench.max_degree or trace.max_degree):
        found.skipped.append(f"{bench.target.name}, as the stream goes past its --max-degree.")
    elif bench.target:
        targets[bench.target_label] = bench.target
    trials = {name: UpdateTime(name) for name in targets}
    for _ in range(bench.scale.repeats):
        for name in list(targets):
            try:
                with Sandbox(targets[name], LIMITS) as sandbox:
                    _time(bench, sandbox, trace, trials[name])
            except TooSlow as why:
                found.skipped.append(f"further runs of {name}, as {why}.")
                del targets[name]
            except Broke as how:
                found.failures.append(f"{name}: {how}. `dyncolor verify` can shrink that.")
                del targets[name], trials[name]  # a wrong coloring is no fast one
    return {name: trial for name, trial in trials.items() if trial.unchecked < float("inf")}


def measure(bench: Bench) -> Findings:
    if stream := bench.stream:
        trace = Trace(stream.n, stream.peak_degree, bench.seed, stream.updates)
    else:
        trace = _network(bench.scale.stream_length, bench.seed)
    found = Findings()
    trials = _time_targets(bench, trace, found)
    if not trials.keys() >= {_BARE, *REFERENCES}:
        return found
    for name, most in _MOST_OVERHEAD.items():
        ratio = trials[name].unchecked / trials[_BARE].unchecked
        found.figures.append(Figure(f"time, {name} / {_BARE}", ratio, at_most=most))
    slowest = max((trials[name] for name in REFERENCES), key=lambda trial: trial.unchecked)
    # One coloring of the graph halfway through stands for the mean over all updates.
    half = replace(trace, updates=list(islice(trace.updates, len(trace.updates) // 2)))
    for library in ("networkx", "rustworkx"):
        if not find_spec(library):
            found.skipped.append(f"{library}, which comes with dyncolor's 'bench' extra.")
            continue
        bench.progress(f"stream: {library}")
        color = _from_scratch(library, half.final_graph())
        seconds = timeit.repeat(color, "gc.enable()", repeat=2 * bench.scale.repeats, number=1)
        trial = trials[library] = UpdateTime(f"{library}, from scratch", min(seconds))
        what = f"time, {trial.name} / the slowest reference ({slowest.name})"
        found.figures.append(Figure(what, trial.unchecked / slowest.unchecked, at_least=100))
    for name, trial in trials.items():
        if trial.checked:
            what = f"time, checked / unchecked, {name}"
            found.figures.append(Figure(what, trial.checked / trial.unchecked))
    found.trials = list(trials.values())
    title = (
        f"{bench.stream_name or 'A synthetic network'}: {len(trace.updates):,} updates on "
        f"{trace.n:,} vertices, Δ = {trace.max_degree:,}"
    )
    rows = [
        (t.name, number(1e6 * t.unchecked), number(t.checked and 1e6 * t.checked))
        for t in trials.values()
    ]
    found.tables.append(Table(title, ("µs per update", "unchecked", "checked"), rows))
    return found
