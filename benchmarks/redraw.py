"""How long the page takes to show a new plan, and an edit: `python -m benchmarks.redraw`.

The clock runs in Chromium, from the moment the page learns of a plan until the frame after the
diagram is drawn. It includes the server building the figure, and the key figures and lists
that are redrawn alongside. `--network FOLDER --blockage FROM TO START END` times your own case.
`--blocking` times the blocking-time diagram of plans at micro level instead.

An edit is timed from the key or the click until the frame that shows it: for a weight, the mark
on the plan that is now out of date; for a removed disruption, the list without its card.
"""

import argparse
import csv
import io
import json
import statistics
import tempfile
import zipfile
from pathlib import Path
from typing import Any, NamedTuple

from playwright.sync_api import sync_playwright

from components.text.words import span
from solver.io import network_bytes, read_network, samples
from solver.model.errors import InputError
from solver.model.scenario import Scenario
from solver.model.scenario.validation import validate_scenario
from tests.dashboard.chromium import launch
from tests.dashboard.screen import PLOT, Screen
from tests.dashboard.serving import running_server

REPEATS, WARM_UP = 20, 3
CASES = (("bk-lut", 1), ("two-combined", 1), ("bk-lut", 10))
COPIED = ("stations", "sections", "trains", "timetable", "rules")
NAME_COLUMNS = ("station", "name", "from", "to", "train", "line", "next")
REDRAW = f"""async (name) => {{
    const start = performance.now();
    const drawn = new Promise((done) => {PLOT}.once("plotly_afterplot", done));
    dash_clientside.set_props("shown-plan", {{ data: name }});
    await drawn;
    await new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
    return performance.now() - start;
}}"""

EDIT = """async ([control, value, result]) => {
    const frame = () => new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
    const count = () => document.querySelectorAll(result).length;
    const before = count(), start = performance.now();
    if (value === null) control.click();
    else document.execCommand("insertText", false, value);
    while (count() === before) await new Promise((done) => setTimeout(done));
    await frame();
    return performance.now() - start;
}"""
IDLE = "!dash_clientside.commands.isWaiting() && !document.querySelector('[data-dash-is-loading]')"


class Case(NamedTuple):
    title: str
    scenario_title: str
    tables: bytes
    scenario: bytes


def main() -> None:
    cases, blocking = _cases()
    with (
        tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder,
        running_server(Path(folder, "log")) as server,
        sync_playwright() as playwright,
    ):
        window = launch(playwright)
        print("| Network | Scenario | Shown | Median, ms | Slowest, ms |\n|---|---|---|---|---|")
        for case in cases:
            with window.new_page() as page:
                screen = Screen(page, server.address)
                found = {"New plan": measure(screen, case, blocking), **measure_edits(screen)}
            for what, times in found.items():
                figures = f"{statistics.median(times):.0f} | {max(times):.0f}"
                print(f"| {case.title} | {case.scenario_title} | {what} | {figures} |")


def _cases() -> tuple[list[Case], bool]:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--network", help="a folder, zip or workbook to time in place of Limburg")
    parser.add_argument(
        "--blockage",
        nargs=4,
        metavar=("FROM", "TO", "START", "END"),
        help="station codes and times",
    )
    parser.add_argument("--blocking", action="store_true", help="time the blocking-time diagram")
    arguments = parser.parse_args()
    if bool(arguments.network) != bool(arguments.blockage):
        parser.error("give --network and --blockage together")
    try:
        own = arguments.network and [_own_case(arguments.network, *arguments.blockage)]
        return own or _usual(), arguments.blocking
    except InputError as error:
        parser.error(str(error))


def _usual() -> list[Case]:
    examples = samples()["limburg"].scenarios
    return [
        Case(f"Limburg × {n}", f"`{name}`", copies_of_limburg(n), examples[name].read_bytes())
        for name, n in CASES
    ]


def _own_case(source: str, one: str, other: str, start: str, end: str) -> Case:
    network = read_network(source)
    blockage: Any = {"kind": "blockage", "between": [one, other], "start": start, "end": end}
    scenario = Scenario(disruptions=(blockage,))
    validate_scenario(network, scenario)
    title = f"{span(network, one, other)}, {start}–{end}"
    content = json.dumps(scenario.to_dict()).encode()
    return Case(network.name, title, network_bytes(network, "zip"), content)


def measure(screen: Screen, case: Case, blocking: bool) -> list[float]:
    """Solves twice, then has the page show the two plans in turn."""
    screen.upload("network-file", "timed.zip", case.tables)
    screen.page.locator("#network-menu > button").get_by_text("timed").wait_for()
    level = {"level": "micro" if blocking else "macro"}
    screen.upload("scenario-file", "case.json", json.loads(case.scenario) | level)
    screen.page.locator("#scenario-menu > button").get_by_text("case").wait_for()
    plans = []
    for _ in range(2):
        screen.start_solving(20 if blocking else 10)
        screen.wait_until_solved()
        plans.append(screen.plan_name())
    if blocking:
        screen.page.locator("#chart-kind").get_by_text("Blocking times").click()
        screen.wait_for_traces("blocking")
    times = []
    for repeat in range(WARM_UP + REPEATS):
        screen.page.wait_for_timeout(400)  # so that one redraw's tail is not the next one's start
        times.append(screen.page.evaluate(REDRAW, plans[repeat % 2]))
    return times[WARM_UP:]


def measure_edits(screen: Screen) -> dict[str, list[float]]:
    """Each is made on a page at rest whose plan is current, and is then undone."""
    weight, cross = screen.field("Cancelled run"), screen.page.get_by_label("Remove disruption 1")
    edits = {
        "Changed weight": (weight, "5", "#out-of-date-banner[data-outdated]"),
        "Removed disruption": (cross, None, ".disruption"),
    }
    times: dict[str, list[float]] = {what: [] for what in edits}
    for what, (control, value, result) in edits.items():
        for _ in range(WARM_UP + REPEATS):
            _rest(screen)
            control.focus()
            times[what].append(
                screen.page.evaluate(EDIT, [control.element_handle(), value, result])
            )
            _rest(screen)
            screen.page.evaluate("document.activeElement.blur()")
            screen.send("undo")
            screen.out_of_date.wait_for(state="hidden")
    return {what: own[WARM_UP:] for what, own in times.items()}


def _rest(screen: Screen) -> None:
    for _ in range(2):
        screen.page.wait_for_timeout(300)
        screen.page.wait_for_function(IDLE)


def copies_of_limburg(copies: int) -> bytes:
    """A zip of Limburg and of renamed copies beside it."""
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w") as tables:
        for table in (samples()["limburg"].path / f"{name}.csv" for name in COPIED):
            header, *rows = csv.reader(table.read_text(encoding="utf-8").splitlines())
            extra = range(1, 1 if table.stem == "rules" else copies)
            renamed = [_renamed(header, row, copy) for copy in extra for row in rows]
            text = io.StringIO()
            csv.writer(text).writerows([header, *rows, *renamed])
            tables.writestr(table.name, text.getvalue())
    return archive.getvalue()


def _renamed(header: list[str], row: list[str], copy: int) -> list[str]:
    cells = zip(header, row, strict=True)
    return [f"{cell}-{copy}" if cell and column in NAME_COLUMNS else cell for column, cell in cells]


if __name__ == "__main__":
    main()
