"""Units never appear or vanish, and turn only where and when they can."""

import pytest

from solver import advance, check_plan
from tests.railways import (
    blockage,
    broken_rules,
    edit_call,
    halt,
    make_plan,
    one_unit_line,
    railway,
    scenario,
    station,
    train,
)

BLOCKED = blockage("B", "C", "07:50", "09:00")
CASE = scenario(BLOCKED)
FREE = scenario(blockage("B", "C", "07:50", "07:55"))
OUT = train("1", "A 08:00, B 08:05-08:06, C 08:11")
BACK = train("2", "C 08:02, B 08:07-08:08, A 08:13")
SHORT_TURN = {"1": "A 08:00, B 08:05 >2", "2": "B 08:10, A 08:15"}


def line(middle="B", back=BACK, **rules):
    return railway(["A", middle, "C"], OUT, back, **rules)


def shuttle(leaves, end="B"):
    out, back = train("1", "A 08:00, B 08:05", next="2"), train("2", f"B {leaves}, A 08:30")
    return railway(["A", end], out, back, supplement=0.5)


@pytest.mark.parametrize(("leaves", "broken"), [("08:10", set()), ("08:09:59", {"turn_time"})])
def test_a_short_turn_takes_turn_time(leaves, broken):
    assert broken_rules(line(), CASE, {**SHORT_TURN, "2": f"B {leaves}, A 08:15"}) == broken


@pytest.mark.parametrize(
    ("planned", "leaves", "broken"),
    [
        ("08:07", "08:11", set()),
        ("08:07", "08:10:59", {"turn_time"}),
        ("08:12", "08:14", set()),
        ("08:12", "08:13:59", {"turn_time"}),
    ],
)
def test_a_planned_turn_takes_the_smaller_of_its_gap_and_turn_time(planned, leaves, broken):
    case = scenario(blockage("A", "B", "07:50", "07:55"))
    changes = {"1": "A 08:04, B 08:09", "2": f"B {leaves}, A 08:30"}
    assert broken_rules(shuttle(planned, halt("B")), case, changes) == broken


@pytest.mark.parametrize(
    ("yard", "leaves", "broken"),
    [(True, "08:12", set()), (True, "08:11:59", {"turn_time"}), (False, "08:12", {"turn_place"})],
)
def test_a_turn_by_the_yard_takes_two_shunts_and_a_headway(yard, leaves, broken):
    changes = {"1": "A 08:00, B 08:05 t1 >2 yard", "2": f"B {leaves} t2, A 08:17"}
    assert broken_rules(line(station("B", yard=yard)), CASE, changes) == broken


def test_a_unit_that_stays_in_the_station_keeps_its_track():
    changes = {"1": "A 08:00, B 08:05 t1 >2", "2": "B 08:10 t2, A 08:15"}
    assert broken_rules(line(), CASE, changes) == {"turn_track"}


def test_an_unplanned_turn_needs_a_turning_station():
    assert broken_rules(line(halt("B")), CASE, SHORT_TURN) == {"turn_place"}


def test_a_unit_leaves_the_way_it_came():
    network = line(back=train("2", "A 08:04, B 08:09-08:10, C 08:15"))
    changes = {"1": "A 08:00, B 08:05 >2", "2": "B 08:10, C 08:15"}
    assert broken_rules(network, FREE, changes) == {"turn_direction"}


def test_a_planned_next_may_run_on_and_change_line():
    first = train("1", "A 08:00, B 08:05", next="2")
    network = railway("ABC", first, train("2", "B 08:07, C 08:12", line="M", category="IC"))
    assert broken_rules(network, FREE) == set()


@pytest.mark.parametrize(
    ("rule", "other", "broken"),
    [
        ("line", {"category": "IC"}, set()),
        ("line", {"line": "M"}, {"turn_between"}),
        ("category", {"line": "M"}, set()),
        ("category", {"category": "IC"}, {"turn_between"}),
        ("any", {"line": "M", "category": "IC"}, set()),
    ],
)
def test_turn_between(rule, other, broken):
    network = line(back=BACK._replace(**other), turn_between=rule)
    assert broken_rules(network, CASE, SHORT_TURN) == broken


@pytest.mark.parametrize(("yard", "broken"), [(True, set()), (False, {"stabling"})])
def test_a_unit_that_stops_short_is_stabled_only_at_a_yard(yard, broken):
    changes = {"1": "A 08:00, B 08:05", "2": ""}
    assert broken_rules(line(station("B", yard=yard)), CASE, changes) == broken


def test_no_unit_appears_mid_route_even_at_a_yard():
    changes = {"1": "", "2": "B 08:10, A 08:15"}
    assert broken_rules(line(station("B", yard=True)), CASE, changes) == {"unit_source"}


@pytest.mark.parametrize(
    ("changes", "broken"),
    [
        ({"1": ""}, {"unit_source"}),
        ({"1": "A 08:00, B 08:05 >-"}, {"unit_source"}),
        ({"2": ""}, set()),
        ({"1": "A 08:00, B 08:05 >2", "2": ""}, {"turn_link"}),
    ],
)
def test_a_train_that_is_named_as_next_brings_no_unit_of_its_own(changes, broken):
    case = scenario(blockage("A", "B", "07:50", "07:55"))
    assert broken_rules(shuttle("08:15"), case, changes) == broken


def test_a_train_that_runs_on_takes_no_unit():
    assert broken_rules(line(), FREE, {"1": "A 08:00, B 08:05 >2"}) == {"turn_link"}


@pytest.mark.parametrize(("onward", "broken"), [("", set()), (">2", {"unit_source"})])
def test_a_train_takes_only_one_unit(onward, broken):
    network = railway(
        ["A", station("B", 3, yard=True), "C"],
        OUT,
        train("2", "B 08:30, A 08:35"),
        train("3", "A 08:10, B 08:15"),
    )
    changes = {"1": "A 08:00, B 08:05 >2 yard", "3": f"A 08:10, B 08:15 {onward}"}
    assert broken_rules(network, CASE, changes) == broken


def test_a_train_that_starts_twice_at_a_station_takes_each_unit_in_its_turn():
    network = railway(
        [station("A", yard=True), station("B", 3)],
        train("1", "B 08:10, A 08:15-08:16, B 08:30-08:31, A 08:36"),
        train("2", "A 08:00, B 08:05"),
        train("3", "A 08:20, B 08:25"),
    )
    changes = {
        "1": "B 08:10 t1, A 08:15; B 08:31 t2, A 08:36",
        "2": "A 08:00, B 08:05 t1 >1",
        "3": "A 08:20, B 08:25 t2 >1",
    }
    case = scenario(blockage("A", "B", "07:50", "07:55"))
    assert broken_rules(network, case, changes) == set()


NO_FIRST_TRAINS = {"1": "", "2": ""}
SHUT = scenario(blockage("A", "B", "07:50", "08:45"))
LATER = train("7", "A 09:10, B 09:20")


@pytest.mark.parametrize(
    ("third", "broken"),
    [
        ("A 09:00 <1", set()),
        ("A 09:00", {"unit_source"}),
        ("A 09:00 spare", set()),
        ("A 09:00 <1 spare", {"unit_source"}),
    ],
)
def test_a_train_whose_feeder_is_cancelled_takes_one_unused_or_spare_unit(third, broken):
    changes = {**NO_FIRST_TRAINS, "3": f"{third}, B 09:10"}
    assert broken_rules(one_unit_line(spares=1), SHUT, changes) == broken


@pytest.mark.parametrize(
    ("other", "changes", "reason"),
    [
        (LATER, {"3": "A 09:00 <2, B 09:10"}, "that train was to get its unit from a turn"),
        (train("7", "B 08:05, A 08:15"), {"7": ""}, "that unit is at B"),
        (LATER, {"7": ""}, "that unit is not due until 09:10"),
        (train("7", "A 08:05, B 08:15", line="M"), {"7": ""}, "they are not of the same line"),
        (train("7", "A 08:50, B 09:00"), {}, "that unit has left as train 7"),
    ],
)
def test_an_unused_unit_is_there_is_due_suits_the_train_and_leaves_once(other, changes, reason):
    network = one_unit_line(other)
    plan = make_plan(network, SHUT, {**NO_FIRST_TRAINS, "3": "A 09:00 <7, B 09:10", **changes})
    violations = check_plan(network, SHUT, plan).violations
    assert {violation.rule for violation in violations} == {"unused_unit"}
    assert reason in violations[0].message


@pytest.mark.parametrize(("spares", "broken"), [(2, set()), (1, {"spare_unit"})])
def test_a_station_gives_out_no_more_spares_than_it_has_and_each_has_its_price(spares, broken):
    network = one_unit_line(LATER, spares=spares)
    case = SHUT.model_copy(update={"weights": SHUT.weights.model_copy(update={"spare_unit": 7})})
    changes = {**NO_FIRST_TRAINS, "3": "A 09:00 spare, B 09:10", "7": "A 09:10 spare, B 09:20"}
    assert broken_rules(network, case, changes) == broken
    assert make_plan(network, case, changes).objective == 2 * 100 + 2 * 7


def test_only_a_train_that_starts_names_a_unit():
    network = one_unit_line(spares=1)
    plan = edit_call(make_plan(network, scenario()), "1", 1, spare=True)
    assert [found.rule for found in check_plan(network, scenario(), plan).violations] == [
        "call_flags"
    ]


@pytest.mark.parametrize(("clock", "broken"), [("08:55", set()), ("09:01", {"past_turns"})])
@pytest.mark.parametrize(("then", "now"), [("<1", "spare"), ("spare", "<1"), ("<1", "<7")])
def test_a_train_that_has_left_keeps_its_unused_or_spare_unit(clock, broken, then, now):
    network = one_unit_line(train("7", "A 08:05, B 08:15"), spares=1)
    followed, other = (
        {**NO_FIRST_TRAINS, "7": "", "3": f"A 09:00 {unit}, B 09:10"} for unit in (then, now)
    )
    later = advance(network, SHUT, make_plan(network, SHUT, followed), clock)
    assert broken_rules(network, later, followed) == set()
    assert broken_rules(network, later, other) == broken
