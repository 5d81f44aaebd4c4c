"""A sanitizer's report is a finding at the update that caused it, and nothing else is."""

import os
import resource
import subprocess
import sys

import pytest

from command import SUBJECTS, run, run_json
from dyncolor_fuzz.targets.sanitizers import SanitizerReport, has_report

SOURCE = SUBJECTS / "unsafe.c"
BUDGET = ("--updates", 20_000, "--seed", 1, "--timeout", 60)
# The 204th update is the first to give its first end a third neighbor.
UPDATES = ["+ 5 6", "- 5 6"] * 100 + ["+ 0 1", "+ 0 2", "+ 4 5", "+ 0 3"] + ["+ 5 6", "- 5 6"] * 100
CARELESS = "env ASAN_OPTIONS= UBSAN_OPTIONS= TSAN_OPTIONS=atexit_sleep_ms=0 "


def site(fault):
    lines = SOURCE.read_text().splitlines()
    return f"unsafe.c:{next(i for i, line in enumerate(lines, 1) if f'/* {fault} */' in line)}"


@pytest.fixture
def unsafe(build):
    def command(compiler, sanitizer, fault):
        return f"{build(compiler, SOURCE, f'-fsanitize={sanitizer}', '-pthread')} {fault}"

    return command


@pytest.fixture
def long_trace(tmp_path):
    text = "\n".join(["dyncolor-trace 1", "n 7", "max_degree 3", "seed 1", *UPDATES, ""])
    (tmp_path / "long.trace").write_text(text)
    return "long.trace"


@pytest.mark.parametrize(
    ("wrapper", "compiler", "sanitizer", "fault", "kind"),
    [
        ("", "gcc", "address,undefined", "overflow", "signed-integer-overflow"),
        ("", "gcc", "leak", "leak", "memory-leak"),
        ("", "gcc", "thread", "race", "data-race"),
        ("", "clang", "address", "overrun", "heap-buffer-overflow"),
        ("", "clang", "address", "twice", "double-free"),
        ("", "clang", "memory", "unset", "use-of-uninitialized-value"),
        (CARELESS, "gcc", "undefined", "overflow", "signed-integer-overflow"),
        (CARELESS, "clang", "undefined", "overflow", "signed-integer-overflow"),
        (CARELESS, "gcc", "thread", "race", "data-race"),
    ],
)
def test_a_report_among_requests_sent_ahead_is_tied_to_its_update(
    wrapper, compiler, sanitizer, fault, kind, unsafe, long_trace, tmp_path
):
    command = wrapper + unsafe(compiler, sanitizer, fault)
    status, result = run_json("replay", long_trace, "--cmd", command, "--timeout", 60, cwd=tmp_path)
    (failure,) = result["failures"]
    assert (status, failure["check"], failure["kind"]) == (1, "sanitizer", kind)
    assert failure["updates"] == 204
    assert (
        failure["site"].startswith("unsafe.c:")
        if fault == "race"
        else failure["site"] == site(fault)
    )
    assert f"{kind} at {failure['site']}" in failure["message"]
    assert "Shadow byte" not in failure["log"]


@pytest.mark.parametrize(("fault", "n"), [("leak", 4), ("rare-leak", 41), ("twice", 4)])
def test_what_shows_only_after_its_run_shrinks_and_replays(fault, n, unsafe, tmp_path):
    command = unsafe("gcc", "address", fault)
    flags = (*BUDGET, "--max-n", 100, "--shrink-time", 600 if fault == "leak" else 0)
    status, result = run_json("verify", "--cmd", command, *flags, cwd=tmp_path)
    (failure,) = result["failures"]
    assert (status, failure["site"], failure["repeats"]) == (1, site(fault), True)
    assert failure["updates"] == 3 or fault != "leak"
    lines = (tmp_path / failure["trace"]).read_text().splitlines()
    assert next(int(line[2:]) for line in lines if line.startswith("n ")) >= n
    status, again = run_json("replay", failure["trace"], "--cmd", command, cwd=tmp_path)
    assert (status, again["failures"][0]["updates"]) == (1, failure["updates"])


def test_a_counter_that_overflows_across_runs_gets_one_trace(unsafe, tmp_path):
    command = unsafe("gcc", "undefined", "counter")
    status, result = run_json("verify", "--cmd", command, *BUDGET, "--shrink-time", 0, cwd=tmp_path)
    (failure,) = result["failures"]
    assert (status, failure["site"], failure["repeats"]) == (1, site("counter"), True)
    assert (tmp_path / failure["trace"]).read_text().count("\n+ ") == 3001


def test_the_user_s_options_stay_but_cannot_hide_a_report(unsafe, long_trace, tmp_path):
    env = {**os.environ, "ASAN_OPTIONS": "detect_leaks=0:log_path=elsewhere"}
    statuses = [
        run("replay", long_trace, "--cmd", unsafe("gcc", "address", fault), cwd=tmp_path, env=env)
        for fault in ("leak", "overrun")
    ]
    assert statuses[0].returncode == 0 and "heap-buffer-overflow at" in statuses[1].stdout


def test_every_report_names_the_kind_and_the_line(unsafe, long_trace, tmp_path):
    files = ("--html", "page.html", "--junit", "junit.xml")
    done = run(
        "replay", long_trace, "--cmd", unsafe("gcc", "address", "leak"), *files, cwd=tmp_path
    )
    for text in (done.stdout, *((tmp_path / name).read_text() for name in files[1::2])):
        assert f"memory-leak at {site('leak')}" in text


@pytest.mark.parametrize(
    ("fault", "note"),
    [("talks", ""), ("sulks", "status 7 at the end"), ("stays", "leaks were not checked")],
)
def test_a_log_a_status_and_a_program_that_stays_are_no_findings(fault, note, unsafe, tmp_path):
    command = unsafe("gcc", "address,undefined", fault)
    status, result = run_json(
        "verify", "--cmd", command, "--updates", 3000, "--seed", 1, cwd=tmp_path
    )
    assert status == 0 and "sanitizer" in result["checks"]
    at_the_end = [text for text in result["notes"] if "its input" in text]
    assert len(at_the_end) == bool(note) and all(note in text for text in at_the_end)


def test_a_program_without_a_sanitizer_is_not_said_to_pass_one(build, long_trace, tmp_path):
    command = f"{build('cc', SOURCE, '-pthread')} babbles"
    status, result = run_json("replay", long_trace, "--cmd", command, cwd=tmp_path)
    assert status == 0 and "sanitizer" not in result["checks"]
    assert "did not end" in result["notes"][0]


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (
            "working… ==7==ERROR: AddressSanitizer: attempting free on address 0x1 in thread T0\n"
            "    #0 0x1 in __interceptor_free ../libsanitizer/asan/asan_malloc_linux.cpp:52\n"
            "    #1 0x2 in std::vector<int>::clear() /usr/include/c++/12/bits/stl_vector.h:9\n"
            "    #2 0x3 in Graph::drop(int, int) /home/a b/graph.hpp:12:5\n"
            "SUMMARY: AddressSanitizer: bad-free ../libsanitizer/asan/x.cpp:52 in free\n",
            "AddressSanitizer reports bad-free at graph.hpp:12 in Graph::drop",
        ),
        (
            "==7==ERROR: AddressSanitizer: SEGV on unknown address 0x8\n"
            "    #0 0x1 in insert (/a/b+0x12) (BuildId: 12ab)\n",
            "AddressSanitizer reports SEGV in insert. Build with -g to see the line",
        ),
        (
            "/usr/include/c++/12/bits/stl_vector.h:1124:34: runtime error: reference binding to "
            "null pointer of type 'int'\n"
            "    #0 0x1 in operator[] /usr/include/c++/12/bits/stl_vector.h:1124\n"
            "    #1 0x2 in main src/a.cpp:8\n",
            "UndefinedBehaviorSanitizer reports null-pointer-use at a.cpp:8 in main",
        ),
        (
            "a.c:1:1: runtime error: only a log\na.c:9:3: runtime error: a wording yet to come\n"
            "SUMMARY: UndefinedBehaviorSanitizer: new-kind a.c:9:3 in \n",
            "UndefinedBehaviorSanitizer reports new-kind at a.c:9",
        ),
    ],
)
def test_the_line_named_is_the_user_s_own(text, said):
    assert str(SanitizerReport(text)) == said


@pytest.mark.parametrize(
    "line",
    [
        "runtime error: division by zero",
        "a.c:3:1: runtime error: division by zero was avoided",
        "panic: runtime error: index out of range [5] with length 3",
        "SUMMARY: AddressSanitizer: 0 errors",
        "==7==WARNING: AddressSanitizer: failed to allocate 0x10 bytes",
        "==7==LeakSanitizer has encountered a fatal error.",
    ],
)
def test_words_alone_are_no_report(line):
    assert not has_report(line + "\n")


@pytest.mark.parametrize("sanitizer", ["address", "thread"])
def test_a_sanitizer_that_a_ulimit_keeps_from_starting_gives_no_verdict(
    sanitizer, unsafe, tmp_path
):
    def confine():
        resource.setrlimit(resource.RLIMIT_AS, (8 << 30, 8 << 30))

    command = unsafe("clang" if sanitizer == "address" else "gcc", sanitizer, "none")
    done = run("verify", "--cmd", command, *BUDGET, cwd=tmp_path, preexec_fn=confine)
    assert done.returncode == 2 and "which `ulimit -v` forbids" in done.stderr


@pytest.mark.parametrize("hindrance", ["strace", "detect_leaks=0"])
def test_leaks_that_could_not_be_checked_are_said_to_be(hindrance, unsafe, long_trace, tmp_path):
    command, environment = unsafe("clang", "address", "leak"), dict(os.environ)
    if hindrance != "strace":
        environment["ASAN_OPTIONS"] = hindrance
    elif subprocess.run("strace true", shell=True, capture_output=True).returncode:
        pytest.skip("strace does not run here")
    else:
        command = f"strace -o {os.devnull} {command}"
    done = run("replay", long_trace, "--cmd", command, cwd=tmp_path, env=environment)
    assert done.returncode == 0 and "leaks were not checked" in done.stdout
    assert hindrance in done.stdout.partition("leaks were not checked")[2]


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces this limit")
def test_a_program_that_a_ulimit_leaves_too_little_memory_gives_no_verdict(build, tmp_path):
    def confine():
        resource.setrlimit(resource.RLIMIT_AS, (1 << 30, 1 << 30))

    (source := tmp_path / "large.cpp").write_text("int main() { return *new char[1500L << 20]; }")
    done = run("verify", "--cmd", build("g++", source), cwd=tmp_path, preexec_fn=confine)
    assert done.returncode == 2 and "ulimit of 1,024 MB" in done.stderr
