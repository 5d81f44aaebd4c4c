"""`dyncolor prove --problem`, on the example that the manual gives."""

import json
import re
import subprocess
import sys
from pathlib import Path

import pytest

from dyncolor.cli import main

MANUAL = Path(__file__).parents[2] / "docs" / "paper" / "local-fixability.md"
EXAMPLE, USE = re.findall(r"```python\n(.*?)```", MANUAL.read_text(encoding="utf-8"), re.DOTALL)


def test_a_problem_in_a_file_of_the_user_s(tmp_path):
    noisy = EXAMPLE + "\nprint('loading')\n"
    (tmp_path / "mine.py").write_text(noisy, encoding="utf-8")
    command = ["prove", "--problem", "mine.py:DegreeColoring", "--nodes", "3", "--json", "-"]
    done = subprocess.run(
        [sys.executable, "-B", "-m", "dyncolor", *command], cwd=tmp_path, capture_output=True
    )
    assert done.returncode == 0, done.stderr
    assert [(claim["name"], claim["status"]) for claim in json.loads(done.stdout)["claims"]] == [
        (f"mine.py:DegreeColoring{part}", "checked") for part in ("", "/slocal", "/solver")
    ]
    assert [path.name for path in tmp_path.iterdir()] == ["mine.py"]


def test_the_manual_s_python(capsys):
    exec(EXAMPLE + USE, {})
    assert capsys.readouterr().out.splitlines() == re.findall(r"print\(.*# (.*)", USE)


def test_a_problem_that_fails_stops_at_its_witness(capsys):
    assert main(["prove", "--problem", "delta-coloring", "--max-degree", "2"]) == 1
    out = capsys.readouterr().out
    assert "witness: fixability fails: with n = 3, Δ = 2" in out
    assert "slocal" not in out


@pytest.mark.parametrize(
    ("argv", "message"),
    [
        (["nonesuch"], "one of: vertex-coloring"),
        (["absent.py:Name"], "no file absent.py"),
        (["collections:Counter"], "Counter is not a problem"),
        (["mis", "--nodes", "0"], "from 2 to 7"),
    ],
)
def test_bad_usage(capsys, monkeypatch, argv, message):
    monkeypatch.setattr(sys, "path", [*sys.path])
    assert main(["prove", "--problem", *argv]) == 2
    assert message in capsys.readouterr().err
