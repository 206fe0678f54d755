import io
import zipfile

from playwright.sync_api import expect

from solver.io import network_bytes
from tests.railways import half_hourly


def test_a_book_is_written_read_tested_against_and_taken_away(screen):
    page = screen.page
    screen.upload("network-file", "line.zip", network_bytes(half_hourly(4), "zip"))
    expect(page.locator("#network-menu > button")).to_have_text("line")
    screen.go_to("Book")
    expect(page.locator("#book-stretches")).to_contain_text("All 2")
    page.locator("#book-starts").fill("8h")
    screen.click("Write the book")
    expect(page.locator("#book-problem")).to_contain_text("8h")
    page.locator("#book-starts").fill("08:05")
    page.locator("#book-minutes").fill("60, 120")
    screen.click("Write the book")
    expect(page.locator("#book-status")).to_contain_text("Done: 4 of 4")

    page.locator("#book-ranking button", has_text="B – C").click()
    expect(page.locator("#entry-title")).to_have_text("B – C")
    screen.click("08:05 for 2 h")
    expect(page.locator("#entry-pattern")).to_contain_text("1→2, 3→4, 5→6")

    page.get_by_role("tab", name="Test an existing plan").click()
    for column, text in {"line": "L", "action": "cancel"}.items():
        page.locator(f"#existing-grid [row-index='0'] [col-id={column}]").click()
        page.locator("#existing-grid .ag-cell input").fill(text)
    screen.click("Test")
    expect(page.locator("#existing-verdict")).to_contain_text("more than the optimum")

    files = zipfile.ZipFile(io.BytesIO(screen.file_from("With its plans")[1]))
    assert len(files.namelist()) == 9 and b"The existing plan: feasible" in files.read("index.html")
    screen.click("Open in What-if")
    expect(screen.cards).to_contain_text("08:05 – 10:05")
    expect(screen.status).to_contain_text("Optimal plan")
