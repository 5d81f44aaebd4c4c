"""GraphML, streamed through the expat library.

networkx's reader holds the whole document, forgets the order of the edges, and leaves out the
vertices of nested graphs without a word.
"""

from collections.abc import Callable
from typing import Final
from xml.parsers import expat

from dyncolor_fuzz.streams.builder import Builder, convert
from dyncolor_fuzz.streams.errors import BadValue, StreamError, count, quote
from dyncolor_fuzz.streams.formats.attributed import time_attribute, time_parser
from dyncolor_fuzz.streams.ordering import Time
from dyncolor_fuzz.streams.source import Source

_BATCH: Final = 8192
_FEED: Final = 1 << 20
_DEEPEST: Final = 1000


class _Vertices(dict[str, int]):
    """XML ids are exact, so `7` and `7.0` are not merged as they are in a table."""

    def __init__(self, builder: Builder) -> None:
        self._labels = builder.labels

    def __missing__(self, label: str) -> int:
        vertex = self[label] = self._labels.add(label)
        return vertex


class _Reader:
    def __init__(self, source: Source, builder: Builder) -> None:
        self._source = source
        self._builder = builder
        self._vertices = _Vertices(builder)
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
        if extra := len(self._vertices) - len(self._declared):
            self._source.note(
                f"edges name {count(extra, 'vertex', 'vertices')} that no <node> declares"
            )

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
            self._time_name = time_attribute(self._source, self._names.values()) or ""
        elif tag == "node":
            self._declared.add(self._vertices[need("id")])
        elif tag == "edge":
            self._ends += self._vertices[need("source")], self._vertices[need("target")]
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
        if self._path.pop() == "edge" and len(self._lines) >= _BATCH:
            self._flush()

    def _flush(self) -> None:
        times = None
        if self._time_name and self._lines:
            default = self._defaults.get(self._time_name, "")
            fields = [field.strip() or default for field in self._times]
            self._parse_time = self._parse_time or time_parser(
                self._source, self._time_name, fields
            )
            times = convert(self._parse_time, fields, self._lines)
        self._builder.add(self._ends[::2], self._ends[1::2], None, times)
        self._lines, self._ends, self._times = [], [], []


def read_graphml(source: Source, builder: Builder) -> str:
    _Reader(source, builder).read()
    return "graphml"
