"""What a stage for rolling stock or crew takes and returns."""

from typing import Any, NamedTuple, Protocol

from solver.model.network import Network
from solver.model.plan import Plan
from solver.model.plan.resources import Trip
from solver.model.progress import StopSignal
from solver.model.scenario import Scenario


class Cover(NamedTuple):
    """A stage's answer. `schedule` becomes the plan's `compositions` or `duties`.

    It holds for the timetable without the trips that are `uncovered`. `cost` includes their
    penalties, and `notes` are for the user.
    """

    schedule: Any
    cost: float
    uncovered: tuple[Trip, ...] = ()
    notes: tuple[str, ...] = ()


class ResourceStage(Protocol):
    """Finds the units or the drivers for a timetable."""

    def __call__(
        self,
        network: Network,
        scenario: Scenario,
        plan: Plan,
        *,
        time_limit: float,
        stop: StopSignal | None,
    ) -> Cover:
        """`plan` holds the other resource's schedule, if that comes first.

        From the second call on it also holds this stage's last one, less what no longer runs.
        That breaks some rule, but may be a good start.

        When the time is up or `stop` is set, a stage returns the best that it has. It raises
        `NoPlanError` if it has nothing.
        """
