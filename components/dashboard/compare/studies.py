"""The studies, one click each: their chart, and the list of their cases."""

from typing import Any

import dash_bootstrap_components as dbc
from dash import Dash, Input, Output, State, dcc, html, remount

from components.dashboard.compare import shared
from components.dashboard.compare.plan_choice import open_compared
from components.dashboard.compare.shared import CHOSEN, JOB, LETTERS, OF_STUDY, StudyResults
from components.dashboard.controls import button, icon, made_for, two_lines
from components.dashboard.shell.job_widget import News, task_report
from components.dashboard.state.case import Case
from components.dashboard.state.commands import bound, command
from components.dashboard.state.document import CaseData
from components.dashboard.state.parts import CASE, COMPARE, NETWORK
from components.dashboard.state.tab import Tab
from components.dashboard.what_if import diagram, solve_controls
from components.figures.study import study_chart
from components.services.workspace import Workspace
from components.text.comparison import case_text, weights_text
from components.text.labels import with_labels
from solver.jobs import Job, Request, Task
from solver.model.scenario.breakdown import has_only_breakdowns
from solver.workflows.studies.cases import design_study
from solver.workflows.studies.run import run_study
from solver.workflows.studies.study import CaseResult, StudyCase, StudyKind

CANVAS, GRAPH, CASES = "study-canvas", "study-chart", "study-cases"
WHICH = ("compare", "disruption")
DRAWN = "study-drawn"  # the job whose chart is there
STUDIES: dict[StudyKind, tuple[str, str]] = {
    "baselines": ("Against rules of thumb", "Wait it out, or turn at the last station"),
    "weights": ("Cancellations against delay", "Over a range of weights"),
    "timing": ("Start and length", "Earlier or later, shorter or longer"),
    "strategies": ("Combined against sequential", "For two or more disruptions"),
    "infrastructure": ("Before and after", "Without and with the changed railway"),
}
INVITATION = "Choose a study. It solves variants of the scenario at the left, and plots them here."


def layout() -> html.Div:
    starters: list[Any] = [
        html.Button(
            two_lines(*words),
            f"study-{kind}",
            className=f"starter {kind}",
            **start_study.on_click(kind=kind),
        )
        for kind, words in STUDIES.items()
    ]
    which = html.Label(["Vary disruption", dbc.Select(id=bound(WHICH, "0"), size="sm")])
    starters.insert(list(STUDIES).index("timing") + 1, which)
    graph = html.Div(_graph(diagram.BLANK), CANVAS, className="canvas")
    listed: list[Any] = [JOB.layout("Stop study"), html.Div(id=CASES), dcc.Store(id=DRAWN)]
    cases = html.Div(listed, className="study-list")
    parts = [html.Div(starters, className="starters"), graph, cases]
    return html.Div(parts, className="compare-studies")


def register(app: Dash, workspace: Workspace) -> None:
    JOB.register(app, workspace, task_report(_progress))
    show_study_point.on_change(app, Input(GRAPH, "clickData"))

    @app.callback(
        Output(CANVAS, "children"),
        Output(CASES, "children"),
        Output(DRAWN, "data"),
        Input(JOB.news, "data"),
        NETWORK.input,
        State(DRAWN, "data"),
    )
    def show(news: News, key: str, drawn: str | None) -> tuple[Any, ...]:
        job = JOB.job(workspace, news)
        if job is None or not (found := shared.studied(job, workspace.library.network(key))):
            blank = _graph(diagram.BLANK)
            return [remount(blank) if drawn else blank, html.P(INVITATION)], None, None
        graph = _graph(study_chart(*found))
        cases = _cases(found, job, workspace.fingerprint(job.request.network, job.request.scenario))
        return [graph if drawn == job.id else remount(graph)], cases, job.id

    @app.callback(
        Output(bound(WHICH, "0"), "options"),
        *(Output(f"study-{kind}", "hidden") for kind in ("weights", "infrastructure")),
        CASE.input,
    )
    def offer(data: CaseData) -> tuple[list[Any], bool, bool]:
        scenario, places = Case(workspace, data).scenario, range(len(data["disruptions"]))
        options = [{"label": f"{at + 1}", "value": f"{at}"} for at in places]
        is_as_it_is = not (scenario and scenario.infrastructure)
        return options, scenario is not None and has_only_breakdowns(scenario), is_as_it_is


@command
def start_study(tab: Tab, kind: StudyKind) -> None:
    network, scenario, last = tab.case.network, tab.case.valid_scenario(), tab.result()
    which = at if (at := int(tab.get(WHICH, 0))) < len(scenario.disruptions) else 0
    study = design_study(network, scenario, kind, which)
    options: dict[str, Any] = {"kind": kind, "disruption": which}
    options["time_limit"] = solve_controls.time_limit(tab)
    if last and last.network is network:
        options["plan" if last.answers(scenario) else "start_from"] = last.plan
    JOB.start(tab, Request(network, scenario, task=Task(run_study, options, leads=True)))
    tab.set(CHOSEN, {at: OF_STUDY + one.key for at, one in zip(LETTERS, study.cases, strict=False)})


@command
def compare_infrastructure(tab: Tab) -> None:
    """The what-if page sends it, by name."""
    start_study(tab, "infrastructure")
    tab.set(("compare", "tab"), "differences")
    tab.go_to(COMPARE)


@command
def show_study_case(tab: Tab, key: str) -> None:
    tab.set(CHOSEN / "B", OF_STUDY + key)


@command
def show_study_point(tab: Tab, click: dict[str, Any]) -> None:
    if key := click["points"][0].get("customdata"):
        show_study_case(tab, key)


def _progress(job: Job) -> str:
    found = shared.studied(job, job.request.network)
    return f"{len(found.results)} of {len(found.study.cases)} cases" if found else ""


def _graph(figure: Any) -> dcc.Graph:
    config: Any = {**diagram.CONFIG, "scrollZoom": False}
    return dcc.Graph(id=GRAPH, figure=figure, config=config, responsive=True)


def _cases(found: StudyResults, job: Job, fingerprint: str) -> list[Any]:
    study, earlier = found.study, "This study is for earlier inputs."
    rows = [_row(case, found.results.get(case.key), job) for case in study.cases]
    return [
        html.P(earlier, className="earlier if-outdated", **made_for(fingerprint)),
        html.Ul(rows, className=study.kind),
        html.P(f"All costs use these weights: {weights_text(study.scenario)}."),
    ]


def _row(case: StudyCase, result: CaseResult | None, job: Job) -> html.Li:
    if result is None or result.figures is None:
        waiting = "Waiting" if job.is_active else "Not solved"
        problem = result and with_labels(result.problem or "", job.request.network)
        why = html.Small(problem, className="bad") if problem else html.Small(waiting)
        return html.Li(html.Div([html.Strong(case.name), why]))
    lines = [
        html.Strong([case.name, html.Span(f"{result.figures.cost:,.0f}")]),
        html.Small(case_text(result), className=None if result.is_reliable else "bad"),
        html.Small(with_labels(result.note)) if result.note else None,
    ]
    opening = f"Open “{case.name}” on the what-if page"
    opens = open_compared.on_click(source=OF_STUDY + case.key)
    label: Any = {"aria-label": opening, "title": opening}
    return html.Li(
        [
            html.Button(lines, title="Show it as B", **show_study_case.on_click(key=case.key)),
            button(icon("chevron"), None, "btn-icon", **label, **opens),
        ]
    )
