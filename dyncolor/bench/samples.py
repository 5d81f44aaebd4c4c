"""The implementations in `fuzz/examples`, of which a wheel has a copy beside this file."""

import os
import shlex
import shutil
import subprocess
from pathlib import Path

from dyncolor import starters
from dyncolor_fuzz.model.target import Target

_HERE = Path(__file__).parent
_FOLDER = (
    _HERE / "examples" if (_HERE / "examples").is_dir() else _HERE.parents[1] / "fuzz/examples"
)


class CannotCompile(Exception):
    pass


def python_example(file: str, name: str) -> Target:
    return Target(name, f"{_FOLDER / file}:{name}")


def c_example(scratch: Path, file: str = "first_fit.c", *flags: str) -> Target:
    return c_program(scratch, _FOLDER / file, *flags)


def c_program(scratch: Path, source: Path, *flags: str) -> Target:
    compiler = shlex.split(os.environ.get("CC", "")) or ["cc"]
    if not shutil.which(compiler[0]):
        raise CannotCompile(f"there is no C compiler {compiler[0]!r}. Install one, or set CC.")
    program = str(scratch / source.stem)
    command = [*compiler, "-O2", f"-I{starters.FOLDER}", *flags, "-o", program, str(source)]
    done = subprocess.run(command, capture_output=True, text=True, errors="replace", check=False)
    if done.returncode:
        raise CannotCompile(f"{compiler[0]} failed on {source.name}. {done.stderr[-300:]}".strip())
    return Target(source.name, argv=(program,))
