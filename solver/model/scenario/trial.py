"""How the pipeline steers one of several solves of a scenario. No user ever sees a trial."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, Protocol

from pydantic import Field

from solver.model.network.call_table import CallTable, Flags, Floats, Ints
from solver.model.scenario.breakdown import breakdown_of
from solver.model.scenario.disruptions import Disruption
from solver.model.scenario.scenario import Scenario


class Prices(NamedTuple):
    """By row of the timetable, on top of the scenario's weights."""

    arrival: Floats  # for a minute of delay
    departure: Floats
    cancel: Floats
    cut: Floats  # for ending short at the call
    missed: Floats  # for going round it


class Timing(NamedTuple):
    """All that passengers see of a plan, by row of its calls, those of added trains too."""

    arrival: Ints
    departure: Ints
    onward: Ints  # the departure for which those who arrive may stay aboard
    doors: Flags


class Estimate(Protocol):
    """What passengers make of a plan."""

    bus_stations: Ints

    def minutes(self, timing: Timing) -> float: ...

    def ready_at(self, timing: Timing, station: int) -> Ints: ...


class Passengers(NamedTuple):
    """`prices` suggest changes. `estimate` takes the calls, the known disruptions and a period."""

    prices: Prices
    estimate: Callable[[CallTable, Sequence[Disruption], tuple[int, int]], Estimate]


class Trial(Scenario):
    """`off_pattern` is by row, the price of turning short there.

    With `only_pinned`, no added train is offered unless it was asked for. `planned_for` has the
    `Passengers`, if the solve is for them.
    """

    only_pinned: bool = Field(default=False, exclude=True)
    planned_for: Any = Field(default=None, exclude=True)
    off_pattern: Any = Field(default=None, exclude=True)


def is_steerable(scenario: Scenario) -> bool:
    """The micro level and the seats have models of their own."""
    return scenario.level == "macro" and breakdown_of(scenario) is None


def passengers_of(scenario: Scenario) -> Passengers | None:
    return scenario.planned_for if isinstance(scenario, Trial) else None


def trial_of(scenario: Scenario, **steering: Any) -> Trial:
    fields = {**dict(scenario), "objective": "trains", **steering}
    return Trial.model_construct(set(scenario.model_fields_set), **fields)
