"""A temporary folder that goes even if its process is killed."""

import os
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager

# Waits for our end of a pipe to close. A worker that is dying with us may add one more file.
_SWEEPER = """trap '' HUP INT TERM; read line; rm -rf -- "$0" || { sleep 1; rm -rf -- "$0"; }"""


@contextmanager
def scratch_folder() -> Iterator[str]:
    path = os.path.join(tempfile.gettempdir(), f"dyncolor-{os.urandom(8).hex()}")
    with subprocess.Popen(
        ["/bin/sh", "-c", _SWEEPER, path],
        stdin=subprocess.PIPE,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        process_group=0,
    ):
        # Only now that the process which will remove it is running.
        os.mkdir(path, 0o700)
        yield path
