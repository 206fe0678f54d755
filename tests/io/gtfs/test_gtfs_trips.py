import pytest

from solver.io.gtfs import import_gtfs
from solver.model.network.feed import FeedStop, FeedTrip
from tests.io.gtfs.feeds import LOCAL, calls, feed, network_of, point, sections, subjects, tables

BOTH_WAYS = {"1": "A1 6:00, B1 6:10", "2": "B2 7:00, A2 7:10"}


def stops(*rows):
    lines = (f"{key},{name},{point(east, 0)},{parent}\n" for key, name, east, parent in rows)
    return "stop_id,stop_name,stop_lat,stop_lon,parent_station\n" + "".join(lines)


def test_platforms_become_their_parent_and_keep_their_ids():
    platforms = [(f"{at}{side}", side, 9 * (at == "B"), at) for at in "AB" for side in "12"]
    network = network_of(
        BOTH_WAYS, stops=stops(("A", "Ay", 0, ""), ("B", "Bee", 9, ""), *platforms)
    )
    assert {key: at.name for key, at in network.stations.items()} == {"A": "Ay", "B": "Bee"}
    assert (network.stations["A"].lat, network.stations["A"].lon) == (0, 20)
    assert network.feed.trips["2"] == FeedTrip("2", "R", {0: ("B2", 0), 1: ("A2", 10)})


def test_a_stop_for_each_direction_is_one_station():
    rows = [("A1", "Ay", 0, ""), ("A2", "Ay", 0.1, "")]
    rows += [("B1", "Bee Northbound", 9, ""), ("B2", "Bee (Platform 2)", 9.1, "")]
    imported = import_gtfs(feed(BOTH_WAYS, stops=stops(*rows)))
    assert calls(imported.network, "2") == "B1 07:00, A1 07:10"
    assert sorted(subjects(imported, "assumed", "one station")) == ["Ay", "Bee"]


def test_namesakes_far_apart_stay_apart():
    rows = [("A", "Newport", 0, ""), ("B", "Newport", 9, "")]
    network = network_of({"1": "A 6:00, B 6:10"}, stops=stops(*rows))
    assert {at.name for at in network.stations.values()} == {"Newport (A)", "Newport (B)"}


def test_metro_lines_that_cross_keep_their_own_stations():
    rows = [("A", "Ay", 0, ""), ("X", "Cross", 2, ""), ("Y", "Cross", 2.1, ""), ("B", "Be", 4, "")]
    trips = {"1 M": "A 6:00, X 6:03", "2 M": "X 7:00, A 7:03"}
    trips |= {"3 N": "B 6:00, Y 6:03", "4 N": "Y 7:00, B 7:03"}
    network = network_of(trips, stops=stops(*rows), routes="route_id,route_type\nM,1\nN,1\n")
    assert [network.stations[key].name for key in "XY"] == ["Cross (M)", "Cross (N)"]


@pytest.mark.parametrize(
    ("trip", "expected", "finding"),
    [
        ("A 23:50, B 24:00-24:01, C 35:47", "A 23:50, B 24:00-24:01, C 35:47", None),
        ("A 6:00, (B) 6:07, C 6:20", "A 06:00, (B) 06:07, C 06:20", None),
        ("A 6:00, B 6:10, B 6:15, C 6:25", "A 06:00, B 06:10-06:15, C 06:25", None),
        ("A 6:00, B 6:10-6:15, A 6:25", "A 06:00, B 06:10-06:15, A 06:25", None),
        ("A -6:00, B 6:10-, C 6:20-", "A 06:00, B 06:10, C 06:20", None),
        ("A 6:00, B, C, D 6:30", "A 06:00, B 06:10, C 06:20, D 06:30", "without a time"),
        ("A 23:55, B 0:05, C 0:15", "A 23:55, B 24:05, C 24:15", "past 24:00"),
        ("A 6:00, B 7:10, C 6:20, D 6:30", "A 06:00, B 06:10, C 06:20, D 06:30", "backwards"),
        ("A 6:00, B 5:59-6:12, C 6:20", "A 06:00, B 06:12, C 06:20", "backwards"),
        ("A, B 6:10, C 6:20", "B 06:10, C 06:20", "cut back"),
        ("A 6:00, Z 6:05, B 6:10", "A 06:00, B 06:10", "not in stops.txt"),
    ],
)
def test_times(trip, expected, finding):
    imported = import_gtfs(feed({"1": trip}))
    assert calls(imported.network, "1") == expected
    about_it = [at.message for at in imported.findings if "1" in at.subjects]
    assert any(finding in message for message in about_it) if finding else not about_it


@pytest.mark.parametrize(
    ("trip", "cause"),
    [
        ("A 7:00", "fewer than two known"),
        ("A 7:00, B", "times at fewer than two"),
        ("A 7:00, B soon, C 7:20", "cannot be read"),
        ("A 7:30, B 7:20, C 7:10, D 7:00", "mostly run backwards"),
        ("A 71:55, B 72:05", "after 71:59"),
    ],
)
def test_a_bad_trip_does_not_lose_the_rest(trip, cause):
    imported = import_gtfs(feed({"1": LOCAL, "2": trip}))
    assert list(imported.network.trains) == ["1"]
    assert subjects(imported, "dropped", cause) == ("2",)


def test_rows_may_come_in_any_order():
    header, *rows = tables({"1": LOCAL})["stop_times.txt"].splitlines()
    network = network_of({"1": LOCAL}, stop_times="\n".join([header, *rows[::-1], rows[0]]))
    assert calls(network, "1") == "A 06:00, B 06:10, C 06:20, D 06:30"


def test_frequencies_make_a_train_for_each_start():
    periods = "trip_id,start_time,end_time,headway_secs\n1,7:00:00,7:40:00,1200\n1,8:00,8:01,600\n"
    network = network_of({"1": "A 0:00, B 0:10-0:11, C 0:20"}, frequencies=periods)
    assert list(network.trains) == ["1@07:00", "1@07:20", "1@08:00"]
    assert calls(network, "1@07:20") == "A 07:20, B 07:30-07:31, C 07:40"
    assert network.feed.trips["1@07:20"].start_time == 7 * 3600 + 1200


def test_passes_have_no_feed_ids():
    network = network_of({"1": LOCAL, "2": "A 7:00, D 7:20"})
    assert network.feed.trips["2"].stops == {0: FeedStop("A", 0), 3: FeedStop("D", 10)}


def test_train_numbers_stand_in_for_long_ids():
    trips = {"first-long-trip-id": "A 6:00, B 6:10", "second-long-trip-id": "B 6:10, C 6:20"}
    rows = "".join(f"{trip},R,all,829\n" for trip in trips)
    network = network_of(trips, trips="trip_id,route_id,service_id,trip_short_name\n" + rows)
    assert list(network.trains) == ["829", "829b"]
    assert network.feed.trips["829b"].trip_id == "second-long-trip-id"


@pytest.mark.parametrize("far", [12000, 12, 7.4565])
def test_distances_come_from_the_feed_in_any_unit(far):
    rows = "trip_id,stop_sequence,stop_id,arrival_time,departure_time,shape_dist_traveled\n"
    rows += f"1,1,A,6:00:00,6:00:00,0\n1,2,B,6:10:00,6:10:00,{far}\n1,3,C,6:20:00,6:20:00,\n"
    lengths = {key: at.km for key, at in sections(network_of({"1": ""}, stop_times=rows)).items()}
    assert lengths == {"AB": 12, "BC": 10}
