"""What the figures were measured on."""

import contextlib
import platform
import re
from pathlib import Path

from dyncolor_fuzz.sandbox.parallel import cores


def describe_machine() -> str:
    processor = platform.machine()
    with contextlib.suppress(OSError):  # only Linux has this file
        if found := re.search(r"model name\s*: (.+)", Path("/proc/cpuinfo").read_text()):
            processor = found[1]
    python = f"{platform.python_implementation()} {platform.python_version()}"
    return f"{cores()} × {processor}, {platform.system()}, {python}"
