"""Driving a program over the line protocol."""

import contextlib
import json
import os
import re
import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from itertools import chain
from typing import Any

from dyncolor_fuzz.model.capabilities import Capabilities
from dyncolor_fuzz.model.notes import Note, Remark
from dyncolor_fuzz.model.target import Target
from dyncolor_fuzz.model.trace import Trace, format_update
from dyncolor_fuzz.targets import sanitizers
from dyncolor_fuzz.targets.blame import Died, Killed, is_kill
from dyncolor_fuzz.targets.driver import (
    PROBES,
    Coverage,
    Driver,
    Unusable,
    describe_exit,
    idle_probes,
    lopsided,
)
from dyncolor_fuzz.targets.program import Program
from dyncolor_fuzz.targets.sanitizers import SanitizerReport
from dyncolor_spec.errors import Violation
from dyncolor_spec.graph import DELETE, INSERT, LABEL, Edge, Update, edge, label_in
from dyncolor_spec.partial import NO_COLOR_WORDS

OFFERS = ("vertex-ops", "insert-only", "color", "diff", "coverage", *PROBES)
_EXIT_SECONDS = 2.0
_LEAK_CHECK_SECONDS = 3.0
_FEW_REQUESTS = 16
_SENT_AT_ONCE = 512
"""This many requests fit any pipe's buffer."""
_LONGEST_REPLY = 1 << 20
_BYTES_PER_ITEM = 4096
_LAST_WORDS = re.compile("(?i)assert|panic|error|exception")
# These all become None, or `null` and `None` would pass as two different colors.
_NO_COLOR = {word.encode() for word in NO_COLOR_WORDS}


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


def _integers(words: list[bytes]) -> list[int]:
    """Those of the words that are."""
    try:
        return [*map(int, words)]
    except ValueError:
        return [it for it in map(_Colors().__getitem__, words) if type(it) is int]


def color_request(ends: Sequence[int]) -> str:
    return " ".join(["color", *map(str, ends)])


class AtExit(Remark):
    LINGERED = "the program did not end at the end of its input, and was killed"
    LINGERED_UNCHECKED = f"{LINGERED}, so its leaks were not checked"
    DIED = "the program {how} at the end of its input"
    DIED_UNCHECKED = f"{DIED}, so its leaks were not checked"
    NO_LEAK_CHECK = "leaks were not checked: {why}"


class LineDriver(Driver):
    vertex_ops_fix = "'vertex-ops' to its init reply"
    _program: Program
    """The latest launch."""
    launch_seconds = 0.0
    """How long that took to answer."""
    lingers = False
    """Whether the program did not end at the end of its input."""
    on_ending: Callable[[], None] = staticmethod(lambda: None)
    """Called when it begins to end or to report, so that the limits of an update lapse."""

    def __init__(self, target: Target) -> None:
        assert target.argv is not None
        self.name, self._argv = target.name, target.argv
        self._offers: set[str] = set()
        self._pipelines = True
        """Whether requests are sent ahead. That stops after a late sanitizer report, since only a
        request that was sent alone can be blamed.
        """
        self._ever_answered = False
        self._ahead = 0
        """Requests that were sent by `announce` and whose replies are still to be read."""
        self._sound = False
        """Whether every reply so far was the one expected, so that the two sides are in step."""
        self._limit = _LONGEST_REPLY
        self._colors = _Colors()
        self._table: dict[Edge, Any] = {}
        """The color that `diff` last gave each edge."""
        self.insert, self.delete = partial(self._update, INSERT), partial(self._update, DELETE)

    def change_vertex(self, op: str, v: int) -> None:
        self._update(op, v, v)

    def is_ahead(self) -> bool:
        return self._ahead > 0

    def warm(self) -> bool:
        """Whether `start` can begin a run without launching the program."""
        return self._sound and not self._ahead

    def close(self) -> None:
        if hasattr(self, "_program"):
            self._program.close()
        self._ahead, self._sound = 0, False

    def start(self, trace: Trace, choose: Callable[[int], int] | None) -> Capabilities:
        if cold := not self.warm():
            self.close()
            self._program = program = Program(self._argv, self.on_ending, hasty=self.hasty)
            self._send, self._readline, self._sound = program.send, program.readline, True
        self._limit = _LONGEST_REPLY + _BYTES_PER_ITEM * trace.n
        self._names: list[bytes] = []
        self.color = self._one_color  # anew, as a session may have wrapped it for the last run
        self._last_reply = b""
        self._last_reading: list[Any] = [None] * trace.n
        self._table.clear()
        self._init = request = f"init {trace.n} {trace.max_degree} {trace.seed}"
        began = time.monotonic()
        reply = self._ask(request)
        self._init_seconds = time.monotonic() - began
        self.launch_seconds = self._init_seconds if cold else self.launch_seconds
        if not self._ever_answered:
            self._require_started(reply)
            self.sanitized = sanitizers.is_built_in(self._program.pid)
        self._ever_answered = True
        words = reply.decode(errors="replace").split()
        self._offers = offers = set(words[2:])
        if words[:2] not in (["ok", "vertex"], ["ok", "edge"]) or not offers <= set(OFFERS):
            raise self._garbled(
                request, reply, f"'ok vertex' or 'ok edge', then any of {', '.join(OFFERS)}"
            )
        self._reader = "diff" if "diff" in offers else "colors"
        vertex_ops = "vertex-ops" in offers
        probes = frozenset(offers & set(PROBES))
        edges, deletes = words[1] == "edge", "insert-only" not in offers
        points, idle = "color" in offers, idle_probes(probes)
        self.capabilities = Capabilities(
            edges, vertex_ops, vertex_ops, probes, points, deletes=deletes, idle_probes=idle
        )
        self._only_edges = not vertex_ops and not trace.contract.labels()
        return self.capabilities

    def _require_started(self, reply: bytes) -> None:
        """A JVM that cannot start says so on stdout. That is no reply, and no wrong one."""
        if reply.startswith(b"ok") or (status := self._program.wait(0.5) or 0) <= 0:
            return
        self._sound = False
        if not self._program.reported:
            raise Unusable(
                f"{self._argv[0]} printed {reply[:200].strip().decode(errors='replace')!r} and "
                f"{describe_exit(status)} without answering 'init'. Check that the command runs "
                "by itself here, under this shell's ulimit too."
            )

    def finish(self) -> Note | None:
        """Let the program end by itself. Raises its sanitizer's report, or may return a note."""
        if not self._sound:
            return None
        program, seconds = self._program, _EXIT_SECONDS
        if self.sanitized:  # a reset frees the last run's memory, or loses it
            program.send(self._init + "\n")
            seconds += _LEAK_CHECK_SECONDS + self._init_seconds
        self.on_ending()
        program.input.close()
        status = program.wait(seconds)
        self.close()
        if program.reported:
            raise SanitizerReport(program.log, at_exit=True)
        if status is None:
            self.lingers = True
            return (AtExit.LINGERED_UNCHECKED if self.sanitized else AtExit.LINGERED)()
        if self.sanitized and (why := sanitizers.no_leak_check(program.log, os.environ)):
            return AtExit.NO_LEAK_CHECK(why=why)
        code = AtExit.DIED_UNCHECKED if self.sanitized and is_kill(status) else AtExit.DIED
        return code(how=describe_exit(status)) if status else None

    def announce(self, updates: Sequence[Update], each: Sequence[str]) -> None:
        if not self._pipelines:
            return
        # The runner's batches fit a pipe's buffer, so this write cannot wait on a stuck program.
        tail = "".join([f"\n{self._reader if it == 'colors' else it}" for it in each]) + "\n"
        if not self._only_edges:
            self._send("".join([format_update(update) + tail for update in updates]))
        else:  # the same, at a third of the cost
            self._send(f"%s %d %d{tail}" * len(updates) % tuple(chain.from_iterable(updates)))
        self._ahead = len(updates) * (1 + len(each))

    def announce_reads(self, keys: Sequence[Sequence[int]]) -> None:
        if self._pipelines:
            self._send("".join([color_request(ends) + "\n" for ends in keys]))
            self._ahead = len(keys)

    def rush(self, requests: Sequence[str]) -> None:
        self._send("\n".join(requests) + "\n")
        self._ahead = len(requests)
        if len(requests) > _FEW_REQUESTS:
            self._program.await_output(2 * len(requests))

    def _ask(self, request: str) -> bytes:
        if sent := self._ahead:
            self._ahead = sent - 1
        else:
            self._send(request + "\n")
        reply = self._readline(self._limit)
        if reply[-1:] != b"\n":
            raise self._cut_short(request, reply)
        if sent == 1:
            self._program.read_log()
        # Once no reply is outstanding, the cause of a sanitizer's report is within this run.
        if sent <= 1 and self._program.reported:
            self._program.wait(0)
            self._sound = self._pipelines = False
            raise SanitizerReport(self._program.log, late=sent == 1)
        return reply

    def _update(self, op: str, u: int, v: int) -> None:
        self._limit += _BYTES_PER_ITEM
        if self._table:
            self._table.pop(edge(u, v), None)
        if self._ahead > 1:  # `_ask`, without the cost of a call
            self._ahead -= 1
            if (reply := self._readline(self._limit)) == b"ok\n":
                return
            if reply[-1:] != b"\n":
                raise self._cut_short(format_update((op, u, v)), reply)
        else:
            reply = self._ask(format_update((op, u, v)))
        if reply.strip() != b"ok":
            if label_in(op) and reply.startswith(b"error"):
                self._sound = False
                raise Unusable(
                    f"the problem has labels, but {self.name} refused the request "
                    f"'{format_update((op, u, v))}'. Have it take the label and answer 'ok'. With "
                    "dyncolor.h, give it set_label."
                )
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
        program = self._program
        if len(reply) >= self._limit:
            return self._garbled(request, reply, "a line that ends")
        self._sound = False
        status = program.wait(1)
        if not self._ever_answered and (why := sanitizers.cannot_start(program.log)):
            return Unusable(f"{self._argv[0]} cannot start, so there is no verdict: {why}")
        if program.reported:
            report = SanitizerReport(program.log)
            # A leak here only follows from the early exit, which is the real fault.
            if report.kind != sanitizers.LEAK:
                return report
        if status is None:
            return Violation("protocol", "the program closed its stdout while a reply was due")
        if is_kill(status):
            return Killed(describe_exit(status))
        if status >= 0 and not self._ever_answered and not reply:
            return Unusable(
                f"{self._argv[0]} {describe_exit(status)} without answering 'init'. Check the "
                "command; the program must read requests from stdin until its end."
            )
        return Died(describe_exit(status))

    def probe(self, name: str) -> Callable[[], Any]:
        def ask() -> Any:
            reply = self._ask(name)
            try:
                return json.loads(reply)
            except (ValueError, RecursionError):
                raise self._garbled(name, reply, "one line of JSON") from None

        return ask

    def check_invariant(self) -> None:
        """A program may also say that it is broken by dying, as a failed `assert` does."""
        try:
            reply = self._ask("check").strip()
        except Killed:
            raise
        except Died:
            lines = map(str.strip, reversed(self._program.log.splitlines()[-20:]))
            last = next((f": {line[:300]}" for line in lines if _LAST_WORDS.search(line)), "")
            raise Violation("invariant", f"the program died in its own check{last}") from None
        if not reply:
            raise self._garbled("check", reply, "'ok', or else what is broken")
        if reply not in (b"ok", b"true"):
            said = reply[:500].decode(errors="replace")
            raise Violation("invariant", f"the program's own check failed: {said}")

    def coverage(self) -> Coverage | None:
        if "coverage" not in self._offers or not self.warm():
            return None
        reply = self._ask("coverage")
        marks, _, operands = reply.partition(b"|")
        try:
            numbers = [*map(int, operands.split())]
            return Coverage(marks.split(), list(zip(numbers[::2], numbers[1::2], strict=True)))
        except ValueError:
            raise self._garbled("coverage", reply, "words, then '|' and pairs 'A B'") from None

    def _one_color(self, *ends: int) -> Any:
        request = color_request(ends)
        reply = self._ask(request)
        if len(words := reply.split()) != 1:
            raise self._garbled(request, reply, "one color")
        return self._colors[words[0]]

    def vertex_colors(self, n: int, absent: set[int]) -> list[Any]:
        reply = self._ask(self._reader)
        if self._reader == "diff":
            if reply != b"\n":
                self._last_reading = self._last_reading.copy()  # a caller may hold the old one
                for v, color in self._pairs(reply, n).items():
                    self._last_reading[v] = color
        elif reply != self._last_reply:
            words = reply.split()
            self._names = self._names or [b"%d" % v for v in range(n)]
            if len(words) == 2 * n and words[::2] == self._names:  # the usual order
                self._last_reading = list(map(self._colors.__getitem__, words[1::2]))
            else:
                self._last_reading = list(map(self._pairs(reply, n).get, range(n)))
            self._last_reply = reply
        reading = self._last_reading.copy() if absent else self._last_reading
        for v in absent:
            reading[v] = None
        return reading

    def _pairs(self, reply: bytes, n: int) -> dict[int, Any]:
        words = reply.split()
        # The usual `diff` is one pair. The length is tested as `int` refuses a very long number.
        if len(words) == 2 and words[0].isdigit() and len(reply) < 99 and (v := int(words[0])) < n:
            return {v: self._colors[words[1]]}
        vertices, colors = _integers(words[::2]), map(self._colors.__getitem__, words[1::2])
        table = dict(zip(vertices, colors, strict=False))
        if 2 * len(table) != len(words) or (table and not 0 <= min(table) <= max(table) < n):
            raise self._garbled(self._reader, reply, f"pairs 'V C', once for each V below {n}")
        return table

    def edge_colors(self, lows: list[int], highs: list[int]) -> list[Any]:
        reply = self._ask(self._reader)
        table = self._triples(reply)
        if self._reader == "diff":
            self._table.update(table)
            return list(map(self._table.get, zip(lows, highs, strict=True)))
        reading = [table.pop(key, None) for key in zip(lows, highs, strict=True)]
        if table:
            raise self._garbled("colors", reply, f"no edge {min(table)}, which the graph lacks")
        return reading

    def _triples(self, reply: bytes) -> dict[Edge, Any]:
        words = reply.split()
        us, vs = _integers(words[::3]), _integers(words[1::3])
        if not 3 * len(us) == 3 * len(vs) == len(words):
            raise self._garbled(self._reader, reply, "triples 'U V C'")
        table: dict[Edge, Any] = {}
        for u, v, color in zip(us, vs, map(self._colors.__getitem__, words[2::3]), strict=True):
            first = table.setdefault((u, v) if u < v else (v, u), color)
            if first != color:
                raise lopsided(v, u, first, color)
        return table


def static_trace(trace: Trace, edges: Sequence[Edge], labels: dict[int, str]) -> Trace:
    """The run that gives a program this graph. Its degree bound is the least that holds."""
    degrees = [0] * trace.n
    for v in chain.from_iterable(edges):
        degrees[v] += 1
    updates: list[Update] = [(LABEL + word, v, v) for v, word in sorted(labels.items())]
    updates += [(INSERT, u, v) for u, v in edges]
    return replace(trace, max_degree=max([1, *degrees]), updates=updates, reads=())


class StaticProgramDriver(LineDriver):
    """For a program that colors from scratch. Updates only change a list of edges.

    Each read begins a new run of the protocol, inserts those edges, and asks for the colors once.
    """

    vertex_ops_fix = "them to the program, and leave out --static"

    def start(self, trace: Trace, choose: Callable[[int], int] | None) -> Capabilities:
        self._trace = trace
        self._edges: dict[Edge, None] = {}
        self._labels: dict[int, str] = {}
        self.insert = lambda u, v: self._edges.setdefault(edge(u, v))
        self.delete = lambda u, v: self._edges.pop(edge(u, v))
        return self._begin(trace)

    def change_vertex(self, op: str, v: int) -> None:
        self._labels[v] = op.removeprefix(LABEL)

    def _begin(self, trace: Trace) -> Capabilities:
        offered = super().start(trace, None)
        probes = offered.probes & {"check"}
        self.capabilities = Capabilities(offered.edges, probes=probes, static=True)
        return self.capabilities

    def announce(self, updates: Sequence[Update], each: Sequence[str]) -> None:
        """The program hears of no single update."""

    def _send_graph(self) -> None:
        trace = static_trace(self._trace, [*self._edges], self._labels)
        self._begin(trace)
        updates = [*trace.updates]
        for start in range(0, len(updates), _SENT_AT_ONCE):
            super().announce(some := updates[start : start + _SENT_AT_ONCE], ())
            for update in some:
                self._update(*update)

    def vertex_colors(self, n: int, absent: set[int]) -> list[Any]:
        self._send_graph()
        return super().vertex_colors(n, absent)

    def edge_colors(self, lows: list[int], highs: list[int]) -> list[Any]:
        self._send_graph()
        return super().edge_colors(lows, highs)
