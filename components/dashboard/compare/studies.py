"""The studies, one click each: their chart, and the list of their cases."""

from typing import Any

import dash_bootstrap_components as dbc
from dash import ALL, Dash, Input, Output, State, ctx, dcc, html, remount, set_props

from components.dashboard import old_state as state
from components.dashboard.compare import plan_choice, shared
from components.dashboard.compare.shared import JOB, CompareInputs, Side, StudyResults
from components.dashboard.controls import button, icon, two_lines
from components.dashboard.old_state import Entries, Jobs, Settings, TabCase
from components.dashboard.shell import message
from components.dashboard.shell.background_job import News
from components.dashboard.what_if import diagram, solve_controls
from components.figures.study import study_chart
from components.services.workspace import Workspace
from components.text.comparison import case_text, weights_text
from solver.jobs import Job, Request, Task
from solver.model.scenario.equivalence import same_meaning
from solver.workflows.studies.cases import design_study
from solver.workflows.studies.run import run_study
from solver.workflows.studies.study import CaseResult, StudyCase, StudyKind

CANVAS, GRAPH, CASES, WHICH = "study-canvas", "study-chart", "study-cases", "study-disruption"
DRAWN = "study-drawn"  # the job whose chart is there
STUDIES: dict[StudyKind, tuple[str, str]] = {
    "baselines": ("Against rules of thumb", "Wait it out, or turn at the last station"),
    "weights": ("Cancellations against delay", "Over a range of weights"),
    "timing": ("Start and length", "Earlier or later, shorter or longer"),
    "strategies": ("Combined against sequential", "For two or more disruptions"),
}
INVITATION = "Choose a study. It solves variants of the scenario at the left, and plots them here."


def layout() -> html.Div:
    starters: list[Any] = [
        html.Button(two_lines(*words), id={"study": kind}, n_clicks=0, className=f"starter {kind}")
        for kind, words in STUDIES.items()
    ]
    which = html.Label(["Vary disruption", dbc.Select(id=WHICH, size="sm", value="0")])
    starters.insert(list(STUDIES).index("timing") + 1, which)
    graph = html.Div(_graph(diagram.BLANK), CANVAS, className="canvas")
    listed: list[Any] = [JOB.layout("Stop study"), html.Div(id=CASES), dcc.Store(id=DRAWN)]
    cases = html.Div(listed, className="study-list")
    parts = [html.Div(starters, className="starters"), graph, cases]
    return html.Div(parts, className="compare-studies")


def register(app: Dash, workspace: Workspace) -> None:
    JOB.register(app, workspace, _progress)
    _register_start(app, workspace)
    _register_clicks(app, workspace)

    @app.callback(
        Output(CANVAS, "children"),
        Output(CASES, "children"),
        Output(DRAWN, "data"),
        Input(JOB.news, "data"),
        Input(shared.CONTEXT, "data"),
        State(DRAWN, "data"),
    )
    def show(news: News, context: CompareInputs | None, drawn: str | None) -> tuple[Any, ...]:
        job = JOB.job(workspace, news)
        found = context and shared.studied(job, workspace.library.network(context["network"]))
        if not (job and context and found):
            blank = _graph(diagram.BLANK)
            return [remount(blank) if drawn else blank, html.P(INVITATION)], None, None
        graph = _graph(study_chart(*found))
        return [graph if drawn == job.id else remount(graph)], _cases(found, job, context), job.id


def _register_start(app: Dash, workspace: Workspace) -> None:
    stores = (state.CASE, state.DISRUPTIONS, state.SETTINGS, state.SHOWN, JOB.asked)

    @app.callback(
        inputs={"_": Input({"study": ALL}, "n_clicks")},
        state={
            "typed": [State(WHICH, "value"), State(solve_controls.TIME_LIMIT, "value")],
            "kept": [State(store, "data") for store in stores],
        },
        prevent_initial_call=True,
    )
    def start(_: Any, typed: list[Any], kept: tuple[TabCase, Entries, Settings, Any, Any]) -> None:
        if not state.was_clicked():
            return
        (which, limit), (case, entries, settings, shown, before) = typed, kept
        network, result = workspace.library.network(case["network"]), workspace.result(shown)
        scenario = state.read_scenario(network, entries, settings)
        options = {"kind": ctx.triggered_id["study"], "disruption": int(which or 0)}
        study = design_study(network, scenario, **options)
        options["time_limit"] = solve_controls.seconds(limit)
        if result and result.network is network:
            options["plan" if result.answers(scenario) else "start_from"] = result.plan
        task = Task(run_study, options, leads=True)
        JOB.start(workspace, Request(network, scenario, task=task), before)
        for picker, each in zip(shared.PICKERS, study.cases, strict=False):
            set_props(picker, {"value": shared.OF_STUDY + each.key})
        message.clear()

    app.clientside_callback(
        """(entries, which) => [
            entries.map((_, at) => ({label: `${at + 1}`, value: `${at}`})),
            which < entries.length ? which : '0',
        ]""",
        Output(WHICH, "options"),
        Output(WHICH, "value"),
        Input(state.DISRUPTIONS, "data"),
        State(WHICH, "value"),
    )

    @app.callback(Input(shared.CONTEXT, "data"), State(JOB.asked, "data"))
    def drop_with_its_network(context: CompareInputs | None, asked: str | None) -> None:
        job = workspace.job(asked)
        if (
            job
            and context
            and job.request.network is not workspace.library.network(context["network"])
        ):
            JOB.forget(workspace, asked)


def _register_clicks(app: Dash, workspace: Workspace) -> None:
    app.clientside_callback(
        f"""(click) => {{
            const key = click?.points[0]?.customdata;
            if (!key) return;
            dash_clientside.set_props('{shared.PICKERS[1]}', {{value: '{shared.OF_STUDY}' + key}});
            dash_clientside.set_props('{GRAPH}', {{clickData: null}});
        }}""",
        Input(GRAPH, "clickData"),
        prevent_initial_call=True,
    )

    @app.callback(Input({"show-case": ALL}, "n_clicks"), prevent_initial_call=True)
    def show_case(_: list[int]) -> None:
        if state.was_clicked():
            set_props(shared.PICKERS[1], {"value": shared.OF_STUDY + ctx.triggered_id["show-case"]})

    @app.callback(
        Input({"open-study-case": ALL}, "n_clicks"),
        *(State(store, "data") for store in (JOB.asked, state.CASE, state.JOBS)),
        prevent_initial_call=True,
    )
    def open_case(_: list[int], asked: str | None, case: TabCase, jobs: Jobs) -> None:
        found = shared.studied(workspace.job(asked), workspace.library.network(case["network"]))
        if state.was_clicked() and found:
            own = found.results[ctx.triggered_id["open-study-case"]]
            side = Side(source=shared.OF_STUDY + own.key, origin=asked, label=own.name, version="")
            plan_choice.open_plan(workspace, jobs, case["network"], side)


def _progress(job: Job) -> str:
    found = shared.studied(job, job.request.network)
    return f"{len(found.results)} of {len(found.study.cases)} cases" if found else ""


def _graph(figure: Any) -> dcc.Graph:
    config: Any = {**diagram.CONFIG, "scrollZoom": False}
    return dcc.Graph(id=GRAPH, figure=figure, config=config, responsive=True)


def _cases(found: StudyResults, job: Job, context: CompareInputs) -> list[Any]:
    asked, study = job.request, found.study
    now = state.scenario_if_valid(asked.network, context["entries"], context["settings"])
    is_current = now is not None and same_meaning(now, asked.scenario)
    rows = [_row(case, found.results.get(case.key), job) for case in study.cases]
    return [
        None if is_current else html.P("This study is for earlier inputs.", className="earlier"),
        html.Ul(rows, className=study.kind),
        html.P(f"All costs use these weights: {weights_text(study.scenario)}."),
    ]


def _row(case: StudyCase, result: CaseResult | None, job: Job) -> html.Li:
    if result is None or result.figures is None:
        waiting = "Waiting" if job.is_active else "Not solved"
        why = html.Small(result.problem, className="bad") if result else html.Small(waiting)
        return html.Li(html.Div([html.Strong(case.name), why]))
    lines = [
        html.Strong([case.name, html.Span(f"{result.figures.cost:,.0f}")]),
        html.Small(case_text(result)),
        html.Small(result.note) if result.note else None,
    ]
    opening = f"Open “{case.name}” on the what-if page"
    label: Any = {"aria-label": opening, "title": opening}
    return html.Li(
        [
            html.Button(lines, id={"show-case": case.key}, n_clicks=0, title="Show it as B"),
            button(icon("chevron"), {"open-study-case": case.key}, "btn-icon", **label),
        ]
    )
