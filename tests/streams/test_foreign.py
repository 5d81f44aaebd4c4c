"""A file in another format is refused, and a flag is suggested only if the file reads with it."""

import random
import re
import shlex

import networkx
import pytest

PETERSEN = networkx.petersen_graph()
HARWELL_BOEING = """\
A small stiffness matrix                                                SMALL1
             3             1             1             1             0
RSA                        3             3             4             0
(16I5)          (16I5)          (4E20.12)
    1    3    4    5
    1    2    2    3
   .250000000000E+01   .100000000000E+01   .200000000000E+01  -.300000000000E+01
"""
FOREIGN = {
    "one.g6": networkx.to_graph6_bytes(PETERSEN, header=False),
    "headed.txt": networkx.to_graph6_bytes(PETERSEN),
    "several.txt": networkx.to_graph6_bytes(PETERSEN, header=False) * 3,
    "large.txt": networkx.to_graph6_bytes(networkx.cycle_graph(70), header=False),
    "sparse.txt": networkx.to_sparse6_bytes(PETERSEN, header=False),
    "binary.col.b": b"11\np edge 3 2\n\x00\x80\x40",
    "matrix.rsa": HARWELL_BOEING,
    "ligra": "AdjacencyGraph\n3\n4\n0\n1\n3\n1\n0\n2\n1\n",
    "words.txt": "alpha\nbeta\ngamma\n",
}


@pytest.mark.parametrize("name", FOREIGN)
def test_no_flag_is_suggested_that_would_fail_too(name, refusal):
    reason = refusal(FOREIGN[name], name).reason
    assert "not supported" in reason and "--" not in reason


@pytest.mark.parametrize(
    ("content", "name", "script"),
    [
        ("1 2\n2 3\n", "edges.adj", "+1|2 +2|3"),
        ("a>b\nb>c\n", "arrows.txt", "+a|b +b|c"),
        ("7\n1 2\n2 3\n", "counted.txt", "+1|2 +2|3"),
    ],
)
def test_the_flag_that_is_suggested_reads_the_file(content, name, script, refusal, read):
    flag, value = re.search(r"say --([a-z-]+)[ =](\S+)\.$", refusal(content, name).reason).groups()
    (value,) = shlex.split(value)
    options = {flag.replace("-", "_"): int(value) if value.isdigit() else value}
    assert read(content, name, **options).script == script


@pytest.mark.parametrize(("lengths", "ordered"), [((2, 3), True), ((3, 7), False), ((4, 5), False)])
def test_rows_of_ids_of_uneven_length_are_asked_about(lengths, ordered, refusal, read):
    rng = random.Random(1)
    rows = [rng.sample(range(1, 60), rng.randint(*lengths)) for _ in range(25)]
    text = "".join(" ".join(f"{v:04}" for v in (sorted(r) if ordered else r)) + "\n" for r in rows)
    assert "a set of ids in each row" in refusal(text).reason
    assert len(read(text, columns="u,v").updates) > 20


@pytest.mark.parametrize("counts", ["5 4", "5 9", "5 4 1"])
def test_counts_above_weighted_edges_are_asked_about(counts, refusal, read):
    text = f"{counts}\n1 2 40\n2 3 -6\n3 4 17\n4 5 8\n"
    assert "--skip-lines 1" in refusal(text).reason
    assert read(text, skip_lines=1).script == "+1|2 +2|3 +3|4 +4|5"


def test_a_first_edge_without_a_weight_is_still_an_edge(read):
    assert read("1 2\n2 3 0.5\n3 4 1.5\n4 5 2.5\n").script == "+1|2 +2|3 +3|4 +4|5"
