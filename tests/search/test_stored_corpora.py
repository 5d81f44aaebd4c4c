"""A corpus that a release has stored decodes to the same updates in every later one."""

import hashlib
import json
import random
from pathlib import Path

import pytest

from dyncolor.cli.common import resolve
from dyncolor_fuzz.model.scope import Scope
from dyncolor_fuzz.model.trace import format_trace
from dyncolor_fuzz.runner.session import Session
from dyncolor_fuzz.search.atheris.codec import play_bytes

RECORDED = json.loads(Path(__file__).with_name("decoded_by_release.json").read_text())
"""For each reference, the digests of the traces that release b9bba3a made of `corpus_input(k)`."""


def corpus_input(k):
    """Random records under a small header. Every third input opens with a scenario."""
    rng = random.Random(k)
    scenario = 224 + k // 3 if k % 3 == 0 else 0
    header = bytes([0, rng.randrange(9), 0, rng.randrange(30), 0, scenario])
    return header + rng.randbytes(4 + 5 * rng.randrange(1, 12))


def decoded(name, k):
    session = Session(resolve(name))
    play_bytes(session, Scope(), corpus_input(k))
    return hashlib.sha256(format_trace(session.trace()).encode()).hexdigest()[:12]


@pytest.mark.parametrize("name", RECORDED)
def test_an_input_decodes_as_it_did_when_it_was_stored(name):
    assert [decoded(name, k) for k in range(len(RECORDED[name]))] == RECORDED[name]
