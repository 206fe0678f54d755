"""A timetable as the composition model sees it: trips, and the links that lead to each."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import combinations, pairwise
from typing import NamedTuple

from solver.checking.row_order import in_timetable_order
from solver.model.assumed.stock import fleets_brought, planned_circulation, stock_of
from solver.model.network import Network
from solver.model.network.duty_calls import first_rows
from solver.model.network.stock import End, Units
from solver.model.plan import Plan
from solver.model.plan.circulation import CallKey, reverses_at
from solver.model.resource_history import failed_units, followed_circulation
from solver.model.scenario import Scenario
from solver.rules.cancellation import Cancellability


@dataclass(frozen=True, eq=False)
class StockTrip:
    """A train between two calls at which its units can change."""

    train: str
    first: int
    last: int
    origin: str
    destination: str
    departure: int
    arrival: int
    planned: Units
    turned_round: bool
    max_carriages: int | None  # of the stations at which it stops
    left_as: Units | None  # if it has left
    reluctance: float  # multiplies the penalty for leaving it uncovered
    brings: frozenset[str]  # the fleets of the unused or spare unit that it starts with
    lent: frozenset[Units]  # with `unit_of`, all that it may leave as, each sorted
    fails: bool  # its units break down, and work no more


class Freedom(NamedTuple):
    """What may happen at a link. Its ends are those of the train as it leaves."""

    flips: bool = False  # the units leave in the opposite order to that of the trip before
    couple: End = "no"
    uncouple: End = "no"
    may_start: bool = True  # the timetable lets the second trip run without the first
    may_stable: bool = True  # and the first without the second
    planned_coupling: bool = False
    planned_uncoupling: bool = False
    kept: Units | None = None  # what is left after an uncoupling that has already begun


class TripLink(NamedTuple):
    """`None` is the station's inventory."""

    before: StockTrip | None
    after: StockTrip | None
    freedom: Freedom


Working = list[TripLink]
"""The links from where a train's units leave an inventory to where they are put away."""

_OTHER_END: dict[End, End] = {"front": "rear", "rear": "front", "both": "both", "no": "no"}


def workings(network: Network, scenario: Scenario, plan: Plan) -> list[Working]:
    return list(_Timetable(network, scenario, plan).workings())


def trips_of(working: Working) -> list[StockTrip]:
    return [link.after for link in working if link.after]


class _Timetable:
    def __init__(self, network: Network, scenario: Scenario, plan: Plan) -> None:
        self._network, self._calls, self._stock = network, plan.all_trains, stock_of(network)
        self._planned = planned_circulation(network)
        self._now, self._followed = followed_circulation(network, scenario)
        self._failed = failed_units(network, scenario)
        ordered = replace(plan, calls=in_timetable_order(network, plan))
        self._cancellability = Cancellability(network, scenario, ordered)
        self._trips = {train: list(self._cut(train)) for train in network.trains}
        self._fed = {train.next for train in network.trains.values()} | {
            train for train, own in plan.added.items() if own.kind != "extra"
        }

    def workings(self) -> Iterator[Working]:
        onward = {trip: self._onward(trip) for own in self._trips.values() for trip in own}
        followers = set(onward.values())
        for first in (trip for trip in onward if trip not in followers):
            chain: list[StockTrip | None] = [None, first]
            while last := chain[-1]:
                chain.append(onward[last])
            yield [
                TripLink(one, other, self._freedom(one, other)) for one, other in pairwise(chain)
            ]

    def _cut(self, train: str) -> Iterator[StockTrip]:
        calls, planned = self._calls[train], self._network.trains[train].calls
        units, first = self._planned.units_by_run(train), 0
        for at, call in enumerate(calls):
            recomposes = planned[at].stop and self._stock.at(call.station).recomposes
            if call.arrival is None:
                first = at
            elif call.departure is None or recomposes:
                yield self._trip(train, first, at, units[first])
                first = at

    def _trip(self, train: str, first: int, last: int, units: Units) -> StockTrip:
        calls, planned = self._calls[train], self._network.trains[train].calls
        stops = [first, *(at for at in range(first + 1, last) if planned[at].stop), last]
        limits = (self._stock.at(calls[at].station).max_carriages for at in stops)
        departure = calls[first].departure or 0
        has_left, offset = departure < self._now, first_rows(self._network)[train]
        return StockTrip(
            *(train, first, last, calls[first].station, calls[last].station),
            departure=departure,
            arrival=calls[last].arrival or 0,
            planned=units,
            turned_round=sum(reverses_at(calls, at) for at in range(first + 1, last)) % 2 == 1,
            max_carriages=min(filter(None, limits), default=None),
            left_as=self._followed.units_by_run(train).get(first) if has_left else None,
            reluctance=self._cancellability.reluctance(offset + first, offset + last),
            brings=frozenset(fleets_brought(self._network, calls[first])),
            lent=self._lent(train, first),
            fails=(train, last) in self._failed,
        )

    def _lent(self, train: str, first: int) -> frozenset[Units]:
        """All the units of the train that lends them, or some if a stop is too short for all."""
        if (lender := self._calls[train][first].unit_of) is None:
            return frozenset()
        units = tuple(sorted(self._stock.compositions[lender][0].units))
        stops = (call.station for call in self._network.trains[train].calls[first:] if call.stop)
        limits = filter(None, (self._stock.at(stop).max_carriages for stop in stops))
        fits = all(self._stock.carriages(units) <= most for most in limits)
        counts = range(len(units) if fits else 1, len(units) + 1)
        return frozenset(part for count in counts for part in combinations(units, count))

    def _onward(self, trip: StockTrip) -> StockTrip | None:
        call = self._calls[trip.train][trip.last]
        if call.departure is not None:
            return next(own for own in self._trips[trip.train] if own.first == trip.last)
        if call.turns_to is None or call.yard:
            return None
        return next(
            other
            for other in self._trips[call.turns_to]
            if other.origin == call.station
            and other.departure >= trip.arrival
            and self._calls[other.train][other.first].arrival is None
        )

    def _freedom(self, before: StockTrip | None, after: StockTrip | None) -> Freedom:
        planned = Freedom(
            planned_coupling=bool(after and (after.train, after.first) in self._planned.couplings),
            planned_uncoupling=bool(before and _arrival(before) in self._planned.uncouplings),
        )
        if before is None or after is None:
            return planned
        rule, arriving = self._stock.at(after.origin), self._calls[before.train]
        heads_to = self._calls[after.train][after.first + 1].station
        reverses = arriving[before.last - 1].station == heads_to
        kept = self._kept(before, reverses)
        has_time = after.departure - before.arrival >= rule.coupling_time
        uncouple = _OTHER_END[rule.uncouple] if reverses else rule.uncouple
        return planned._replace(
            flips=before.turned_round != reverses,
            couple=rule.couple if has_time else "no",
            uncouple=uncouple if has_time or kept else "no",
            may_start=after.first == 0 and after.train not in self._fed,
            may_stable=self._network.stations[after.origin].yard
            or before.last == len(arriving) - 1,
            kept=kept,
        )

    def _kept(self, before: StockTrip, reverses: bool) -> Units | None:
        uncoupling = self._followed.uncouplings.get(_arrival(before))
        if uncoupling is None or before.arrival >= self._now:
            return None
        return uncoupling.needed if uncoupling.reverses == reverses else uncoupling.needed[::-1]


def _arrival(trip: StockTrip) -> CallKey:
    return trip.train, trip.last
