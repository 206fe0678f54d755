"""Tracks, headways, turning stations and circulations."""

import random
from itertools import accumulate

import pytest

from solver import Scenario, check_network, check_plan, reschedule
from solver.io.gtfs import import_gtfs
from solver.model.clock import short_clock
from tests.io.gtfs.feeds import LOCAL, calls, feed, network_of, sections, subjects


def tracks(network):
    return [section.tracks for _, section in sorted(sections(network).items())]


def size(network, station):
    return network.stations[station].tracks, network.stations[station].platforms


def nexts(network):
    return {key: train.next for key, train in network.trains.items() if train.next}


def test_trains_that_cross_at_a_station_need_only_a_loop():
    network = network_of({"1": "A 6:00, B 6:10-6:11, C 6:20", "2": "C 6:00, B 6:10-6:11, A 6:20"})
    assert tracks(network) == [1, 1]
    assert [size(network, at) for at in "ABC"] == [(1, 1), (2, 2), (1, 1)]


def test_only_the_section_where_trains_meet_is_double():
    assert tracks(network_of({"1": LOCAL, "2": "D 6:00, C 6:10, B 6:20, A 6:30"})) == [1, 2, 1]


def test_an_express_crosses_where_the_local_waits():
    # At a steady speed it would pass B at 6:10, and meet the local beyond it.
    network = network_of({"1": "C 6:02, B 6:12-6:14, A 6:24", "2": "A 6:00, C 6:20"})
    assert calls(network, "2") == "A 06:00, (B) 06:13, C 06:20"
    assert (tracks(network), network.stations["B"].tracks) == ([1, 1], 2)


@pytest.mark.parametrize("dwell", ["6:10-6:12", "6:11"])
def test_an_express_overtakes_at_a_station(dwell):
    network = network_of({"1": f"A 6:00, B {dwell}, C 6:25", "2": "A 6:05, C 6:19"})
    assert (tracks(network), size(network, "B")[0] > 1) == ([1, 1], True)
    assert not check_network(network)


def test_overtaking_that_no_station_explains_needs_another_track():
    assert tracks(network_of({"1": "A 6:00, B 6:20", "2": "A 6:05, B 6:15"})) == [3]


@pytest.mark.parametrize(("behind", "headway"), [(5, None), (2, 120), (1, 60)])
def test_headways_follow_the_closest_trains(behind, headway):
    second = f"A 6:0{behind}, B 6:1{behind}, C 6:2{behind}"
    network = network_of({"1": LOCAL, "2": second})
    assert sections(network)["AB"].headway == headway
    assert network.stations["B"].platforms == 1
    assert network.stations["B"].headway == headway


def test_turning_stations_and_yards():
    stations = {key: (3 * at, 0) for at, key in enumerate("ABCDEFGHIJK")}
    out = ", ".join(f"{key} 6:{3 * at:02}" for at, key in enumerate(stations))
    trips = {"1": out, "2": "K 6:40, J 6:43, I 6:46"}
    imported = import_gtfs(feed(trips, stations))
    assert [key for key, at in imported.network.stations.items() if at.turn] == list("AEIK")
    assert subjects(imported, "assumed", "can turn") == ("Etown",)
    assert [key for key, at in imported.network.stations.items() if at.yard] == list("AI")


SHUTTLE = ["A 6:00, B 6:10", "A 6:20, B 6:30", "B 6:40, A 6:50", "B 7:00, A 7:10"]


def test_a_departure_takes_the_unit_that_came_last():
    assert nexts(network_of(dict(zip("1234", SHUTTLE, strict=True)))) == {"2": "3", "1": "4"}


def test_blocks_go_before_matching():
    keys = ["1 R x", "2 R y", "3 R x", "4 R y"]
    network = network_of(dict(zip(keys, SHUTTLE, strict=True)))
    assert nexts(network) == {"1": "3", "2": "4"}
    assert size(network, "B") == (2, 2)


def test_a_block_that_jumps_is_cut():
    imported = import_gtfs(feed({"1 R x": "A 6:00, B 6:10", "2 R x": "C 6:20, B 6:30"}))
    assert nexts(imported.network) == {}
    assert subjects(imported, "repaired", "Blocks") == ("1 → 2",)


def test_blocks_that_only_run_through_are_matched_at_their_ends():
    trips = {"1 R x": "A 6:00, B 6:10", "2 R x": "B 6:10, C 6:20", "3 R y": "C 6:30, B 6:40"}
    assert nexts(network_of(trips)) == {"1": "2", "2": "3"}


def test_rare_long_trains_are_not_linked_on_a_guess():
    assert nexts(network_of({"1": "A 6:00, B 9:00", "2": "B 9:30, A 12:30"})) == {}


@pytest.mark.parametrize(("headway", "crowded"), [(900, False), (300, True)])
def test_a_line_with_more_trains_than_stations_can_stable_them(headway, crowded):
    periods = "".join(f"{trip},6:00:00,9:00:00,{headway}\n" for trip in "12")
    network = network_of(
        {"1": LOCAL, "2": "D 6:00, C 6:10, B 6:20, A 6:30"},
        frequencies="trip_id,start_time,end_time,headway_secs\n" + periods,
    )
    assert network.stations["B"].yard == (not nexts(network)) == crowded
    assert network.rules.shunt_time == (30 if crowded else 120)


def test_routes_on_one_trunk_share_units():
    network = network_of({"1 Local": LOCAL, "2 Express": "D 6:40, A 7:00"})
    assert (network.rules.turn_between, nexts(network)) == ("category", {"1": "2"})
    assert [train.line for train in network.trains.values()] == ["Local", "Express"]


def test_a_route_for_each_direction_is_one_line():
    trips = {"1 AB": "A 6:00, B 6:10", "2 BA": "B 6:20, A 6:30", "3 CD": "C 6:30, D 6:40"}
    network = network_of(trips)
    assert (network.rules.turn_between, nexts(network)) == ("line", {"1": "2"})
    assert [train.line for train in network.trains.values()] == ["AB", "AB", "CD"]


def random_trips(chance):
    """On a line with a branch, with the coarse times and the ties of real feeds."""
    trips = {}
    for number in range(chance.randint(5, 40)):
        way = chance.choice(["ABCDE", "ABCFG", "BCD", "ABCBA"])[:: chance.choice([1, -1])]
        stops = [way[0], *(at for at in way[1:-1] if chance.random() < 0.7), way[-1]]
        steps = [chance.choice(minutes) for _ in stops for minutes in ([3, 3, 4, 7], [0, 0, 1, 4])]
        times = [short_clock(60 * at) for at in accumulate(steps, initial=chance.randint(360, 480))]
        rows = (f"{stop} {times[2 * at + 1]}-{times[2 * at + 2]}" for at, stop in enumerate(stops))
        trips[f"{number} {chance.choice('RS')} {chance.choice(['', 'x', 'y'])}"] = ", ".join(rows)
    return trips


@pytest.mark.parametrize("seed", range(25))
def test_any_timetable_fits_its_railway_and_keeps_its_times(seed):
    stations = {key: (4 * at, 0) for at, key in enumerate("ABCDE")} | {"F": (11, 3), "G": (14, 6)}
    trips = random_trips(random.Random(seed))
    network = network_of(trips, stations)
    assert not check_network(network)
    assert check_plan(network, Scenario(), reschedule(network, Scenario())).ok
    for key, trip in trips.items():
        if train := network.trains.get(key.split()[0]):
            for at, stop in network.feed.trips[train.id].stops.items():
                published = trip.split(", ")[stop.stop_sequence // 10]
                call = train.calls[at]
                if call.arrival is not None:
                    assert published.startswith(f"{call.station} {short_clock(call.arrival)}")
