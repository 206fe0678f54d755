"""A plan may keep a conflict of its timetable, but never add one or make one worse."""

import pytest

from tests.railways import blockage, broken_rules, halt, railway, scenario, station, train

ENDS = [station("A", 6), station("B", 6)]
FREE = scenario(blockage("A", "B", "07:00", "07:55"))
SLOW, FAST = train("1", "A 08:00, B 08:10"), train("2", "A 08:02, B 08:08")


def known_at(time):
    return scenario(blockage("A", "B", time, "08:20"))


@pytest.mark.parametrize(
    ("slow", "fast", "broken"),
    [
        ("A 08:00, B 08:10", "A 08:02, B 08:08", set()),
        ("A 08:05, B 08:15", "A 08:07, B 08:13", set()),
        ("A 08:00, B 08:10", "A 08:03, B 08:09", set()),
        ("A 08:00, B 08:10:01", "A 08:02, B 08:08", {"headway"}),
        ("A 08:00:01, B 08:10:01", "A 08:02, B 08:09", {"headway"}),
        ("A 08:04, B 08:14", "A 08:02, B 08:08", {"headway"}),
    ],
)
def test_a_planned_overtaking_gains_no_more_than_planned(slow, fast, broken):
    assert broken_rules(railway(ENDS, SLOW, FAST), FREE, {"1": slow, "2": fast}) == broken


def test_an_overtaking_that_has_its_own_track_must_use_it():
    changes = {"1": "A 08:00 l1, B 08:10", "2": "A 08:02 l1, B 08:08"}
    assert broken_rules(railway(ENDS, SLOW, FAST, tracks=4), FREE, changes) == {"headway"}


@pytest.mark.parametrize(("tracks", "broken"), [((1, 3, 3), set()), ((1, 1, 3), {"headway"})])
def test_of_three_that_overtake_on_two_tracks_only_the_last_has_no_room(tracks, broken):
    network = railway(ENDS, SLOW, FAST, train("3", "A 08:03, B 08:06"), tracks=4)
    runs = ("A 08:00 l{}, B 08:10", "A 08:02 l{}, B 08:08", "A 08:03 l{}, B 08:06")
    changes = dict(zip("123", map(str.format, runs, tracks), strict=True))
    assert broken_rules(network, FREE, changes) == broken


@pytest.mark.parametrize(
    ("case", "first", "broken"),
    [
        (FREE, "A 08:00, B 08:10", set()),
        (FREE, "A 08:00, B 08:10:01", {"crossing"}),
        (known_at("08:09"), "A 08:00, B 08:12", set()),
    ],
)
def test_a_planned_meeting_lasts_no_longer_unless_both_are_caught_in_it(case, first, broken):
    network = railway(ENDS, SLOW, train("2", "B 08:08, A 08:18"), tracks=1)
    assert broken_rules(network, case, {"1": first}) == broken


def test_opposing_trains_that_have_a_track_each_never_share_one():
    network = railway(ENDS, SLOW, train("2", "B 08:08, A 08:18"))
    case = scenario(blockage("A", "B", "07:50", "09:00", tracks=[1]))
    assert broken_rules(network, case, {"1": "A 08:00 l2, B 08:10"}) == {"crossing"}


def meeting_at(middle, *more):
    """Trains 1 and 2 are at B together for 4 minutes, with the platform headway."""
    return railway(
        [station("A", 6), middle, station("C", 6)],
        train("1", "A 08:00, B 08:05-08:07, C 08:12"),
        train("2", "C 08:01, B 08:06-08:09, A 08:14"),
        *more,
    )


@pytest.mark.parametrize(
    ("changes", "broken"),
    [
        ({}, set()),
        ({"2": "C 08:02, B 08:07-08:15, A 08:20"}, set()),
        ({"1": "A 08:01, B 08:06-08:08, C 08:13", "2": "C 08:02, B 08:07-08:09, A 08:14"}, set()),
        ({"1": "A 08:00, B 08:05-08:07:01, C 08:13"}, {"platform_headway"}),
        ({"1": "", "2": "C 08:11, B 08:16-08:18, A 08:23"}, {"platform_headway"}),
    ],
)
def test_a_track_is_shared_by_the_same_trains_for_no_longer(changes, broken):
    network = meeting_at(station("B", 1), train("3", "A 08:15, B 08:20-08:21, C 08:26"))
    assert broken_rules(network, FREE, changes) == broken


def test_two_that_have_room_stay_apart_beside_one_that_has_none():
    network = meeting_at(station("B", 2), train("3", "A 08:03, B 08:08-08:10, C 08:15"))
    assert broken_rules(network, FREE) == set()
    changes = {"2": "C 08:01, B 08:06-08:09 t1, A 08:14"}
    assert broken_rules(network, FREE, changes) == {"platform_headway"}


@pytest.mark.parametrize(("time", "broken"), [("08:01:01", set()), ("08:01", {"platform_headway"})])
def test_units_that_are_bound_for_it_when_a_disruption_is_known_may_stay(time, broken):
    changes = {"1": "A 08:00, B 08:05-08:30, C 08:35", "2": "C 08:01, B 08:06-08:32, A 08:37"}
    assert broken_rules(meeting_at(station("B", 1)), known_at(time), changes) == broken


def test_a_scenarios_rule_can_make_the_conflict():
    network = railway(["A", station("B", 1)], SLOW, train("2", "A 08:05, B 08:15"))
    assert broken_rules(network, scenario(rules={"platform_headway": 240})) == set()


@pytest.mark.parametrize(("stop", "broken"), [("B", set()), ("(B)", {"platform"})])
def test_only_a_planned_stop_may_do_without_the_platform_that_its_side_lacks(stop, broken):
    stations = ["A", halt("B", 2, 1, yard=True), "C"]
    network = railway(stations, train("1", f"C 08:00, {stop} 08:05, A 08:10"))
    assert broken_rules(network, FREE, {"1": "C 08:00, B 08:05 t2"}) == broken
