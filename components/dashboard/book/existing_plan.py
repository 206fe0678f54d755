"""An existing contingency plan, typed as a table of turns, against the entry on display."""

from collections.abc import Iterable
from typing import Any

import dash_ag_grid as dag
from dash import ALL, Dash, Input, Output, State, ctx, dcc, html, no_update

from components.dashboard import old_state as state
from components.dashboard.book import shared
from components.dashboard.book.shared import BOOK_JOB, TRIAL_JOB, BookSoFar
from components.dashboard.controls import button, icon, take_upload
from components.dashboard.old_state import Jobs
from components.dashboard.shell import message
from components.dashboard.shell.background_job import News
from components.services.workspace import Workspace
from components.text import book
from solver.jobs import Request, Task
from solver.model.errors import InputError
from solver.workflows.book.files import parse_turns, typed_turns
from solver.workflows.book.try_turns import TurnTableTrial, as_task
from solver.workflows.book.turn_table import LineTurn, pins_for_table, table_of

GRID, COPY, ADD, FILE, TEST, PROBLEM, VERDICT = (
    f"existing-{it}" for it in ("grid", "copy", "add", "file", "test", "problem", "verdict")
)
OPEN = {"open-trial": 1}
COLUMNS = {
    "line": ("Line", "As in the timetable"),
    "action": ("Action", "turn, or cancel for the whole line"),
    "station": ("Station", "Its code or its name"),
    "track": ("Track", "Optional"),
    "arrives": ("Arrives", "Optional: minutes past the hour"),
    "leaves": ("Leaves", "Optional: minutes past the hour"),
}
LOOKS = {"feasible": "good", "late": "warn", "infeasible": "dropped", "unknown": "warn"}
ABOUT = (
    "Give a row for each line and turning station. What the table leaves open is solved, "
    "so it is seen at its best. An empty row is ignored."
)
Row = dict[str, str]


def layout() -> html.Div:
    upload = dcc.Upload(html.Button("Open CSV…", className="btn btn-sm btn-plain"), id=FILE)
    tools = [
        button("Copy the pattern", COPY),
        upload,
        button([icon("plus"), "Row"], ADD),
        button("Test", TEST, "btn-primary"),
    ]
    found = [
        html.Div(id=PROBLEM, role="alert", className="problem"),
        TRIAL_JOB.layout(),
        html.Div(id=VERDICT, role="status"),
    ]
    left = html.Div([html.Div(tools, className="actions"), _grid()])
    return html.Div([left, html.Div(found)], id="existing")


def register(app: Dash, workspace: Workspace) -> None:
    shown = State(BOOK_JOB.news, "data"), State(shared.CHOSEN, "data")
    TRIAL_JOB.register(app, workspace)
    _register_verdict(app, workspace)

    @app.callback(
        Output(GRID, "rowData"),
        Input(COPY, "n_clicks"),
        Input(ADD, "n_clicks"),
        Input(FILE, "contents"),
        State(FILE, "filename"),
        State(GRID, "rowData"),
        *shown,
        prevent_initial_call=True,
    )
    def fill(_: int, __: int, contents: str, name: str, rows: list[Row], *on: Any) -> Any:
        if not (state.was_clicked() and (own := shared.book_so_far(workspace, on[0]))):
            return no_update
        if ctx.triggered_id == ADD:
            return [*rows, *_blank(1)]
        if ctx.triggered_id == FILE:
            return _rows(parse_turns(take_upload(FILE, contents), name, own.network))
        entry = own.entry(on[1])
        return _rows(table_of(own.network, entry.case, entry.pattern) if entry.pattern else [])

    @app.callback(
        Output(PROBLEM, "children"),
        Input(TEST, "n_clicks"),
        State(GRID, "rowData"),
        State(TRIAL_JOB.asked, "data"),
        *shown,
        prevent_initial_call=True,
    )
    def test(clicks: int, rows: list[Row], before: str | None, news: News, name: str) -> str:
        if not (clicks and (own := shared.book_so_far(workspace, news))):
            return ""
        entry = own.entry(name)
        try:
            turns = typed_turns(rows, own.network)
            pins_for_table(own.network, entry.case, turns)
            options = {"entry": entry, "table": turns, "time_limit": own.time_limit}
            task = Task(as_task, options)
            TRIAL_JOB.start(workspace, Request(own.network, entry.case.scenario, task=task), before)
        except InputError as error:
            TRIAL_JOB.forget(workspace, before)
            return message.summary(error)
        state.put(shared.CHOSEN, entry.case.name)  # or a worse entry that comes in would replace it
        return ""


def trials(workspace: Workspace, own: BookSoFar, tested: News) -> dict[str, TurnTableTrial]:
    """The last test, by its entry's name, if it was of this book."""
    job = TRIAL_JOB.job(workspace, tested)
    if not (job and job.state == "done" and job.request.task):
        return {}
    entry = job.request.task.options["entry"]
    return {entry.case.name: job.result} if own.entry(entry.case.name) is entry else {}


def _register_verdict(app: Dash, workspace: Workspace) -> None:
    stores = BOOK_JOB.news, shared.CHOSEN, TRIAL_JOB.news

    def trial_of(own: BookSoFar | None, chosen: str | None, tested: News) -> TurnTableTrial | None:
        return trials(workspace, own, tested).get(own.entry(chosen).case.name) if own else None

    @app.callback(Output(VERDICT, "children"), *(Input(id_, "data") for id_ in stores))
    def show(news: News, chosen: str | None, tested: News) -> Any:
        if (trial := trial_of(shared.book_so_far(workspace, news), chosen, tested)) is None:
            return html.P(ABOUT, className="hint")
        return [
            html.Span(book.OUTCOMES[trial.outcome], className=f"chip {LOOKS[trial.outcome]}"),
            *map(html.P, filter(None, (book.trial_summary(trial), *trial.findings))),
            button([icon("open"), "Open it in What-if"], OPEN),
        ]

    @app.callback(
        Input({"open-trial": ALL}, "n_clicks"),
        *(State(id_, "data") for id_ in (*stores, state.JOBS)),
        prevent_initial_call=True,
    )
    def open_trial(_: Any, news: News, chosen: str | None, tested: News, jobs: Jobs) -> None:
        own = shared.book_so_far(workspace, news)
        if state.was_clicked() and own and (trial := trial_of(own, chosen, tested)):
            shared.open_in_what_if(workspace, jobs, own.network, trial.scenario, trial.plan)


def _grid() -> dag.AgGrid:
    number = {"headerName": "", "valueGetter": {"function": "params.node.rowIndex + 1"}}
    columns: list[Any] = [
        {**number, "editable": False, "flex": 0, "width": 36, "minWidth": 36},
        *(
            {"field": name, "headerName": title, "headerTooltip": hint}
            for name, (title, hint) in COLUMNS.items()
        ),
    ]
    plain = {"cellDataType": False, "sortable": False, "resizable": False, "suppressMovable": True}
    return dag.AgGrid(
        id=GRID,
        columnDefs=columns,
        rowData=_blank(4),
        defaultColDef={"editable": True, "flex": 1, "minWidth": 60, **plain},
        dashGridOptions={
            "rowHeight": 26,
            "headerHeight": 28,
            "animateRows": False,
            "singleClickEdit": True,
            "stopEditingWhenCellsLoseFocus": True,
        },
        style={"height": "100%"},
    )


def _blank(count: int) -> list[Row]:
    return [dict.fromkeys(COLUMNS, "") for _ in range(count)]


def _rows(turns: Iterable[LineTurn]) -> list[Row]:
    rows = [
        (it.line, "turn" if it.station else "cancel", it.station, it.track, it.arrives, it.leaves)
        for it in turns
    ]
    typed = [["" if cell is None else str(cell) for cell in row] for row in rows]
    return [*(dict(zip(COLUMNS, row, strict=True)) for row in typed), *_blank(1)]
