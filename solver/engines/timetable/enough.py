"""When a solve that only has to give a rough plan has run for long enough."""

import math
import time

from solver.engines.timetable.last_resort import NOTE as LAST_RESORT
from solver.model.plan import Plan
from solver.model.progress import StopSignal


class Enough:
    """A stop signal, which is set once the solve has a plan and has had its `seconds`.

    The last resort counts as a plan only after `last_resort_seconds`.
    """

    def __init__(
        self, stop: StopSignal | None, seconds: float, last_resort_seconds: float = math.inf
    ) -> None:
        self._stop, self._seconds, self._last_resort_seconds = stop, seconds, last_resort_seconds
        self._began, self._allowed, self.has_stopped = time.monotonic(), math.inf, False

    def note_plan(self, plan: Plan) -> None:
        self._allowed = self._seconds
        if LAST_RESORT in plan.notes:
            self._allowed = max(self._seconds, self._last_resort_seconds)

    def is_set(self) -> bool:
        self.has_stopped |= time.monotonic() - self._began > self._allowed
        return self.has_stopped or (self._stop is not None and self._stop.is_set())
