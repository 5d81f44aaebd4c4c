"""Each format's own rules."""

import networkx as nx
import pytest

from dyncolor_fuzz.streams import read_input

GRAPHML = (
    '<?xml version="1.0"?>\n<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n{}</graphml>'
)
MTX = "%%MatrixMarket matrix "

# The path 1-2-4, and the isolated vertex 3.
PATHS = {
    "seq": ("g.seq", "# 4 2\n1 1 2\n1 2 4\n"),
    "konect": ("out.g", "% sym unweighted\n% 2 4 4\n1 2\n2 4\n"),
    "dimacs": ("g.col", "c a path\np edge 4 2\ne 1 2\ne 2 4\n"),
    "metis": ("g.graph", "% a path\n4 2\n2\n1 4\n\n2\n"),
    "mtx": ("g.mtx", MTX + "coordinate pattern general\n% a path\n4 4 2\n1 2\n2 4\n"),
    "graphml": (
        "g.graphml",
        GRAPHML.format(
            '<graph><node id="1"/><node id="2"/><node id="3"/><node id="4"/>\n'
            '<edge source="1" target="2"/><edge source="2" target="4"/></graph>'
        ),
    ),
    "gml": (
        "g.gml",
        'Creator "me"\ngraph\n[\nnode [ id 1 ] node [ id 2 ] node [ id 3 ] node [ id 4 ]\n'
        "edge [ source 1 target 2 ] edge [ source 2 target 4 ] ]\n",
    ),
}


@pytest.mark.parametrize("named", ["as usual", "download", "graph.txt"])
@pytest.mark.parametrize("format", PATHS)
def test_recognized_under_any_name(read, format, named):
    name, text = PATHS[format]
    found = read(text, name if named == "as usual" else named)
    assert (found.format, found.script) == (format, "+1|2 +2|4")
    assert found.labels == ["1", "2", "3", "4"]


@pytest.mark.parametrize("format", PATHS)
def test_saved_on_windows(read, format):
    name, text = PATHS[format]
    assert read(text.replace("\n", "\r\n").encode("utf-16"), name).script == "+1|2 +2|4"


@pytest.mark.parametrize(
    ("name", "text", "n", "script"),
    [
        ("g.seq", "# 4 9\n1 0 1\n0 1 0\n", 4, "+0|1 -1|0"),
        ("g.seq", "1 10 20\n", 2, "+10|20"),
        ("g.seq", "# 2 2\n1 10 20\n1 20 30\n", 3, "+10|20 +20|30"),
        ("g.seq", "# 3 1\n1 0 7\n", 4, "+0|7"),
        ("g.seq", "# 3 0\n", 3, ""),
        ("g.seq", "# 3,2,\n1,0,1\n0,0,1\n", 3, "+0|1 -0|1"),
        ("g.seq", "+ 0 1\n- 0 1\n", 2, "+0|1 -0|1"),
        ("g", "1 5 6\n1 6 7\n0 6 5\n", 3, "+5|6 +6|7 -6|5"),
        ("out.g", "% sym dynamic\n1 2 +1 5\n1 2 -1 6\n", 2, "+1|2 -1|2"),
        ("out.g", "% asym signed\n1 2 1\n2 1 -1\n2 3 -1\n", 3, "+1|2 +2|3"),
        ("out.g", "% sym weighted\n1 2 -1 5\n", 2, "+1|2"),
        ("out.g", "% sym\n1 2 -1\n2 3 4\n", 3, "+1|2 +2|3"),
        ("out.g", "% asym positive\n1 2\n2 3 1  99\n", 3, "+1|2 +2|3"),
        ("out.g", "% bip unweighted\n% 1 2 3\n1 1\n", 5, "+left:1|right:1"),
        ("out.g", "% bip dynamic\n1 2 1\n2 1 -1\n", 4, "+left:1|right:2"),
        ("out.g", "% sym unweighted\n% 1 3 3\n0 1\n", 3, "+0|1"),
        ("out.csv", "from,to\na,b\n", 2, "+a|b"),
        ("g.col", "p col 3 9\nn 1 5\ne 1 2 7\nc x\ne 2 1\n", 3, "+1|2"),
        ("g.col", "p edge 2 2\ne 1 2\ne 2 3\n", 3, "+1|2 +2|3"),
        ("g", "e 1 2\ne 2 3\n", 3, "+1|2 +2|3"),
        ("g.gr", "p sp 3 2\na 1 2 9\na 2 1 9\n", 3, "+1|2"),
        ("g.gr", "p tw 3 1\n1 2\n", 3, "+1|2"),
        ("g.graph", "3 2 1\n2 3\n1 3 3 1\n2 1\n", 3, "+1|2 +2|3"),
        ("g.graph", "3 1 10\n3 2\n3 1\n1\n", 3, "+1|2"),
        ("g.graph", "3 1 011 2\n3 3 2 3\n3 3 1 3\n1 1\n", 3, "+1|2"),
        ("g.graph", "2 1 100\n1 2\n2 1\n", 2, "+1|2"),
        ("g.graph", "2 1 111\n7 8 2 9\n7 8 1 9\n", 2, "+1|2"),
        ("g.graph", "5 7\n\n3\n% note\n2\n", 5, "+2|3"),
        ("g.graph", "2 1\n2\n1\n\n\n", 2, "+1|2"),
        ("g.graph", "2 2\n2\n1 3\n2\n", 3, "+1|2 +2|3"),
        ("g.graph", "3 0\n\n\n\n", 3, ""),
        ("g.graph", "3 3\n2 3\n1 3\n1 2\n", 3, "+1|2 +1|3 +2|3"),
        ("g.graph", "1 2\n2 3\n3 4\n", 4, "+1|2 +2|3 +3|4"),
        ("g.mtx", MTX + "coordinate complex hermitian\n2 2 2\n1 1 1 0\n2 1 0 1\n", 2, "+2|1"),
        ("g.mtx", MTX + "coordinate real general\n2 3 1\n\n1 1 .5\n", 5, "+row:1|column:1"),
        ("g.mtx", MTX + "array real general\n2 2\n0\n1.5\n0\n0\n", 2, "+2|1"),
        ("g.mtx", MTX + "array integer symmetric\n3 3\n0\n1\n0\n0\n1\n0\n", 3, "+2|1 +3|2"),
        ("g.mtx", MTX + "array real skew-symmetric\n3 3\n0\n1\n0\n", 3, "+3|1"),
        ("g.mtx", "%matrixmarket MATRIX Coordinate Pattern Symmetric\n2 2 5\n2 1\n", 2, "+2|1"),
        ("g.mtx", MTX + "coordinate pattern general\n% 5 5 1\n2 1\n", 5, "+2|1"),
        ("g.mtx", MTX + "coordinate integer general\n%3 3 2\n2 1 1\n3 1 4\n", 3, "+2|1 +3|1"),
        ("g.mtx", MTX + "coordinate integer general\n% 3 3 1\n3 3 1\n3 1 4\n", 3, "+3|1"),
        ("g.mtx", "3 3 1\n2 1\n", 3, "+2|1"),
        (
            "g.graphml",
            GRAPHML.format(
                '<graph><edge source="b" target="a::x"/><node id="a"><data><node id="no"/></data>'
                '<graph><node id="a::x"/></graph></node><node id="b"/></graph>'
            ),
            3,
            "+b|a::x",
        ),
        (
            "g.gml",
            'graph [ node [ id 1 label "Zo&#235;" _x "a\n\nedge [" ] node [ id 2 label "é" ] # "\n'
            "edge [ source 2 target 1 key 0 ] edge [ source 2 target 1 key 0 ] ]",
            2,
            "+é|Zoë",
        ),
        (
            "g.gml",
            'graph [ directed 0 node [ id 1 label "a" ] node [ id 2 label "a" ] node [ id 3 ]\n'
            "edge [ source 3 target 2 ] edge [ source 1 target 2 ] ]",
            3,
            "+3|2 +1|2",
        ),
    ],
)
def test_variations(read, name, text, n, script):
    found = read(text, name)
    assert (found.stream.n, found.script) == (n, script)


@pytest.mark.parametrize(
    ("name", "text", "line", "expected"),
    [
        ("g.seq", "# 3 2\n1 0 1\n2 1 2\n", 3, "1 (insert) or 0 (delete)"),
        ("g.seq", "# 3 2\n1 0 1\n1 x 2\n", 3, "vertex number"),
        ("g.seq", "# 3 2\n1 a b\n1 1 2\n", 2, "vertex number"),
        ("g.seq", "# 3 2\nx 0 1\n1 1 2\n", 2, "1 (insert) or 0 (delete)"),
        ("g.seq", "# 3 2\noops\n1 1 2\n", 2, "two vertices"),
        ("g.seq", "# 3 2\n1 0 1\n1 -1 2\n", 3, "vertex number"),
        ("g.seq", "# 3 2\n1 0\n1 1 2\n", 2, "two vertices"),
        ("out.g", "% sym dynamic\n1 2 1\n1 2 7\n", 3, "+1 (insert) or -1 (delete)"),
        ("out.g", "% sym\n1 2 1 5\n1 2 -1 6\n", 3, "--columns u,v,op,t if it deletes"),
        ("out.g", "% sym unweighted\n1 2 1\n2 3 -1\n", 3, "--columns u,v,w if it is a sign"),
        ("out.g", "1 2 1\n2 3 -1\n", 2, "--columns u,v,op"),
        ("g.col", "p edge 2 1\ne 1 0\n", 2, "start at 1"),
        ("g.col", "p edge 2 1\ne 1\n", 2, "`e U V`"),
        ("g.col", "p edge 2 1\ne 1 b\n", 2, "vertex number"),
        ("g.col", "p edge 2 1\ne 1 2\np edge 2 1\n", 3, "`e U V`"),
        ("g.col", "p edge two 1\n", 1, "p edge VERTICES EDGES"),
        ("g.cnf", "p cnf 2 1\n1 -2 0\n", 1, "SAT"),
        ("g.graph", "3 2\n2\n1 3\n\n", 3, "--format metis"),
        ("g.graph", "3 2\n1\n0 2\n1\n", 3, "start at 1"),
        ("g.graph", "2 1 1\n2 5\n1\n", 3, "each with a weight"),
        ("g.metis", "2 1 7\n2\n1\n", 1, "format code"),
        ("g.txt", "3 3\n2 3\n1 3\n1 2\n", None, "--format metis or --format edges"),
        ("g.mtx", MTX + "coordinate real general\n2 2\n", 2, "size line"),
        ("g.mtx", MTX + "coordinate real general\n2 2 1\n0 1 1\n", 3, "start at 1"),
        ("g.mtx", MTX + "coordinate real general\n2 2 1\n1\n", 3, "ROW COLUMN"),
        ("g.mtx", MTX + "array real general\n2 2\n1\n", None, "ends before"),
        ("g.mtx", "%%MatrixMarket vector coordinate real\n", 1, "a type"),
        ("g.graphml", GRAPHML.format('<graph>\n<edge source="a"/></graph>'), 4, "`target`"),
        ("g.graphml", GRAPHML.format("<graph>"), 3, "well-formed"),
        ("g.graphml", GRAPHML.format("<graph/><graph/>"), 3, "second"),
        ("g.graphml", GRAPHML.format("<graph><hyperedge/></graph>"), 3, "hyperedge"),
        ("g.xml", '<!DOCTYPE g [\n<!ENTITY a "aa">]><graphml>&a;</graphml>', 2, "entity"),
        ("g.gexf", '<?xml version="1.0"?><gexf/>', 1, "<gexf>"),
        ("g.gml", "graph [\nnode [ id 1 ]\n@ ]", 3, "expected GML"),
        ("g.gml", "graph [ edge [ source 1 target 2 ] ]", None, "undefined source"),
        ("g.gml", "graph [ " + "a [ " * 5000, None, "expected GML"),
        ("g", "<!DOCTYPE html>\n<html lang=en>\n", None, "web page"),
        ("g", "version https://git-lfs.github.com/spec/v1\nsize 12\n", None, "LFS"),
        ("g", "*Vertices 2\n*Edges\n1 2\n", None, "Pajek"),
        ("g", "graph G {\n a -- b\n}\n", None, "DOT"),
        ("g", '{"nodes": [1, 2]}', None, "JSON"),
        ("g.seq", "", None, "empty"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_malformed(refusal, name, text, line, expected):
    error = refusal(text, name)
    assert (error.line, expected in str(error)) == (line, True), error


def test_the_user_settles_konect_signs(read):
    text = "% sym\n1 2 1 5\n1 2 -1 6\n"
    assert read(text, columns="u,v,op,t").script == "+1|2 -1|2"
    assert read(text, columns="u,v,w,t").script == "+1|2"


def test_format_overrules_name_and_content(read):
    assert read("1 2\n", "g.col", format="edges").script == "+1|2"
    assert read("3 2\n2\n3\n\n", format="metis").script == "+1|2 +2|3"


def test_metis_mirrors_are_no_duplicates(read):
    assert not any(read(*PATHS["metis"][::-1]).stream.skipped.values())


def test_wrong_counts_are_noted(read):
    assert "says 9 edges, and the file has 1" in read("p edge 2 9\ne 1 2\n").notes
    assert "says 5 vertices, and the file has 2" in read("# Nodes: 5 Edges: 1\n7 9\n").notes


def test_an_option_without_effect_is_refused(refusal):
    assert "--columns is for tables" in str(refusal("p edge 2 1\ne 1 2\n", columns="u,v"))


@pytest.mark.parametrize("write", [nx.write_graphml, nx.write_gml, nx.write_edgelist])
def test_what_networkx_writes(read, tmp_path, write):
    graph = nx.les_miserables_graph()
    write(graph, tmp_path / "written")
    found = read((tmp_path / "written").read_bytes())
    assert {frozenset(update[1:]) for update in found.updates} == set(map(frozenset, graph.edges))


@pytest.mark.parametrize("graph", [nx.cycle_graph(1500), nx.gnm_random_graph(1500, 3000, seed=1)])
def test_long_metis_without_a_name(read, graph):
    rows = [" ".join(str(v + 1) for v in graph[u]) for u in range(1500)]
    found = read("\n".join([f"1500 {graph.size()}", *rows, ""]), "download")
    assert (found.format, found.stream.n, found.stream.edges) == ("metis", 1500, graph.size())


def test_a_trace_comes_back_as_text(save, refusal):
    text = "# found today\ndyncolor-trace 1\nn 2\n+ 0 1\n"
    assert read_input(save(text.replace("\n", "\r\n").encode("utf-16"))) == text
    assert read_input(save("n 2\n"), format="trace") == "n 2\n"
    assert "dyncolor replay" in str(refusal(text))
