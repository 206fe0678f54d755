"""What cannot be covered is cancelled, or else listed; and the checker trusts no list."""

from dataclasses import replace

import pytest

from solver import Cover, InputError, NoPlanError, advance, check_plan, reschedule
from solver.analysis.stock import unit_days
from solver.engines.stock.reschedule import reschedule_stock
from solver.engines.timetable.last_resort import NOTE
from solver.engines.timetable.reschedule import TimetableResult, reschedule_timetable
from solver.io.plans.files import parse_plan, plan_to_json
from solver.model.clock import parse_clock
from solver.model.plan.resources import Uncovered
from solver.pipeline.resources.least_change import least_change
from tests.engines.crew.shuttle import FROM_A, TRAINS, duty, legs, staffed
from tests.engines.stock.shuttles import formed, one_unit, with_stock
from tests.pipeline.test_resource_loop import held, solved, steps
from tests.railways import delay, halt, make_plan, one_unit_line, railway, scenario, station, train

KEEP_3 = [{"kind": "keep", "train": "3"}]


def listed(plan):
    return [(trip.train, trip.origin, trip.want, trip.reason) for trip in plan.uncovered]


def broken(network, case, plan, **changes):
    found = check_plan(network, case, replace(plan, **changes)).violations
    return {violation.rule: violation.message for violation in found}


def stuck_at_a_halt():
    """Train 1 is held at B until its driver's hours are over, and can only go on from there."""
    network = staffed(duty("a", "A", "07:50-08:40", "1 A C taxi"), trains=[train_1()], relief="ABC")
    network = replace(network, stations={**network.stations, "B": halt("B")})
    return network, scenario(delay("1", "B", 60, "08:05"), resources=["crew"])


def train_1():
    return TRAINS[0]._replace(next=None)


def test_a_train_under_way_that_loses_its_driver_is_listed():
    network, case = stuck_at_a_halt()
    plan = solved(network, case)
    assert (plan.status, listed(plan)) == ("incomplete", [("1", "B", "crew", "under_way")])
    assert plan.duties == {"a": legs("1 A B taxi")}
    assert plan.notes == ("The plan is incomplete: 1 trip has no driver.",)
    again = parse_plan(plan_to_json(plan).encode(), "plan.json")
    assert (again.status, again.uncovered) == ("incomplete", plan.uncovered)


def test_a_kept_train_without_a_unit_is_listed_and_what_can_go_is_cancelled():
    plan = solved(one_unit(), held(pins=KEEP_3))
    assert listed(plan) == [("3", "A", "stock", "pinned")]
    assert plan.trains["4"][0].departure is None and "3" not in plan.compositions


def test_with_cancelling_off_nothing_is_tried():
    plan = solved(one_unit(), held(measures={"cancelling": False}))
    assert [trip.reason for trip in plan.uncovered] == ["cancelling_off"] * 2
    assert steps(plan) == [(1, "timetable"), (1, "stock")]


def test_a_trip_that_no_timetable_can_do_without_is_listed_and_no_pin_is_blamed():
    # The unit of 1 may turn at B, but no train goes back.
    network, case = stuck_at_a_halt()
    network = replace(network, stations={**network.stations, "B": station("B")})
    plan = solved(network, case)
    assert listed(plan) == [("1", "B", "crew", "no_timetable")]
    assert [step.uncovered for step in plan.iterations if step.stage == "timetable"] == [0, 1]
    assert not any("pin" in note for note in plan.notes)


def test_when_the_time_is_up_the_rest_is_listed(monkeypatch):
    def slow(*given, **limits):
        monkeypatch.setattr("solver.runtime.budget.Budget.seconds_left", 0.0)
        return reschedule_stock(*given, **limits)

    plan = solved(one_unit(), held(resources=["stock", "crew"]), stages={"stock": slow})
    assert listed(plan)[:2] == [
        ("3", "A", "stock", "out_of_time"),
        ("4", "C", "stock", "out_of_time"),
    ]
    assert plan.duties


def test_cancelling_that_covers_no_more_is_undone(monkeypatch):
    def never_enough(network, _, plan, **__):
        """The last train that runs has no unit, whichever it is."""
        *others, last = [key for key, calls in plan.trains.items() if calls[0].departure]
        ends = (network.trains[last].calls[at].station for at in (0, -1))
        return Cover(formed(network, dict.fromkeys(others, "L")), 0, ((last, *ends),))

    monkeypatch.setattr("solver.pipeline.resources.loop._Loop._holds", lambda *_: False)
    trains = [train(str(n), f"A {n}:00, B {n}:10") for n in range(10, 16)]
    line = railway([station("A", yard=True), station("B", yard=True)], *trains)
    network = with_stock(line, {one.id: "L" for one in trains}, {"A": "L " * 6})
    case = scenario(delay("10", "A", 1, "09:00"), resources=["stock"])
    plan = solved(network, case, stages={"stock": never_enough})
    assert (plan.objective, listed(plan)) == (2, [("15", "A", "stock", "no_timetable")])
    assert sum(step.undone for step in plan.iterations) == 3
    assert not any(step.cancelled for step in plan.iterations)


@pytest.mark.parametrize("clock", ["08:30", "09:20"])
def test_the_clock_moves_on_up_to_an_uncovered_trip_and_past_it(clock):
    network, case = stuck_at_a_halt()
    later = advance(network, case, solved(network, case), clock)
    reason = "under_way" if clock == "08:30" else "already_left"
    assert listed(solved(network, later)) == [("1", "B", "crew", reason)]
    case = held(pins=KEEP_3)
    later = advance(one_unit(), case, solved(one_unit(), case), clock)
    reason = "pinned" if clock == "08:30" else "already_left"
    assert listed(solved(one_unit(), later)) == [("3", "A", "stock", reason)]


def test_the_steps_are_shown_before_a_stage_fails():
    def failing(*_, **__):
        raise NoPlanError("The roster is not to be had.")

    shown, case = [], held(resources=["stock", "crew"])
    with pytest.raises(NoPlanError, match="roster"):
        reschedule(one_unit(), case, work_limit=1, stages={"crew": failing}, on_plan=shown.append)
    assert [step.stage for step in shown[-1].iterations] == ["timetable", "stock", "timetable"]


def test_the_status_and_the_list_must_agree_and_an_unlisted_trip_is_a_violation():
    network, case = stuck_at_a_halt()
    plan = solved(network, case)
    assert broken(network, case, plan, status="feasible").keys() == {"stated_status"}
    assert broken(network, case, plan, status="feasible", uncovered=()).keys() == {"one_driver"}
    whole = solved(one_unit({"A": "L S"}), held())
    assert broken(one_unit({"A": "L S"}), held(), whole, status="incomplete").keys() == {
        "stated_status"
    }
    short = solved(one_unit(), case := held(pins=KEEP_3))
    assert broken(one_unit(), case, short, uncovered=()).keys() == {"stated_compositions"}


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({"train": "9"}, "does not run there"),
        ({"origin": "C", "destination": "B"}, "does not run there"),
        ({"origin": "A", "reason": "stopped"}, "has one"),
        ({"origin": "A"}, "not so that the train is under way"),
        ({"reason": "pinned"}, "not so that it is pinned"),
        ({"reason": "already_left"}, "not so that it has already left"),
        ({"reason": "cancelling_off"}, "not so that cancelling is switched off"),
    ],
)
def test_a_false_entry_is_refused(changes, said):
    network, case = stuck_at_a_halt()
    (trip,) = (plan := solved(network, case)).uncovered
    assert (
        said
        in broken(network, case, plan, uncovered=(trip._replace(**changes),))["uncovered_trips"]
    )
    assert "twice" in broken(network, case, plan, uncovered=(trip, trip))["uncovered_trips"]


def without_driver(train, origin, destination):
    return (Uncovered(train, origin, destination, "crew", "no_timetable"),)


@pytest.mark.parametrize(
    ("own", "trip", "rule"),
    [
        ("", ("3", "C", "A"), "duty_past"),  # it had left with its driver
        ("3 C A, 4 A B taxi", ("4", "B", "C"), "relief_station"),
        ("3 C A, 4 A C passenger", ("4", "A", "C"), "driverless_ride"),
        ("3 C A", ("4", "A", "C"), "duty_base"),
    ],
)
def test_a_listed_trip_excuses_no_other_rule_for_crew(own, trip, rule):
    network, case = staffed(), scenario(delay("2", "C", 1, "08:05"), resources=["crew"])
    plan = replace(solved(network, case), status="incomplete")
    honest = {"a": FROM_A.legs, "c": legs("3 C A taxi")}
    assert not broken(network, case, plan, duties=honest, uncovered=without_driver("4", "A", "C"))
    duties = {"a": FROM_A.legs, "c": legs(own)}
    assert rule in broken(network, case, plan, duties=duties, uncovered=without_driver(*trip))


@pytest.mark.parametrize(
    ("units", "trip", "said"),
    [
        ({"2": "L", "3": "S", "4": "S"}, ("1", "A", "C"), "has left with its units"),
        (
            {"1": "L", "2": "L", "3": "S", "4": "C S B"},
            ("4", "B", "A"),
            "cannot leave or join it at B",
        ),
        ({"1": "L", "2": "L", "3": "S", "4": "S"}, ("4", "C", "A"), "no run is left for them"),
        ({"1": "L", "2": "L", "3": "L"}, ("4", "C", "A"), "needs 1 of type L"),
    ],
)
def test_a_listed_trip_excuses_no_other_rule_for_stock(units, trip, said):
    network = one_unit({"A": "L S"})
    plan = replace(
        solved(network, held()), status="incomplete", compositions=formed(network, units)
    )
    found = broken(network, held(), plan, uncovered=(Uncovered(*trip, "stock", "no_timetable"),))
    assert said in " ".join(found.values())


def test_an_unknown_reason_in_a_file_is_bad_input():
    text = plan_to_json(solved(*stuck_at_a_halt())).replace("under_way", "because")
    with pytest.raises(InputError, match=r"uncovered, entry 1.*use already_left or pinned"):
        parse_plan(text.encode(), "plan.json")


def test_only_what_goes_with_a_cancellation_is_taken_from_the_new_timetable():
    network, case = staffed(), scenario(delay("1", "A", 1, "07:50"))
    late_1 = {"1": "A 08:01, B 08:11-08:12, C 08:21"}
    old = make_plan(network, case, {"1": "A 08:03, B 08:13-08:14, C 08:23"})
    new = make_plan(network, case, {**late_1, "3": "", "4": ""})
    least = least_change(network, case, old, new, {"3"})
    assert [least.trains[key][0].departure for key in "134"] == [parse_clock("08:03"), None, None]
    assert least.objective == 4 * 3 + 400


def test_an_assumed_spare_has_a_driver_standing_by():
    case = scenario(delay("2", "B", 40, "08:05"), resources=["stock", "crew"])
    plan = solved(one_unit_line(spares=1), case)
    assert (plan.objective, plan.trains["3"][0].spare) == (80, True)
    assert plan.duties["A S1"] == legs("3 A B, 4 B A")


def test_without_a_driver_for_the_spare_the_train_waits_for_its_own_unit():
    crew = staffed(duty("a", "A", "07:50-11:00", "1 A B, 2 B A, 3 A B, 4 B A"), relief="AB").crew
    network = replace(one_unit_line(spares=1), crew=replace(crew, bases=frozenset("A")))
    case = scenario(delay("2", "B", 40, "08:05"), resources=["crew"])
    plan, without = solved(network, case), solved(one_unit_line(), held_alone(case))
    assert not plan.calls.spare.any() and plan.duties["a"][2].train == "3"
    assert plan.objective == without.objective


def held_alone(case):
    return case.model_copy(update={"resources": ()})


@pytest.mark.parametrize(("inventory", "running"), [("L L", "134"), ("L", "1")])
def test_a_unit_that_breaks_down_works_no_more(inventory, running):
    trains = (
        train("1", "B 08:00, A 08:10"),
        train("3", "A 10:00, B 10:10", next="4"),
        train("4", "B 10:20, A 10:30"),
    )
    line = railway([station("A", yard=True), station("B", yard=True)], *trains)
    network = with_stock(line, dict.fromkeys("134", "L"), {"B": "L", "A": inventory[2:]})
    times = {"start": "08:05", "end": "08:30"}
    failure = {"kind": "breakdown", "train": "1", "between": ["B", "A"], **times}
    case = scenario(failure, resources=["stock", "crew"])
    plan = solved(network, case)
    assert "".join(plan.compositions) == running
    days = [[leg.train for leg in day.legs] for day in unit_days(network, plan, case)]
    assert ["1"] in days


def test_all_trains_are_not_brought_to_a_stand_for_an_uncovered_trip(monkeypatch):
    def only_the_last_resort(network, case, **options):
        plan = reschedule_timetable(network, case, **options).plan
        return TimetableResult(replace(plan, notes=(NOTE,) * bool(case.pins)))

    monkeypatch.setattr(
        "solver.engines.timetable.reschedule.reschedule_timetable", only_the_last_resort
    )
    plan = solved(one_unit(), held())
    assert (plan.objective, [trip.reason for trip in plan.uncovered]) == (40, ["no_timetable"] * 2)


def test_with_little_time_left_the_crew_is_solved_before_anything_is_cancelled(monkeypatch):
    monkeypatch.setattr("solver.pipeline.resources.loop._SHARE_FOR_A_WHOLE_PLAN", 1.0)
    plan = solved(one_unit(), held(resources=["stock", "crew"]))
    assert [step.stage for step in plan.iterations][:3] == ["timetable", "stock", "crew"]
    assert (plan.objective, plan.uncovered) == (440, ())
