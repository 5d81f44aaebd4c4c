"""Problems whose rules have a fault of their own, and targets to go with them."""

import ctypes
import os
import sys
import time

import stall
from correct import Plain

hoard = []


class Proper:
    radius = 1

    def valid(self, v, state, graph):
        if len(graph.neighbors(v)) > 1:
            self.misbehave()
        return all(state[w] != state[v] for w in graph.neighbors(v))

    def misbehave(self):
        pass


class Segfaults(Proper):
    def misbehave(self):
        ctypes.string_at(0)


class Exits(Proper):
    def misbehave(self):
        sys.exit(3)


class Vanishes(Proper):
    def misbehave(self):
        os._exit(0)


class FailsATest(Proper):
    def misbehave(self):
        raise type("Failed", (BaseException,), {})("as pytest.fail does")


class Swells(Proper):
    def misbehave(self):
        while True:
            hoard.append(bytearray(100_000))
            time.sleep(0.001)


class Leaks(Proper):
    def misbehave(self):
        hoard.append(bytearray(100_000))
        time.sleep(0.001)


class AllowedHangs(Proper):
    def allowed(self, u, v, graph):
        stall.wait()


class AllowedTalks(Proper):
    def allowed(self, u, v, graph):
        print("asked in", os.getpid(), flush=True)
        return True


class AllowsNothing(Proper):
    def allowed(self, u, v, graph):
        return False


class LeakingTarget(Plain):
    def insert(self, u, v):
        self.kept = [getattr(self, "kept", None), b"x" * 4_000_000]
        time.sleep(0.02)
        super().insert(u, v)


class Careless(Plain):
    def color(self, v):
        return 0


class Settings:
    __slots__ = ()

    def __getattr__(self, name):
        raise KeyError(name)


class Shy(type):
    def __getattribute__(cls, name):
        raise SystemExit(name)


class Hidden(metaclass=Shy):
    size = 321


class Proxy:
    __dict__ = property(sys.exit)


SETTINGS, PROXY = Settings(), Proxy()


class NamesOddGlobals(Plain):
    def unused(self):
        return SETTINGS, PROXY, Hidden, 654
