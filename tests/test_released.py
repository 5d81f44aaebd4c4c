"""What users were told to paste or copy keeps working."""

import subprocess
import sys
from importlib import import_module

import pytest

from command import EXAMPLES, ROOT, needs_atheris

PATHS = {
    "dyncolor.cli.common": "resolve",
    "dyncolor.mutants.edges": "__name__",
    "dyncolor.mutants.levels": "__name__",
    "dyncolor.mutants.tuples": "__name__",
    "dyncolor.mutants.warm_ups": "__name__",
    "dyncolor_fuzz.fixable_machine": "check_solver solver_machine",
    "dyncolor_fuzz.plan": "Scope",
    "dyncolor_fuzz.reports.terminal": "printable",
    "dyncolor_fuzz.session": "Session scripted",
    "dyncolor_fuzz.targets.unlucky": "steer",
    "dyncolor_fuzz.trace": "format_trace",
}


@pytest.mark.parametrize(("module", "names"), PATHS.items())
def test_a_released_path_imports_first_thing(module, names):
    code = f"from {module} import {names.replace(' ', ', ')}"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


def test_nothing_else_is_made_up():
    assert not hasattr(import_module("dyncolor_fuzz.plan"), "Plan")
    with pytest.raises(ModuleNotFoundError):
        import_module("dyncolor_fuzz.adversaries")


@needs_atheris
@pytest.mark.parametrize(("name", "fails"), [("FirstFit", False), ("Hasty", True)])
def test_a_copy_of_the_first_entry_script_runs(name, fails, tmp_path):
    script = ROOT / "tests" / "released_entry_script.txt"
    words = [sys.executable, script, f"--target={EXAMPLES}/first_fit.py:{name}", "-runs=60"]
    done = subprocess.run([*words, "-seed=1"], cwd=tmp_path, capture_output=True, text=True)
    assert (done.returncode != 0, "dyncolor-trace 1" in done.stderr) == (fails, fails)
