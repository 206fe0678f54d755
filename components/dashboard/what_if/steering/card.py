"""The train card: a drawer with the selected train's calls, unit, causes and pins."""

from typing import Any, TypedDict

from dash import ClientsideFunction, Dash, Input, Output, dcc, html

from components.dashboard.shell.job_widget import News, task_report
from components.dashboard.state.case import Case
from components.dashboard.state.document import CaseData
from components.dashboard.state.parts import ADDRESS, CASE, FRAME, LISTED, Part
from components.dashboard.what_if.pin_choices import PinChoices
from components.dashboard.what_if.steering import alternatives, calls, observing, timetable_edits
from components.dashboard.what_if.steering.alternatives import JOB
from components.dashboard.what_if.steering.causes import chain
from components.dashboard.what_if.steering.pin_buttons import offers
from components.services.cache import SharedCache
from components.services.workspace import Result, Workspace
from components.text.words import ADDED_KINDS, counted, duration
from solver.analysis.added_trains import list_added
from solver.analysis.explanations.causes import Explainer
from solver.analysis.explanations.decisions import decisions_on
from solver.model.network import Train
from solver.model.network.network import station_name
from solver.model.plan.added_trains import with_added

CARD, ASKED = "train-card", "train-card-asked"
HEAD, CALLS, DECISIONS, CALL = "card-head", "card-calls", "card-decisions", "card-call"
PRICING = "card-pricing"
SELECTED = Part(*FRAME / "selected")
EXPLAINERS_KEPT = 8


class CardInputs(TypedDict):
    """`place` is the call that was clicked. `plan` is the name of the plan in the lists."""

    selected: list[str]
    train: str
    place: int | None
    plan: str | None
    case: CaseData
    news: News


def layout() -> html.Section:
    pane = [
        html.Div(id=DECISIONS, className="dated"),
        html.Div(JOB.layout(), PRICING, hidden=True),
        html.Div(id=CALL),
    ]
    named: Any = {"aria-label": "Selected train"}
    return html.Section(
        [
            html.Div(id=HEAD),
            html.Div(id=CALLS),
            html.Div(pane, className="pane"),
            dcc.Store(id=ASKED),
        ],
        CARD,
        hidden=True,
        className="card-like",
        **named,
    )


def register(app: Dash, workspace: Workspace) -> None:
    app.clientside_callback(  # a card that is closed costs the server nothing
        ClientsideFunction("trainCard", "ask"),
        Output(ASKED, "data"),
        Output(CARD, "hidden"),
        *(part.input for part in (SELECTED, calls.CHOSEN, CASE)),
        *(Input(store, "data") for store in (LISTED, JOB.news)),
        Input(ADDRESS, "hash"),
    )
    app.clientside_callback(
        ClientsideFunction("trainCard", "showChosenCall"),
        Input(CALLS, "children"),
        prevent_initial_call=True,
    )
    JOB.register(app, workspace, task_report(lambda job: counted(len(job.points), "alternative")))
    explainers = SharedCache[Explainer](EXPLAINERS_KEPT)

    def explainer_of(name: str, result: Result) -> Explainer:
        if (known := explainers.get(name)) is None or known.line.case.plan is not result.plan:
            explainers.put(name, known := Explainer(*result))
        return known

    @app.callback(
        *(Output(part, "children") for part in (HEAD, CALLS, DECISIONS, CALL)),
        Output(PRICING, "hidden"),
        Input(ASKED, "data"),
        prevent_initial_call=True,
    )
    def show(asked: CardInputs) -> tuple[Any, ...]:
        case = Case(workspace, asked["case"])
        result = workspace.result(asked["plan"])
        result = result if result and result.network is case.network else None
        network = with_added(case.network, result.plan if result else None)
        if (train := network.trains.get(asked["train"])) is None:
            return None, None, None, None, True
        explainer = explainer_of(asked["plan"] or "", result) if result else None
        plan, job = result.plan if result else None, JOB.job(workspace, asked["news"])
        job = job if alternatives.is_about(job, result, train.id) else None
        decisions = decisions_on(explainer, train.id) if explainer else []
        if (place := asked["place"]) is None or place >= len(train.calls):
            place = _of_interest(explainer, train)
        made_for = workspace.fingerprint(case.network, result.scenario) if result else None
        steering = []
        if train.id in case.network.trains:
            steering = [*_pins(case, result, train, place), *observing.boxes(case, train, place)]
            steering += timetable_edits.boxes(train.id)
        return (
            calls.head(network, plan, train, asked["selected"]),
            calls.table(network, plan, train, place),
            alternatives.sections(decisions, train.id, job, made_for),
            [*_added(result, train), *_why(explainer, train, place), *steering],
            job is None or job.state == "done",
        )


def _of_interest(explainer: Explainer | None, train: Train) -> int:
    """Where it is latest, or else where it is cut short, or else where it starts."""
    if explainer is None:
        return 0
    rows, case = explainer.line.rows(train.id), explainer.line.case
    if event := explainer.latest(rows):
        return event.row - rows.start
    cuts = (row for row in rows if case.mid_route[row] and (case.ends[row] or case.starts[row]))
    return next(cuts, rows.start) - rows.start


def _added(result: Result | None, train: Train) -> list[Any]:
    return [
        html.Div([html.H3(ADDED_KINDS[each.kind]), html.P(f"{each.reason}.")], className="dated")
        for each in (list_added(result.network, result.plan) if result else ())
        if each.kind != "bus" and train.id in (each.id, each.of)
    ]


def _why(explainer: Explainer | None, train: Train, place: int) -> list[Any]:
    if explainer is None:
        return []
    row = explainer.line.rows(train.id)[place]
    if (event := explainer.latest([row])) is None:
        return []
    why = explainer.why_late(event)
    does = "Reaches" if why.event == "arrival" else "Leaves"
    heading = html.H3(f"{does} {explainer.line.place(row)} {duration(why.delay)} late")
    return [html.Div([heading, chain(why.links)], className="dated")]


def _pins(case: Case, result: Result | None, train: Train, place: int) -> list[Any]:
    network, scenario = case.network, case.scenario
    heading = html.H3(f"Pin at {station_name(network, train.calls[place].station)}")
    if scenario is None:
        return [heading, html.P("Correct the settings before pinning.", className="hint")]
    first = network.calls.first.item(network.calls.train_ids.index(train.id))
    pin_choices = PinChoices(network, scenario, result.plan if result else None)
    rows = range(first, first + len(train.calls))
    return [heading, *offers(case, pin_choices, rows, place)]
