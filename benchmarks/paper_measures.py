"""A plan's figures, counted as the papers count them."""

from collections import Counter
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from solver import Network, Plan, list_turns

TOY_SECOND_0 = 8 * 3600


class Service(NamedTuple):
    """Ghaemi's unit: a train from one stop to the next. `delay` is that of its arrival."""

    category: str
    cancelled: bool
    delay: int


def services_up_to_oss(network: Network, plan: Plan) -> Iterator[Service]:
    for train in network.trains.values():
        calls = zip(train.calls, plan.trains[train.id], strict=True)
        stops = [(due, made) for due, made in calls if due.stop and due.station != "Ht"]
        for _, (due, made) in pairwise(stops):
            assert due.arrival is not None
            delay = 0 if made.arrival is None else made.arrival - due.arrival
            yield Service(train.category, made.arrival is None, delay)


def losses_up_to_oss(network: Network, plan: Plan, category: str) -> tuple[int, int]:
    """The cancelled services of a category, and its seconds of arrival delay."""
    own = [one for one in services_up_to_oss(network, plan) if one.category == category]
    return sum(one.cancelled for one in own), sum(one.delay for one in own)


def short_turns(network: Network, plan: Plan, category: str) -> Counter[str]:
    """By station."""
    return Counter(
        turn.station
        for turn in list_turns(network, plan)
        if turn.kind == "short" and network.trains[turn.arriving].category == category
    )


def arrival_delay(network: Network, plan: Plan) -> int:
    """In seconds, over all runs that are made."""
    return sum(
        made.arrival - due.arrival
        for train in network.trains.values()
        for due, made in zip(train.calls, plan.trains[train.id], strict=True)
        if made.arrival is not None and due.arrival is not None
    )


def toy_times(plan: Plan) -> dict[tuple[str, str], tuple[int, ...]]:
    """The plan and its slots, laid out like `published.TOY`."""
    return {
        (train, call.station): tuple(
            time - TOY_SECOND_0
            for time in (
                call.arrival,
                call.earliest_arrival,
                call.latest_arrival,
                call.departure,
                call.latest_departure,
            )
            if time is not None
        )
        for train, calls in plan.trains.items()
        for call in calls[1:-1]
    }
