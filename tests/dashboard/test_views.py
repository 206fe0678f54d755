"""Journeys through the blocking-time, platform and station views, and through flexibility."""

import re

import pytest
from playwright.sync_api import expect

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
    screen.unfold("Solver")
    screen.field("Time limit, seconds").fill("600")
    screen.click("Solve at micro level")
    expect(page.get_by_label("Micro", exact=True)).to_be_checked()
    expect(verdict).to_contain_text("No two blocking times overlap in this plan")
    page.evaluate("document.getElementById('stop').click()")  # unless it has finished already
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
    page.wait_for_function("dash_component_api.getLayout('viewport').props.data.size[0] < 900")
    before = screen.time_range()
    page.mouse.move(*screen.point("07:00", "Ravenstein"))
    page.mouse.wheel(0, -200)
    page.wait_for_function("dash_component_api.getLayout('viewport').props.data.zoom")
    zoomed = screen.time_range()
    assert zoomed[0] > before[0]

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
    page = screen.page
    open_sample(screen, "Toy", "example-1")
    screen.start_solving(20)
    screen.wait_for_traces("band")
    start, end = screen.time_range()
    assert end - start < 10  # minutes, since seconds matter here
    page.get_by_role("tab", name="Flexibility").click()
    expect(page.locator("#slots .ag-row [col-id=train]")).to_have_text(["A", "B", "C"])
    total = page.locator("#slot-totals strong").inner_text()
    page.get_by_text("Connections", exact=True).click()
    expect(page.locator("#slots")).to_contain_text("Kept")

    page.get_by_role("tab", name="Sweeps").click()
    screen.field("Values").fill("0, 10")
    screen.click("Run sweep")
    expect(page.locator("#sweep-status")).to_contain_text("Done: 2 of 2 values")
    swept = "document.querySelector('#sweep-chart .js-plotly-plot')?.data?.[0]"
    page.wait_for_function(f"{swept}?.y.length === 2")
    assert f"{page.evaluate(swept + '.y[1]')} s" == total  # the scenario's own threshold is 10

    screen.pick("chart-train", "A ·")
    page.locator("#sweep-parameter").select_option("entry_delay")
    screen.wait_for_traces("selected")
    screen.click("Run sweep")
    expect(page.locator("#sweep-chart")).to_contain_text("Entry delay of train A")
    open_sample(screen, "Oss", "case-1")
    expect(page.locator("#sweep-chart")).to_have_count(0)


def test_drawn_delays_share_a_card_and_settings_reach_the_file(screen):
    page = screen.page
    screen.unfold("Entry delays")
    screen.field("From").fill("soon")
    screen.click("Draw entry delays")
    expect(screen.alerts).to_have_text([re.compile("'soon' is not a time")])
    screen.field("From").fill("10:00")
    screen.field("Until").fill("10:40")
    page.get_by_text("Flexible paths", exact=True).click()
    screen.field("Threshold, seconds").fill("90")
    drawn = []
    for seed in "121":
        screen.field("Seed").fill(seed)
        screen.click("Draw entry delays")
        expect(page.locator("#delays-outcome")).to_contain_text(f"seed {seed}")
        drawn.append(screen.download("Download scenario"))
    assert drawn[0] == drawn[2] != drawn[1]
    assert drawn[0]["flexibility"] == {"threshold": 90}
    expect(page.locator(".delays")).to_contain_text(f"{len(drawn[0]['disruptions']) - 1} delays")
    expect(screen.cards).to_have_count(1)

    page.get_by_text("Flexible paths", exact=True).click()
    screen.click("Remove all delays")
    expect(page.locator(".delays")).to_have_count(0)
    left = screen.download("Download scenario")
    assert (len(left["disruptions"]), "flexibility" in left) == (1, False)
