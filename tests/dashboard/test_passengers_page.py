"""The Passengers page in a browser, and its chart."""

import io

import openpyxl
from playwright.sync_api import expect

from components.dashboard.old_state import FRAME
from components.figures.loads import StretchLoad, load_chart


def test_a_load_chart_keeps_names_as_text_and_marks_what_is_assumed():
    figure = load_chart(
        ["<b>A", "B", "C"], [StretchLoad(10, 14, 3), StretchLoad(8, None)], assumed=True
    )
    heights = {trace["meta"]: trace["y"] for trace in figure["data"]}
    assert heights == {"after": [14, 0], "bus": [3, 0], "cancelled": [0, 8], "before": [10, 8, 8]}
    assert figure["layout"]["xaxis"]["ticktext"] == ["&lt;b&gt;A", "B", "C"]
    assert "Assumed" in figure["layout"]["yaxis"]["title"]["text"]


def test_from_a_plan_to_its_passengers_and_back_to_weights(screen):
    page = screen.page
    root, cost = page.locator("#passenger-page"), page.locator("#passenger-figures strong").first
    screen.go_to("Passengers")
    expect(root).to_have_class("is-ready")
    expect(page.locator("#passenger-basis")).to_contain_text("Assumed demand")
    expect(page.locator("#passenger-journeys")).to_contain_text("bus to")
    with_buses = cost.inner_text()

    page.get_by_role("tab", name="Train loads").click()
    cell = page.locator("#passenger-trains [row-index='1'] [col-id='train']")
    train = cell.inner_text()
    cell.click()
    expect(page.locator("#train-load-title")).to_have_text(f"Train {train}On board")
    assert page.evaluate(f"dash_component_api.getLayout('{FRAME}').props.data.selected") == [train]

    screen.unfold("Passengers")
    page.locator("aside").get_by_text("Replacement buses").click()
    expect(page.locator("#passenger-figures small").nth(4)).to_have_text("0 take a bus")
    assert int(cost.inner_text().replace(",", "")) > int(with_buses.replace(",", ""))
    assert screen.out_of_date.get_attribute("hidden") is not None

    _, content = screen.file_from("Tables", "Passenger impact")
    summary = dict(openpyxl.load_workbook(io.BytesIO(content))["summary"].values)
    assert (f"{summary['cost']:,.0f}", summary["assumed"]) == (cost.inner_text(), "yes")
    assert screen.file_from("Tables", "Demand table")[1].startswith(b"origin,destination,")

    screen.click("Weigh trains by load")
    expect(screen.out_of_date).not_to_have_attribute("hidden", "")
    expect(page.locator("#train-weights")).to_contain_text("trains weighed")
    screen.click("Clear weights")
    expect(screen.out_of_date).to_have_attribute("hidden", "")

    screen.choose("scenario-menu", "helmond")
    expect(root).to_contain_text("Press Solve")
