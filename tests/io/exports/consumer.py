"""A journey planner's reading of GTFS-Realtime, for a network that has no feed of its own."""

from collections import Counter
from datetime import date
from itertools import pairwise

from google.transit import gtfs_realtime_pb2 as gtfs

from solver import export_plan
from solver.io.exports.trips import day_zero
from solver.model.plan.added_trains import as_timetabled, with_added

DAY = date(2026, 6, 15)
Trip, Stop = gtfs.TripDescriptor, gtfs.TripUpdate.StopTimeUpdate


def journeys_by_feed(network, scenario, plan):
    """The rides on offer, once the updates are applied to the timetable."""
    feed = gtfs.FeedMessage.FromString(export_plan(network, scenario, plan, "gtfs-rt", date=DAY))
    trips = {
        key: {place: call[:3] for place, call in enumerate(train.calls, start=1) if call.stop}
        for key, train in network.trains.items()
    }
    zero = day_zero(network, DAY)
    for update in (entity.trip_update for entity in feed.entity if entity.HasField("trip_update")):
        assert broken_rules(feed, update, trips) == []
        stops = trips.setdefault(update.trip.trip_id, {})
        if update.trip.schedule_relationship == Trip.CANCELED:
            stops.clear()
        for at in update.stop_time_update:
            stops[at.stop_sequence] = at.stop_id, at.arrival.time - zero, at.departure.time - zero
            if at.schedule_relationship == Stop.SKIPPED:
                del stops[at.stop_sequence]
    return _rides(stops.values() for stops in trips.values())


def journeys_by_plan(network, plan):
    trains, parts = as_timetabled(with_added(network, plan), plan.calls).to_trains(), []
    for key, train in network.trains.items():
        for planned, made in zip(train.calls, trains[key], strict=True):
            is_end = (made.arrival is None) != (made.departure is None)
            if is_end and made.arrival is None:
                parts.append([])
            is_own_end = made[1:3].count(None) == planned[1:3].count(None)
            if (is_end and not is_own_end) or (
                planned.stop and any(made[1:3]) and not made.skipped
            ):
                parts[-1].append(made[:3])
    for added in plan.added.values():
        if added.kind in ("shuttle", "extra"):
            parts.append(
                [at[:3] for at, stops in zip(added.calls, added.stops, strict=True) if stops]
            )
    return _rides([*parts, *{trip.calls for trip in plan.buses}])


def broken_rules(feed, update, timetable):
    """By the numbers of MobilityData's GTFS-Realtime validator."""
    trip, stops = update.trip, update.stop_time_update
    served = [at for at in stops if at.schedule_relationship != Stop.SKIPPED]
    is_new, own = trip.schedule_relationship == Trip.NEW, timetable.get(trip.trip_id, {})
    broken = {
        "E001": any(at.arrival.time < 1104537600 for at in served),
        "E002": any(one.stop_sequence >= other.stop_sequence for one, other in pairwise(stops)),
        "E003 or E016": is_new == (trip.trip_id in timetable),
        "E012": update.timestamp > feed.header.timestamp,
        "E021": len(trip.start_date) != 8,
        "E022": any(one.departure.time >= other.arrival.time for one, other in pairwise(served)),
        "E025": any(at.departure.time < at.arrival.time for at in served),
        "E040": any(not at.stop_id for at in stops),
        "E041": not stops and trip.schedule_relationship != Trip.CANCELED,
        "E043": any(not (at.HasField("arrival") and at.HasField("departure")) for at in served),
        "E045 or E051": not is_new
        and any(own.get(at.stop_sequence, [""])[0] != at.stop_id for at in stops),
        "E048": not feed.header.timestamp,
    }
    return [rule for rule, is_broken in broken.items() if is_broken]


def _rides(trips):
    """From each stop to the next, with both times."""
    return Counter(
        (one[0], one[2], other[0], other[1]) for stops in trips for one, other in pairwise(stops)
    )
