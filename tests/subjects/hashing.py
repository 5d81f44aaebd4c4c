"""Colorers that use `random` in many ways: as a hash, from the run's seed, and in a retry."""

import copy
import pickle
import random
from random import getrandbits, setstate
from random import seed as reseed

from correct import Plain


class Dice(random.Random):
    def random(self):
        return 1 - super().random()


STATES = [random.Random(v).getstate() for v in range(3)]
MASTERS = [random.Random(v) for v in range(3)]


def by_default_argument(v, seed=random.seed):
    seed(v)
    return random.random(), random.gauss()


WAYS = {
    "imported-seed": lambda v: (reseed(v), getrandbits(20), random.random()),
    "default-argument": by_default_argument,
    "setstate": lambda v: (setstate(STATES[v]), random.random(), random.randrange(99)),
    "long-sample": lambda v: random.Random(v).sample(range(9000), 3000),
    "text": lambda v: random.Random(f"vertex {v}").random(),
    "subclass": lambda v: Dice(v).choices(range(99), k=9),
    "copy": lambda v: copy.copy(MASTERS[v]).random(),
    "pickle": lambda v: pickle.loads(pickle.dumps(random.Random(v))).random(),
}
AT_IMPORT = {way: [*map(function, range(3))] for way, function in WAYS.items()}


class Hashes(Plain):
    def __init__(self, n, max_degree, way):
        super().__init__(n, max_degree)
        self.way = way
        assert [*map(WAYS[way], range(3))] == AT_IMPORT[way]

    def insert(self, u, v):
        assert WAYS[self.way](u) == AT_IMPORT[self.way][u]
        super().insert(u, v)


def after_a_hash(seed):
    state = random.getstate()
    reseed(999)
    setstate(state)
    return random


SOURCES = {
    "module": lambda seed: random,
    "seed": random.Random,
    "sum": lambda seed: random.Random(seed + 1),
    "text": lambda seed: random.Random(f"keys {seed}"),
    "child": lambda seed: random.Random(random.Random(seed).getrandbits(64)),
    "copy": lambda seed: copy.deepcopy(Dice(seed)),
    "restored": after_a_hash,
}


class Draws(Plain):
    def __init__(self, n, max_degree, seed, of):
        super().__init__(n, max_degree)
        rng = SOURCES[of](seed)
        self.draws = [rng.getrandbits(32) for _ in range(500)]


class Recurses:
    def __init__(self, n, max_degree):
        self.adj, self.chi, self.size = [set() for _ in range(n)], [0] * n, 2 * max_degree + 1

    def insert(self, u, v):
        self.adj[u].add(v)
        self.adj[v].add(u)
        self.retry(v)

    def retry(self, v):
        self.chi[v] = random.randrange(self.size)
        if self.clashes(v):
            self.retry(v)

    def clashes(self, v):
        return any(self.chi[w] == self.chi[v] for w in self.adj[v])

    def color(self, v):
        return self.chi[v]


class RecursesForEver(Recurses):
    def clashes(self, v):
        return True
