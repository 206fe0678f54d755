"""What is known when: phases and possessions; and the trains that an incident cuts or strands."""

import json

import pytest

from components.reports.plan import html_report
from solver import (
    InputError,
    Scenario,
    advance,
    check_plan,
    list_other_units,
    list_stranded_trains,
    list_turns,
)
from solver.io import parse_plan, plan_to_json
from solver.model.clock import parse_clock
from solver.model.scenario.disruptions import known_times
from solver.model.scenario.equivalence import same_meaning
from solver.pipeline.clock import with_end
from tests.engines.timetable.solving import ENGINES, assert_best, solve
from tests.railways import (
    broken_rules,
    edit_call,
    halt,
    make_plan,
    railway,
    scenario,
    station,
    train,
)


def closed(start, end, between="BC", **more):
    return {"kind": "blockage", "between": list(between), "start": start, "end": end, **more}


def known(*disruptions):
    return [time / 3600 for time in known_times(scenario(*disruptions).disruptions)]


def test_phases_become_known_with_the_first_unless_they_say_otherwise():
    assert known(closed("08:00", "09:00"), closed("09:00", "10:00")) == [8, 9]
    assert known(
        closed("09:00", "10:00", incident="a"),
        closed("08:00", "09:00", incident="a", known="07:30"),
        closed("10:00", "11:00", incident="a", known="09:30"),
        closed("12:00", "13:00", incident="b"),
        closed("14:00", "15:00", known="in_advance"),
    ) == [7.5, 7.5, 9.5, 12, 0]


@pytest.mark.parametrize(
    ("more", "words"),
    [
        ({"known": "08:01"}, "after its start"),
        ({"known": "soon"}, '"in_advance" for a possession'),
        ({"known": 800}, "does not say when"),
        ({"cause": "x" * 201}, "cause"),
        ({"incident": ""}, "incident"),
    ],
)
def test_what_cannot_be_known_is_refused(more, words):
    with pytest.raises(InputError, match=words):
        scenario(closed("08:00", "09:00", **more))


def test_the_new_keys_are_stored_and_only_the_cause_is_without_meaning():
    case = scenario(closed("08:00", "09:00", known="in_advance", incident="a", cause="Works"))
    assert Scenario(**json.loads(json.dumps(case.to_dict()))) == scenario(
        *case.disruptions, format=1
    )
    assert same_meaning(case, scenario(closed("08:00", "09:00", known="in_advance", incident="a")))
    assert not same_meaning(case, scenario(closed("08:00", "09:00", incident="a")))


DEAD_END = railway(
    [station("A", yard=True), halt("B"), station("C", yard=True)],
    train("1", "A 08:10, B 08:20, C 08:30"),
)


@pytest.mark.parametrize("engine", ENGINES)
def test_a_train_does_not_set_out_for_a_phase_that_is_known(engine):
    """As a surprise, the second closure holds it at B for 160 minutes, there and at C."""
    phases = closed("08:00", "08:05", "AB"), closed("08:15", "11:00")
    assert solve(DEAD_END, scenario(*phases), engine=engine).objective == 320
    together = scenario(*({**phase, "incident": "a"} for phase in phases))
    assert_best(DEAD_END, together, 200, {"1": ""}, engine=engine)


def test_nothing_changes_before_the_first_is_known():
    late = scenario(closed("08:15", "11:00"))
    assert "past" in broken_rules(DEAD_END, late, {"1": ""})
    assert not broken_rules(DEAD_END, scenario(closed("08:15", "11:00", known="08:10")), {"1": ""})


def test_a_later_end_moves_the_phases_that_follow():
    case = scenario(
        closed("08:00", "09:00", incident="a"),
        closed("09:00", "10:00", incident="a", tracks=[1]),
        closed("09:00", "09:30", "AB"),
    )
    times = [(at["start"], at["end"]) for at in with_end(case, 0, "09:20").to_dict()["disruptions"]]
    assert times == [("08:00", "09:20"), ("09:20", "10:20"), ("09:00", "09:30")]


def two_units_at_a(yard_at_d=True):
    """Both units begin at A, work to D and come back. B – C will be closed all day."""
    stations = [station("A", yard=True), station("B"), station("C"), station("D", yard=yard_at_d)]
    return railway(
        stations,
        train("1", "A 08:00, B 08:10, C 08:20, D 08:30", next="2"),
        train("2", "D 08:40, C 08:50, B 09:00, A 09:10"),
        train("3", "A 10:00, B 10:10, C 10:20, D 10:30", next="4"),
        train("4", "D 10:40, C 10:50, B 11:00, A 11:10"),
    )


POSSESSION = scenario(closed("04:00", "26:00", known="in_advance"))


@pytest.mark.parametrize("engine", ["auto", "textbook"])
def test_before_a_possession_a_unit_is_taken_to_the_side_that_needs_it(engine):
    """Of 12 runs, 4 are over B – C. One unit works all four at A, and the other two at D."""
    network = two_units_at_a()
    assert solve(network, scenario(closed("04:00", "26:00")), engine=engine).objective == 800
    plan = solve(network, POSSESSION, engine=engine, work_limit=20)
    assert plan.objective == 600
    [moved] = [unit for unit in list_other_units(network, plan) if unit.moved_from]
    assert (moved.train, moved.station, moved.moved_from) == ("2", "D", "A")
    assert "Units to move overnight, before the possession: 1 from A to D." in plan.notes
    assert "moved overnight from A" in html_report(network, POSSESSION, plan)
    verdict = check_plan(network, scenario(closed("04:00", "26:00")), plan)
    assert {violation.rule for violation in verdict.violations} == {"unused_unit"}


def test_no_unit_begins_the_day_where_there_is_no_yard():
    plan = solve(two_units_at_a(), POSSESSION, work_limit=20)
    assert solve(two_units_at_a(False), POSSESSION).objective == 800
    assert "unused_unit" in {
        at.rule for at in check_plan(two_units_at_a(False), POSSESSION, plan).violations
    }


@pytest.mark.parametrize(
    "more", [{"resources": ["stock"]}, {"level": "micro"}, {"flexibility": {}}]
)
def test_a_possession_goes_with_the_later_stages(more):
    plan = solve(
        network := two_units_at_a(), scenario(*POSSESSION.disruptions, **more), work_limit=20
    )
    assert plan.objective == 600
    assert any(unit.moved_from for unit in list_other_units(network, plan))


def test_once_the_day_has_begun_a_unit_stays_where_it_was_taken():
    plan = solve(network := two_units_at_a(), POSSESSION, work_limit=20)
    assert (
        solve(network, advance(network, POSSESSION, plan, "06:00"), work_limit=20).objective == 600
    )


CROSSING = railway(
    "ABCD",
    train("1", "A 08:00, B 08:10, C 08:20, D 08:30"),
    train("2", "D 08:00, C 08:10, B 08:20, A 08:30"),
    train("1b", "A 12:00, B 12:10"),
)
CUT = scenario(closed("08:05", "10:00"))
TURNED = {
    "1": "A 08:00, B 08:10 >2; C 08:20, D 08:30",
    "2": "D 08:00, C 08:10 >1; B 08:20, A 08:30",
}


def test_the_far_part_of_a_cut_train_has_a_number_that_no_other_has():
    plan = make_plan(CROSSING, CUT, TURNED)
    stored = json.loads(plan_to_json(plan))["trains"]
    assert [call.get("number") for call in stored["1"]] == [None, None, "1bb", None]
    assert [turn.numbers for turn in list_turns(CROSSING, plan)] == [("1", "2b"), ("2", "1bb")]
    assert "Turn into 2b" in html_report(CROSSING, CUT, plan)


@pytest.mark.parametrize(
    ("place", "number", "is_sound"),
    [
        (2, "301", True),
        (0, "1", True),
        (2, "1", False),
        (2, "1b", False),
        (2, "2b", False),
        (1, "9", False),
    ],
)
def test_a_number_from_a_file_is_kept_and_checked(place, number, is_sound):
    plan = edit_call(make_plan(CROSSING, CUT, TURNED), "1", place, number=number)
    plan = parse_plan(plan_to_json(plan).encode(), "plan")
    assert plan.trains["1"][place].number == number
    broken = {violation.rule for violation in check_plan(CROSSING, CUT, plan).violations}
    assert broken == (set() if is_sound else {"train_number"})


@pytest.mark.parametrize(
    ("calls", "stand"),
    [
        ("A 08:10, B 08:20-08:35, C 08:45", None),
        ("A 08:10, B 08:20-08:36, C 08:46", ("B", None, "08:20", "08:36")),
        ("A 08:10, B 08:36, C 08:46", ("A", "B", "08:20", "08:36")),
        ("A 08:40, B 08:50, C 09:00", None),  # nobody is aboard yet
    ],
)
def test_a_train_that_stands_for_over_a_quarter_of_an_hour_is_stranded(calls, stand):
    plan = make_plan(DEAD_END, scenario(), {"1": calls})
    found = [
        (at.station, at.towards, at.start, at.end) for at in list_stranded_trains(DEAD_END, plan)
    ]
    assert found == ([(*stand[:2], *map(parse_clock, stand[2:]))] if stand else [])


def test_a_long_planned_stop_strands_nobody_and_the_report_names_those_that_are():
    network = railway("ABC", train("1", "A 08:00, B 08:10-08:30, C 08:40"))
    late = make_plan(network, scenario(), {"1": "A 08:00, B 08:10-08:35, C 08:45"})
    assert list_stranded_trains(network, late) == []
    plan = solve(DEAD_END, case := scenario(closed("08:15", "09:00")))
    assert "1 stands for 40 min at B, 08:20 to 09:00." in html_report(DEAD_END, case, plan)
