#!/usr/bin/env python3
"""Fuzz a coloring under libFuzzer, as OSS-Fuzz and ClusterFuzzLite expect.

    python fuzz_coloring.py -max_total_time=60
    mkdir -p corpus && python fuzz_coloring.py corpus      # keeps what it learns

A failure is saved as crash-…, and printed with the `dyncolor replay` command that shrinks it.
"""

import os

from dyncolor.cli import libfuzzer_main

if __name__ == "__main__":
    libfuzzer_main(
        # Your class. Add its contract as further flags, such as "--palette=2*delta": see --help.
        f"--target={os.path.join(os.path.dirname(__file__), 'coloring.py')}:Coloring",
    )
