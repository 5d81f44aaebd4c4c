"""GML, through networkx."""

import re
from itertools import count
from typing import Any, Final

from dyncolor_fuzz.streams.builder import Builder
from dyncolor_fuzz.streams.errors import BadValue, StreamError, quote
from dyncolor_fuzz.streams.formats.attributed import time_attribute, time_parser
from dyncolor_fuzz.streams.source import Source

_GAP: Final = r"(?:\s|#[^\n]*+)*+"
_START: Final = re.compile(rf'{_GAP}(?:\w++\s++(?:"[^"]*+"|[-+.0-9]++){_GAP})*?graph{_GAP}\[')
_PIECE: Final = re.compile(
    rf'"[^"]*+"|#[^\n]*+|\b(graph|edge|node){_GAP}\[|\b(key)(?=\s)|\b(_\w*+)'
    r"|(?<=[ \t])([-+]?(?:(?:Inf|NaN)\b|[0-9]++(?=[eE][-+]?[0-9])))"
)
_PLACE: Final = "dyncolorPlace"


def is_gml(start: str) -> bool:
    return _START.match(start) is not None


def _prepare(text: str) -> str:
    """The same graph, in the form that networkx accepts and loses nothing of.

    It refuses repeated edges outside a multigraph, names that start with `_`, most strings with a
    line end, and igraph's `Inf` and `1e+20`. It keeps neither the edges' order nor, unless
    directed, their orientation.
    """
    places = count()

    def rewrite(found: re.Match[str]) -> str:
        piece = found[0]
        if piece[0] == '"':
            return piece.replace("\n", " ") + "\n" * piece.count("\n")
        if piece[0] == "#":
            return ""
        if found[4]:
            return f"{piece}.0" if piece[-1].isdigit() else f'"{piece}"'
        if not found[1]:
            return f"x{piece}"
        opening = f"{found[1]} [" + "\n" * piece.count("\n")
        if found[1] == "graph":
            return f"{opening} multigraph 1 directed 1 "
        return f"{opening} {_PLACE} {next(places)} "

    return _PIECE.sub(rewrite, text)


def _parse(source: Source) -> Any:
    import networkx

    lines = "\n" * source.options.skip_lines + "".join(block for _, block in source.blocks())
    try:
        return networkx.parse_gml(_prepare(lines).split("\n"), label=None)
    except Exception as error:  # on malformed input it raises whatever it runs into
        detail = str(error) if isinstance(error, networkx.NetworkXError) else "it is malformed"
        at = re.search(r" at \(([0-9]+), [0-9]+\)$", detail)
        detail = detail[: at.start() if at else None][:200]
        raise StreamError(f"expected GML: {detail}", line=int(at[1]) if at else None) from error


def read_gml(source: Source, builder: Builder) -> str:
    graph = _parse(source)
    names = [data.get("label", data.get("name")) for _, data in graph.nodes(data=True)]
    labelled = None not in names and len(set(map(str, names))) == len(names)
    source.note(f"vertices are named by their {'labels' if labelled and names else 'ids'}")
    edges = sorted(graph.edges(data=True), key=lambda edge: _place(edge[2]))
    name = time_attribute(source, (key for *_, data in edges for key in data))
    try:
        vertices = {
            node: builder.labels.add(str(label if labelled else node))
            for node, label in zip(graph, names, strict=True)
        }
        times = None
        if name is not None:
            if any(name not in data for *_, data in edges):
                raise BadValue(f"expected the time {quote(name)} on every edge")
            fields = [str(data[name]) for *_, data in edges]
            times = list(map(time_parser(source, name, fields), fields))
    except BadValue as error:
        raise StreamError(str(error)) from None
    builder.add([vertices[u] for u, *_ in edges], [vertices[v] for _, v, _ in edges], None, times)
    return "gml"


def _place(data: dict[str, Any]) -> int:
    place = data.get(_PLACE)
    return place if isinstance(place, int) else 0
