"""An existing contingency plan, typed as a table of turns, against the entry on display."""

from collections import Counter
from typing import Any

from dash import Dash, Input, Output, State, dcc, html

from components.dashboard.book import shared
from components.dashboard.book.shared import TRIAL_JOB
from components.dashboard.controls import button, explained, icon, table, text_box, uploaded
from components.dashboard.shell.form_problem import FormProblem
from components.dashboard.shell.job_widget import News, task_report
from components.dashboard.state.commands import bound, command
from components.dashboard.state.parts import WHAT_IF, Part
from components.dashboard.state.tab import AskedJob, Tab
from components.dashboard.what_if.pattern import apply_turns
from components.services.workspace import Workspace
from components.text import book
from solver.jobs import Request, Task
from solver.model.errors import InputError
from solver.model.network import Network
from solver.model.network.network import station_name
from solver.workflows.book.files import parse_turns, typed_turns
from solver.workflows.book.try_turns import TurnTableTrial, as_task
from solver.workflows.book.turn_table import LineTurn, pins_for_table, table_of

ROWS, FILE, WORK, VERDICT = (f"existing-{it}" for it in ("rows", "file", "work", "verdict"))
TABLE = Part("book", "turns")  # by the number of the row, and then by column
LENGTH = Part("book", "rows")
PROBLEM = FormProblem("existing-problem", TABLE, shared.CHOSEN)
USUAL_ROWS, MOST_ROWS = 4, 100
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


def layout() -> html.Div:
    tools = [
        button("Copy the pattern", **copy_pattern.on_click()),
        dcc.Upload(button("Open CSV…"), id=FILE),
        button([icon("plus"), "Row"], **add_turn_row.on_every_click()),
        button("Use in What-if", title="As its starting rule", **use_table.on_click()),
        button("Test", css="btn-primary", **try_table.on_click()),
    ]
    found = [
        PROBLEM.layout(),
        html.Div(TRIAL_JOB.layout(), id=WORK),
        html.Div(id=VERDICT, role="status"),
    ]
    left = [html.Div(tools, className="actions"), html.Div(id=ROWS, **try_table.on_enter())]
    return html.Div([html.Div(left), html.Div(found, tabIndex=0)], id="existing")


def register(app: Dash, workspace: Workspace) -> None:
    TRIAL_JOB.register(app, workspace, task_report(of_case=False))
    PROBLEM.register(app)
    open_turns.on_change(app, Input(FILE, "contents"), State(FILE, "filename"))

    @app.callback(Output(ROWS, "children"), LENGTH.input)
    def draw(length: int | None) -> html.Table:
        rows = (
            [row, *(_cell(row, column) for column in COLUMNS)]
            for row in range(1, (length or USUAL_ROWS) + 1)
        )
        headings: list[Any] = ["Row", *(explained(*each) for each in COLUMNS.values())]
        return table(headings, rows)

    @app.callback(
        Output(WORK, "hidden"),
        Output(VERDICT, "children"),
        Input(TRIAL_JOB.news, "data"),
        *(part.input for part in (TRIAL_JOB.asked, shared.CHOSEN, TABLE)),
    )
    def show(news: News, asked: AskedJob | None, chosen: str | None, typed: Any) -> Any:
        if asked is None or asked["inputs"] != [chosen, typed]:
            return True, html.P(ABOUT, className="hint")
        job = workspace.job(asked["id"])
        return (True, _verdict(job.result)) if job and job.state == "done" else (False, [])


@command
def add_turn_row(tab: Tab) -> None:
    tab.set(LENGTH, min(tab.get(LENGTH, USUAL_ROWS) + 1, MOST_ROWS))


@command
def copy_pattern(tab: Tab) -> None:
    own, entry = shared.on_display(tab)
    turns = table_of(own.network, entry.case, entry.pattern) if entry.pattern else []
    _fill(tab, own.network, turns)


@command
def open_turns(tab: Tab, contents: str, name: str) -> None:
    network = shared.on_display(tab)[0].network
    with PROBLEM.explained(tab):
        _fill(tab, network, parse_turns(uploaded(contents), name, network))


@command
def try_table(tab: Tab) -> None:
    own, entry = shared.on_display(tab)
    tab.set(shared.CHOSEN, entry.case.name)  # or a worse entry that comes in would replace it
    typed = tab.get(TABLE, {})
    with PROBLEM.explained(tab):
        turns = _typed(tab, own.network)
        pins_for_table(own.network, entry.case, turns)
        task = Task(as_task, {"entry": entry, "table": turns, "time_limit": own.time_limit})
        request = Request(own.network, entry.case.scenario, task=task)
        TRIAL_JOB.start(tab, request, inputs=[entry.case.name, typed])


@command
def use_table(tab: Tab) -> None:
    with PROBLEM.explained(tab):
        apply_turns(tab, _typed(tab, tab.case.network))
        tab.go_to(WHAT_IF)


def _typed(tab: Tab, network: Network) -> list[LineTurn]:
    typed, length = tab.get(TABLE, {}), tab.get(LENGTH, USUAL_ROWS)
    return typed_turns((typed.get(str(row), {}) for row in range(1, length + 1)), network)


@command
def open_tried_table(tab: Tab) -> None:
    network = shared.on_display(tab)[0].network
    for trial in trials(tab).values():
        shared.open_in_what_if(tab, network, trial.scenario, trial.plan)


def trials(tab: Tab) -> dict[str, TurnTableTrial]:
    """The last test, by its entry's name, unless the table has been edited since."""
    job = TRIAL_JOB.job_of(tab)
    name, typed = tab.get(TRIAL_JOB.asked / "inputs", [None, None])
    return {name: job.result} if job and job.state == "done" and typed == tab.get(TABLE) else {}


def _verdict(trial: TurnTableTrial) -> list[Any]:
    return [
        html.Span(book.OUTCOMES[trial.outcome], className=f"chip {LOOKS[trial.outcome]}"),
        *map(html.P, filter(None, (book.trial_summary(trial), *trial.findings))),
        button([icon("open"), "Open it in What-if"], **open_tried_table.on_click()),
    ]


def _cell(row: int, column: str) -> html.Label:
    label = html.Span(f"{COLUMNS[column][0]} of row {row}", className="visually-hidden")
    return html.Label([label, text_box(bound((*TABLE.path, str(row), column)))])


def _fill(tab: Tab, network: Network, turns: list[LineTurn]) -> None:
    if len(turns) >= MOST_ROWS:
        raise InputError(f"That is {len(turns)} rows; for so many, use `turnback book --turns`.")
    names, typed = Counter(station.name.casefold() for station in network.stations.values()), {}
    for row, it in enumerate(turns, start=1):
        name = it.station and station_name(network, it.station)
        is_plain = name and names[name.casefold()] == 1 and name not in network.stations
        cells = it.line, "turn" if name else "cancel", name if is_plain else it.station
        given = zip(COLUMNS, (*cells, it.track, it.arrives, it.leaves), strict=True)
        typed[str(row)] = {column: str(cell) for column, cell in given if cell is not None}
    tab.set(TABLE, typed)
    tab.set(LENGTH, max(len(turns) + 1, USUAL_ROWS))
