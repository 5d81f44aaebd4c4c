"""Targets that do not fail politely. Most misbehave at the first deletion."""

import ctypes
import os
import random
import subprocess
import sys
import time
from itertools import repeat
from pathlib import Path

import stall
from correct import Plain


class Loops(Plain):
    def delete(self, u, v):
        stall.begin()
        while True:
            pass


class LoopsNatively(Plain):
    def delete(self, u, v):
        stall.begin()
        sum(repeat(0))


class LoopsInColor(Plain):
    def color(self, v):
        if len(self.adj[v]) == 2:
            stall.wait()
        return self.chi[v]


class Segfaults(Plain):
    def delete(self, u, v):
        ctypes.string_at(0)


class Exits(Plain):
    def delete(self, u, v):
        sys.exit(0)


class ExitsAtOnce(Plain):
    def delete(self, u, v):
        os._exit(0)


class Interrupts(Plain):
    def delete(self, u, v):
        raise KeyboardInterrupt


class Recurses(Plain):
    def delete(self, u, v):
        self.delete(u, v)


class Hoards(Plain):
    def delete(self, u, v):
        # Bounded, so that a broken guard fails the test and spares the machine.
        self.hoard = [b"x" * (1 << 20) for _ in range(1000)]
        time.sleep(600)


class Spawns(Plain):
    """Leaves its own id and two children's in the file `pids`, and hangs."""

    def delete(self, u, v):
        sleep = [sys.executable, "-S", "-c", "import time; time.sleep(600)"]
        children = [subprocess.Popen(sleep), subprocess.Popen(sleep, start_new_session=self.apart)]
        with open("pids", "a") as file:
            print(os.getpid(), *(child.pid for child in children), file=file)
        time.sleep(600)

    apart = False


class SpawnsApart(Spawns):
    apart = True


class Slow(Plain):
    def insert(self, u, v):
        stall.wait(0.5)
        super().insert(u, v)


class StallsOnce(Plain):
    def delete(self, u, v):
        if not Path("stalled").exists():
            Path("stalled").touch()
            stall.wait()
        super().delete(u, v)


class FailsOnce(Plain):
    def delete(self, u, v):
        if not Path("failed").exists():
            Path("failed").touch()
            raise RuntimeError("only the first time")
        super().delete(u, v)


class Flaky(Plain):
    def free(self, v):
        return self.chi[v] if random.SystemRandom().random() < 0.002 else super().free(v)


class Remembers(Plain):
    """Its sixth instance is wrong."""

    instances = 0

    def __init__(self, n, max_degree):
        super().__init__(n, max_degree)
        Remembers.instances += 1

    def free(self, v):
        return self.chi[v] if self.instances > 5 else super().free(v)


class DriftingOrigin(Plain):
    """Each run keeps to one origin, but not all to the same."""

    def __init__(self, n, max_degree):
        self.first = max_degree % 2
        super().__init__(n, max_degree)


class NotANumber(Plain):
    def color(self, v):
        return float("nan")


class ListColors(Plain):
    def color(self, v):
        return [self.chi[v]]


class Shouts(Plain):
    def delete(self, u, v):
        raise ValueError("\x1b[2J{0} <b>")


class FailsToBuildSmall(Plain):
    def __init__(self, n, max_degree):
        super().__init__(n, max_degree)
        self.ratio = 1 / (max_degree - 2)


class NeverBuilds(Plain):
    def __init__(self, n):
        raise OSError("no licence")


class NoDelete:
    def insert(self, u, v):
        pass

    def remove_edge(self, u, v):
        pass

    def color(self, v):
        return v


class NeedsMore(Plain):
    def __init__(self, num_vertices):
        pass


class TakesAnEdge(Plain):
    def insert(self, edge):
        pass


class Stuck:
    """A problem, not a target."""

    def valid(self, v, state, graph):
        stall.wait()
