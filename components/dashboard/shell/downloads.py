"""The scenario and the plan on display, as files."""

import json
from dataclasses import replace
from typing import Any, NamedTuple

from dash import html

from components.dashboard.controls import button, file_name
from components.dashboard.state.commands import command
from components.dashboard.state.parts import TITLE
from components.dashboard.state.tab import Tab
from components.reports.documents import DOCUMENTS
from components.services.library import Library
from components.services.workspace import Result
from solver.io import export_plan, plan_to_json
from solver.model.errors import InputError

OUT_OF_DATE = "This plan is out of date: the scenario was changed after it was solved."


class Format(NamedTuple):
    title: str
    detail: str
    suffix: str


PLAN_FORMATS = {
    "summary": Format("Summary", "One page, for people who are new to it", "summary.html"),
    "orders": Format("Orders", "Sheets for trains and stations, and notices", "orders.html"),
    "svg": Format("Line schematic", "A picture of what each line does", "svg"),
    "html": Format("Report", "All figures, diagrams and turns", "html"),
    "xlsx": Format("Excel workbook", "To read and to pass on", "xlsx"),
    "csv": Format("CSV", "One row for each train at each station", "csv"),
    "gtfs-rt": Format("GTFS-Realtime", "Trip updates and alerts, for journey planners", "pb"),
    "json": Format("JSON", "Turnback's own file, which it can check again", "json"),
}


def plan_buttons(has_plan: bool) -> list[html.Button]:
    return [
        button(at.title, title=at.detail, disabled=not has_plan, **download_plan.on_click(kind=key))
        for key, at in PLAN_FORMATS.items()
    ]


@command
def download_scenario(tab: Tab) -> None:
    text = json.dumps(tab.case.valid_scenario().to_dict(), indent=2, ensure_ascii=False) + "\n"
    tab.download(f"{file_name(tab.get(TITLE / 'name'))}.json", text.encode(errors="replace"))


@command
def download_plan(tab: Tab, kind: Any) -> None:
    if (result := tab.result()) is None:
        raise InputError("The server no longer has this plan. Solve again to download it.")
    title, is_current = tab.get(TITLE / "name"), tab.current_result() is not None
    name = f"{file_name(title)}.{'' if is_current else 'out-of-date.'}plan"
    if kind == "json":
        content = plan_to_json(result.plan).encode()
    else:
        named = _as_named(tab.workspace.library, result, title, is_current)
        named = named.reported_as(tab.case.scenario)
        if kind in DOCUMENTS:
            content = DOCUMENTS[kind](*named).encode(errors="replace")
        else:
            content = export_plan(*named, kind)
    tab.download(f"{name}.{PLAN_FORMATS[kind].suffix}", content)


def _as_named(library: Library, result: Result, title: str, is_current: bool) -> Result:
    """With the names that are on screen, which may have been given since it was solved."""
    network, scenario, plan = result
    if (key := library.key_of(network)) and library.has(key):
        network = library.as_titled(key, network)
    if not is_current:
        title, plan = f"{title} (out of date)", replace(plan, notes=(OUT_OF_DATE, *plan.notes))
    return Result(network, scenario.model_copy(update={"name": title}), plan)
