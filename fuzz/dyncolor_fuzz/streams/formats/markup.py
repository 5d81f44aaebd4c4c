"""GML, through networkx, and GraphML. In both, an edge's time is one of its attributes."""

import itertools
import re
from collections.abc import Callable, Iterable, Sequence
from functools import cache
from typing import Any, Final
from xml.parsers import expat

from dyncolor_fuzz.streams.builder import BATCH, Builder
from dyncolor_fuzz.streams.errors import BadValue, StreamError, convert, count, quote
from dyncolor_fuzz.streams.source import Source
from dyncolor_fuzz.streams.stream import Time
from dyncolor_fuzz.streams.tables.times import choose_parser
from dyncolor_fuzz.streams.tables.words import time_rank

_GAP: Final = r"(?:\s|#[^\n]*+)*+"
GML_START: Final = re.compile(rf'{_GAP}(?:\w++\s++(?:"[^"]*+"|[-+.0-9]++){_GAP})*?graph{_GAP}\[')
_PIECE: Final = re.compile(
    rf'"[^"]*+"|#[^\n]*+|\b(graph|edge|node){_GAP}\[|\b(key)(?=\s)|\b(_\w*+)'
    r"|(?<=[ \t])([-+]?(?:(?:Inf|NaN)\b|[0-9]++(?=[eE][-+]?[0-9])))"
)
_PLACE: Final = "dyncolorPlace"
_FEED: Final = 1 << 20
_DEEPEST: Final = 1000


def _time_attribute(source: Source, names: Iterable[str]) -> str | None:
    """Which of the edge attributes `names` is the time, if one is wanted."""
    if not source.options.wants_times:
        return None
    ranked = sorted((rank, name) for name in set(names) if (rank := time_rank(name)) is not None)
    if len(ranked) > 1 and ranked[0][0] == ranked[1][0]:
        both = " or ".join(quote(name) for _, name in ranked[:2])
        raise StreamError(
            f"the time could be the edge attribute {both}: rename the right one `time`"
        )
    return ranked[0][1] if ranked else None


def _time_parser(source: Source, name: str, fields: Sequence[str]) -> Callable[[str], Time]:
    parser, words = choose_parser(fields[:200], fields, name, source.options)
    source.note(f"times: the edge attribute {quote(name)}, as {words}")
    return parser


def _prepare_gml(text: str) -> str:
    """The same graph, in the form that networkx accepts and loses nothing of.

    It refuses repeated edges outside a multigraph, names that start with `_`, most strings with a
    line end, and igraph's `Inf` and `1e+20`. It keeps neither the edges' order nor, unless
    directed, their orientation.
    """
    places = itertools.count()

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


def _parse_gml(source: Source) -> Any:
    import networkx

    lines = "\n" * source.options.skip_lines + "".join(block for _, block in source.blocks())
    try:
        return networkx.parse_gml(_prepare_gml(lines).split("\n"), label=None)
    except Exception as error:  # on malformed input it raises whatever it runs into
        detail = str(error) if isinstance(error, networkx.NetworkXError) else "it is malformed"
        at = re.search(r" at \(([0-9]+), [0-9]+\)$", detail)
        detail = detail[: at.start() if at else None][:200]
        raise StreamError(f"expected GML: {detail}", line=int(at[1]) if at else None) from error


def read_gml(source: Source, builder: Builder) -> None:
    graph = _parse_gml(source)
    names = [data.get("label", data.get("name")) for _, data in graph.nodes(data=True)]
    labelled = None not in names and len(set(map(str, names))) == len(names)
    source.note(f"vertices are named by their {'labels' if labelled and names else 'ids'}")
    edges = sorted(graph.edges(data=True), key=lambda edge: _place(edge[2]))
    name = _time_attribute(source, (key for *_, data in edges for key in data))
    labels = map(str, names if labelled else graph)
    vertices = dict(zip(graph, map(builder.labels.add, labels), strict=True))
    times: list[Time] = []
    if name is not None:
        if any(name not in data for *_, data in edges):
            raise StreamError(f"expected the time {quote(name)} on every edge")
        fields = [str(data[name]) for *_, data in edges]
        times = list(map(_time_parser(source, name, fields), fields))
    builder.add([vertices[u] for u, *_ in edges], [vertices[v] for _, v, _ in edges], times=times)


def _place(data: dict[str, Any]) -> int:
    place = data.get(_PLACE)
    return place if isinstance(place, int) else 0


class _GraphMLReader:
    """Streams GraphML through the expat library.

    networkx's reader holds the whole document, forgets the order of the edges, and leaves out the
    vertices of nested graphs without a word.
    """

    def __init__(self, source: Source, builder: Builder) -> None:
        self._source = source
        self._builder = builder
        self._vertex = cache(builder.labels.add)  # XML ids are exact: `7.0` is not `7`
        self._declared: set[int] = set()
        self._path: list[str] = []
        self._graphs = self._skipped = 0
        self._names: dict[str | None, str] = {}  # by key; networkx has a key for each type
        self._defaults: dict[str, str] = {}
        self._key: str | None = None
        self._time_name = ""
        self._in_time = False
        self._parse_time: Callable[[str], Time] | None = None
        self._lines: list[int] = []
        self._ends: list[int] = []
        self._times: list[str] = []
        self._parser = expat.ParserCreate("utf-8")  # the text is decoded, whatever it declares
        self._parser.StartElementHandler = self._start
        self._parser.EndElementHandler = self._end
        self._parser.CharacterDataHandler = self._text
        self._parser.EntityDeclHandler = self._refuse_entity

    def read(self) -> None:
        try:
            self._parse()
        except BadValue as error:
            raise StreamError(str(error), line=self._line) from None
        except expat.ExpatError as error:
            reason = f"expected well-formed XML: {expat.ErrorString(error.code)}"
            raise StreamError(reason, line=self._line) from None
        if not self._graphs:
            raise StreamError("expected a <graph> element, found none")
        self._flush()
        if extra := len(self._builder.labels) - len(self._declared):
            undeclared = count(extra, "vertex", "vertices")
            self._source.note(f"edges name {undeclared} that no <node> declares")

    def _parse(self) -> None:
        started = False
        pending = bytearray()
        fed = 0
        for chunk in self._source.chunks():
            if not started:  # blank lines above the declaration are an error to XML alone
                self._skipped += chunk[: len(chunk) - len(chunk.lstrip())].count("\n")
                chunk = chunk.lstrip()
                started = bool(chunk)
            pending += chunk.encode(errors="replace")
            if len(pending) >= _FEED:
                self._parser.Parse(bytes(pending), False)
                fed += len(pending)
                pending.clear()
                # expat scans an unfinished tag anew for each piece, so its length needs a limit.
                if fed - self._parser.CurrentByteIndex > self._source.options.max_line_length:
                    raise BadValue("this tag is over the limit. --max-line-length raises it.")
        self._parser.Parse(bytes(pending), True)

    @property
    def _line(self) -> int:
        return self._parser.CurrentLineNumber + self._skipped

    def _refuse_entity(self, name: str, *_: object) -> None:
        raise BadValue(
            f"the XML entity {quote(name)} is refused, since entities can grow without bound"
        )

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        tag = tag.rpartition(":")[2]
        parent = self._path[-1] if self._path else None
        if parent in ("data", "default", "desc", "foreign"):
            tag = "foreign"  # an attribute's value may be any XML
        self._path.append(tag)
        if len(self._path) > _DEEPEST:
            raise BadValue(f"elements are nested more than {_DEEPEST} deep")

        def need(name: str) -> str:
            if name not in attributes:
                raise BadValue(f"expected the attribute `{name}` on this <{tag}>")
            return attributes[name]

        if parent is None and tag != "graphml":
            raise BadValue(f"expected GraphML, found XML that starts with {quote(f'<{tag}>')}")
        if tag == "key":
            self._key = attributes.get("id")
            if attributes.get("for", "all") in ("edge", "all"):
                self._names[self._key] = attributes.get("attr.name", need("id"))
        elif tag == "graph" and parent == "graphml":
            self._graphs += 1
            if self._graphs > 1:
                raise BadValue("expected one graph, found a second: save each in its own file")
            self._time_name = _time_attribute(self._source, self._names.values()) or ""
        elif tag == "node":
            self._declared.add(self._vertex(need("id")))
        elif tag == "edge":
            self._ends += self._vertex(need("source")), self._vertex(need("target"))
            self._lines.append(self._line)
            self._times.append("")
        elif tag == "hyperedge":
            raise BadValue("expected edges with two ends, found a <hyperedge>")
        name = self._names.get(attributes.get("key"))
        self._in_time = (tag, parent, name) == ("data", "edge", self._time_name)

    def _text(self, text: str) -> None:
        if self._in_time and self._times and len(self._times[-1]) < 1000:
            self._times[-1] += text
        elif self._path[-2:] == ["key", "default"] and text.strip() and self._key in self._names:
            self._defaults[self._names[self._key]] = text.strip()

    def _end(self, _: str) -> None:
        self._in_time = False
        if self._path.pop() == "edge" and len(self._lines) >= BATCH:
            self._flush()

    def _flush(self) -> None:
        times: list[Time] = []
        if (name := self._time_name) and self._lines:
            fields = [field.strip() or self._defaults.get(name, "") for field in self._times]
            self._parse_time = self._parse_time or _time_parser(self._source, name, fields)
            times = convert(self._parse_time, fields, self._lines)
        self._builder.add(self._ends[::2], self._ends[1::2], times=times)
        self._lines, self._ends, self._times = [], [], []


def read_graphml(source: Source, builder: Builder) -> None:
    _GraphMLReader(source, builder).read()
