"""Trip updates and alerts are read as the GTFS-Realtime reference says."""

import datetime
import gzip
import random
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import pytest
from google.transit import gtfs_realtime_pb2

from solver import InputError, export_plan, import_gtfs, observe, replay
from solver.model.clock import parse_clock
from solver.model.network.feed import FeedStop, FeedTrip
from solver.model.scenario.validation import validate_scenario
from tests.engines.timetable.solving import changed_trains, solve
from tests.railways import blockage, delay, railway, scenario, train
from tests.realtime_feeds import (
    DAY,
    LINE,
    MORNING,
    alert,
    imported,
    message,
    recording,
    stop,
    update,
)

DATA = Path(__file__).resolve().parents[4] / "shared" / "data"


@pytest.fixture
def read(tmp_path):
    def reading(data, network=LINE, **options):
        (tmp_path / "feed.pb").write_bytes(data)
        found = observe(network, tmp_path / "feed.pb", **options)
        validate_scenario(network, found.scenario)
        return found

    return reading


def words(reading):
    """Each observation's values, as the file has them."""
    entries = reading.scenario.to_dict().get("observed", [])
    return [
        " ".join(key if at is True else str(at) for key, at in entry.items()) for entry in entries
    ]


@pytest.mark.parametrize(
    "said",
    [
        stop("c", arrival="08:25"),
        stop("c", arrival=300),
        stop(sequence=30, arrival=300),
        stop("c", 3, arrival=300),  # a feed that counts otherwise
        stop("C", arrival="08:25"),
    ],
)
def test_a_time_or_a_delay_at_a_stop_or_a_sequence_carries_forward(read, said):
    reading = read(message("08:15", update("t1", said)))
    assert words(reading) == ["1 C 08:25 08:26", "1 D 08:35"]
    assert (reading.scenario.now, reading.trips, reading.warnings) == (parse_clock("08:15"), 1, ())


@pytest.mark.parametrize(
    ("stops", "expected"),
    [
        (
            [stop("b", arrival=120), stop("d", arrival=0)],
            ["1 B 08:12 08:13", "1 C 08:22 08:23", "1 D 08:30"],
        ),
        ([stop("b", arrival=120), stop("c", relation="NO_DATA")], ["1 B 08:12 08:13"]),
        (
            [stop("b", departure=60), stop("c", relation="SKIPPED")],
            ["1 B 08:12", "1 C skipped", "1 D 08:31"],
        ),
        ([stop("b", arrival=-60)], ["1 B 08:09"]),
        ([stop("a", arrival="07:50")], []),
        ([stop("d", departure="08:33")], ["1 D 08:33"]),
        ([stop("c", arrival=0), stop("d", relation="SKIPPED")], ["1 C 08:20 cancelled"]),
        ([stop("a", relation="SKIPPED"), stop("b", departure=0)], ["1 A cancelled", "1 B 08:11"]),
    ],
)
def test_each_kind_of_stop_update(read, stops, expected):
    assert words(read(message("07:55", update("t1", *stops)))) == expected


def test_a_whole_trip_may_be_late_cancelled_added_or_unknown(read):
    reading = read(
        message(
            "08:25",
            update("t1", delay=120),
            update("t2", schedule_relationship="CANCELED"),
            update("extra", stop("a", departure="08:40"), schedule_relationship="ADDED"),
            update("t7", stop("a", departure=60)),
            update("t9", stop("z", arrival=60), stop("b", arrival=200_000)),
        )
    )
    assert words(reading) == ["1 D 08:32", "2 cancelled"]
    assert reading.warnings == (
        "Trip 'extra': added by the operator, and left out of the plan.",
        "Trip 't7': not in the timetable.",
        "Trip 't9': has no stop z.",
        "Trip 't9': has a time at b that is far from the timetable's.",
    )


def test_a_trip_is_found_by_its_route_and_start_and_not_on_another_day(read):
    named = update("", stop("d", arrival=60), route_id="L", start_time="08:30:00")
    reading = read(message("08:25", named, update("t1", delay=60, start_date="20260303")))
    assert words(reading) == ["2 D 09:01"]
    assert reading.warnings == ("Trip 't1': of another day or start time.",)


def test_the_small_hours_belong_to_the_day_before_and_another_day_is_warned_of(read):
    night = read(message("24:15", update("t9", stop("b", arrival=60))))
    assert (night.scenario.now, words(night), night.warnings) == (
        parse_clock("24:15"),
        ["9 B 24:21"],
        (),
    )
    summer = read(message("08:15", update("t1", delay=60), day=datetime.date(2026, 7, 1)))
    assert summer.scenario.now == parse_clock("08:15")
    assert "The messages are of 2026-07-01" in summer.warnings[0]


def test_a_ring_is_read_call_by_call(read):
    ring = imported(railway("AB", train("1", "A 08:00, B 08:10, A 08:20, B 08:30")))
    said = update("t1", stop("a", 30, arrival=60), stop("b", arrival=0))
    assert words(read(message("08:15", said), ring)) == ["1 A 08:21 08:21 2", "1 B 08:30 2"]


def test_a_cancelled_portion_leaves_its_train_running(read):
    twin = FeedTrip("portion", "L", {0: FeedStop("a", 1), 1: FeedStop("b", 2)})
    network = replace(LINE, feed=LINE.feed._replace(twins=(("1", twin),)))
    reading = read(message("07:50", update("portion", schedule_relationship="CANCELED")), network)
    assert words(reading) == [] and "one train with another trip" in reading.warnings[0]
    late = update("portion", stop("a", departure=60))
    assert words(read(message("07:50", late), network))[0] == "1 A 08:01"


def test_a_forecast_becomes_a_fact_once_its_stop_is_left_behind(read, tmp_path):
    assert words(read(MORNING, at="08:20")) == [
        "1 B 08:13 08:13:59",
        "1 C 08:45 08:46",
        "1 D 08:55",
    ]
    whole = read(MORNING)
    steps = list(replay(LINE, tmp_path / "feed.pb"))
    assert [step.scenario.now // 60 % 60 for step in steps] == [2, 14, 26]
    assert steps[-1] == whole == read(MORNING, scenario=steps[0].scenario)


def test_a_train_that_is_no_longer_listed_loses_its_forecasts_and_one_that_is_back_runs(read):
    gone = recording(
        message(
            "08:02",
            update("t1", stop("b", arrival="08:13")),
            update("t2", schedule_relationship="CANCELED"),
        ),
        message("08:15", update("t2", stop("d", arrival=0))),
    )
    assert words(read(gone)) == ["1 B 08:13 08:14", "2 D 09:00"]


def test_alerts_are_offered_and_never_applied(read):
    later = {"start": 0, "end": 1}
    reading = read(
        message(
            "08:00",
            alert("Closed", "d", "b", "c", effect="NO_SERVICE", cause="ACCIDENT"),
            alert("Lift\nout of order", "b", cause="TECHNICAL_PROBLEM"),
            alert("Over", "a", "b", effect="NO_SERVICE", active_period=[later]),
        )
    )
    closed = blockage("D", "B", "08:00", "09:00").model_copy(update={"cause": "accident"})
    assert [(at.text, at.disruption) for at in reading.alerts] == [
        ("Closed", closed),
        ("Lift out of order", None),
    ]
    assert reading.scenario.disruptions == ()


def test_turnback_reads_its_own_export(read):
    plan = solve(LINE, case := scenario(delay("2", "B", 7, "08:00")))
    feed = gtfs_realtime_pb2.FeedMessage.FromString(export_plan(LINE, case, plan, "gtfs-rt"))
    feed.header.CopyFrom(gtfs_realtime_pb2.FeedMessage.FromString(message("08:00")).header)
    again = solve(LINE, read(gzip.compress(feed.SerializeToString())).scenario)
    assert changed_trains(LINE, again) == changed_trains(LINE, plan)


@pytest.mark.parametrize(
    ("data", "options", "problem"),
    [
        (b"", {}, "is empty"),
        (b'{"header": {}}', {}, "is JSON"),
        (b"<html>", {}, "is a web page"),
        (message("08:00", update("t1"))[:-3], {}, "is damaged"),
        (b"\n\x05\n\x032.0", {}, "needs a timestamp"),
        (recording(), {}, "holds no message"),
        (recording(b"note"), {}, "feed.pb, 99.pb: is damaged"),
        (MORNING, {"at": "07:00"}, "is from 08:02; choose that time"),
        (MORNING, {"at": "soon"}, "is not a time"),
        (MORNING, {"scenario": scenario(now="09:00")}, "the clock is already at 09:00"),
    ],
)
def test_what_cannot_be_read_is_refused(read, data, options, problem):
    with pytest.raises(InputError, match=problem):
        read(data, **options)


@pytest.mark.parametrize("seed", range(20))
def test_any_sequence_of_messages_gives_a_scenario_with_a_plan(read, seed):
    rng = random.Random(seed)

    def any_stop(code):
        relation = rng.choice([None] * 4 + ["SKIPPED", "NO_DATA"])
        events = rng.sample(["arrival", "departure"], rng.randint(0, 2))
        return stop(
            code, relation=relation, **{at: rng.choice([-200, 0, 90, 2000]) for at in events}
        )

    def any_update(trip):
        relation = rng.choice([None] * 6 + ["CANCELED"])
        return update(
            trip,
            *map(any_stop, sorted(rng.sample("abcd", rng.randint(0, 4)))),
            schedule_relationship=relation,
        )

    messages = [
        message(f"08:{minute:02}", *map(any_update, rng.sample(["t1", "t2", "t9"], 2)))
        for minute in range(0, rng.randint(1, 60), 9)
    ]
    assert solve(LINE, read(recording(*messages)).scenario).objective >= 0
    damaged = bytearray(messages[-1])
    damaged[rng.randrange(len(damaged))] = rng.randrange(256)
    with suppress(InputError):
        read(bytes(damaged))


@pytest.mark.skipif(not DATA.is_dir(), reason="the public data is not beside the checkout")
def test_a_real_morning_on_caltrain():
    network = import_gtfs(
        DATA / "gtfs" / "caltrain-2026.zip", date=DAY.replace(month=6, day=22)
    ).network
    reading = observe(network, DATA / "realtime" / "caltrain-2026-06-22.zip", at="08:10")
    assert (reading.trips, reading.warnings) == (21, ())
    assert solve(network, reading.scenario).trains["111"][3].arrival > parse_clock("08:10")
