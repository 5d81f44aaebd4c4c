#!/usr/bin/env python3
"""A plain libFuzzer-style entry point, as OSS-Fuzz and ClusterFuzzLite expect.

    python fuzz/fuzz_coloring.py --target=mine.py:Mine corpus/ -max_total_time=60

The target is `--target=`, or else $DYNCOLOR_TARGET, or else `levels`. All other arguments are
libFuzzer's. It runs in this process, so libFuzzer reports hangs and crashes. A violation is printed
as a trace that `dyncolor replay` takes; `dyncolor fuzz --seed-from` then shrinks it.
"""

from dyncolor.cli import libfuzzer_main

if __name__ == "__main__":
    libfuzzer_main()
