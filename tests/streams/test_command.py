"""The reading flags, through `dyncolor replay`."""

import gzip
import json
import subprocess
import sys


def replay(*arguments, stdin=b""):
    command = [sys.executable, "-m", "dyncolor", "replay", *map(str, arguments)]
    return subprocess.run(command, input=stdin, capture_output=True, check=False)


def test_compressed_contacts_from_stdin_under_a_window():
    contacts = gzip.compress(b"16 3 4\n0 1 2\n5 2 3\n8 1 2\n9 4 4\n")
    flags = ["--columns", "t,u,v", "--window", "10", "--max-bytes", "1M", "--json", "-"]
    done = replay("-", "greedy", *flags, stdin=contacts)
    assert done.returncode == 0, done.stderr
    (result,) = json.loads(done.stdout)["results"]
    assert result["updates"] == 4
    assert result["graph"] == {"vertices": 4, "edges": 2, "peak_degree": 2}
    assert result["skipped"] == {"self_loops": 1, "duplicates": 1, "absent": 0}


def test_output_names_the_columns_and_colors_use_the_labels(save, tmp_path):
    path = save("Calls\r\nw;From;To\r\n1;Zoë;Owl\r\n".encode("cp1252"), "calls.csv")
    done = replay(path, "greedy", "--colors", tmp_path / "colors")
    assert done.returncode == 0, done.stderr
    for fact in (b"csv", b"u is column 2 ('From')", b"1 title line"):
        assert fact in done.stdout
    assert "Zoë" in (tmp_path / "colors").read_text(encoding="utf-8")


def test_a_malformed_line_exits_2(save):
    done = replay(save("p edge 2 1\ne 1\n", "g.col"), "greedy")
    assert done.returncode == 2
    assert b"g.col, line 2: expected an edge" in done.stderr


def test_labels_stay_text_in_a_spreadsheet(save, tmp_path):
    path = save("from,to\n=2*3,-7\n@me,+x\n-a,-7\n", "g.csv")
    assert replay(path, "greedy", "--colors", tmp_path / "colors.csv").returncode == 0
    labels = [line.split(",")[0] for line in (tmp_path / "colors.csv").read_text().splitlines()]
    assert labels == ["'=2*3", "-7", "'@me", "'+x", "'-a"]
