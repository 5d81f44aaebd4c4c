"""Each flag of a command is a keyword of its function."""

import argparse
import inspect
import json
import math
import pydoc
import re
import shlex
import subprocess
import sys
from importlib import import_module
from importlib.util import find_spec
from typing import get_args, get_type_hints

import pytest

import dyncolor_fuzz
from api import options_page
from command import ROOT, program, run, subject
from dyncolor.cli import COMMANDS, jobs, main
from dyncolor_fuzz import UsageError, commands
from dyncolor_fuzz.options import Request
from dyncolor_fuzz.options.declared import KEYWORDS_OF, ContractOptions, Engine, ReadingOptions
from dyncolor_fuzz.options.declaring import options_in
from dyncolor_fuzz.pytest_plugin import PROFILES
from dyncolor_fuzz.search import ENGINES
from dyncolor_fuzz.streams.options import Options
from dyncolor_fuzz.targets.names import resolve
from dyncolor_spec.contract import TERMS
from dyncolor_spec.restrictions import GRAPH_CLASSES

PLAIN = subject("correct:Plain")
FUNCTIONS = ["verify", "replay", "cost", "checks", "state_machine"]


@pytest.mark.parametrize("command", ["verify", "replay", "cost", "fuzz"])
def test_the_flags_are_the_declared_options(command):
    parser = argparse.ArgumentParser(add_help=False)
    jobs.add_arguments(parser, command)
    names = {action.dest for action in parser._actions if action.option_strings}
    assert names == KEYWORDS_OF[command].__annotations__.keys() - {"engines", "reading"}


@pytest.mark.parametrize("name", FUNCTIONS)
def test_the_typed_keywords_are_the_declared_options_and_help_shows_them(name):
    function, declared = getattr(dyncolor_fuzz, name), options_in(KEYWORDS_OF[name])
    assert get_args(function.__annotations__["options"]) == (KEYWORDS_OF[name],)
    assert declared.keys() == KEYWORDS_OF[name].__annotations__.keys()
    assert inspect.signature(function).parameters.keys() - {"target", "path"} == declared.keys()
    shown = pydoc.render_doc(function)
    assert f"{name}(" in function.__doc__ and all(f" {key}: " in shown for key in declared)
    assert name in dir(dyncolor_fuzz) and function.__doc__.splitlines()[0] in package_help()


def package_help():
    return pydoc.render_doc(dyncolor_fuzz)


def test_the_declarations_agree_with_the_code_that_uses_them():
    assert ContractOptions.__annotations__.keys() == TERMS.keys()
    assert ReadingOptions.__annotations__.keys() == vars(Options()).keys()
    assert set(get_args(Engine)) == set(ENGINES)
    assert set(options_in(KEYWORDS_OF["checks"])["profile"].kind.choices) == set(PROFILES)
    graphs, _ = get_args(get_type_hints(ContractOptions)["graphs"])
    assert set(get_args(graphs)) == set(GRAPH_CLASSES)
    for keywords in KEYWORDS_OF.values():
        for name, option in options_in(keywords).items():
            assert option.help and (option.type == bool | None) == (not option.kind.metavar), name


def test_the_reference_page_is_current():
    assert options_page.PAGE.read_text(encoding="utf-8") == options_page.page(), (
        f"an option has changed: run `{options_page.REGENERATE}`"
    )


@pytest.mark.parametrize("command", COMMANDS)
def test_each_help_has_an_example_that_parses(command, capsys, monkeypatch):
    with pytest.raises(SystemExit):
        main([command, "--help"])
    shown = capsys.readouterr().out
    examples = re.findall(rf"^  dyncolor ({command}\b.*)", shown, re.M)
    run = f"jobs.{command}" if hasattr(jobs, command) else f"{command}.run"
    monkeypatch.setattr(f"dyncolor.cli.{run}", lambda args: 0)
    assert examples and all(main(shlex.split(example)) == 0 for example in examples)
    assert command != "verify" or "insert(u, v), delete(u, v) and color(v)" in shown


TYPED = """\
import dyncolor_fuzz.cost.job, dyncolor_fuzz.verify.job
import dyncolor_fuzz
from dyncolor_fuzz import ColoringMachine, Target, checks, cost, replay, state_machine, verify

verify("a", updates=5, engine=["swarm", "atheris"], palette=3, uncolored=None).verdict
dyncolor_fuzz.cost("a", update_time="log2(n)", adversary="adaptive")
replay("graph.txt", ["a", Target.command("./b")], repeat=3, window="6h").results
checks(dict, profile="deep", max_n=9)
state_machine("a", graphs="forest").TestCase
verify("a", update=5)  # wrong
verify("a", seed="1")  # wrong
verify("a", engine="swrm")  # wrong
cost("a", adversary="adaptve")  # wrong
cost("a", updates=5)  # wrong
replay("graph.txt", "a", check="all")  # wrong
checks("a", profile="quik")  # wrong
state_machine("a", max_degre=3)  # wrong
dyncolor_fuzz.verfy("a")  # wrong
class Machine(ColoringMachine, target="a", max_n=12):
    def joins(self) -> bool:
        return self.insert_edge(0, 1) and self.graph.has_edge(0, 1)
    def misjoins(self) -> bool:
        return self.insert_edge("0", 1)  # wrong
class Misspelt(ColoringMachine, target="a", max_degre=3): ...  # wrong
"""


@pytest.mark.skipif(not find_spec("mypy"), reason="mypy is not installed")
def test_mypy_rejects_each_slip_and_nothing_else(tmp_path):
    (tmp_path / "sample.py").write_text(TYPED)
    # In the project's folder, mypy's cache saves most of the time.
    words = [sys.executable, "-m", "mypy", tmp_path / "sample.py"]
    printed = subprocess.run(words, cwd=ROOT, capture_output=True, text=True).stdout
    rejected = {int(line) for line in re.findall(r"sample\.py:(\d+): error", printed)}
    wrong = {i for i, line in enumerate(TYPED.splitlines(), 1) if line.endswith("# wrong")}
    assert rejected == wrong, printed


def test_a_subpackage_does_not_hide_its_function():
    import_module("dyncolor_fuzz.cost.job")
    from dyncolor_fuzz import cost

    assert inspect.isfunction(cost)


def test_cost_gets_the_same_request_from_the_shell_and_from_python(monkeypatch):
    asked = []

    def record(target, settings, *rest):
        asked.append((target, settings.scope, settings.limits, settings.seed, *rest))
        raise UsageError("that is all")

    monkeypatch.setattr(commands, "cost_of", record)
    assert main(["cost", "levels", "--update-time", "1", "--seed", "3", "--max-n", "99"]) == 2
    with pytest.raises(UsageError, match="that is all"):
        dyncolor_fuzz.cost("levels", update_time="1", seed=3, max_n=99)
    assert asked[0] == asked[1] and asked[0][0].variants == ({},)


def test_the_keywords_act_as_the_flags_do(tmp_path):
    files = {kind: tmp_path / f"report.{kind}" for kind in ("json", "junit", "html")}
    result = dyncolor_fuzz.verify(
        "dyncolor:Levels", engine="swarm,hypothesis", option={"beta": 3}, updates=300, **files
    )
    assert result.target.variants == ({"beta": 3},)
    assert json.loads(files["json"].read_text())["results"][0]["engines"] == ["swarm", "hypothesis"]
    assert "<testsuite" in files["junit"].read_text() and "<html" in files["html"].read_text()


def test_replay_takes_a_program_and_the_flags_of_a_file(tmp_path):
    (path := tmp_path / "graph.txt").write_text("a b\nb c\nc a\n")
    result = dyncolor_fuzz.replay(path, cmd=program("correct:Plain"), window_edges=1, palette=2)
    assert result and result.to_json()["graph"]["edges"] == 1
    assert dyncolor_fuzz.replay(path, PLAIN, colors=tmp_path / "colors.csv")
    assert (tmp_path / "colors.csv").read_text() == "a,2\nb,1\nc,0\n"
    with pytest.raises(UsageError, match="overwrite the input"):
        dyncolor_fuzz.replay(path, PLAIN, json=path)


@pytest.mark.parametrize(
    ("flags", "said"),
    [
        ({"pallete": "delta"}, "Did you mean palette"),
        ({"beta": 3}, "option={'beta'"),
        ({"option": "beta=3"}, "takes a dict"),
        ({"updates": 0}, "from 1 up"),
        ({"time": "5"}, "seconds"),
        ({"seed": "x"}, "whole number"),
        ({"seed": -1}, "from 0 up"),
        ({"shrink_time": "x"}, "seconds"),
        ({"time": math.inf}, "seconds"),
        ({"updates": True}, "whole number"),
        ({"strict": "no"}, "True or False"),
        ({"json": 1}, "a path"),
        ({"repeat": 3}, "verify has no use for repeat, which is for replay"),
        ({"engine": "swarms"}, "Did you mean swarm"),
        ({"cmd": "./mine"}, "give one target"),
    ],
)
def test_a_slip_is_named(flags, said):
    with pytest.raises(UsageError, match=said):
        dyncolor_fuzz.verify(PLAIN, **flags)


def test_a_reference_goes_by_its_name_as_in_the_shell(tmp_path):
    assert dyncolor_fuzz.verify("greedy", updates=200, max_degree=3).target.name == "greedy"
    assert (
        dyncolor_fuzz.verify(
            "mutant:greedy-tidy", updates=5000, out=tmp_path, shrink_time=0
        ).verdict
        == "fail"
    )
    with pytest.raises(UsageError, match="Did you mean greedy"):
        dyncolor_fuzz.verify("gredy")


@pytest.mark.parametrize(
    ("command", "keywords"),
    [("replay", {"updates": 5}), ("cost", {"strict": True}), ("state_machine", {"seed": 0})],
)
def test_a_keyword_that_would_be_ignored_is_refused(command, keywords):
    with pytest.raises(UsageError, match=f"{command} has no use for"):
        Request.of(command, [PLAIN], keywords, "g.txt")
    assert Request.of(command, [PLAIN], dict.fromkeys(keywords), "g.txt").target


def test_a_limit_may_be_lifted(tmp_path):
    limits = {"timeout": math.inf, "shrink_time": math.inf}
    result = dyncolor_fuzz.verify(subject("correct:Plain"), palette=1, out=tmp_path, **limits)
    assert result.verdict == "fail" and "--timeout inf" in str(result)


def test_replay_refuses_what_does_not_fit_its_file(tmp_path):
    (graph := tmp_path / "graph.txt").write_text("a b\nb c\n")
    (trace := tmp_path / "t.trace").write_text("dyncolor-trace 1\nn 3\nmax_degree 2\n+ 0 1\n")
    for path, keywords, said in [
        (graph, {"max_n": 2}, "3 vertices, above --max-n 2"),
        (trace, {"max_degree": 1}, "above --max-degree 1"),
        (trace, {"reading": {"window_edges": 1}}, "--window-edges is for a graph file"),
    ]:
        with pytest.raises(UsageError, match=said):
            dyncolor_fuzz.replay(path, PLAIN, **keywords)
    assert "--seed-from" in run("fuzz", PLAIN, "--window", 5, cwd=tmp_path).stderr


@pytest.mark.parametrize("bad", [None, 3, "", "a\0b"])
def test_what_is_no_path_is_refused(bad):
    with pytest.raises(UsageError, match="takes the path of a trace"):
        dyncolor_fuzz.replay(bad, PLAIN)
    for keyword in ("json", "out", "labels") if bad is not None else ():
        with pytest.raises(UsageError, match=f"{keyword} takes a path"):
            dyncolor_fuzz.replay("g.txt", PLAIN, **{keyword: bad})


def test_a_target_s_file_cannot_have_a_nul_in_its_name():
    with pytest.raises(UsageError, match="cannot be a path"):
        dyncolor_fuzz.verify("a\0.py:Mine")
    with pytest.raises(UsageError, match="cannot contain a NUL"):
        dyncolor_fuzz.verify(cmd="a\0b")


def test_two_outputs_cannot_share_a_path_or_overwrite_an_input(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "link").symlink_to("x")
    for keywords in [
        {"csv": "x", "colors": "./x"},
        {"html": "x", "junit": "link"},
        {"json": "-", "csv": "-"},
        {"out": "x", "json": "x"},
        {"labels": "x", "html": "x"},
        {"json": "mine.py"},
    ]:
        with pytest.raises(UsageError, match="would overwrite"):
            Request.of("replay", ["mine.py:Mine"], keywords, "g.txt")
    assert Request.of(
        "replay", ["mine.py:Mine"], {"json": "-", "csv": "x", "html": "y"}, "g.txt"
    ).target


def test_a_target_s_own_options_win():
    shared = {"option": {"k": 1, "j": 0}}
    names = [
        "old (2)/mine.py:Mine(k=-2, order='a:b', at=[1, None])",
        "levels()",
    ]
    mine, levels = Request.of("verify", names, shared).targets
    assert resolve("old (2)/mine.py:Mine").factory == mine.factory
    assert mine.factory == "old (2)/mine.py:Mine" and levels.variants == (shared["option"],)
    assert mine.variants == ({"k": -2, "order": "a:b", "at": [1, None], "j": 0},)


@pytest.mark.parametrize(
    "options", ["(4)", "(k=open('x'))", "(k=1", "(k=1, k=2)", "(**{})", "(k={1})", "(k=1)(j=2)"]
)
def test_a_target_s_options_are_literals(options):
    with pytest.raises(UsageError, match="NAME=VALUE"):
        resolve(f"levels{options}")
