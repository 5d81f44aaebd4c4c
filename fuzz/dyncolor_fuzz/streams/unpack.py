"""From a path or stdin to a seekable file of plain bytes: compression and archives come off."""

import os
import re
import stat
import sys
import tempfile
from collections.abc import Sequence
from contextlib import ExitStack
from importlib import import_module
from typing import IO, Final, cast

from dyncolor_fuzz.streams.errors import StreamError, quote
from dyncolor_fuzz.streams.options import MAX_BYTES, Options

_LAYERS: Final = {
    "gzip": rb"\x1f\x8b",
    "bzip2": rb"BZh[1-9](?:1AY&SY|\x17rE8P\x90)",
    "xz": rb"\xfd7zXZ\x00",
    "zip": rb"PK(?:\x03\x04|\x05\x06)",
    "tar": rb".{257}ustar(?:\x00|  \x00)",
}
_MOST_LAYERS: Final = 4
_PIECE: Final = 1 << 20

# Graph files shrink by a factor of 3 to 20. One that claims far more is refused long before it
# reaches MAX_BYTES, unless the caller has set a limit of their own.
FREE_EXPANSION = 256 << 20
EXPANSION_RATIO: Final = 100

_LITTER: Final = re.compile(r"(^|/)(\.[^/.][^/]*$|__MACOSX/)")
_PAPERWORK: Final = re.compile(
    r"(^|/)(readme|licen[cs]e|meta\.|ent\.)[^/]*$|\.(html?|md|pdf)$", re.IGNORECASE
)
_GRAPH: Final = re.compile(
    r"(^|/)out\.[^/]*$|\.(seq|col|graph|mtx|edges|gml|graphml)$", re.IGNORECASE
)


def unpack(
    path: str, options: Options, stack: ExitStack, notes: list[str]
) -> tuple[IO[bytes], str]:
    """Return the unpacked content, which `stack` closes, and its name inside any archive."""
    limit = options.max_bytes or MAX_BYTES
    file = _open(path, limit, stack)
    name = os.path.basename(path)
    size = file.seek(0, os.SEEK_END)
    if size > limit:
        raise _too_large(limit)
    if options.max_bytes is None:
        limit = min(limit, max(FREE_EXPANSION, EXPANSION_RATIO * size))
    layers: list[str] = []
    while layer := _layer(file):
        if len(layers) == _MOST_LAYERS:
            raise StreamError(f"it is packed more than {_MOST_LAYERS} times: unpack it first")
        layers.append(layer)
        try:
            with ExitStack() as readers:
                inner, name = _enter(layer, file, name, options.member, readers)
                content = _copy(inner, limit, stack)
        except StreamError:
            raise
        except Exception as error:  # each library has errors of its own, and leaks others
            raise StreamError(
                f"cannot unpack the {layer} data ({error}). If the file is cut short or damaged, "
                f"download it again."
            ) from error
        file.close()
        file = content
        archive = layer in ("zip", "tar")
        notes.append(f"{layer} archive: read {quote(name)}" if archive else f"compression: {layer}")
    if options.member is not None and not {"zip", "tar"} & set(layers):
        raise StreamError("--member is for zip and tar archives, and this is neither")
    return file, os.path.basename(name)


def _open(path: str, limit: int, stack: ExitStack) -> IO[bytes]:
    if path == "-":
        if sys.stdin is None:
            raise StreamError("there is no standard input")
        return _copy(sys.stdin.buffer, limit, stack)
    if os.path.isdir(path):
        raise StreamError("this is a folder: name the graph file in it")
    try:
        file = stack.enter_context(open(path, "rb"))  # noqa: SIM115
    except ValueError as error:
        raise StreamError(f"this is no file name ({error})") from None
    return file if stat.S_ISREG(os.fstat(file.fileno()).st_mode) else _copy(file, limit, stack)


def _copy(file: IO[bytes], limit: int, stack: ExitStack) -> IO[bytes]:
    """Copy to a file that can be read twice, as detecting the format needs. A pipe cannot be."""
    copy = stack.enter_context(tempfile.SpooledTemporaryFile(_PIECE))  # noqa: SIM115
    while piece := file.read(_PIECE):
        if copy.tell() + len(piece) > limit:
            raise _too_large(limit)
        if copy.tell() == 0 and piece.count(0) == _PIECE:
            raise StreamError("expected text, found only zero bytes")
        copy.write(piece)
    return copy


def _too_large(limit: int) -> StreamError:
    return StreamError(f"the content is over the limit of {limit:,} bytes. --max-bytes raises it.")


def _layer(file: IO[bytes]) -> str | None:
    file.seek(0)
    start = file.read(512)
    file.seek(0)
    return next((name for name, magic in _LAYERS.items() if re.match(magic, start, re.S)), None)


def _enter(
    layer: str, file: IO[bytes], name: str, member: str | None, stack: ExitStack
) -> tuple[IO[bytes], str]:
    # Imported late: a Python can be built without some of these, and most files need none.
    if layer == "zip":
        import zipfile

        archive = stack.enter_context(zipfile.ZipFile(file))
        names = [entry.filename for entry in archive.infolist() if not entry.is_dir()]
        if "[Content_Types].xml" in names or "content.xml" in names:
            raise StreamError("this is a spreadsheet or an office document: save it as CSV")
        name = _choose(names, member)
        return stack.enter_context(archive.open(name)), name
    if layer == "tar":
        import tarfile

        tar = stack.enter_context(tarfile.open(fileobj=file, mode="r:"))  # noqa: SIM115
        entries = {entry.name: entry for entry in tar if entry.isfile()}
        name = _choose(list(entries), member)
        return cast(IO[bytes], tar.extractfile(entries[name])), name
    library = import_module({"gzip": "gzip", "bzip2": "bz2", "xz": "lzma"}[layer])
    name = re.sub(r"\.(gz|gzip|bz2|xz)$", "", name, flags=re.IGNORECASE)
    return stack.enter_context(library.open(file, "rb")), name


def _choose(names: Sequence[str], member: str | None) -> str:
    """The one file of an archive that holds the graph."""
    names = [name for name in names if not _LITTER.search(name)]
    if member is not None:
        found = [name for name in names if member in (name, os.path.basename(name))]
    else:
        found = [name for name in names if not _PAPERWORK.search(name)]
        found = [name for name in found if _GRAPH.search(name)] or found
        # SuiteSparse keeps NAME/NAME.mtx beside NAME/NAME_coord.mtx and the like.
        found = [name for name in found if re.search(r"(?:^|/)([^/]+)/\1\.mtx$", name)] or found
    if len(found) == 1:
        return found[0]
    if not names:
        raise StreamError("the archive holds no file")
    listing = ", ".join(map(quote, names[:8])) + (", ..." if len(names) > 8 else "")
    raise StreamError(f"say with --member which file of the archive to read: {listing}")
