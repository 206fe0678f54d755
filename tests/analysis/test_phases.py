import json

import pytest

from components.figures.bathtub import bathtub
from components.figures.view import View
from solver.analysis.phases import back_to_plan, phases
from solver.analysis.traffic import traffic_level
from solver.model.clock import parse_clock
from solver.pipeline.check import check_plan
from tests.analysis.shuttle import ALL_TURN, BLOCKED, LAST_WAITS, NETWORK
from tests.railways import blockage, delay, make_plan, railway, scenario, station_closure, train

VIEW = View(tuple("ABCD"), (parse_clock("07:30"), parse_clock("10:00")))


def minutes(case, plan, network=NETWORK):
    return [tuple(length / 60 for length in own.lengths) for own in phases(network, case, plan)]


def words(figure):
    return " ".join(note["text"] for note in figure["layout"]["annotations"])


@pytest.mark.parametrize("plan", [ALL_TURN, LAST_WAITS])
def test_the_plans_on_paper_keep_the_rules(plan):
    assert check_plan(NETWORK, BLOCKED, plan).violations == ()


def test_without_recovery_services_the_stable_phase_ends_with_the_disruption():
    assert minutes(BLOCKED, ALL_TURN) == [(9, 58, 0)]  # 08:03, 08:12, 09:10
    assert set(phases(NETWORK, BLOCKED, ALL_TURN)[0].caught) == {"e1", "w1"}


def test_the_second_transition_lasts_until_the_waiting_trains_are_across():
    assert minutes(BLOCKED, LAST_WAITS) == [(9, 58, 5)]
    assert set(phases(NETWORK, BLOCKED, LAST_WAITS)[0].recovering) == {"e3", "w3"}
    assert back_to_plan(NETWORK, LAST_WAITS) == parse_clock("09:21")


def test_trains_that_set_off_after_the_start_are_not_caught():
    assert minutes(scenario(blockage("B", "C", "07:59", "09:10")), ALL_TURN) == [(0, 71, 0)]


def test_a_late_turn_lasts_until_its_train_reaches_the_last_turning_station():
    # e2 turns early, which makes A a turning station. The late w1 gets there at 08:19.
    network = railway(
        "ZABCD",
        train("e1", "Z 07:54, A 07:59-08:00, B 08:05-08:06, C 08:11"),
        train("w1", "C 08:06, B 08:11-08:12, A 08:17-08:18, Z 08:23"),
        train("e2", "Z 08:24, A 08:29-08:30, B 08:35-08:36, C 08:41"),
        train("w2", "C 08:36, B 08:41-08:42, A 08:47-08:48, Z 08:53"),
    )
    late = {
        "e1": "Z 07:54, A 07:59-08:00, B 08:05 >w1",
        "w1": "B 08:14, A 08:19-08:20, Z 08:25",
        "e2": "Z 08:24, A 08:29 >w2",
        "w2": "A 08:48, Z 08:53",
    }
    assert minutes(BLOCKED, make_plan(network, BLOCKED, late), network) == [(16, 51, 0)]


def test_a_unit_that_is_shut_in_does_not_prolong_the_first_transition():
    network = railway(
        "ABC",
        train("1", "A 08:00, B 08:05-08:06, C 08:11"),
        train("2", "C 08:50, B 08:55, A 09:00"),
    )
    case = scenario(station_closure("B", "08:03", "09:00"))
    plan = make_plan(network, case, {"1": "A 08:00, B 08:05 >2", "2": "B 09:00, A 09:05"})
    assert minutes(case, plan, network) == [(0, 57, 5)]


def test_each_disruption_has_its_own_phases_and_a_delay_has_none():
    case = scenario(
        delay("e4", "A", 0, "09:30"),
        *BLOCKED.disruptions,
        blockage("C", "D", "09:20", "09:25", tracks=[1]),
    )
    assert [own.disruption for own in phases(NETWORK, case, ALL_TURN)] == [1, 2]
    assert minutes(case, ALL_TURN) == [(9, 58, 0), (0, 5, 0)]


def test_the_level_is_the_share_of_the_last_half_hours_runs():
    level = traffic_level(NETWORK, BLOCKED, LAST_WAITS)
    at = dict(
        zip(level.times.tolist(), zip(level.running, level.on_time, strict=True), strict=True)
    )
    assert at[parse_clock("08:00")] == (1, 1)
    assert at[parse_clock("08:50")] == pytest.approx((2 / 3, 2 / 3))
    assert at[parse_clock("09:20")] == pytest.approx((1, 1 / 3))


def test_the_chart_gives_the_phases_lengths():
    said = words(bathtub(NETWORK, BLOCKED, LAST_WAITS, VIEW))
    assert all(part in said for part in ("9 min", "58 min", "5 min", "09:21"))


def test_the_chart_says_why_there_are_no_phases():
    held = scenario(delay("e1", "A", 4, "08:00"))
    late = make_plan(NETWORK, held, {"e1": "A 08:04, B 08:09-08:10, C 08:15-08:16, D 08:21"})
    assert "Delays alone have no phases" in words(bathtub(NETWORK, held, late, VIEW))
    quiet = bathtub(NETWORK, scenario(), make_plan(NETWORK, scenario()), VIEW)
    assert "Every train runs as planned" in words(quiet)
    assert {y for trace in quiet["data"] for y in trace["y"]} == {100}
    empty = bathtub(NETWORK, BLOCKED, None, VIEW)
    assert "Solve to see" in words(empty)
    json.dumps([quiet, empty], allow_nan=False)
