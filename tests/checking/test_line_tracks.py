"""Each rule of the open line, at its limit and just beyond it."""

import pytest

from solver.pipeline.check import check_plan
from tests.railways import (
    blockage,
    broken_rules,
    halt,
    make_plan,
    railway,
    scenario,
    section,
    station,
    station_closure,
    train,
)

ENDS = [station("A", 4), station("B", 4)]
FREE = scenario(blockage("A", "B", "07:50", "07:55"))
FIRST = train("1", "A 08:00, B 08:05")
ALONE = railway(ENDS, FIRST)


@pytest.mark.parametrize(("track", "broken"), [(3, set()), (5, {"line_track"})])
def test_a_run_takes_a_track_that_exists(track, broken):
    network = railway(ENDS, FIRST, tracks=4)
    assert broken_rules(network, FREE, {"1": f"A 08:00 l{track}, B 08:05"}) == broken


@pytest.mark.parametrize(
    ("start", "end", "broken"),
    [
        ("08:00:01", "09:00", set()),
        ("08:00", "09:00", {"closed_track"}),
        ("07:30", "08:00:01", {"closed_track"}),
        ("07:30", "08:00", set()),
    ],
)
def test_no_run_enters_from_the_start_up_to_the_end(start, end, broken):
    assert broken_rules(ALONE, scenario(blockage("B", "A", start, end))) == broken
    assert broken_rules(ALONE, scenario(station_closure("B", start, end))) == broken


@pytest.mark.parametrize(("track", "broken"), [(1, {"closed_track"}), (2, set())])
def test_a_partial_blockage_leaves_the_other_track(track, broken):
    case = scenario(blockage("A", "B", "07:50", "09:00", tracks=[1]))
    assert broken_rules(ALONE, case, {"1": f"A 08:00 l{track}, B 08:05"}) == broken


@pytest.mark.parametrize(("ends", "own", "other"), [("AB", 1, 2), ("BA", 2, 1)])
def test_odd_tracks_serve_the_direction_in_which_the_section_is_written(ends, own, other):
    network = railway(ENDS, FIRST, sections=[section(*ends)])
    assert broken_rules(network, FREE, {"1": f"A 08:00 l{own}, B 08:05"}) == set()
    assert broken_rules(network, FREE, {"1": f"A 08:00 l{other}, B 08:05"}) == {"wrong_way"}


@pytest.mark.parametrize(("start", "broken"), [("08:00", set()), ("08:00:01", {"wrong_way"})])
def test_no_wrong_way_running_before_the_first_start(start, broken):
    case = scenario(blockage("A", "B", start, "09:00", tracks=[1]))
    assert broken_rules(ALONE, case, {"1": "A 08:00 l2, B 08:05"}) == broken


@pytest.mark.parametrize(
    ("switches", "at_b", "at_c", "broken"),
    [
        (False, "t2 l2", "l1", set()),
        (False, "t2 l1", "l1", {"switches"}),
        (False, "t1 l2", "l1", {"station_side"}),
        (False, "t2 l2", "l2", {"wrong_way"}),
        (True, "t1 l1", "l1", set()),
        (True, "t2 l1", "l1", {"station_side"}),
        (True, "t1 l2", "l1", {"wrong_way"}),
    ],
)
def test_single_track_working_runs_from_switches_to_switches(switches, at_b, at_c, broken):
    calls = "A 08:00 {}, B 08:05-08:06 {}, C 08:11-08:12 {}, D 08:17"
    network = railway(
        ["A", halt("B", switches=switches), "C", "D"], train("1", calls.format("", "", ""))
    )
    case = scenario(blockage("A", "B", "07:50", "09:00", tracks=[1]))
    assert broken_rules(network, case, {"1": calls.format("l2", at_b, at_c)}) == broken


@pytest.mark.parametrize(
    ("first", "broken"),
    [
        ("A 08:07, B 08:12", set()),
        ("A 08:07:01, B 08:12", {"headway"}),
        ("A 08:07, B 08:12:01", {"headway"}),
        ("A 08:13, B 08:18", set()),
        ("A 08:12:59, B 08:18", {"headway"}),
        ("A 08:13, B 08:17:59", {"headway"}),
        ("A 08:07 l3, B 08:15", set()),
    ],
)
def test_headway_holds_at_entry_and_exit_in_either_order(first, broken):
    network = railway(ENDS, FIRST, train("2", "A 08:10, B 08:15"), tracks=4, supplement=0.1)
    assert broken_rules(network, FREE, {"1": first, "2": "A 08:10 l1, B 08:15"}) == broken


def test_no_overtaking_on_one_track():
    network = railway(ENDS, FIRST, train("2", "A 08:04, B 08:09"), max_extra_run=900)
    assert broken_rules(network, FREE, {"1": "A 08:00, B 08:15"}) == {"headway"}


@pytest.mark.parametrize(
    ("first", "second", "broken"),
    [
        ("A 08:01, B 08:06", "A 08:03, B 08:08", set()),
        ("A 08:01:01, B 08:06:01", "A 08:03, B 08:08:01", {"headway"}),
        ("A 08:05, B 08:10", "A 08:02, B 08:07", set()),
        ("A 08:04:59, B 08:10", "A 08:02, B 08:07", {"headway"}),
    ],
)
def test_a_closer_planned_gap_is_enough_only_in_the_planned_order(first, second, broken):
    network = railway(ENDS, FIRST, train("2", "A 08:02, B 08:07"))
    assert broken_rules(network, FREE, {"1": first, "2": second}) == broken


def test_a_section_may_have_its_own_headway():
    line = [section("A", "B", headway=60)]
    network = railway(ENDS, FIRST, train("2", "A 08:10, B 08:15"), sections=line)
    assert broken_rules(network, FREE, {"1": "A 08:09, B 08:14"}) == set()
    assert broken_rules(network, FREE, {"1": "A 08:09, B 08:14:01"}) == {"headway"}


def test_headway_is_checked_beyond_the_next_train():
    planned = [train(number, f"A 08:{number}0, B 08:{number}5") for number in "123"]
    network = railway(ENDS, *planned)
    changes = {"1": "A 08:28, B 08:33", "2": "A 08:29, B 08:34"}
    verdict = check_plan(network, FREE, make_plan(network, FREE, changes))
    assert [found.trains for found in verdict.violations] == [("1", "2"), ("1", "3"), ("2", "3")]


@pytest.mark.parametrize(
    ("planned", "first", "broken"),
    [
        ("08:10", "A 08:04, B 08:09", set()),
        ("08:10", "A 08:04, B 08:09:01", {"crossing"}),
        ("08:10", "A 08:16, B 08:21", set()),
        ("08:10", "A 08:15:59, B 08:21", {"crossing"}),
        ("08:05:20", "A 08:04:40, B 08:09:40", set()),
        ("08:05:20", "A 08:04:40, B 08:09:41", {"crossing"}),
    ],
)
def test_crossing_on_single_track(planned, first, broken):
    network = railway(ENDS, FIRST, train("2", f"B {planned}, A 08:15"), tracks=1, supplement=0.5)
    assert broken_rules(network, FREE, {"1": first, "2": "B 08:10, A 08:15"}) == broken


@pytest.mark.parametrize(("leaves", "broken"), [("08:06", set()), ("08:05:59", {"crossing"})])
def test_crossing_applies_to_single_track_working(leaves, broken):
    network = railway(ENDS, FIRST, train("2", "B 08:02, A 08:07"))
    case = scenario(blockage("A", "B", "07:50", "09:00", tracks=[1]))
    changes = {"1": "A 08:00 l2, B 08:05", "2": f"B {leaves}, A 08:11"}
    assert broken_rules(network, case, changes) == broken


def test_a_message_names_the_trains_the_place_the_time_and_the_need():
    network = railway(ENDS, FIRST, train("2", "B 08:10, A 08:15"), tracks=1)
    plan = make_plan(network, FREE, {"1": "A 08:06, B 08:11"})
    (violation,) = check_plan(network, FREE, plan).violations
    assert violation.trains == ("1", "2")
    assert str(violation) == (
        "crossing: train 2 enters track 1 of B–A at 08:10, 60 s before the opposing train 1 "
        "leaves it; it must wait until 08:12"
    )
