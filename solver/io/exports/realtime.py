"""A plan as a GTFS-Realtime feed of trip updates and alerts."""

import time
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace

from solver.checking.row_order import in_timetable_order
from solver.io.exports.alerts import cancellation_alerts, disruption_alerts
from solver.io.exports.calls import delays
from solver.io.exports.checked_plan import CheckedPlan, place_name
from solver.io.exports.new_trips import NewTrip, added_trips, new_trips, stop_ids
from solver.io.exports.trips import (
    Message,
    RealtimeTrip,
    ServiceDay,
    list_trips,
    refuse_other_days,
    service_day,
    trip_ids,
)
from solver.model.clock import format_clock
from solver.model.network import Network
from solver.model.plan import BusCall, PlanCall
from solver.model.plan.added_trains import as_timetabled, with_added

EVENTS = ("arrival", "departure")


def realtime_feed(subject: CheckedPlan) -> bytes:
    from google.transit import gtfs_realtime_pb2  # slow to import

    network, whole = subject.network, with_added(subject.network, subject.plan)
    table = as_timetabled(whole, in_timetable_order(whole, subject.plan))
    through = subject._replace(plan=replace(subject.plan, calls=table))
    day, ids, now = service_day(subject), trip_ids(network), int(time.time())
    trips = list_trips(through, ids, day)
    changed = [trip for trip in trips if _is_changed(trip)]
    refuse_other_days(network, changed or trips, day)
    updates = {f"trip-{trip.key}": _update(trip, day) for trip in changed}
    new = (*new_trips(through, ids, trips), *added_trips(subject, ids))
    taken = {trip.trip_id for _, trip in ids}
    updates |= dict(_new_updates(network, new, stop_ids(network, ids), taken, day))
    entities = [{"id": key, "trip_update": at | {"timestamp": now}} for key, at in updates.items()]
    entities += [*disruption_alerts(through, ids, day), *cancellation_alerts(through, changed, day)]
    header = {"gtfs_realtime_version": "2.0", "incrementality": "FULL_DATASET", "timestamp": now}
    return bytes(gtfs_realtime_pb2.FeedMessage(header=header, entity=entities).SerializeToString())


def _is_changed(trip: RealtimeTrip) -> bool:
    """Whether passengers notice. A train that is late only where it passes is on time."""
    return trip.cancelled or any(
        not stop.served or (stop.planned.stop and any(delays(stop.planned, stop.new)))
        for stop in trip.stops
    )


def _update(trip: RealtimeTrip, day: ServiceDay) -> Message:
    if trip.cancelled:
        return {"trip": trip.descriptor | {"schedule_relationship": "CANCELED"}}
    relationship = "SCHEDULED" if trip.is_timed else "UNSCHEDULED"
    # Readers carry a delay on to the stops that follow, and SKIPPED to none, so all are listed.
    # Only a pass has no times, since they may have been interpolated.
    stops = [stop for stop in trip.stops if stop.planned.stop or not stop.served]
    times, updates = _rising(stop.new for stop in stops if stop.served), []
    for stop in stops:
        update: Message = {"stop_id": stop.ids.stop_id, "stop_sequence": stop.ids.stop_sequence}
        update["schedule_relationship"] = relationship if stop.served else "SKIPPED"
        for event, clock in zip(EVENTS, next(times), strict=True) if stop.served else ():
            due = getattr(stop.planned, event) if trip.is_timed else None
            update[event] = {
                "time": day.zero + clock,
                "delay": None if due is None else clock - due,
            }
        updates.append(update)
    return {
        "trip": trip.descriptor | {"schedule_relationship": relationship},
        "stop_time_update": updates,
        "vehicle": None if trip.is_timed else {"id": trip.key},
    }


def _rising(calls: Iterable[BusCall | PlanCall]) -> Iterator[tuple[int, int]]:
    """Both times of each stop. A timetable in whole minutes has runs that take no time at all."""
    left = -1
    for call in calls:
        given = [at for at in (call.arrival, call.departure) if at is not None]
        arrival = max(given[0], left + 1)
        yield arrival, (left := max(given[-1], arrival))


def _new_updates(
    network: Network,
    trips: Sequence[NewTrip],
    stops: Mapping[str, str],
    taken: set[str],
    day: ServiceDay,
) -> Iterator[tuple[str, Message]]:
    """A station that is no stop of the feed is left out."""
    named = Counter[str]()
    for trip in trips:
        if len(calls := [call for call in trip.calls if call.station in stops]) < 2:
            continue
        key = f"new-{trip.name}"
        while key in taken:
            named[trip.name] += 1
            key = f"new-{trip.name}-{named[trip.name]}"
        taken.add(key)
        times, bound_for = list(_rising(calls)), place_name(network, calls[-1].station)
        updates = [
            {
                "stop_id": stops[call.station],
                "stop_sequence": number,
                "schedule_relationship": "SCHEDULED",
                **{event: {"time": day.zero + at} for event, at in zip(EVENTS, own, strict=True)},
            }
            for number, (call, own) in enumerate(zip(calls, times, strict=True), start=1)
        ]
        descriptor = {
            "trip_id": key,
            "route_id": trip.route_id or None,
            "start_date": f"{day.date:%Y%m%d}",
            "start_time": format_clock(times[0][1]),
            "schedule_relationship": "NEW",
        }
        sign = f"Replacement bus to {bound_for}" if trip.is_bus else bound_for
        properties = {"trip_short_name": trip.name, "trip_headsign": sign}
        yield key, {"trip": descriptor, "trip_properties": properties, "stop_time_update": updates}
