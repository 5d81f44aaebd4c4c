"""Running the `dyncolor` command as a user does."""

import json
import shlex
import shutil
import subprocess
import sys
import time
from importlib.util import find_spec
from pathlib import Path

import pytest

import forking

ROOT = Path(__file__).parent.parent
EXAMPLES = ROOT / "fuzz" / "examples"
SUBJECTS = Path(__file__).parent / "subjects"
COMMAND = [sys.executable, "-m", "dyncolor"]

needs_atheris = pytest.mark.skipif(not find_spec("atheris"), reason="Atheris has no wheel here")


def subject(name):
    """`planted:Hub` as the command line names it."""
    module, _, cls = name.partition(":")
    return f"{SUBJECTS / module}.py:{cls}"


def program(*words):
    """The line protocol program among the subjects, as `--cmd` takes it."""
    return shlex.join([sys.executable, "-S", str(SUBJECTS / "speaker.py"), *words])


def run(*arguments, cwd, **options):
    words = [*COMMAND, *map(str, arguments)]
    if forking.address and not options:
        done = forking.run(words, cwd)
    else:
        done = subprocess.run(words, cwd=cwd, capture_output=True, text=True, **options)
    assert "Traceback (most recent" not in done.stderr.partition("It printed:")[0], done.stderr
    return done


def run_json(*arguments, cwd, **options):
    """The exit status, and the first result."""
    done = run(*arguments, "--json", "-", cwd=cwd, **options)
    assert done.stdout, done.stderr
    return done.returncode, json.loads(done.stdout)["results"][0]


def compile_c(source, output, *flags):
    if not shutil.which("cc"):
        pytest.skip("there is no C compiler")
    subprocess.run(["cc", "-O2", *flags, "-o", output, source], check=True)
    return str(output)


def until(condition):
    """Wait for another process. The count only keeps a broken test from waiting for ever."""
    for _ in range(6000):
        if value := condition():
            return value
        time.sleep(0.01)
    raise AssertionError("it never happened")


def settings_of(**keywords):
    """The `Settings` that these keywords of `verify` give."""
    from dyncolor_fuzz.options import Request

    return Request.of("verify", [], keywords).settings
