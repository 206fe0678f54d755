"""A network refuses tables that contradict each other, and answers questions about its map."""

import pytest

from solver.model.errors import InputError
from solver.model.network.call_table import ABSENT
from tests.railways import halt, railway, section, station, train

OUT = train("1", "A 08:00, B 08:05", next="2")
BACK = train("2", "B 08:10, A 08:15")


@pytest.mark.parametrize(
    ("stations", "trains", "message"),
    [
        ("AB", [], "trains: there are none"),
        ("AB", [train("1", "A 08:00")], "fewer than two calls"),
        ("AB", [train("1", "A 08:00, Z 08:05")], "station 'Z' is unknown"),
        ("ABC", [train("1", "A 08:00, C 08:05")], "no section joins"),
        ("AB", [train("1", "A 23:58, B 00:03")], "write 24:10 for ten past midnight"),
        ("ABC", [train("1", "A 08:00, B 08:05-08:04, C 08:10")], "at B: time runs back"),
        (["A", station("B", 2, 0)], [BACK], "stops at B, which has no platform"),
        (["A", station("B", switches=False)], [BACK], "switches is 'no'"),
        ("AB", [OUT], "next '2' is not another train"),
        ("AB", [OUT, train("2", "A 08:10, B 08:15")], "starts at A"),
        ("AB", [OUT, train("2", "B 08:04, A 08:15")], "leaves before it arrives"),
        ("AB", [OUT, BACK, OUT._replace(id="3")], "1 already has 2 as next"),
    ],
)
def test_a_contradiction_gives_one_message(stations, trains, message):
    with pytest.raises(InputError) as caught:
        railway(stations, *trains)
    (problem,) = caught.value.problems
    assert message in problem


@pytest.mark.parametrize(
    ("ends", "message"), [("BA", "listed twice"), ("AA", "to itself"), ("AZ", "'Z' is unknown")]
)
def test_a_section_joins_two_known_stations_once(ends, message):
    with pytest.raises(InputError, match=message):
        railway("AB", BACK, sections=[section("A", "B"), section(*ends)])


def test_platforms_fit_on_the_tracks():
    with pytest.raises(InputError, match="raise tracks or lower platforms"):
        station("A", 2, 3)


def test_the_shortest_path_goes_by_kilometres():
    sections = [section("A", "B", km=2), section("C", "B", km=2), section("A", "C", km=5)]
    network = railway("ABCD", BACK, sections=sections)
    assert network.shortest_path("C", "A") == ("C", "B", "A")
    assert network.shortest_path("A", "D") is None


def test_directional_stations_have_two_neighbours_even_tracks_and_no_turning():
    network = railway([halt("A"), halt("B"), halt("C", 3), station("D"), "E"], BACK)
    assert [code for code in network.stations if network.is_directional(code)] == ["B"]


def test_the_timetable_as_columns():
    calls = railway("AB", OUT, BACK).calls
    assert calls.first.tolist() == [0, 2, 4]
    assert calls.next_train.tolist() == [1, ABSENT]
    assert calls.station.tolist() == [0, 1, 1, 0]
    assert calls.departure.tolist() == [28800, ABSENT, 29400, ABSENT]
    assert calls.section.tolist() == [0, ABSENT, 0, ABSENT]
    assert calls.forward.tolist() == [True, False, False, False]
    with pytest.raises(ValueError, match="read-only"):
        calls.arrival[1] = 0
