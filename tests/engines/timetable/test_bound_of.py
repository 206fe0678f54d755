"""Every output that has a bound says which plans it holds for."""

from components.text.summary import quality
from solver import read_plan, write_plan
from tests.engines.timetable.lines import there_and_back
from tests.engines.timetable.solving import solve
from tests.railways import blockage, delay, scenario

SHUT = blockage("B", "C", "07:55", "10:00")


def test_the_plan_its_file_and_the_summary_name_the_recovery(tmp_path):
    plan = solve(there_and_back(recovery=2700), scenario(SHUT))
    assert plan.bound_of.startswith("plans that recover within 45 minutes")
    write_plan(plan, tmp_path / "plan.json")
    assert read_plan(tmp_path / "plan.json").bound_of == plan.bound_of
    assert quality(plan) == f"It is optimal among {plan.bound_of}."


def test_a_later_decision_is_bounded_only_given_the_earlier_ones():
    disruptions = SHUT, delay("2", "D", 2, "08:05")
    in_steps, at_once = (
        solve(there_and_back(), scenario(*disruptions, strategy=strategy))
        for strategy in ("combined", "foresight")
    )
    assert "earlier decisions" in in_steps.bound_of
    assert "earlier decisions" not in at_once.bound_of
