"""A drill: what really happens, and what is said about it when."""

import random
from collections.abc import Iterator, Sequence
from typing import Annotated, Any, Self

import numpy as np
from pydantic import Field, model_validator

from solver.analysis.stranded import STRANDED_AFTER
from solver.model.clock import short_clock
from solver.model.errors import InputError
from solver.model.network import Network
from solver.model.network.call_table import ABSENT
from solver.model.scenario import Scenario
from solver.model.scenario.disruptions import Breakdown, Delay, Disruption
from solver.model.scenario.running import LATE_FROM, running_so_far
from solver.model.schema import Clock, Name, Numeric, Record, Seconds, at_most
from solver.workflows.training.orders import MEASURES, Kind, Order

DRILL_FORMAT = 2
MOST_MESSAGES, LONGEST_MESSAGE, MOST_ORDERS = 200, 500, 5000
EXTENSION = 15 * 60
"""An estimate that runs out is put back by this much."""
AFTERMATH = 20 * 60
"""The clock runs on for this long after the last disruption."""
SETTINGS = ("weights", "category_weights", "train_weights", "rules", "turn_stations")
LATER_SETTINGS = ("measures", "diversions", "buses", "passengers", "reporting")
"""What a drill takes from a scenario, beside its disruptions. The later ones need format 2."""


class Estimate(Record):
    """From `at`, the `disruption` of that number, counted from 1, is expected to `end` then."""

    disruption: Annotated[int, Field(ge=1), Numeric]
    at: Clock
    end: Clock


class Message(Record):
    """It reaches the trainee `at` that time. As a `phase` it names one, and pauses the clock."""

    at: Clock
    text: Annotated[str, Field(min_length=1, max_length=LONGEST_MESSAGE)]
    phase: bool = False


class Marking(Record):
    """Points are lost for a train that is `stranded_after` so many seconds, and for news that
    passengers do not hear within `inform_within`. Each counts only if it is given.
    """

    stranded_after: Annotated[Seconds, Field(ge=STRANDED_AFTER)] | None = None
    inform_within: Seconds | None = None


USUAL_MARKING = Marking(stranded_after=1800, inform_within=600)


class Drill(Record):
    """`scenario` is the truth. Until a disruption has an estimate, its true end is announced.

    The trainee sees `name` and `briefing` from the start, so they must give nothing away.
    Up to the `start`, the trains run without any order. The debrief also scores against the
    `approved` orders.
    """

    format: int = 1
    name: Name
    briefing: str = ""
    start: Clock
    scenario: Scenario
    estimates: tuple[Estimate, ...] = ()
    script: Annotated[tuple[Message, ...], at_most(MOST_MESSAGES)] = ()
    marking: Marking = Marking()
    approved: Annotated[tuple[Order, ...], at_most(MOST_ORDERS)] | None = None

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
        given, measures = self.scenario.model_fields_set, self.scenario.measures.model_fields_set
        unused = given - {*SETTINGS, *LATER_SETTINGS, "disruptions", "format"}
        unused |= (
            measures - {*MEASURES.values()} | {"ordered"} & self.scenario.buses.model_fields_set
        )
        if unused:
            yield f"scenario: a drill has no use for {', '.join(sorted(unused))}; leave that out"
        if self.start >= self.end:
            yield f"start: is after the last disruption; use {short_clock(self.first_start)}"
        if any(each.known is not None or each.incident for each in truth):
            yield "scenario: each disruption is news as it starts; leave out known and incident"
        for message in self.script:
            if not self.start <= message.at < self.end:
                period = f"from {short_clock(self.start)} to {short_clock(self.end)}"
                yield f"script: {short_clock(message.at)} is outside the drill; use a time {period}"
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
        return sorted({*self._changes(), *ends, *(message.at for message in self.script)})

    def times_to_inform(self) -> list[int]:
        """When a disruption begins or gets a new estimate, if passengers are to hear of that."""
        if self.marking.inform_within is None:
            return []
        times = {
            max(time, self.start)
            for time in self._changes()
            for each in self.known_at(time).disruptions
            if each.end > max(time, self.start) and not isinstance(each, Delay)
            if each not in self.known_at(time - 1).disruptions
        }
        return sorted(times)

    def phase_at(self, time: int) -> str:
        begun = (each for each in self.script if each.phase and each.at <= time)
        return max(((each.at, each.text) for each in begun), default=(0, ""))[1]

    def takes(self, kind: Kind) -> bool:
        if kind == "inform":
            return self.marking.inform_within is not None
        return kind not in MEASURES or getattr(self.scenario.measures, MEASURES[kind])

    def changed(self, **fields: Any) -> "Drill":
        return Drill(**Drill(**self.to_dict() | fields).to_dict())

    def to_dict(self) -> dict[str, Any]:
        """The drill as its file holds it, in the oldest format that can."""
        later = {"script", "marking", "approved"}
        added = self.model_dump(mode="json", include=later, exclude_defaults=True)
        least = 2 if added or self.scenario.model_fields_set & {*LATER_SETTINGS} else 1
        own = self.model_dump(mode="json", exclude=later) | {"scenario": self.scenario.to_dict()}
        return own | added | {"format": least}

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
    script: Sequence[Message] = (),
    marking: Marking | None = None,
) -> Drill:
    """A training drill from a scenario. Raises `InputError`.

    Args:
        scenario: Its pins, clock, stranded passengers and later stages are left out. Its measures
            say whether trainees may divert, set back and order buses.
        name: The drill's name.
        briefing: What the trainee is told at the start.
        misleading: Whether each first estimate is too short or too long, and is put right halfway.
        seed: Seeds the random choices.
        network: With it, a scenario that has observed times gives a drill that begins at its
            clock, with the trains as late as they were then.
        script: Messages and phases, in a drill's own times.
        marking: What loses points. By default nothing does but hints.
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
    given["measures"] = {at: True for at in MEASURES.values() if getattr(scenario.measures, at)}
    given.get("buses", {}).pop("ordered", None)
    kept = [*SETTINGS, *(key for key in LATER_SETTINGS if given.get(key)), "disruptions"]
    first = min([*(each.start for each in scenario.disruptions), *(each.at for each in script)])
    estimates = [
        {"disruption": number, "at": short_clock(at), "end": short_clock(end)}
        for number, real in enumerate(scenario.disruptions, start=1)
        if misleading and not isinstance(real, Delay)
        for at, end in _misleading(real, chance.choice((0.5, 0.7, 1.4)))
    ]
    fields: dict[str, Any] = {
        "start": short_clock(now or max(0, first // 60 - chance.randint(3, 8)) * 60),
        "scenario": {key: given[key] for key in kept if key in given},
        "estimates": estimates,
    }
    drill = Drill(name=name, briefing=briefing, script=tuple(script), **fields)
    return drill.changed(marking=marking or Marking())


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
