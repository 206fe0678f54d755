"""A unit whose first train is cancelled, and a spare, work later trains."""

import random
from dataclasses import replace

import pytest

from solver import advance, check_plan, list_other_units, read_plan, write_plan
from solver.model.clock import parse_clock, short_clock
from tests.engines.timetable.solving import ENGINES, assert_best, solve
from tests.pipeline.drawing import changed, with_new_estimates
from tests.railways import (
    blockage,
    delay,
    halt,
    one_unit_line,
    railway,
    random_case,
    scenario,
    station,
    train,
    with_spares,
)

SHUT = blockage("A", "B", "07:55", "08:45")
HELD = delay("2", "B", 40, "08:05")
LATE_2 = {"2": "B 09:00, A 09:10"}


def taken(network, plan):
    """By train: whose unused unit it starts with, or `None` for a spare."""
    return {each.train: each.unit_of for each in list_other_units(network, plan)}


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.slow
def test_a_unit_whose_first_train_is_cancelled_works_its_next_one_from_there(engine):
    network = one_unit_line()
    plan = assert_best(network, scenario(SHUT), 200, {"1": "", "2": ""}, engine=engine)
    assert taken(network, plan) == {"3": "1"}


@pytest.mark.parametrize("engine", ENGINES)
def test_a_spare_stands_in_for_a_late_unit(engine):
    # Train 2 is 2 × 40 minutes late in any case. Waiting for it would cost 2 × 15 + 2 × 10 more.
    network, case = one_unit_line(spares=1), scenario(HELD, weights={"spare_unit": 10})
    assert taken(network, assert_best(network, case, 90, LATE_2, engine=engine)) == {"3": None}


@pytest.mark.parametrize("engine", ENGINES)
def test_a_spare_that_costs_more_than_the_delay_stays_where_it_is(engine):
    network, case = one_unit_line(spares=1), scenario(HELD, weights={"spare_unit": 51})
    late = {**LATE_2, "3": "A 09:15, B 09:25", "4": "B 09:30, A 09:40"}
    assert taken(network, assert_best(network, case, 130, late, engine=engine)) == {}


@pytest.mark.parametrize("engine", ENGINES)
def test_a_train_starts_mid_route_with_a_unit_that_was_to_start_there(engine):
    through = train("1", "A 08:00, B 08:10-08:11, C 08:21")
    network = railway(["A", halt("B"), "C"], through, train("5", "B 07:58, A 08:08"))
    changes = {"1": "B 08:11, C 08:21", "5": ""}
    plan = assert_best(network, scenario(SHUT), 200, changes, engine=engine)
    assert taken(network, plan) == {"1": "5"}


@pytest.mark.parametrize("engine", ENGINES)
def test_each_spare_works_one_train(engine):
    trains = [train(str(at), f"A 08:0{at}, B 08:1{at}-08:2{at}, C 08:3{at}") for at in (0, 4, 8)]
    network = railway([station("A", 3), station("B", 4, spares=2), "C"], *trains)
    plan = solve(network, scenario(SHUT), engine=engine)
    assert (plan.objective, list(taken(network, plan).values())) == (400, [None, None])


def test_a_pin_may_restart_a_train_where_only_a_spare_can():
    network = railway(["A", halt("B", spares=1), "C"], train("1", "A 08:00, B 08:10, C 08:20"))
    pins = [
        {"kind": "cancel", "train": "1", "between": ["A", "B"]},
        {"kind": "keep", "train": "1", "between": ["B", "C"]},
    ]
    assert taken(network, solve(network, scenario(SHUT, pins=pins))) == {"1": None}


def all_day_shuttle():
    """Two units, which leave A on the hour and on the half hour from 08:00 to 19:30."""

    def way(one, other, start):
        times = (short_clock(60 * (start + lag)) for lag in (0, 9, 10, 20))
        return f"{one} {{}}, B {{}}-{{}}, {other} {{}}".format(*times)

    trains = []
    for at in range(24):
        again = f"out{at + 2}" if at < 22 else None
        trains.append(train(f"out{at}", way("A", "C", 480 + 30 * at), next=f"back{at}"))
        trains.append(train(f"back{at}", way("C", "A", 510 + 30 * at), next=again))
    return railway([station("A", yard=True), halt("B"), station("C", yard=True)], *trains)


def test_a_blockage_at_the_start_of_the_day_does_not_leave_the_line_a_unit_short():
    network = all_day_shuttle()
    plan = solve(network, scenario(blockage("B", "C", "08:00", "09:00")), work_limit=200)
    # The first round trip of each unit is lost, and nothing else: 2 × 4 runs.
    assert (plan.objective, plan.recovery, plan.notes) == (800, 3600, ())
    assert sorted(taken(network, plan)) == ["out2", "out3"]


@pytest.mark.parametrize("level", ["macro", "micro"])
@pytest.mark.parametrize("strategy", ["combined", "sequential"])
def test_a_unit_that_an_earlier_decision_sent_out_is_not_used_again(strategy, level):
    # Train 3 leaves with the unit of 1. Then 4 is held, and 5 has only the spare.
    network = one_unit_line(train("5", "A 09:40, B 09:50"), spares=1)
    trains = {**network.trains, "4": network.trains["4"]._replace(next="5")}
    network = replace(network, trains=trains)
    fields = {"strategy": strategy, "level": level, "weights": {"spare_unit": 10}}
    plan = solve(network, scenario(SHUT, delay("4", "B", 30, "09:05"), **fields))
    assert (plan.objective, taken(network, plan)) == (200 + 60 + 10, {"3": "1", "5": None})


@pytest.mark.parametrize("level", ["macro", "micro"])
@pytest.mark.parametrize("clock", ["08:30", "08:59", "09:05"])
def test_the_clock_advances_past_a_start_with_a_spare(level, clock):
    network = one_unit_line(spares=1)
    case = scenario(HELD, weights={"spare_unit": 10}, level=level)
    later = advance(network, case, solve(network, case), clock)
    plan = solve(network, later)
    assert (plan.objective, taken(network, plan)) == (90, {"3": None})
    assert later.past.recovered > parse_clock("09:00")


def test_blocking_times_follow_each_unit_and_survive_a_file(tmp_path):
    other = train("5", "A 08:10, B 08:20", line="M")
    network = one_unit_line(other, train("6", "A 09:30, B 09:40", line="N"), spares=1)
    trains = {
        **network.trains,
        "5": other._replace(next="7"),
        "7": train("7", "B 08:25, A 08:35", line="M", next="6"),
    }
    network, case = replace(network, trains=trains), scenario(SHUT, level="micro")
    case = changed(case, weights={"spare_unit": 1}, flexibility={})
    write_plan(solve(network, case), tmp_path / "plan.json")
    plan = read_plan(tmp_path / "plan.json")
    assert check_plan(network, case, plan).ok
    units = {row.train: row.unit for row in plan.blocking}
    assert units == {"3": "1", "4": "1", "6": "spare for 6 at A"}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("seed", "level"), [*((seed, "macro") for seed in range(12)), (3, "micro"), (4, "micro")]
)
def test_generated_railways_with_spares_have_a_plan_as_the_clock_advances(seed, level):
    (network, case), rng = random_case(seed), random.Random(seed)
    network, case = with_spares(network, seed), changed(case, measures={}, level=level)
    clock = min(disruption.start for disruption in case.disruptions)
    plan = solve(network, case, work_limit=1)
    for _ in range(2):
        clock += rng.choice([200, 900, 1500])
        gone = [each for each in list_other_units(network, plan) if each.departure < clock]
        case = with_new_estimates(rng, advance(network, case, plan, clock))
        plan = solve(network, case, work_limit=1)
        assert list_other_units(network, plan)[: len(gone)] == gone
