"""Saving, links, restarts, other users, and what is taken away as files."""

import os
import signal
import subprocess
import sys
from contextlib import closing
from http.client import HTTPConnection
from urllib.parse import urlsplit
from xml.etree import ElementTree

import pytest
from playwright.sync_api import expect

from tests.dashboard.screen import Screen
from tests.dashboard.serving import running_server

NAME = "<img src=x onerror=alert(1)> & co"
TOKEN = "a-token-of-enough-letters"


def save(screen, name):
    screen.click("Save…")
    screen.field("Name").fill(name)
    screen.click("Save")


def give_token(page):
    page.get_by_label("Access token").fill(TOKEN)
    page.get_by_role("button", name="Open", exact=True).click()


def solve_helmond(screen):
    screen.choose("scenario-menu", "helmond")
    expect(screen.status).to_contain_text("Not solved yet")
    screen.start_solving(60)
    expect(screen.status).to_contain_text("Optimal plan")


def test_a_link_reopens_the_scenario_its_plan_and_its_view(screen, new_tab):
    solve_helmond(screen)
    before = screen.time_range()
    screen.click("Zoom in")
    screen.wait_for_plot(f"plot._fullLayout.xaxis.range[0] > {before[0] + 1}")
    zoom = screen.time_range()
    screen.page.get_by_role("tab", name="Changed trains").click()
    save(screen, NAME)
    expect(screen.page.locator("#saving-outcome")).to_contain_text("Saved with its plan")
    expect(screen.page.locator("#saving-shelf")).to_contain_text(NAME)

    screen.check_accessibility()

    other = new_tab(screen.page.locator("#saving-outcome a").evaluate("link => link.href"))
    expect(other.page.locator("#scenario-menu > button")).to_have_text(NAME)
    expect(other.page.locator("#solver-figures")).to_contain_text("2,836.52")
    expect(other.page.locator(".details .nav-link.active")).to_contain_text("Changed trains")
    other.wait_for_plot(f"Math.abs(plot._fullLayout.xaxis.range[0] - {zoom[0]}) < 0.01")
    assert "saved=" not in other.page.url

    screen.click(f"Rename {NAME}")
    expect(screen.field("New name")).to_be_focused()
    screen.field("New name").fill("Short")
    screen.page.keyboard.press("Enter")
    screen.click("Delete Short")
    screen.click("Delete")
    expect(screen.page.locator("#saving-shelf")).not_to_contain_text("Short")


def test_a_chart_and_the_report_are_downloaded(screen):
    screen.wait_until_solved()
    screen.wait_for_traces("short-turn")
    screen.page.locator("#diagram").hover()
    files = {}
    for kind in ("SVG", "PNG"):
        with screen.page.expect_download() as download:
            screen.page.locator("#diagram .pictures").get_by_text(kind).click()
        files[kind] = download.value.path().read_bytes()
    assert {"Maastricht", "Short turn", "817"} <= set(
        ElementTree.fromstring(files["SVG"]).itertext()
    )
    assert files["PNG"].startswith(b"\x89PNG") and len(files["PNG"]) > 50_000
    name, report = screen.file_from("Download plan", "Report")
    assert name == "bk-lut.plan.html"
    assert b"Instructions by station" in report


@pytest.mark.skipif(sys.platform == "win32", reason="it finds the worker with pgrep")
def test_a_second_user_waits_in_turn_and_a_dead_worker_is_replaced(server, screen, new_tab):
    other = new_tab()
    screen.choose("scenario-menu", "rm-wt")
    other.choose("scenario-menu", "helmond")
    expect(screen.status).to_contain_text("Not solved yet")
    screen.start_solving(600, "search")
    other.click("Solve")
    if (os.cpu_count() or 1) < 8:  # or it has a worker of its own
        expect(other.status).to_contain_text("1 solve ahead of yours")
    command = ["pgrep", "-P", str(server.process.pid), "-f", "spawn_main"]
    os.kill(int(subprocess.check_output(command).split()[0]), signal.SIGKILL)
    expect(screen.status).to_contain_text("Interrupted; best plan kept")
    expect(screen.alerts).to_contain_text("has been replaced")
    assert screen.download("Download plan")["objective"] > 0
    expect(other.page.locator("#solver-figures")).to_contain_text("2,836.52")


def test_a_token_guards_every_route_and_a_plan_outlasts_a_killed_server(browser, tmp_path):
    page = browser.new_page()
    with running_server(tmp_path / "log", TURNBACK_TOKEN=TOKEN) as server:
        port = urlsplit(server.address).port
        for route in (
            "/",
            "/_dash-layout",
            "/_dash-update-component",
            "/assets/base.css",
            "/uploads",
            "/commands",
        ):
            for method in ("GET", "POST"):
                connection = HTTPConnection("127.0.0.1", port, timeout=60)
                connection.request(method, route)
                assert connection.getresponse().status == 401
                connection.close()
        with closing(HTTPConnection("127.0.0.1", port, timeout=60)) as connection:
            connection.request("GET", f"/?token={TOKEN}", headers={"X-Forwarded-Proto": "https"})
            assert "Secure" in connection.getresponse().headers["Set-Cookie"]
        page.goto(f"http://127.0.0.1:{port}")
        give_token(page)
        page.wait_for_selector("#diagram", timeout=120_000)
        screen = Screen(page, f"http://127.0.0.1:{port}")
        solve_helmond(screen)
        screen.click("Save…")
        screen.field("Name").fill("Kept")
        screen.document()

        def sign_out(route):
            """Only once the command is sent, or a late redraw would leave the page before it."""
            page.context.clear_cookies()
            route.fulfill(response=route.fetch(headers={"Content-Type": "application/json"}))

        page.route("**/commands*", sign_out, times=1)
        screen.click("Save")
        give_token(page)
        expect(page.locator("#saving-outcome")).to_contain_text("Saved with its plan")
        screen.click("Close")
        screen.document()
        server.process.kill()
    with running_server(tmp_path / "log", port, TURNBACK_TOKEN=TOKEN):
        page.reload()
        expect(page.locator("#solver-figures")).to_contain_text("2,836.52")
        screen.choose("scenario-menu", "New scenario")
        expect(screen.status).not_to_contain_text("Optimal plan")
        screen.choose("scenario-menu", "Kept")
        expect(screen.status).to_contain_text("Optimal plan")
    page.close()
