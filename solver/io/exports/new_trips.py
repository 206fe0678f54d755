"""What passengers can ride but no trip of the feed has: far parts, added trains and buses."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from solver.io.exports.checked_plan import CheckedPlan
from solver.io.exports.trips import Ids, RealtimeTrip
from solver.model.network import Network
from solver.model.plan import BusCall, PlanCall


class NewTrip(NamedTuple):
    """`calls` are those at which the doors open. `name` is what passengers know it by."""

    name: str
    route_id: str
    calls: Sequence[BusCall | PlanCall]
    is_bus: bool = False


def new_trips(subject: CheckedPlan, ids: Ids, trips: Sequence[RealtimeTrip]) -> Iterator[NewTrip]:
    """`subject` has each diversion as a part of its train, and no added train."""
    published = {
        call for trip in trips for stop in trip.stops if stop.served for call in stop.calls
    }
    routes = {train: trip.route_id for train, trip in reversed(ids)}
    for train in {train: None for trip in trips for train in trip.trains}:
        made = subject.plan.trains[train]
        for part in _parts(subject, train):
            name = made[part[0]].number or train
            listed = [place for place, index in enumerate(part) if (train, index) in published]
            pieces = [part]
            if len(listed) > 1:  # a trip cannot gain a stop, such as a pass at which it is turned
                pieces = [part[: listed[0] + 1]] * (part[0] > 0 and made[part[0]].arrival is None)
                is_cut = part[-1] < len(made) - 1 and made[part[-1]].departure is None
                pieces += [part[listed[-1] :]] * is_cut
            for piece in (piece for piece in pieces if len(piece) > 1):
                yield NewTrip(name, routes[train], [made[index] for index in piece])


def added_trips(subject: CheckedPlan, ids: Ids) -> Iterator[NewTrip]:
    """A trip needs a route of the feed, so each takes that of the trains which it stands in for."""
    network, plan = subject.network, subject.plan
    for number, added in plan.added.items():
        calls = [call for call, stops in zip(added.calls, added.stops, strict=True) if stops]
        if added.kind in ("shuttle", "extra") and len(calls) > 1:
            stations = {call.station for call in calls}
            yield NewTrip(number, _route(network, ids, stations, added.line), calls)
    together = {trip.calls: trip.bus for trip in reversed(plan.buses)}
    for bus_calls, number in reversed(together.items()):
        stations = {call.station for call in bus_calls}
        yield NewTrip(number, _route(network, ids, stations), bus_calls, is_bus=True)


def stop_ids(network: Network, ids: Ids) -> dict[str, str]:
    """By station: the stop of the feed that most trips use there."""
    used = defaultdict[str, Counter[str]](Counter)
    for train, trip in ids:
        for index, stop in trip.stops.items():
            used[network.trains[train].calls[index].station][stop.stop_id] += 1
    own = {} if network.feed and network.feed.trips else {code: code for code in network.stations}
    return own | {station: counts.most_common(1)[0][0] for station, counts in used.items()}


def _parts(subject: CheckedPlan, train: str) -> Iterator[list[int]]:
    """For each stretch that the train runs, the places of the calls at which its doors open."""
    planned, made = subject.network.trains[train].calls, subject.plan.trains[train]
    starts = [
        at for at, call in enumerate(made) if call.arrival is None and call.departure is not None
    ]
    for start, following in pairwise([*starts, len(made)]):
        end = next(at for at in range(start, following) if made[at].departure is None)
        cuts = {start, end} - {0, len(made) - 1}
        rows = range(start, end + 1)
        if stops := [
            at for at in rows if at in cuts or (planned[at].stop and not made[at].skipped)
        ]:
            yield stops


def _route(network: Network, ids: Ids, stations: Collection[str], line: str = "") -> str:
    def likeness(entry: tuple[str, object]) -> tuple[bool, int]:
        train = network.trains[entry[0]]
        return train.line == line, sum(at.stop and at.station in stations for at in train.calls)

    return max(ids, key=likeness)[1].route_id
