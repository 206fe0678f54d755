"""A plan as a GTFS-Realtime feed of trip updates and alerts."""

import time
from dataclasses import replace

from solver.checking.row_order import in_timetable_order
from solver.io.exports.alerts import cancellation_alerts, disruption_alerts
from solver.io.exports.calls import delays
from solver.io.exports.checked_plan import CheckedPlan
from solver.io.exports.trips import (
    Message,
    RealtimeStop,
    RealtimeTrip,
    ServiceDay,
    list_trips,
    service_day,
    trip_ids,
)
from solver.model.plan.added_trains import as_timetabled, with_added


def realtime_feed(subject: CheckedPlan) -> bytes:
    from google.transit import gtfs_realtime_pb2  # slow to import

    whole = with_added(subject.network, subject.plan)
    through = as_timetabled(whole, in_timetable_order(whole, subject.plan))
    subject = subject._replace(plan=replace(subject.plan, calls=through))
    day, ids = service_day(subject), trip_ids(subject.network)
    changed = [trip for trip in list_trips(subject, ids, day) if _is_changed(trip)]
    updates = [{"id": f"trip-{at.key}", "trip_update": _update(at, day)} for at in changed]
    alerts = [*disruption_alerts(subject, ids, day), *cancellation_alerts(subject, changed, day)]
    header = {
        "gtfs_realtime_version": "2.0",
        "incrementality": "FULL_DATASET",
        "timestamp": int(time.time()),
    }
    feed = gtfs_realtime_pb2.FeedMessage(header=header, entity=updates + alerts)
    return bytes(feed.SerializeToString())


def _is_changed(trip: RealtimeTrip) -> bool:
    """Whether passengers notice. A train that is late only where it passes is on time."""
    return trip.cancelled or any(
        not stop.served or (stop.planned.stop and any(delays(stop.planned, stop.new)))
        for stop in trip.stops
    )


def _update(trip: RealtimeTrip, day: ServiceDay) -> Message:
    if trip.cancelled:
        return {"trip": trip.descriptor | {"schedule_relationship": "CANCELED"}}
    # Readers carry a delay on to the stops that follow, and SKIPPED to none, so all are listed.
    # Only a pass has no times, since they may have been interpolated.
    stops = [_stop_update(stop, day) for stop in trip.stops if stop.planned.stop or not stop.served]
    return {
        "trip": trip.descriptor | {"schedule_relationship": "SCHEDULED"},
        "stop_time_update": stops,
    }


def _stop_update(stop: RealtimeStop, day: ServiceDay) -> Message:
    update: Message = {"stop_id": stop.ids.stop_id, "stop_sequence": stop.ids.stop_sequence}
    if not stop.served:
        return update | {"schedule_relationship": "SKIPPED"}
    times, late = (stop.new.arrival, stop.new.departure), delays(stop.planned, stop.new)
    for event, clock, delay in zip(("arrival", "departure"), times, late, strict=True):
        if clock is not None:
            update[event] = {"time": day.zero + clock, "delay": delay}
    return update | {"schedule_relationship": "SCHEDULED"}
