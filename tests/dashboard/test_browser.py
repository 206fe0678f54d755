"""Journeys through the real dashboard. The fixtures also check the console and every request."""

import io
import json
import re
import zipfile

import pytest
from playwright.sync_api import expect

from solver.analysis import key_figures, list_turns
from solver.io import samples
from solver.io.plans.files import parse_plan
from solver.model.scenario import Scenario
from solver.pipeline.check import check_plan

FULL_SCENARIO = {
    "format": 1,
    "name": "Everything",
    "description": "Uses every key.",
    "strategy": "sequential",
    "disruptions": [
        {
            "kind": "blockage",
            "between": ["Rm", "Ec"],
            "tracks": [1],
            "start": "10:02",
            "end": "11:32",
        }
    ],
    "weights": {"cancel": 100, "skip_stop": 7.5},
    "category_weights": {"IC": {"cancel": 200, "new_turn": 3}},
    "rules": {"headway": 180, "turn_between": "category", "setup_time": 6},
    "measures": {"yard_turns": False},
    "turn_stations": {"IC": ["Std", "Rm"], "SPR": []},
    "level": "micro",
    "flexibility": {},
}


def test_draw_a_blockage_and_read_the_plan(screen, limburg):
    page = screen.page
    screen.wait_for_traces("short-turn")  # the opening example comes solved
    assert page.evaluate("document.documentElement.scrollHeight") == 900
    screen.click("Remove disruption 1")
    expect(screen.out_of_date).to_be_visible()
    screen.wait_for_strokes("blocked", 0)

    screen.drag(screen.point("08:10", "Geleen-Lutterade"), screen.point("09:40", "Beek-Elsloo"))
    expect(screen.cards).to_have_text([re.compile("08:10 – 09:40Geleen-Lutterade – Beek-Elsloo")])
    screen.wait_for_plot("!plot.layout.shapes?.length")
    screen.start_solving(5)
    screen.wait_until_solved()
    expect(screen.out_of_date).to_be_hidden()

    scenario = Scenario(**screen.download("Download scenario"))
    plan = parse_plan(json.dumps(screen.download("Download plan")).encode(), "plan")
    assert not check_plan(limburg, scenario, plan).violations
    figures = key_figures(limburg, scenario, plan)
    expect(page.locator("#key-figures strong").first).to_have_text(
        str(figures.trains_cancelled + figures.trains_part_cancelled)
    )
    turns = [turn for turn in list_turns(limburg, plan) if turn.kind != "planned"]
    expect(page.get_by_role("tab", name=f"Turns ({len(turns)})")).to_be_visible()
    corridor = limburg.shortest_path("Rm", "Mt")
    arcs = [turn for turn in turns if turn.kind == "short" and turn.station in corridor]
    assert arcs
    screen.wait_for_strokes("short-turn", len(arcs))
    screen.wait_for_traces("cancelled")

    page.locator("#turns .ag-row[row-index='0']").click()
    screen.wait_for_traces("selected")
    numbers = page.locator("#diagram .textpoint text").filter(has_text=turns[0].departing)
    expect(numbers.first).to_have_css("rotate", re.compile(r"[1-9]\d*deg"))


def test_the_zoom_outlasts_new_plans_and_stop_keeps_the_best(screen):
    screen.choose("scenario-menu", "two-combined")
    screen.wait_for_strokes("blocked", 2)
    screen.page.get_by_text("Pan", exact=True).click()
    screen.wait_for_plot("plot._fullLayout.dragmode === 'pan'")
    before = screen.time_range()
    screen.drag(screen.point("09:30", "Sittard"), screen.point("09:00", "Sittard"))
    screen.wait_for_plot(f"plot._fullLayout.xaxis.range[0] > {before[0] + 25}")
    panned = screen.time_range()

    screen.start_solving(600, engine="search")
    screen.wait_for_traces("short-turn")
    screen.click("Stop")
    expect(screen.status).to_contain_text("Stopped; best plan kept")
    expect(screen.page.locator("#key-figures strong").first).to_have_text(re.compile(r"\d"))
    screen.wait_for_traces("cancelled")
    assert screen.time_range() == pytest.approx(panned)
    expect(screen.cards).to_have_count(2)


def test_the_form_works_by_keyboard_and_bad_input_gives_one_message(screen):
    page = screen.page
    page.set_viewport_size({"width": 1024, "height": 700})
    expect(page.locator("#solve")).to_be_in_viewport(ratio=1)
    expect(page.locator("aside summary:visible")).to_have_text(["Advanced"])
    screen.click("Change disruption 1")
    expect(page.locator("#form-kind select")).to_be_focused()
    expect(screen.field("End")).to_have_value("10:06")
    screen.pick("form-tracks", "Track 1, towards Beek-Elsloo")
    screen.field("End").fill("07:00")
    page.keyboard.press("Enter")
    expect(screen.alerts).to_have_text([re.compile("The end, 07:00, is not after the start")])
    screen.check_accessibility()
    screen.field("End").fill("09:30")
    page.keyboard.press("Enter")
    expect(screen.cards).to_contain_text(["Track 1 blocked08:06 – 09:30"])

    expect(page.locator("#add-disruption")).to_be_focused()
    page.keyboard.press("Enter")
    expect(page.locator("#form-kind select")).to_be_focused()
    page.keyboard.press("d")  # for Delay
    expect(page.locator("#form-train")).to_be_visible()
    page.keyboard.press("Tab")
    expect(page.locator("#form-train button")).to_be_focused()
    screen.pick("form-train", "821 ·")
    screen.pick("form-held_at", "Sittard")
    screen.field("Minutes").fill("7")
    page.keyboard.press("Enter")
    expect(screen.cards).to_have_count(2)
    page.get_by_role("button", name="Remove disruption 1").dblclick()
    expect(screen.cards).to_contain_text(["Train 821 held 7 min"])

    screen.field("Cancelled run").fill("-5")
    expect(screen.alerts).to_have_text(["The weight “Cancelled run” is -5; use 0 or more."])
    screen.field("Cancelled run").fill("55")
    screen.upload("network-file", "cut.zip", b"PK\x03\x04 and no more")
    expect(screen.alerts).to_have_text([re.compile("cut.zip")])
    expect(screen.field("Cancelled run")).to_have_value("55")
    expect(screen.cards).to_have_count(1)


def test_tabs_keep_their_own_scenario_whole_through_a_reload(new_tab):
    one, other = new_tab(), new_tab()
    other.field("Cancelled run").fill("42")
    one.upload("scenario-file", "everything.json", FULL_SCENARIO)
    expect(one.page.locator("#advanced-note")).to_have_text(
        "Set: More weights, Weights by category, Measures, Where trains may turn, Rules, Signalling"
    )
    for title in ("Advanced", "More weights"):
        one.unfold(title)
    expect(one.field("Skipped stop")).to_have_value("7.5")
    one.field("Minute of arrival delay").fill("2")
    expected = FULL_SCENARIO | {"weights": FULL_SCENARIO["weights"] | {"arrival": 2}}
    assert one.download("Download scenario") == expected

    one.page.reload()
    other.page.reload()
    expect(one.field("Minute of arrival delay")).to_have_value("2")
    expect(one.status).to_contain_text("Not solved yet")
    assert one.download("Download scenario") == expected
    expect(other.field("Cancelled run")).to_have_value("42")
    expect(other.cards).to_contain_text(["08:06 – 10:06"])
    expect(other.out_of_date).to_be_visible()


def test_names_with_html_stay_text(screen):
    name, page = "<b id=x>Lut</b>", screen.page
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w") as tables:
        for table in samples()["limburg"].path.glob("*.csv"):
            if table.stem.startswith(("crew", "dut")):
                continue  # duties name the lines too
            text = table.read_text(encoding="utf-8").replace("Geleen-Lutterade", name)
            tables.writestr(table.name, text.replace(",800,", ",<b id=x>800,"))
    screen.upload("network-file", "<b id=x>own.zip", archive.getvalue())
    expect(page.locator("#network-menu > button")).to_have_text("<b id=x>own")
    expect(screen.cards).to_contain_text([name])
    expect(page.locator(".ytick").get_by_text(name)).to_be_visible()
    expect(page.locator("#legend")).to_contain_text("<b id=x>800")
    screen.start_solving(3)
    screen.wait_until_solved()
    expect(page.locator("#turns").get_by_text(name).first).to_be_visible()
    page.locator("#diagram .annotation").last.hover()
    expect(page.locator("#diagram .hovertext")).to_contain_text(name)
    expect(page.locator("#x")).to_have_count(0)
