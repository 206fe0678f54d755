import re
from dataclasses import replace
from xml.etree import ElementTree

import pytest

from components.reports import html_report
from components.reports.svg import svg
from solver import InputError
from solver.analysis.instructions import station_instructions
from tests.railways import blockage, make_plan, railway, scenario, station, train

NASTY = "<img src=x onerror=alert(1)>"
NETWORK = railway(
    [station("A"), station("B").model_copy(update={"name": NASTY}), station("C")],
    train("1", "A 08:00, B 08:05-08:06, C 08:11", next="2"),
    train("2", "C 08:20, B 08:24-08:25, A 08:30"),
)
CASE = scenario(blockage("B", "C", "08:03", "09:00"), name=NASTY)
PLAN = make_plan(NETWORK, CASE, {"1": "A 08:00 t1 l1, B 08:05 t1 >2", "2": "B 08:27 t1, A 08:32"})


def test_each_station_is_told_its_part_of_a_short_turn():
    orders = {
        at: [(each.train, *each.orders) for each in own]
        for at, own in station_instructions(NETWORK, PLAN).items()
    }
    assert orders == {
        "A": [("2", "2 min late")],
        "B": [
            ("1", "Ends here", "Turn into 2, which leaves at 08:27"),
            ("2", "Starts here", "Takes the unit of 1", "2 min late"),
        ],
        "C": [("1", "Cancelled here"), ("2", "Cancelled here")],
    }


def test_a_station_s_instructions_are_in_order_of_time_when_one_train_overtakes():
    line = railway("AB", train("1", "A 08:00, B 08:05"), train("2", "A 08:10, B 08:15"))
    plan = make_plan(line, scenario(), {"1": "A 08:30, B 08:35", "2": "A 08:15, B 08:20"})
    assert [each.train for each in station_instructions(line, plan)["B"]] == ["2", "1"]


def test_the_planned_timetable_needs_no_instructions():
    assert station_instructions(NETWORK, make_plan(NETWORK, scenario())) == {}


def test_the_report_stands_alone_and_keeps_names_as_text():
    page = html_report(NETWORK, CASE, PLAN)
    assert "Turn into 2, which leaves at 08:27" in page
    assert "<img" not in page
    assert "<script" not in page
    assert all(link.startswith(("#", "data:")) for link in re.findall(r'href="([^"]*)"', page))
    drawing = ElementTree.fromstring(re.search("<svg.*?</svg>", page)[0])
    assert any(text.startswith("<img src=x") for text in drawing.itertext())


def test_a_broken_plan_gets_no_report():
    with pytest.raises(InputError, match="breaks the rules"):
        html_report(NETWORK, CASE, replace(PLAN, objective=1.0))


def test_a_drawing_puts_points_where_the_axes_say():
    axes = {"xaxis": {"range": [0, 10]}, "yaxis": {"range": [5, 0]}}
    layout = {**axes, "margin": {"l": 20, "r": 0, "t": 10, "b": 0}}
    trace = {"mode": "lines", "x": [0, 5, None, 10, 10], "y": [0, 5, None, 0, 1]}
    drawn = svg({"data": [trace], "layout": layout}, (120, 60), "Two strokes", "one")
    assert 'd="M20.0 10.0L70.0 60.0M120.0 10.0L120.0 20.0"' in drawn
