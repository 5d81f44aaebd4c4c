#!/usr/bin/env python3
"""A plain libFuzzer-style entry point, as OSS-Fuzz and ClusterFuzzLite expect.

    python fuzz/fuzz_coloring.py --target=mine.py:Mine corpus/ -max_total_time=60

The target is `--target=`, or else $DYNCOLOR_TARGET, or else `levels`. `--help` lists the flags of
its contract, and all other arguments are libFuzzer's. `dyncolor init atheris` writes such a script.
"""

from dyncolor.cli import libfuzzer_main

if __name__ == "__main__":
    libfuzzer_main()
