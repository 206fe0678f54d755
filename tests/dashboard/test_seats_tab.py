"""A breakdown in the browser: solve it, trace its front, open a point, and change it."""

from playwright.sync_api import expect


def test_a_controller_chooses_between_passengers_and_delay(screen):
    page, figures = screen.page, screen.page.locator("#seat-figures")
    expect(page.get_by_role("tab", name="Seats")).to_be_hidden()
    screen.choose("network-menu", "Four passengers")
    expect(figures).to_contain_text("Solve, to see")
    screen.click("Solve")
    expect(figures).to_contain_text("4 of 4 saved")
    expect(page.locator("#tickets .ag-row")).to_have_count(4)

    screen.click("Trace the front")
    expect(page.locator("#front-status")).to_contain_text("proven")
    expect(figures).to_contain_text("less delay than the usual practice")
    page.locator("#pareto .trace:has(.js-line) .point").first.click(force=True)
    expect(figures).to_contain_text("2 of 4 saved")
    expect(page.locator("#tickets")).to_contain_text("No seat")
    expect(screen.field("Passengers first, α")).to_have_value("0")
    expect(screen.out_of_date).to_be_hidden()
    screen.click("Open a plan")
    page.locator("#front-plans").get_by_text("3 saved").click()
    expect(figures).to_contain_text("3 of 4 saved")
    screen.check_accessibility()

    screen.click("Change disruption 1")
    page.locator("#form-groups").get_by_label("Station O").fill("0")
    page.locator("#form-save").click()
    expect(screen.cards).to_contain_text("2 passengers stranded")
    expect(page.get_by_role("button", name="Trace the front")).to_be_visible()
    expect(page.locator("#front-status")).to_be_hidden()
    screen.click("Remove disruption 1")
    expect(page.locator(".seats-tab")).to_be_hidden()

    page.locator("#add-disruption").click()
    page.locator("#form-kind select").select_option("breakdown")
    screen.pick("form-train", "G2")
    screen.pick("form-after", "Station M")
    page.locator("#form-groups").get_by_label("Station P").fill("3")
    page.locator("#form-save").click()
    expect(screen.cards).to_contain_text("G2 fails")
    screen.field("Passengers first, α").fill("1")
    screen.click("Solve")
    expect(figures).to_contain_text("3 of 3 saved")


def test_the_clock_runs_on_in_a_breakdown_and_the_passengers_page_agrees(screen):
    page, figures = screen.page, screen.page.locator("#seat-figures")
    screen.choose("network-menu", "Four passengers")
    screen.click("Solve")
    expect(figures).to_contain_text("4 of 4 saved")
    screen.wait_until_solved()
    screen.click("Advance the clock…")
    screen.click("Advance")
    screen.click("Disruption 1 ends 15 minutes later")
    expect(screen.cards).to_contain_text("08:45")
    screen.click("Solve")
    expect(screen.out_of_date).to_be_hidden()
    screen.wait_until_solved()
    screen.go_to("Passengers")
    expect(page.locator("#passenger-notes")).to_contain_text("4 travel on their new seats and 0")
