"""A breakdown laid on a network: the run that fails, what is lost with it, and who is stranded."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from statistics import fmean
from typing import NamedTuple

import numpy as np

from solver.model.clock import short_clock
from solver.model.error_messages import suggestion
from solver.model.network import Network, Train
from solver.model.network.call_table import ABSENT, Flags, Floats
from solver.model.plan import Ideal, PlanTable
from solver.model.scenario.disruptions import Breakdown, Disruption
from solver.model.scenario.scenario import Scenario

PASSENGERS_A_UNIT_OF_WEIGHT = 1000
LEAST_SCALE = 1.0
"""Weighted minutes. It stands in for a smaller least delay, so that nothing is divided by 0."""


class Failure(NamedTuple):
    """Rows are those of `network.calls`, and a run has the row of its departure."""

    breakdown: Breakdown
    run: int
    transfer: str  # the station to which the train is pulled
    lost: frozenset[int]  # the runs that its unit can no longer make
    spare_for: str | None  # the train from which a spare unit does the rest of its work


class Ride(NamedTuple):
    """A train carries stranded passengers between two rows, and leaves no sooner than `ready`."""

    on: int
    off: int
    ready: int


class ScenarioWithRides(Scenario):
    """How the seat stage tells the timetable's engines where to stop. No user ever sees one."""

    rides: tuple[Ride, ...] = ()


def with_rides(scenario: Scenario, rides: Iterable[Ride]) -> Scenario:
    fields = {**dict(scenario), "rides": tuple(rides)}
    return ScenarioWithRides.model_construct(set(scenario.model_fields_set), **fields)


def breakdowns(disruptions: Iterable[Disruption]) -> list[Breakdown]:
    return [each for each in disruptions if isinstance(each, Breakdown)]


def breakdown_of(scenario: Scenario) -> Breakdown | None:
    """The first, if there is any."""
    return next(iter(breakdowns(scenario.disruptions)), None)


def has_only_breakdowns(scenario: Scenario) -> bool:
    """If so, delay is priced and limited as Hong et al. do, and not by weights and `max_delay`."""
    return 0 < len(breakdowns(scenario.disruptions)) == len(scenario.disruptions)


def failures_of(network: Network, disruptions: Iterable[Disruption]) -> list[Failure]:
    return [failure_of(network, breakdown) for breakdown in breakdowns(disruptions)]


def failure_of(network: Network, breakdown: Breakdown) -> Failure:
    """The breakdown must fit the network; see `breakdown_problems`."""
    calls, train = network.calls, network.trains[breakdown.train]
    place = _failed_place(train, breakdown)

    def runs(one: Train) -> range:
        index = calls.train_ids.index(one.id)
        return range(calls.first[index], calls.first[index + 1] - 1)

    lost, onward = set(runs(train)[place + 1 :]), train.next
    while onward is not None and not _finds_a_spare(network, onward, breakdown):
        lost.update(runs(network.trains[onward]))
        onward = network.trains[onward].next
    transfer = train.calls[place + 1].station
    return Failure(breakdown, runs(train)[place], transfer, frozenset(lost), onward)


def lost_runs(network: Network, failures: Iterable[Failure]) -> Flags:
    """By row: the runs that the failed units were still to make."""
    lost = np.zeros(len(network.calls), dtype=np.bool_)
    lost[[row for failure in failures for row in failure.lost]] = True
    return lost


def _finds_a_spare(network: Network, train: str, breakdown: Breakdown) -> bool:
    first = network.trains[train].calls[0]
    return network.stations[first.station].yard and (first.departure or 0) >= breakdown.end


def _places(train: Train, breakdown: Breakdown) -> list[int]:
    steps = enumerate(pairwise(call.station for call in train.calls))
    return [place for place, ends in steps if set(ends) == set(breakdown.between)]


def _failed_place(train: Train, breakdown: Breakdown) -> int:
    """Of its runs on the section, the one due at the start, or else the last one before."""
    places = _places(train, breakdown)
    begun = [at for at in places if (train.calls[at].departure or 0) <= breakdown.start]
    due = [at for at in begun if breakdown.start <= (train.calls[at + 1].arrival or 0)]
    return (due or begun[-1:] or places)[0]


def delay_weights(network: Network, scenario: Scenario, failures: Iterable[Failure]) -> Floats:
    """By train: what a minute of delay at its last station costs. A failed train's is free.

    A train whose `passengers` are not given carries the mean of those that are.
    """
    trains = network.trains.values()
    given = [train.passengers for train in trains if train.passengers is not None]
    usual = fmean(given) if given else PASSENGERS_A_UNIT_OF_WEIGHT
    loads = [usual if train.passengers is None else train.passengers for train in trains]
    factors = [scenario.train_weights.get(train.id, 1.0) for train in trains]
    weights = np.multiply(loads, factors) / PASSENGERS_A_UNIT_OF_WEIGHT
    weights[network.calls.train[[failure.run for failure in failures]]] = 0
    return weights


def passenger_price(alpha: float, ideal: Ideal) -> float:
    """The weighted minutes of delay that saving one more passenger is worth.

    At either end of `alpha`, one aim comes strictly before the other, and no price is needed.
    """
    if alpha in (0, 1) or not ideal.saved:
        return 0.0
    return alpha / (1 - alpha) * max(ideal.delay or 0.0, LEAST_SCALE) / ideal.saved


def breakdown_problems(network: Network, scenario: Scenario, breakdown: Breakdown) -> Iterator[str]:
    if (train := network.trains.get(breakdown.train)) is None:
        fix = suggestion(breakdown.train, network.trains, "use a number from the trains table")
        yield f"train {breakdown.train!r} is not in {network.name}; {fix}"
        return
    stretch = " and ".join(breakdown.between)
    if not _places(train, breakdown):
        route = ", ".join(call.station for call in train.calls)
        yield (
            f"train {train.id} has no run between {stretch}; "
            f"name two stations that follow each other in {route}"
        )
        return
    place = _failed_place(train, breakdown)
    leaves, arrives = train.calls[place].departure or 0, train.calls[place + 1].arrival or 0
    # What went wrong before may have made the train late.
    before = [other.start for other in scenario.disruptions if other.start < breakdown.start]
    may_be_late = scenario.clock is not None or min(before, default=arrives + 1) <= arrives
    if breakdown.start < leaves or (breakdown.start > arrives and not may_be_late):
        yield (
            f"train {train.id} is not between {stretch} at {short_clock(breakdown.start)}; "
            f"choose a start from {short_clock(leaves)} to {short_clock(arrives)}"
        )
    else:
        yield from _group_problems(train, place, breakdown)


def _group_problems(train: Train, place: int, breakdown: Breakdown) -> Iterator[str]:
    transfer, *ahead = (call.station for call in train.calls[place + 1 :])
    for station in breakdown.groups:
        if station not in ahead:
            fix = f"use {', '.join(ahead)}" if ahead else "its route ends there, so name no groups"
            yield (
                f"groups: {station!r} is not on train {train.id}'s way beyond {transfer}, "
                f"where its passengers get off; {fix}"
            )


def absent_trains(network: Network, scenario: Scenario, plan: PlanTable | None) -> Iterator[str]:
    """The breakdowns of trains that cannot be there. `plan` was followed up to the clock."""
    failures = failures_of(network, scenario.disruptions)
    numbers = [n for n, at in enumerate(scenario.disruptions, start=1) if isinstance(at, Breakdown)]
    for number, failure in zip(numbers, failures, strict=True):
        others = [
            at
            for at, own in zip(failures, numbers, strict=True)
            if own < number or at.run != failure.run
        ]
        if problem := _why_absent(plan, failure, others):
            yield f"disruption {number} (breakdown): train {failure.breakdown.train} {problem}"


def _why_absent(plan: PlanTable | None, failure: Failure, others: Sequence[Failure]) -> str | None:
    for other in others:
        if failure.run == other.run or failure.run in other.lost:
            train, when = other.breakdown.train, short_clock(other.breakdown.start)
            return f"has no unit left to fail, as train {train} fails at {when}; remove one of them"
    if plan is None:
        return None
    start = failure.breakdown.start
    if (arrival := plan.arrival.item(failure.run + 1)) == ABSENT:
        return f"does not run to {failure.transfer} in the plan in force; choose another train"
    if arrival < start:
        return (
            f"reaches {failure.transfer} at {short_clock(arrival)} in the plan in force; choose "
            f"the section that it is on at {short_clock(start)}"
        )
    return None
