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
WEST_OF_EVERY_STATION = """() => {
    const west = (shape) => shape?.getBoundingClientRect().x;
    const dots = [...document.querySelectorAll("#map .scatterlayer .point")].map(west);
    const train = document.querySelector("#map-layer [data-train='124'] path");
    return dots.length >= 5 && west(train) < Math.min(...dots) - 10;
}"""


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
    expect(page.get_by_label("Time on the map")).to_have_attribute("max", re.compile(r"^\d{5}$"))
    page.get_by_label("Time on the map").fill(str(10 * 3600 + 180))
    page.wait_for_function(WEST_OF_EVERY_STATION)
