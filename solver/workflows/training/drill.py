"""A drill: what really happens, and what is said about it when."""

import random
from collections.abc import Iterator
from typing import Annotated, Any, Self

import numpy as np
from pydantic import Field, model_validator

from solver.model.clock import short_clock
from solver.model.errors import InputError
from solver.model.network import Network
from solver.model.network.call_table import ABSENT
from solver.model.scenario import Scenario
from solver.model.scenario.disruptions import Breakdown, Delay, Disruption
from solver.model.scenario.running import LATE_FROM, running_so_far
from solver.model.schema import Clock, Name, Numeric, Record

DRILL_FORMAT = 1
EXTENSION = 15 * 60
"""An estimate that runs out is put back by this much."""
AFTERMATH = 20 * 60
"""The clock runs on for this long after the last disruption."""
SETTINGS = ("weights", "category_weights", "train_weights", "rules", "turn_stations")
"""What a drill takes from a scenario, beside its disruptions."""


class Estimate(Record):
    """From `at`, the `disruption` of that number, counted from 1, is expected to `end` then."""

    disruption: Annotated[int, Field(ge=1), Numeric]
    at: Clock
    end: Clock


class Drill(Record):
    """`scenario` is the truth. Until a disruption has an estimate, its true end is announced.

    The trainee sees `name` and `briefing` from the start, so they must give nothing away.
    Up to the `start`, the trains run without any order.
    """

    format: int = DRILL_FORMAT
    name: Name
    briefing: str = ""
    start: Clock
    scenario: Scenario
    estimates: tuple[Estimate, ...] = ()

    @model_validator(mode="after")
    def _hangs_together(self) -> Self:
        if problem := next(self._problems(), None):
            raise ValueError(problem)
        return self

    def _problems(self) -> Iterator[str]:
        truth = self.scenario.disruptions
        if not truth:
            yield "the scenario has no disruption; add one"
        if any(isinstance(each, Breakdown) and each.groups for each in truth):
            yield "scenario: a trainee gives out no seats; leave out the breakdown's groups"
        if unused := self.scenario.model_fields_set - {*SETTINGS, "disruptions", "format"}:
            yield f"scenario: a drill has no use for {', '.join(sorted(unused))}; leave that out"
        if self.start >= self.end:
            yield f"start: is after the last disruption; use {short_clock(self.first_start)}"
        if any(each.known is not None or each.incident for each in truth):
            yield "scenario: each disruption is news as it starts; leave out known and incident"
        for number, said in enumerate(self.estimates, start=1):
            place = f"estimate {number}"
            if said.disruption > len(truth):
                yield f"{place}: there is no disruption {said.disruption}; use 1 to {len(truth)}"
            if isinstance(real := truth[said.disruption - 1], Delay):
                yield f"{place}: disruption {said.disruption} is a delay, which has no end"
            if not real.start <= said.at < real.end:
                yield f"{place}: 'at' must fall within its disruption, {_period(real)}"
            if said.end <= said.at:
                yield f"{place}: 'end' is not after 'at'; choose a later end"

    @property
    def first_start(self) -> int:
        return min(each.start for each in self.scenario.disruptions)

    @property
    def end(self) -> int:
        """When the clock stops. The trains then run on under the orders that stand."""
        return max(each.end for each in self.scenario.disruptions) + AFTERMATH

    def known_at(self, time: int) -> Scenario:
        """The disruptions that have begun, oldest first, each with the end that is expected."""
        truth = sorted(enumerate(self.scenario.disruptions, start=1), key=lambda it: it[1].start)
        known = [self._expected(number, real, time) for number, real in truth if real.start <= time]
        return self.scenario.model_copy(update={"disruptions": tuple(known)})

    def moments(self) -> list[int]:
        """The times at which what is known changes, so that the optimiser plans again."""
        return sorted({max(time, self.start) for time in self._changes()})

    def _changes(self) -> list[int]:
        times = {said.at for said in self.estimates}
        for real in self.scenario.disruptions:
            times.update((real.start, real.end))
        for said in self.estimates:
            real = self.scenario.disruptions[said.disruption - 1]
            times.update(range(said.end, real.end, EXTENSION))
        return [time for time in times if self.known_at(time) != self.known_at(time - 1)]

    def news_times(self) -> list[int]:
        """The times at which there is news. An end is news even if it comes as expected."""
        ends = (each.end for each in self.scenario.disruptions if not isinstance(each, Delay))
        return sorted({*self._changes(), *ends})

    def to_dict(self) -> dict[str, Any]:
        """The drill as its file holds it."""
        return {**self.model_dump(mode="json"), "scenario": self.scenario.to_dict()}

    def _expected(self, number: int, real: Disruption, time: int) -> Disruption:
        heard = [said for said in self.estimates if said.disruption == number and said.at <= time]
        if not heard or real.end <= time:
            return real
        end = max(heard, key=lambda said: said.at).end
        if end <= time:
            end += ((time - end) // EXTENSION + 1) * EXTENSION
        return real.model_copy(update={"end": end})


def make_drill(
    scenario: Scenario,
    name: str,
    *,
    briefing: str = "",
    misleading: bool = True,
    seed: int = 0,
    network: Network | None = None,
) -> Drill:
    """A training drill from a scenario. Raises `InputError`.

    Args:
        scenario: Its pins, clock, measures, stranded passengers and later stages are left out.
        name: The drill's name.
        briefing: What the trainee is told at the start.
        misleading: Whether each first estimate is too short or too long, and is put right halfway.
        seed: Seeds the random choices.
        network: With it, a scenario that has observed times gives a drill that begins at its
            clock, with the trains as late as they were then.
    """
    now = scenario.clock if network and scenario.is_observed else None
    if network and now is not None:
        disruptions = (*scenario.disruptions, *_late_trains(network, scenario))
        scenario = scenario.model_copy(update={"disruptions": disruptions})
    if not scenario.disruptions:
        raise InputError("A drill needs a disruption; add one to the scenario.")
    chance, given = random.Random(seed), scenario.to_dict()
    for entry in given["disruptions"]:
        for unused in ("groups", "known", "incident"):
            entry.pop(unused, None)
    first = min(each.start for each in scenario.disruptions)
    estimates = [
        {"disruption": number, "at": short_clock(at), "end": short_clock(end)}
        for number, real in enumerate(scenario.disruptions, start=1)
        if misleading and not isinstance(real, Delay)
        for at, end in _misleading(real, chance.choice((0.5, 0.7, 1.4)))
    ]
    fields: dict[str, Any] = {
        "start": short_clock(now or max(0, first // 60 - chance.randint(3, 8)) * 60),
        "scenario": {key: given[key] for key in (*SETTINGS, "disruptions") if key in given},
        "estimates": estimates,
    }
    return Drill(name=name, briefing=briefing, **fields)


def _late_trains(network: Network, scenario: Scenario) -> Iterator[Delay]:
    """Each is held, for as long as it is late, at the station where it is or that it left last."""
    running, calls = running_so_far(network, scenario), network.calls
    assert running is not None
    table = running.table
    to_come = np.flatnonzero((table.departure != ABSENT) & ~np.roll(running.arrived, -1))
    for row in to_come[np.unique(calls.train[to_come], return_index=True)[1]].tolist():
        if (late := table.arrival.item(row + 1) - calls.arrival.item(row + 1)) >= LATE_FROM:
            place: dict[str, Any] = {"start": short_clock(calls.departure.item(row))}
            place |= {"station": calls.station_ids[calls.station[row]], "minutes": late // 60}
            yield Delay(train=calls.train_ids[calls.train[row]], **place)


def _misleading(real: Disruption, factor: float) -> list[tuple[int, int]]:
    said = real.start + 300 * max(1, round(factor * (real.end - real.start) / 300))
    halfway = real.start + (min(said, real.end) - real.start) // 120 * 60
    return [(real.start, said), (halfway, real.end)] if halfway > real.start else []


def _period(real: Disruption) -> str:
    return f"from {short_clock(real.start)} to {short_clock(real.end)}"
