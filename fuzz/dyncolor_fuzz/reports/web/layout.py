"""Where the vertices of a small graph go. A point is a complex number, in pixels."""

import cmath
import random
from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import combinations

import networkx

from dyncolor_spec.graph import Edge

_EDGE = 120.0
_GAP = 62.0
"""The least distance between two vertices."""
_GUTTER = 84.0
"""The distance between two components."""
_CLEARANCE = 22.0
"""An edge that passes a vertex closer than this seems to end there."""
_FARTHEST = 5.0
"""The most that two vertices are pulled apart, in edge lengths. It folds a long path, which would
otherwise be drawn too small to read.
"""
_ASPECT = 1.6


def layout(vertices: Sequence[int], edges: Sequence[Edge]) -> dict[int, complex]:
    """A drawing that is centered on 0. The same graph gets the same one."""
    graph = networkx.empty_graph(vertices)
    graph.add_edges_from(edges)
    components = sorted(map(sorted, networkx.connected_components(graph)))
    at = _in_rows([_component(members, graph) for members in components])
    middle = sum(_corners(at.values())) / 2
    return {v: at[v] - middle for v in vertices}


def _corners(points: Collection[complex]) -> tuple[complex, complex]:
    xs, ys = [p.real for p in points] or [0], [p.imag for p in points] or [0]
    return complex(min(xs), min(ys)), complex(max(xs), max(ys))


def _in_rows(parts: Sequence[Mapping[int, complex]]) -> dict[int, complex]:
    """Set the drawings like words on a page, the tallest first."""
    boxes = []
    for part in parts:
        low, high = _corners(part.values())
        boxes.append((high - low + complex(_GUTTER, _GUTTER), low, part))
    area = sum(size.real * size.imag for size, _, _ in boxes)
    width = max([(_ASPECT * area) ** 0.5, *(size.real for size, _, _ in boxes)])
    at: dict[int, complex] = {}
    x = y = bottom = 0.0
    for size, low, part in sorted(boxes, key=lambda box: -round(box[0].imag)):
        if x + size.real / 2 > width:
            x, y = 0.0, bottom
        at |= {v: point - low + complex(x, y) for v, point in part.items()}
        x, bottom = x + size.real, max(bottom, y + size.imag)
    return at


def _component(members: Sequence[int], graph: networkx.Graph) -> dict[int, complex]:
    """The clearest of a few drawings of a connected graph."""
    if len(members) == 1:
        return {members[0]: 0j}
    links = [(i, members.index(v)) for i, u in enumerate(members) for v in graph[u] if u < v]
    # The power bends a path, so that an edge which closes it runs through no vertex.
    wanted = [
        [_EDGE * min(hops[v] ** 0.85, _FARTHEST) for v in members]
        for hops in (networkx.shortest_path_length(graph, u) for u in members)
    ]
    room = min(max(len(links) / len(members), 1), 2.5) ** 0.5  # more edges need more of it
    drawings = ([room * point for point in points] for points in _candidates(wanted, links))
    best = min(drawings, key=lambda points: _clutter(points, links))
    return dict(zip(members, _level(best), strict=True))


def _candidates(wanted: list[list[float]], links: Sequence[Edge]) -> Iterator[list[complex]]:
    n, rng = len(wanted), random.Random(0)
    for _ in range(max(2, min(6, 60 // n))):
        # Starting from the distances to two vertices keeps a path or a cycle untangled. A random
        # start seldom does.
        xs, ys = rng.sample(wanted, 2)
        start = [complex(x + rng.random(), y + rng.random()) for x, y in zip(xs, ys, strict=True)]
        points = _relax(start, wanted)
        yield _separate(points)
    # Stress packs the leaves of a star or the members of a clique into a disc. A ring is clearer.
    hub = max(range(n), key=lambda v: sum(v in link for link in links))
    for center, least in ((sum(points) / n, 0.7 * _EDGE), (points[hub], _EDGE)):
        ring = [v for v in range(n) if points[v] != center]
        ring.sort(key=lambda v: cmath.phase(points[v] - center))
        radius = max(least, len(ring) * _GAP / cmath.tau)
        spots = {v: cmath.rect(radius, cmath.tau * i / len(ring)) for i, v in enumerate(ring)}
        yield [spots.get(v, 0j) for v in range(n)]


def _relax(points: list[complex], wanted: Sequence[Sequence[float]]) -> list[complex]:
    """Stress majorization: each point moves to the weighted mean of where the others want it."""
    for _ in range(80):
        for v, row in enumerate(wanted):
            here, total, weights = points[v], 0j, 0.0
            for there, distance in zip(points, row, strict=True):
                if distance:
                    away, weight = here - there, distance**-2
                    total += weight * (there + distance * away / (abs(away) or 1))
                    weights += weight
            points[v] = total / weights
    return points


def _separate(points: Sequence[complex]) -> list[complex]:
    spread = list(points)
    for _ in range(30):
        for u, v in combinations(range(len(spread)), 2):
            away = spread[u] - spread[v] or 1
            if abs(away) < _GAP:
                push = away * (_GAP / abs(away) - 1) / 2
                spread[u] += push
                spread[v] -= push
    return spread


def _clutter(points: Sequence[complex], links: Sequence[Edge]) -> float:
    """Edges through vertices count most, then crossings, then the size."""
    through = crossings = 0
    for i, (u, v) in enumerate(links):
        length = abs(points[v] - points[u])
        # In these coordinates the edge runs from 0 to `length` along the real axis.
        seen = [(point - points[u]) * length / (points[v] - points[u]) for point in points]
        through += sum(1 < p.real < length - 1 and abs(p.imag) < _CLEARANCE for p in seen)
        for a, b in ((seen[x], seen[y]) for x, y in links[:i] if not {x, y} & {u, v}):
            if a.imag * b.imag < 0:
                crossings += 0 < (a + (b - a) * a.imag / (a.imag - b.imag)).real < length
    size = max(abs(a - b) for a, b in combinations(points, 2))
    return 6 * through + crossings + (size / (5 * _EDGE)) ** 3


def _level(points: Sequence[complex]) -> list[complex]:
    """Turn the drawing to fit a wide frame, and mirror it to put its first point top left."""

    def frame(turned: Sequence[complex]) -> float:
        low, high = _corners(turned)
        return max((high - low).real / _ASPECT, (high - low).imag) + (high - low).imag

    turns = (cmath.rect(1, cmath.pi * i / 360) for i in range(360))
    best = min(([point * turn for point in points] for turn in turns), key=frame)
    first = best[0] - sum(_corners(best)) / 2
    across, down = (-1 if offset > 0 else 1 for offset in (first.real, first.imag))
    return [complex(across * point.real, down * point.imag) for point in best]
