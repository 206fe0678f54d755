"""The alerts of a GTFS-Realtime feed: one a disruption, and one a trip that loses stops.

Journey planners act on NO_SERVICE, so it is given only with exactly what does not run.
"""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from solver.io.exports.checked_plan import CheckedPlan, headline, period, place_name
from solver.io.exports.trips import Ids, Message, RealtimeTrip, ServiceDay, descriptor
from solver.io.tables.sheets import as_text
from solver.model.network import Network
from solver.model.network.feed import FeedTrip
from solver.model.scenario.closures import held_departures, sections_of
from solver.model.scenario.disruptions import (
    Blockage,
    Breakdown,
    Delay,
    Disruption,
    SpeedLimit,
    StationClosure,
)

Window = Blockage | Breakdown | SpeedLimit | StationClosure


def disruption_alerts(subject: CheckedPlan, ids: Ids, day: ServiceDay) -> Iterator[Message]:
    """An alert must name what it concerns, so a disruption that no trip ever meets has none."""
    network = subject.network
    for number, disruption in enumerate(subject.scenario.disruptions, start=1):
        if isinstance(disruption, Delay):
            effect, selectors = "SIGNIFICANT_DELAYS", _held_trip(disruption, ids, day)
        else:
            effect, selectors = _effect(network, disruption, ids)
        if selectors:
            title = headline(network, disruption)
            texts = (title, f"{title}, {period(disruption)}.")
            times = (day.zero + disruption.start, day.zero + _end(network, disruption))
            yield _alert(f"disruption-{number}", effect, times, selectors, texts)


def cancellation_alerts(
    subject: CheckedPlan, trips: Sequence[RealtimeTrip], day: ServiceDay
) -> Iterator[Message]:
    network = subject.network
    known = min((at.start for at in subject.scenario.disruptions), default=0)
    for trip in trips:
        lost = [stop for stop in trip.stops if stop.planned.stop and not stop.served]
        if not trip.cancelled and not lost:
            continue
        name = f"Train {trip.trains[0]}"
        whole: Message = {"trip": trip.descriptor}
        if trip.cancelled:
            title, selectors = f"{name} is cancelled", [whole]
        else:
            title = f"{name} is partly cancelled"
            selectors = [whole | {"stop_id": stop.ids.stop_id} for stop in lost]
        places = ", ".join(place_name(network, stop.planned.station) for stop in lost)
        texts = (title, f"{name} does not call at {places}." if lost else f"{title}.")
        times = (day.zero + known, day.zero + _last_arrival(subject, trip))
        yield _alert(f"cancellation-{trip.key}", "NO_SERVICE", times, selectors, texts)


def _alert(
    key: str, effect: str, times: tuple[int, int], selectors: list[Message], texts: tuple[str, str]
) -> Message:
    header, description = ({"translation": [{"text": as_text(t), "language": "en"}]} for t in texts)
    alert = {
        "active_period": [{"start": times[0], "end": max(times[1], times[0] + 1)}],
        "informed_entity": selectors,
        "cause": "UNKNOWN_CAUSE",
        "effect": effect,
        "header_text": header,
        "description_text": description,
    }
    return {"id": key, "alert": alert}


def _last_arrival(subject: CheckedPlan, trip: RealtimeTrip) -> int:
    planned = (subject.network.trains[train].calls[-1].arrival for train in trip.trains)
    return max(time or 0 for time in (*planned, *(stop.new.arrival for stop in trip.stops)))


def _end(network: Network, disruption: Disruption) -> int:
    """A delay lasts until the train may leave."""
    if not isinstance(disruption, Delay):
        return disruption.end
    held = held_departures(network, [disruption]).items()
    return max(int(network.calls.departure[row]) + seconds for row, seconds in held)


def _held_trip(delay: Delay, ids: Ids, day: ServiceDay) -> list[Message]:
    return [{"trip": descriptor(trip, day)} for train, trip in ids if train == delay.train]


def _effect(network: Network, disruption: Window, ids: Ids) -> tuple[str, list[Message]]:
    """Each route on the stretch with its stops there, or alone if it has none."""
    runs = list(_runs_on(network, disruption, ids))
    during = [
        (train, trip, at)
        for train, trip, at in runs
        if disruption.start <= (network.trains[train].calls[at].departure or 0) < disruption.end
    ]
    closed = disruption.station if isinstance(disruption, StationClosure) else None
    routes, stops = set(), set()
    for train, trip, at in during or runs:
        calls = network.trains[train].calls
        routes.add(trip.route_id)
        for end in trip.stops.keys() & {at, at + 1}:
            if calls[end].stop and closed in (None, calls[end].station):
                stops.add((trip.route_id, trip.stops[end].stop_id))
    selectors: list[Message] = [{"route_id": r or None, "stop_id": s} for r, s in sorted(stops)]
    if closed and selectors:
        return "NO_SERVICE", selectors
    passing = routes - {route for route, _ in stops} - {""}
    effect = "SIGNIFICANT_DELAYS" if isinstance(disruption, SpeedLimit) else "REDUCED_SERVICE"
    return effect, selectors + [{"route_id": route} for route in sorted(passing)]


def _runs_on(network: Network, disruption: Window, ids: Ids) -> Iterator[tuple[str, FeedTrip, int]]:
    """The train, its trip and the index of its call, for each run of the day over the stretch."""
    sections = set(sections_of(network, disruption))
    for train, trip in ids:
        first, last = min(trip.stops, default=0), max(trip.stops, default=0)
        for at, (here, there) in enumerate(pairwise(network.trains[train].calls)):
            along = (trip.begun or first <= at) and at < last
            if (along or not trip.stops) and network.neighbours[here.station][
                there.station
            ] in sections:
                yield train, trip, at
