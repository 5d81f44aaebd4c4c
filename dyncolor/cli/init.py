"""Write a small working implementation, and say how to check it.

example:
  dyncolor init python
"""

import argparse
import os
import shlex
from pathlib import Path

from dyncolor.starters import FOLDER, HEADER, STARTERS
from dyncolor_fuzz.reports.terminal import printable
from dyncolor_spec.errors import UsageError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("language", choices=STARTERS)
    parser.add_argument(
        "folder", metavar="FOLDER", nargs="?", default=".", type=Path, help="default: this one"
    )


def run(args: argparse.Namespace) -> int:
    starter, folder = STARTERS[args.language], args.folder
    names = [n for n in starter.files if n not in starter.spare or not os.path.lexists(folder / n)]
    files = {folder / name: (FOLDER / name).read_bytes() for name in names}
    header = folder / HEADER
    if header.is_file() and header.read_bytes() == files.get(header):
        del files[header]  # C and C++ share it
    if taken := [str(path) for path in files if os.path.lexists(path)]:
        raise UsageError(
            f"there is already {' and '.join(taken)}, so nothing was written. "
            f"Name another folder, as in `dyncolor init {args.language} starter`."
        )
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for path, content in files.items():
            with path.open("xb") as file:
                file.write(content)
            if content.startswith(b"#!"):  # libFuzzer runs the script again, as for -fork
                path.chmod(path.stat().st_mode | 0o100)
    except OSError as error:
        raise UsageError(
            f"cannot write to {folder}: {error.strerror}. Name another folder."
        ) from None
    move = [f"cd {shlex.quote(os.path.join(os.curdir, folder))}"] if folder != Path() else []
    print(printable(f"Wrote {' and '.join(map(str, files))}. To check it:\n"))
    for command in (*move, *starter.commands):
        print(printable(f"  {command}"))
    return 0
