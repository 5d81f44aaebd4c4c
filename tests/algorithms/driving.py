"""Running the references and their mutants in this process."""

import contextlib
import inspect
import random
from importlib import import_module

from dyncolor.catalog import REFERENCES
from dyncolor_fuzz.model.scope import Scope
from dyncolor_fuzz.model.target import Target
from dyncolor_fuzz.runner.journal import Stop
from dyncolor_fuzz.runner.session import Session
from dyncolor_fuzz.search import swarm
from dyncolor_spec.errors import Violation
from dyncolor_spec.graph import Graph

METHODS = {"+": "insert", "-": "delete", "v+": "add_vertex", "v-": "remove_vertex"}


def class_of(entry):
    module, _, name = entry.factory.partition(":")
    return getattr(import_module(module), name)


def build(name, *edges, max_degree=8, **options):
    """A reference in its first variant, with `max_degree` if it takes one."""
    cls = class_of(REFERENCES[name])
    if "max_degree" in inspect.signature(cls).parameters:
        options["max_degree"] = max_degree
    return cls(*edges, **{**REFERENCES[name].variants[0], **options})


def apply(algorithm, update):
    op, u, v = update
    getattr(algorithm, METHODS[op])(*((u, v) if op in "+-" else (u,)))


def colors_of(algorithm):
    if hasattr(algorithm, "edge_color"):
        return {frozenset(edge): color for edge, color in algorithm.edge_coloring().items()}
    return algorithm.coloring()


def churn(n, max_degree, count, seed):
    """Legal updates of all four kinds, which keep the graph dense."""
    graph, rng = Graph(n, max_degree), random.Random(seed)
    while count:
        op = rng.choices(list(METHODS), (60, 15, 15, 1))[0]
        u = rng.randrange(n)
        update = op, u, rng.randrange(n) if op in "+-" else u
        if not graph.objection(update):
            graph.apply(update)
            count -= 1
            yield update


def search(target, updates, seed=0, scope=None):
    """The swarm's stats after so many updates. A violation is raised."""
    if not isinstance(target, Target):
        target = Target(target.factory, target.factory, variants=target.variants)
    session = Session(target)
    session.reset(updates)
    with contextlib.closing(session.driver), contextlib.suppress(Stop):
        swarm.search(session, scope or Scope(), seed)
    session.settle()
    return session.stats


def mostly_found(target, updates, check, scope=None):
    """Whether the swarm sees this check fail under at least two of three seeds."""
    finds = 0
    for seed in range(3):
        try:
            search(target, updates, seed, scope)
        except Violation as violation:
            finds += violation.check == check
        if finds == 2:
            return True
    return False
