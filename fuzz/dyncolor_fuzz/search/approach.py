"""Coming up to a large graph in small steps, for a static function.

A run grows its edges a little at a time, and stops once a call is slow. But it starts with all its
vertices, and a correct function may be quadratic in those alone.
"""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from dyncolor_fuzz.model.scope import Scope
from dyncolor_fuzz.runner.session import Session
from dyncolor_fuzz.search.suites.plan import Case

_SURE = 32
_STEP = 4 / 3


class Approach:
    def __init__(self, session: Session, scope: Scope) -> None:
        self._session, self._scope = session, scope
        self._reach, self._stuck = _SURE, False

    def fit(self, case: Case, options: Mapping[str, Any]) -> Case:
        """The case with no more vertices than the function has coped with. It has no batches."""
        session, n = self._session, self._scope.vertices(case.n)
        while self._reach < n and not self._stuck:
            size, self._stuck = min(n, int(self._reach * _STEP)), True
            with session.tolerant():
                if not session.start(self._scope.header(size, 1, 0, options)).too_slow:
                    self._reach, self._stuck = size, False
        return replace(case, plan=replace(case.plan, reading="every"), n=min(n, self._reach))
