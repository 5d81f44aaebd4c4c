"""A target that cannot share the machine is treated alike by every command."""

import json

import pytest

from command import run, subject

LOCKS = subject("thresholds:Locks")


@pytest.mark.parametrize(
    "words",
    [["verify", LOCKS], ["verify", LOCKS, LOCKS], ["fuzz", LOCKS, "--engine", "swarm"]],
    ids=["workers", "two-targets", "fuzz"],
)
def test_what_goes_wrong_only_in_company_is_excused(words, tmp_path):
    flags = ["-O", "path=lock", "--updates", 4000, "--workers", 2, "--seed", 1, "--json", "-"]
    done = run(*words, *flags, cwd=tmp_path)
    assert done.returncode == 0, done.stdout + done.stderr
    notes = [note for result in json.loads(done.stdout)["results"] for note in result["notes"]]
    assert any("used one worker" in note for note in notes)
    assert not list(tmp_path.rglob("*.trace"))


def test_a_real_fault_is_still_found_in_company(tmp_path):
    flags = ["--engine", "swarm", "--updates", 4000, "--workers", 2, "--shrink-time", 0]
    assert run("fuzz", subject("faulty_rules:Careless"), *flags, cwd=tmp_path).returncode == 1
