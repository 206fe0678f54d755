"""The schematic, the summary, the orders and a notebook's objects, for Lakeside's blockage."""

from dataclasses import replace
from xml.etree import ElementTree

import pandas as pd
import plotly.graph_objects as go
import pytest

import solver
from components import reports
from components.text.notices import notices
from solver.analysis.line_services import line_services
from solver.model.scenario.scenario import varied
from tests.railways import blockage, half_hourly, make_plan, scenario

MARKUP = "<script>alert(1)</script>"


@pytest.fixture(scope="module")
def solved():
    network = solver.read_network("lakeside")
    case = solver.read_scenario(solver.samples()["lakeside"].scenarios["every-measure"])
    return network, case, solver.reschedule(network, case, work_limit=1, time_limit=30)


@pytest.fixture(scope="module")
def turned():
    """1 turns into 2 at B, and 3 gets through."""
    network, closed = half_hourly(1), blockage("B", "C", "08:05", "08:35")
    case = scenario(closed.model_copy(update={"cause": MARKUP}))
    return (
        network,
        case,
        make_plan(network, case, {"1": "A 08:00, B 08:10 >2", "2": "B 08:41, A 08:50"}),
    )


def test_each_line_is_a_strand_that_is_diverted_or_turns(solved):
    network, case, plan = solved
    lines = {each.line: each for each in line_services(network, plan, case.disruptions[0])}
    assert {*lines} == {"IC", "S1"}
    assert "Ap" in lines["IC"].diversion and "diverted" in lines["IC"].states
    assert (lines["S1"].turns, lines["S1"].states.count("cancelled")) == ({"Wg", "Ls"}, 3)
    drawn = "".join(ElementTree.fromstring(reports.schematic_svg(*solved)).itertext())
    assert all(words in drawn for words in ("Westgate", "Bus", "via Airport and Northmoor"))


def test_the_summary_has_three_sentences_and_the_figures_beside_waiting(turned):
    page = reports.summary_report(*turned)
    assert "The line is blocked between B and C from 08:05 to 08:35 because of &lt;script" in page
    assert "Trains turn back at B." in page and MARKUP not in page
    assert "2 trains are cancelled in part, trains arrive 0 minutes late in all" in page
    assert "Wait until it is over" in page and "lower bound" not in page


def test_the_summary_is_one_page_even_with_long_names_and_many_places(browser, solved):
    network, case, _ = solved
    stations = {
        key: at.model_copy(update={"name": f"{at.name} Wide " * 5})
        for key, at in network.stations.items()
    }
    network = replace(network, stations=stations)
    closed = [
        {
            "kind": "blockage",
            "between": ends,
            "start": "08:15",
            "end": "09:15",
            "cause": "wire " * 39,
        }
        for ends in (["Sb", "Ls"], ["Hb", "Mb"], ["Nm", "Ap"], ["Of", "Ht"])
    ]
    case = varied(case, disruptions=closed, name="Long " * 39, reporting={"train_km": 5})
    plan = solver.reschedule(network, case, work_limit=1, time_limit=30)
    page = browser.new_page()
    page.set_content(reports.summary_report(network, case, plan))
    assert [page.pdf(format=size).count(b"/Type /Page\n") for size in ("A4", "Letter")] == [1, 1]
    page.close()


def test_passengers_get_the_cause_and_advice_and_the_sheets_keep_text_as_text(turned):
    told = notices(*turned)
    assert {*told} == {"A", "B", "C"}
    assert MARKUP in told["C"].causes[0] and "until 08:35" in told["C"].causes[0]
    [lost] = told["C"].departures
    assert (lost.change, lost.advice) == ("Cancelled", "Take the 09:00 train to A")
    page = reports.orders_report(*turned)
    assert "Turn into 2" in page and MARKUP not in page


def test_a_plan_comes_as_data_frames_and_figures(turned):
    network, _, plan = turned
    calls, turns = solver.calls_frame(network, plan), solver.turns_frame(network, plan)
    assert len(calls) == 12 and calls["arrival"].iloc[1] == pd.Timedelta("08:10:00")
    assert turns.query("station == 'B'")["departure"].tolist() == [pd.Timedelta("08:41:00")]
    assert solver.figures_frame(*turned)["trains_part_cancelled"].tolist() == [2]
    for draw in (reports.time_distance_figure, reports.blocking_figure, reports.schematic_figure):
        assert isinstance(figure := draw(*turned), go.Figure) and len(figure.data) > 2
    with pytest.raises(solver.InputError, match="no line leads from 'A' to 'Z'"):
        reports.time_distance_figure(*turned, between=("A", "Z"))
