"""The `dyncolor` command.

The subcommands that run a target are in `jobs`. Each other is a module with `add_arguments(parser)`
and `run(args) -> int`, whose docstring opens its `--help`. Only the module that is asked for is
imported, so that `dyncolor --help` starts at once.
"""

import argparse
import os
import sys
import traceback
from collections.abc import Sequence
from importlib import import_module
from typing import Any

__all__ = ["libfuzzer_main", "main"]

COMMANDS = {
    "init": "write a small working starter in Python, C, C++, Java or Rust, or for Atheris",
    "verify": "check an implementation, and give a small counterexample if it is wrong",
    "cost": "measure how time, memory and recolorings grow, and judge a claim",
    "replay": "run a saved counterexample or a graph file under check",
    "fuzz": "search for hours, guided by coverage, and resume where it stopped",
    "prove": "prove the paper's bounds, or claims of your own, with z3",
    "params": "show the parameters of the paper's section 4, or check your own formulas for them",
    "bench": "measure dyncolor itself, its own algorithms or yours",
    "list": "list the names of our algorithms, planted bugs, checks and claims",
}

EXIT_STATUSES = """\
exit status: 0 pass, 1 a violation, 2 bad usage or input, 3 inconclusive,
130 interrupted"""
_DESCRIPTION = """\
Verify and fuzz dynamic graph colorings. To try it:

  dyncolor init python
  dyncolor verify coloring.py:Coloring

The code under test is called the target. Each command has a --help of its own."""


def _parse(argv: Sequence[str]) -> argparse.Namespace:
    from dyncolor import __version__

    layout: Any = {"epilog": EXIT_STATUSES, "formatter_class": argparse.RawDescriptionHelpFormatter}
    parser = argparse.ArgumentParser(prog="dyncolor", description=_DESCRIPTION, **layout)
    parser.add_argument("--version", action="version", version=f"dyncolor {__version__}")
    commands = parser.add_subparsers(metavar="COMMAND", required=True)
    for name, summary in COMMANDS.items():
        command = commands.add_parser(name, help=summary, **layout)
        if not argv or argv[0] != name:
            continue
        if name in ("verify", "cost", "replay", "fuzz"):
            import_module(f"{__name__}.jobs").add_arguments(command, name)
        else:
            module = import_module(f"{__name__}.{name}")
            command.description = module.__doc__
            module.add_arguments(command)
            command.set_defaults(run=module.run)
        return command.parse_intermixed_args(argv[1:])
    return parser.parse_args(argv)


def libfuzzer_main(*flags: str) -> None:
    """All of an entry script for libFuzzer. It reads `flags` and `sys.argv`, and never returns."""
    import_module(f"{__name__}.libfuzzer").main(flags)


def main(argv: Sequence[str] | None = None) -> int:
    from dyncolor_fuzz.shadowing import protect

    protect()
    args = _parse(sys.argv[1:] if argv is None else argv)

    from dyncolor_fuzz.reports.terminal import indent_rest, printable, require_stdout_written, write
    from dyncolor_spec.errors import OUT_OF_MEMORY, UsageError

    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    try:
        status = int(args.run(args))
        require_stdout_written()
        return status
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # or exit flushes again
        return 141
    except (UsageError, OSError) as error:
        write(sys.stderr, f"dyncolor: error: {printable(indent_rest(str(error)))}\n")
        return 2
    except MemoryError as error:
        error.__traceback__ = None  # its frames hold the memory
        print(f"dyncolor: error: {OUT_OF_MEMORY}", file=sys.stderr)
        return 2
    except Exception:  # left alone, Python would exit with 1, which means a violation
        traceback.print_exc()
        print("dyncolor: error: dyncolor itself failed, so there is no verdict", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        print("dyncolor: interrupted", file=sys.stderr)
        return 130
