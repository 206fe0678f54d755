"""A breakdown laid on a network: the run that fails, what is lost with it, and who is stranded."""

from collections.abc import Iterator
from itertools import pairwise
from statistics import fmean
from typing import NamedTuple

import numpy as np

from solver.model.clock import short_clock
from solver.model.error_messages import suggestion
from solver.model.network import Network, Train
from solver.model.network.call_table import Floats
from solver.model.plan import Ideal
from solver.model.scenario.disruptions import Breakdown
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


def breakdown_of(scenario: Scenario) -> Breakdown | None:
    return next((each for each in scenario.disruptions if isinstance(each, Breakdown)), None)


def failure_of(network: Network, breakdown: Breakdown) -> Failure:
    """The breakdown must fit the network; see `breakdown_problems`."""
    calls, train = network.calls, network.trains[breakdown.train]
    place = _failed_place(train, breakdown)
    assert place is not None

    def runs(one: Train) -> range:
        index = calls.train_ids.index(one.id)
        return range(calls.first[index], calls.first[index + 1] - 1)

    lost, onward = set(runs(train)[place + 1 :]), train.next
    while onward is not None and not _finds_a_spare(network, onward, breakdown):
        lost.update(runs(network.trains[onward]))
        onward = network.trains[onward].next
    transfer = train.calls[place + 1].station
    return Failure(breakdown, runs(train)[place], transfer, frozenset(lost), onward)


def _finds_a_spare(network: Network, train: str, breakdown: Breakdown) -> bool:
    first = network.trains[train].calls[0]
    return network.stations[first.station].yard and (first.departure or 0) >= breakdown.end


def _places(train: Train, breakdown: Breakdown) -> list[int]:
    steps = enumerate(pairwise(call.station for call in train.calls))
    return [place for place, ends in steps if set(ends) == set(breakdown.between)]


def _times(train: Train, place: int) -> tuple[int, int]:
    return train.calls[place].departure or 0, train.calls[place + 1].arrival or 0


def _failed_place(train: Train, breakdown: Breakdown) -> int | None:
    for place in _places(train, breakdown):
        leaves, arrives = _times(train, place)
        if leaves <= breakdown.start <= arrives:
            return place
    return None


def delay_weights(network: Network, scenario: Scenario, failure: Failure) -> Floats:
    """By train: what a minute of delay at its last station costs.

    A train whose `passengers` are not given carries the mean of those that are.
    """
    trains = network.trains.values()
    given = [train.passengers for train in trains if train.passengers is not None]
    usual = fmean(given) if given else PASSENGERS_A_UNIT_OF_WEIGHT
    loads = [usual if train.passengers is None else train.passengers for train in trains]
    factors = [scenario.train_weights.get(train.id, 1.0) for train in trains]
    weights = np.multiply(loads, factors) / PASSENGERS_A_UNIT_OF_WEIGHT
    weights[network.calls.train[failure.run]] = 0
    return weights


def passenger_price(alpha: float, ideal: Ideal) -> float:
    """The weighted minutes of delay that saving one more passenger is worth.

    At either end of `alpha`, one aim comes strictly before the other, and no price is needed.
    """
    if alpha in (0, 1) or not ideal.saved:
        return 0.0
    return alpha / (1 - alpha) * max(ideal.delay or 0.0, LEAST_SCALE) / ideal.saved


def breakdown_problems(network: Network, breakdown: Breakdown) -> Iterator[str]:
    if (train := network.trains.get(breakdown.train)) is None:
        fix = suggestion(breakdown.train, network.trains, "use a number from the trains table")
        yield f"train {breakdown.train!r} is not in {network.name}; {fix}"
        return
    stretch = " and ".join(breakdown.between)
    if not (places := _places(train, breakdown)):
        route = ", ".join(call.station for call in train.calls)
        yield (
            f"train {train.id} has no run between {stretch}; "
            f"name two stations that follow each other in {route}"
        )
    elif (place := _failed_place(train, breakdown)) is None:
        leaves, arrives = map(short_clock, _times(train, places[0]))
        yield (
            f"train {train.id} is not between {stretch} at {short_clock(breakdown.start)}; "
            f"choose a start from {leaves} to {arrives}"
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


def combination_problems(scenario: Scenario) -> Iterator[str]:
    """What the model for a breakdown cannot honour."""
    if breakdown_of(scenario) is None:
        return
    for clashes, what, fix in (
        (len(scenario.disruptions) > 1, "other disruptions", "remove them"),
        (scenario.level == "micro", "the micro level", "choose the macro level"),
        (scenario.flexibility is not None, "flexible paths", "switch them off"),
        (scenario.pins, "pins", "remove them"),
        (scenario.past, "a clock that has been moved on", "plan it from its start"),
        (getattr(scenario, "resources", ()), "rolling stock or crew", "switch them off"),
        (not scenario.measures.retiming, "a ban on retiming", "switch retiming on"),
    ):
        if clashes:
            yield f"a breakdown cannot be combined with {what}; {fix}"
