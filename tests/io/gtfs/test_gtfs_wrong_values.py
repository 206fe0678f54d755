import pytest

from solver.io.gtfs import import_gtfs
from tests.io.gtfs.feeds import LOCAL, calls, feed, network_of, sections, subjects

PLACES = {key: f"47,{8 + at / 10}" for at, key in enumerate("ABCDE")}  # 7.6 km apart
TRIPS = {
    "out": "A 6:00, B 6:06, C 6:12, D 6:18, E 6:24",
    "back": "E 7:00, D 7:06, C 7:12, B 7:18, A 7:24",
    "fast": "A 8:00, B 8:05, D 8:15, E 8:20",
}


def imported(trips=TRIPS, names=None, **moved):
    rows = (f"{key},{(names or {}).get(key, key)},{at}\n" for key, at in (PLACES | moved).items())
    return import_gtfs(feed(trips, stops="stop_id,stop_name,stop_lat,stop_lon\n" + "".join(rows)))


def is_the_plain_line(network):
    found = sections(network)
    return set(found) == {"AB", "BC", "CD", "DE"} and all(
        5 <= at.km < 9 and at.tracks == 1 for at in found.values()
    )


@pytest.mark.parametrize("wrong", ["0,0", "0.0001,0", "47,0", "47.2,8.2", "12,100", "470,82"])
@pytest.mark.parametrize("stations", ["B", "C"])
def test_an_impossible_position_makes_no_section(wrong, stations):
    result = imported(**dict.fromkeys(stations, wrong))
    assert is_the_plain_line(result.network)
    assert [at[0] for at in subjects(result, "repaired", "were ignored")] == list(stations)


@pytest.mark.parametrize("wrong", ["0,0", "12,100"])
@pytest.mark.parametrize("stations", ["A", "CD", "AE"])
def test_nor_at_the_end_of_the_line_or_several_together(wrong, stations):
    result = imported(**dict.fromkeys(stations, wrong))
    assert is_the_plain_line(result.network)
    assert sorted(at[0] for at in subjects(result, "repaired", "were ignored")) == list(stations)


@pytest.mark.parametrize(
    "moved", [{"C": "8.2,47"}, {"C": "47,-8.2"}, {"D": "8.3,47", "E": "8.4,47"}]
)
def test_a_swap_or_a_sign_is_put_right(moved):
    stations = imported(**moved).network.stations
    assert {key: f"{at.lat:g},{at.lon}" for key, at in stations.items()} == PLACES


@pytest.mark.parametrize("wrong", ["0,0", ",", "12,100"])
def test_a_name_without_a_position_does_not_merge_two_stations(wrong):
    assert is_the_plain_line(imported(names={"B": "Newtown", "E": "Newtown"}, E=wrong).network)


def test_two_platforms_with_the_same_neighbours_are_still_one_station():
    trips = {"out": TRIPS["out"], "back": TRIPS["back"].replace("C", "X")}
    assert is_the_plain_line(imported(trips, {"X": "C"}, X="0,0").network)


@pytest.mark.parametrize(
    "typed",
    [
        "A 9:00, B 9:06, C 9:06, D 9:18, E 9:24",
        "A 9:00, B 9:11, C 9:12, D 9:18, E 9:24",
        "A 9:00, B 9:06, C 9:12, D 9:18, E 9:18",
        "A 9:00, B 9:06, C 9:12, D 9:18, E 19:24",
    ],
)
def test_a_time_that_implies_an_absurd_speed_is_put_right(typed):
    result = imported({"out": TRIPS["out"], "back": TRIPS["back"], "typo": typed})
    assert calls(result.network, "typo") == "A 09:00, B 09:06, C 09:12, D 09:18, E 09:24"
    assert subjects(result, "repaired", "absurd speed")[0].startswith("typo")


def test_so_is_a_sprint_that_no_train_could_make_between_two_stops():
    trips = {"1": "A 6:00, B 6:12", "2": "B 7:00, A 7:12", "3": "A 8:00, B 8:02"}  # 300 km/h
    assert calls(network_of(trips), "3") == "A 08:00, B 08:12"


def test_a_folded_triangle_is_named():
    stations = {"P": (0, 4), "J": (2, 1), "T": (6, 2), "S": (1, -6)}
    trips = {"1": "P 6:00, J 6:05, S 6:12", "2": "T 7:00, J 7:05, S 7:12", "3": "P 8:00, T 8:10"}
    result = import_gtfs(feed(trips, stations))
    assert subjects(result, "assumed", "triangle") == ("Ptown – Ttown via Jtown",)


@pytest.mark.parametrize("kind", ["3", "714"])
def test_a_trip_that_is_marked_as_a_bus_is_no_train(kind):
    trips = f"trip_id,route_id,service_id,trip_route_type\n1,R,all,\n2,R,all,106\n3,R,all,{kind}\n"
    result = import_gtfs(
        feed({"1": LOCAL, "2": "A 7:00, B 7:10", "3": "A 8:00, B 8:20"}, trips=trips)
    )
    assert list(result.network.trains) == ["1", "2"]
    assert subjects(result, "dropped", "trip_route_type") == ("3",)


@pytest.mark.parametrize("row", ["SP:OCECar-{},{},", "{},{} Bus Station,", "{},{},3"])
def test_nor_is_one_that_calls_at_bus_stops(row):
    rows = ["A,A,", "B,Bus Museum,", *(row.format(at, at) for at in "XY")]
    stops = "stop_id,stop_name,vehicle_type\n" + "\n".join(rows)
    x, y = (at.split(",")[0] for at in rows[2:])
    network = network_of({"1": "A 6:00, B 6:10", "2": f"A 7:00, {x} 7:10, {y} 7:20"}, stops=stops)
    assert (list(network.trains), set(network.stations)) == (["1"], {"A", "B"})


@pytest.mark.parametrize(
    ("short", "headsign", "first"),
    [
        ("41{}", "Dtown", "410"),
        ("", "88410{}", "884100"),
        ("IC", "IC 41{} to Dtown", "IC 410"),
        ("S1", "Dtown (train 4{})", "40"),
        ("S1", "125 Street", "t0"),
        ("", "RE 10", "t0"),
    ],
)
def test_a_train_gets_the_number_that_people_use(short, headsign, first):
    rows = "".join(f"t{at},R,all,{short.format(at)},{headsign.format(at)}\n" for at in range(4))
    trips = "trip_id,route_id,service_id,trip_short_name,trip_headsign\n" + rows
    network = network_of(
        {f"t{at}": f"A {at + 6}:00, B {at + 6}:10" for at in range(4)}, trips=trips
    )
    assert (next(iter(network.trains)), network.feed.trips[first].trip_id) == (first, "t0")
