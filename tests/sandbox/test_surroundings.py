"""The machine's limits and a reader that leaves are no verdict on the target."""

import os
import resource
import signal
import subprocess
import sys
import time
import tracemalloc
from collections import Counter

import pytest

import dyncolor_fuzz
from command import COMMAND, run, subject
from dyncolor.cli import jobs, main
from dyncolor_fuzz import search as engines
from dyncolor_fuzz.reports.files import require_outputs
from dyncolor_fuzz.sandbox import parallel
from dyncolor_spec.coloring import EdgeColoring
from dyncolor_spec.graph import Graph


def test_an_idle_vertex_takes_no_memory():
    tracemalloc.start()
    graph = Graph(100_000, 2)
    EdgeColoring(graph, Counter(), {})
    graph.apply(("+", 5, 99_999))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < graph.n // 10
    assert [*graph.edges()] == [(5, 99_999)]


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces this limit")
@pytest.mark.parametrize("n", [3_000_000, 24_000_000])
def test_too_little_memory_is_no_violation(n, tmp_path):
    def confine():
        resource.setrlimit(resource.RLIMIT_AS, (300 << 20, 300 << 20))

    (tmp_path / "g.col").write_text(f"p edge {n} 1\ne 1 2\n")
    done = run("replay", "g.col", "greedy", cwd=tmp_path, preexec_fn=confine)
    assert done.returncode == 2 and "out of memory" in done.stderr and "ulimit" in done.stderr


@pytest.mark.parametrize(("error", "words"), [(MemoryError, "out of memory"), (KeyError, "failed")])
def test_the_command_s_own_failure_is_no_violation(error, words, monkeypatch, capsys):
    def fail(args):
        raise error

    monkeypatch.setattr(jobs, "replay", fail)
    assert main(["replay", "g.col"]) == 2
    assert words in capsys.readouterr().err


def test_a_signal_that_nothing_heeds_acts_after_all(monkeypatch, request):
    inherited = signal.signal(signal.SIGINT, signal.default_int_handler)  # `pytest &` ignores it
    request.addfinalizer(lambda: signal.signal(signal.SIGINT, inherited))
    monkeypatch.setattr(parallel, "_GRACE_SECONDS", 1)
    with pytest.raises(KeyboardInterrupt), parallel.halt_on_signal():
        signal.raise_signal(signal.SIGINT)
        time.sleep(60)


def test_many_open_files(tmp_path):
    limits = resource.getrlimit(resource.RLIMIT_NOFILE)
    if 0 <= limits[1] < 1500:
        pytest.skip("this machine allows too few open files")
    resource.setrlimit(resource.RLIMIT_NOFILE, (1500, limits[1]))
    files = [os.open(os.devnull, os.O_RDONLY) for _ in range(1100)]
    try:
        result = dyncolor_fuzz.verify(subject("planted:OneSided"), updates=3000, out=tmp_path)
    finally:
        for file in files:
            os.close(file)
        resource.setrlimit(resource.RLIMIT_NOFILE, limits)
    assert result.verdict == "fail"


@pytest.mark.parametrize("json", ["r.json", "-"])
def test_a_reader_that_leaves_costs_no_report(json, tmp_path):
    gone, pipe = os.pipe()
    os.close(gone)
    words = ["verify", subject("planted:OneSided"), "--seed", "1", "--junit", "r.xml"]
    done = subprocess.run(
        [*COMMAND, *words, "--json", json], cwd=tmp_path, stdout=pipe, stderr=pipe
    )
    os.close(pipe)
    assert done.returncode == 1 and "<failure" in (tmp_path / "r.xml").read_text()


@pytest.mark.parametrize(
    ("machine", "version", "words"),
    [("arm64", (3, 12), "x86_64"), ("x86_64", (3, 15), "to 3.14"), ("x86_64", (3, 14), "pip")],
)
def test_a_missing_atheris_is_put_down_to_its_cause(machine, version, words, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(engines, "find_spec", lambda name: None)
        patch.setattr(engines.platform, "machine", lambda: machine)
        patch.setattr(sys, "platform", "linux")
        patch.setattr(sys, "version_info", version)
        why = engines.missing("atheris")
    assert words in why


@pytest.mark.parametrize("flag", ["json", "junit", "html"])
@pytest.mark.parametrize("path", ["file/report", "folder"])
def test_an_unwritable_report_is_refused_before_the_search(flag, path, tmp_path, capsys):
    (tmp_path / "file").touch()
    (tmp_path / "folder").mkdir()
    never_loaded = "absent.py:Mine"
    assert main(["verify", never_loaded, f"--{flag}", str(tmp_path / path)]) == 2
    assert "cannot write" in capsys.readouterr().err
    with pytest.raises(dyncolor_fuzz.UsageError, match="cannot write"):
        dyncolor_fuzz.verify(never_loaded, **{flag: tmp_path / path})


def test_looking_at_a_report_s_path_leaves_nothing(tmp_path):
    require_outputs({"json": tmp_path / "new" / "report.json"})
    assert not [*tmp_path.iterdir()]


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="there is no device that is full")
@pytest.mark.parametrize("json", [[], ["--json", "-"], ["--json", "/dev/full"]])
def test_a_full_disk_costs_no_other_report(json, tmp_path):
    words = [*COMMAND, "verify", "greedy", "--updates", "50", "--junit", "r.xml", *json]
    with open("/dev/full", "w") as full:
        done = subprocess.run(words, cwd=tmp_path, stdout=full, stderr=subprocess.PIPE, text=True)
    assert done.returncode == 2 and "No space left" in done.stderr
    assert "<testsuite" in (tmp_path / "r.xml").read_text()


@pytest.mark.parametrize("moment", ["def insert(self, u, v):", "if True:"])
def test_a_message_gives_a_ci_service_no_command(moment, tmp_path):
    (tmp_path / "loud.py").write_text(
        f"class Loud:\n  def color(self, v): return 0\n  {moment}\n"
        "    raise ValueError('first\\nPASS second\\n::error::third\\n ##[error]fourth')\n"
    )
    done = run("verify", "loud.py:Loud", "--updates", 50, "--shrink-time", 0, cwd=tmp_path)
    printed = done.stdout + done.stderr
    rest = printed.splitlines()[1:]
    assert "::error::third" in printed and "##[" not in printed
    assert all(line.startswith(" ") and not line.strip().startswith("::") for line in rest)
