"""Replaying streams that are too large to read whole after every update."""

import random
import re

import pytest

import dyncolor_fuzz
from command import EXAMPLES, SUBJECTS, compile_c, program, run, run_json, subject

LATE_FAULTS = f"""
import sys; sys.path.insert(0, {str(SUBJECTS)!r})
from correct import Edges, Plain

class Bystander(Plain):
    '''At its 1000th update it spoils the edge (0, 1), which the stream leaves alone.'''
    seen = 0
    def insert(self, u, v):
        super().insert(u, v)
        self.seen += 1
        if self.seen == 1000:
            self.spoil()
    def spoil(self):
        self.chi[0] = self.chi[1]

class WholeOnly(Bystander):
    color = None
    def coloring(self):
        return dict(self.chi)

class Secretive(Bystander):
    def spoil(self):
        self.chi[0] = self.delta
    def free(self, v):
        self.last = [v]
        return super().free(v)
    last = []
    def probe_changed(self):
        return self.last

class EdgeBystander(Edges):
    seen = 0
    def insert(self, u, v):
        super().insert(u, v)
        self.seen += 1
        if self.seen == 1000:
            self.at[0][1] = self.at[1][0] = self.at[1][2]
"""


@pytest.fixture
def stream(tmp_path):
    """1400 insertions. The first two lay a path that no later one touches."""
    draw, edges = random.Random(1), {("a", "b"): None, ("b", "c"): None}
    while len(edges) < 1400:
        u, v = sorted(draw.sample(range(500), 2))
        edges[f"v{u}", f"v{v}"] = None
    (tmp_path / "late.py").write_text(LATE_FAULTS)
    path = tmp_path / "edges.txt"
    path.write_text("".join(f"+ {u} {v}\n" for u, v in edges))
    return path


@pytest.mark.parametrize(
    ("name", "check"),
    [
        ("Bystander", "proper"),
        ("WholeOnly", "proper"),
        ("EdgeBystander", "proper"),
        ("Secretive", "changed"),
    ],
)
def test_a_sampled_replay_finds_the_first_bad_update(name, check, stream, tmp_path):
    target = f"{tmp_path}/late.py:{name}"
    result = dyncolor_fuzz.replay(stream, target, check="sampled", out=tmp_path, shrink_time=0)
    (failure,) = result.failures
    assert (result.to_json()["mode"], failure.check, failure.diagnosis.found_after) == (
        "sampled",
        check,
        1000,
    )
    assert failure.diagnosis.as_found.startswith("update 1,000 (+ v")
    assert (
        "vertex a " in failure.diagnosis.as_found
        or "a and b" in failure.diagnosis.as_found
        or "(a, b)" in failure.diagnosis.as_found
    )
    assert dyncolor_fuzz.replay(failure.path, target).failures[0].check == check


def test_a_sampled_replay_reports_only_a_recourse_that_it_could_see(stream):
    silent, telling = f"{EXAMPLES}/first_fit.py:FirstFit", "dyncolor:Greedy"
    assert "recourse" not in dyncolor_fuzz.replay(stream, silent, check="sampled").stats.peaks
    assert dyncolor_fuzz.replay(stream, telling, check="sampled").stats.peaks["recourse"] == 1


def test_a_failure_on_a_file_is_shrunk_like_any_other(stream, tmp_path):
    status, result = run_json("replay", stream, f"{EXAMPLES}/first_fit.py:Hasty", cwd=tmp_path)
    assert status == 1 and result["failures"][0]["updates"] <= 3


def test_colors_that_changed_unseen_raise_no_false_alarm(tmp_path):
    draw, lines = random.Random(2), []
    for _ in range(1500):
        u, v = draw.sample(range(200), 2)
        lines += [f"+ {u} {v}\n", f"- {u} {v}\n" * (draw.random() < 0.5)]
    (tmp_path / "s.txt").write_text("".join(lines))
    result = dyncolor_fuzz.replay(tmp_path / "s.txt", subject("correct:Rotating"), check="sampled")
    assert result.verdict == "pass" and result.stats.reached["deletion"] > 500


def test_a_recourse_bound_is_never_sampled_without_the_target_s_help(stream):
    result = dyncolor_fuzz.replay(stream, subject("correct:Plain"), check="sampled", max_recourse=1)
    assert (result.verdict, result.to_json()["mode"]) == ("pass", "every")


def test_programs_replay_with_and_without_single_colors(stream, tmp_path):
    for command in (program("correct:Edges"), compile_c(EXAMPLES / "first_fit.c", tmp_path / "c")):
        status, result = run_json(
            "replay", stream, "--cmd", command, "--check", "sampled", cwd=tmp_path
        )
        assert (status, result["updates"], result["mode"]) == (0, 1400, "sampled")


@pytest.mark.parametrize(
    ("target", "expected"), [("greedy", {"x", "y z", "w"}), ("edge-tree", {"y z"})]
)
def test_counts_and_final_colors_in_the_file_s_labels(target, expected, tmp_path):
    (tmp_path / "g.csv").write_text(
        "op,source,target\n+,x,y z\n+,x,x\n+,y z,x\n-,x,w\n+,y z,w\n-,x,y z\n"
    )
    status, result = run_json("replay", "g.csv", target, "--colors", "c.tsv", cwd=tmp_path)
    assert (status, result["updates"], result["mode"]) == (0, 3, "every")
    assert result["graph"] == {"vertices": 3, "edges": 1, "peak_degree": 2}
    assert result["skipped"] == {"self_loops": 1, "duplicates": 1, "absent": 1}
    rows = [line.split("\t") for line in (tmp_path / "c.tsv").read_text().splitlines()]
    assert {row[0] for row in rows} == expected and all(row[-1].isdigit() for row in rows)


def test_a_file_beyond_the_target_s_degree_is_refused(stream, tmp_path):
    done = run("replay", stream, "--max-degree", 2, cwd=tmp_path)
    assert done.returncode == 2 and "--max-degree" in done.stderr


def test_one_target_s_repeated_timings_are_printed(tmp_path):
    (path := tmp_path / "g.txt").write_text("0 1\n1 2\n")
    printed = str(dyncolor_fuzz.replay(path, "greedy", repeat=2))
    assert re.search(r"^  time .*s \(.* to .*\)$", printed, re.M)


def test_columns_are_named_by_strings(tmp_path):
    with pytest.raises(dyncolor_fuzz.UsageError, match="columns takes a string or a list of"):
        dyncolor_fuzz.replay(tmp_path / "g.txt", "greedy", columns=[1, 2])
