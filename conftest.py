"""Keeps the modules that need Atheris out of doctest collection where it is not installed."""

from importlib.util import find_spec

if not find_spec("atheris"):
    collect_ignore = [
        "dyncolor/cli/libfuzzer.py",
        "fuzz/dyncolor_fuzz/engines/fuzzer/guided.py",
        "fuzz/dyncolor_fuzz/engines/fuzzer/instrument.py",
    ]
