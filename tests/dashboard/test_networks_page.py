"""Journeys through the Networks page, in a real browser."""

import csv
import io
import re
import zipfile

import openpyxl
from google.transit import gtfs_realtime_pb2
from playwright.sync_api import expect

from solver.io import parse_network
from tests.dashboard.networks_screen import NetworksScreen
from tests.dashboard.tiny_feed import NAMES, SUNDAY_TRAINS, WEEKDAY_TRAINS, feed_zip
from tests.io.gtfs.railml import RAILML

BIRCH = NAMES[1]


def test_a_feed_is_imported_corrected_saved_and_solved(screen):
    networks = NetworksScreen(screen)
    import_correct_and_save(screen, networks)
    solve_and_export(screen, networks)


def import_correct_and_save(screen, networks):
    page = screen.page
    networks.upload({"<b id=x>wood.zip": feed_zip()})
    expect(page.locator("#import-status")).to_contain_text("<b id=x>wood.zip")
    expect(page.get_by_role("button", name="Cancel")).to_be_visible()
    expect(networks.name).to_have_text("<b id=x>wood")
    expect(networks.figure("Trains")).to_have_text(str(WEEKDAY_TRAINS))
    expect(networks.report).to_contain_text(re.compile("Mon 5 Jan 2026.*Dropped.*bus.*Assumed"))
    expect(page.locator("#network-map .textpoint").filter(has_text=BIRCH)).to_be_visible()

    networks.click_on_map("s2")
    expect(page.locator("#stations-grid .ag-row-selected").first).to_contain_text("Cedar")
    networks.type_in("stations", 1, "tracks", "four")
    expect(screen.alerts).to_contain_text([f"Stations, row 3 ({BIRCH}), tracks: 'four' is not"])
    expect(networks.cell("stations", 1, "tracks")).to_have_text("four")
    expect(networks.cell("stations", 1, "tracks")).to_have_class(re.compile("wrong"))
    screen.click("Save")
    expect(page.locator("#message")).to_contain_text("Correct this first")

    networks.type_in("stations", 1, "tracks", "4")
    networks.cell("stations", 1, "turn").locator("input").check()
    expect(page.locator("#edit-problems")).to_be_empty()
    expect(page.locator("#network-map .textpoint").filter(has_text=f"{BIRCH} 4")).to_be_visible()
    screen.check_accessibility()
    networks.answer("Save", "Save", "<b id=x>Woodland")
    expect(networks.standing).to_contain_text("Saved")
    expect(page.locator("#x")).to_have_count(0)


def solve_and_export(screen, networks):
    page = screen.page
    expect(networks.report).to_contain_text(f"{BIRCH}, tracks: 1 changed to 4")
    kept = parse_network(screen.file_from("Download", "Excel workbook")[1], "kept.xlsx")
    assert (kept.stations["s1"].tracks, kept.stations["s1"].turn) == (4, True)

    page.get_by_role("tab", name="Stations").focus()
    page.keyboard.press("Tab")
    expect(page.locator("#stations-grid :focus")).to_have_count(1)
    networks.cell("stations", 2, "tracks").dblclick()
    networks.cell("stations", 2, "tracks").locator("input").fill("6")
    screen.click("Open in what-if")  # without Enter
    document = screen.document()
    assert [*document["networks"]["work"]["opened"].values()] == [document["case"]["network"]]
    expect(page.locator("#network-menu > button")).to_have_text("<b id=x>Woodland")
    expect(page.locator(".ytick").get_by_text("Elm")).to_be_visible()
    screen.drag(screen.point("07:40", BIRCH), screen.point("08:50", "Cedar"))
    screen.wait_for_strokes("blocked", 1)
    screen.start_solving(3)
    screen.wait_until_solved()
    screen.wait_for_traces("cancelled")

    name, content = screen.file_from("Download plan", "CSV")
    assert name == "New scenario.plan.csv"
    assert any(BIRCH in row for row in csv.reader(io.StringIO(content.decode("utf-8-sig"))))
    workbook = screen.file_from("Download plan", "Excel workbook")[1]
    assert openpyxl.load_workbook(io.BytesIO(workbook)).active.max_row > 1
    content = screen.file_from("Download plan", "GTFS-Realtime")[1]
    entities = gtfs_realtime_pb2.FeedMessage.FromString(content).entity
    assert "108" in {entity.trip_update.trip.trip_id for entity in entities}  # leaves Ash at 08:00
    expect(page.locator("#x")).to_have_count(0)


def test_a_railml_timetable_is_imported(screen):
    networks = NetworksScreen(screen)
    networks.upload({"line.railml.xml": RAILML.encode()})
    expect(networks.figure("Trains")).to_have_text("2")
    expect(networks.report).to_contain_text("railML timetable line.railml.xml: Mon 1 Jun 2026")


def test_the_header_leads_a_feed_here_and_the_what_if_page_keeps_its_place(screen):
    page = screen.page
    before = screen.time_range()
    page.mouse.move(*screen.point("09:00", "Sittard"))
    page.mouse.wheel(0, -300)
    page.wait_for_function("dash_clientside.commands.valueAt(['viewport', 'zoom'])")
    zoomed = screen.time_range()
    assert zoomed != before

    screen.upload("network-file", "wood.zip", feed_zip())
    expect(page.locator("#network-name")).to_have_text("wood")
    networks = NetworksScreen(screen)
    networks.type_in("sections", 0, "km", "7,5")
    screen.field("From").fill("20:00")
    screen.click("Import again")
    expect(screen.alerts).to_contain_text(["no usable trip on 2026-01-05 in the time window"])
    screen.field("From").fill("")
    screen.pick("feed-day", "Sun 11 Jan 2026")
    screen.click("Import again")
    expect(networks.figure("Trains")).to_have_text(str(SUNDAY_TRAINS))
    expect(networks.cell("sections", 0, "km")).to_have_text("7,5")
    expect(page.locator(".network-card").get_by_text("wood", exact=True)).to_have_count(1)

    page.go_back()
    expect(screen.cards).to_be_visible()
    assert screen.time_range() == zoomed


def test_loose_tables_are_read_and_all_their_errors_are_listed(screen):
    networks = NetworksScreen(screen)
    template = zipfile.ZipFile(io.BytesIO(screen.file_from("CSV tables")[1]))
    tables = {name: template.read(name) for name in template.namelist()}
    broken = {
        "sections.csv": b"from,to,km,tracks\nnowhere,else,far,2\n",
        "rules.csv": b"rule,value\nheadway,soon\n",
    }
    networks.upload(tables | broken)
    expect(screen.alerts).to_have_text([re.compile("sections.csv, row 2.*rules.csv, row 2")])
    networks.upload(tables)
    expect(networks.name).to_have_text("My network")
    expect(screen.alerts).to_have_count(0)
    networks.answer("Discard", "Discard")
    expect(screen.page.locator(".network-card").filter(has_text="My network")).to_have_count(0)
