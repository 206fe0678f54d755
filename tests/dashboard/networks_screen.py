"""The Networks page as a user works it."""

from pathlib import Path
from typing import Any

from playwright.sync_api import Locator, expect

from tests.dashboard.screen import Screen

MAP = "document.querySelector('#network-map .js-plotly-plot')"


class NetworksScreen:
    def __init__(self, screen: Screen) -> None:
        self.screen, self.page = screen, screen.page
        self.name = self.page.locator("#network-name")
        self.standing = self.page.locator("#network-standing")
        self.report = self.page.locator("#network-report")
        screen.go_to("Networks")
        expect(self.name).not_to_be_empty()

    def upload(self, files: dict[str, bytes] | list[Path]) -> None:
        chosen: Any = files
        if isinstance(files, dict):
            kind = "application/octet-stream"
            chosen = [{"name": at, "mimeType": kind, "buffer": data} for at, data in files.items()]
        with self.page.expect_file_chooser() as chooser:
            self.page.locator("#network-drop").click()
        chooser.value.set_files(chosen)

    def figure(self, label: str) -> Locator:
        return self.page.locator(f"#network-figures > div:has(> span:text-is('{label}')) strong")

    def cell(self, table: str, row: int, column: str) -> Locator:
        return self.page.locator(f"#{table}-grid [row-index='{row}'] [col-id='{column}']")

    def type_in(self, table: str, row: int, column: str, text: str) -> None:
        self.page.get_by_role("tab", name=table.capitalize(), exact=True).click()
        self.cell(table, row, column).dblclick()
        self.cell(table, row, column).locator("input").fill(text)
        self.page.keyboard.press("Enter")

    def answer(self, button: str, verb: str, name: str | None = None) -> None:
        """Press a button that asks a question, and agree."""
        self.screen.click(button)
        dialog = self.page.locator(".modal-content")
        if name is not None:
            dialog.get_by_label("Name").fill(name)
        dialog.get_by_role("button", name=verb, exact=True).click()

    def click_on_map(self, *stations: str) -> None:
        """On a station, or on the middle of a section. They are given by code."""
        find = f"""(stations) => {{
            const plot = {MAP}, box = plot?.getBoundingClientRect();
            for (const trace of plot?.data ?? []) {{
                const at = (trace.customdata ?? []).map(String).indexOf(String(stations));
                if (at < 0) continue;
                const {{ xaxis, yaxis }} = plot._fullLayout;
                return [box.x + xaxis.l2p(trace.x[at]), box.y + yaxis.l2p(trace.y[at])];
            }}
        }}"""
        self.page.mouse.move(*self.page.wait_for_function(find, arg=stations).json_value())
        self.page.locator("#network-map .hovertext").wait_for()
        self.page.mouse.down()
        self.page.mouse.up()
