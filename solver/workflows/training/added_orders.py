"""The trains and buses that orders add to the timetable."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from solver.engines.passengers.bus_plan import bus_calls, bus_stops
from solver.engines.timetable.added.ways import Way, Ways
from solver.model.error_messages import suggestion
from solver.model.network import Network, Train
from solver.model.network.added_trains import Addition, free_number
from solver.model.network.network import station_name
from solver.model.plan import BusCall, BusTrip
from solver.model.scenario import Scenario
from solver.workflows.training.orders import Order, RefusedError, refuse_unknown_train

BUS_LAYOVER = 300
_EVERY_WAY = 1e9


def added_train(network: Network, scenario: Scenario, order: Order, name: str) -> Addition:
    """For an order to divert or set back. Raises `RefusedError`."""
    refuse_unknown_train(order.train, network.trains)
    train = network.trains[order.train]
    route = [call.station for call in train.calls]
    if missed := [at for at in (order.station, order.to) if route.count(at or "") != 1]:
        raise RefusedError(f"{train.id} must call once at {missed[0]!r}; it calls at {route}")
    here, there = route.index(order.station), route.index(order.to or "")
    ways, call = Ways(network, network.rules.overridden_by(scenario.rules)), train.calls[here]
    if order.kind == "set_back":
        way = tuple(route[there : here + 1][::-1])
        if here == len(route) - 1:
            raise RefusedError(f"{train.id} ends there anyway")
        if len(way) < 2 or not ways.can_turn(way[-1]) or not ways.is_possible(way):
            raise RefusedError("choose a station behind it at which it can turn")
        if not network.stations[order.station].platforms:
            raise RefusedError(f"{station_name(network, order.station)} has no platform")
        calls = ways.calls(way, train.category, call.arrival or 0, way[:1])
        return Addition(Train(name, train.line, train.category, calls), "empty", train.id)
    if there <= here:
        raise RefusedError("it must rejoin its route at a later station")
    way = _way_round(network, ways, train, (order.station, *order.via, route[there]))
    if not ways.is_possible((*route[:here][-1:], *way, *route[there + 1 :][:1])):
        raise RefusedError("that way needs a reversal where no unit can turn")
    stops = [at.station for at in (call, train.calls[there]) if at.stop]
    calls = ways.calls(way, train.category, call.departure or 0, stops)
    own = Train(name, train.line, train.category, calls)
    return Addition(own, "diversion", train.id, (here, there))


def _way_round(network: Network, ways: Ways, train: Train, places: Sequence[str]) -> Way:
    """Between stations that are not neighbours, the quickest way off the train's own route."""
    _refuse_unknown_stations(network, places)
    own = {network.neighbours[one.station][other.station] for one, other in pairwise(train.calls)}
    way: Way = (places[0],)
    for here, there in pairwise(places):
        if len(places) > 2 and there in network.neighbours[here]:
            way += (there,)
        elif found := next(ways.quickest(here, train.category, own, [there], _EVERY_WAY), None):
            way += found[1][1:]
        else:
            ends = " to ".join(station_name(network, at) for at in (here, there))
            raise RefusedError(f"no other way leads from {ends}")
    return way


def _refuse_unknown_stations(network: Network, stations: Sequence[str]) -> None:
    if unknown := [at for at in stations if at not in network.stations]:
        fix = suggestion(unknown[0], network.stations, "use a code from the stations table")
        raise RefusedError(f"there is no station {unknown[0]!r}; {fix}")


def route_of(order: Order) -> tuple[object, ...]:
    """Orders with the same one add the same train."""
    return order.kind, order.train, order.station, order.to, order.via


def added_trains(
    network: Network, scenario: Scenario, orders: Sequence[Order]
) -> dict[object, Addition | RefusedError]:
    """By `route_of`. A refusal waits until its order is taken."""
    found: dict[object, Addition | RefusedError] = {}
    names = set(network.trains)
    for order in orders:
        if order.kind in ("divert", "set_back") and order.to and route_of(order) not in found:
            first = order.train + ("D" if order.kind == "divert" else "E")
            names.add(name := free_number(first, names))
            try:
                found[route_of(order)] = added_train(network, scenario, order, name)
            except RefusedError as error:
                found[route_of(order)] = error
    return found


class BusServices:
    """Buses go to and fro, from both ends and evenly spaced, while anything is disrupted."""

    def __init__(self, network: Network, scenario: Scenario) -> None:
        self._network, self._scenario = network, scenario
        self.standing: dict[frozenset[str | None], Order] = {}
        self._ended: list[tuple[Order, int]] = []

    def take(self, order: Order) -> None:
        """Raises `RefusedError`, and then changes nothing."""
        network, ends = self._network, frozenset((order.station, order.to))
        if order.withdraw and ends not in self.standing:
            raise RefusedError("no such order stands")
        _refuse_unknown_stations(network, (order.station, order.to or ""))
        if len(ends) < 2 or not network.shortest_path(order.station, order.to or ""):
            raise RefusedError("choose two different stations that a line joins")
        if not order.withdraw and (order.vehicles or 0) > (left := self.free()):
            raise RefusedError(f"only {left} of the {self._scenario.buses.vehicles} are left")
        if ends in self.standing:
            self._ended.append((self.standing.pop(ends), order.at))
        if not order.withdraw:
            self.standing[ends] = order

    def free(self) -> int:
        """A vehicle that is sent home does not come back."""
        called = [*self.standing.values(), *(order for order, _ in self._ended)]
        return self._scenario.buses.vehicles - sum(order.vehicles or 0 for order in called)

    def trips(self) -> tuple[BusTrip, ...]:
        services = [*self._ended, *((order, 2**31) for order in self.standing.values())]
        vehicles = (own for order, until in services for own in self._vehicles(order, until))
        found = [(trip, number) for number, own in enumerate(vehicles, start=1) for trip in own]
        found.sort(key=lambda each: each[0][0].departure or 0)
        return tuple(
            BusTrip(f"B{number}", str(vehicle), self._scenario.buses.seats, calls)
            for number, (calls, vehicle) in enumerate(found, start=1)
        )

    def _vehicles(self, order: Order, until: int) -> Iterator[list[tuple[BusCall, ...]]]:
        network, scenario, vehicles = self._network, self._scenario, order.vehicles or 0
        stops = bus_stops(network, (order.station, order.to or ""))
        leg = (bus_calls(network, scenario, stops, 0)[-1].arrival or 0) + BUS_LAYOVER
        for number in range(vehicles):
            leaves = order.at + scenario.buses.call_out + leg * (number // 2) // -(-vehicles // 2)
            way, trips = stops[:: -1 if number % 2 else 1], []
            while leaves < until and any(
                at.start <= leaves < at.end for at in scenario.disruptions
            ):
                trips.append(bus_calls(network, scenario, way, -(-leaves // 60) * 60))
                way, leaves = way[::-1], leaves + leg
            yield trips
