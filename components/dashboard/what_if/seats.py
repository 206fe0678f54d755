"""The Seats tab: who gets a seat after a breakdown, at what delay, and what else could be done."""

from typing import Any

import dash_bootstrap_components as dbc
from dash import Dash, Input, Output, dcc, html
from dash.exceptions import PreventUpdate

from components.dashboard import grids
from components.dashboard.controls import button, icon, menu_command
from components.dashboard.grids import NUMBER, TIME
from components.dashboard.shell.job_widget import JobWidget, News, task_report
from components.dashboard.state.case import Case
from components.dashboard.state.commands import command
from components.dashboard.state.document import CaseData
from components.dashboard.state.parts import CASE, LISTED
from components.dashboard.state.tab import Tab
from components.dashboard.what_if import diagram, selection, solve_controls
from components.figures.pareto import USUAL, alphas, pareto_chart
from components.services.workspace import Result, Workspace
from components.text.rows import Focus
from components.text.seats import NO_SEAT, SPLIT, TICKET_HEADINGS, minutes, saving, ticket_rows
from components.text.words import counted
from solver.analysis.seats import SeatFigures, seat_figures
from solver.jobs import Job, Request, Task
from solver.model.network import Network
from solver.model.plan.pareto_front import Front, FrontPoint
from solver.model.scenario import Scenario
from solver.model.scenario.breakdown import breakdown_of
from solver.model.scenario.equivalence import same_meaning

TAB = "seats"
FIGURES, GRID, GRAPH, MENU = "seat-figures", "tickets", "pareto", "front-plans"
INVITATION, FOOT = "front-invitation", "front-foot"
JOB = JobWidget("front")
LEAST_LIMIT = 60  # seconds, for a front is many solves
_LOOKS: dict[str, dict[str, Any]] = {
    "train": {"cellClass": "train", "cellClassRules": {"bad": f"params.value == '{NO_SEAT}'"}},
    "to": {"flex": 2, "tooltipField": "to"},
    "passengers": {"flex": 0.8, **NUMBER},
    "departure": TIME,
    "arrival": TIME,
}
COLUMNS = [
    {"field": key, "headerName": TICKET_HEADINGS[key], "minWidth": 56, **look}
    for key, look in _LOOKS.items()
]


@command
def trace_front(tab: Tab) -> None:
    from solver.pipeline.front import pareto_front  # brings in Pyomo

    seconds = max(solve_controls.time_limit(tab), LEAST_LIMIT)
    task = Task(pareto_front, {"time_limit": seconds})
    JOB.start(tab, Request(tab.case.network, tab.case.valid_scenario(), seconds, task=task))


@command
def open_front_plan(tab: Tab, chosen: int | str | None) -> None:
    """By its number of passengers saved, or `USUAL`."""
    job = JOB.job_of(tab)
    if job is None or not is_for(job, tab.case.network, tab.case.scenario):
        return
    front = _front(job)
    plans: dict[Any, tuple[float, Any]] = {
        point.saved: (point.alpha, point.plan) for point in front.points
    }
    alpha, plan = (1.0, front.usual) if chosen == USUAL else plans.get(chosen, (0, None))
    if plan is not None:
        tab.set((*CASE / "settings", "alpha"), alpha)
        tab.show_plan(Result(tab.case.network, tab.case.valid_scenario(), plan))


@command
def open_front_point(tab: Tab, click: dict[str, Any]) -> None:
    open_front_plan(tab, click["points"][0].get("customdata"))


def layout() -> html.Div:
    config: Any = {**diagram.CONFIG, "scrollZoom": False}
    chart = dcc.Graph(id=GRAPH, figure=pareto_chart([], None, None), config=config, responsive=True)
    invitation = [
        html.P("See how many passengers each minute of delay buys, beside the usual practice."),
        button([icon("play"), "Trace the front"], css="btn-primary", **trace_front.on_click()),
    ]
    plans = dbc.DropdownMenu(
        id=MENU,
        label="Open a plan",
        size="sm",
        color="link",
        toggleClassName="btn-plain",
        direction="up",
        align_end=True,
    )
    front = [
        html.Div([chart, html.Div(invitation, id=INVITATION)], className="plot"),
        html.Div([JOB.layout(), plans], FOOT, hidden=True),
    ]
    return html.Div(
        [
            html.Div(html.Div(id=FIGURES, className="dated"), className="side"),
            html.Div(front, className="front"),
            html.Div(grids.grid(GRID, COLUMNS, "No passengers to re-ticket"), className="tickets"),
        ],
        className="beside seats",
    )


def register(app: Dash, workspace: Workspace) -> None:
    selection.look_on_click(app, GRID)
    open_front_point.on_change(app, Input(GRAPH, "clickData"))
    JOB.register(app, workspace, task_report(_progress, of_case=False))

    @app.callback(
        Output(FIGURES, "children"),
        Output(GRID, "rowData"),
        Output(GRAPH, "figure"),
        Output(GRAPH, "clickData"),  # so that the same point can be opened again
        Output(INVITATION, "className"),
        Output(MENU, "children"),
        Output(FOOT, "hidden"),
        Input(LISTED, "data"),
        Input(JOB.news, "data"),
        CASE.input,
    )
    def show(listed: str | None, news: News, data: CaseData) -> tuple[Any, ...]:
        if not any(entry["kind"] == "breakdown" for entry in data["disruptions"]):
            raise PreventUpdate
        case, result, job = (
            Case(workspace, data),
            workspace.result(listed),
            JOB.job(workspace, news),
        )
        shown = seat_figures(*result) if result and breakdown_of(result.scenario) else None
        rows = _tickets(result, shown) if result and shown else []
        if job is None or not is_for(job, case.network, case.scenario):
            return _figures(shown, None), rows, pareto_chart([], None, None), None, "", [], True
        front, asked_for = _front(job), job.request.scenario
        points = [(at, seat_figures(case.network, asked_for, at.plan)) for at in front.points]
        usual = seat_figures(case.network, asked_for, front.usual) if front.usual else None
        fits = result is not None and is_for(job, result.network, result.scenario)
        chart = pareto_chart(points, usual, shown if fits else None)
        invitation = "needless" if job.is_active or front.is_proven else "again" if points else ""
        figures = _figures(shown, usual if fits else None)
        return figures, rows, chart, None, invitation, _menu(points, usual), False


def is_for(job: Job, network: Network, scenario: Scenario | None) -> bool:
    """A front holds for every alpha."""
    traced = job.request.scenario
    if scenario is None or job.request.network is not network:
        return False
    return same_meaning(traced, scenario.model_copy(update={"alpha": traced.alpha}))


def _menu(points: list[tuple[FrontPoint, SeatFigures]], usual: SeatFigures | None) -> list[Any]:
    """Points that lie close together on the chart are a line each here."""
    plans: list[tuple[Any, str, SeatFigures]] = [(at.saved, alphas(at), own) for at, own in points]
    return [
        menu_command(
            f"{own.saved:,} saved, {minutes(own.weighted_delay)} min",
            detail,
            open_front_plan.on_click(chosen=chosen),
        )
        for chosen, detail, own in (*plans, *([(USUAL, "Usual practice", usual)] if usual else []))
    ]


def _tickets(result: Result, figures: SeatFigures) -> list[dict[str, Any]]:
    rows = ticket_rows(result.network, figures)
    for row in rows:
        if trains := row.pop("focus")["trains"]:
            calls = result.plan.trains[trains[0]]
            route = [call.station for call in calls]
            times = [time for call in calls if (time := call.departure or call.arrival)]
            span = [min(times), max(times)]
            row["focus"] = Focus(trains=trains, stations=route[-2:], route=route, times=span)
    return rows


def _front(job: Job) -> Front:
    return job.result or (job.points[-1] if job.points else Front(()))


def _progress(job: Job) -> str:
    front = _front(job)
    proof = "" if job.is_active else ", proven," if front.is_proven else ", not proven,"
    words = counted(len(front.points), "point") + proof if front.points else ""
    return words if job.state == "done" else words.rstrip(",")


def _figures(shown: SeatFigures | None, usual: SeatFigures | None) -> list[Any]:
    if shown is None:
        return [html.P("Solve, to see which trains take the stranded passengers.")]
    columns = {"This plan": shown} | ({"Usual": usual} if usual else {})
    head = html.Tr([html.Th("Minutes late at the end"), *map(html.Th, columns)])
    body = [
        html.Tr([html.Td(name), *(html.Td(minutes(getattr(at, key))) for at in columns.values())])
        for key, name in SPLIT.items()
    ]
    parts = [
        html.Strong(f"{shown.saved:,} of {shown.stranded:,} saved"),
        html.P(f"with {counted(shown.extra_stops, 'extra stop')}"),
        html.Table([html.Thead(head), html.Tbody(body)]),
    ]
    if usual and (share := saving(shown, usual)) and share > 0:
        parts.append(html.P(f"{share:.0%} less delay than the usual practice", className="good"))
    return parts
