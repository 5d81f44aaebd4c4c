"""Taking time on the tests' clock (tests/sandbox/conftest.py), which otherwise stands still."""

import os
import time

FILE = os.environ.get("DYNCOLOR_TEST_STALL")


def begin(seconds="inf"):
    """Let that clock run for so long, or until this process ends."""
    if FILE:
        with open(f"{FILE}.new", "w") as file:
            print(os.getpid(), seconds, file=file)
        os.replace(f"{FILE}.new", FILE)


def wait(seconds="inf"):
    begin(seconds)
    while not FILE or os.path.exists(FILE):
        time.sleep(0.005)
