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


def overhear(page):
    """What the server sends from now on."""
    answers = []
    page.on(
        "response", lambda it: "_dash-update" in it.url and it.status == 200 and answers.append(it)
    )
    return answers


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
    page.set_viewport_size({"width": 1024, "height": 768})
    screen.field("Your name").fill(NAME)
    expect(page.get_by_role("button", name="Start")).to_have_count(1)
    expect(page.get_by_role("link")).to_have_count(0)
    screen.check_accessibility()
    answers = overhear(page)
    page.locator("#invitation-join").dblclick()
    expect(page.locator("#drill-news")).to_contain_text("All is on time")
    assert "B – C" not in page.locator("#training").inner_text()
    expect(page.locator("#hint-ask")).to_be_hidden()
    screen.click("120×")
    expect(page.locator("#drill-news")).to_contain_text("B – C. Expected until 09:05")
    screen.click("Hint, −5 points")
    expect(page.locator("#hint-text")).to_contain_text("Turn 1 at B into 2")

    screen.pick("order-train", "1 · A")
    page.locator("#order-form").get_by_label("Station").first.select_option("B")
    expect(page.get_by_label("Its unit leaves as")).to_have_value("2")
    screen.click("Give the order")
    expect(page.locator("#orders-standing")).to_contain_text("Turn 1 at B into 2")
    expect(page.get_by_role("button", name="Finish")).to_be_in_viewport(ratio=1)
    screen.check_accessibility()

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
    screen.check_accessibility()
    screen.click("Replay")
    expect(page.locator("#replay-time")).to_contain_text("08:0")
    screen.click("Leave")
    expect(page.locator("#drill-attempts")).to_contain_text("see the debrief")

    instructor.go_to("Training")
    expect(instructor.page.locator("#class-results")).to_contain_text(f"finished{points}")
    (row,) = csv.DictReader(instructor.file_from("Export CSV")[1].decode("utf-8-sig").splitlines())
    assert (row["trainee"], row["points"], row["orders"], row["hints"]) == (NAME, points, "1", "1")

    instructor.page.on("dialog", lambda dialog: dialog.accept())
    instructor.click("Delete the class")
    expect(instructor.page.locator("#class-panel")).to_be_hidden()
    page.reload()
    expect(screen.alerts).to_contain_text("has been deleted")
