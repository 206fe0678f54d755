"""How every engine checks its plans, and paces what it tells the caller."""

import math
import time
from collections.abc import Callable, Sequence

from solver.checking import Violation
from solver.model.errors import NoPlanError
from solver.model.plan import Plan
from solver.model.progress import Progress

_SECONDS_BETWEEN_REPORTS = 0.2
_PAUSE_A_REPORT = 8  # times as long as a plan took to make, check and send
_VIOLATIONS_NAMED = 5


class RejectedPlanError(NoPlanError):
    """The checker refused an engine's plan, which is then never shown."""


class Reporter:
    """The caller's callbacks. The clock counts from `started`, on `time.monotonic()`."""

    def __init__(
        self,
        started: float,
        on_plan: Callable[[Plan], None] | None,
        on_progress: Callable[[Progress], None] | None,
    ) -> None:
        self._started, self._on_plan, self._on_progress = started, on_plan, on_progress
        self._next_plan = self._next_progress = -math.inf

    @property
    def seconds(self) -> float:
        return time.monotonic() - self._started

    @property
    def has_listeners(self) -> bool:
        return self._on_plan is not None or self._on_progress is not None

    @property
    def plan_is_due(self) -> bool:
        return self.seconds >= self._next_plan

    def send_plan(self, plan: Plan) -> None:
        if self._on_plan is not None:
            self._on_plan(plan)

    def pause_plans(self, seconds_taken: float) -> None:
        """So that reporting takes only a small share of the time, however large the plan."""
        pause = max(_SECONDS_BETWEEN_REPORTS, _PAUSE_A_REPORT * seconds_taken)
        self._next_plan = self.seconds + pause

    def send_progress(self, activity: str, best: Callable[[], Plan | None]) -> None:
        """`best` is asked only if a report is due."""
        if self._on_progress is not None and self.seconds >= self._next_progress:
            self._next_progress, plan = self.seconds + _SECONDS_BETWEEN_REPORTS, best()
            figures = (None, None) if plan is None else (plan.objective, plan.bound)
            self._on_progress(Progress(self.seconds, activity, *figures))


def refuse(violations: Sequence[Violation]) -> None:
    """Raise `RejectedPlanError` if there are any."""
    if violations:
        raise RejectedPlanError(rejection("a plan, which is a fault in Turnback", violations))


def rejection(subject: str, violations: Sequence[Violation]) -> str:
    lines = [f"- {violation.message}" for violation in violations[:_VIOLATIONS_NAMED]]
    if len(violations) > _VIOLATIONS_NAMED:
        lines.append(f"- and {len(violations) - _VIOLATIONS_NAMED} more")
    return "\n".join([f"The checker rejected {subject}:", *lines])
