import csv
import json

from playwright.sync_api import expect

from solver import Drill
from solver.io import network_bytes
from tests.railways import blockage, half_hourly, scenario

NAME = "<img src=x onerror=alert(1)>"
DRILL = Drill(
    name=NAME,
    start="08:04",
    scenario=scenario(blockage("B", "C", "08:05", "09:47"), blockage("A", "B", "10:13", "10:23")),
    estimates=[{"disruption": 1, "at": "08:05", "end": "09:05"}],
)
FUTURE = ("09:47", "35220", "10:13", "36780", "10:23", "37380", "A – B")


def test_a_saved_scenario_becomes_a_drill_whose_trains_are_clicked_on_the_map(screen):
    page = screen.page
    screen.choose("network-menu", "Oss")
    screen.choose("scenario-menu", "case-1")
    expect(screen.cards).to_have_count(1)
    screen.click("Save…")
    page.locator("#saving-name").fill("For a drill")
    screen.click("Save")
    expect(page.locator("#saving-outcome")).to_contain_text("Saved")
    page.keyboard.press("Escape")
    screen.go_to("Training")
    screen.pick("making-scenario", "For a drill")
    page.locator("#making-name").fill("Tuesday")
    screen.click("Make the drill")
    page.locator("#drill-cards article", has_text="Tuesday").get_by_text("Start").click()
    expect(page.locator("#drill-title")).to_have_text("Tuesday")
    screen.click("120×")
    expect(page.locator("#drill-news")).to_contain_text("Expected")
    screen.click("Pause")

    page.locator("#drill-kind").get_by_text("Map").click()
    trains = "document.querySelector('#drill-chart .js-plotly-plot').data.at(-1)"
    page.wait_for_function(f"{trains}.meta === 'trains'")
    box = (
        page.locator("#drill-chart .scatterlayer .trace")
        .last.locator(".point")
        .first.bounding_box()
    )
    page.mouse.move(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2, steps=3)
    expect(page.locator("#drill-chart .hovertext")).to_be_visible()
    page.mouse.down()
    page.mouse.up()
    expect(page.locator("#order-train")).to_contain_text(
        page.evaluate(f"{trains}.customdata[0][0]")
    )


def overhear(page):
    """What the server sends from now on."""
    answers = []
    page.on(
        "response", lambda it: "_dash-update" in it.url and it.status == 200 and answers.append(it)
    )
    return answers


def order(screen, train, station):
    screen.pick("order-train", f"{train} · A")
    screen.page.locator("#order-station").select_option(station)


def test_a_trainee_joins_by_link_plays_and_is_debriefed_and_the_instructor_sees_it(new_tab):
    instructor = new_tab()
    instructor.upload("network-file", "line.zip", network_bytes(half_hourly(4), "zip"))
    expect(instructor.page.locator("#network-menu > button")).to_have_text("line")
    instructor.go_to("Training")
    instructor.upload("making-file", "own.json", DRILL.to_dict())
    card = instructor.page.locator("#drill-cards article", has_text=NAME)
    card.get_by_role("button", name="Share with a class").click()
    link = instructor.page.locator("#class-links a").first.get_attribute("href")
    instructor.go_to("What-if")  # where it does not ask for results all the while

    screen = new_tab(link)
    page = screen.page
    screen.field("Your name").fill(NAME)
    answers = overhear(page)
    page.locator("#invitation-join").click()
    expect(page.locator("#drill-news")).to_contain_text("All is on time")
    assert "B – C" not in page.locator("#training").inner_text()
    screen.click("60×")
    expect(page.locator("#drill-news")).to_contain_text("B – C. Expected until 09:05")
    screen.click("Hint, −5 points")
    expect(page.locator("#hint-text")).to_contain_text("Turn 1 at B into 2")

    order(screen, "1", "B")
    expect(page.locator("#order-into")).to_have_value("2")
    screen.click("Give the order")
    expect(page.locator("#orders-standing")).to_contain_text("Turn 1 at B into 2")
    order(screen, "3", "B")
    page.locator("#order-kind").get_by_text("Hold").click()
    expect(page.locator("#order-until")).to_have_value("08:46")
    page.locator("#order-until").fill("08:20")
    screen.click("Give the order")
    expect(page.locator("#order-problem")).to_contain_text("cannot leave before 08:41")

    held = page.evaluate("JSON.stringify([{...sessionStorage}, {...localStorage}])")
    sent = json.dumps([each.json() for each in answers], ensure_ascii=False)
    assert "09:05" in sent and "drill-chart" in sent
    training = [each.json()["response"] for each in answers if "drill-news" in each.text()]
    for secret in FUTURE:
        assert secret not in held + json.dumps(training, ensure_ascii=False)
        assert f"until {secret}" not in sent and f"– {secret}" not in sent

    time = page.locator("#drill-time").inner_text()
    page.reload()
    expect(page.locator("#orders-standing")).to_contain_text("Turn 1 at B into 2")
    expect(page.locator("#drill-time")).to_have_text(time)

    page.on("dialog", lambda dialog: dialog.accept())
    screen.click("Finish")
    expect(page.locator("#debrief-decisions")).to_contain_text("saved")
    expect(page.locator(".games")).to_contain_text("No orders")
    points = page.locator(".score strong").inner_text()
    screen.click("Replay")
    expect(page.locator("#replay-time")).to_contain_text("08:0")

    instructor.go_to("Training")
    expect(instructor.page.locator("#class-results")).to_contain_text(f"finished{points}")
    (row,) = csv.DictReader(instructor.file_from("Export CSV")[1].decode("utf-8-sig").splitlines())
    assert (row["trainee"], row["points"], row["orders"], row["hints"]) == (NAME, points, "1", "1")
