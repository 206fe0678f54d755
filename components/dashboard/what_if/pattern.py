"""The starting rule: where each line turns, from a table of turns."""

from collections.abc import Iterable
from typing import Any

from dash import Dash, Input, Output, State, dcc, html

from components.dashboard.controls import button, icon_button, uploaded
from components.dashboard.state.case import Case
from components.dashboard.state.commands import command, set_value
from components.dashboard.state.document import CaseData
from components.dashboard.state.parts import CASE
from components.dashboard.state.tab import Tab
from components.dashboard.what_if.settings import SETTINGS
from components.services.workspace import Workspace
from solver.model.errors import InputError
from solver.model.network.network import station_name
from solver.workflows.book.files import parse_turns
from solver.workflows.book.turn_table import LineTurn, turning_stations

LISTED, FILE, GIVEN = "pattern-lines", "pattern-file", (*SETTINGS, "pattern")
ABOUT = (
    "Each line turns at these stations wherever it can, and the plan says what that costs. "
    "The table has the columns line and station; the Book page can send one too."
)


@command
def open_pattern(tab: Tab, contents: str, name: str) -> None:
    apply_turns(tab, parse_turns(uploaded(contents), name, tab.case.network))


def apply_turns(tab: Tab, table: Iterable[LineTurn]) -> None:
    if not (pattern := turning_stations(table)):
        raise InputError("The table turns no line. Add a row with a line and a station.")
    tab.set(GIVEN, pattern)


def layout() -> list[Any]:
    upload = dcc.Upload(button("Open a table of turns…"), id=FILE)
    return [html.P(ABOUT, className="hint"), html.Div(id=LISTED, className="removable"), upload]


def register(app: Dash, workspace: Workspace) -> None:
    open_pattern.on_change(app, Input(FILE, "contents"), State(FILE, "filename"))

    @app.callback(Output(LISTED, "children"), CASE.input)
    def show(data: CaseData) -> list[html.P]:
        case, lines = Case(workspace, data), []
        for line, stations in case.settings.get("pattern", {}).items():
            text = f"{line} turns at {', '.join(station_name(case.network, at) for at in stations)}"
            removes = set_value.on_click(path=[*GIVEN, line], value=None)
            lines.append(html.P([text, icon_button("close", f"Remove: {text}", **removes)]))
        return lines
