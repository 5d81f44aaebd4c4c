"""The way from a path to a stream."""

import os
from contextlib import ExitStack, suppress
from dataclasses import replace
from typing import IO, Any

from dyncolor_fuzz.streams.errors import StreamError, Unrecognized
from dyncolor_fuzz.streams.options import TABLES, Options
from dyncolor_fuzz.streams.source import Source
from dyncolor_fuzz.streams.stream import Stream
from dyncolor_fuzz.streams.unpack import unpack


def read_stream(path: str | os.PathLike[str], **options: Any) -> Stream:
    """Read the graph file at `path`, or stdin for `-`. Raises only `StreamError`.

    The options are the flags of `dyncolor replay`: `format`, `columns`, `delimiter`, `header`,
    `skip_lines`, `comments`, `bipartite`, `deletes`, `directed`, `encoding`, `member`,
    `date_format`, `window`, `window_edges`, `by_time`, `max_vertices`, `max_line_length` and
    `max_bytes`.
    """
    found = read_input(path, **options)
    if isinstance(found, str):
        reason = "this is a dyncolor trace, not a graph file: run it with `dyncolor replay`"
        raise StreamError(reason, _shown(path))
    return found


def read_input(path: str | os.PathLike[str], **options: Any) -> Stream | str:
    """Like `read_stream`, but for a trace file the result is its decoded text."""
    settings = Options(**{name: value for name, value in options.items() if value is not None})
    settings.validate()
    try:
        with ExitStack() as stack:
            notes: list[str] = []
            file, name = unpack(os.fspath(path), settings, stack, notes)
            try:
                return _read(Source(file, name, settings, notes))
            except Unrecognized as error:
                working = (
                    advice
                    for advice, changes in error.remedies.items()
                    if _is_readable(file, name, replace(settings, **changes))
                )
                reason = f"{error.reason} {next(working, error.otherwise)}".rstrip()
                raise StreamError(reason, line=error.line) from None
    except StreamError as error:
        raise StreamError(error.reason, _shown(path), error.line) from error.__cause__
    except OSError as error:
        raise StreamError(f"cannot read it: {error.strerror or error}", _shown(path)) from error


def _read(source: Source) -> Stream | str:
    # Imported late, so that a process which only unpickles updates loads no reader.
    from dyncolor_fuzz.streams.builder import Builder
    from dyncolor_fuzz.streams.formats import READERS, detect

    format = source.options.format_name or detect(source)
    if format == "trace":
        return "".join(block for _, block in source.blocks())
    if format not in TABLES:
        source.options.refuse_table_options(format)
    if source.options.skip_lines:
        source.note(f"skipped up to line {source.options.skip_lines}, as asked")
    builder = Builder(source.options, format)
    try:
        READERS[format](source, builder)
        return builder.finish(source.notes)
    except BaseException:
        builder.discard()
        raise


def _is_readable(file: IO[bytes], name: str, options: Options) -> bool:
    """Whether these options give a graph with at least one update."""
    with suppress(StreamError):
        if isinstance(found := _read(Source(file, name, options, [])), Stream):
            with found:
                return len(found.updates) > 0
    return False


def _shown(path: str | os.PathLike[str]) -> str:
    return "stdin" if os.fspath(path) == "-" else os.fspath(path)
