"""The Passengers page in a browser, and its chart."""

import base64
import io
import threading

import openpyxl
from playwright.sync_api import expect

from components.dashboard.passengers import tools
from components.dashboard.passengers.job import assign_passengers
from components.dashboard.state.commands import set_value, undo
from components.dashboard.what_if.solve_controls import solve
from components.figures.loads import StretchLoad, load_chart
from solver.engines.passengers.task import assign
from tests.railways import blockage, half_hourly, scenario

BUSES = ["case", "settings", "passengers", "buses"]


def test_a_load_chart_keeps_names_as_text_and_marks_what_is_assumed():
    figure = load_chart(
        ["<b>A", "B", "C"], [StretchLoad(10, 14, 3), StretchLoad(8, None)], assumed=True
    )
    heights = {trace["meta"]: trace["y"] for trace in figure["data"]}
    assert heights == {"after": [14, 0], "bus": [3, 0], "cancelled": [0, 8], "before": [10, 8, 8]}
    assert figure["layout"]["xaxis"]["ticktext"] == ["&lt;b&gt;A", "B", "C"]
    assert "Assumed" in figure["layout"]["yaxis"]["title"]["text"]


def assigned(tab):
    job = tab.workspace.job(tab.send(assign_passengers).get("jobs", "passengers", "id"))
    request, unheard = job.request, {"stop": threading.Event(), "on_point": [].append}
    impact = assign(request.network, request.scenario, **request.task.options, **unheard)
    tab.workspace.pool.update(job.id, state="done", result=impact)
    return impact


def test_passengers_are_assigned_once_to_a_finished_plan_and_again_for_another_choice(tab_on):
    def job():
        return tab.send(assign_passengers).get("jobs", "passengers")

    tab = tab_on(half_hourly(4), scenario(blockage("B", "C", "08:05", "09:05"))).send(solve)
    assert job() is None
    with_buses, first = assigned(tab.solved()), job()
    assert job() == first and first["made_for"] == tab.case.fingerprint
    assert assigned(tab.send(set_value, path=BUSES, value=False)).cost > with_buses.cost
    assert job()["id"] != first["id"] and job()["made_for"] == tab.case.fingerprint


def test_loads_become_weights_which_outdate_the_download_and_are_undone(tab_on):
    tab = tab_on(half_hourly(4), scenario(blockage("B", "C", "08:05", "09:05")))
    impact = assigned(tab.send(solve).solved())
    assert tab.send(tools.weigh_trains).case.scenario.train_weights
    file = tab.send(tools.download_impact).effects["download"]
    sheets = openpyxl.load_workbook(io.BytesIO(base64.b64decode(file["content"])))
    assert round(dict(sheets["summary"].values)["cost"]) == round(impact.cost)
    assert file["filename"] == "Test.out-of-date.passengers.xlsx"
    assert (
        "out-of-date"
        not in tab.send(undo).send(tools.download_impact).effects["download"]["filename"]
    )


def test_from_a_plan_to_its_passengers_and_back_to_weights(screen):
    page, stale = screen.page, screen.page.locator("#passenger-dated")
    screen.go_to("Passengers")
    expect(page.locator("#passenger-journeys")).to_contain_text("bus to")
    page.get_by_role("tab", name="Train loads").click()
    cell = page.locator("#passenger-trains [row-index='1'] [col-id='train']")
    train = cell.inner_text()
    cell.click()
    expect(page.locator("#train-load-title")).to_have_text(f"Train {train}On board")
    assert screen.file_from("Tables", "Demand table")[1].startswith(b"origin,destination,")
    screen.check_accessibility()
    screen.click("Weigh trains by load")
    expect(stale).to_be_visible()
    screen.click("Clear weights")
    expect(stale).to_be_hidden()
