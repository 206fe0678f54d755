"""The dashboard as a user works it, in a browser tab."""

import json
import re
from pathlib import Path
from typing import Any

from playwright.sync_api import Locator, Page, expect

from solver.model.clock import parse_clock
from tests.dashboard.accessibility import serious_findings

PATIENCE = 120_000
"""Milliseconds. Long enough for the solver's first compilation on a loaded machine."""
PLOT = "document.querySelector('#diagram .js-plotly-plot')"
ENDED = re.compile(
    "Optimal plan|Optimal timetable|Best plan found|best plan kept|Incomplete|No plan"
)


def box_of(locator: Locator) -> Any:
    """Asks again if a redraw replaces the element while it is measured."""
    while (box := locator.bounding_box()) is None:
        locator.wait_for()
    return box


class Screen:
    def __init__(self, page: Page, address: str, link: str = "") -> None:
        self.page, self.address = page, address
        self.complaints: list[str] = []
        self.status, self.cards = page.locator("#solve-status"), page.locator(".disruption")
        self.alerts = page.locator("[role=alert]:visible")
        self.out_of_date = page.locator("#out-of-date-banner")
        expect.set_options(timeout=PATIENCE)
        page.set_default_timeout(PATIENCE)
        page.on("console", lambda line: self._complain(line.type == "error", line.text))
        page.on("pageerror", lambda error: self._complain(True, str(error)))
        page.on("request", lambda sent: self._complain(self._is_foreign(sent.url), sent.url))
        page.goto(link or address)
        self.wait_for_traces("running")

    def _complain(self, is_wrong: bool, what: str) -> None:
        if is_wrong:
            self.complaints.append(what)

    def _is_foreign(self, url: str) -> bool:
        return not url.startswith((f"{self.address}/", "data:", "blob:"))

    def click(self, name: str) -> None:
        self.page.get_by_role("button", name=name, exact=True).last.click()

    def choose(self, menu: str, title: str) -> None:
        self.page.locator(f"#{menu} > button").click()
        self.page.locator(f"#{menu} strong").get_by_text(title, exact=True).click()

    def pick(self, picker: str, option: str) -> None:
        self.page.locator(f"#{picker}").click()
        if (search := self.page.locator(".dash-dropdown-search")).count():
            search.fill(option)
        self.page.get_by_role("option", name=option).first.click()
        expect(self.page.locator(f"#{picker}")).to_contain_text(option)

    def field(self, label: str) -> Locator:
        return self.page.get_by_label(label, exact=True).locator("visible=true").first

    def unfold(self, title: str) -> None:
        fold = self.page.locator(f"details:has(> summary:text-is('{title}'))")
        if fold.get_attribute("open") is None:
            fold.locator("> summary").click()

    def upload(self, control: str, name: str, content: bytes | dict[str, Any]) -> None:
        data = content if isinstance(content, bytes) else json.dumps(content).encode()
        file: Any = {"name": name, "mimeType": "application/octet-stream", "buffer": data}
        if control == "scenario-file":
            self.click("Save…")
        self.page.locator(f"#{control} input").set_input_files(file)
        if control == "scenario-file":
            self._leave_dialog()

    def _leave_dialog(self) -> None:
        self.page.keyboard.press("Escape")
        expect(self.page.locator(".modal")).to_have_count(0)

    def download(self, button: str) -> Any:
        """The scenario or the plan, as JSON."""
        return json.loads(self.file_from(button, "JSON" if button == "Download plan" else "")[1])

    def file_from(self, button: str, menu_item: str = "") -> tuple[str, bytes]:
        """The name and content of what a button downloads, or an item of its menu."""
        with self.page.expect_download() as download:
            if button in ("Download scenario", "Download plan"):
                self.click("Save…")
                self.page.locator(".downloads").get_by_text(menu_item or "Scenario").click()
                self._leave_dialog()
            else:
                self.click(button)
                if menu_item:
                    menu = self.page.locator(".dropdown-menu.show")
                    menu.get_by_text(menu_item, exact=True).click()
        return download.value.suggested_filename, Path(download.value.path()).read_bytes()

    def go_to(self, title: str) -> None:
        self.page.get_by_role("link", name=title, exact=True).click()

    def start_solving(self, seconds: float, engine: str = "auto") -> None:
        """Returns once the new solve has a plan on display."""
        self.send("set_value", path=["solver"], value={"time_limit": seconds, "engine": engine})
        job = (self.plan_name() or "none/").partition("/")[0]
        self.click("Solve")
        shown = "dash_component_api.getLayout('shown-plan').props.data"
        self.page.wait_for_function(f"{shown} && !{shown}.startsWith('{job}')")

    def check_accessibility(self) -> None:
        assert not (findings := serious_findings(self.page)), "\n".join(findings)

    def send(self, command: str, **arguments: Any) -> None:
        """For setting a test up. What it is about should be done as a user does it."""
        self.page.evaluate("(sent) => dash_clientside.commands.send(...sent)", [command, arguments])

    def document(self) -> dict[str, Any]:
        """The tab's own, once the server has carried out all commands."""
        self.page.wait_for_function("!dash_clientside.commands.isWaiting()")
        return self.page.evaluate("dash_clientside.commands.valueAt([])")

    def wait_until_solved(self) -> None:
        expect(self.status).to_contain_text(ENDED)

    def plan_name(self) -> str | None:
        return self.page.evaluate("dash_component_api.getLayout('shown-plan').props.data")

    def wait_for_plot(self, condition: str) -> None:
        """`condition` is JavaScript about `plot`."""
        self.page.wait_for_function(
            f"() => {{ const plot = {PLOT}; return plot?.data && ({condition}); }}"
        )

    def wait_for_traces(self, role: str) -> None:
        self.wait_for_plot(f"plot.data.some(trace => trace.meta === '{role}')")

    def wait_for_strokes(self, role: str, count: int) -> None:
        own = f"plot.data.filter(trace => trace.meta === '{role}')"
        gaps = "[null, ...trace.x].filter(x => x === null)"
        self.wait_for_plot(f"{own}.flatMap(trace => {gaps}).length === {count}")

    def time_range(self) -> list[float]:
        return self.page.evaluate(f"{PLOT}._fullLayout.xaxis.range")

    def point(self, time: str, station: str) -> tuple[float, float]:
        """Where on the screen a time meets a station's name."""
        name = box_of(self.page.locator(".ytick").get_by_text(station, exact=True))
        area = box_of(self.page.locator("#diagram .nsewdrag"))
        start, end = self.time_range()
        share = (parse_clock(time) / 60 - start) / (end - start)
        return area["x"] + share * area["width"], name["y"] + name["height"] / 2

    def drag(self, start: tuple[float, float], end: tuple[float, float]) -> None:
        self.page.mouse.move(*start)
        self.page.mouse.down()
        self.page.mouse.move(*end, steps=4)
        self.page.mouse.up()
