"""The sanitizers of gcc and clang: setting them up, and telling their reports from a log."""

import contextlib
import mmap
import re
import resource
from collections.abc import Mapping
from pathlib import Path

from dyncolor_spec.errors import Violation

LEAK = "memory-leak"

# The last setting of an option wins. The user's options go after the first of these, which they may
# overrule, and before the second.
_PREFERRED = "print_stacktrace=1:report_error_type=1:atexit_sleep_ms=0"
_NEEDED = "halt_on_error=1:log_path=stderr:color=never:print_summary=1"
_VARIABLES = ("ASAN", "HWASAN", "LSAN", "MSAN", "TSAN", "UBSAN")

# Where a wrapper drops our options, gcc's UBSan prints one line and no summary. Then only the
# wording tells it from a log.
_UNDEFINED = {
    "signed-integer-overflow": r"signed integer overflow: \S+ . \S+ cannot be represented"
    r"|(?:negation|division) of -?\d+ (?:by -1 )?cannot be represented",
    "unsigned-integer-overflow": r"unsigned integer overflow: \S+ . \S+ cannot be represented",
    "integer-divide-by-zero": r"division by zero$",
    "invalid-shift": r"shift exponent -?\d+ is |left shift of (?:negative value )?-?\d",
    "out-of-bounds-index": r"index -?\d+ out of bounds for type '",
    "null-pointer-use": r"[a-z ]+ null pointer of type '|null pointer (?:passed as|returned from) ",
    "invalid-address": r"[a-z ]+ address 0x\w+ (?:for type|with insufficient|which does not)",
    "invalid-load": r"load of value \S+ which is not a valid value",
    "pointer-overflow": r"applying (?:non-)?zero offset |pointer index expression with base "
    r"|(?:addition|subtraction) of unsigned offset ",
    "float-cast-overflow": r"\S+ is outside the range of representable values",
    "implicit-conversion": r"implicit conversion from type '",
    "non-positive-vla-index": r"variable length array bound evaluates to ",
    "invalid-builtin-use": r"passing zero to \w+\(\), which",
    "unreachable": r"execution reached (?:the end of a value-returning|an unreachable program)",
}
_UBSAN = "UndefinedBehaviorSanitizer"
_HEADLINE = re.compile(
    r"==\d+== ?(?:ERROR|WARNING(?=: Memory)): (?P<tool>\w+Sanitizer): (?P<what>.*)"
    r"|WARNING: ThreadSanitizer: (?P<race>.*) \(pid=\d+\)"
    r"|^ubsan: (?P<minimal>[a-z-]+)(?: by 0x\w+)?$",
    re.M,
)
_RUNTIME_ERROR = re.compile(r":\d+: runtime error: (.*)")
_SUMMARY = re.compile(r"^SUMMARY: (\w+Sanitizer): ([A-Za-z][\w-]+) ", re.M)
_FRAME = re.compile(r"^ +#\d+ (?:0x\w+ +)?(?:in )?(.*?)(?: \(BuildId: \w+\))?$", re.M)
_PLACE = re.compile(r"([^\s/]+?:\d+)(?::\d+)?(?=$| \(|: runtime error: )")
_NOT_THE_USERS = re.compile(
    r"/usr/(?:bin/\.\./)?(?:include|lib)|libsanitizer/|compiler-rt/|/rustc/|sysdeps/|csu/"
    r"|\blib(?:c|stdc\+\+|c\+\+|[a-z]+san)\.so|\bdyncolor\.h:"
    r"|^(?:\(|_start|__|operator (?:new|delete)|(?:[mc]|re)alloc |free |mem(?:cpy|move|set) )"
)
_LIBRARY = re.compile(rb"/lib(?:(?:a|hwa|l|t|ub)san\.so|clang_rt\.\w+san)")
_NO_START = re.compile(
    r"\w+Sanitizer:? (?:failed to (?:allocate|m?map)|CHECK failed|can not mmap|unexpected memory)"
    r"|Shadow memory range interleaves|ASan runtime does not come first"
)
_NO_LEAKS = re.compile(r"(?:detect_leaks|leak_check_at_exit)=(?:0|no|false)")
_LINES_BEFORE = 5
_MOST_FRAMES = 8
_MOST_LINES = 45


class SanitizerReport(Violation):
    """The first report in `text`, in which `has_report` has found one."""

    def __init__(self, text: str, *, at_exit: bool = False, late: bool = False) -> None:
        self.at_exit = at_exit
        self.late = late
        """Whether the program went on, so that an earlier update may have caused it."""
        found = _first_report(text)
        assert found is not None
        start, tool, self.kind = found
        start = text.rfind("\n", 0, start) + 1
        report = _trimmed(text[start:])
        before = [line for line in text[:start].splitlines() if line.strip("= ")]
        self.log = "\n".join([*(line[:300] for line in before[-_LINES_BEFORE:]), report])
        self.site, function = _place(report)
        message = f"{tool} reports {self.kind}"
        message += f" at {self.site}" if self.site else ""
        message += f" in {function}" if function else ""
        message += ", when the program ends" if at_exit else ""
        message += "" if self.site else ". Build with -g to see the line"
        super().__init__("sanitizer", message)


def has_report(text: str) -> bool:
    """
    >>> has_report("a.c:7:9: runtime error: index 4 out of bounds for type 'int [4]'")
    True
    >>> has_report("a.c:7:9: runtime error: none. ERROR: AddressSanitizer: is off")
    False
    """
    marked = "Sanitizer: " in text or ": runtime error: " in text or "ubsan: " in text
    return marked and _first_report(text) is not None


def cannot_start(log: str) -> str | None:
    """The cause and the fix, if a program's log shows that its sanitizer failed to start."""
    if not _NO_START.search(log):
        return None
    for kind, flag in ((resource.RLIMIT_AS, "-v"), (resource.RLIMIT_DATA, "-d")):
        if resource.getrlimit(kind)[0] != resource.RLIM_INFINITY:
            return (
                f"its sanitizer reserves terabytes of address space, which `ulimit {flag}` "
                "forbids. Lift that limit (--memory caps what is really used), or build without "
                "a sanitizer."
            )
    return (
        "its sanitizer could not set itself up here. The usual causes are `ulimit -v`, LD_PRELOAD, "
        "and a kernel that randomizes addresses too widely (try `setarch -R`)."
    )


def no_leak_check(log: str, given: Mapping[str, str]) -> str | None:
    """Why a program that ended with this log, in this environment, did not look for leaks."""
    if "LeakSanitizer has encountered a fatal error" in log:
        return (
            "LeakSanitizer could not run. It needs ptrace, which it cannot have under strace or "
            "gdb, or in a container without --cap-add SYS_PTRACE."
        )
    for name in ("ASAN_OPTIONS", "LSAN_OPTIONS"):
        if off := _NO_LEAKS.search(given.get(name, "")):
            return f"{name} has {off[0]}"
    return None


def is_whole(text: str) -> bool:
    """Whether the report in it has been printed to its end."""
    headline = _HEADLINE.search(text)
    return not headline or bool(headline["minimal"]) or "\nSUMMARY: " in text[headline.end() :]


def _first_report(text: str) -> tuple[int, str, str] | None:
    """The first report's position in the text, its sanitizer and its kind."""
    headline = _HEADLINE.search(text)
    if undefined := _undefined_behavior(text[: headline.start()] if headline else text):
        return undefined
    if not headline:
        return None
    if headline["race"]:
        tool, kind = "ThreadSanitizer", headline["race"].partition(" (")[0].replace(" ", "-")
    elif headline["minimal"]:
        tool, kind = _UBSAN, headline["minimal"]
    elif headline["tool"] == "LeakSanitizer" and headline["what"].startswith("detected"):
        tool, kind = headline["tool"], LEAK
    else:
        summary = _SUMMARY.search(text, headline.end())
        words = headline["what"].removeprefix("attempting ").split() or ["an error"]
        tool, kind = headline["tool"], summary[2] if summary else words[0].rstrip(":")
    return headline.start(), tool, kind


def _undefined_behavior(text: str) -> tuple[int, str, str] | None:
    lines = list(_RUNTIME_ERROR.finditer(text))
    for line, end in zip(lines, [*(line.start() for line in lines[1:]), len(text)], strict=False):
        kind = next((k for k, wording in _UNDEFINED.items() if re.match(wording, line[1])), None)
        summary = _SUMMARY.search(text, line.end(), end)
        if summary and summary[1] == _UBSAN and not (kind and summary[2] == "undefined-behavior"):
            kind = summary[2]
        if kind:
            return line.start(), _UBSAN, kind
    return None


def _trimmed(report: str) -> str:
    """The report up to its summary, without library frames that are far from the fault."""
    lines = []
    for line in report.splitlines():
        frame = re.match(r" +#(\d+) ", line)
        if frame and int(frame[1]) >= _MOST_FRAMES and _NOT_THE_USERS.search(line):
            continue
        if line.strip():
            lines.append(re.sub(r" \(BuildId: \w+\)", "", line))
        if line.startswith("SUMMARY: "):
            break
    if len(lines) > _MOST_LINES:
        lines[_MOST_LINES - 2 : -1] = ["…"]
    return "\n".join(lines)


def _place(report: str) -> tuple[str, str]:
    """The innermost line of the user's code, as `file:line`, and its function. Each may be ""."""
    frames = [frame for frame in _FRAME.findall(report) if not _NOT_THE_USERS.search(frame)]
    headline = report.partition("\n")[0]
    stated = _RUNTIME_ERROR.search(headline) and _PLACE.search(headline)
    places = [(place, frame) for frame in frames if (place := _PLACE.search(frame))]
    if stated and not (places and _NOT_THE_USERS.search(headline[: stated.end()])):
        return stated[1], _function(frames[0]) if frames else ""
    if places:
        return places[0][0][1], _function(places[0][1])
    return "", _function(frames[0]) if frames else ""


def _function(frame: str) -> str:
    return re.split(r"(?<=\w)\(| (?:[/(.<]|\S+:\d)", frame)[0][:80]


def environment(given: Mapping[str, str], *, hasty: bool) -> dict[str, str]:
    """`given`, with options that stop a program at its first report.

    That leaves no doubt which request caused it. `hasty` leaves out the source lines.
    """
    needed = f"{_NEEDED}:symbolize=0" if hasty else _NEEDED
    names = (f"{tool}_OPTIONS" for tool in _VARIABLES)
    ours = {name: ":".join(filter(None, [_PREFERRED, given.get(name), needed])) for name in names}
    return {**given, **ours}


def is_built_in(pid: int) -> bool:
    """Whether a process, or one that it started, has a sanitizer's library."""
    import psutil

    with contextlib.suppress(psutil.Error):
        process = psutil.Process(pid)
        for member in (process, *process.children(recursive=True)):
            with contextlib.suppress(psutil.Error, OSError, ValueError):
                if _names_a_sanitizer(member.exe()):
                    return True
                if _LIBRARY.search(Path(f"/proc/{member.pid}/maps").read_bytes()):
                    return True
    return False


def _names_a_sanitizer(program: str) -> bool:
    with open(program, "rb") as file, mmap.mmap(file.fileno(), 0, prot=mmap.PROT_READ) as content:
        return any(content.find(name) >= 0 for name in (b"san_init\0", b"__ubsan_handle_"))
