"""Read a graph file, as it was downloaded or saved, into a stream of legal updates."""

from dyncolor_fuzz.streams.errors import StreamError
from dyncolor_fuzz.streams.read import read_input, read_stream
from dyncolor_fuzz.streams.stream import Stream, Updates

__all__ = ["Stream", "StreamError", "Updates", "read_input", "read_stream"]
