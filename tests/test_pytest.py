"""The harness in a user's own pytest suite."""

import os
import re
import subprocess
import sys
import textwrap
import tomllib

from command import ROOT, SUBJECTS, run_json

PLUGIN = "dyncolor_fuzz.pytest_plugin"
OPENING = f"""\
import sys; sys.path.insert(0, {str(SUBJECTS)!r})
from correct import Plain
from dyncolor_fuzz import checks, state_machine
class Mine(Plain):
    def free(self, v): return self.chi[v] if len(self.adj[v]) > 2 else super().free(v)
"""


def suite(folder, text, *flags):
    (folder / "test_mine.py").write_text(OPENING + text)
    words = [sys.executable, "-m", "pytest", "-p", PLUGIN, "-q", *flags]
    env = os.environ | {"CI": "true", "DYNCOLOR_PROFILE": "quick"}
    done = subprocess.run(words, cwd=folder, env=env, capture_output=True, text=True)
    return done.stdout + done.stderr


def test_an_installation_loads_the_plugin_and_the_plugin_nothing_more():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    assert project["entry-points"]["pytest11"] == {PLUGIN: PLUGIN}
    files = "k for k, m in sys.modules.items() if 'dyncolor_' in k and '__file__' in vars(m)"
    code = f"import sys, {PLUGIN}; print(*sorted({files}))"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert loaded == ["dyncolor_fuzz", PLUGIN]


def test_workers_share_one_search_and_show_each_result_once(tmp_path):
    printed = suite(
        tmp_path,
        "def counted(n, max_degree, seed):\n"
        "    with open('seeds', 'a') as file: print(seed, file=file)\n"
        "    return Plain(n, max_degree)\n"
        "test_wrong = checks(Mine)\n"
        "test_right = checks(counted, updates=2000, json='right.json')\n"
        "test_absent = checks('absent.py:Mine')\n"
        "class TestAll: test_right = checks(lambda n, max_degree: Plain(n, max_degree), time=99,\n"
        "                                   updates=2000, engine='swarm')\n",
        *("-n", "2", "-rfp", "--dyncolor-seed", "77"),
    )
    for line in (
        "FAILED test_mine.py::test_wrong[proper]",
        "FAILED test_mine.py::test_wrong[verdict]",
        "PASSED test_mine.py::test_right[palette]",
        "PASSED test_mine.py::test_right[verdict]",
        "FAILED test_mine.py::test_absent[verdict]",
        "PASSED test_mine.py::TestAll::test_right[verdict]",
    ):
        assert line in printed
    assert "PASSED test_mine.py::test_wrong" not in printed
    assert printed.count("dyncolor replay") == 1
    assert printed.partition("short test summary")[0].count("there is no file") == 1

    summary = printed.partition("= dyncolor =")[2].partition("short test summary")[0]
    assert len(re.findall(r"^PASS.*seed 77", summary, re.M)) == summary.count("\n  Held: ") == 2
    runs = int(re.search(r'"runs": (\d+)', (tmp_path / "right.json").read_text())[1])
    assert runs <= len((tmp_path / "seeds").read_text().split()) < 2 * runs

    (trace,) = tmp_path.rglob("*.trace")
    status, result = run_json("replay", trace, "test_mine.py:Mine", cwd=tmp_path)
    assert (status, result["updates"]) == (1, 3)


def test_the_verdict_alone_shows_the_failure_and_an_option_sets_the_profile(tmp_path):
    printed = suite(
        tmp_path,
        f"from {PLUGIN} import PROFILES; PROFILES['deep'] = 1234\n"
        "test_wrong = checks(Mine, shrink_time=0)\n"
        "test_right = checks(Plain, profile='quick')\n",
        *("-k", "verdict", "--dyncolor-profile", "deep", "--dyncolor-seed", "random"),
    )
    assert printed.count("dyncolor replay") == 1 and "1,234 updates checked" in printed


def test_a_state_machine_for_a_class_of_the_same_file_shows_its_updates(tmp_path):
    printed = suite(
        tmp_path,
        "from hypothesis import Phase, settings\n"
        "class Right(Plain): pass\n"
        "TestRight = state_machine(Right, max_degree=4).TestCase\n"
        "TestRight.settings = settings(max_examples=5)\n"
        "TestWrong = state_machine(Mine, max_degree=4).TestCase\n"
        "TestWrong.settings = settings(phases=[Phase.generate])\n"
        "test_beside_it = checks(Right, updates=500)\n",
    )
    assert "1 failed, 8 passed" in printed
    lines = [line.removeprefix("E").strip() for line in printed.splitlines()]
    start = lines.index("dyncolor-trace 1")
    (tmp_path / "shown.trace").write_text("\n".join(lines[start : lines.index("", start)]))
    status, result = run_json("replay", "shown.trace", "test_mine.py:Mine", cwd=tmp_path)
    assert (status, result["failures"][0]["check"]) == (1, "proper")


def test_the_quick_profile_passes_128_colors(tmp_path):
    printed = suite(tmp_path, "test_right = checks(Plain)\n", "-vv")
    assert int(re.search(r"highest .*colors-seen (\d+)", printed)[1]) > 128
    assert re.search(r"^PASS .*shallow", printed, re.M) and "missed" in printed


def test_the_snippet_of_a_factory_s_class_runs(tmp_path):
    printed = suite(
        tmp_path,
        "def make(most):\n"
        "    class Made(Plain):\n"
        "        def free(self, v): return 0 if len(self.adj[v]) > most else super().free(v)\n"
        "    return Made\n"
        "Named, MOST = make(1), 1\n"
        "test_named = checks(Named, engine='swarm', shrink_time=1)\n"
        "test_unnamed = checks(make(MOST), engine='swarm', shrink_time=1)\n",
        *("-k", "verdict"),
    )
    snippets = re.findall(r"^  python\n((?:    .*\n)+)", printed, re.M)
    assert len(snippets) == 2 and "test_mine.py:Named" in printed
    for snippet in map(textwrap.dedent, snippets):
        done = subprocess.run([sys.executable, "-c", snippet], cwd=tmp_path, capture_output=True)
        assert done.stderr.endswith(b"AssertionError\n"), snippet
