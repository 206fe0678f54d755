"""What passes between the timetable, rolling stock and crew stages, and the record of the loop."""

from __future__ import annotations

from typing import TYPE_CHECKING, Annotated, Any, Literal, NamedTuple, Protocol

from pydantic import AfterValidator

from solver.model.progress import StopSignal

if TYPE_CHECKING:
    from solver.model.network import Network
    from solver.model.plan import Plan
    from solver.model.scenario import Scenario

Resource = Literal["stock", "crew"]
Want = Literal["track", "stock", "crew"]

SCHEDULES: dict[Resource, str] = {"stock": "compositions", "crew": "duties"}
"""The field of a plan that holds each resource's schedule."""


def _each_once(resources: tuple[Resource, ...]) -> tuple[Resource, ...]:
    if len(set(resources)) < len(resources):
        raise ValueError('names one twice; use ["stock", "crew"], the other order, or one of them')
    return resources


Resources = Annotated[tuple[Resource, ...], AfterValidator(_each_once)]


class Trip(NamedTuple):
    """A train's runs from one of its calls to a later one."""

    train: str
    origin: str
    destination: str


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


class Cancellation(NamedTuple):
    """A trip that does not run, with its planned `seconds`, and what it lacked."""

    train: str
    origin: str
    destination: str
    seconds: int
    want: Want


class Step(NamedTuple):
    """One stage's turn in the loop.

    A timetable step lists what it `cancelled` that still ran before it. A resource's step counts
    the trips that it left `uncovered`, and is `skipped` if its earlier schedule still held.
    """

    iteration: int
    stage: Literal["timetable", "stock", "crew"]
    seconds: float
    cost: float
    cancelled: tuple[Cancellation, ...] = ()
    uncovered: int = 0
    skipped: bool = False
