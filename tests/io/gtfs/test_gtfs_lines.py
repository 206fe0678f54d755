"""Which sections exist."""

import pytest

from solver.io.gtfs import import_gtfs
from tests.io.gtfs.feeds import LINE, LOCAL, calls, feed, network_of, sections, subjects

TRIANGLE = {"A": (0, 0), "B": (5, 8.7), "C": (10, 0)}
FORK = LINE | {"E": (18, 6), "F": (26, 12)}
HORSESHOE = {"A": (0, 0), "B": (0, 6), "C": (4, 6), "D": (4, 0)}
BOW = {"A": (0, 0), "B": (12, 12), "C": (30, 18), "D": (48, 12), "E": (60, 0)}
ROUND_THE_BOW = "A 6:00, B 6:14, C 6:29, D 6:44, E 6:58"
CASES = {
    "an express": (LINE, [LOCAL, "D 7:00, A 7:15"], "AB BC CD"),
    "no local all the way": (
        LINE,
        ["A 6:00, B 6:10", "B 7:00, C 7:10", "D 8:00, C 8:10", "A 9:00, D 9:20"],
        "AB BC CD",
    ),
    "an express onto a branch": (
        FORK,
        [LOCAL, "B 7:00, E 7:10, F 7:20", "A 8:00, F 8:20"],
        "AB BC BE CD EF",
    ),
    "beyond the locals' terminus": (LINE, ["A 6:00, B 6:10, C 6:20", "A 7:00, D 7:20"], "AB BC CD"),
    "skip-stop": (LINE, ["A 6:00, B 6:10, D 6:25", "A 7:00, C 7:15, D 7:25"], "AB BC CD"),
    "a horseshoe": (HORSESHOE, ["A 6:00, B 6:06, C 6:11, D 6:17", "A 7:00, D 7:12"], "AB BC CD"),
    "a ring": (HORSESHOE, ["A 6:00, B 6:06, C 6:11, D 6:17, A 6:22"], "AB AD BC CD"),
    "a triangle": (TRIANGLE, ["A 6:00, B 6:10", "B 7:00, C 7:10", "A 8:00, C 8:10"], "AB AC BC"),
    "a short cut": (TRIANGLE, ["A 6:00, B 6:10, C 6:20", "A 8:00, C 8:10"], "AB AC BC"),
    "a chord between branches": (
        FORK,
        [LOCAL, "A 7:00, B 7:10, E 7:20, F 7:30", "D 8:00, C 8:10, E 8:17, F 8:27"],
        "AB BC BE CD CE EF",
    ),
    "an express on a curve": (BOW, [ROUND_THE_BOW, "A 8:00, E 8:38"], "AB BC CD DE"),
    "a high-speed line": (BOW, [ROUND_THE_BOW, "A 8:00, E 8:18"], "AB AE BC CD DE"),
}


@pytest.mark.parametrize("case", CASES)
def test_sections(case):
    stations, trips, expected = CASES[case]
    network = network_of({str(at): trip for at, trip in enumerate(trips)}, stations)
    assert sorted(sections(network)) == expected.split()


def test_an_express_passes_by_distance():
    stations = {"A": (0, 0), "B": (3, 0), "C": (15, 0), "D": (30, 0)}
    network = network_of({"1": LOCAL, "2": "A 7:00, D 7:20"}, stations)
    assert calls(network, "2") == "A 07:00, (B) 07:02, (C) 07:10, D 07:20"


@pytest.mark.parametrize("coordinates", [",", "0,0"])
def test_without_coordinates_the_times_show_the_line(coordinates):
    stops = "stop_id,stop_lat,stop_lon\n" + "".join(f"{key},{coordinates}\n" for key in LINE)
    network = network_of({"1": LOCAL, "2": "A 7:00, D 7:21"}, stops=stops)
    assert calls(network, "2") == "A 07:00, (B) 07:07, (C) 07:14, D 07:21"
    assert network.stations["A"].lat is None


def test_a_bus_across_country_makes_no_line():
    trips = {"1": LOCAL, "2": "A 7:00, B 7:10, E 7:20, F 7:30", "bus": "C 8:00, E 8:30"}
    imported = import_gtfs(feed(trips, FORK))
    assert sorted(sections(imported.network)) == ["AB", "BC", "BE", "CD", "EF"]
    assert subjects(imported, "dropped", "buses") == ("bus",)


def test_a_train_keeps_off_the_metro_beside_it():
    routes = "route_id,route_type\nM,1\nR,2\n"
    network = network_of({"1 M": LOCAL, "2 R": "A 7:00, D 7:20"}, routes=routes)
    assert calls(network, "2") == "A 07:00, D 07:20"
