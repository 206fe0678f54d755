"""Journeys through the blocking-time, platform and station views, and through flexibility."""

import re

import pytest
from playwright.sync_api import expect

from components.dashboard.what_if import sweeps
from tests.dashboard.screen import PLOT

SPOT = f"""(train) => {{
  const plot = {PLOT}, {{ xaxis, yaxis }} = plot._fullLayout, corner = plot.getBoundingClientRect();
  const trace = plot.data.find((each) => each.meta === "hover");
  const own = [...trace.x.keys()].filter((at) => trace.customdata[at][0] === train);
  const at = own[own.length >> 1];
  return [
    corner.x + xaxis._offset + xaxis.l2p(trace.x[at]),
    corner.y + yaxis._offset + yaxis.l2p(trace.y[at]),
  ];
}}"""
STATIONS = f"{PLOT}._fullLayout.yaxis.range.reduce((bottom, top) => bottom - top)"


def show(screen, view, role):
    screen.page.locator(".kinds").get_by_text(view, exact=True).click()
    screen.wait_for_traces(role)


def open_sample(screen, title, scenario):
    screen.choose("network-menu", title)
    expect(screen.page.locator("#scenario-menu > button")).to_have_text(scenario)
    expect(screen.status).to_contain_text("Not solved yet")


def point_at(screen, train):
    """Until the pointer is on it: the chart may be redrawn once more after a change of size."""
    label = screen.page.locator("#diagram .hovertext").filter(has_text=train)
    for nudge in range(200):
        x, y = screen.page.evaluate(SPOT, train)
        screen.page.mouse.move(x + nudge % 2, y)
        screen.page.wait_for_timeout(150)
        if label.count():
            return label
    raise AssertionError(f"pointing at train {train} reveals nothing")


def click_train(screen, train):
    point_at(screen, train)
    screen.page.mouse.down()
    screen.page.mouse.up()


def test_from_a_conflict_to_its_routes_and_on_to_micro_level(screen):
    page, verdict = screen.page, screen.page.locator("#conflicts-verdict")
    screen.wait_for_traces("short-turn")
    screen.wait_until_solved()
    show(screen, "Blocking times", "blocking")
    expect(page.locator("#assumed-layout")).to_contain_text("Assumed layout")
    expect(verdict).to_contain_text(re.compile(r"\d+ conflicts.*without signals and switches"))

    row = page.locator("#conflicts .ag-row[row-index='0']")
    first, second = (row.locator(f"[col-id={key}]").inner_text() for key in ("first", "second"))
    row.click()
    expect(page.locator("#chart-course > button")).to_have_text(f"Route of {first}")
    screen.wait_for_traces("overlap")
    expect(point_at(screen, first)).to_contain_text(re.compile(r"Section .*Setup 12 s"))
    close_up = screen.time_range()
    assert close_up[1] - close_up[0] < 30

    show(screen, "Station", "route")
    expect(page.locator("#legend")).to_contain_text(re.compile(f"{first}.*{second}"))
    page.locator("#chart-timetable").get_by_text("Planned").click()
    expect(verdict).to_contain_text("No two blocking times overlap in the planned timetable")
    page.locator("#chart-timetable").get_by_text("New").click()
    show(screen, "Platforms", "planned-hover")
    assert screen.time_range() == pytest.approx(close_up)

    show(screen, "Blocking times", "overlap")
    screen.check_accessibility()
    screen.send("set_value", path=["solver", "time_limit"], value=600)
    screen.click("Solve at micro level")
    expect(verdict).to_contain_text("No two blocking times overlap in this plan")
    page.evaluate("document.getElementById('solve-stop').click()")  # unless it has finished
    expect(screen.status).to_contain_text("Checked at micro level")
    expect(screen.out_of_date).to_be_hidden()


def test_a_train_and_a_zoom_carry_across_the_views(screen):
    page, chosen = screen.page, screen.page.locator("#chart-train")
    open_sample(screen, "Oss", "case-1")
    screen.wait_for_plot("plot.layout.yaxis.ticktext.join().includes('Ravenstein')")
    click_train(screen, "3617")
    expect(chosen).to_contain_text("3617")
    expect(screen.cards).to_have_count(1)  # a click draws no blockage
    # The train's card takes its room from the chart, which may then be elsewhere.
    page.wait_for_function("dash_clientside.commands.valueAt(['viewport', 'size'])[0] < 900")
    before, stations = screen.time_range(), page.evaluate(STATIONS)
    page.mouse.move(*screen.point("07:00", "Ravenstein"))
    page.mouse.wheel(0, -200)
    page.wait_for_function("dash_clientside.commands.valueAt(['viewport', 'stretch'])")
    zoomed = screen.time_range()
    assert zoomed[0] > before[0] and page.evaluate(STATIONS) < stations

    show(screen, "Station", "route")
    expect(page.locator("#assumed-layout")).to_be_empty()
    show(screen, "Platforms", "selected")
    assert screen.time_range() == pytest.approx(zoomed, abs=0.01)
    click_train(screen, "3617")
    expect(chosen).to_contain_text("None selected")
    screen.pick("chart-train", "3618 ·")
    show(screen, "Blocking times", "blocking")
    expect(page.locator("#chart-course > button")).to_have_text("Route of 3618")
    page.locator("#chart-course > button").click()
    screen.click("Towards Nijmegen")
    expect(page.locator("#chart-course > button")).to_have_text("Towards Nijmegen")


def test_slots_without_a_disruption_and_a_sweep(screen):
    page, tabs = screen.page, screen.page.locator("#detail-tabs").get_by_role("tab")
    expect(tabs).to_have_text(
        [re.compile(name) for name in ("Turns", "Changed", "Solver", "About")]
    )
    open_sample(screen, "Toy", "example-1")
    screen.start_solving(20)
    screen.wait_for_traces("band")
    start, end = screen.time_range()
    assert end - start < 10  # minutes, since seconds matter here
    tabs.first.focus()
    for _ in range(2):
        page.keyboard.press("ArrowRight")
    expect(page.get_by_role("tab", name="Flexibility", selected=True)).to_be_focused()
    expect(page.locator("#slots .ag-row [col-id=train]")).to_have_text(["A", "B", "C"])
    total = page.locator("#slot-totals strong").inner_text()
    page.locator("label").get_by_text("Connections", exact=True).click()
    expect(page.locator("#slots")).to_contain_text("Kept")

    screen.send("set_value", path=sweeps.VALUES, value="0, 10")
    screen.send("run_sweep")
    expect(page.get_by_role("tab", name="Sweeps", selected=True)).to_be_visible()
    swept = "document.querySelector('#sweep-chart .js-plotly-plot')?.data?.[0]"
    page.wait_for_function(f"{swept}?.y.length === 2")
    assert f"{page.evaluate(swept + '.y[1]')} s" == total  # the scenario's own threshold is 10
