"""Coverage-guided search: the bytes of an input, their mutations, and Atheris.

Runs in the worker. A campaign also encodes inputs in the command's process.
"""

import hashlib

INPUT_FORMAT = "fuzz-input"
"""What `replay --format` calls an input, whatever its file is named."""


def file_name(data: bytes) -> str:
    """The name under which libFuzzer saves an input. A campaign does the same."""
    return hashlib.sha1(data, usedforsecurity=False).hexdigest()
