"""Fuzz the graph file readers with Atheris. Anything but a legal stream or a StreamError fails.

    python fuzz/fuzz_readers.py CORPUS_FOLDER -max_total_time=300
    python fuzz/fuzz_readers.py crash-...     # run one saved input again

An input's first two bytes choose the file's name and the options, and the rest is the file.
"""

import gzip
import sys
from pathlib import Path
from typing import Any

NAMES = ("g", "g.txt", "g.csv", "g.seq", "g.col", "g.graph", "g.mtx", "out.g", "g.gml")
OPTIONS: tuple[dict[str, Any], ...] = (
    {},
    {"window": 10},
    {"window": "1.5h", "window_edges": 3},
    {"window_edges": 2},
    {"by_time": True, "date_format": "dmy"},
    {"window": 1, "date_format": "%Y%m%d"},
    {"columns": "t,u,v", "window": 5},
    {"columns": "u,v,op"},
    {"columns": "u=a,v=b"},
    {"header": True, "bipartite": True},
    {"header": False, "comments": "none"},
    {"skip_lines": 1, "delimiter": ";"},
    {"deletes": "b,2", "directed": True},
    {"window": "2d", "date_format": "days", "directed": True},
    {"encoding": "utf-16"},
    {"encoding": "shift_jis"},
    *({"format": name} for name in ("seq", "updates", "csv", "konect", "dimacs", "metis")),
    *({"format": name} for name in ("mtx", "graphml", "gml")),
)
LIMITS = {"max_vertices": 5000, "max_line_length": 3000, "max_bytes": 100_000}
SEEDS = (
    b"# 4 3\n1 0 1\n1 1 2\n0 1 0\n",
    b"+ a b\n+ b c\n- b a\n",
    b"# Nodes: 3 Edges: 2\n# FromNodeId\tToNodeId\n1\t2\n2\t3\n",
    b"1 2 0\n2 3 5.5\n1 2 8\n3 4 16\n",
    b'Calls\n\nfrom,to,time\n"Owl, Barn",Zo\xc3\xab,2024-01-31 10:00\nx,y,2024-02-01T09:00Z\n',
    b"a;b;date;time\r\nx;y;13/01/2024;9:30 PM\r\ny;z;5 Jan 2024;10:00:01.5\r\n",
    b"% bip dynamic\n% 3 2 2\n1 2 +1 10\n2 1 +1 11\n1 2 -1 12\n",
    b"from,to,kind\na,b,add\nb,a,add\na,b,remove\nb,a,remove\n",
    b" 0 1 2\n0 a b on;\n1 b c on;\n2 a c off;\n",
    b"c note\np edge 4 2\nn 1 7\ne 1 2\ne 2 3\n",
    b"% note\n4 2 11\n1 2 5\n1 1 5 4 2\n3\n2 2 2\n",
    b"%%MatrixMarket matrix coordinate real general\n3 4 2\n1 2 0.5\n3 4 1\n",
    b"%%MatrixMarket matrix array real symmetric\n2 2\n0\n1\n0\n",
    b'<?xml version="1.0"?><graphml><key id="k" for="edge" attr.name="time"/><graph><node id="a"/>'
    b'<edge source="a" target="b"><data key="k">3</data></edge></graph></graphml>',
    b'graph [ node [ id 1 label "a" ] node [ id 2 ] edge [ source 1 target 2 time 4 ] ]',
    b"dyncolor-trace 1\nn 2\n+ 0 1\n",
    "from\tto\nä\tb\n".encode("utf-16"),
    gzip.compress(b"1 2\n2 3\n", mtime=0),
)


def check(data: bytes, folder: Path) -> bool:
    """Read one input and check what comes out. Returns whether that was a stream."""
    from dyncolor_fuzz.streams import StreamError, read_input
    from dyncolor_spec.graph import Graph

    if len(data) < 2:
        return False
    path = folder / NAMES[data[0] % len(NAMES)]
    path.write_bytes(data[2:])
    try:
        stream = read_input(path, **OPTIONS[data[1] % len(OPTIONS)], **LIMITS)
    except StreamError:
        return False
    if isinstance(stream, str):
        return False
    with stream:
        graph = Graph(stream.n, stream.peak_degree)
        peak = 0
        for update in stream.updates:
            assert graph.objection(update) is None, (update, graph.objection(update))
            graph.apply(update)
            peak = max(peak, len(graph.adj[update[1]]), len(graph.adj[update[2]]))
        assert (graph.m, peak) == (stream.edges, stream.peak_degree)
        assert len(set(stream.labels)) == stream.n
    return True


def main() -> None:
    import atheris

    with atheris.instrument_imports(include=["dyncolor_fuzz"]):
        import dyncolor_fuzz.streams.formats  # noqa: F401

    paths = [Path(argument) for argument in sys.argv[1:] if not argument.startswith("-")]
    if not paths:
        sys.exit(__doc__)
    corpus = paths[0]
    if not corpus.is_file():
        corpus.mkdir(parents=True, exist_ok=True)
        for number, seed in enumerate(SEEDS):
            for options in range(4):
                (corpus / f"seed-{number}-{options}").write_bytes(bytes([0, options]) + seed)
    # libFuzzer exits without Python's clean-up, so this is no temporary folder.
    scratch = corpus.resolve().with_suffix(".scratch")
    scratch.mkdir(exist_ok=True)
    defaults = ["-max_len=1024", "-timeout=10"]
    atheris.Setup([sys.argv[0], *defaults, *sys.argv[1:]], lambda data: check(data, scratch))
    atheris.Fuzz()


if __name__ == "__main__":
    main()
