"""Driving a program over the line protocol."""

import contextlib
import json
import os
import subprocess
from collections.abc import Callable, Sequence
from typing import Any

from dyncolor_fuzz.records.target import Target
from dyncolor_fuzz.records.trace import Trace, format_update
from dyncolor_fuzz.records.traits import Traits
from dyncolor_fuzz.targets.driver import PROBES, Driver, Unusable, describe_exit, lopsided
from dyncolor_spec.errors import Violation
from dyncolor_spec.graph import Edge, Update

_LONGEST_REPLY = 1 << 20
_BYTES_PER_ITEM = 4096
# How the usual languages print a value that is not there. Two of them must not pass as colors.
_NO_COLOR = {b"none", b"null", b"nil", b"<nil>", b"nothing", b"undefined", b"nan", b"-nan", b"na"}


class _Colors(dict[bytes, Any]):
    """The color that each word stands for."""

    def __missing__(self, word: bytes) -> Any:
        color: Any = None if word.lower() in _NO_COLOR else word.decode(errors="backslashreplace")
        with contextlib.suppress(ValueError):
            if b"_" not in word:  # Python reads 1_2 as twelve
                color = int(word.removesuffix(b".0"))
        if len(self) > 1 << 16:
            self.clear()
        self[word] = color
        return color


class LineDriver(Driver):
    vertex_ops_fix = "'vertex-ops' to its init reply"

    def __init__(self, target: Target) -> None:
        assert target.argv is not None
        self.name, self._argv = target.name, target.argv
        self._process: subprocess.Popen[bytes] | None = None
        self._ever_answered = False
        self._ahead = 0
        """Requests that were sent by `announce` and whose replies are still to be read."""
        self._sound = False
        """Whether every reply so far was the one expected, so that the two sides are in step."""
        self._limit = _LONGEST_REPLY
        self._colors = _Colors()
        self.insert = lambda u, v: self._update("+", u, v)
        self.delete = lambda u, v: self._update("-", u, v)
        self.add_vertex = lambda v: self._update("v+", v, v)
        self.remove_vertex = lambda v: self._update("v-", v, v)

    def warm(self) -> bool:
        return self._sound and not self._ahead

    def close(self) -> None:
        if self._process:
            with contextlib.suppress(OSError), self._process:
                self._process.kill()
        self._process, self._ahead, self._sound = None, 0, False

    def _launch(self) -> None:
        self.close()
        try:
            process = subprocess.Popen(self._argv, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        except OSError as error:
            hint = (
                f"Write ./{self._argv[0]}"
                if os.path.isfile(self._argv[0]) and os.sep not in self._argv[0]
                else "Check its path, and that it is built and executable"
            )
            raise Unusable(f"cannot start {self._argv[0]}: {error.strerror}. {hint}.") from None
        assert process.stdin and process.stdout
        self._process, self._sound = process, True
        self._input, self._readline = process.stdin, process.stdout.readline

    def start(self, trace: Trace, choose: Callable[[int], int] | None) -> Traits:
        if not self.warm():
            self._launch()
        self._limit = _LONGEST_REPLY + _BYTES_PER_ITEM * trace.n
        self._names = [b"%d" % v for v in range(trace.n)]
        self.color = self._one_color
        self._last_reply = b""
        self._last_reading: list[Any] = []
        request = f"init {trace.n} {trace.max_degree} {trace.seed}"
        reply = self._ask(request)
        self._ever_answered = True
        words = reply.decode(errors="replace").split()
        offers, known = set(words[2:]), ("vertex-ops", "color", *PROBES)
        if words[:2] not in (["ok", "vertex"], ["ok", "edge"]) or not offers <= set(known):
            raise self._garbled(
                request, reply, f"'ok vertex' or 'ok edge', then any of {', '.join(known)}"
            )
        vertex_ops = "vertex-ops" in offers
        probes = frozenset(offers & set(PROBES))
        return Traits(words[1] == "edge", vertex_ops, vertex_ops, probes, "color" in offers)

    def announce(self, updates: Sequence[Update], each: Sequence[str]) -> None:
        # The runner's batches fit a pipe's buffer, so this write cannot wait on a stuck program.
        tail = "".join(f"\n{request}" for request in each) + "\n"
        self._send("".join([format_update(update) + tail for update in updates]))
        self._ahead = len(updates) * (1 + len(each))

    def _send(self, text: str) -> None:
        with contextlib.suppress(BrokenPipeError):  # the reply that never comes tells more
            self._input.write(text.encode())
            self._input.flush()

    def _ask(self, request: str) -> bytes:
        if self._ahead:
            self._ahead -= 1
        else:
            self._send(request + "\n")
        reply = self._readline(self._limit)
        if reply[-1:] != b"\n":
            raise self._cut_short(request, reply)
        return reply

    def _update(self, op: str, u: int, v: int) -> None:
        self._limit += _BYTES_PER_ITEM
        reply = self._ask("an update" if self._ahead else format_update((op, u, v)))
        if reply != b"ok\n" and reply.strip() != b"ok":
            raise self._garbled(format_update((op, u, v)), reply, "'ok'")

    def _garbled(self, request: str, reply: bytes, expected: str) -> Violation:
        self._sound = False
        shown = reply[:100].strip().decode(errors="replace") + ("…" if len(reply) > 100 else "")
        return Violation(
            "protocol",
            f"the reply to '{request}' was {shown!r}; expected {expected}. "
            "Give one line for each request, and log to stderr",
        )

    def _cut_short(self, request: str, reply: bytes) -> Exception:
        assert self._process is not None
        if len(reply) >= self._limit:
            return self._garbled(request, reply, "a line that ends")
        self._sound = False
        try:
            status = self._process.wait(1)
        except subprocess.TimeoutExpired:
            return Violation("protocol", "the program closed its stdout while a reply was due")
        if status >= 0 and not self._ever_answered and not reply:
            return Unusable(
                f"{self._argv[0]} {describe_exit(status)} without answering 'init'. Check the "
                "command; the program must read requests from stdin until its end."
            )
        return Violation("crash", f"the program {describe_exit(status)} while a reply was due")

    def probe(self, name: str) -> Callable[[], Any]:
        def ask() -> Any:
            reply = self._ask(name)
            try:
                return json.loads(reply)
            except (ValueError, RecursionError):
                raise self._garbled(name, reply, "one line of JSON") from None

        return ask

    def _one_color(self, *ends: int) -> Any:
        request = " ".join(["color", *map(str, ends)])
        reply = self._ask(request)
        if len(words := reply.split()) != 1:
            raise self._garbled(request, reply, "one color")
        return self._colors[words[0]]

    def vertex_colors(self, n: int, absent: set[int]) -> list[Any]:
        reply = self._ask("colors")
        if reply != self._last_reply:
            self._last_reading = self._parse_vertices(reply, n)
            self._last_reply = reply
        if absent:
            return [None if v in absent else c for v, c in enumerate(self._last_reading)]
        return self._last_reading

    def _parse_vertices(self, reply: bytes, n: int) -> list[Any]:
        words = reply.split()
        colors = list(map(self._colors.__getitem__, words[1::2]))
        if len(words) == 2 * n and words[::2] == self._names:
            return colors
        vertices = list(map(self._colors.__getitem__, words[::2]))
        table = dict(zip(vertices, colors, strict=False))
        if 2 * len(table) != len(words) or not table.keys() <= set(range(n)):
            raise self._garbled("colors", reply, f"pairs 'V C', once for each V below {n}")
        return list(map(table.get, range(n)))

    def edge_colors(self, lows: list[int], highs: list[int]) -> list[Any]:
        reply = self._ask("colors")
        words = list(map(self._colors.__getitem__, reply.split()))
        us, vs = words[::3], words[1::3]
        if len(words) % 3 or not {*map(type, us), *map(type, vs)} <= {int}:
            raise self._garbled("colors", reply, "triples 'U V C'")
        table: dict[Edge, Any] = {}
        for u, v, color in zip(us, vs, words[2::3], strict=True):
            first = table.setdefault((u, v) if u < v else (v, u), color)
            if first != color:
                raise lopsided(v, u, first, color)
        reading = [table.pop(key, None) for key in zip(lows, highs, strict=True)]
        if table:
            raise self._garbled("colors", reply, f"no edge {min(table)}, which the graph lacks")
        return reading
