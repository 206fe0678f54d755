"""A breakdown together with other disruptions, pins, the clock and the later stages."""

import json
from dataclasses import replace
from random import Random

import pytest

from solver import (
    Breakdown,
    InputError,
    NoPlanError,
    PinClashError,
    advance,
    check_plan,
    key_figures,
    pareto_front,
    passenger_impact,
    read_plan,
    seat_figures,
    write_plan,
)
from solver.model.plan import Reassignment
from solver.pipeline.clock import with_end
from tests.engines.seats.failures import (
    AMPLE_SECONDS,
    failure,
    line,
    seated,
    solved,
    times,
    with_a_random_failure,
)
from tests.pipeline.drawing import cancel, changed, hold, keep, with_new_estimates
from tests.railways import blockage, delay, halt, railway, random_case, scenario, station, train

ALL_SEATED = {("2", "D", 30), ("3", "C", 20), ("3", "D", 30)}


def beside(*others, **fields):
    return scenario(*failure().disruptions, *others, **fields)


def test_with_a_blockage_delay_costs_what_the_weights_say():
    # Train 2 is 10 late at A, 12 and 15 at B, and 16 three times. Train 3 is 1 late leaving B and
    # reaching C, and then waits 16 for the line. Train 1 is 20 late, and loses two runs.
    case = beside(blockage("C", "D", "09:20", "09:40"))
    plan = solved(line(), case)
    assert times(plan, "3") == ["09:00", "09:10", "09:13", "09:23", "09:40", "09:50"]
    assert set(plan.reassigned) == ALL_SEATED
    assert plan.objective == 85 + 34 + 20 + 200
    assert key_figures(line(), case, plan).unavoidable_runs == 2


def test_a_partial_blockage_lets_trains_pass_the_failed_one():
    closed = blockage("A", "B", "08:05", "08:30", tracks=(1,))
    plan = solved(line(), scenario(*failure({}).disruptions, closed))
    assert (times(plan, "2")[0], plan.trains["2"][0].line_track) == ("08:20", 2)


def test_a_late_train_fails_where_it_then_is():
    failed = Breakdown(train="1", between=("A", "B"), start="08:15", end="08:30")
    plan = solved(line(), scenario(delay("1", "A", 10, "07:55"), failed))
    assert times(plan, "1") == ["08:10", "08:30"]
    with pytest.raises(NoPlanError, match="train 1 reaches B at 08:12, before it is to fail"):
        solved(line(), scenario(delay("1", "A", 2, "07:55"), failed))


def test_two_failed_trains_share_the_seats(tmp_path):
    network = line(
        seated(train("2", "A 08:20, B 08:30-08:32, C 08:42-08:44, D 08:54"), 0),
        seated(train("3", "A 09:20, B 09:30-09:33, C 09:43-09:46, D 09:56"), 50),
        recovery=7200,
    )
    second = Breakdown(train="2", between=("B", "C"), start="08:42", end="09:00", groups={"D": 40})
    case = scenario(*failure({"D": 30}).disruptions, second)
    plan = solved(network, case)
    assert set(plan.reassigned) == {("3", "D", 30, "1"), ("3", "D", 20, "2")}
    left = [ticket for ticket in seat_figures(network, case, plan).tickets if not ticket.train]
    assert [(ticket.of, ticket.passengers) for ticket in left] == [("2", 20)]
    write_plan(plan, tmp_path / "plan.json")
    assert json.loads((tmp_path / "plan.json").read_text("utf-8"))["reassigned"][0]["of"] in "12"
    assert check_plan(network, case, read_plan(tmp_path / "plan.json")).ok


def test_a_unit_fails_only_once():
    again = Breakdown(train="1", between=("B", "C"), start="08:15", end="08:40")
    with pytest.raises(InputError, match="no unit left to fail, as train 1 fails at 08:05"):
        solved(line(), beside(again))


def test_another_unit_works_the_failed_units_next_train():
    network = railway(
        [station("A", 3), halt("B", 4, 2), station("C", 3)],
        train("1", "A 08:00, B 08:10-08:11, C 08:20", next="4"),
        train("2", "A 08:30, B 08:40-08:41, C 08:50"),
        train("4", "C 11:00, B 11:10-11:11, A 11:20"),
    )
    case = scenario(*failure({}).disruptions, delay("2", "A", 1, "08:05"))
    plan = solved(network, case)
    assert (plan.trains["2"][-1].turns_to, times(plan, "4")[0]) == ("4", "11:00")
    assert plan.recovery == network.rules.recovery


def test_pins_hold_after_a_breakdown():
    plan = solved(line(), failure(pins=[cancel("2"), hold("3", "A", "09:05")]))
    assert (times(plan, "2"), times(plan, "3")[0]) == ([], "09:05")
    assert sum(entry.passengers for entry in plan.reassigned) == 50
    with pytest.raises(PinClashError, match="train 1 fails on its way to B, and its unit goes no"):
        solved(line(), failure(pins=[keep("1")]))


def test_those_who_have_boarded_are_set_down_whatever_alpha_now_says():
    plan = solved(line(), failure())
    later = changed(advance(line(), failure(), plan, "09:15"), alpha=0)
    assert set(solved(line(), later).reassigned) == ALL_SEATED
    more = (Reassignment("3", "C", 19), Reassignment("3", "D", 31))
    forged = replace(plan, reassigned=more, ideal=None)
    assert [at.rule for at in check_plan(line(), later, forged).violations] == ["past_seats"]


def test_a_new_estimate_keeps_the_train_on_the_line_for_longer():
    later = advance(line(), failure(), solved(line(), failure()), "08:25")
    plan = solved(line(), with_end(later, 0, "08:40"))
    assert (times(plan, "1")[1], times(plan, "2")[0]) == ("08:40", "08:40")
    assert set(plan.reassigned) == ALL_SEATED


@pytest.mark.parametrize(
    "stage", [{"level": "micro"}, {"flexibility": {}}, {"resources": ["stock", "crew"]}]
)
def test_every_later_stage_keeps_the_seats(stage):
    plan = solved(line(), failure(**stage), work_limit=1)
    assert check_plan(line(), failure(**stage), plan).ok
    assert (set(plan.reassigned), times(plan, "1")[1]) == (ALL_SEATED, "08:30")
    assert plan.blocking or plan.calls.slots or plan.duties


def test_the_front_with_a_later_disruption_is_sampled():
    case = beside(delay("3", "C", 1, "09:15"))
    front = pareto_front(line(), case, time_limit=AMPLE_SECONDS)
    assert (front.points[0].saved, front.points[-1].saved, front.is_proven) == (0, 80, False)
    for point in front.points:
        assert check_plan(line(), changed(case, alpha=point.alpha), point.plan).ok


def test_the_passengers_of_the_failed_train_travel_as_ticketed():
    case = failure(alpha=0.5)
    plan = solved(line(), case)
    impact = passenger_impact(line(), case, plan)
    theirs = [at for at in impact.journeys if at.before[0].train == "1" and at.origin == "A"]
    travelled = {
        (at.after[-1].train, at.destination, at.passengers)
        for at in theirs
        if not at.stranded and at.destination != "B"
    }
    assert travelled == set(plan.reassigned)
    assert sum(at.passengers for at in theirs if at.stranded) == 80 - 50
    assert "50 travel on their new seats and 30 are stranded" in impact.notes[-1]
    parts = impact.arrived + impact.stranded + impact.unserved + impact.left_out
    assert impact.demand == pytest.approx(parts)


@pytest.mark.parametrize("seed", range(16))
def test_a_breakdown_among_other_disruptions_on_generated_railways(seed):
    network, others = random_case(seed)
    network, case = with_a_random_failure(network, seed)
    disruptions = (*others.disruptions, *case.disruptions)
    case, chance = case.model_copy(update={"disruptions": disruptions}), Random(seed)
    plan = solved(network, case, work_limit=1)
    assert check_plan(network, case, plan).ok
    clock = disruptions[-1].start + chance.randint(1, 1200)
    later = with_new_estimates(chance, advance(network, case, plan, clock))
    assert check_plan(network, later, solved(network, later, work_limit=1)).ok
