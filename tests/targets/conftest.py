import shutil
import subprocess
from functools import cache

import pytest

from dyncolor.starters import FOLDER


@pytest.fixture(scope="session")
def build(tmp_path_factory):
    """Compiles a source once for each set of flags, and gives the program's path."""

    @cache
    def build(compiler, source, *flags):
        if not shutil.which(compiler):
            pytest.skip(f"there is no {compiler}")
        folder = tmp_path_factory.mktemp("built")
        if flags:
            (folder / "empty.c").write_text("int main(void) { return 0; }\n")
            own = [flag for flag in flags if flag.startswith("-fsanitize=")]
            trial = f"{compiler} {' '.join(own)} empty.c && ./a.out"
            if subprocess.run(trial, shell=True, cwd=folder, capture_output=True).returncode:
                pytest.skip(f"{compiler} cannot build and run with {own} here")
        program = folder / source.stem
        subprocess.run([compiler, "-g", f"-I{FOLDER}", *flags, "-o", program, source], check=True)
        return str(program)

    return build
