"""How the pipeline steers one of several solves of a scenario. No user ever sees a trial."""

from typing import Any, NamedTuple

from pydantic import Field

from solver.model.network.call_table import Floats
from solver.model.scenario.scenario import Scenario


class Prices(NamedTuple):
    """By row of the timetable, on top of the scenario's weights."""

    arrival: Floats  # for a minute of delay
    departure: Floats
    cancel: Floats
    cut: Floats  # for ending short at the call
    missed: Floats  # for going round it


class Trial(Scenario):
    """`off_pattern` is by row, the price of turning short there.

    With `only_pinned`, no added train is offered unless it was asked for.
    """

    only_pinned: bool = Field(default=False, exclude=True)
    prices: Any = Field(default=None, exclude=True)
    off_pattern: Any = Field(default=None, exclude=True)

    @property
    def has_passengers(self) -> bool:
        return self.prices is not None


def trial_of(scenario: Scenario, **steering: Any) -> Trial:
    fields = {**dict(scenario), "objective": "trains", **steering}
    return Trial.model_construct(set(scenario.model_fields_set), **fields)
