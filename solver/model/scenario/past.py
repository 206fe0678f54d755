"""What has happened by a time on the clock, as a scenario carries it."""

from typing import Annotated

from pydantic import Field, field_validator

from solver.model.limits import MAX_DISRUPTIONS
from solver.model.network.crew import DutyLeg
from solver.model.network.stock import Formation
from solver.model.plan.plan import BusTrip, NamedReassignment
from solver.model.scenario.disruptions import Disruption
from solver.model.schema import Clock, Name, Record, at_most

PAST_FORMAT, PAST_WITH_ADDED = 1, 2


class Past(Record):
    """`until` is the clock. `advance` writes the rest; see docs/reference/formats.md."""

    format: int = PAST_FORMAT
    until: Clock
    decided: tuple[Clock, ...] = ()  # the moments of decision before the clock
    recovered: Clock  # trains that start from then run as planned in `plan`
    # As they were expected.
    disruptions: Annotated[tuple[Disruption, ...], at_most(MAX_DISRUPTIONS)] = ()
    timetable: str  # a digest
    plan: str = Field(repr=False)  # the plan in force, packed
    # With `resources`: those in force that differ from the planned ones.
    compositions: dict[Name, tuple[Formation, ...]] | None = Field(default=None, repr=False)
    duties: dict[Name, tuple[DutyLeg, ...]] | None = Field(default=None, repr=False)

    buses: tuple[BusTrip, ...] = Field(default=(), repr=False)  # those that have left

    # After a breakdown: the seats that the plan in force gives.
    reassigned: tuple[NamedReassignment, ...] = Field(default=(), repr=False)

    @field_validator("format")
    @classmethod
    def _known_format(cls, version: int) -> int:
        if version not in (PAST_FORMAT, PAST_WITH_ADDED):
            raise ValueError(
                f"this Turnback reads a past of format 1 or 2, not {version}; upgrade Turnback"
            )
        return version
