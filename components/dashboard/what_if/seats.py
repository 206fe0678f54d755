"""The Seats tab: who gets a seat after a breakdown, at what delay, and what else could be done."""

from typing import Any

from dash import Dash, Input, Output, State, dcc, html, set_props

from components.dashboard import grids
from components.dashboard import old_state as state
from components.dashboard.controls import button, icon
from components.dashboard.grids import NUMBER, TIME
from components.dashboard.old_state import Entries, Jobs, Settings, TabCase
from components.dashboard.shell import message, open_case
from components.dashboard.shell.background_job import BackgroundJob, News
from components.dashboard.what_if import diagram, settings, solve_controls
from components.figures.focus import focused
from components.figures.frame import Frame
from components.figures.pareto import USUAL, pareto_chart
from components.services.workspace import Workspace
from components.text.rows import Focus
from components.text.seats import NO_SEAT, SPLIT, TICKET_HEADINGS, minutes, saving, ticket_rows
from components.text.words import counted
from solver.analysis.seats import SeatFigures, seat_figures
from solver.jobs import Job, Request, Task
from solver.model.plan.pareto_front import Front
from solver.model.scenario import Scenario
from solver.model.scenario.breakdown import breakdown_of

TAB = "seats"
FIGURES, GRID, GRAPH, TRACE = "seat-figures", "tickets", "pareto", "trace-front"
INVITATION, ASKED, WANTED = "front-invitation", "seats-asked", "seats-wanted"
JOB = BackgroundJob("front")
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
_INPUTS = (state.CASE, state.DISRUPTIONS, state.SETTINGS)


def layout() -> html.Div:
    config: Any = {**diagram.CONFIG, "scrollZoom": False}
    chart = dcc.Graph(id=GRAPH, figure=pareto_chart([], None, None), config=config, responsive=True)
    invitation = [
        html.P("See how many passengers each minute of delay buys, beside the usual practice."),
        button([icon("play"), "Trace the front"], TRACE, "btn-primary"),
    ]
    front = [
        html.Div([chart, html.Div(invitation, id=INVITATION)], className="plot"),
        JOB.layout(),
    ]
    return html.Div(
        [
            html.Div(html.Div(id=FIGURES, className="dated"), className="side"),
            html.Div(front, className="front"),
            html.Div(grids.grid(GRID, COLUMNS, "No passengers to re-ticket"), className="tickets"),
            dcc.Store(id=ASKED),
            dcc.Store(id=WANTED, data=False),
        ],
        className="beside seats",
    )


def register(app: Dash, workspace: Workspace, tabs: str, otherwise: str) -> None:
    """The tab comes forward with a breakdown, and gives way to `otherwise` when that is gone."""
    app.clientside_callback(
        f"""(entries, had, tab) => {{
            const has = entries.some(entry => entry.kind === 'breakdown');
            const next = has && !had ? '{TAB}' : !has && tab === '{TAB}' ? '{otherwise}' : tab;
            if (next !== tab) dash_clientside.set_props('{tabs}', {{active_tab: next}});
            return has;
        }}""",
        Output(WANTED, "data"),
        Input(state.DISRUPTIONS, "data"),
        State(WANTED, "data"),
        State(tabs, "active_tab"),
    )
    app.clientside_callback(  # a tab that is closed costs the server nothing
        f"(tab, ...asked) => tab === '{TAB}' ? asked : dash_clientside.no_update",
        Output(ASKED, "data"),
        Input(tabs, "active_tab"),
        *(Input(store, "data") for store in (state.LISTED, JOB.news, *_INPUTS)),
        prevent_initial_call=True,
    )
    grids.follow_selection(app, GRID)
    JOB.register(app, workspace, _progress)
    _register_clicks(app, workspace)

    @app.callback(
        Output(FIGURES, "children"),
        Output(GRID, "rowData"),
        Output(GRAPH, "figure"),
        Output(INVITATION, "className"),
        Input(ASKED, "data"),
        prevent_initial_call=True,
    )
    def show(asked: tuple[str | None, News, TabCase, Entries, Settings]) -> tuple[Any, ...]:
        listed, news, case, entries, typed = asked
        network, result = workspace.library.network(case["network"]), workspace.result(listed)
        shown = seat_figures(*result) if result and breakdown_of(result.scenario) else None
        rows = ticket_rows(result.network, shown) if result and shown else []
        job, scenario = (
            JOB.job(workspace, news),
            state.scenario_if_valid(network, entries, typed),
        )
        if (
            job is None
            or job.request.network is not network
            or not _is_for(job.request.scenario, scenario)
        ):
            return _figures(shown, None), rows, pareto_chart([], None, None), ""
        front, asked_for = _front(job), job.request.scenario
        points = [(at, seat_figures(network, asked_for, at.plan)) for at in front.points]
        usual = seat_figures(network, asked_for, front.usual) if front.usual else None
        fits = result is not None and _is_for(asked_for, result.scenario)
        chart = pareto_chart(points, usual, shown if fits else None)
        invitation = "needless" if job.is_active or front.is_proven else "again" if points else ""
        return _figures(shown, usual if fits else None), rows, chart, invitation


def _register_clicks(app: Dash, workspace: Workspace) -> None:
    @app.callback(
        Input(TRACE, "n_clicks"),
        State(solve_controls.TIME_LIMIT, "value"),
        *(State(store, "data") for store in (JOB.asked, *_INPUTS)),
        prevent_initial_call=True,
    )
    def trace(
        _: int, limit: Any, before: str | None, case: TabCase, entries: Entries, typed: Settings
    ) -> None:
        if settings.problem_with(typed):
            return  # the settings panel is saying what it is
        network = workspace.library.network(case["network"])
        seconds = max(solve_controls.seconds(limit), LEAST_LIMIT)
        from solver.engines.seats.pareto_front import pareto_front  # brings in Pyomo

        task = Task(pareto_front, {"time_limit": seconds})
        scenario = state.read_scenario(network, entries, typed)
        JOB.start(workspace, Request(network, scenario, seconds, task=task), before)
        message.clear()

    @app.callback(
        Input(GRAPH, "clickData"),
        State(JOB.news, "data"),
        State(state.JOBS, "data"),
        State(state.SETTINGS, "data"),
        prevent_initial_call=True,
    )
    def open_point(click: Any, news: News, jobs: Jobs, typed: Settings) -> None:
        if not click or (job := JOB.job(workspace, news)) is None:
            return
        set_props(GRAPH, {"clickData": None})  # so that the same point can be opened again
        front, chosen = _front(job), click["points"][0].get("customdata")
        plans = {point.saved: (point.alpha, point.plan) for point in front.points}
        alpha, plan = (1.0, front.usual) if chosen == USUAL else plans.get(chosen, (0, None))
        if plan is not None:
            scenario = job.request.scenario.model_copy(update={"alpha": alpha})
            state.put(state.SETTINGS, {**typed, "alpha": alpha})
            set_props(settings.ALPHA, {"value": alpha})
            open_case.show_plan(workspace, jobs, job.request.network, scenario, plan)

    @app.callback(
        Input(GRID, "cellClicked"),
        State(GRID, "rowData"),
        State(state.FRAME, "data"),
        State(state.LISTED, "data"),
        prevent_initial_call=True,
    )
    def focus(_: Any, rows: list[dict[str, Any]], frame: Frame, listed: str | None) -> None:
        row, result = grids.clicked(rows), workspace.result(listed)
        if (
            row
            and result
            and (trains := row["focus"]["trains"])
            and trains[0] in result.plan.trains
        ):
            calls = result.plan.trains[trains[0]]
            route = [call.station for call in calls]
            times = [calls[0].departure or 0, calls[-1].arrival or 0]
            wanted = Focus(trains=trains, stations=route[-2:], route=route, times=times)
            state.point_at(focused(result.network, frame, wanted))


def _front(job: Job) -> Front:
    return job.result or (job.points[-1] if job.points else Front(()))


def _progress(job: Job) -> str:
    front = _front(job)
    proof = "" if job.is_active else ", proven," if front.is_proven else ", not proven,"
    words = counted(len(front.points), "point") + proof if front.points else ""
    return words if job.state == "done" else words.rstrip(",")


def _is_for(traced: Scenario, scenario: Scenario | None) -> bool:
    """A front holds for every alpha."""
    return scenario is not None and _meaning(traced) == _meaning(scenario)


def _meaning(scenario: Scenario) -> dict[str, Any]:
    rules = scenario.rules.model_dump(exclude_unset=True)
    return scenario.model_dump(exclude={"name", "description", "alpha"}) | {"rules": rules}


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
