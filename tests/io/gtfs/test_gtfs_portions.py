import random

import pytest

from solver import (
    Delay,
    InputError,
    Scenario,
    check_network,
    check_plan,
    reschedule,
)
from solver.io import network_from_tables, network_tables
from solver.io.gtfs import import_gtfs
from solver.model.clock import short_clock
from solver.model.scenario.pins import CancelPin
from tests.io.gtfs.feeds import LINE, LOCAL, calls, feed, network_of, realtime, subjects

FORK = LINE | {"F": (27, 7)}
SPLIT = {"1 R": "A 6:00, B 6:10, C 6:20-6:22, D 6:32", "2 S": "A 6:00, B 6:10, C 6:20-6:24, F 6:34"}
JOIN = {"1 R": "D 6:00, C 6:10-6:14, B 6:24, A 6:34", "2 S": "F 6:02, C 6:12-6:14, B 6:24, A 6:34"}


def late(train, station, minutes):
    return Scenario(
        disruptions=[Delay(train=train, station=station, minutes=minutes, start="5:50")]
    )


def solved(network, scenario, **options):
    plan = reschedule(network, scenario, **({"engine": "search", "work_limit": 1} | options))
    assert check_plan(network, scenario, plan).ok
    return plan


def test_twins_are_one_train_and_the_export_cancels_both():
    imported = import_gtfs(feed({"1 R": LOCAL, "2 S": LOCAL, "3 S": "B 6:10, C 6:20, D 6:30"}))
    network = network_from_tables(network_tables(imported.network), "again")
    assert (list(network.trains), network.stations["B"].tracks) == (["1"], 1)
    assert subjects(imported, "assumed", "repeat the stations") == ("2 runs as 1", "3 runs as 1")
    scenario = late("1", "A", 1).model_copy(update={"pins": (CancelPin(train="1"),)})
    updates = realtime(network, scenario, solved(network, scenario))
    assert {
        key: (at.trip.route_id, at.trip.schedule_relationship) for key, at in updates.items()
    } == {key: (route, updates["1"].trip.CANCELED) for key, route in zip("123", "RSS", strict=True)}


def test_a_twin_keeps_its_place_on_a_train_that_comes_by_twice():
    trips = {
        "1": "A 6:00, B 6:10, C 6:20, B 6:30, A 6:40, B 6:50, C 7:00",
        "2": "A 6:40, B 6:50, C 7:00",
    }
    [(_, twin)] = network_from_tables(network_tables(network_of(trips)), "again").feed.twins
    assert list(twin.stops) == [4, 5, 6]


def test_a_portion_splits_off_and_is_as_late_as_its_train():
    network, scenario = network_of(SPLIT, FORK), late("1", "A", 10)
    assert calls(network, "2") == "C 06:24, F 06:34"
    assert (network.stations["B"].tracks, network.stations["C"].yard) == (1, False)
    shown = []
    plan = solved(network, scenario, on_plan=shown.append)
    assert {short_clock(at.trains["2"][0].departure) for at in (shown[-1], plan)} == {"06:32"}
    stops = realtime(network, scenario, plan)["2"].stop_time_update
    assert [(at.stop_id, at.arrival.delay, at.departure.delay) for at in stops] == [
        *(("A", 0, 600), ("B", 600, 600), ("C", 600, 480), ("F", 480, 0))
    ]


def test_the_bound_is_that_of_trains_which_need_not_wait():
    plan = solved(network_of(SPLIT, FORK), late("1", "A", 10), engine="auto", work_limit=None)
    assert (plan.status, plan.objective - plan.bound) == ("feasible", 16)  # 2 is 8 minutes late


def test_a_train_waits_for_the_portion_that_joins_it():
    network = network_of(JOIN, FORK)
    assert calls(network, "2") == "F 06:02, C 06:12"
    assert short_clock(solved(network, late("2", "F", 10)).trains["1"][1].departure) == "06:24"


def test_a_plan_says_when_a_portion_is_too_late_to_wait_for():
    plan = solved(network_of(JOIN, FORK), late("2", "F", 40))
    assert "1 leaves Ctown at 06:14 without 2" in plan.notes[-1]


@pytest.mark.parametrize(
    ("trips", "fix"), [(SPLIT, "coupled to 1"), ({"1": LOCAL, "2": LOCAL}, "one train with 1")]
)
def test_a_delay_of_the_other_trip_names_the_train(trips, fix):
    with pytest.raises(InputError, match=fix):
        reschedule(network_of(trips, FORK), late("2", "A", 10))


def test_trains_side_by_side_for_one_short_run_are_two():
    stations = LINE | {"B": (4, 0), "F": (12, 7)}
    imported = import_gtfs(
        feed({"1": "A 6:00, B 6:05, C 6:20", "2": "A 6:00, B 6:05, F 6:15"}, stations)
    )
    assert calls(imported.network, "2") == "A 06:00, B 06:05, F 06:15"
    assert subjects(imported, "assumed", "side by side") == ("1 and 2",)


def test_a_misprint_does_not_part_twins():
    network = network_of(
        {"1": LOCAL + ", F 6:40", "2": "A 6:00, B 6:10, C 6:21, D 6:30, F 6:40"}, FORK
    )
    assert list(network.trains) == ["1"]


@pytest.mark.parametrize("seed", range(10))
def test_every_call_of_every_trip_is_kept_and_no_run_is_made_twice(seed):
    chance, trips = random.Random(seed), {}
    stations = {key: (25 * at, 0) for at, key in enumerate("ABCDE")} | {"F": (70, 20), "G": (5, 15)}
    minutes = dict(zip("AGBCDFE", (0, 0, 20, 40, 60, 60, 80), strict=True))
    for number in range(8):
        way = chance.choice(["ABCDE", "ABCF", "GBCDE", "GBCF"])[chance.randrange(2) :]
        start = chance.choice([360, 1400])
        trips[f"{number}"] = ", ".join(
            f"{at} {short_clock(60 * (start + minutes[at]))}" for at in way
        )
    network = network_of(trips, stations)
    assert not check_network(network)
    runs = [
        (a, b.station)
        for at in network.trains.values()
        for a, b in zip(at.calls, at.calls[1:], strict=False)
    ]
    assert len({(call.station, call.departure, to) for call, to in runs}) == len(runs)
    parts = [*network.feed.trips.values(), *(twin for _, twin in network.feed.twins)]
    for key, trip in trips.items():
        kept = {stop.stop_id for at in parts if at.trip_id == key for stop in at.stops.values()}
        assert kept == {call[0] for call in trip.split(", ")}
