"""A failure as Python that can be pasted, and as the command that replays it."""

import ast
import os
import shlex
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from dyncolor_fuzz.model.capabilities import Capabilities
from dyncolor_fuzz.model.failure import Failure, Moment
from dyncolor_fuzz.model.target import Target
from dyncolor_fuzz.model.trace import READ, READ_TABLE, Step, Trace, format_update
from dyncolor_fuzz.reports.result import Result
from dyncolor_fuzz.targets.line import static_trace
from dyncolor_fuzz.targets.loading import import_name, is_file
from dyncolor_spec.coloring import ends_of
from dyncolor_spec.graph import INSERT, OPS, Edge, Graph, edge, label_in
from dyncolor_spec.partial import Marks
from dyncolor_spec.problems.definition import NamedProblem

_METHODS = dict(zip(OPS, ("insert", "delete", "add_vertex", "remove_vertex"), strict=True))
_MAKE_IT = "...  # make it here, as the code that passed it to dyncolor does"


def replay_command(result: Result, failure: Failure) -> str:
    path = str(failure.path)
    path = f"./{path}" if path.startswith("-") else path
    problem = failure.trace.contract.problem
    flags = [*result.flags, *(["--problem", problem.name] if problem else [])]
    return shlex.join(["dyncolor", "replay", path, *result.target.arguments(), *flags])


def replay_call(result: Result, failure: Failure) -> str:
    """The same in Python, for a trace that is too long to spell out."""
    target, imports = result.target, list[str]()
    if target.argv:
        name = f"dyncolor_fuzz.Target.command({target.name!r})"
    elif target.factory:
        name = repr(target.factory)
    else:
        name, imports = _name_and_imports(target)
    name += ", static=True" if target.static else ""
    if problem := failure.trace.contract.problem:
        name += f", problem={problem.name!r}"
    call = f"dyncolor_fuzz.replay({str(failure.path)!r}, {name})"
    return "\n".join(["import dyncolor_fuzz", *imports, f"print({call})"])


def python_snippet(result: Result, failure: Failure) -> str:
    if result.target.argv:
        return _program_call(result.target, failure)
    name, imports = _name_and_imports(result.target)
    if problem := failure.trace.contract.problem:
        imports = [*dict.fromkeys([*imports, *_problem_lines(problem)])]
    calls = _static_calls if result.target.static else _method_calls
    return "\n".join([*imports, *calls(name, result, failure)])


def _program_call(target: Target, failure: Failure) -> str:
    trace = failure.trace
    if target.static:
        trace = static_trace(trace, standing_edges(trace), trace.final_graph().labels)
    requests = [f"init {trace.n} {trace.max_degree} {trace.seed}", *map(_request, trace.steps())]
    between = "\ncolors\n" if failure.diagnosis.needs_reads else "\n"
    text = between.join(requests) + "\ncolors\n"
    text += "check\n" if failure.check == "invariant" else ""
    text += f"{requests[0]}\n" if failure.moment is Moment.EXIT else ""
    argv = list(target.argv or ())
    return f"import subprocess\nsubprocess.run({argv!r}, text=True, input={text!r})"


def _method_calls(name: str, result: Result, failure: Failure) -> list[str]:
    trace, capabilities, keywords = failure.trace, result.capabilities, result.stats.target.keywords
    given = {"n": trace.n, "max_degree": trace.max_degree, "seed": trace.seed, **trace.options}
    arguments = [f"{key}={given[key]!r}" for key in keywords if key in given]
    lines = [*_steering(failure), f"import random; random.seed({trace.seed})"]
    if trace.choices is not None and "probe_choose" in keywords:
        lines.append("from dyncolor_fuzz.session import scripted")
        arguments.append(f"probe_choose=scripted({list(trace.choices)}, {trace.seed})")
    lines.append(f"g = {name}({', '.join(arguments)})")
    needs_graph = failure.diagnosis.needs_reads or trace.reads  # n may be huge
    graph = Graph(trace.n, trace.max_degree) if needs_graph else None
    for op, u, v in trace.steps():
        if graph and op == READ:
            lines.append(_read((op, u, v), graph, capabilities))
            continue
        if graph:
            lines += [_read_all(graph, capabilities)] if failure.diagnosis.needs_reads else []
            graph.apply((op, u, v))
        if word := label_in(op):
            lines.append(f"g.set_label({u}, {_label(trace, word)})")
        else:
            lines.append(f"g.{_METHODS[op]}({u}, {v})" if u != v else f"g.{_METHODS[op]}({u})")
    if graph and failure.diagnosis.needs_reads and failure.check != "exception":
        lines.append(_read_all(graph, capabilities))
    kept = {_variable(read[1:]) for after, read in trace.reads if after == len(trace.updates)}
    rivals = sorted(kept & {_variable(ends_of(key)) for key in failure.keys})
    if failure.check == "proper" and len(rivals) == 2 and capabilities.reader != "coloring":
        lines.append(f"assert {rivals[0]} != {rivals[1]}")
    return _with_ending(lines, failure, capabilities)


def _problem_lines(problem: NamedProblem) -> list[str]:
    """They make the problem's object, under the name `problem`."""
    if not problem.importable:
        return [f"problem = {_MAKE_IT}"]
    definition = problem.definition()
    kind = type(definition.problem)
    place = problem.name if ":" in problem.name else f"{kind.__module__}:{kind.__name__}"
    name, imports = _imports(place)
    called = ":" not in problem.name or definition.was_called
    return [*imports, f"problem = {name}{'()' if called else ''}"]


def _label(trace: Trace, word: str) -> str:
    """Source for the label that a word stands for."""
    labels = trace.contract.labels(at_least=1)
    with suppress(ValueError, SyntaxError):
        if ast.literal_eval(repr(labels[word])) == labels[word]:
            return repr(labels[word])
    return f"list(problem.labels)[{[*labels].index(word)}]"


def _all_labels(trace: Trace) -> str:
    """Source for a dict that has each vertex's label. It is empty if the problem has none."""
    words = trace.contract.labels(at_least=1)
    if not words:
        return ""
    first, final = next(iter(words)), sorted(trace.final_graph().labels.items())
    others = ", ".join(f"{v}: {_label(trace, word)}" for v, word in final if word != first)
    usual = f"{{v: {_label(trace, first)} for v in range({trace.n})}}"
    return f"{usual} | {{{others}}}" if others else usual


def _assert_valid(failure: Failure, capabilities: Capabilities) -> list[str]:
    trace, (node,) = failure.trace, failure.keys
    graph = trace.final_graph()
    degree = max([1, *map(len, graph.adj)]) if capabilities.static else trace.max_degree
    arguments = [str(trace.n), str(degree), str(sorted(graph.edges()))]
    arguments += ["on_edges=True"] if capabilities.edges else []
    arguments += ["partial=True"] if trace.contract.uncolored else []
    arguments += [f"labels={labels}" for labels in [_all_labels(trace)] if labels]
    arguments += [f"palette_size={len(failure.allowed)}"] if failure.allowed else []
    nodes = [*graph.vertices()] if graph.absent and not capabilities.edges else "graph.nodes()"
    one = "(u, v)" if capabilities.edges else "v"
    lines = [
        "from dyncolor_spec.fixability import Network",
        f"graph = Network({', '.join(arguments)})",
        f"state = {{{one}: {_color(one, capabilities)} for {one} in {nodes}}}",
    ]
    assert trace.contract.problem
    definition = trace.contract.problem.definition()
    if trace.contract.uncolored and definition.knows_uncolored:
        shown = f"problem.uncolored if {_is_uncolored('c', trace)} else c"
        lines.append(f"state = {{key: {shown} for key, c in state.items()}}")
    if definition.has_states:
        lines.append(f"assert state[{node}] in problem.states({node}, graph.n, graph.max_degree)")
    return [*lines, f"assert problem.valid({node}, state, graph)"]


def _is_uncolored(color: str, trace: Trace) -> str:
    """Source for the test whether `color` is the contract's mark."""
    mark = trace.contract.mark() or ""
    meant = Marks(mark, [None] if trace.contract.problem else []).values_meant
    spelled = Marks(mark).values_meant
    return f"{color} in {[*dict.fromkeys(meant)]}" if spelled else f"str({color}) == {mark!r}"


def _steering(failure: Failure) -> list[str]:
    trace, seeds = failure.trace, failure.circumstances.steered_seeds
    only = "" if seeds is None else f", seeds={sorted({trace.seed, *seeds})}"
    line = f"from dyncolor_fuzz.targets.unlucky import steer; steer({trace.unlucky}{only})"
    return [f"{line}  # makes `random` repeat itself, until steer(None)"] if trace.unlucky else []


def standing_edges(trace: Trace) -> list[Edge]:
    """The final graph, in the order in which a static function is given it."""
    edges: dict[Edge, None] = {}
    for op, u, v in trace.updates:
        edges.pop(edge(u, v), None)
        if op == INSERT:
            edges[edge(u, v)] = None
    return list(edges)


def _static_calls(name: str, result: Result, failure: Failure) -> list[str]:
    trace, capabilities, keywords = failure.trace, result.capabilities, result.stats.target.keywords
    given = {"n": trace.n, "max_degree": "max([1, *dict(G.degree).values()])", "seed": trace.seed}
    arguments = [f"{key}={given[key]}" for key in given if key in keywords]
    arguments += [f"{k}={v!r}" for k, v in trace.options.items() if {k, "**kwargs"} & {*keywords}]
    lines, updates = ["import random", "import networkx", *_steering(failure)], list(trace.updates)
    ids, any_ids = trace.vertex_ids(), trace.contract.any_ids
    lines += [f"ids = {ids}"] if any_ids else []
    for length in range(0 if failure.diagnosis.needs_reads else len(updates), len(updates) + 1):
        so_far = replace(trace, updates=updates[:length])
        edges = [(ids[u], ids[v]) for u, v in standing_edges(so_far)]
        vertices = "ids" if any_ids else trace.n
        lines.append(f"G = networkx.empty_graph({vertices}); G.add_edges_from({edges})")
        if labels := _all_labels(so_far):
            by_id = f"{{ids[v]: label for v, label in ({labels}).items()}}" if any_ids else labels
            lines.append(f"networkx.set_node_attributes(G, {by_id}, 'label')")
        lines.append(f"random.seed({trace.seed}); colors = {name}({', '.join(['G', *arguments])})")
    keys = failure.keys
    if failure.check in ("exception", "crash", "timeout"):
        return lines
    if not keys or (capabilities.edges and keys[0][::-1] in keys):
        return [*lines, "print(colors)"]
    if capabilities.edges:
        ends = "map(ids.index, e)" if any_ids else "e"
        lines.append(f"colors = {{tuple(sorted({ends})): c for e, c in colors.items()}}")
    elif any_ids or trace.contract.problem or trace.contract.uncolored:  # some may be left out
        lines.append("colors = [*map(colors.get, G)] if hasattr(colors, 'get') else colors")
    return _with_ending(lines, failure, capabilities)


def _request(step: Step) -> str:
    op, u, v = step
    if op != READ:
        return format_update(step)
    return "colors" if u < 0 else f"color {u}" if u == v else f"color {u} {v}"


def _read(read: Step, graph: Graph, capabilities: Capabilities) -> str:
    """A read of a batched trace. One color is kept, since asking again may give another."""
    _, u, v = read
    if read == READ_TABLE and capabilities.two_readers:
        return "g.coloring()"
    if u < 0 or capabilities.reader == "coloring":
        return _read_all(graph, capabilities)
    call = f"g.color({u})" if u == v else f"g.edge_color({u}, {v})"
    return f"print({_variable((u, v))} := {call})"


def _variable(ends: tuple[int, ...]) -> str:
    """The name under which a snippet keeps the color that it read of one vertex or edge."""
    return "c" + "_".join(map(str, sorted({*ends})))


def _name_and_imports(target: Target) -> tuple[str, list[str]]:
    """What a snippet calls a Python target, and the lines that give it that name."""
    if target.factory:
        return _imports(target.factory)
    name = target.name if target.name.isidentifier() else "build"
    if not (origin := target.origin):
        return name, [f"{name} = {_MAKE_IT}"]
    needed = (_imports(f"{origin.place}:{each}")[1] for each in origin.names)
    lines = list(dict.fromkeys(line for some in needed for line in some))
    if origin.expression.isidentifier():
        return origin.expression, lines
    return name, [*lines, f"{name} = {origin.expression}"]


def _imports(factory: str) -> tuple[str, list[str]]:
    place, _, name = factory.rpartition(":")
    top, lines = name.partition(".")[0], []
    if is_file(place):
        root, module = import_name(Path(place).absolute())
        if not all(part.isidentifier() for part in module.split(".")) or not place.endswith(".py"):
            return name, [f"import runpy; {top} = runpy.run_path({place!r})[{top!r}]"]
        folder = str(root) if os.path.isabs(place) else os.path.relpath(root)
        place, lines = module, [f"import sys; sys.path.insert(0, {folder!r})"]
    return name, [*lines, f"from {place} import {top}"]


def _color(key: object, capabilities: Capabilities) -> str:
    """Source for the color of a vertex or an edge."""
    if capabilities.static:
        return f"colors.get({key})" if capabilities.edges else f"colors[{key}]"
    if capabilities.reader == "coloring":
        return f"g.coloring()[{key}]"
    return f"g.edge_color{key}" if capabilities.edges else f"g.color({key})"


def _with_ending(lines: list[str], failure: Failure, capabilities: Capabilities) -> list[str]:
    keys, colors = failure.keys, [_color(key, capabilities) for key in failure.keys]
    if failure.check == "valid":
        return [*lines, *_assert_valid(failure, capabilities)]
    if failure.check == "invariant":
        return [*lines, "assert g.probe_check() in (None, True)"]
    if failure.check == "proper" and len(keys) == 2:
        same_edge = capabilities.edges and keys[0] == keys[1][::-1]
        return [*lines, f"assert {colors[0]} {'==' if same_edge else '!='} {colors[1]}"]
    if failure.check == "uncolored":
        return [*lines, f"assert not {_is_uncolored(colors[0], failure.trace)}"]
    if failure.check == "readers":
        return [*lines, f"assert g.coloring()[{keys[0]}] == {colors[0]} == g.coloring()[{keys[0]}]"]
    if failure.check == "proper" and keys and failure.allowed is None:
        return [*lines, f"assert {colors[0]} is not None and {colors[0]} == {colors[0]}"]
    if failure.check == "recourse" and failure.allowed is not None:
        most = failure.allowed[-1]
        read = f"[{', '.join(colors)}]"
        moved = f"sum(a != b for a, b in zip(before, {read}))"
        return [*lines[:-1], f"before = {read}", lines[-1], f"assert {moved} <= {most}"]
    if failure.allowed is not None:
        return [*lines, f"assert {colors[0]} in {failure.allowed!r}"]
    died = failure.check in ("exception", "crash", "timeout")
    if died and failure.moment is not Moment.READ:
        return lines
    if not died and "state" in capabilities.probes:
        return [*lines, "print(g.probe_state())"]
    read = _read_all(failure.trace.final_graph(), capabilities)
    return [*lines, read if died else f"print({read})"]


def _read_all(graph: Graph, capabilities: Capabilities) -> str:
    if capabilities.reader == "coloring":
        return "g.coloring()"
    if capabilities.edges:
        return f"[(g.edge_color(u, v), g.edge_color(v, u)) for u, v in {sorted(graph.edges())}]"
    each = f"[g.color(v) for v in {graph.vertices()}]"
    return f"{each}, g.coloring()" if capabilities.two_readers else each
