"""A colorer behind the line protocol: `speaker.py MODULE:CLASS [VICE]`."""

import os
import random
import sys
import time
from importlib import import_module

import stall


def colors(g):
    if hasattr(g, "edge_color"):
        return " ".join(f"{u} {v} {c}" for u in g.at for v, c in g.at[u].items())
    vertices = range(g.n) if hasattr(g, "n") else g.adj
    return " ".join(f"{v} {g.color(v)}".replace("shade ", "s") for v in reversed(vertices))


def misbehave(vice):
    """In place of the reply to a deletion."""
    if vice == "silent":
        return
    if vice == "quits":
        print("giving up", file=sys.stderr)
        sys.exit(0)
    if vice == "aborts":
        os.abort()
    if vice == "closes":
        os.close(1)
        time.sleep(600)
    if vice == "hangs":
        stall.wait()
    while vice == "floods":
        sys.stdout.write("x" * 65536)
    sys.stdout.buffer.write({"chatty": b"debug\nok\n", "binary": b"\xff\x1b[2J\n"}[vice])
    sys.stdout.flush()


def main(name, vice=""):
    module, _, cls = name.partition(":")
    factory, g = getattr(import_module(module), cls), None
    for line in sys.stdin:
        op, *numbers = line.split()
        numbers, reply = [*map(int, numbers)], "ok"
        if op == "init":
            random.seed(numbers[2])
            g = factory(*numbers[:2])
            reply += " edge" if hasattr(g, "edge_color") else " vertex"
            reply += " vertex-ops" * hasattr(g, "add_vertex")
            reply += " insert-only" * (g.delete is None)
            reply += " color" * (vice == "points")
            reply = "hello" if vice == "rude" else reply
        elif op == "colors":
            reply = colors(g)
            reply = reply.rpartition(" ")[0] if vice == "odd" else reply
            reply = reply.split(" ", 2)[2] if vice == "omits" else reply
            reply += " 0 1 0" * (vice == "ghost" and 1 not in g.at.get(0, ()))
        elif op == "color":
            reply = g.color(*numbers)
        elif op == "-" and vice not in ("", "crlf", "points"):
            misbehave(vice)
            continue
        else:
            method = {"+": "insert", "-": "delete", "v+": "add_vertex", "v-": "remove_vertex"}[op]
            getattr(g, method)(*numbers)
        print(reply, end="\r\n" if vice == "crlf" else "\n", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
