"""The files that `dyncolor init` writes, and the commands that go with them."""

from dataclasses import dataclass
from pathlib import Path

FOLDER = Path(__file__).parent
HEADER = "dyncolor.h"


@dataclass(frozen=True)
class Starter:
    files: tuple[str, ...]
    commands: tuple[str, ...]
    """They build it and verify it, in its folder."""
    spare: tuple[str, ...] = ()
    """Those of its files that are only written where the user has none of that name."""


_VERIFY = "dyncolor verify --cmd ./coloring"
STARTERS = {
    "python": Starter(("coloring.py",), ("dyncolor verify coloring.py:Coloring",)),
    "c": Starter(("coloring.c", HEADER), ("cc -O2 -g -o coloring coloring.c", _VERIFY)),
    "cpp": Starter(("coloring.cpp", HEADER), ("c++ -O2 -g -o coloring coloring.cpp", _VERIFY)),
    "java": Starter(
        ("Coloring.java",), ("javac Coloring.java", "dyncolor verify --cmd 'java -cp . Coloring'")
    ),
    "rust": Starter(("coloring.rs",), ("rustc -O -o coloring coloring.rs", _VERIFY)),
    "atheris": Starter(
        ("fuzz_coloring.py", "coloring.py"),
        ("python fuzz_coloring.py -max_total_time=10",),
        spare=("coloring.py",),
    ),
}
