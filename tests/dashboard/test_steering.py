"""Steering and explaining in the browser, on a small line whose names are all HTML."""

import io
import zipfile

import pytest
from playwright.sync_api import expect

from solver import Scenario, check_plan, write_network
from solver.io.plans.files import parse_plan
from tests.dashboard.screen import Screen
from tests.railways import railway, station, train

OUT, BACK, NEXT = "<b>1</b>", '<img src=x onerror="alert(2)">', "3&amp;"
MIDDLE = "<i>Mid</i>"
NETWORK = railway(
    ["A", station("B", 3).model_copy(update={"name": MIDDLE}), "C"],
    train(OUT, "A 08:00, B 08:10-08:11, C 08:20", next=BACK),
    train(BACK, "C 08:30, B 08:40-08:41, A 08:50"),
    train(NEXT, "A 09:00, B 09:10-09:11, C 09:20", line="M"),
)
BLOCKAGE = {"kind": "blockage", "between": ["B", "C"], "start": "08:05", "end": "08:35"}
# Turning at B cancels two runs, for 20. Running through delays the two trains by 24 minutes twice,
# and by 19 minutes twice and 18.5 twice, for 123.
SCENARIO = {"disruptions": [BLOCKAGE], "weights": {"cancel": 10}}


@pytest.fixture(scope="module")
def tab(browser, server, tmp_path_factory):
    write_network(NETWORK, folder := tmp_path_factory.mktemp("steering") / "line")
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        for table in folder.glob("*.csv"):
            archive.write(table, table.name)
    screen = Screen(browser.new_page(), server.address)
    screen.upload("network-file", "line.zip", packed.getvalue())
    expect(screen.page.locator("#network-menu > button")).to_have_text("line")
    yield screen
    screen.page.close()


@pytest.fixture
def screen(tab, server, request):
    """Each journey starts from the solved scenario, and leaves no name turned into an element."""
    tab.upload("scenario-file", f"{request.node.name[5:20]}.json", SCENARIO)
    expect(tab.page.locator("#scenario-menu > button")).to_have_text(request.node.name[5:20])
    solve(tab, "20")
    yield tab
    for tag, text in (("b", "1"), ("i", "Mid")):
        expect(tab.page.locator(f"{tag}:text-is('{text}'):not(#solver-figures *)")).to_have_count(0)
    expect(tab.page.locator("img[src=x]")).to_have_count(0)
    assert tab.complaints == []
    assert "Traceback" not in server.log.read_text()


def solve(screen, cost):
    screen.start_solving(60)
    screen.wait_until_solved()
    expect_cost(screen, cost)


def expect_cost(screen, cost):
    expect(screen.page.locator("#solver-figures b").last).to_have_text(f"{cost}.00")
    expect(screen.out_of_date).to_be_hidden()


def card_of(screen, number):
    screen.pick("chart-train", number)
    expect(screen.page.locator("#card-head h2")).to_have_text(f"SPR {number}")
    return screen.page.locator("#train-card")


def pin(card, place, group, label):
    card.locator("button.call").nth(place).click()
    expect(card.locator("button.call").nth(place)).to_have_attribute("aria-pressed", "true")
    card.locator(".offer", has_text=group).get_by_role("button", name=label).first.click()


def between(screen, time, upper, lower):
    (x, top), (_, bottom) = screen.point(time, upper), screen.point(time, lower)
    return x, (top + bottom) / 2


def wait_for_window(screen, start, end):
    """The list has it, and the diagram has been redrawn with it."""
    expect(screen.cards.first).to_contain_text(f"{start} – {end}")
    minutes = [int(time[:2]) * 60 + int(time[3:]) for time in (start, end)]
    handle = "plot.data.find(trace => trace.meta === 'handles').customdata[0]"
    screen.wait_for_plot(f"{handle}.start === {minutes[0]} && {handle}.end === {minutes[1]}")


def test_the_card_follows_the_selection_and_the_selection_the_card(screen):
    page, card = screen.page, screen.page.locator("#train-card")
    page.mouse.move(*screen.point("08:00", "A"))
    expect(page.locator(".hovertext")).to_contain_text(OUT)
    page.mouse.down()
    page.mouse.up()
    expect(card.locator(".unit")).to_contain_text(f"Starts at A, becomes {BACK} at {MIDDLE}")
    expect(card.locator("button.call").nth(1)).to_have_text(
        f"{MIDDLE}08:10 08:1108:10 cancelled 1", use_inner_text=False
    )
    expect(page.locator("#turns .ag-row.of-selected")).to_have_count(1)

    card.locator(".unit").get_by_role("button", name=BACK).click()
    expect(page.locator("#chart-train")).to_contain_text(BACK)
    page.get_by_role("tab", name="Changed trains").click()
    expect(page.locator("#changes .ag-row.of-selected")).to_contain_text(BACK)
    for kind in ("Platforms", "Blocking times", "Time–distance"):
        page.locator("#chart-kind").get_by_text(kind).click()
        screen.wait_for_traces({"P": "selected", "B": "blocking", "T": "short-turn"}[kind[0]])
    screen.wait_for_traces("selected")

    page.keyboard.press("Escape")
    expect(card).to_be_hidden()
    expect(page.locator("#changes .ag-row.of-selected")).to_have_count(0)
    page.get_by_role("tab", name="Changed trains").click()
    page.locator("#changes .ag-row", has_text=OUT).locator(".ag-cell").first.click()
    expect(card.locator("h2")).to_contain_text(OUT)


def test_an_alternative_is_priced_adopted_explained_and_undone(screen):
    card = card_of(screen, BACK)
    screen.field("Cancelled run").fill("11")
    expect(card.get_by_text("Solve again, to see")).to_be_visible()
    expect(card.get_by_text("What would the alternative cost?")).to_be_hidden()
    screen.field("Cancelled run").fill("10")
    screen.click("What would the alternative cost?")
    expect(card.locator(".alternative")).to_contain_text("Costs 103 more")
    screen.click("Adopt")
    expect_cost(screen, "123")
    expect(screen.page.locator(".pinned")).to_contain_text(f"Keep {BACK} between C and {MIDDLE}")
    expect(card.locator(".chain li").first).to_contain_text(f"comes in as {OUT} at 08:44")
    expect(card.locator(".chain li").last).to_contain_text("reopens at 08:35 (disruption 1)")
    card.locator(".chain").get_by_role("button", name=OUT).first.click()
    expect(card.locator("h2")).to_contain_text(OUT)
    screen.click("Undo")
    expect_cost(screen, "20")
    screen.send("advance_clock", to="08:08")
    screen.wait_for_traces("past")
    expect(card.get_by_text("What would the alternative cost?")).to_be_visible()


def test_pins_are_solved_around_and_a_clash_is_marked(screen):
    card, pins = card_of(screen, NEXT), screen.page.locator(".pinned")
    pin(card, 1, "Use track", "3")
    expect(pins).to_have_count(1)
    expect(card.locator('.offer [aria-pressed="true"]')).to_have_text("3")
    card.locator("#hold-until input").fill("09:14")
    card.locator("#hold-until input").press("Enter")
    expect(pins.last).to_contain_text(f"Hold {NEXT} at {MIDDLE} until 09:14")
    screen.wait_for_traces("pin")
    solve(screen, "26")
    expect(card.locator("button.call").nth(1)).to_contain_text("+3:003")
    expect(card.locator(".chain")).to_contain_text("It is pinned")
    pins.last.get_by_text("What does it cost?").click()
    expect(pins.last).to_contain_text("Costs 6 more")
    screen.check_accessibility()

    pin(card, 0, "Whole train", "Cancel")
    expect(pins).to_have_count(3)
    screen.click("Solve")
    expect(screen.page.locator(".pinned.clash")).to_have_count(2)
    expect(screen.alerts).to_contain_text("cannot both hold")
    screen.click("Remove all")
    expect(pins).to_have_count(0)
    expect(screen.alerts).to_have_count(0)
    expect(screen.status.get_by_text("No plan")).to_be_hidden()


def test_undo_and_redo_take_the_controls_with_them(screen):
    page, weight = screen.page, screen.field("Cancelled run")
    weight.press("End")
    weight.press_sequentially("55", delay=50)
    page.locator("aside").get_by_text("Blocking times", exact=True).click()
    page.get_by_text("Flexible paths", exact=True).click()
    screen.click("Remove disruption 1")
    expect(screen.cards).to_have_count(0)
    edited = screen.download("Download scenario")

    page.keyboard.press("Control+z")
    expect(screen.cards).to_have_count(1)
    page.keyboard.press("Control+z")
    expect(page.get_by_label("Flexible paths")).not_to_be_checked()
    screen.click("Undo")
    expect(page.get_by_label("Headways")).to_be_checked()
    page.keyboard.press("Meta+z")
    expect(weight).to_have_value("10")
    expect_cost(screen, "20")

    page.keyboard.press("Control+Shift+z")
    expect(weight).to_have_value("1055")
    page.keyboard.press("Control+y")
    expect(page.locator("aside").get_by_label("Blocking times")).to_be_checked()
    screen.click("Redo")
    expect(page.get_by_label("Flexible paths")).to_be_checked()
    screen.click("Redo")
    expect(screen.cards).to_have_count(0)
    assert screen.download("Download scenario") == edited


def test_a_disruption_is_moved_and_stretched_and_another_drawn(screen):
    screen.drag(between(screen, "08:20", MIDDLE, "C"), between(screen, "08:30", "A", MIDDLE))
    wait_for_window(screen, "08:15", "08:45")
    expect(screen.cards).to_contain_text(f"A – {MIDDLE}")
    screen.drag(between(screen, "08:45", "A", MIDDLE), between(screen, "08:52", "A", MIDDLE))
    wait_for_window(screen, "08:15", "08:52")
    screen.drag(screen.point("08:30", MIDDLE), screen.point("08:30", "C"))
    expect(screen.cards).to_contain_text("A – C")
    screen.wait_for_plot(
        "plot.data.find(trace => trace.meta === 'handles').customdata[0].bottom > 9"
    )
    screen.drag(screen.point("09:00", "A"), screen.point("09:10", MIDDLE))
    expect(screen.cards.nth(1)).to_contain_text("09:00 – 09:10")
    screen.click("Undo")
    expect(screen.cards).to_have_count(1)


def test_the_clock_fixes_the_past_when_the_blockage_ends_sooner(screen):
    page = screen.page
    screen.click("Advance the clock…")
    screen.field("Advance to").fill("08:08")
    screen.click("Advance")
    screen.wait_for_traces("past")
    expect_cost(screen, "20")
    screen.drag(between(screen, "08:08", "A", MIDDLE), between(screen, "08:12", "A", MIDDLE))
    expect(page.locator(".annotation", has_text="Now")).to_have_text("Now 08:12")

    screen.drag(screen.point("07:55", "A"), screen.point("08:03", MIDDLE))
    expect(screen.alerts).to_contain_text("That is in the past")
    expect(page.locator("#diagram .shapelayer path")).to_have_count(0)

    screen.click("Disruption 1 ends 15 minutes sooner")
    wait_for_window(screen, "08:05", "08:20")
    screen.click("Disruption 1 ends 15 minutes sooner")
    wait_for_window(screen, "08:05", "08:12")
    solve(screen, "2")  # the train that stands at B leaves a minute late
    later = Scenario(**screen.download("Download scenario"))
    plan = parse_plan(screen.file_from("Download plan", "JSON")[1], "plan.json")
    assert (later.past.until, check_plan(NETWORK, later, plan).ok) == (8 * 3600 + 720, True)

    page.reload()
    screen.wait_for_traces("past")
    screen.click("Reset")
    screen.wait_for_plot("!plot.data.some(trace => trace.meta === 'past')")
