"""Units never appear or vanish, and turn only where and when they can."""

import pytest

from tests.railways import blockage, broken_rules, halt, railway, scenario, station, train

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
