"""The implementations in `fuzz/examples`, of which a wheel has a copy beside this file."""

import os
import shlex
import shutil
import subprocess
from pathlib import Path

from dyncolor_fuzz.records.target import Target

_HERE = Path(__file__).parent
_FOLDER = (
    _HERE / "examples" if (_HERE / "examples").is_dir() else _HERE.parents[1] / "fuzz/examples"
)


class CannotCompile(Exception):
    pass


def python_example(file: str, name: str) -> Target:
    return Target(name, f"{_FOLDER / file}:{name}")


def c_example(scratch: Path) -> Target:
    compiler = shlex.split(os.environ.get("CC", "")) or ["cc"]
    if not shutil.which(compiler[0]):
        raise CannotCompile(f"there is no C compiler {compiler[0]!r}. Install one, or set CC.")
    program = str(scratch / "first_fit")
    command = [*compiler, "-O2", "-o", program, str(_FOLDER / "first_fit.c")]
    done = subprocess.run(command, capture_output=True, text=True, errors="replace", check=False)
    if done.returncode:
        raise CannotCompile(f"{compiler[0]} failed on first_fit.c. {done.stderr[-300:]}".strip())
    return Target("first_fit.c", argv=(program,))
