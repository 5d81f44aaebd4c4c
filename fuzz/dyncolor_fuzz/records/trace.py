"""Trace files: everything that is needed to fail again, except the target."""

import json
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Protocol

from dyncolor_spec.contract import Contract
from dyncolor_spec.errors import UsageError
from dyncolor_spec.graph import DELETE, INSERT, OPS, Graph, Update

VERSION = 1
SEEDS = 2**31
"""A run's seed fits a signed 32-bit integer, in any language."""
MOST_VERTICES = 50_000_000
_KEYS = (
    "n",
    "max_degree",
    "seed",
    "seeds",
    "palette",
    "first_color",
    "max_recourse",
    "option",
    "choices",
    "read",
)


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
    read_last: bool = False
    """Whether the colors are read only after the last update."""

    def final_graph(self) -> Graph:
        graph = Graph(self.n, self.max_degree)
        for update in self.updates:
            graph.apply(update)
        return graph


def legal(trace: Trace) -> tuple[Trace, int]:
    """The trace without its illegal updates, and the highest degree that it reaches."""
    graph, kept, peak = Graph(trace.n, trace.max_degree), [], 0
    for update in trace.updates:
        if graph.objection(update) is None:
            graph.apply(update)
            kept.append(update)
            peak = max(peak, len(graph.adj[update[1]]), len(graph.adj[update[2]]))
    return replace(trace, updates=kept), peak


def format_update(update: Update) -> str:
    """An update as traces and the line protocol spell it."""
    op, u, v = update
    return f"{op} {u} {v}" if op in (INSERT, DELETE) else f"{op} {u}"


def format_trace(trace: Trace, comment: str = "") -> str:
    lines = [f"dyncolor-trace {VERSION}"]
    lines += [f"# {line}" for line in comment.splitlines()]
    lines += [f"n {trace.n}", f"max_degree {trace.max_degree}", f"seed {trace.seed}"]
    for key, value in vars(trace.contract).items():
        if value is not None:
            lines.append(f"{key} {' '.join(str(value).split())}")
    lines += [f"option {key} {_one_word(value)}" for key, value in trace.options.items()]
    if trace.seeds is not None:
        lines.append(f"seeds {trace.seeds}")
    if trace.choices is not None:
        lines.append(" ".join(["choices", *map(str, trace.choices)]))
    lines += ["read last"] * trace.read_last
    lines += map(format_update, trace.updates)
    return "\n".join(lines) + "\n"


def _one_word(value: Any) -> str:
    return json.dumps(value, separators=(",", ":")).replace(" ", "\\u0020")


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
            if words[0] in OPS:
                numbered.append((number, _parse_update(words)))
            elif numbered:
                raise UsageError("expected an update: '+ U V', '- U V', 'v+ V' or 'v- V'")
            else:
                _parse_setting(words, header)
        trace = _assemble(header, [update for _, update in numbered])
        graph = Graph(trace.n, trace.max_degree)
        for number, update in numbered:  # noqa: B007 (the message below names the line)
            if objection := graph.objection(update):
                raise UsageError(f"'{format_update(update)}' is illegal: {objection}")
            graph.apply(update)
    except UsageError as error:
        raise UsageError(f"{name}, line {number}: {error}") from None
    return trace


def _check_version(words: list[str]) -> None:
    if len(words) != 2 or words[0] != "dyncolor-trace":
        raise UsageError(f"expected 'dyncolor-trace {VERSION}'")
    if words[1] != str(VERSION):
        raise UsageError(f"this release reads version {VERSION}, not {words[1]}. Upgrade dyncolor.")


def _integer(word: str) -> int:
    try:
        return int(word)
    except ValueError:
        raise UsageError(f"expected an integer, not {word[:40]!r}") from None


def _parse_update(words: list[str]) -> Update:
    op = OPS[OPS.index(words[0])]
    ends = 2 if op in (INSERT, DELETE) else 1
    if len(words) != 1 + ends:
        raise UsageError(f"expected '{op} {'U V' if ends == 2 else 'V'}'")
    return op, _integer(words[1]), _integer(words[-1])


def _parse_setting(words: list[str], header: dict[str, Any]) -> None:
    key, values = words[0].replace("-", "_"), words[1:]
    if key not in _KEYS:
        raise UsageError(f"expected an update or one of {', '.join(_KEYS)}; not {key[:40]!r}")
    if key in header:
        raise UsageError(f"'{key}' is given twice: keep one")
    if key == "choices":
        header[key] = tuple(map(_integer, values))
    elif key == "read":
        if values != ["last"]:
            raise UsageError("expected 'read last'")
        header["read_last"] = True
    elif key == "option":
        if len(values) < 2:
            raise UsageError("expected 'option NAME VALUE'")
        header["options"][values[0]] = option_value(" ".join(values[1:]))
    else:
        header[key] = " ".join(values) if key == "palette" else _integer(" ".join(values))
        if key in vars(Contract()):
            Contract(**{key: header[key]})


def _assemble(header: dict[str, Any], updates: list[Update]) -> Trace:
    for key in ("n", "max_degree"):
        if not 0 <= header.get(key, -1) <= MOST_VERTICES:
            raise UsageError(f"the header needs a line '{key} N', with N from 0 to {MOST_VERTICES}")
    if header.get("seeds", 2) < 2:
        raise UsageError("a mean needs 'seeds 2' or more")
    contract = Contract(**{key: header.pop(key, None) for key in vars(Contract())})
    return Trace(updates=updates, contract=contract, **header)
