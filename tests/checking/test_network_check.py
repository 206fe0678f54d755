"""Conflicts in a planned timetable: all that no choice of tracks resolves, and nothing else."""

import pytest

from solver.checking import check_network
from tests.railways import halt, railway, section, station, train

ENDS = [station("A", 6), station("B", 6)]


def conflicts(network):
    return [(violation.rule, violation.trains) for violation in check_network(network)]


def through(middle, *trains):
    return railway([station("A", 6), middle, station("C", 6)], *trains, tracks=4)


def test_limburg_is_clean(limburg):
    assert check_network(limburg) == ()


@pytest.mark.parametrize(
    ("arrives", "tracks", "found"),
    [("08:10", 2, []), ("08:09:59", 2, [("overtaking", ("1", "2"))]), ("08:09:59", 4, [])],
)
def test_overtaking_needs_a_second_track_that_way(arrives, tracks, found):
    trains = train("1", "A 08:00, B 08:10"), train("2", f"A 08:01, B {arrives}")
    assert conflicts(railway(ENDS, *trains, tracks=tracks)) == found


@pytest.mark.parametrize(("ends", "found"), [("AB", []), ("BA", [("overtaking", ("1", "2"))])])
def test_the_third_track_serves_the_written_direction(ends, found):
    trains = train("1", "A 08:00, B 08:10"), train("2", "A 08:01, B 08:05")
    assert conflicts(railway(ENDS, *trains, sections=[section(*ends, tracks=3)])) == found


@pytest.mark.parametrize(
    ("arrives", "found"), [("08:08", []), ("08:07:59", [("overtaking", ("1", "2", "3"))])]
)
def test_three_trains_need_three_tracks_only_if_each_passes_the_one_before(arrives, found):
    trains = train("1", "A 08:00, B 08:10"), train("2", "A 08:01, B 08:08")
    network = railway(ENDS, *trains, train("3", f"A 08:02, B {arrives}"), tracks=4)
    assert conflicts(network) == found


@pytest.mark.parametrize(
    ("leaves", "tracks", "found"),
    [("08:05", 1, []), ("08:04:59", 1, [("head_on", ("1", "2"))]), ("08:04:59", 2, [])],
)
def test_opposing_trains_do_not_meet_on_single_track(leaves, tracks, found):
    trains = train("1", "A 08:00, B 08:05"), train("2", f"B {leaves}, A 08:10")
    assert conflicts(railway(ENDS, *trains, tracks=tracks)) == found


@pytest.mark.parametrize(
    ("middle", "second", "clash"),
    [
        (station("B", 1), "C 08:03, B 08:09, A 08:15", False),
        (station("B", 1), "C 08:03, B 08:08:59, A 08:15", True),
        (station("B", 2, 1), "C 08:03, B 08:08, A 08:15", True),
        (station("B", 2, 1), "C 08:03, (B) 08:08, A 08:15", False),
        (halt("B"), "C 08:03, B 08:08, A 08:15", False),
        (halt("B"), "A 08:03, (B) 08:08, C 08:15", True),
        (halt("B", 4, 2), "A 08:03, (B) 08:08, C 08:15", False),
        (halt("B", 4, 2), "A 08:03, B 08:08, C 08:15", True),
    ],
)
def test_a_station_needs_enough_tracks_and_platforms_on_each_side(middle, second, clash):
    network = through(middle, train("1", "A 08:00, B 08:05-08:06, C 08:11"), train("2", second))
    assert conflicts(network) == [("station_capacity", ("1", "2"))] * clash


def test_a_stop_on_the_side_without_a_platform():
    network = through(halt("B", 2, 1), train("1", "C 08:00, B 08:05-08:06, A 08:11"))
    (violation,) = check_network(network)
    assert violation.message == (
        "train 1 finds no room at B at 08:05: it has 0 platforms for that direction"
    )


@pytest.mark.parametrize(
    ("yard", "leaves", "clash"),
    [(True, "08:15", False), (True, "08:14:59", True), (False, "08:15", True)],
)
def test_a_planned_turn_makes_room_by_the_yard(yard, leaves, clash):
    network = through(
        station("B", 1, yard=yard),
        train("1", "A 08:00, B 08:05", next="2"),
        train("2", f"B {leaves}, A 08:20"),
        train("3", "C 08:05, (B) 08:10, A 08:15"),
    )
    assert [rule for rule, _ in conflicts(network)] == ["station_capacity"] * clash


def test_a_turn_too_short_for_the_yard_stays_on_its_track():
    trains = train("1", "A 08:00, B 08:05", next="2"), train("2", "B 08:07, A 08:12")
    assert conflicts(through(station("B", 1, yard=True), *trains)) == []
