"""Present, a changed railway, and a drill with every kind of order, in a browser."""

from playwright.sync_api import expect

from tests.dashboard.test_map_and_keys import PIXEL, open_map, point_until, press_mouse


def test_present_steps_through_the_incident_the_plan_the_playback_and_the_comparison(screen):
    page, words = screen.page, screen.page.locator("#present-words")
    screen.wait_until_solved()
    screen.click("Present")
    expect(words).to_contain_text("The line is blocked between Beek-Elsloo and Geleen-Lutterade")
    expect(page.get_by_role("button", name="Solve", exact=True)).to_be_hidden()
    page.keyboard.press("ArrowRight")
    expect(words).to_contain_text("14 trains are cancelled in part")
    screen.wait_for_traces("line-turns")
    screen.click("Playback")
    expect(page.locator("#playback-clock")).to_be_visible()
    screen.click("Comparison")
    expect(page.locator("#present-compared")).to_contain_text("Wait until it is over")
    screen.check_accessibility()
    page.keyboard.press("Escape")
    screen.wait_for_traces("short-turn")


def test_a_click_on_the_map_adds_a_spare_unit_and_compare_shows_before_and_after(screen):
    page = screen.page
    screen.wait_until_solved()
    open_map(screen)
    page.get_by_label("A click").select_option("spares")
    point_until(screen, lambda: page.evaluate(PIXEL, [["Bk", "Lut"], 0.1]), "spare unit")
    press_mouse(screen)
    expect(page.locator("#infrastructure")).to_contain_text("spare")
    screen.click("Before and after")
    expect(page.get_by_role("rowheader", name="Train-km lost")).to_be_visible()


def test_a_trainee_sets_back_orders_buses_and_informs_and_that_becomes_the_model_answer(screen):
    page, standing = screen.page, screen.page.locator("#orders-standing")
    page.on("dialog", lambda dialog: dialog.accept())
    screen.go_to("Training")
    card = page.locator("#drill-cards article", has_text="Caught on the line")
    card.get_by_role("button", name="Start").click()
    screen.click("120×")
    expect(page.locator("#drill-news")).to_contain_text("Phase: Stabilise")
    form = page.locator("#order-form")
    form.get_by_text("Set back", exact=True).click()
    screen.pick("order-train", "209 · ")
    expect(page.get_by_label("It goes back empty to")).to_have_value('["Wg", "210"]')
    screen.click("Give the order")
    expect(standing).to_contain_text("Set 209 back from Fernhill to Westgate, into 210")
    form.get_by_text("Bus", exact=True).click()
    screen.pick("order-bus_from", "Westgate")
    screen.pick("order-bus_to", "Lakeside")
    form.get_by_label("Vehicles").fill("6")
    screen.click("Give the order")
    expect(standing).to_contain_text("Run 6 buses between Westgate and Lakeside")
    form.get_by_text("Inform", exact=True).click()
    screen.click("Give the order")
    expect(standing).to_contain_text("Passengers were last told at 08:19")
    screen.check_accessibility()
    screen.click("Finish")
    expect(page.locator("#debrief-score")).to_contain_text("stranded")
    expect(page.locator("#debrief-decisions")).to_contain_text("passenger minutes")
    screen.check_accessibility()
    screen.click("Make this the model answer")
    expect(card.filter(has_text="with an approved plan")).to_have_count(1)
