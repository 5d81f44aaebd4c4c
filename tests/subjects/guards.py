"""Faults behind conditions of several shapes, which chance almost never meets."""

from correct import Plain


class Guarded(Plain):
    """Raises once each of its conditions has held, on one insertion after another."""

    def __init__(self, n, max_degree):
        super().__init__(n, max_degree)
        self.step = 0

    def insert(self, u, v):
        self.step = self.step + 1 if self.holds(self.step, u, v) else 0
        if self.step == 3:
            raise RuntimeError("opened")
        super().insert(u, v)


class Ranges(Guarded):
    def holds(self, step, u, v):
        if step == 0:
            return u > 200 and u < 204 and v >= 90 and v <= 92
        if step == 1:
            return u > 510 and u < 513
        return v > 700 and v < 703


class Remainders(Guarded):
    def holds(self, step, u, v):
        if step == 0:
            return u % 17 == 11 and v % 13 == 7
        if step == 1:
            return (u + v) % 29 == 23
        return u % 31 == 19 and v % 7 == 5


class Tuples(Guarded):
    def holds(self, step, u, v):
        if step == 0:
            return (u, v) == (17, 23)
        if step == 1:
            return (u, v) == (41, 5)
        return (v, len(self.adj[u])) == (60, 1)


class Members(Guarded):
    def holds(self, step, u, v):
        if step == 0:
            return u in {37, 59} and v in {12, 71}
        if step == 1:
            return v in (44, 45)
        return u in range(66, 68)
