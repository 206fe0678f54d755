"""Drivers: where they are based and relieved, the duties that they work, and the rules for them."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Annotated, Literal, NamedTuple

from pydantic import Field

from solver.model.network.stock import Penalty
from solver.model.schema import Numeric, Record, Seconds

Role = Literal["driver", "passenger"]
Sequel = Literal["break", "taxi"]


class DutyLeg(NamedTuple):
    """A driver on one train, from `origin` to its next call at `destination`.

    `then` says that a meal break follows, or a taxi to the base. Where the train leaves `origin`
    more than once, `visit` says which time is meant.
    """

    train: str
    origin: str
    destination: str
    role: Role = "driver"
    then: Sequel | None = None
    visit: int = 1


Duties = Mapping[str, tuple[DutyLeg, ...]]
"""For each duty, its legs in order."""


class LocalTask(NamedTuple):
    """Work off the trains, such as shunting or a course. It is done if the driver is there."""

    station: str
    start: int
    end: int


class Duty(NamedTuple):
    """One driver's day, which begins and ends at `base`.

    The driver knows the sections over which the lines in `routes` run, and the unit types or
    fleets in `stock`; on a network without stock tables, these are categories. Empty means all.
    """

    id: str
    base: str
    start: int
    end: int
    legs: tuple[DutyLeg, ...] = ()
    routes: tuple[str, ...] = ()
    stock: tuple[str, ...] = ()
    local_tasks: tuple[LocalTask, ...] = ()

    @property
    def is_reserve(self) -> bool:
        return not self.legs and not self.local_tasks


class CrewRules(Record):
    """Durations are seconds. A taxi comes after `taxi_wait`, and follows the line, in km/h."""

    transfer_time: Seconds = 600
    break_time: Annotated[Seconds, Field(ge=60)] = 1800
    max_work: Annotated[Seconds, Field(ge=60)] = 19_800
    taxi_wait: Seconds = 300
    taxi_speed: Annotated[float, Field(ge=1, le=300), Numeric] = 70


@dataclass(frozen=True)
class Crew:
    """A network's planned duties, by id.

    Drivers change trains and hand them over at `relief` stations, which include the `bases`, and
    take their meal breaks at `canteens`.
    """

    bases: frozenset[str]
    relief: frozenset[str]
    canteens: frozenset[str]
    duties: Mapping[str, Duty]
    rules: CrewRules = field(default_factory=CrewRules)
    assumed: bool = False

    @property
    def planned(self) -> Duties:
        return {duty.id: duty.legs for duty in self.duties.values()}


class CrewPenalties(Record):
    """The defaults are those of Dollevoet et al., table 3, setting 1.

    A task that ends where it began costs `uncovered_round_trip` in place of `uncovered_task`, if
    that is given. Their different-costs variant sets it to 3,000.
    """

    uncovered_task: Penalty = 20_000
    uncovered_round_trip: Penalty | None = None
    uncovered_minute: Penalty = 100
    uncovered_local_task: Penalty = 250
    changed_duty: Penalty = 400
    new_task: Penalty = 50
    new_transfer: Penalty = 1
    taxi: Penalty = 3_000


DIFFERENT_COSTS = 3_000
"""`uncovered_round_trip` in the different-costs variant."""
