"""How long the diagram takes to show a new plan: `python -m benchmarks.redraw`.

The clock runs in Chromium, from the moment the page learns of a plan until the frame after the
diagram is drawn. It includes the server building the figure, and the key figures and lists
that are redrawn alongside. `--network FOLDER --blockage FROM TO START END` times your own case.
`--blocking` times the blocking-time diagram of plans at micro level instead.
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
from solver.model.scenario.closures import validate_scenario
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
        print("| Network | Scenario | Median, ms | Slowest, ms |\n|---|---|---|---|")
        for case in cases:
            with window.new_page() as page:
                times = measure(Screen(page, server.address), case, blocking)
            median, slowest = statistics.median(times), max(times)
            print(f"| {case.title} | {case.scenario_title} | {median:.0f} | {slowest:.0f} |")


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
        screen.page.get_by_text("Blocking times", exact=True).click()
        screen.wait_for_traces("blocking")
    times = []
    for repeat in range(WARM_UP + REPEATS):
        screen.page.wait_for_timeout(400)  # so that one redraw's tail is not the next one's start
        times.append(screen.page.evaluate(REDRAW, plans[repeat % 2]))
    return times[WARM_UP:]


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
