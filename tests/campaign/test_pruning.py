"""An input leaves the corpus only if it is known to have been run, and to have added nothing."""

import errno
import json
import os
import resource

import pytest

from command import needs_atheris
from dyncolor.cli import main
from dyncolor_fuzz.campaign import coordinator, rounds
from dyncolor_fuzz.campaign.folder import Folder
from dyncolor_fuzz.model.trace import Trace
from dyncolor_fuzz.search.atheris.codec import encode

pytestmark = needs_atheris


def star(leaves, seed):
    return encode(Trace(14, 13, seed, [("+", 0, leaf) for leaf in range(1, leaves + 1)]))


STARS = {star(leaves, seed) for leaves in range(1, 13) for seed in range(3)}
"""Greedy has no use for a seed, so two in three add nothing."""


@pytest.fixture
def fuzz(tmp_path, capsys):
    """Runs a campaign on STARS. Returns its status, its notes, and the stars that are left."""
    folder = Folder(tmp_path / "c")
    folder.add(STARS)

    def run(*flags):
        words = ["fuzz", "greedy", "--seed", "1", "--out", str(folder.path), "--json", "-", *flags]
        status = main(words)
        result = json.dumps(json.loads(capsys.readouterr().out)["results"][0])
        return status, result, STARS & set(folder.corpus())

    return run


def spoil_scratch(monkeypatch, spoil):
    """Let `spoil` at the files that libFuzzer has written, before the round collects them."""

    class Spoiled(rounds.Sandbox):
        def call(self, job, round, scratch, **options):
            outcome = super().call(job, round, scratch, **options)
            spoil(sorted(os.scandir(scratch), key=lambda entry: entry.name))
            return outcome

    monkeypatch.setattr(rounds, "Sandbox", Spoiled)


def test_a_healthy_disk_keeps_one_of_each(fuzz):
    status, _, left = fuzz("--minimize")
    assert (status, left) == (0, {star(leaves, 0) for leaves in range(1, 13)})


@pytest.mark.parametrize(
    "spoil",
    [
        pytest.param(lambda files: [*map(os.unlink, files)], id="none-written"),
        pytest.param(lambda files: os.unlink(files[3]), id="one-missing"),
        pytest.param(lambda files: os.truncate(files[3], 7), id="one-cut-short"),
    ],
)
def test_nothing_is_dropped_if_any_write_failed(spoil, fuzz, monkeypatch):
    spoil_scratch(monkeypatch, spoil)
    status, result, left = fuzz("--minimize")
    assert (status, left) == (3, STARS) and "could not write its inputs" in result


def test_nothing_is_dropped_if_libfuzzer_itself_cannot_write_the_longer_inputs(fuzz, monkeypatch):
    class Cramped(rounds.Sandbox):
        def call(self, *job, **options):
            super().call(_limit_files, len(star(6, 0)))
            return super().call(*job, **options)

    monkeypatch.setattr(rounds, "Sandbox", Cramped)
    status, result, left = fuzz("--minimize")
    assert (status, left) == (3, STARS) and "could not write its inputs" in result


def _limit_files(session, size):
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, size))


def test_a_lost_round_is_no_minimization(fuzz, monkeypatch):
    def full():
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(rounds, "scratch_folder", full)
    status, _, left = fuzz("--minimize")
    assert (status, left) == (3, STARS)


@pytest.mark.parametrize("healthy", [True, False])
def test_a_large_corpus_is_pruned_by_the_same_rule(healthy, fuzz, monkeypatch):
    monkeypatch.setattr(coordinator, "_MOST_INPUTS", 30)
    if not healthy:
        spoil_scratch(monkeypatch, lambda files: files and os.unlink(files[0]))
    _, result, left = fuzz("--engine", "atheris", "--updates", "1600")
    assert ("could not write" in result) != healthy
    assert 0 < len(left) <= 12 if healthy else left == STARS
