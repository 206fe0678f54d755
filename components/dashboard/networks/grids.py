"""The tabs beside the map: the report, and grids that correct stations, sections and rules."""

from typing import Any

import dash_ag_grid as dag
from dash import ClientsideFunction, Dash, Input, Output, State, html

from components.dashboard.controls import text_box
from components.dashboard.networks import findings
from components.dashboard.state.commands import command
from components.dashboard.state.network_work import Work
from components.dashboard.state.tab import Tab
from components.dashboard.tabs import Pane, tabs
from components.services.imports.corrections import (
    FIRST_ROW,
    ID_COLUMNS,
    EditedNetwork,
    Row,
    row_name,
    sheets,
    sources,
)
from components.services.workspace import Workspace
from components.text import glossary
from solver.model.network import MAX_SPARES, Network
from solver.model.network.rules import Rules

TABS, SEARCH, PROBLEMS = "network-tabs", "network-search", "edit-problems"
GRIDS = {table: f"{table}-grid" for table in ID_COLUMNS}
OUTPUTS = (*(Output(grid, "rowData") for grid in GRIDS.values()), Output(PROBLEMS, "children"))
TICKED = ("turn", "yard")
NUMBER = {"type": "rightAligned"}
SHOWN_SOURCES = {
    "guessed": "Inferred from the timetable",
    "measured": "Taken from real track",
    "corrected": "Corrected or confirmed by a user",
}
HEADWAY = "Seconds. Leave it empty to use the rule."


def _fixed(field: str, title: str, width: int, **more: Any) -> dict[str, Any]:
    size = {"minWidth": width} if "flex" in more else {"width": width}
    return {"field": field, "headerName": title, **size, **more}


def _typed(field: str, title: str, width: int, hint: str, **more: Any) -> dict[str, Any]:
    marks = {mark: f"params.data.{mark}.includes('{field}')" for mark in ("changed", "wrong")}
    marks |= {source: f"params.data.sources.{field} == '{source}'" for source in SHOWN_SOURCES}
    more["tooltipValueGetter"] = {"function": f"params.data.sources.{field}"}
    kind = {"cellDataType": "boolean"} if field in TICKED else {}
    more |= {"editable": True, "headerTooltip": hint, "cellClassRules": marks, **kind}
    return _fixed(field, title, width, **more)


ROW = _fixed("number", "Row", 52, cellClass="aside", getQuickFilterText={"function": "''"})
COLUMNS = {
    "stations": [
        {**ROW, "pinned": "left"},
        _typed("name", "Station", 136, "Its name on diagrams", flex=1, pinned="left"),
        _typed("tracks", "Tracks", 64, "All tracks, with or without a platform", **NUMBER),
        _typed("platforms", "Platforms", 80, "Tracks that have a platform", **NUMBER),
        _typed("turn", "Turn", 50, "A unit can reverse here"),
        _typed("yard", "Yard", 50, "A unit can be stabled here"),
        _typed("spares", "Spares", 64, f"Units that stand by here, up to {MAX_SPARES}", **NUMBER),
        _typed("headway", "Headway", 78, HEADWAY, **NUMBER),
        _fixed("station", "Code", 84, cellClass="aside", tooltipField="station"),
        _typed(
            "switches", "Switches", 76, "Whether trains can change track here: yes, no or empty"
        ),
        _typed("lat", "Latitude", 88, "Degrees north", **NUMBER),
        _typed("lon", "Longitude", 88, "Degrees east", **NUMBER),
    ],
    "sections": [
        ROW,
        _fixed("title", "Between", 160, flex=1, tooltipField="title"),
        _typed("km", "km", 70, "Its length", **NUMBER),
        _typed("tracks", "Tracks", 64, "Both directions together", **NUMBER),
        _typed("headway", "Headway", 84, HEADWAY, **NUMBER),
        _typed("kmh", "km/h", 60, "The line's speed", **NUMBER),
    ],
    "rules": [
        ROW,
        _fixed("title", "Rule", 146, tooltipField="rule"),
        _typed("value", "Value", 70, "Leave it empty to use the default", **NUMBER),
        _fixed("default", "Default", 66, cellClass=["aside", "ag-right-aligned-cell"], **NUMBER),
        _fixed("meaning", "Meaning", 120, flex=1, cellClass="aside", tooltipField="meaning"),
    ],
}


def layout() -> html.Section:
    panes = [Pane("report", "Report", findings.layout())]
    panes += [Pane(table, table.capitalize(), _grid(table)) for table in GRIDS]
    search = html.Label(
        [
            html.Span("Find a row", className="visually-hidden"),
            text_box(SEARCH, placeholder="Find"),
        ],
        className="grid-tool",
    )
    hint = html.Span("Double-click or press Enter to edit. Times are in seconds.")
    key = [html.Span("Given", title="Stated in the file")] + [
        html.Span(source.capitalize(), className=source, title=meaning)
        for source, meaning in SHOWN_SOURCES.items()
    ]
    return html.Section(
        [
            *tabs(TABS, "About the network", ("networks", "tab"), *panes),
            search,
            html.Div(id=PROBLEMS, role="alert", className="problem"),
            html.P([hint, html.Span(key, className="source-key")], className="hint grid-tool"),
        ],
        className="network-tables card-like",
    )


def contents(shown: EditedNetwork, original: Network) -> tuple[Any, ...]:
    """`original` is the network that the edits were typed over."""
    rows = [_rows(shown, original, table) for table in GRIDS]
    return *rows, [html.Div(problem.message) for problem in shown.problems]


def register(app: Dash, workspace: Workspace) -> None:
    app.clientside_callback(
        ClientsideFunction("networks", "findRows"),
        Input(SEARCH, "value"),
        [State(grid, "id") for grid in GRIDS.values()],
        prevent_initial_call=True,
    )


@command
def correct_cell(tab: Tab, key: str, table: str, row: str, column: str, text: str) -> None:
    work = Work.of(tab)
    cells = work.edits.setdefault(key, {}).setdefault(table, {}).setdefault(row, {})
    cells[column] = text
    if sheets(tab.workspace.library.network(key))[table].get(row, {}).get(column) == text:
        del cells[column]  # changing a guess back does not confirm it
    work.opened.pop(key, None)
    work.put(tab)


def _grid(table: str) -> dag.AgGrid:
    return dag.AgGrid(
        id=GRIDS[table],
        columnDefs=COLUMNS[table],
        rowData=[],
        defaultColDef={
            "cellDataType": False,  # a typo stays as typed, for the server to explain
            "valueSetter": {"function": "sendCell(params)"},
            "suppressMovable": True,
            "resizable": False,
            "comparator": {"function": "naturalOrder"},
        },
        getRowId="params.data.id",
        rowClassRules={"faulty": "params.data.wrong.length > 0"},
        dashGridOptions={
            "rowHeight": 26,
            "headerHeight": 28,
            "animateRows": False,
            "stopEditingWhenCellsLoseFocus": True,
            "tooltipShowDelay": 500,
            "rowSelection": {
                "mode": "singleRow",
                "checkboxes": False,
                "enableClickSelection": True,
            },
        },
        className="network-grid",
        style={"height": "100%"},
    )


def _rows(draft: EditedNetwork, original: Network, table: str) -> list[dict[str, Any]]:
    rows = []
    for number, (id_, row) in enumerate(sheets(original)[table].items(), start=FIRST_ROW):
        typed = draft.edits.get(table, {}).get(id_, {})
        cells: dict[str, Any] = row | typed
        cells |= {column: cells[column] == "yes" for column in TICKED if column in cells}
        cells |= _about_rule(row) if table == "rules" else {"title": row_name(original, table, row)}
        wrong = [
            column
            for problem in draft.problems
            if (problem.table, problem.row) == (table, id_)
            for column in ([problem.column] if problem.column else list(typed) or [""])
        ]
        marks: dict[str, Any] = {
            "id": id_,
            "number": number,
            "changed": list(typed),
            "wrong": wrong,
        }
        marks["sources"] = {**sources(original, table, row), **dict.fromkeys(typed, "corrected")}
        rows.append(cells | marks | {"of": [draft.base, table]})
    return rows


def _about_rule(row: Row) -> dict[str, str]:
    rule = row["rule"]
    own = glossary.Term(rule.replace("_", " ").capitalize(), "")
    if rule == "turn_between":
        own = own._replace(meaning="Which trains may share a unit: line, category or any")
    term, default = glossary.RULES.get(rule, own), Rules.model_fields[rule].default
    return {
        "title": term.label,
        "meaning": term.meaning,
        "default": "" if default is None else str(default),
    }
