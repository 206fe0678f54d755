"""Each rule on a train's own times: a plan at the limit passes, and one a second off does not."""

import pytest

from tests.railways import (
    blockage,
    broken_rules,
    delay,
    halt,
    railway,
    scenario,
    speed_limit,
    station,
    train,
)

STOPPER = train("1", "A 08:00, B 08:05-08:06, C 08:11")
EXPRESS = train("1", "A 08:00, (B) 08:05, C 08:10")
LINE = railway("ABC", STOPPER)
OVER = blockage("A", "B", "07:50", "07:55")  # frees the timetable without being in its way
FREE = scenario(OVER)


def test_without_a_disruption_everything_keeps_its_time():
    assert broken_rules(LINE, scenario()) == set()
    late = {"1": "A 08:00, B 08:05-08:06, C 08:11:01"}
    assert broken_rules(LINE, scenario(), late) == {"past"}


@pytest.mark.parametrize(("start", "broken"), [("08:00", set()), ("08:00:01", {"past"})])
@pytest.mark.parametrize("calls", ["A 08:01, B 08:06-08:07, C 08:12", ""])
def test_the_past_is_neither_moved_nor_cancelled(calls, start, broken):
    case = scenario(blockage("B", "C", start, "08:02"))
    assert broken_rules(LINE, case, {"1": calls}) == broken


@pytest.mark.parametrize(
    ("rule", "stated", "broken"),
    [(300, 0, {"recovery"}), (301, 0, set()), (300, 301, set()), (301, 300, set())],
)
@pytest.mark.parametrize("calls", ["A 08:00, B 08:05-08:06, C 08:11:01", ""])
def test_trains_after_the_longer_of_the_two_recoveries_are_frozen(calls, rule, stated, broken):
    case = scenario(OVER, rules={"recovery": rule})
    assert broken_rules(LINE, case, {"1": calls}, recovery=stated) == broken


def test_nothing_is_early():
    assert broken_rules(LINE, FREE, {"1": "A 07:59:59, B 08:05-08:06, C 08:11"}) == {"not_early"}


@pytest.mark.parametrize(("end", "broken"), [("08:36", set()), ("08:36:01", {"max_delay"})])
def test_max_delay(end, broken):
    assert broken_rules(LINE, FREE, {"1": f"A 08:00, B 08:05-08:31, C {end}"}) == broken


@pytest.mark.parametrize(
    ("strategy", "second_start", "broken"),
    [
        ("combined", "08:00:01", set()),
        ("sequential", "08:00:01", set()),
        ("combined", "08:00", {"max_delay"}),
        ("foresight", "08:00:01", {"max_delay"}),
    ],
)
def test_a_train_that_had_left_when_a_disruption_became_known_may_wait(
    strategy, second_start, broken
):
    case = scenario(OVER, blockage("B", "C", second_start, "09:00"), strategy=strategy)
    assert broken_rules(LINE, case, {"1": "A 08:00, B 08:05-09:00, C 09:05"}) == broken


@pytest.mark.parametrize(
    ("calls", "broken"),
    [
        ("A 08:00, B 08:05-08:46, C 08:51", set()),
        ("A 08:00, B 08:05-08:45:59, C 08:51", {"held_departure"}),
        ("", set()),
    ],
)
def test_a_given_delay_is_served_even_beyond_max_delay(calls, broken):
    assert broken_rules(LINE, scenario(delay("1", "B", 40, "07:50")), {"1": calls}) == broken


@pytest.mark.parametrize(("end", "broken"), [("08:12:44", set()), ("08:12:43", {"min_running"})])
def test_the_supplement_is_rounded_down(end, broken):
    case = scenario(OVER, rules={"supplement": 0.055})  # 16.5 s of 300, so 284 s remain
    assert broken_rules(LINE, case, {"1": f"A 08:00, B 08:05-08:08, C {end}"}) == broken


@pytest.mark.parametrize(
    ("calls", "broken"),
    [
        ("A 08:01, B 08:06, C 08:11", set()),
        ("A 08:00, B 08:05:20-08:06, C 08:11:30", set()),
        ("A 08:00, B 08:05:19-08:06, C 08:11:30", {"min_running"}),
        ("A 08:00, B 08:05:20-08:06, C 08:11:29", {"min_running"}),
        ("A 08:00, B 08:05:20", set()),
        ("A 08:00, B 08:05:19", {"min_running"}),
    ],
)
def test_standing_at_a_pass_costs_braking_and_starting_time(calls, broken):
    network = railway(["A", station("B", yard=True), "C"], EXPRESS, brake_loss=20, start_loss=30)
    assert broken_rules(network, FREE, {"1": calls}) == broken


@pytest.mark.parametrize(("start", "broken"), [("08:00:01", set()), ("08:00", {"min_running"})])
def test_a_run_that_left_before_the_disruption_has_no_braking_loss(start, broken):
    network = railway("ABC", EXPRESS, brake_loss=20)
    case = scenario(blockage("B", "C", start, "08:07"))
    assert broken_rules(network, case, {"1": "A 08:00, B 08:05-08:07, C 08:12"}) == broken


@pytest.mark.parametrize(
    ("calls", "broken"),
    [
        ("A 08:05, B 08:09:40 skip, C 08:14:10", set()),
        ("A 08:05, B 08:09:39 skip, C 08:14:10", {"min_running"}),
        ("A 08:05, B 08:09:40 skip, C 08:14:09", {"min_running"}),
    ],
)
def test_a_skipped_stop_saves_its_dwell_and_both_losses(calls, broken):
    case = scenario(OVER, rules={"brake_loss": 20, "start_loss": 30}, weights={"skip_stop": 1})
    assert broken_rules(LINE, case, {"1": calls}) == broken


@pytest.mark.parametrize(("end", "broken"), [("08:16", set()), ("08:16:01", {"max_running"})])
def test_max_extra_run(end, broken):
    assert broken_rules(LINE, FREE, {"1": f"A 08:00, B 08:05-08:06, C {end}"}) == broken


@pytest.mark.parametrize(
    ("known", "broken"),
    [
        ("08:06", {"max_running"}),
        ("08:06:01", set()),
        ("08:20", set()),
        ("08:20:01", {"max_running"}),
    ],
)
def test_a_run_under_way_when_a_disruption_becomes_known_may_take_any_time(known, broken):
    case = scenario(OVER, blockage("A", "B", known, "08:30"))
    assert broken_rules(LINE, case, {"1": "A 08:00, B 08:05-08:06, C 08:20"}) == broken


@pytest.mark.parametrize(
    ("at_b", "broken"),
    [
        ("08:06-08:16", set()),  # 5 km at 30 km/h take 10 minutes
        ("08:06-08:15:59", {"speed_limit"}),
        ("08:06-08:21", set()),
        ("08:06-08:21:01", {"max_running"}),
        ("08:09:59-08:15", {"speed_limit"}),
        ("08:10-08:15", set()),
    ],
)
def test_a_speed_limit_slows_the_runs_that_enter_it(at_b, broken):
    case = scenario(speed_limit("B", "C", 30, "08:06", "08:10"))
    leaves, arrives = at_b.split("-")
    assert broken_rules(LINE, case, {"1": f"A 08:00, B 08:05-{leaves}, C {arrives}"}) == broken


@pytest.mark.parametrize(
    ("rule", "leaves", "broken"),
    [
        (30, "08:07:30", set()),
        (30, "08:07:29", {"min_dwell"}),
        (90, "08:08", set()),  # the planned 60 s are enough
        (90, "08:07:59", {"min_dwell"}),
    ],
)
def test_min_dwell(rule, leaves, broken):
    case = scenario(OVER, rules={"min_dwell": rule})
    assert broken_rules(LINE, case, {"1": f"A 08:00, B 08:07-{leaves}, C 08:13"}) == broken


def test_a_passing_train_does_not_leave_before_it_arrives():
    network = railway(["A", halt("B"), "C"], EXPRESS)
    assert broken_rules(network, FREE, {"1": "A 08:00, B 08:06-08:05:59, C 08:11"}) == {"min_dwell"}
