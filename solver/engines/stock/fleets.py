"""Each fleet's own problem: its trips, what they may run as, and what each choice costs."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cache, cached_property, partial

from solver.engines.stock.composition_changes import UNCOVERED, Change, changes, compositions
from solver.engines.stock.trips import StockTrip, TripLink, Working, workings
from solver.model.assumed.stock import stock_of, wanted_at_end_of_day
from solver.model.network import Network
from solver.model.network.stock import Stock, StockPenalties, Units
from solver.model.plan import Plan
from solver.model.scenario import Scenario

Choice = dict[StockTrip, Units]
Options = Mapping[StockTrip, tuple[Units, ...]]
Store = tuple[str, str]
"""A station, and a type of unit."""

_TIE_BREAK = 1.0  # keeps the planned units where others are as good
_LEAST_PENALTY = 10.0  # so that a trip is covered where it can be, even at a penalty of 0


@dataclass(frozen=True)
class Fleet:
    """`name` lists several fleets where the timetable gives one's unit to another's train."""

    name: str
    stock: Stock
    penalties: StockPenalties
    links: list[TripLink]
    options: Options
    wanted: Mapping[Store, int]

    @cached_property
    def trips(self) -> list[StockTrip]:
        """In order of departure, and each after the one that brings its units."""
        return sorted(self.options, key=lambda trip: trip.departure)

    def start(self, store: Store) -> int:
        return self.stock.inventories[store].start if store in self.stock.inventories else 0

    def movements(self, link: TripLink, change: Change) -> Iterator[tuple[Store, int, int]]:
        """Each inventory that a change touches, when, and by how many units."""
        for unit, count in change.moved:
            if count < 0 and link.after:
                yield (link.after.origin, unit), link.after.departure, count
            elif link.before:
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
            return max(self.trip_penalty(trip, units), _LEAST_PENALTY) * trip.reluctance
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

    def _end_of_day(self, choice: Choice) -> float:
        surplus = Counter({store: self.start(store) - want for store, want in self.wanted.items()})
        for link in self.links:
            for store, _, count in self.movements(link, made(link, choice)):
                surplus[store] += count
        return self.penalties.end_of_day * sum(map(abs, surplus.values()))


def made(link: TripLink, choice: Choice) -> Change:
    """The one change that joins the chosen units."""
    before, after = ((choice[trip],) if trip else None for trip in (link.before, link.after))
    return changes(link.freedom, before, after)[0]


def fleets(network: Network, scenario: Scenario, plan: Plan) -> list[Fleet]:
    stock, wanted = stock_of(network), wanted_at_end_of_day(network)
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
            [link for working, own in every if own <= group for link in working],
            {
                trip: (trip.left_as,) if trip.left_as else fitting(own, trip.max_carriages)
                for working, own in every
                for _, trip, _ in working
                if trip and own <= group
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
    trips = [trip for _, trip, _ in working if trip]
    return trips[0].brings | {stock.types[(at.left_as or at.planned)[0]].fleet for at in trips}


def _fitting(stock: Stock, names: frozenset[str], most: int | None) -> tuple[Units, ...]:
    every = (units for fleet in sorted(names) for units in compositions(stock, fleet))
    return (*(units for units in every if not most or stock.carriages(units) <= most), UNCOVERED)
