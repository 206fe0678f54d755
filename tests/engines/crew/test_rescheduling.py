import threading
from dataclasses import replace

import pytest

from solver import advance, changed_duties, check_plan, reschedule
from solver.engines.crew.reschedule import reschedule_crew
from solver.model.clock import parse_clock
from solver.model.network.crew import LocalTask
from tests.engines.crew.shuttle import (
    FROM_A,
    FROM_C,
    SHORT_TURN,
    TRAINS,
    covered,
    duty,
    legs,
    situation,
    staffed,
    violations,
)
from tests.railways import blockage, delay, make_plan, scenario, train

LATE_3 = {"3": "C 08:00, B 08:10-08:26, A 08:35", "4": "A 08:40, B 08:50-08:51, C 09:00"}
HELD_3 = delay("3", "B", 15, "08:05")
EARLY_END = blockage("A", "B", "08:11", "08:30")
TIGHT_C = FROM_C._replace(end=parse_clock("08:55"))


def test_without_a_disruption_the_duties_are_as_planned():
    network, case = staffed(), scenario(resources=["crew"])
    cover = covered(network, case, make_plan(network, case))
    assert (cover.schedule, cover.cost) == (network.crew.planned, 0)


def test_a_delay_alone_changes_no_duty_and_the_same_unit_needs_no_transfer():
    cover = covered(*situation(staffed(), LATE_3, HELD_3))
    assert (cover.schedule["c"], cover.cost) == (FROM_C.legs, 0)


def test_a_driver_stays_on_through_a_short_turn_and_a_stranded_one_takes_a_taxi():
    cover = covered(*situation(staffed(), SHORT_TURN))
    assert cover.schedule == {"a": legs("1 A B, 2 B A"), "c": legs("3 C A, 4 A B taxi")}
    assert cover.cost == 2 * 400 + 1 + 3000  # the turn at B is a new transfer


def test_a_reserve_takes_over_from_a_driver_who_would_finish_late():
    reserve = duty("r", "A", "08:00-10:00")
    cover = covered(*situation(staffed(FROM_A, TIGHT_C, reserve), LATE_3, HELD_3))
    assert cover.schedule["c"] == legs("3 C A taxi")  # home at 08:49
    assert cover.schedule["r"] == legs("4 A C taxi")
    assert cover.cost == 2 * (400 + 3000) + 50


@pytest.mark.parametrize("knowledge", [{"routes": ("M",)}, {"stock": ("IC",)}])
def test_a_reserve_who_does_not_know_the_route_or_the_stock_cannot_help(knowledge):
    other = train("9", "A 06:00, B 06:10", line="M", category="IC")
    early = duty("e", "A", "05:50-06:30", "9 A B taxi")
    reserve = duty("r", "A", "08:00-10:00", **knowledge)
    network = staffed(FROM_A, TIGHT_C, early, reserve, trains=(*TRAINS, other))
    cover = covered(*situation(network, LATE_3, HELD_3))
    assert cover.uncovered == (("4", "A", "C"),)
    assert cover.cost == 400 + 3000 + 20_000 + 20 * 100


def test_a_driver_who_has_gone_home_by_taxi_is_not_where_the_taxi_left():
    other = train("9", "C 06:00, B 06:10-06:11, A 06:20")
    gone = duty("e", "C", "05:50-10:00", "9 C A taxi")
    cover = covered(
        *situation(staffed(FROM_A, TIGHT_C, gone, trains=(*TRAINS, other)), LATE_3, HELD_3)
    )
    assert cover.uncovered == (("4", "A", "C"),)


@pytest.mark.parametrize(("transfer_time", "role"), [(600, "passenger"), (601, None)])
def test_a_driver_rides_home_as_a_passenger_if_the_transfer_allows(transfer_time, role):
    both = duty("a", "A", "07:50-09:30", "1 A C, 2 C A")
    other = train("6", "C 08:30, B 08:38-08:39, A 08:46")
    network = staffed(
        both, FROM_C, duty("x", "C", "08:00-09:30", "6 C A taxi"),
        trains=(*TRAINS, other), transfer_time=transfer_time,
    )  # fmt: skip
    cover = covered(*situation(network, {"2": ""}))
    assert cover.schedule["a"] == legs("1 A C, 6 C A passenger" if role else "1 A C taxi")


def test_a_driver_under_way_who_cannot_be_home_in_time_is_named():
    tight = FROM_C._replace(end=parse_clock("08:50"))
    late = {"4": "A 08:30, B 08:40-08:56, C 09:05"}
    network, case, plan = situation(staffed(FROM_A, tight), late, delay("4", "B", 15, "08:35"))
    cover = covered(network, case, plan)
    assert (cover.schedule["c"], cover.cost) == (tight.legs, 0)
    assert "c (15 min)" in cover.notes[0]
    (day,) = changed_duties(network, case, replace(plan, duties=cover.schedule))
    assert (day.duty.id, day.changed, day.overtime) == ("c", False, 900)


def test_a_duty_whose_break_is_lost_is_cut_short():
    trains = (TRAINS[0], train("2", "C 08:50, B 09:00-09:01, A 09:10"))
    one = duty("a", "A", "07:50-10:00", "1 A C break, 2 C A")
    network = staffed(one, duty("r", "C", "08:40-10:00"), trains=trains, max_work=3600)
    late = {"1": "A 08:00, B 08:10-08:12, C 08:21"}
    cover = covered(*situation(network, late, delay("1", "B", 1, "08:05")))
    assert cover.schedule == {"a": legs("1 A C taxi"), "r": legs("2 C A taxi")}


def test_a_break_that_a_delay_under_way_makes_late_does_not_end_the_duty():
    trains = (TRAINS[0], train("2", "C 09:30, B 09:40-09:41, A 09:50"))
    one = duty("a", "A", "07:50-10:00", "1 A C break, 2 C A")
    late = {"1": "A 08:00, B 08:10-08:21, C 08:30"}
    network = staffed(one, trains=trains, max_work=1800)
    cover = covered(*situation(network, late, delay("1", "B", 10, "08:05")))
    assert cover.schedule == {"a": one.legs}
    assert "break too late: a." in cover.notes[0]


def test_a_local_task_is_given_up_to_cover_a_train():
    course = LocalTask("A", parse_clock("08:30"), parse_clock("09:30"))
    learner = duty("r", "A", "08:00-10:00", local_tasks=(course,))
    cover = covered(*situation(staffed(FROM_A, TIGHT_C, learner), LATE_3, HELD_3))
    assert cover.schedule["r"] == legs("4 A C taxi")
    assert cover.cost == 2 * (400 + 3000) + 50 + 250


@pytest.mark.parametrize(("round_trip", "left"), [(None, {"7"}), (3000, {"5", "6"})])
def test_with_different_costs_a_round_trip_is_left_first(round_trip, left):
    """The driver of 5 and 6 is held up elsewhere, and the other can do those or 7, not both."""
    trains = (
        train("3", "C 08:00, B 08:10-08:11, A 08:20"),
        train("5", "A 08:30, B 08:40", next="6"),
        train("6", "B 08:50, A 09:00"),
        train("7", "A 08:31, B 08:41-08:42, C 08:51"),
    )
    held = duty("c", "C", "07:50-09:30", "3 C A, 5 A B, 6 B A taxi")
    network = staffed(held, duty("a", "A", "08:00-09:30", "7 A C taxi"), trains=trains)
    penalties = {"uncovered_round_trip": round_trip}
    changes = {"3": LATE_3["3"]}
    cover = covered(*situation(network, changes, HELD_3, crew_penalties=penalties))
    assert {trip.train for trip in cover.uncovered} == left


def test_nobody_rides_on_a_train_that_has_no_driver():
    other = train("9", "C 08:05, B 08:15-08:16, A 08:25", line="M", category="IC")
    rider = duty("p", "C", "07:50-09:30", "9 C A, 4 A C passenger", stock=("IC",))
    network = staffed(FROM_A, TIGHT_C, rider, trains=(*TRAINS, other), transfer_time=300)
    cover = covered(*situation(network, LATE_3, HELD_3))
    assert cover.uncovered == (("4", "A", "C"),)
    assert cover.schedule["p"] == legs("9 C A taxi")


def test_a_driver_is_relieved_where_the_unit_turns_onto_what_they_do_not_know():
    trains = (
        TRAINS[0]._replace(next=None),
        TRAINS[1]._replace(category="IC"),
        TRAINS[2]._replace(next=None),
    )
    network = staffed(
        duty("a", "A", "07:50-09:30", "1 A C taxi", stock=("SPR",)),
        duty("c", "C", "07:50-09:30", "3 C A taxi"),
        duty("i", "C", "07:50-09:30", "2 C A taxi"),
        trains=trains,
    )
    cover = covered(*situation(network, {key: SHORT_TURN[key] for key in "12"}))
    assert cover.schedule["a"] == legs("1 A B taxi")
    assert cover.uncovered == (("2", "B", "A"),)


def test_an_unbroken_duty_is_changed_to_cover_a_task():
    later = train("8", "A 10:00, B 10:10-10:11, C 10:20")
    idle = duty("x", "A", "08:00-11:00", "8 A C taxi")
    network = staffed(
        FROM_A._replace(end=parse_clock("08:50")), TIGHT_C, idle, trains=(*TRAINS, later)
    )
    assert covered(*situation(network, LATE_3, HELD_3)).uncovered == (("4", "A", "C"),)
    back = train("10", "C 09:15, B 09:25-09:26, A 09:35")
    duties = (*network.crew.duties.values(), duty("y", "C", "09:00-10:00", "10 C A taxi"))
    cover = covered(*situation(staffed(*duties, trains=(*TRAINS, later, back)), LATE_3, HELD_3))
    assert cover.schedule["x"] == legs("4 A C, 10 C A passenger, 8 A C taxi")


def test_a_stop_still_gives_duties_that_keep_the_rules():
    stop = threading.Event()
    stop.set()
    network, case, plan = situation(staffed(), SHORT_TURN)
    cover = reschedule_crew(network, case, plan, stop=stop)
    assert {one.rule for one in violations(network, case, plan, cover.schedule)} <= {"one_driver"}
    assert cover.schedule["a"] == legs("1 A B, 2 B A")


def test_up_to_the_clock_the_duties_in_force_stand():
    reserve = duty("r", "A", "08:00-10:00")
    network = staffed(FROM_A, TIGHT_C, reserve)
    case = scenario(HELD_3, resources=["crew"])
    plan = reschedule(network, case, work_limit=1)
    assert plan.duties["r"] == legs("4 A C taxi")
    later = advance(network, case, plan, parse_clock("08:45"))
    again = reschedule(network, later, work_limit=1)
    assert again.duties == plan.duties
    assert check_plan(network, later, again).ok
    undone = replace(again, duties=network.crew.planned)
    assert "duty_past" in {one.rule for one in check_plan(network, later, undone).violations}


def test_a_driver_in_a_taxi_does_not_go_back_to_a_train_that_runs_after_all():
    trains = train("1", "A 08:00, B 08:10", next="2"), train("2", "B 09:00, A 09:10")
    network = staffed(duty("a", "A", "07:50-10:00", "1 A B, 2 B A"), trains=trains)
    shut = scenario(blockage("A", "B", "08:11", "12:00"), resources=["crew"])
    plan = reschedule(network, shut, work_limit=1)
    assert plan.duties["a"] == legs("1 A B taxi")
    later = advance(network, shut, plan, "08:20")
    reopened = later.model_copy(update={"disruptions": scenario(EARLY_END).disruptions})
    assert reschedule(network, reopened, work_limit=1).duties == plan.duties
