"""A plan as GTFS-Realtime, read back by the official bindings."""

from dataclasses import replace
from datetime import UTC, date, datetime

import pytest
from google.transit import gtfs_realtime_pb2 as gtfs

from solver import read_network, read_scenario, reschedule, samples
from solver.io import export_plan
from solver.model.errors import InputError
from solver.model.network.feed import Feed, FeedService, FeedStop, FeedTrip
from tests.io.exports.cases import CHANGES, NETWORK, PLAN, SCENARIO
from tests.io.exports.consumer import journeys_by_feed, journeys_by_plan
from tests.railways import (
    blockage,
    delay,
    make_plan,
    railway,
    scenario,
    speed_limit,
    station_closure,
    train,
)

SKIPPED = gtfs.TripUpdate.StopTimeUpdate.SKIPPED
CANCELED = gtfs.TripDescriptor.CANCELED


def with_feed(network=NETWORK, day=date(2026, 6, 15), zone="Europe/Amsterdam", **own):
    """Train 1 is trip t1, line L is route rL, and station A is stop sA."""
    trips = {
        key: FeedTrip(
            f"t{key}",
            f"r{one.line}",
            {at: FeedStop(f"s{c.station}", 10 * at) for at, c in enumerate(one.calls) if c.stop},
        )
        for key, one in network.trains.items()
    }
    trips = {key: trip for key, trip in (trips | own).items() if trip}
    return replace(network, feed=Feed(day, zone, trips))


def exported(network, case=SCENARIO, plan=PLAN, **options):
    """The trip updates by trip, and the alerts by id."""
    feed = gtfs.FeedMessage.FromString(export_plan(network, case, plan, "gtfs-rt", **options))
    assert feed.IsInitialized()
    assert feed.header.gtfs_realtime_version == "2.0"
    assert len({entity.id for entity in feed.entity}) == len(feed.entity)
    updates = [entity.trip_update for entity in feed.entity if entity.HasField("trip_update")]
    alerts = {entity.id: entity.alert for entity in feed.entity if entity.HasField("alert")}
    assert len({update.trip.trip_id for update in updates}) == len(updates)
    return {update.trip.trip_id: update for update in updates}, alerts


def stops(update):
    """Each stop with SKIPPED, or with the delays of the events that it has."""
    return [
        (at.stop_id, at.stop_sequence, "SKIPPED")
        if at.schedule_relationship == SKIPPED
        else (at.stop_id, at.stop_sequence, _delay(at, "arrival"), _delay(at, "departure"))
        for at in update.stop_time_update
    ]


def _delay(at, event):
    return getattr(at, event).delay if getattr(at, event).HasField("delay") else None


def utc(*fields):
    return datetime(*fields, tzinfo=UTC).timestamp()


def concerned(alert):
    return [(at.route_id or at.trip.trip_id, at.stop_id) for at in alert.informed_entity]


def test_a_short_turn_skips_every_unserved_stop_and_no_pass_is_listed():
    updates, _ = exported(with_feed())
    assert list(updates) == ["t1", "t2", "t3"]
    assert stops(updates["t1"]) == [
        ("sZ", 0, None, 0),
        ("sA", 20, 0, 0),
        ("sB", 30, 0, -60),
        ("sC", 40, "SKIPPED"),
        ("sD", 50, "SKIPPED"),
    ]
    # The zeros keep a reader from carrying the two minutes on to Z.
    assert stops(updates["t2"]) == [
        ("sD", 0, "SKIPPED"),
        ("sC", 10, "SKIPPED"),
        ("sB", 20, 180, 120),
        ("sA", 30, 120, 0),
        ("sZ", 50, 0, None),
    ]


def test_a_cancelled_trip_of_a_frequency():
    ids = NETWORK.trains["3"].calls[0].departure
    updates, _ = exported(with_feed(**{"3": FeedTrip("every", "rM", {}, start_time=ids)}))
    trip = updates["every"].trip
    assert (trip.schedule_relationship, trip.route_id) == (CANCELED, "rM")
    assert (trip.start_date, trip.start_time) == ("20260615", "08:30:00")
    assert not updates["every"].stop_time_update
    assert not updates["t1"].trip.HasField("start_time")


@pytest.mark.parametrize(
    ("day", "leaves"),
    [
        (date(2026, 1, 15), utc(2026, 1, 14, 23, 32)),
        # The clocks change at 02:00, and the whole service day counts from noon.
        (date(2026, 3, 29), utc(2026, 3, 28, 22, 32)),
        (date(2026, 10, 25), utc(2026, 10, 24, 23, 32)),
    ],
)
def test_times_count_from_noon_less_twelve_hours(day, leaves):
    network = railway("AB", train("1", "A 00:30, B 25:00"))
    case = scenario(delay("1", "A", 2, "00:10"))
    plan = make_plan(network, case, {"1": "A 00:32, B 25:02"})
    updates, alerts = exported(with_feed(network, day), case, plan)
    first, last = updates["t1"].stop_time_update
    assert (first.departure.time, last.arrival.time) == (leaves, leaves + 24.5 * 3600)
    (period,) = alerts["disruption-1"].active_period
    assert (period.start, period.end) == (leaves - 22 * 60, leaves)
    assert concerned(alerts["disruption-1"]) == [("t1", "")]


def test_alerts_name_the_blockage_and_the_cancellations():
    _, alerts = exported(with_feed())
    assert list(alerts) == ["disruption-1", "cancellation-1", "cancellation-2", "cancellation-3"]
    blocked = alerts["disruption-1"]
    (period,) = blocked.active_period
    assert (period.start, period.end) == (utc(2026, 6, 15, 6), utc(2026, 6, 15, 7))
    assert blocked.header_text.translation[0].text == "Line blocked between B and C"
    assert blocked.effect == gtfs.Alert.REDUCED_SERVICE
    assert concerned(blocked) == [("rL", "sB"), ("rL", "sC"), ("rM", "sB"), ("rM", "sC")]
    assert concerned(alerts["cancellation-1"]) == [("t1", "sC"), ("t1", "sD")]
    assert concerned(alerts["cancellation-3"]) == [("t3", "")]
    assert alerts["cancellation-3"].effect == gtfs.Alert.NO_SERVICE


@pytest.mark.parametrize(
    ("disruption", "effect", "expected"),
    [
        (station_closure("D", "12:00", "13:00"), "NO_SERVICE", [("rL", "sD")]),
        (station_closure("P", "12:00", "13:00"), "REDUCED_SERVICE", [("rL", "")]),
        (speed_limit("Z", "P", 40, "12:00", "13:00"), "SIGNIFICANT_DELAYS", [("rL", "sZ")]),
        (blockage("Z", "P", "12:00", "13:00", [1]), "REDUCED_SERVICE", [("rL", "sZ")]),
    ],
)
def test_only_a_closed_stop_has_no_service(disruption, effect, expected):
    case = scenario(*SCENARIO.disruptions, disruption)
    _, alerts = exported(with_feed(), case, make_plan(NETWORK, case, CHANGES))
    alert = alerts["disruption-2"]
    assert (gtfs.Alert.Effect.Name(alert.effect), concerned(alert)) == (effect, expected)


def test_a_trip_that_was_cut_into_two_trains_has_one_update():
    network = railway(
        "ABC", train("1", "A 08:00, B 08:05", next="2"), train("2", "B 08:06, C 08:11")
    )
    case = scenario(delay("2", "B", 1, "08:00"))
    plan = make_plan(network, case, {"2": "B 08:07, C 08:12"})
    rest = FeedTrip("t1", "rL", {0: FeedStop("sB", 10), 1: FeedStop("sC", 20)})
    updates, _ = exported(with_feed(network, **{"2": rest}), case, plan)
    assert stops(updates["t1"]) == [("sA", 0, None, 0), ("sB", 10, 0, 60), ("sC", 20, 60, None)]


def test_a_train_that_the_feed_never_had_is_not_added():
    updates, alerts = exported(with_feed(**{"3": None}))
    assert (list(updates), "cancellation-3" in alerts) == (["t1", "t2"], False)


def test_without_a_feed_the_codes_and_the_given_date_are_used():
    updates, _ = exported(NETWORK, date=date(2026, 2, 3))
    assert (updates["2"].trip.route_id, updates["2"].trip.start_date) == ("L", "20260203")
    assert stops(updates["2"])[2:] == [("B", 3, 180, 120), ("A", 4, 120, 0), ("Z", 6, 0, None)]
    leaves = updates["2"].stop_time_update[2].departure.time
    assert datetime.fromtimestamp(leaves) == datetime(2026, 2, 3, 8, 44)


def test_the_date_is_today_by_default():
    before = date.today()
    start_date = exported(NETWORK)[0]["2"].trip.start_date
    assert before <= date.fromisoformat(start_date) <= date.today()


@pytest.mark.parametrize("zone", ["Mars/Olympus", "Europe", "../x"])
def test_an_unknown_time_zone(zone):
    with pytest.raises(InputError, match=r"timezone: .* is unknown"):
        exported(with_feed(zone=zone))


@pytest.mark.parametrize(("name", "own"), [("limburg", "bk-lut"), ("lakeside", "every-measure")])
def test_a_journey_planner_gets_the_plan_s_rides_back_and_none_through_the_blockage(name, own):
    network, case = read_network(name), read_scenario(samples()[name].scenarios[own])
    plan = reschedule(network, case, work_limit=1, time_limit=30)
    rides = journeys_by_feed(network, case, plan)
    assert rides == journeys_by_plan(network, plan)
    [closed] = case.disruptions
    by_bus = {call.departure for trip in plan.buses for call in trip.calls}
    during = [at for at in rides if closed.start <= at[1] < closed.end and at[1] not in by_bus]
    assert during and not any({one, other} == {*closed.between} for one, _, other, _ in during)


@pytest.mark.parametrize("exact", [False, True])
def test_a_trip_that_only_keeps_a_headway_is_unscheduled_and_has_no_delay(exact):
    network = with_feed(**{"2": with_feed().feed.trips["2"]._replace(start_time=30600)})
    services = {"t2": FeedService("all", date(2026, 6, 15), "x", exact)}
    update = exported(replace(network, feed=network.feed._replace(services=services)))[0]["t2"]
    assert (update.trip.schedule_relationship == gtfs.TripDescriptor.SCHEDULED) == exact
    assert stops(update)[2] == ("sB", 20, *((180, 120) if exact else (None, None)))


def test_a_date_on_which_the_trips_do_not_run_is_refused():
    network = with_feed()
    services = {"t1": FeedService("weekdays", date(2026, 6, 15), "xxxxx..")}
    network = replace(network, feed=network.feed._replace(services=services))
    assert exported(network, date=date(2026, 6, 19))[0]["t1"].trip.start_date == "20260619"
    for day in (14, 20, 22):
        with pytest.raises(InputError, match=f"t1 does not run on 2026-06-{day}; use 2026-06-15"):
            exported(network, date=date(2026, 6, day))
