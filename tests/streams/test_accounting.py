"""Two columns are the ends only when all else in the file is accounted for."""

import random
import re
import shlex

import networkx as nx
import pytest

GRAPHS = {
    "triangle": nx.relabel_nodes(nx.cycle_graph(3), {0: 3}),
    "path": nx.path_graph(6),
    "dodecahedron": nx.dodecahedral_graph(),
    "words": nx.florentine_families_graph(),
}
each_graph = pytest.mark.parametrize("graph", GRAPHS.values(), ids=GRAPHS)


def table(rows, mark=",", end=""):
    return "".join(mark.join(map(str, row)) + end + "\n" for row in rows)


def edges_of(found):
    edges = set()
    for _, *ends in found.updates:
        edges ^= {frozenset(ends)}
    return edges


def as_text(edges):
    return {frozenset(map(str, edge)) for edge in edges}


def first_answer(error):
    """The keyword arguments for the flags that a question offers first."""
    words = shlex.split(
        re.search(r"Say (.*?) if ", str(error))[1].replace("--deletes=", "--deletes ")
    )
    return {flag[2:]: value for flag, value in zip(words[::2], words[1::2], strict=True)}


@each_graph
@pytest.mark.parametrize("header", ["", "from,to,kind\n"])
@pytest.mark.parametrize(
    "words",
    [("A", "R"), ("yes", "no"), (True, False), (0, 1), ("auf", "zu"), ("", "gone")],
    ids=str,
)
def test_deletions_in_any_words_are_asked_about(read, refusal, graph, header, words):
    edges = list(graph.edges)
    rows = [(*edge, words[0]) for edge in edges] + [(v, u, words[1]) for u, v in edges[::3]]
    text = header + table(rows)
    found = read(text, **first_answer(refusal(text)))
    assert edges_of(found) == as_text(edges) - as_text(edges[::3])
    assert edges_of(read(text, columns="u,v,w")) == as_text(edges)


def test_deletions_that_start_far_into_the_file(refusal):
    rows = [(i // 2, i + 1, "made") for i in range(6000)] + [(0, 1, "lost")]
    assert refusal(table(rows)).line == 6001


@pytest.mark.parametrize(
    "text",
    [
        "up 4 5\nup 5 6\nup 6 4\ndrop 4 5\n",
        "u,v,op\n4,5,0\n5,6,0\n6,4,0\n4,5,1\n",
        "u,v,deleted\n4,5,0\n5,6,0\n6,4,0\n4,5,1\n",
        "u,v,event\n4,5,1\n5,6,1\n6,4,1\n4,5,2\n",
    ],
)
def test_operations_in_front_or_the_wrong_way_round(read, refusal, text):
    assert read(text, **first_answer(refusal(text))).script == "+4|5 +5|6 +6|4 -4|5"


@pytest.mark.parametrize(
    "text",
    [
        "u,v,alive\n4,5,1\n4,5,1\n4,5,1\n4,5,0\n",
        "u,v,what\n4,5,start\n4,5,stop\n8,9,stop\n",
        "u,v,what\n4,5,I\n4,5,Q\n4,5,D\n",
        "u,v,what\n4,5,make\n8,9,remove\n",
    ],
)
def test_words_that_suggest_deletion_need_no_tidy_stream(refusal, text):
    assert "could delete the edge" in str(refusal(text))


@pytest.mark.parametrize("header", ["", "source,target,weight\n"])
@pytest.mark.parametrize("number", [int, float])
@pytest.mark.parametrize("renewals", [0, 30])
def test_a_weight_of_zero_that_ends_edges_is_asked_about(read, refusal, header, number, renewals):
    rng, edges = random.Random(1), list(GRAPHS["dodecahedron"].edges)
    rows = [(*edge, number(rng.randrange(100, 200))) for edge in edges + edges[:renewals]]
    rows += [(*rng.sample(edge, 2), number(0)) for edge in edges[::2]]
    text = header + table(rows)
    assert edges_of(read(text, **first_answer(refusal(text)))) == as_text(edges[1::2])
    assert edges_of(read(text, columns="u,v,w")) == as_text(edges)


@pytest.mark.slow
def test_zeros_are_found_in_any_column_and_late_in_the_file(refusal):
    rows = [(u, u + 1, 100 + u % 50, u % 50, 200 + u % 70) for u in range(50_000)]
    rows += [(u, u + 1, 100, 7, 0) for u in range(5)]
    error = refusal("source,target,cost,score,weight\n" + table(rows))
    assert "column 5" in str(error) and error.line == 50_002


@pytest.mark.slow
@pytest.mark.parametrize("contacts", [30, 300, 3000])
def test_a_weight_that_happens_to_be_zero_needs_no_question(read, contacts):
    for rng in map(random.Random, range(min(20, 12_000 // contacts))):
        edges = rng.choices(list(GRAPHS["dodecahedron"].edges), k=contacts)
        rows = [(*edge, rng.randrange(contacts // 5)) for edge in edges]
        assert edges_of(read("u,v,weight\n" + table(rows))) == as_text(edges)


def test_nor_do_the_return_arcs_of_a_flow_network(read):
    edges = GRAPHS["dodecahedron"].edges
    rows = [row for u, v in edges for row in ((u, v, 100 + u), (v, u, 0))]
    assert edges_of(read(table(rows))) == as_text(edges)


@pytest.mark.parametrize("name", ["end", "End Time", "valid_to", "expires_at", "friend"])
def test_an_edge_s_end_of_life_is_said_not_to_be_read(read, name):
    found = read(f"source,target,start,{name}\na,b,1,2\nb,c,3,\n")
    assert any("no edge ends" in note for note in found.stream.notes) == (name != "friend")


def test_sparse_features_are_no_matrix(read):
    rows = [
        (*edge, *(int(i == edge[0]) for i in range(9))) for edge in GRAPHS["dodecahedron"].edges
    ]
    assert read(table(rows)).stream.edges == 30


def test_the_deleting_word_finds_its_column(read, refusal):
    assert read("a b x open\na b y Shut\n", deletes="shut,gone").script == "+a|b -a|b"
    assert "--columns u,v,op" in str(refusal("a b open\n", deletes="shut"))


@pytest.mark.parametrize("contacts", [30, 300, 3000])
@pytest.mark.parametrize(
    "values", [["call", "sms"], [0] * 9 + [1], [True, False], [1, 2, 3]], ids=str
)
def test_attributes_of_repeated_contacts_need_no_question(read, contacts, values):
    rng = random.Random(contacts)
    edges = rng.choices(list(GRAPHS["dodecahedron"].edges), k=contacts)
    found = read(table((*edge, rng.choice(values)) for edge in edges))
    assert edges_of(found) == as_text(edges)


@each_graph
@pytest.mark.parametrize("mark", ",\t ")
def test_a_row_index_is_no_vertex(read, refusal, graph, mark):
    rows = [(index, *edge) for index, edge in enumerate(graph.edges)]
    for header in (["", "source", "target"], ["", 0, 1]):
        assert edges_of(read(table([header, *rows], mark))) == as_text(graph.edges)
    text = table(rows, mark)
    assert edges_of(read(text, **first_answer(refusal(text)))) == as_text(graph.edges)


def test_a_shuffled_index_or_one_under_unknown_names(refusal):
    rows = [(index, *edge) for index, edge in enumerate(GRAPHS["dodecahedron"].edges)]
    assert "--columns u=" in str(refusal("visit,guest,inn\n" + table(rows)))
    assert "--columns" in str(refusal(table(random.Random(1).sample(rows, 20))))


@pytest.mark.parametrize(
    "text",
    ["0 1 4\n1 2 2\n2 3 3\n", "1 2 10\n2 3 20\n3 1 30\n4 1 40\n", "1,0,0.5\n2,0,0.1\n3,1,2\n"],
)
def test_a_first_end_that_happens_to_count_the_rows(read, text):
    assert read(text).stream.edges == text.count("\n")


def test_a_numbered_header_is_no_edge(read, refusal):
    assert read("0;1;2\nann;bob;4\n").script == "+ann|bob"
    assert read(",0,1\n0,0,1\n1,0,2\n").script == "+0|1 +0|2"
    for text in ("0,1\n70,80\n", "0,1\n1,2\n1,3\n2,3\n", "0 1 2\n0 1 0.5\n1 2 0.7\n"):
        assert "--header or --no-header" in str(refusal(text))
        assert read(text, header=True).stream.edges == text.count("\n") - 1
    assert read("0,1\n0,1\n0,2\n", header=True).script == "+0|1 +0|2"


@each_graph
@pytest.mark.parametrize(("mark", "end"), [(" ", ";"), (",", ";"), ("\t", " ; "), (" ", ",")])
def test_what_ends_each_line_is_no_part_of_a_label(read, graph, mark, end):
    assert edges_of(read(table(graph.edges, mark, end))) == as_text(graph.edges)


@each_graph
@pytest.mark.parametrize("diagonal", [0, 1, 2.5])
@pytest.mark.parametrize("frame", ["bare", "commas", "header", "index", "both"])
def test_matrices_are_refused(refusal, graph, diagonal, frame):
    rows = [[diagonal if u == v else int(v in graph[u]) for v in graph] for u in graph]
    if frame in ("index", "both"):
        rows = [[u, *row] for u, row in zip(graph, rows, strict=True)]
    if frame in ("header", "both"):
        rows.insert(0, [""] * (frame == "both") + list(graph))
    assert "adjacency matrix" in str(refusal(table(rows, end="," * (frame == "commas"))))


@each_graph
def test_other_ways_to_list_a_graph_are_refused(refusal, graph):
    ids = {v: number for number, v in enumerate(graph, 1)}
    texts = [
        "\n".join(nx.generate_multiline_adjlist(graph)),
        "".join(f"{u} {len(graph[u])}\n" + table(((v, 7) for v in graph[u]), " ") for u in graph),
        "".join(f"# {u}\n" + table(((v, 7) for v in graph[u]), " ") for u in graph),
        "".join(f"# {u}\n" + table([v] for v in graph[u]) for u in graph),
        table(((number, v) for v, number in ids.items()), " ")
        + "#\n"
        + table(((ids[u], ids[v]) for u, v in graph.edges), " "),
    ]
    for text in texts:
        assert "not supported" in str(refusal(text)), text


@pytest.mark.parametrize(
    "text", ["#\n# edges\n#\n1 2\n2 3\n", "# first\n1 2\n# second\n2 3\n", "1 2\n#\n2 3\n"]
)
def test_short_comments_are_only_comments(read, text):
    assert read(text).script == "+1|2 +2|3"


@pytest.mark.parametrize(
    "text", ["1 0.5\n2 0.7\n", "(0, 1)\t4\n(1, 2)\t4\n", "a b.\nb c.\n", "1 2;\n2 3\n3 4\n4 1\n"]
)
def test_ends_that_are_no_plain_labels(refusal, text):
    assert "--columns u=1,v=2" in str(refusal(text))


BOTH_WAYS = "1 2 +1 10\n2 1 +1 11\n1 2 -1 12\n1 2 -1 13\n"


def test_a_directed_edge_stays_until_both_directions_are_deleted(read):
    found = read("% asym dynamic\n" + BOTH_WAYS)
    assert (found.script, found.stream.skipped["absent"]) == ("+1|2", 1)
    assert read("% asym dynamic\n" + BOTH_WAYS + "2 1 -1 14\n").script == "+1|2 -2|1"
    assert read("% sym dynamic\n" + BOTH_WAYS).script == "+1|2 -1|2"
    assert read("# Directed graph\n+ a b\n+ b a\n- a b\n").script == "+a|b"


def test_a_window_expires_both_directions(read):
    text = "% asym dynamic\n1 2 +1 0\n2 1 +1 1\n1 2 +1 20\n1 2 -1 21\n"
    assert read(text, window=5).script == "+1|2 -1|2 +1|2 -1|2"


def test_direction_is_noted_only_where_it_matters(read, refusal):
    text = "src,dst,op\na,b,add\nb,a,add\na,b,remove\n"
    assert "say --directed" in read(text).notes
    assert (read(text, directed=True).script, read(text, directed=False).stream.edges) == (
        "+a|b",
        0,
    )
    assert read(text + "b,a,remove\n").script == "+a|b -a|b"
    assert "say --directed" in read("+ a b\n+ b a\n- a b\n").notes


EDGES = random.Random(1).sample(list(nx.gnm_random_graph(30, 70, seed=3).edges), 70)


@pytest.mark.parametrize(
    ("header", "place"), [("source,from,to", 0), ("src,dst,target", 2), ("from,to,target", 2)]
)
def test_a_third_name_for_an_end_is_asked_about(read, refusal, header, place):
    rows = [(*edge[:place], sum(edge) % 3, *edge[place:]) for edge in EDGES]
    text = f"{header}\n{table(rows)}"
    assert edges_of(read(text, **first_answer(refusal(text)))) == as_text(EDGES)


def test_a_third_name_after_plain_ends_is_an_attribute(read):
    assert read("source,target,origin\na,b,web\nc,d,mail\n").script == "+a|b +c|d"
    assert read("source,w,target,origin\na,1,b,web\nb,1,c,mail\n").script == "+a|b +b|c"


@pytest.mark.parametrize(
    "first",
    [
        [*range(30), *range(40)],
        [*range(0, 50, 2), *range(25), *range(20)],
        [1 + i // 25 for i in range(70)],
        [2 + i % 3 for i in range(70)],
    ],
    ids=["joined", "filtered and joined", "layers", "mixed layers"],
)
def test_an_index_that_starts_again_or_a_layer_is_no_vertex(read, refusal, first):
    text = table((number, *edge, 1) for number, edge in zip(first, EDGES, strict=True))
    assert edges_of(read(text, **first_answer(refusal(text)))) == as_text(EDGES)


def test_a_first_end_that_goes_round_twice(read):
    rng = random.Random(2)
    rows = [(u, (u + step) % 30, rng.randint(1, 9)) for step in (2, 5) for u in range(30)]
    assert read(table(rows)).stream.edges == 60


def test_every_deleting_word_among_many_is_offered(read, refusal):
    rows = [(*edge, ("invited", "imported", "matched")[i % 3]) for i, edge in enumerate(EDGES)]
    rows += [(*edge, ("lapsed", "blocked")[i % 2]) for i, edge in enumerate(EDGES[:20])]
    text = "src,dst,event\n" + table(rows)
    assert edges_of(read(text, **first_answer(refusal(text)))) == as_text(EDGES[20:])


def test_many_kinds_of_contact_need_no_question(read):
    rng = random.Random(3)
    kinds = ["call", "mail", "visit", "discussion", "endorsement", "gift"]
    edges = rng.choices(EDGES, k=200)
    assert edges_of(read(table((*edge, rng.choice(kinds)) for edge in edges))) == as_text(edges)


def test_the_values_that_insert_are_named(read, refusal):
    text = "link 1 2\nlink 2 3\nconn 1 3\ncut 1 2\ncut 2 3\n"
    assert "every other value inserts" in str(refusal(text))
    assert "values that insert: 'conn', 'link'" in read(text, deletes="cut").notes


@pytest.mark.parametrize("size", [8, 3000])
@pytest.mark.parametrize("word", ["del", "x"])
def test_an_operation_that_only_some_rows_have(read, refusal, size, word):
    edges = [(i // 2, i + 1) for i in range(size)]
    text = table(edges + [(*edge, word) for edge in edges[:2]], " ")
    assert edges_of(read(text, **first_answer(refusal(text)))) == as_text(edges[2:])


def test_a_field_that_only_some_rows_have_is_noted(read):
    assert "what some rows have after column 2" in read("1 2\n2 3 new\n3 4\n").notes


@pytest.mark.parametrize("sign", ["-", ""])
def test_a_minus_that_undoes_edges_is_asked_about(read, refusal, sign):
    text = table(EDGES + [(f"-{u}", f"{sign}{v}") for u, v in EDGES[:9]], " ")
    assert refusal(text).line == 71
    assert read(text, **first_answer(refusal(text))).stream.edges == 79


def test_negative_ids_are_labels(read):
    edges = [(u - 15, v - 15) for u, v in EDGES]
    assert edges_of(read(table(edges, " "))) == as_text(edges)


@pytest.mark.parametrize(
    "text",
    [
        "time,src,dst,op\n3,a,b,remove\n2,b,c,add\n1,b,a,add\n",
        "src,dst,op,on\na,b,remove,13 Feb 2024\nb,c,add,20 Jan 2024\nb,a,add,14 Jan 2024\n",
        "- a b 1700000003\n+ b c 1700000002\n+ b a 1700000001\n",
    ],
)
def test_times_whose_order_changes_the_graph_are_asked_about(read, refusal, text):
    assert "--no-by-time" in str(refusal(text))
    assert read(text, by_time=True).script == "+b|a +b|c -a|b"
    assert read(text, by_time=False).script == "+b|c +b|a"


def test_times_whose_order_leaves_the_graph_alone_are_noted(read):
    text = "time,src,dst,op\n2,a,b,add\n{},b,c,add\n3,a,b,remove\n"
    assert "out of order" in read(text.format(1)).notes
    assert "could not be read" in read(text.format("soon")).notes
    assert "--by-time" not in read(text.format(2)).notes


@pytest.mark.parametrize("name", ["dodecahedron", "words"])
@pytest.mark.parametrize(
    ("header", "after", "between"),
    [
        ("", " ", " "),
        ("", ": ", " "),
        ("", "\t", ","),
        ("node,neighbors\n", ",", ";"),
        ("id,friends\n", ",", " "),
        ("from,to\n", ",", " | "),
    ],
)
def test_adjacency_lists_are_called_by_their_name(refusal, name, header, after, between):
    graph = GRAPHS[name]
    text = "".join(f"{u}{after}{between.join(map(str, graph[u]))}\n" for u in graph)
    assert "adjacency list" in str(refusal(header + text))


def test_a_label_made_of_other_labels(read):
    rows = [("ice", "cold"), ("cream", "milk"), ("cone", "ice cream"), ("milk", "cow")]
    assert read(table([*rows, ("cow", "grass"), ("cold", "snow")])).stream.edges == 6


def test_a_printed_sparse_matrix_is_refused(refusal):
    rows = [f"  {edge}\t1.0\n" for edge in EDGES]
    text = "".join(["  Coords\tValues\n", *rows[:25], "  :\t:\n", *rows[-25:]])
    assert "a pair in brackets" in str(refusal(text))


def test_dot_under_a_block_comment(refusal):
    assert "DOT" in str(refusal("/* made\nby hand */\ngraph {\n  0 -- 1;\n}\n"))


def test_all_lines_of_counts_are_skipped_at_once(refusal):
    assert "--skip-lines 2." in str(refusal("30\n70\n" + table(EDGES, " ")))


@pytest.mark.parametrize("graph", [GRAPHS["path"], GRAPHS["words"], nx.cycle_graph(90)], ids=len)
@pytest.mark.parametrize("header", ["", "level_0,level_1,0\n", "source,target,weight\n"])
def test_a_matrix_with_a_row_for_each_entry_is_asked_about(refusal, graph, header):
    rows = [(u, v, float(v in graph[u])) for u in graph for v in graph]
    assert "could mean no edge" in str(refusal(header + table(rows)))


def test_zero_weights_and_complete_graphs_need_no_question(read):
    assert read(table((*edge, i % 5) for i, edge in enumerate(EDGES))).stream.edges == 70
    rows = [(u, v, abs(u - v) / 2) for u in range(9) for v in range(9)]
    assert read("from,to,distance\n" + table(rows)).stream.edges == 36


@pytest.mark.parametrize("missing", ["NA", "NULL", "\\N", "NaN"])
def test_a_missing_value_among_names_is_asked_about(read, refusal, missing):
    text = f"from,to\nAnn,Bob\nBob,Cy\nDee,{missing}\n"
    assert refusal(text).line == 4
    assert missing in read(text, columns="u=1,v=2").labels


def test_a_label_that_only_looks_missing(read):
    assert read("from,to\nZA,NA\nNA,BW\n").script == "+ZA|NA +NA|BW"
    assert read("void null\nnull zero\n").script == "+void|null +null|zero"


def test_numbered_lists_of_any_length_are_no_titles(refusal):
    graph = nx.Graph(EDGES)
    error = refusal(table(((f"{u}:", *graph[u]) for u in sorted(graph)), " "))
    assert (error.line, "adjacency list" in str(error)) == (1, True)
