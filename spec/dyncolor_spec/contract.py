"""What the user asks of an implementation, beyond a proper coloring."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields, replace
from functools import partial
from typing import Any

from dyncolor_spec.errors import UsageError
from dyncolor_spec.expression import Expression, Sizes, parse
from dyncolor_spec.graph import Graph
from dyncolor_spec.problems.definition import NamedProblem
from dyncolor_spec.problems.view import Allowed
from dyncolor_spec.recourse import read_bound
from dyncolor_spec.restrictions import GRAPH_CLASSES, LowDegeneracy, NoCycles, RestrictedGraph

CHECKS = {
    "proper": "every present vertex or edge has a color, and no two adjacent ones share it",
    "valid": "under --problem, its `valid` is true of every vertex, or of every edge",
    "invariant": "the implementation's own probe_check finds nothing wrong",
    "palette": "every color lies within the palette",
    "uncolored": "with an overflow, nothing becomes uncolored while a color is free for it",
    "recourse": "no update changes more colors than --max-recourse allows",
    "changed": "probe_changed names everything that an update recolored",
    "expected-work": "on a sequence fixed in advance, the mean work over seeds is within its bound",
    "draws": "across seeds, no draw is easier to foresee than its number of choices allows",
    "readers": "color(v) and coloring() agree",
    "update-time": "the amortized time of an update grows no faster than --update-time",
    "query-time": "the time of a read of one color grows no faster than --query-time",
    "call-time": "the time of a call of a static function grows no faster than --call-time",
    "space": "the memory grows no faster than --space",
    "amortized-recourse": "the colors that an update changes grow no faster than --recourse",
    "worst-case-recourse": "the same of each single update, under --worst-case",
    "exception": "the implementation raises no exception",
    "crash": "it does not die, exit or run away with memory",
    "sanitizer": "a program's sanitizer reports no error and no leak",
    "timeout": "it finishes every update within --timeout",
    "protocol": "its answers are well formed",
}
_SURVIVED = "no crash, exception or hang"
IN_BRIEF = {
    "proper": "adjacent {things} never share a color",
    "valid": "the problem's `valid` is true of all {things}",
    "palette": "colors stay within {palette}",
    "uncolored": "nothing is left uncolored needlessly",
    "recourse": "no update recolors more than --max-recourse",
    "invariant": "its own invariant holds",
    **dict.fromkeys(("exception", "crash", "timeout", "protocol"), _SURVIVED),
    "sanitizer": "no sanitizer report",
}
"""How a pass tells the main checks. Any other is told by its rule above, or counted."""


@dataclass(frozen=True)
class Term:
    """One field of the contract. Its flag, its keyword and its line in a trace all follow."""

    help: str
    read: Callable[[Any], Any]
    """Turns text, or a Python value, into the field's value. Raises `UsageError` if it is none."""
    metavar: str | None = None
    """None for a switch, which takes no value."""
    since: int = 1
    """The first version of traces that has the line."""
    spell: Callable[[Any], str] = str
    """How a trace writes the value."""
    takes_none: bool = False
    """Whether the keyword's None is a value, and not the default."""


def _term(*arguments: Any, **keywords: Any) -> Any:
    return field(default=None, metadata={"term": Term(*arguments, **keywords)})


def _palette(value: object) -> str:
    parse(str(value))
    return str(value)


def _first_color(value: object) -> int:
    if value not in (0, 1, "0", "1"):
        raise UsageError(f"the first color is 0 or 1, not {value!s:.40}")
    return int(value in (1, "1"))


def _graphs(value: object) -> str:
    if value not in GRAPH_CLASSES:
        raise UsageError(f"the graphs are {', '.join(GRAPH_CLASSES)}; not {value!r:.40}")
    return str(value)


def _mark(value: object) -> str:
    if not str(value).strip():
        raise UsageError("--uncolored needs the value that marks it, as in --uncolored=-1")
    return str(value)


def _whole(name: str, least: int, value: object) -> int:
    if not str(value).isdecimal() or int(str(value)[:18]) < least:
        raise UsageError(f"{name} is a whole number from {least} up, not {value!s:.40}")
    return int(str(value)[:18])


def _switch(value: object) -> bool | None:
    return bool(value) or None


def _problem(value: object) -> NamedProblem:
    return value if isinstance(value, NamedProblem) else NamedProblem(str(value))


@dataclass(frozen=True)
class Contract:
    """In each field, None stands for the default."""

    palette: str | None = _term(
        "how many colors may be used, or none for no limit: arithmetic over delta (the bound on "
        f"the degrees), {', '.join(Sizes._fields[1:])} and numeric options (default: delta+1; "
        "for edges 2*delta-1)",
        _palette,
        "EXPR",
    )
    first_color: int | None = _term(
        "where the colors start (default: inferred)", _first_color, "{0,1}"
    )
    max_recourse: int | str | None = _term(
        "the most colors that an update may change, such as 1 or 'log2(n)'", read_bound, "EXPR"
    )
    graphs: str | None = _term(
        "keep every graph in this class (default: any)",
        _graphs,
        f"{{{','.join(GRAPH_CLASSES)}}}",
        since=2,
    )
    uncolored: str | None = _term(
        "the value, such as -1 or None, of what is left uncolored for want of a free color",
        _mark,
        "VALUE",
        since=2,
        takes_none=True,
    )
    uncolored_anytime: bool | None = _term(
        "allow that even while a color is free", _switch, since=2
    )
    max_degeneracy: int | None = _term(
        "keep the degeneracy of every graph within K",
        partial(_whole, "--max-degeneracy", 1),
        "K",
        since=3,
    )
    problem: NamedProblem | None = _term(  # noqa: RUF009 (it returns a field)
        "your own rule for a right coloring: a class with valid(v, state, graph), or one that "
        "`dyncolor list` shows",
        _problem,
        "FILE:Name",
        since=3,
        spell=lambda problem: problem.title,
    )
    min_n: int | None = _term(
        "the fewest vertices that the target supports (default: 1; with --static 0)",
        partial(_whole, "--min-n", 0),
        "N",
        since=4,
    )
    any_ids: bool | None = _term(
        "give a static Python function vertices that are not 0..n-1, in any order", _switch, since=4
    )

    def __post_init__(self) -> None:
        for name, value in self.given().items():
            object.__setattr__(self, name, TERMS[name].read(value))

    @classmethod
    def of(cls, keywords: Mapping[str, Any]) -> "Contract":
        """From the keywords of a Python call. Those that name no field are ignored."""
        given = {name: keywords[name] for name in TERMS if name in keywords}
        given |= {k: str(v) or repr(v) for k, v in given.items() if TERMS[k].takes_none}
        return cls(**given)

    def given(self) -> dict[str, Any]:
        """The fields that are not left to their defaults."""
        return {name: value for name, value in vars(self).items() if value is not None}

    def over(self, other: "Contract") -> "Contract":
        """This contract, with what it leaves open taken from `other`."""
        return replace(other, **self.given())

    def empty_graph(self, n: int, max_degree: int) -> Graph:
        """It objects to every update that the contract rules out."""
        kind = self.graph_class()
        if kind == "any" and not (self.problem and self.problem.load):
            return Graph(n, max_degree)
        graph = RestrictedGraph(n, max_degree)
        if kind == "forest" or self.graphs == "bipartite":
            graph.restrictions.append(NoCycles(graph, even_too=kind == "forest"))
        if self.problem and self.problem.load:
            graph.restrictions.append(Allowed(graph, self.problem.definition()))
        if kind == "sparse" and self.max_degeneracy:
            graph.restrictions.append(LowDegeneracy(graph, self.max_degeneracy))
        return graph

    def graph_class(self) -> str:
        """One of `GRAPH_CLASSES`, or `sparse` where the degeneracy is bounded."""
        if self.graphs == "forest" or self.max_degeneracy == 1:
            return "forest"
        return "sparse" if self.max_degeneracy else self.graphs or "any"

    def speaks_of_sparsity(self) -> bool:
        names = {name for expression in self.expressions() for name in expression.names}
        return bool(self.max_degeneracy or names & {"degeneracy", "degeneracy_now", "m"})

    def labels(self, at_least: int = 2) -> Mapping[str, Any]:
        """The problem's labels by their words. With fewer than two, none can ever change."""
        labels = self.problem.definition().labels if self.problem else {}
        return labels if len(labels) >= at_least else {}

    def mark(self) -> str | None:
        """The value of what is left uncolored, as text: that of the flag, or else the problem's."""
        own = self.problem.definition().uncolored if self.problem else None
        return self.uncolored or (None if own is None else str(own))

    def demands_free_colors_be_used(self) -> bool:
        """Whether the check `uncolored` applies. A problem has no default palette to go by."""
        has_palette = not self.problem or bool(self.palette and parse(self.palette))
        return self.mark() is not None and has_palette and not self.uncolored_anytime

    def expressions(self) -> list[Expression]:
        texts = (self.palette, self.max_recourse)
        return [*filter(None, (parse(str(text)) for text in texts if isinstance(text, str)))]

    def options(self) -> set[str]:
        """Those that its expressions name."""
        return {name for expression in self.expressions() for name in expression.options}

    def flags(self) -> list[str]:
        """As a command line would give it."""
        pairs = self.given().items()
        return [flag(name) + ("" if value is True else f"={value}") for name, value in pairs]


TERMS: dict[str, Term] = {each.name: each.metadata["term"] for each in fields(Contract)}


def flag(name: str) -> str:
    return "--" + name.replace("_", "-")
