"""`dyncolor cost` and its reports, on verdicts that rest on bytes and counts, not on a clock."""

import json
import shlex
import shutil
import subprocess
from xml.etree import ElementTree

import pytest

import dyncolor_fuzz
from command import EXAMPLES, SUBJECTS, compile_c, run, run_json, settings_of
from dyncolor_fuzz.cost.job import cost_of
from dyncolor_fuzz.cost.options import JobOptions
from dyncolor_fuzz.cost.workloads.workload import BY_AXIS, Series
from subjects.metered import clock

AMPLE = ("--time", 3600, "--timeout", 60)
"""Never reached: the sizes that are allowed end each run."""


def test_a_refuted_claim_is_in_every_report_and_its_command_shows_it_again(tmp_path):
    shutil.copy(EXAMPLES / "costly.py", tmp_path / "a<b>.py")
    claims = ("--space", "n+m", "--recourse", 1, "--palette", "2*delta", "--max-degree", 1000)
    files = ("--json", "r.json", "--junit", "r.xml", "--html", "r.html")
    done = run("cost", "a<b>.py:Table", *claims, *files, *AMPLE, "--workload=brink", cwd=tmp_path)
    assert done.returncode == 1 and "space: n+m is refuted" in done.stdout

    [failure] = json.loads((tmp_path / "r.json").read_text())["results"][0]["failures"]
    assert failure["check"] == "space" and failure["sizes"][1] == 1000
    assert failure["command"] in done.stdout
    status, again = run_json(*shlex.split(failure["command"])[1:], cwd=tmp_path)
    assert status == 1 and again["failures"][0]["workload"] == "brink"

    cases = {
        case.get("name"): case for case in ElementTree.parse(tmp_path / "r.xml").iter("testcase")
    }
    assert [part.tag for part in cases["space"]] == ["failure"]
    assert not len(cases["amortized-recourse"])

    page = (tmp_path / "r.html").read_text()
    assert page.count('<figure class="plot">') == 3 and page.count('polyline class="guide"') == 2
    assert "a&lt;b&gt;.py" in page and "<b>.py" not in page and "counterexample<" not in page


def test_a_program_s_table_counts_though_little_of_it_is_touched(tmp_path):
    program = compile_c(EXAMPLES / "first_fit.c", tmp_path / "right")
    result = dyncolor_fuzz.cost(
        cmd=program, space="n+m", workload="random-churn", max_degree=8192, time=3600, timeout=60
    )
    assert [failure.check for failure in result.failures] == ["space"]


@pytest.mark.skipif(not shutil.which("jcmd"), reason="there is no JDK")
@pytest.mark.parametrize(("mode", "verdict"), [("tidy", "pass"), ("leak", "fail")])
def test_a_jvm_s_garbage_is_no_leak(mode, verdict, tmp_path, monkeypatch):
    monkeypatch.setitem(BY_AXIS, "n", Series((256,), 256, 256))
    monkeypatch.setitem(BY_AXIS, "length", Series((512, 8192), 8192, 8192))
    subprocess.run(["javac", "-d", tmp_path, SUBJECTS / "Littering.java"], check=True)
    command = shlex.join(["java", "-cp", str(tmp_path), "Littering", mode])
    result = dyncolor_fuzz.cost(cmd=command, space="n+m", workload="sparse", time=3600, timeout=60)
    assert result.verdict == verdict, result


def test_counted_work_refutes_a_claim_about_time():
    """The clock that is read here stands still for this target."""
    target = dyncolor_fuzz.Target.python("dyncolor:Greedy")
    options = JobOptions({"update_time": "log2(delta)"}, workloads=["aimed-siege"])
    result = cost_of(target, settings_of(time=3600, timeout=60, max_degree=1024), options, clock)
    assert result.to_json()["failures"][0]["quantity"] == "work"


def test_a_wrong_coloring_gets_its_small_counterexample(tmp_path):
    status, result = run_json("cost", f"{EXAMPLES}/first_fit.py:Hasty", *AMPLE, cwd=tmp_path)
    assert status == 1 and result["failures"][0]["updates"] < 10 and "cost" not in result


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        ((), "give one target"),
        (("greedy", "--update-time", "O(log n)"), "log2(delta)"),
        (("greedy", "--space", "deg"), "delta, n, m"),
        (("greedy", "--recourse", "0"), "the least is 1"),
        (("greedy", "--workload", "chace"), "swapped-chase"),
        (("--static", "networkx:greedy_color", "--space", "n"), "--call-time"),
        (("greedy", "--call-time", "n"), "--static"),
    ],
)
def test_bad_input_is_refused_before_any_time_is_spent(arguments, said, tmp_path):
    done = run("cost", *arguments, cwd=tmp_path)
    assert done.returncode == 2 and said in done.stderr


@pytest.mark.parametrize(
    ("flags", "said"),
    [
        ({"adversary": "evil"}, "adaptive"),
        ({"updates": 5}, "no use for updates"),
        ({"spaec": 1}, "space"),
    ],
)
def test_a_bad_keyword_names_its_fix(flags, said):
    with pytest.raises(dyncolor_fuzz.UsageError, match=said):
        dyncolor_fuzz.cost("dyncolor:Greedy", **flags)
