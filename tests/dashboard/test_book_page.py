from playwright.sync_api import expect

from components.reports import book_report
from solver import solve_book
from solver.io import network_bytes
from tests.railways import half_hourly, scenario


def test_a_book_is_written_read_tested_against_and_taken_away(screen):
    page, verdict = screen.page, screen.page.locator("#existing-verdict")
    screen.upload("network-file", "line.zip", network_bytes(half_hourly(4), "zip"))
    screen.go_to("Book")
    expect(page.locator("#book-form")).to_contain_text("All 2")
    screen.field("Start times, such as 08:00, 17:00").fill("08:05")
    screen.click("Write the book")
    expect(page.locator("#book-status")).to_contain_text("Done: 2 of 2")
    page.locator("#book-ranking button", has_text="B – C").click()
    expect(page.locator("#entry-title")).to_have_text("B – C")
    expect(page.locator("#entry-pattern")).to_contain_text("1→2, 5→6; 3→4")

    page.get_by_role("tab", name="Test an existing plan").click()
    screen.field("Line of row 1").fill("L")
    screen.field("Action of row 1").fill("cancel")
    screen.click("Test")
    expect(verdict).to_contain_text("more than the optimum")
    assert b"The existing plan: feasible" in screen.file_from("This stretch")[1]
    screen.check_accessibility()
    screen.field("Action of row 1").fill("turn")
    expect(verdict).not_to_contain_text("Feasible")


def test_a_narrow_printed_page_keeps_each_number_on_one_line(browser):
    line, page = half_hourly(4), browser.new_page()
    book = solve_book(line, scenario(weights={"cancel": 9999}), starts=["08:05"])
    page.set_viewport_size({"width": 360, "height": 800})
    page.set_content(book_report(line, book))
    count_lines = """(cells) => cells.map((cell) => {
        const text = document.createRange();
        text.selectNodeContents(cell.querySelector("b") ?? cell);
        return text.getClientRects().length;
    })"""
    lines = page.locator("td.number").evaluate_all(count_lines)
    page.close()
    assert set(lines) == {1}
