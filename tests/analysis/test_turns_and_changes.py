"""The table of turns, and the list of what changes for each train."""

from dataclasses import replace

from solver.analysis import TrainChange, Turn, list_turns, train_changes
from solver.model.clock import parse_clock
from solver.model.plan import PlanTable
from tests.railways import make_plan, railway, scenario, station, train

CALLS = "A 08:00, B 08:05-08:06, (C) 08:11, D 08:16-08:17, E 08:22-08:23, F 08:28"


def test_turns_of_every_kind_in_time_order():
    network = railway(
        [station("A", yard=True), "B", "C"],
        train("4", "B 09:00, A 09:05"),
        train("3", "A 08:40, B 08:45", line="M", next="4"),
        train("2", "C 08:10, B 08:15-08:16, A 08:21"),
        train("1", "A 08:00, B 08:05-08:06, C 08:11"),
    )
    changes = {
        "1": "A 08:00, B 08:05 t2 >2",
        "2": "B 08:16, A 08:21 t1 >3 yard",
        "3": "A 08:41 t2, B 08:46 t1",
    }
    plan, at = make_plan(network, scenario(), changes), parse_clock
    expected = [
        Turn("B", "1", "2", at("08:05"), at("08:16"), 2, 2, False, "short", "L"),
        Turn("A", "2", "3", at("08:21"), at("08:41"), 1, 2, True, "terminal", "L"),
        Turn("B", "3", "4", at("08:46"), at("09:00"), 1, 1, False, "planned", "M"),
    ]
    assert list_turns(network, plan) == expected
    sorted_file = replace(plan, calls=PlanTable.from_trains(dict(sorted(plan.trains.items()))))
    assert list_turns(network, sorted_file) == expected


def test_the_timetable_itself_has_only_planned_turns_and_no_changes(limburg):
    plan = make_plan(limburg, scenario())
    turns = {(turn.arriving, turn.departing, turn.kind) for turn in list_turns(limburg, plan)}
    assert turns == {(one.id, one.next, "planned") for one in limburg.trains.values() if one.next}
    assert train_changes(limburg, plan) == []


def test_what_changes_for_a_train_that_runs():
    network = railway("ABCDEF", train("1", CALLS), train("2", "A 09:00, B 09:05"))
    calls = "A 08:01 l2, B 08:06 skip l2, C 08:11-08:15, D 08:20-08:21, E 08:26-08:27 l2, F 08:33"
    assert train_changes(network, make_plan(network, scenario(), {"1": calls})) == [
        TrainChange("1", "L", "SPR", 0, (), 300, ("C",), ("B",), (("A", "C"), ("E", "F")), None)
    ]


def test_what_changes_for_cancelled_trains_in_order_of_departure():
    network = railway("ABCDEF", train("1", CALLS), train("2", "C 07:00, B 07:05, A 07:10"))
    plan = make_plan(network, scenario(), {"1": "C 08:11, D 08:16", "2": ""})
    assert train_changes(network, plan) == [
        TrainChange("2", "L", "SPR", 2, (("C", "A"),), 0, (), (), (), None),
        TrainChange("1", "L", "SPR", 4, (("A", "C"), ("D", "F")), 0, (), (), (), "D"),
    ]
