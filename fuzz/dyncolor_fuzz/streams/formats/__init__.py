"""The reader of each format, which feeds a builder, and how to tell the format of a file.

A format's own mark counts for more than the file's name.
"""

import re
from collections.abc import Callable
from itertools import islice
from typing import Final

from dyncolor_fuzz.streams.builder import Builder
from dyncolor_fuzz.streams.errors import StreamError, Unrecognized
from dyncolor_fuzz.streams.formats import counted, edge_list, markup, numeric
from dyncolor_fuzz.streams.source import Source
from dyncolor_fuzz.streams.tables.values import is_number

READERS: Final[dict[str, Callable[[Source, Builder], None]]] = {
    "seq": counted.read_seq,
    **dict.fromkeys(("updates", "edges", "csv", "tsv"), edge_list.read_edge_list),
    "konect": counted.read_konect,
    "dimacs": numeric.read_dimacs,
    "metis": numeric.read_metis,
    "mtx": numeric.read_matrix_market,
    "graphml": markup.read_graphml,
    "gml": markup.read_gml,
}
_SUFFIXES: Final = ("seq", "col", "clq", "dimacs", "mtx", "metis", "graphml", "gml")
_TABLE_SUFFIXES: Final = ("txt", "csv", "tsv", "dat", "edges", "edgelist", "el", "log", "graph")
_CONVERT: Final = "which is not supported: save it as an edge list, GraphML or GML"
_FOREIGN: Final = {
    r"<(?:!doctype html|html)\b": "a web page: download the raw file",
    r"version https://git-lfs": "a Git LFS pointer: fetch the file with `git lfs pull`",
    r"\*(?:vertices|network)\b": f"a Pajek network, {_CONVERT}",
    r'(?:strict\s++)?(?:di)?graph(?:\s++(?:\w++|"[^"]*+"))?\s*+\{': f"a DOT graph, {_CONVERT}",
    r'\{\s*+"|\[\s*+[\[{]': f"JSON, {_CONVERT}",
    r"dl[\s,]++n\s*+=": f"a UCINET file, {_CONVERT}",
    r"nodedef>|leda\.graph": f"a graph in a format {_CONVERT}",
    r">>(?:graph|sparse|digraph)6<<|[:&][?-~]{2,}+(?:\n|\Z)": f"graph6, {_CONVERT}",
    r"(?:weighted)?adjacencygraph\s": f"a Ligra or PBBS graph, {_CONVERT}",
    r"(?:[^\n]*+\n){2,3} *+\([0-9]*+i[0-9]++\)": f"a Harwell-Boeing matrix, {_CONVERT}",
    r"\{\\rtf": "rich text: save it as plain text",
}
_MOST_TGF_NODES: Final = 100_000
_FOREIGN_SUFFIXES: Final = {
    "adjlist": "an adjacency list",
    "adj": "an adjacency list",
    "lgl": "an LGL file",
    "tgf": "a TGF file",
    "g6": "graph6",
}


def detect(source: Source) -> str:
    start = _start(source)
    if not start:
        raise StreamError("the file is empty. For a graph without vertices, say --format edges.")
    uncommented = re.sub(r"(?s)\A(?:(?:(?:[#%]|//)[^\n]*+|/\*.*?\*/)\s*+)*+", "", start)
    for pattern, kind in _FOREIGN.items():
        if re.match(pattern, uncommented, re.IGNORECASE):
            raise _foreign(kind)
    if re.match(r"<(?:\?xml|!--|!DOCTYPE|(?:\w+:)?graphml\b|gexf\b)", start):
        return "graphml"
    if markup.GML_START.match(start):
        return "gml"
    records = [text.strip() for _, text in source.head if not text.lstrip().startswith("#")]
    if records and records[0].startswith("dyncolor-trace"):
        return "trace"
    if numeric.banner(source):
        return "mtx"
    if counted.konect_kind(source):
        return "konect"
    if numeric.is_dimacs(source):
        return "dimacs"
    stem, _, suffix = source.name.rpartition(".")
    if suffix == "trace":
        raise StreamError("expected `dyncolor-trace 1` at the start of a trace file")
    if foreign := _FOREIGN_SUFFIXES.get(suffix) or _by_its_lines(source):
        raise _foreign(f"{foreign}, {_CONVERT}")
    signs = bool(records) and records[0][0] in "+-"
    if stem and suffix in _SUFFIXES and not signs:
        return "dimacs" if suffix in ("col", "clq") else suffix
    if source.options.columns is None and not source.options.header:
        if counted.is_seq(source):
            return "seq"
        if suffix not in ("csv", "tsv") and numeric.is_metis(source):
            return "metis"
    numbered = all(text[0] == "%" or re.match(r"[0-9]+\s+[0-9]", text) for text in records)
    if source.name.startswith("out.") and suffix not in _TABLE_SUFFIXES and records and numbered:
        return "konect"
    return "edges"


def _foreign(kind: str) -> Unrecognized:
    as_edges = {"If it is an edge list, say --format edges.": {"format": "edges"}}
    return Unrecognized(f"this looks like {kind}.", as_edges)


def _by_its_lines(source: Source) -> str | None:
    """Detect graph6, and LGL and TGF, whose `#` lines look like comments but hold the graph."""
    if source.options.comments is not None or source.options.columns is not None:
        return None
    if all(_is_graph6(text.strip()) for _, text in source.head):
        return _FOREIGN_SUFFIXES["g6"]
    return _FOREIGN_SUFFIXES.get("lgl" if _is_lgl(source) else "tgf" if _is_tgf(source) else "")


def _is_graph6(line: str) -> bool:
    """The number of vertices, and then a bit for each pair of them, with six bits to a character.

    >>> _is_graph6("IheA@GUAo"), _is_graph6("Ida|Olaf")
    (True, False)
    """
    if not (found := re.fullmatch(r"(?:~([?-~]{3})|([E-}]))([?-~]+)", line)):
        return False
    n = sum(ord(c) - 63 << 6 * i for i, c in enumerate(reversed(found[1] or found[2])))
    return len(found[3]) == -(-n * (n - 1) // 12)


def _is_lgl(source: Source) -> bool:
    """`# VERTEX`, and under it each neighbor, perhaps with a weight."""
    rows = [text.split()[:3] for _, text in source.head]
    if not rows or rows[0][0] != "#" or any(len(row) > 2 for row in rows):
        return False
    heads = [row[1] for row in rows if row[0] == "#" and len(row) == 2]
    below = [row for row in rows if row[0] != "#"]
    if all(len(row) == 1 and not re.search(r"[,;|:]", row[0]) for row in below):
        return bool(heads and below)
    alike = len(heads) > 1 and len(set(map(is_number, heads))) == 1
    weighted = all(is_number(weight) for row in below for weight in row[1:])
    return alike and weighted and not {row[0] for row in below}.isdisjoint(heads)


def _is_tgf(source: Source) -> bool:
    """A line for each vertex, a lone `#`, and then edges between those vertices."""
    nodes: set[str] = set()
    rows = (row for _, text in source.lines() if (row := text.split()[:2]))
    for row in islice(rows, _MOST_TGF_NODES):
        if row == ["#"] and nodes:
            edges = [row for row in islice(rows, len(source.head)) if row[0][0] != "#"]
            return bool(edges) and all(map(nodes.issuperset, edges))
        if row[0] in nodes:
            break
        nodes.update(row[: row[0][0] != "#"])
    return False


def _start(source: Source) -> str:
    """The first few thousand characters. XML and JSON may be one line, too long to read as such."""
    if source.options.skip_lines:
        return "\n".join(text[:4096] for _, text in source.head[:200]).lstrip()
    start = ""
    for chunk in source.chunks():
        start = (start + chunk).lstrip()
        if len(start) >= 1 << 14:
            break
    return start
