"""Each flag of a command is a keyword of its function."""

import argparse
import json
from importlib import import_module

import pytest

import dyncolor_fuzz
from command import program, subject
from dyncolor_fuzz import UsageError

PLAIN = subject("correct:Plain")


@pytest.mark.parametrize("command", ["verify", "replay"])
def test_no_flag_lacks_its_keyword(command):
    parser = argparse.ArgumentParser(add_help=False)
    import_module(f"dyncolor.cli.{command}").add_arguments(parser)
    names = [action.dest for action in parser._actions if action.option_strings]
    arguments = ["graph.txt"] * (command == "replay")
    with pytest.raises(UsageError, match="give one target"):  # the keywords are checked before
        getattr(dyncolor_fuzz, command)(*arguments, **dict.fromkeys(names))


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
