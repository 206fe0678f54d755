"""Real track, from its upload to the trains that move along it."""

import json
import re

from playwright.sync_api import expect

from tests.dashboard.networks_screen import MAP, NetworksScreen
from tests.dashboard.tiny_feed import SUNDAY_TRAINS, feed_zip

STOPS = [(5 + k * k / 100, 52 + k / 25) for k in range(5)]
BEND = (4.98, 52.02)
LINE = {"type": "LineString", "coordinates": [STOPS[0], BEND, *STOPS[1:]]}
TRACK = {"line.geojson": json.dumps(LINE).encode()}


def test_track_joins_the_feed_on_display_and_trains_follow_it(screen):
    networks, page = NetworksScreen(screen), screen.page
    networks.upload({"wood.zip": feed_zip()})
    expect(networks.name).to_have_text("wood")
    networks.upload(TRACK)
    expect(networks.name).to_have_text("wood with track")
    expect(networks.report).to_contain_text(re.compile("Measured.*4 of 4 sections"))
    page.wait_for_function(f"{MAP}.data.some((trace) => trace.y?.includes({BEND[1]}))")

    screen.pick("feed-day", "Sun 11 Jan 2026")
    screen.click("Import again")
    expect(networks.figure("Trains")).to_have_text(str(SUNDAY_TRAINS))
    expect(networks.report).to_contain_text("4 of 4 sections")

    screen.click("Open in what-if")
    page.locator("#chart-kind").get_by_text("Map").click()
    page.locator("#scrubber input").fill(str(10 * 3600 + 180))
    train = page.locator("#map-layer [data-train='124']")
    expect(train).to_be_visible()
    ash = page.locator("#map .scatterlayer .point").evaluate_all(
        "(dots) => Math.min(...dots.map((dot) => dot.getBoundingClientRect().x))"
    )
    assert train.locator("path").bounding_box()["x"] < ash - 10  # west of every station
