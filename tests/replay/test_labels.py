"""`replay --labels`: a real scene or Jacobian under a problem."""

import codecs

import pytest

import dyncolor_fuzz
from command import run, subject
from dyncolor_fuzz import UsageError, read_stream
from dyncolor_fuzz.options import contract_of
from dyncolor_fuzz.replay.labels import with_labels
from dyncolor_spec.graph import label_in

SCENE = "floor crate\nfloor barrel\ncrate barrel\nbarrel 7\n7 Ærø\n"
RIGHT, WRONG = subject("contacts:Batches"), subject("contacts:Careless")
BATCHES = contract_of({"problem": "physics-batches"})


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "scene.txt").write_text(SCENE, encoding="utf-8")
    return tmp_path


def changes(given, contract=BATCHES, **reading):
    with read_stream("scene.txt", format="edges", **reading) as stream:
        found = with_labels(stream, given, contract).changes
        return {stream.labels[v]: label_in(op) for op, v, _ in found}


@pytest.mark.parametrize(
    "content",
    [
        b"floor fixed\ncrate moving\n7 fixed",
        codecs.BOM_UTF8 + "body;kind\r\nfloor;fixed\r\nÆrø;moving\r\n;\r\n7;fixed;\r\n".encode(),
        b'sep=,\nMy scene\n\n"body","kind"\n"floor","Fixed"\n7.0,FIXED\nbody,kind\n',
        "# by hand\nfloor\tfixed\n# and\n7\tfixed\nfloor\tfixed\nÆrø\tmoving\n".encode("utf-16"),
        "floor | fixed\r7 | fixed\rÆrø | moving\r".encode("cp1252"),
    ],
)
def test_a_file_reads_alike_however_it_was_saved(content, folder):
    (folder / "labels.csv").write_bytes(content)
    assert changes("labels.csv") == {"floor": "fixed", "7": "fixed"}


@pytest.mark.parametrize(
    ("content", "said"),
    [
        ("flor fixed\n", "line 1: the graph has no vertex 'flor'"),
        ("floor fixed\nwall stuck\n", "line 2: the graph has no vertex 'wall'"),
        ("body,kind\nfloor,fixd\n", "line 2: the problem has no label 'fixd'. Did you mean fixed"),
        ("floor\n", "line 1: 'floor' has no label"),
        ("floor fixed\nfloor moving\n", "line 2: 'floor' is moving here and fixed above"),
        ("fixed,floor\n", "expected lines such as 'floor fixed'"),
        ("", "expected lines such as"),
        ("\0\1\2", "labels.csv"),
    ],
)
def test_a_wrong_line_is_named(content, said, folder):
    (folder / "labels.csv").write_text(content)
    with pytest.raises(UsageError, match=said):
        changes("labels.csv")


def test_two_sides_take_two_labels(folder):
    (folder / "scene.txt").write_text("1 1\n1 2\n")
    assert changes("fixed,moving", bipartite=True) == {"left:1": "fixed"}
    assert changes("moving,fixed", bipartite=True) == {"right:1": "fixed", "right:2": "fixed"}
    with pytest.raises(UsageError, match="Add --bipartite"):
        changes("fixed,moving")
    with pytest.raises(UsageError, match="no label 'movng'"):
        changes("fixed,movng", bipartite=True)
    (folder / "labels.txt").write_text("right:1 fixed\n2 fixed\n")
    assert changes("labels.txt", bipartite=True) == {"right:1": "fixed", "right:2": "fixed"}
    (folder / "labels.txt").write_text("1 fixed\n")
    with pytest.raises(UsageError, match="Write left:1 or right:1"):
        changes("labels.txt", bipartite=True)


def test_a_label_may_have_commas(folder):
    lists = type("Lists", (), {"labels": [(0, 1), (0, 2)], "valid": lambda *_: True})
    (folder / "labels.csv").write_text('floor,0,2\ncrate,"0,2"\n')
    assert changes("labels.csv", contract_of({"problem": lists})) == dict.fromkeys(
        ("floor", "crate"), "0,2"
    )


def test_the_problem_judges_by_the_labels(folder):
    (folder / "labels.txt").write_text("floor fixed\n")
    flags = ("--problem", "physics-batches", "--labels", "labels.txt")
    done = run("replay", "scene.txt", RIGHT, *flags, "--colors", "-", cwd=folder)
    assert done.returncode == 0 and "1 fixed" in done.stderr
    assert done.stdout.startswith("floor\tcrate\t0\nfloor\tbarrel\t0\n")

    keywords = {"problem": "physics-batches", "labels": "labels.txt"}
    (failure,) = dyncolor_fuzz.replay("scene.txt", WRONG, **keywords).failures
    assert "label 0 fixed" in failure.path.read_text() and "barrel" in failure.diagnosis.as_found
    (folder / "labels.txt").write_text("floor fixed\ncrate fixed\n")
    with pytest.raises(UsageError, match=r"\(\+ floor crate\) is outside"):
        dyncolor_fuzz.replay("scene.txt", RIGHT, **keywords)
    with pytest.raises(UsageError, match="--labels is for a graph file"):
        dyncolor_fuzz.replay(failure.path, RIGHT, **keywords)
    with pytest.raises(UsageError, match="needs a --problem that has labels"):
        dyncolor_fuzz.replay("scene.txt", "greedy", labels="labels.txt")
