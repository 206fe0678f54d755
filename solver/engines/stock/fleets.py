"""Each fleet's own problem: its trips, what they may run as, and what each choice costs."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cache, cached_property, partial

from solver.engines.stock.composition_changes import UNCOVERED, Change, changes, compositions
from solver.engines.stock.trips import StockTrip, TripLink, Working, trips_of, workings
from solver.model.assumed.stock import wanted_at_end_of_day
from solver.model.network import Network
from solver.model.network.stock import Stock, StockPenalties, Units
from solver.model.plan import Plan
from solver.model.resource_history import stock_at_dawn
from solver.model.scenario import Scenario
from solver.rules.cancellation import LEAST_PENALTY

Choice = dict[StockTrip, Units]
Options = Mapping[StockTrip, tuple[Units, ...]]
Store = tuple[str, str]
"""A station, and a type of unit."""

_TIE_BREAK = 1.0  # keeps the planned units where others are as good


@dataclass(frozen=True)
class Fleet:
    """`name` lists several fleets where the timetable gives one's unit to another's train."""

    name: str
    stock: Stock
    penalties: StockPenalties
    workings: list[Working]
    options: Options
    wanted: Mapping[Store, int]

    @cached_property
    def trips(self) -> list[StockTrip]:
        """In order of departure, and each after the one that brings its units."""
        return sorted(self.options, key=lambda trip: trip.departure)

    @cached_property
    def links(self) -> list[TripLink]:
        return [link for working in self.workings for link in working]

    @cached_property
    def least_deviation(self) -> float:
        """The lowest price at which any trip can run otherwise than planned."""
        others = ((trip, units) for trip, own in self.options.items() for units in own)
        prices = (self.trip_price(trip, units) for trip, units in others if units != trip.planned)
        return min(prices, default=math.inf)

    def start(self, store: Store) -> int:
        return self.stock.inventories[store].start if store in self.stock.inventories else 0

    def movements(self, link: TripLink, change: Change) -> Iterator[tuple[Store, int, int]]:
        """Each inventory that a change touches, when, and by how many units."""
        for unit, count in change.moved:
            if count < 0 and link.after:
                yield (link.after.origin, unit), link.after.departure, count
            elif link.before and not link.before.fails:
                station = link.before.destination
                ready = link.before.arrival + self.stock.at(station).reuse_time
                yield (station, unit), ready, count

    def trip_penalty(self, trip: StockTrip, units: Units) -> float:
        penalties = self.penalties
        if units == UNCOVERED:
            minutes = (trip.arrival - trip.departure) / 60
            return penalties.uncovered_trip + penalties.uncovered_minute * minutes
        extra = self.stock.carriages(units) - self.stock.carriages(trip.planned)
        return max(extra * penalties.extra_carriage, -extra * penalties.missing_carriage)

    def change_penalty(self, change: Change) -> float:
        new, cancelled = self.penalties.new_shunting, self.penalties.cancelled_shunting
        return new * change.new_shunting + cancelled * change.cancelled_shunting

    def trip_price(self, trip: StockTrip, units: Units) -> float:
        """The penalty, raised where the timetable could hardly follow."""
        if units == UNCOVERED:
            return max(self.trip_penalty(trip, units), LEAST_PENALTY) * trip.reluctance
        return self.trip_penalty(trip, units) + _TIE_BREAK * (units != trip.planned)

    def change_price(self, link: TripLink, change: Change) -> float:
        stranding = self.trip_price(link.after, UNCOVERED) if change.strands and link.after else 0
        return self.change_penalty(change) + stranding

    def cost(self, choice: Choice) -> float:
        """The paper's objective."""
        trips = sum(self.trip_penalty(*chosen) for chosen in choice.items())
        shunting = sum(self.change_penalty(made(link, choice)) for link in self.links)
        return trips + shunting + self._end_of_day(choice)

    def price(self, choice: Choice) -> float:
        """What the model minimises."""
        trips = sum(self.trip_price(*chosen) for chosen in choice.items())
        shunting = sum(self.change_price(link, made(link, choice)) for link in self.links)
        return trips + shunting + self._end_of_day(choice)

    def off_balance(self, choice: Choice) -> Counter[Store]:
        """The units beyond those that are wanted at the end of the day, which may be negative."""
        surplus = Counter({store: self.start(store) - want for store, want in self.wanted.items()})
        for link in self.links:
            for store, _, count in self.movements(link, made(link, choice)):
                surplus[store] += count
        return surplus

    def _end_of_day(self, choice: Choice) -> float:
        return self.penalties.end_of_day * sum(map(abs, self.off_balance(choice).values()))


def made(link: TripLink, choice: Choice) -> Change:
    """The one change that joins the chosen units."""
    before, after = ((choice[trip],) if trip else None for trip in (link.before, link.after))
    return changes(link.freedom, before, after)[0]


def fleets(network: Network, scenario: Scenario, plan: Plan) -> list[Fleet]:
    stock, wanted = stock_at_dawn(network, scenario, plan), wanted_at_end_of_day(network)
    every = [(working, _fleets_of(stock, working)) for working in workings(network, scenario, plan)]
    groups = {kind.fleet: frozenset([kind.fleet]) for kind in stock.types.values()}
    for _, own in every:
        joined = frozenset().union(*(groups[fleet] for fleet in own))
        groups |= dict.fromkeys(joined, joined)
    fitting = cache(partial(_fitting, stock))
    return [
        Fleet(
            " and ".join(sorted(group)),
            stock,
            scenario.stock_penalties,
            [working for working, own in every if own <= group],
            {
                trip: _options(trip, fitting(own, trip.max_carriages))
                for working, own in every
                if own <= group
                for trip in trips_of(working)
            },
            {
                store: count
                for store, count in wanted.items()
                if stock.types[store[1]].fleet in group
            },
        )
        for group in dict.fromkeys(groups.values())
    ]


def _fleets_of(stock: Stock, working: Working) -> frozenset[str]:
    trips = trips_of(working)
    return trips[0].brings | {stock.types[(at.left_as or at.planned)[0]].fleet for at in trips}


def _options(trip: StockTrip, fitting: tuple[Units, ...]) -> tuple[Units, ...]:
    if trip.left_as:
        return (trip.left_as,)
    if not trip.lent:
        return fitting
    return tuple(units for units in fitting if not units or tuple(sorted(units)) in trip.lent)


def _fitting(stock: Stock, names: frozenset[str], most: int | None) -> tuple[Units, ...]:
    every = (units for fleet in sorted(names) for units in compositions(stock, fleet))
    return (*(units for units in every if not most or stock.carriages(units) <= most), UNCOVERED)
