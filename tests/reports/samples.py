"""Results made by hand, so that a report can be tested without a search."""

import random
from collections import Counter
from pathlib import Path

from dyncolor_fuzz.campaign.findings import Finding
from dyncolor_fuzz.campaign.folder import Status
from dyncolor_fuzz.campaign.result import CampaignResult
from dyncolor_fuzz.campaign.rounds import Worst
from dyncolor_fuzz.model.failure import Diagnosis, Failure
from dyncolor_fuzz.model.stats import Stats, TargetFacts
from dyncolor_fuzz.model.target import Target
from dyncolor_fuzz.model.trace import Trace
from dyncolor_fuzz.replay.result import ReplayResult, Source
from dyncolor_fuzz.triage.refusal import Refusal
from dyncolor_fuzz.verify.result import VerifyResult
from dyncolor_spec.graph import Graph
from dyncolor_spec.proofs import ClaimResult

MARKUP = "</script></pre><img src=x onerror='document.title=1'>]]><!--&amp;\"'"
HOSTILE = MARKUP + "\0\x1b\ud800\uffff\u202e"
SPELLED = MARKUP + r"\x00\x1b\ud800\uffff\u202e"


def clash():
    """The last insertion gives vertex 0 the color of its earlier neighbor."""
    return Failure(
        "proper",
        "vertices {0} and {1} are adjacent, and both have color 1",
        Trace(3, 2, 7, [("+", 0, 1), ("+", 2, 0)]),
        vertices=(0, 1),
        keys=(0, 1),
        path=Path("out/clash.trace"),
        diagnosis=Diagnosis(frames=[{0: "0", 1: "0", 2: "0"}, {1: "1"}, {0: "1"}]),
    )


def crash():
    """Edge colors, every kind of update, and no colors after the last."""
    updates = [("+", 0, 1), ("+", 2, 1), ("-", 1, 0), ("v-", 2, 2), ("v+", 2, 2), ("+", 0, 2)]
    frames = [{}, {(0, 1): "0"}, {(1, 2): "1"}, {}, {}, {}]
    return Failure(
        "crash",
        "it died",
        Trace(3, 2, 7, updates),
        log="last words",
        diagnosis=Diagnosis(frames=frames),
    )


def churn(n, length, seed=0):
    """Random updates of every kind, with random recolorings."""
    rng, graph = random.Random(seed), Graph(n, 8)
    updates, frames = [], [dict.fromkeys(range(n), "0")]
    while len(updates) < length:
        op, u, v = rng.choice(["+"] * 12 + ["-"] * 6 + ["v+", "v+", "v-"]), *rng.sample(range(n), 2)
        update = (op, u, u if op.startswith("v") else v)
        if not graph.objection(update):
            graph.apply(update)
            updates.append(update)
            frames.append({} if u in graph.absent else {u: str(rng.randrange(20))})
    return Failure(
        "exception", "it raised", Trace(n, 8, 7, updates), diagnosis=Diagnosis(frames=frames)
    )


def result(
    *failures, name="mine.py:Mine", reached=("conflict", "deletion"), kind=VerifyResult, **fields
):
    stats = Stats(
        updates=1234,
        runs=3,
        reached=Counter(dict.fromkeys(reached, 12)),
        required={"conflict", "deletion"},
        checks={"proper", "palette", "crash"},
        target=TargetFacts(palette="delta+1"),
    )
    return kind(Target.python(name), stats, list(failures), seconds=1.5, seed=7, **fields)


def claim(name, status="proved", expected="proved", **fields):
    return ClaimResult(name, "λ ≥ 2", "§4", "every Δ", status, expected, **fields)


def campaign(points=50, text="proper: after a deletion"):
    """The keywords that make `result` a campaign's."""
    history = [
        {"seconds": 10.0 * i, "updates": 900 * i, "coverage": i.bit_length(), "corpus": int(i**0.5)}
        | {"findings": int(i > points // 2)}
        for i in range(1, points + 1)
    ]
    statuses = (Status.NEW, Status.STILL_FAILING, Status.FIXED)
    return {
        "kind": CampaignResult,
        "folder": Path(text),
        "history": history,
        "findings": [Finding(text, status, Path(f"out/{text}.trace"), 3) for status in statuses],
        "worst": Worst("work", 4321, Trace(6, 9, 0, [("+", 0, v) for v in range(1, 6)])),
    }


def hostile_replay():
    return result(kind=ReplayResult, source=Source(3, 2, 2, "csv", [HOSTILE]))


def hostile():
    """A result and a claim with `HOSTILE` wherever a user's text can stand."""
    failure = clash()
    failure.template = failure.log = failure.diagnosis.as_found = HOSTILE
    failure.path, failure.diagnosis.frames[2][0] = Path(HOSTILE), HOSTILE
    found = result(failure, name=f"{HOSTILE}:Mine", **campaign(text=HOSTILE))
    found.stats.note(Refusal.SIZE(what=HOSTILE, error=HOSTILE, flag="--max-n", most=8))
    return found, claim(HOSTILE, "refuted", witness=HOSTILE)
