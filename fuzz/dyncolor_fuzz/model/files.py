"""Writing a file so that a kill or a full disk leaves either the old content or the new."""

import errno
import os
import re
import secrets
import tempfile
from pathlib import Path

from dyncolor_spec.errors import UsageError


class CannotWrite(UsageError):
    """The disk is full, or the path is not ours to write."""


def slug(name: str) -> str:
    """A target's name as part of a file's.

    >>> slug("src/mine.py:Mine")
    'mine-py-Mine'
    """
    return re.sub(r"[^A-Za-z0-9]+", "-", name.rpartition("/")[2])[-40:].strip("-") or "target"


def write_whole(path: Path, content: str | bytes, *, durable: bool = True) -> None:
    """Create or replace `path`, and its folder. `durable` waits until the disk has it."""
    data = content.encode(errors="backslashreplace") if isinstance(content, str) else content
    try:
        if path.is_symlink() or (path.exists() and not path.is_file()):
            path.write_bytes(data)  # renaming would replace the link, pipe or device itself
            return
        path.parent.mkdir(parents=True, exist_ok=True)
        draft = path.with_name(f".{secrets.token_hex(8)}.tmp")
        try:
            with draft.open("wb") as file:
                file.write(data)
                if durable:
                    file.flush()
                    os.fsync(file.fileno())
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise _cannot_write(path, error) from error


def require_writable(path: Path) -> None:
    """Raise what `write_whole` would raise for this path, but leave nothing behind."""
    try:
        if path.is_dir():
            raise OSError(errno.EISDIR, os.strerror(errno.EISDIR))
        if path.exists() and (path.is_symlink() or not path.is_file()):
            if not os.access(path, os.W_OK):
                raise OSError(errno.EACCES, os.strerror(errno.EACCES))
        else:
            folder = next(up for up in Path(os.path.realpath(path)).parents if up.exists())
            tempfile.TemporaryFile(dir=folder).close()
    except OSError as error:
        raise _cannot_write(path, error) from error


def _cannot_write(path: Path, error: OSError) -> CannotWrite:
    full = error.errno in (errno.ENOSPC, errno.EDQUOT)
    fix = "Free some space or choose another path" if full else "Choose another path"
    return CannotWrite(f"cannot write {path}: {error.strerror}. {fix}.")
