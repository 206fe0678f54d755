"""A circulation at once, for when the model has no time to find a better one."""

import heapq
from collections import Counter

from solver.engines.stock.composition_changes import Change, changes
from solver.engines.stock.fleets import Choice, Fleet, Store, made
from solver.engines.stock.trips import StockTrip, TripLink


def first_come_first_served(fleet: Fleet) -> Choice:
    """Each trip in turn takes the cheapest units that are ready. It can always take none."""
    into = {link.after: link for link in fleet.links if link.after}
    ends = {link.before: link for link in fleet.links if link.after is None}
    ready = Counter({store: own.start for store, own in fleet.stock.inventories.items()})
    coming: list[tuple[int, Store, int]] = []
    choice: Choice = {}
    for trip in fleet.trips:
        while coming and coming[0][0] <= trip.departure:
            _, store, count = heapq.heappop(coming)
            ready[store] += count
        choice[trip] = _cheapest(fleet, into[trip], trip, choice, ready).after
        for link in filter(None, (into[trip], ends.get(trip))):
            for store, time, count in fleet.movements(link, made(link, choice)):
                heapq.heappush(coming, (time, store, count))
    return choice


def _cheapest(
    fleet: Fleet, link: TripLink, trip: StockTrip, choice: Choice, ready: Counter[Store]
) -> Change:
    before = (choice[link.before],) if link.before else None
    return min(
        (
            change
            for change in changes(link.freedom, before, fleet.options[trip])
            if trip.left_as
            or all(count > 0 or ready[trip.origin, unit] >= -count for unit, count in change.moved)
        ),
        key=lambda change: fleet.trip_price(trip, change.after) + fleet.change_price(link, change),
    )
