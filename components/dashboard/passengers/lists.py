"""The worst-hit journeys, and the loads of trains and buses."""

from typing import Any

from dash import Dash, Output, html

from components.dashboard import grids
from components.dashboard.grids import NUMBER, TIME
from components.dashboard.passengers.job import Assignment
from components.dashboard.passengers.rows import bus_rows, journey_rows, train_rows
from components.dashboard.tabs import Pane, tabs
from components.dashboard.what_if.selection import look_on_click
from components.services.workspace import Workspace

JOURNEYS, TRAINS, BUSES = "passenger-journeys", "passenger-trains", "passenger-buses"
ROWS = {JOURNEYS: journey_rows, TRAINS: train_rows, BUSES: bus_rows}
OUTPUTS = tuple(Output(id_, "rowData") for id_ in ROWS)


def _amount(field: str, title: str, hint: str, style: str = ",.0f", width: int = 88) -> Any:
    text = f"params.value == null ? '' : d3.format('{style}')(params.value)"
    words = {"field": field, "headerName": title, "headerTooltip": hint}
    return {**words, **NUMBER, "valueFormatter": {"function": text}, **_fixed(width)}


def _fixed(width: int) -> dict[str, int]:
    return {"flex": 0, "width": width, "minWidth": width}


def _route(field: str, title: str, flex: float) -> dict[str, Any]:
    return {"field": field, "headerName": title, "flex": flex, "tooltipField": f"{field}_in_full"}


LEAVES = {"field": "leaves", "headerName": "Due out", **TIME, **_fixed(72)}
TABS = {
    JOURNEYS: (
        "Worst-hit journeys",
        "No journey is worse than usual",
        [
            {"field": "journey", "headerName": "Journey", "flex": 2, "tooltipField": "journey"},
            LEAVES,
            _amount("passengers", "People", "Expected passengers", ",.1f", 66),
            _amount("late", "Min late", "At the destination", width=72),
            _amount("each", "Cost each", "Extra generalised minutes for each", width=82),
            _amount("lost", "In all", "Extra generalised minutes for all of them", width=66),
            _route("before", "Usual route", 1.5),
            _route("after", "New route", 3.2),
        ],
    ),
    TRAINS: (
        "Train loads",
        "No loads to list",
        [
            {"field": "train", "headerName": "Train", "cellClass": "train", "flex": 0.7},
            {"field": "route", "headerName": "Route", "flex": 2},
            LEAVES,
            _amount("before", "Usual peak", "Its highest load on an undisturbed day", width=100),
            _amount("after", "Peak now", "Its highest load under this plan", width=100),
            _amount("change", "Largest change", "On any one run", "+,.0f", 124),
            {"field": "where", "headerName": "Fullest between", "flex": 2},
        ],
    ),
    BUSES: (
        "Replacement buses",
        "No buses run",
        [
            {"field": "route", "headerName": "Run"},
            {**LEAVES, "headerName": "Leaves"},
            _amount("after", "Passengers", "Nobody is turned away", width=110),
        ],
    ),
}


def layout() -> html.Section:
    panes = [
        Pane(id_, title, grids.grid(id_, columns, empty))
        for id_, (title, empty, columns) in TABS.items()
    ]
    lists = tabs("passenger-lists", "Lists of passengers", ("passengers", "list"), *panes)
    return html.Section(lists, className="details card-like")


def contents(found: Assignment | None) -> tuple[Any, ...]:
    return tuple(rows(found) if found else [] for rows in ROWS.values())


def register(app: Dash, workspace: Workspace) -> None:
    for id_ in (JOURNEYS, TRAINS):
        look_on_click(app, id_)
