"""Wherever a plan is told in words, it says where a train's unit comes from."""

import csv
import io

import pytest

from components.figures.hold_labels import hold_times
from components.reports import html_report
from components.text.book import steps
from components.text.rows import change_rows
from components.text.summary import turn_lines
from solver import explain_delay
from solver.analysis.differences import list_differences
from solver.analysis.explanations.causes import Explainer
from solver.analysis.explanations.decisions import decisions_on
from solver.analysis.instructions import station_instructions
from solver.analysis.occupation import holds_at
from solver.io import export_plan
from solver.workflows.book.pattern import find_pattern
from tests.railways import blockage, make_plan, one_unit_line, scenario, train

LINE = one_unit_line(train("7", "A 09:10, B 09:20"), spares=1)
SHUT = blockage("A", "B", "07:55", "08:45")
CASE = scenario(SHUT)
UNITS = {"<1": "the unused unit of 1", "spare": "a spare unit"}


def plan_with(third, **more):
    return make_plan(LINE, CASE, {"1": "", "2": "", "3": third, **more})


@pytest.mark.parametrize(("mark", "unit"), UNITS.items())
def test_lists_reports_and_charts_name_the_unit(mark, unit):
    plan = plan_with(f"A 09:00 {mark}, B 09:10")
    assert change_rows(LINE, plan)[-1]["other"] == f"Takes {unit} at A"
    assert turn_lines(LINE, plan)[-1].split(maxsplit=4) == ["A", "3", "09:00:00", "1", unit]
    assert station_instructions(LINE, plan)["A"][-1].orders == (f"Takes {unit}",)
    assert hold_times(holds_at(plan.calls, "A", 120)[0]).endswith(f"Takes {unit}")
    assert f"<td>{unit}</td>" in html_report(LINE, CASE, plan)
    _, out = steps(LINE, find_pattern(LINE, plan, ("A", "B"), SHUT.start, SHUT.end))
    assert f"Start 3 at A, track 1, with {unit} at 09:00" in [step.text for step in out]


def test_a_train_that_names_its_own_unit_has_not_changed():
    assert change_rows(LINE, make_plan(LINE, scenario(), {"7": "A 09:10 <7, B 09:20"})) == []


def test_the_table_of_calls_ends_with_the_units():
    plan = plan_with("A 09:00 <1, B 09:10", **{"7": "A 09:10 spare, B 09:20"})
    header, *rows = csv.reader(io.StringIO(export_plan(LINE, CASE, plan, "csv").decode()))
    assert header[-3:] == ["yard", "unit_of", "spare"]
    assert {row[0]: row[-2:] for row in rows if any(row[-2:])} == {"3": ["1", ""], "7": ["", "yes"]}


def test_two_plans_differ_in_their_units():
    (found,) = list_differences(LINE, *(plan_with(f"A 09:00 {mark}, B 09:10") for mark in UNITS))
    assert (found.kind, found.trains) == ("unit", ("3",))
    assert [found.one, found.other] == [f"Takes {unit}" for unit in UNITS.values()]


def test_a_wait_for_an_unused_unit_leads_back_to_the_disruption():
    plan = plan_with("A 09:10 <7, B 09:20", **{"4": "B 09:25, A 09:35", "7": ""})
    why = explain_delay(LINE, CASE, plan, "3", "A")
    assert [link.text for link in why.links] == [
        "3 waits at A for its unit, which is not due until 09:10.",
        "3 starts at A with the unused unit of 7.",
        "2 does not run from B to A, where disruption 1 closes the line.",
    ]
    (cancelled,) = decisions_on(Explainer(LINE, CASE, plan), "7")
    assert cancelled.links[1].text == "The unit planned for 7 leaves as 3 instead."
    (takes,) = decisions_on(Explainer(LINE, CASE, plan), "3")
    assert takes.text == "Takes the unused unit of 7 at A"
    assert [each.text for each in takes.proposals] == ["Take the unit of 2, as planned"]
