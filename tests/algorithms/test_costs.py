"""What an update costs beyond its counted work, and what the pairs of §4 cost under siege."""

import gc
import sys
from collections import OrderedDict
from itertools import count

import pytest

from algorithms.driving import apply, build, churn, colors_of
from dyncolor import Tuples
from dyncolor.algorithms import base
from dyncolor.algorithms.color_counts import ColorCounts
from dyncolor.catalog import REFERENCES


def emptiest(root):
    """The most bytes for each key in any dict that `root` holds. A walk visits them all."""
    seen, pending, worst = set(), [root], 0
    while pending:
        item = pending.pop()
        if id(item) not in seen and not callable(item):
            seen.add(id(item))
            pending += gc.get_referents(item)
            if isinstance(item, dict):
                worst = max(worst, sys.getsizeof(item) / (len(item) + 8))
    return worst


def once_large(name):
    """A hub had 1,500 leaves, and a vertex at a low level had 600 neighbors at a higher one."""
    algorithm = build(name, max_degree=1500)
    for hub in range(600):
        for leaf in range(17):
            algorithm.insert(("hub", hub), leaf + 17 * (hub % 40))
        algorithm.insert("low", ("hub", hub))
    for leaf in range(1500):
        algorithm.insert("center", leaf)
    for hub in range(600):
        algorithm.delete("low", ("hub", hub))
    for leaf in range(3, 1500):
        algorithm.remove_vertex(leaf)
    return algorithm


@pytest.mark.parametrize("name", REFERENCES)
def test_no_table_stays_large_once_its_keys_are_gone(name):
    assert emptiest(once_large(name)) < 1500


def test_tables_that_never_shrink_would_be_noticed(monkeypatch):
    monkeypatch.setattr(base, "_MOST_BYTES", 10**9)
    assert emptiest(once_large("greedy")) > 5000


@pytest.mark.parametrize("name", REFERENCES)
def test_shrinking_changes_no_color(name, monkeypatch):
    def colors(most_bytes):
        monkeypatch.setattr(base, "_MOST_BYTES", most_bytes)
        algorithm = build(name, n=30, max_degree=24, seed=3)
        for update in churn(30, 24, 1000, seed=4):
            apply(algorithm, update)
        return colors_of(algorithm), algorithm.probe_work()

    assert colors(0) == colors(10**9)


def test_the_gaps_are_a_linked_list_that_shrinks():
    counts = ColorCounts(head=0)
    for color in range(5000, 10_000):
        counts.add(color)
    assert isinstance(counts.gaps, OrderedDict) and len(counts.gaps) == 5000
    for color in range(5000, 9995):
        counts.remove(color)
    assert list(counts.gaps) == list(range(5)) and emptiest(counts) < 1500


class Sorted(Tuples):
    """The vertex (c, i) starts with c as its first coordinate, which §4 leaves free."""

    def _create(self, v):
        super()._create(v)
        self._node[v].coordinates[0] = v[0]
        self._chi[v] = self._number(self._node[v])


def siege(delta, **options):
    """The work for each update, while a full hub's leaves are replaced by ones of its own class."""
    algorithm, hub, serial = Sorted(max_degree=delta, **options), (0, "hub"), count()
    lam, depth = algorithm.parameters
    leaves = [[] for _ in range(lam)]

    def join(first):
        leaves[first].append((first, next(serial)))
        algorithm.insert(hub, leaves[first][-1])

    for i in range(delta):
        join(i % lam)
    before = algorithm.probe_work()
    for _ in range(600):
        own = algorithm.color(hub) // lam ** (depth - 1)
        algorithm.delete(hub, max(leaves[:own] + leaves[own + 1 :], key=len).pop())
        join(own)
    return round((algorithm.probe_work() - before) / 1200)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("options", "work"),
    [
        ({}, [374, 1423, 5573]),
        ({"epsilon": 0.5}, [374, 1423, 494]),
        ({"epsilon": 2}, [87, 204, 125]),
    ],
)
def test_the_work_under_siege_that_the_docs_give(options, work):
    assert [siege(delta, **options) for delta in (512, 2048, 8192)] == work
