"""Trace files: everything that is needed to fail again, except the target."""

import json
import zlib
from collections import deque
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain
from typing import Any, Protocol

from dyncolor_spec.contract import TERMS, Contract
from dyncolor_spec.errors import UsageError
from dyncolor_spec.graph import DELETE, INSERT, LABEL, OPS, REMOVE_VERTEX, Graph, Update, label_in

VERSION = 4
"""The latest. A trace is written in the oldest version that can hold it, for earlier releases."""
SEEDS = 2**31
"""A run's seed fits a signed 32-bit integer, in any language."""
MOST_VERTICES = 50_000_000
_SINCE = {
    **dict.fromkeys(["n", "max_degree", "seed", "seeds"], 1),
    **{name: term.since for name, term in TERMS.items()},
    **dict.fromkeys(["option", "choices", "read"], 1),
    "draws": 2,
    "unlucky": 3,
}
"""The first word of each kind of line in the header, and the first version that has it."""
_COUNTS = ("seeds", "draws", "unlucky")

READ = "read"
Step = Update
"""An update, or a read of one vertex as `(READ, v, v)` or of one edge as `(READ, u, v)`."""
READ_ALL: Step = (READ, -1, -1)
READ_TABLE: Step = (READ, -2, -2)
"""Of all colors too, but by `coloring()` where the target has that beside `color`."""
_WHOLE_READS = {"all": READ_ALL, "table": READ_TABLE}


class UpdateSource(Protocol):
    """A list, or a file of updates too long to hold in memory."""

    def __len__(self) -> int: ...

    def __iter__(self) -> Iterator[Update]: ...


@dataclass(frozen=True)
class Trace:
    n: int
    max_degree: int
    seed: int = 0
    updates: UpdateSource = ()
    contract: Contract = field(default_factory=Contract)
    options: Mapping[str, Any] = field(default_factory=dict)
    """Further keywords for the target's constructor."""
    choices: tuple[int, ...] | None = None
    """The first answers of `probe_choose`, where the exhaustive engine fixed them."""
    seeds: int | None = None
    """If given, it runs under so many seeds from `seed` on, and its mean work is judged."""
    batched: bool = False
    """Whether colors are read only as `reads` says, and after the last update."""
    reads: tuple[tuple[int, Step], ...] = ()
    """Each read, with the number of updates before it."""
    sampled: bool = False
    """Whether it is checked as a black box, with all colors read only now and then."""
    draws: int | None = None
    """If given, it runs under so many scattered seeds, and its random draws are judged."""
    unlucky: int | None = None
    """If given, a Python target's random draws repeat in streaks of up to this length."""
    plan: str = field(default="", compare=False)
    """The name of the plan that made it, as a hint to the shrinker. No file holds it."""

    def steps(self) -> Iterator[Step]:
        """The updates, with the reads in their places."""
        reads = deque(self.reads)
        for position, update in enumerate(chain(self.updates, [None])):
            while reads and reads[0][0] == position:
                yield reads.popleft()[1]
            if update:
                yield update

    def with_steps(self, steps: Iterable[Step]) -> "Trace":
        updates: list[Update] = []
        reads = []
        for step in steps:
            if step[0] == READ:
                reads.append((len(updates), step))
            else:
                updates.append(step)
        return replace(self, updates=updates, reads=tuple(reads))

    def vertex_ids(self) -> Sequence[int]:
        """What a static function is given for the vertices 0..n-1.

        Under --any-ids these are shuffled, and mostly have gaps. A quarter of the small graphs have
        none, so that code which asks only whether the ids are 0..n-1 is tested too.
        """
        n = self.n
        if not self.contract.any_ids:
            return range(n)
        pool = range(n if n <= 64 and (self.seed + n) % 4 == 3 else 2 * n + 10)
        ids = sorted(pool, key=lambda v: zlib.crc32(f"{v} {self.seed}".encode()))[:n]
        return [v + 1 for v in ids] if ids == [*range(n)] else ids

    def empty_graph(self) -> Graph:
        """It objects to every update that the contract rules out."""
        return self.contract.empty_graph(self.n, self.max_degree)

    def final_graph(self) -> Graph:
        graph = self.empty_graph()
        for update in self.updates:
            graph.apply(update)
        return graph


def _objection(graph: Graph, step: Step) -> str | None:
    """Why a step is illegal now. A read must name what is there."""
    op, u, v = step
    if op != READ:
        return graph.objection(step)
    if step in _WHOLE_READS.values():
        return None
    return Graph.objection(graph, (REMOVE_VERTEX if u == v else DELETE, u, v))


def first_illegal(trace: Trace) -> tuple[int, Step, str] | None:
    """How many steps come before it, the step, and why it is illegal."""
    graph = trace.empty_graph()
    for index, step in enumerate(trace.steps()):
        if objection := _objection(graph, step):
            return index, step, objection
        if step[0] != READ:
            graph.apply(step)
    return None


def legal(trace: Trace) -> tuple[Trace, int]:
    """The trace without its illegal steps, and the highest degree that it reaches.

    It gets more vertices if it has fewer than the contract's least.
    """
    trace = replace(trace, n=max(trace.n, trace.contract.min_n or 0))
    graph, kept, peak = trace.empty_graph(), [], 0
    for step in trace.steps():
        if _objection(graph, step) is None:
            kept.append(step)
            if step[0] != READ:
                graph.apply(step)
                peak = max(peak, len(graph.adj[step[1]]), len(graph.adj[step[2]]))
    return trace.with_steps(kept), peak


def format_update(update: tuple[str, object, object]) -> str:
    """An update as traces and the line protocol spell it. Its vertices may be names."""
    op, u, v = update
    if word := label_in(op):
        return f"{LABEL}{u} {word}"
    return f"{op} {u} {v}" if op in (INSERT, DELETE) else f"{op} {u}"


def format_step(step: Step) -> str:
    op, u, v = step
    if op != READ:
        return format_update(step)
    whole = (word for word, read in _WHOLE_READS.items() if read == step)
    return f"{READ} {next(whole, u if u == v else f'{u} {v}')}"


def format_trace(trace: Trace, comment: str = "") -> str:
    header = _format_header(trace)
    version = max(_version_of_values(trace), *(_SINCE[line.split()[0]] for line in header))
    lines = [f"dyncolor-trace {version}", *(f"# {line}" for line in comment.splitlines()), *header]
    return "\n".join([*lines, *map(format_step, trace.steps())]) + "\n"


def _version_of_values(trace: Trace) -> int:
    """Some lines have taken new values since they were introduced."""
    contract = trace.contract
    if removes_a_labeled_vertex(trace):
        return 4
    names = {name for each in contract.expressions() for name in each.names | each.options}
    if names - {"delta", "delta_now", "deg", "n"}:
        return 3
    expressions = isinstance(contract.max_recourse, str) or "n" in names
    return 2 if expressions or trace.reads or trace.sampled else 1


def removes_a_labeled_vertex(trace: Trace) -> bool:
    """Whether it removes one whose label is not the first."""
    problem, labels = trace.contract.problem, dict[int, str]()
    first = next(iter(trace.contract.labels()), None) if problem and problem.load else None
    for op, v, _ in trace.updates if problem else ():
        if word := label_in(op):
            labels[v] = word
        elif op == REMOVE_VERTEX and labels.pop(v, first) != first:
            return True
    return False


def _format_header(trace: Trace) -> list[str]:
    lines = [f"n {trace.n}", f"max_degree {trace.max_degree}", f"seed {trace.seed}"]
    for key, value in trace.contract.given().items():
        if value is True:
            lines.append(key)
        elif (key, value) != ("graphs", "any"):
            lines.append(f"{key} {' '.join(TERMS[key].spell(value).split())}")
    for key, value in trace.options.items():
        one_word = json.dumps(value, separators=(",", ":")).replace(" ", "\\u0020")
        lines.append(f"option {key} {one_word}")
    lines += [f"{key} {count}" for key in _COUNTS if (count := getattr(trace, key))]
    if trace.choices is not None:
        lines.append(" ".join(["choices", *map(str, trace.choices)]))
    if trace.batched:
        lines.append("read listed" if trace.reads else "read last")
    return [*lines, "read sampled"] if trace.sampled else lines


def option_value(text: str) -> Any:
    """A number, true, false or null as in JSON; anything else is a string."""
    try:
        return json.loads(text)
    except (ValueError, RecursionError):
        return text


def parse_trace(text: str, name: str) -> Trace:
    """Read a trace. Every update in it must be legal."""
    lines = (
        (number, line.split())
        for number, line in enumerate(text.removeprefix("\ufeff").splitlines(), 1)
        if line.strip() and not line.lstrip().startswith("#")
    )
    number, words = next(lines, (1, []))
    header: dict[str, Any] = {"options": {}}
    numbered: list[tuple[int, Update]] = []
    try:
        _check_version(words)
        for number, words in lines:
            if words[0] in (*OPS, LABEL.strip()):
                numbered.append((number, _parse_update(words)))
            elif words[0] == READ and header.get("read") == "listed":
                numbered.append((number, _parse_read(words)))
            elif numbered:
                raise UsageError(
                    "expected an update: '+ U V', '- U V', 'v+ V', 'v- V' or 'label V WORD'"
                )
            else:
                _parse_setting(words, header)
        trace = _assemble(header).with_steps(step for _, step in numbered)
        if found := first_illegal(trace):
            index, step, objection = found
            number = numbered[index][0]
            raise UsageError(f"'{format_step(step)}' is illegal: {objection}")
    except UsageError as error:
        raise UsageError(f"{name}, line {number}: {error}") from None
    return trace


def _check_version(words: list[str]) -> None:
    if len(words) != 2 or words[0] != "dyncolor-trace":
        raise UsageError("expected 'dyncolor-trace 1'")
    if words[1] not in map(str, range(1, VERSION + 1)):
        raise UsageError(
            f"this release reads versions up to {VERSION}, not {words[1]}. Upgrade dyncolor."
        )


def _integer(word: str) -> int:
    try:
        return int(word)
    except ValueError:
        raise UsageError(f"expected an integer, not {word[:40]!r}") from None


def _parse_update(words: list[str]) -> Update:
    if words[0] not in OPS:
        if len(words) != 3:
            raise UsageError("expected 'label V WORD'")
        return LABEL + words[2], _integer(words[1]), _integer(words[1])
    op = OPS[OPS.index(words[0])]
    ends = 2 if op in (INSERT, DELETE) else 1
    if len(words) != 1 + ends:
        raise UsageError(f"expected '{op} {'U V' if ends == 2 else 'V'}'")
    return op, _integer(words[1]), _integer(words[-1])


def _parse_read(words: list[str]) -> Step:
    if len(words) == 2 and words[1] in _WHOLE_READS:
        return _WHOLE_READS[words[1]]
    if len(words) not in (2, 3) or not all(word.isdecimal() for word in words[1:]):
        raise UsageError("expected 'read V', 'read U V', 'read all' or 'read table'")
    return READ, _integer(words[1]), _integer(words[-1])


def _parse_setting(words: list[str], header: dict[str, Any]) -> None:
    key, values = words[0].replace("-", "_"), words[1:]
    if key not in _SINCE:
        raise UsageError(f"expected an update or one of {', '.join(_SINCE)}; not {key[:40]!r}")
    if key in header:
        raise UsageError(f"'{key}' is given twice: keep one")
    if key == "choices":
        header[key] = tuple(map(_integer, values))
    elif key == "read":
        if values not in (["last"], ["listed"], ["sampled"]):
            raise UsageError("expected 'read last', 'read listed' or 'read sampled'")
        header[key] = values[0]
    elif key == "option":
        if len(values) < 2:
            raise UsageError("expected 'option NAME VALUE'")
        header["options"][values[0]] = option_value(" ".join(values[1:]))
    elif key in TERMS and not TERMS[key].metavar:
        if values:
            raise UsageError(f"expected '{key}' alone")
        header[key] = True
    else:
        header[key] = (TERMS[key].read if key in TERMS else _integer)(" ".join(values))


def _assemble(header: dict[str, Any]) -> Trace:
    for key in ("n", "max_degree"):
        if not 0 <= header.get(key, -1) <= MOST_VERTICES:
            raise UsageError(f"the header needs a line '{key} N', with N from 0 to {MOST_VERTICES}")
    for key in _COUNTS:
        if header.get(key, 2) < 2:
            raise UsageError(f"expected '{key} 2' or more")
    read = header.pop("read", None)
    header |= {"batched": read in ("last", "listed"), "sampled": read == "sampled"}
    contract = Contract(**{key: header.pop(key, None) for key in TERMS})
    return Trace(contract=contract, **header)
