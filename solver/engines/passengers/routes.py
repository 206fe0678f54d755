"""Choice sets: the routes that a passenger considers, and the logit shares of each."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from solver.engines.passengers.arrays import keyed, least_onward, total_by
from solver.engines.passengers.geography import distances, station_numbers
from solver.engines.passengers.legs import Legs, no_legs
from solver.engines.passengers.service import Service
from solver.model.network import Network
from solver.model.network.call_table import Flags, Floats, Ints
from solver.model.network.demand import RouteChoice
from solver.model.progress import StopSignal

if TYPE_CHECKING:
    from solver.engines.passengers.search import Found

LEAST_ODDS = 1e-3
"""A route that would draw less than this share of another's passengers is not considered."""
END_OF_TIME = 1 << 21
_KM_ROUNDING, _MINUTE_ROUNDING = 0.5, 1e-9


class StoppedError(Exception):
    """The caller's stop signal was set."""


@dataclass(frozen=True, eq=False)
class Routes(Legs):
    """Sorted by pair and departure. A route is in the choice set from after `opens` to `departs`.

    `cost` is in generalised minutes, without the first wait.
    """

    pair: Ints
    departs: Ints
    arrives: Ints
    cost: Floats
    opens: Ints

    @cached_property
    def keys(self) -> Ints:
        return keyed(self.pair, self.departs)

    def open_at(self, pair: Ints, time: Ints) -> tuple[Ints, Ints]:
        """The choice set of each passenger, as their indices beside those of the routes."""
        first_open = np.append(least_onward(self.pair, self.opens + 1), END_OF_TIME)
        pairs = np.append(self.pair, -1)
        who, route = np.arange(len(pair)), np.searchsorted(self.keys, keyed(pair, time))
        found = [(who[:0], route[:0])]
        while len(who):
            more = (pairs[route] == pair[who]) & (first_open[route] <= time[who])
            who, route = who[more], route[more]
            is_open = self.opens[route] < time[who]
            found.append((who[is_open], route[is_open]))
            route = route + 1
        who, route = map(np.concatenate, zip(*found, strict=True))
        order = np.argsort(who, kind="stable")
        return who[order], route[order]


class Planner(NamedTuple):
    """A journey planner for one network."""

    network: Network
    choice: RouteChoice
    stop: StopSignal | None = None

    def transfer_times(self) -> Ints:
        """By station. A planned connection shows that less time is enough there."""
        number = station_numbers(self.network)
        times = np.full(len(number), self.choice.min_transfer_time)
        for connection in self.network.connections:
            at = number[connection.station]
            times[at] = min(times[at], connection.transfer_time)
        return times

    def routes(
        self,
        service: Service,
        origin: Ints,
        destination: Ints,
        period: tuple[int, int] = (0, END_OF_TIME),
        any_detour: bool = False,
    ) -> Routes:
        """The routes of each pair of stations that leave and arrive within a period."""
        from solver.engines.passengers.search import Found, RouteSearch  # brings in Numba

        search = RouteSearch(service, self.choice, self.transfer_times(), period)
        detour = math.inf if any_detour else self.choice.max_detour
        most_km = detour * (distances(self.network)[origin, destination] + _KM_ROUNDING)
        none = no_legs(0)
        parts = [self._priced(service, Found(origin[:0], none.board, none.alight, np.zeros(0)))]
        for found in search.ways(origin, destination):
            if self.stop is not None and self.stop.is_set():
                raise StoppedError
            priced = [self._priced(service, ways).take(_within(ways, most_km)) for ways in found]
            parts.append(_undominated(_in_order(parts[0], *priced), self.choice))
        return _in_order(*parts)

    def _priced(self, service: Service, found: "Found") -> Routes:
        legs = Legs(found.board, found.alight)
        departs, arrives = service.departure[found.board[:, 0]], service.arrival[legs.last_stop]
        cost, opens = legs.minutes(service, self.choice), np.full(len(legs), -1)
        return Routes(legs.board, legs.alight, found.pair, departs, arrives, cost, opens)


def _within(ways: "Found", most_km: Floats) -> Flags:
    """A direct train is never a detour."""
    return (ways.km <= most_km[ways.pair]) | (ways.board.shape[1] == 1)


def _in_order(*parts: Routes) -> Routes:
    routes = Routes.joined(*parts)
    return routes.take(np.argsort(routes.keys, kind="stable"))


def _undominated(routes: Routes, choice: RouteChoice) -> Routes:
    """A route is out for as long as one that beats it can still be caught.

    Waiting costs the same for each minute, so it does not matter when the passenger turns up.
    """
    cost = routes.cost + choice.waiting_weight * routes.departs / 60
    margin = -math.log(LEAST_ODDS) / choice.logit_scale
    legs, opens = routes.count, routes.opens.copy()

    def beats(one: Ints, other: Ints) -> Flags:
        saving, earlier = cost[other] - cost[one], routes.arrives[other] - routes.arrives[one]
        no_worse = (saving > -_MINUTE_ROUNDING) & (earlier >= 0) & (legs[one] <= legs[other])
        better = (saving > _MINUTE_ROUNDING) | (earlier > 0) | (legs[one] < legs[other])
        return (no_worse & better) | (saving > margin)

    # What leaves later has to arrive no later, or cost much less.
    latest = routes.arrives.astype(np.float64)
    if choice.waiting_weight:
        latest = np.maximum(latest, (cost - margin) * 60 / choice.waiting_weight)
    for step in (1, -1):
        own = np.flatnonzero(opens < routes.departs)
        for distance in range(step, step * len(routes), step):
            own = own[(own + distance >= 0) & (own + distance < len(routes))]
            rival = own + distance
            near = (routes.pair[rival] == routes.pair[own]) & (routes.departs[rival] <= latest[own])
            own, rival = own[near], rival[near]
            beaten = beats(rival, own)
            opens[own[beaten]] = routes.departs[rival[beaten]]
            if not len(own := own[~beaten]):
                break
    return replace(routes, opens=opens).take(opens < routes.departs)


def logit_shares(who: Ints, cost: Floats, scale: float) -> Floats:
    """Each option's share of the passengers `who` have it (Ghaemi's 6.11)."""
    least = np.full(who.max(initial=-1) + 1, np.inf)
    np.minimum.at(least, who, cost)
    odds = np.exp(-scale * (cost - least[who]))
    return odds / total_by(who, odds, len(least))[who]
