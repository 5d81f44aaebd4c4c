"""A campaign's numbers over time, in a bounded amount of memory."""

import time
from typing import Any

from dyncolor_fuzz.campaign.folder import POINT

_MOST_POINTS = 400

Point = dict[str, Any]


def _thinned(points: list[Point]) -> list[Point]:
    while len(points) > _MOST_POINTS:
        points = [*points[:-1:2], points[-1]]
    return points


class History:
    def __init__(self, earlier: list[list[Point]]) -> None:
        self._earlier = earlier
        self._began = time.monotonic()
        self.points: list[Point] = []
        """Of this sitting, counted from its start."""

    @property
    def seconds(self) -> float:
        return time.monotonic() - self._began

    def add(self, updates: int, coverage: int, corpus: int, findings: int) -> None:
        numbers = (round(self.seconds, 2), updates, coverage, corpus, findings)
        self.points = _thinned([*self.points, dict(zip(POINT, numbers, strict=True))])

    def overall(self) -> list[Point]:
        """All sittings, one after another.

        A sitting knows its coverage only once it has run the corpus, so the highest so far stands.
        """
        points: list[Point] = []
        for sitting in (*self._earlier, self.points):
            last = points[-1] if points else dict.fromkeys(POINT, 0)
            points += [
                p
                | {key: round(p[key] + last[key], 2) for key in ("seconds", "updates")}
                | {"coverage": max(p["coverage"], last["coverage"])}
                for p in sitting
            ]
        return _thinned(points)
