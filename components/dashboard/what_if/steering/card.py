"""The train card: a drawer with the selected train's calls, unit, causes and pins."""

from typing import Any, TypedDict

from dash import ClientsideFunction, Dash, Input, Output, State, dcc, html

from components.dashboard import old_state as state
from components.dashboard.old_state import Entries, Settings, TabCase
from components.dashboard.shell.background_job import News
from components.dashboard.what_if import views
from components.dashboard.what_if.pin_choices import PinChoices, why_no_pins
from components.dashboard.what_if.steering import alternatives, calls
from components.dashboard.what_if.steering.actions import SELECT, ButtonAction, chain
from components.dashboard.what_if.steering.alternatives import JOB
from components.dashboard.what_if.steering.pin_buttons import offers
from components.figures import focus
from components.figures import frame as framing
from components.figures.frame import Frame, Viewport
from components.services.cache import SharedCache
from components.services.workspace import Result, Workspace
from components.text.words import duration
from solver.analysis.explanations.causes import Explainer
from solver.analysis.explanations.decisions import decisions_on
from solver.model.network import Network, Train
from solver.model.network.network import station_name
from solver.model.scenario import Scenario

CARD, ASKED = "train-card", "train-card-asked"
HEAD, CALLS, DECISIONS, CALL = "card-head", "card-calls", "card-decisions", "card-call"
PRICING = "card-pricing"
EXPLAINERS_KEPT = 8


class CardInputs(TypedDict):
    """`place` is the call that was clicked. `plan` is the name of the plan in the lists."""

    selected: list[str]
    train: str
    place: int | None
    plan: str | None


def layout() -> html.Section:
    pane = [
        html.Div(id=DECISIONS, className="dated"),
        html.Div(alternatives.layout(), PRICING, hidden=True),
        html.Div(id=CALL),
    ]
    named: Any = {"aria-label": "Selected train"}
    return html.Section(
        [
            html.Div(id=HEAD),
            html.Div(id=CALLS),
            html.Div(pane, className="pane"),
            *(dcc.Store(id=store) for store in (ASKED, SELECT, calls.CHOOSE, calls.CLOSE)),
        ],
        CARD,
        hidden=True,
        className="card-like",
        **named,
    )


def register(app: Dash, workspace: Workspace) -> None:
    app.clientside_callback(
        "(hidden) => (hidden ? 'bench' : 'bench with-card')",
        Output("bench", "className"),
        Input(CARD, "hidden"),
    )
    _register_selection(app, workspace)
    alternatives.register(app, workspace)
    explainers = SharedCache[Explainer](EXPLAINERS_KEPT)

    def explainer_of(name: str, result: Result) -> Explainer:
        if (known := explainers.get(name)) is None or known.line.case.plan is not result.plan:
            explainers.put(name, known := Explainer(*result))
        return known

    @app.callback(
        *(Output(part, "children") for part in (HEAD, CALLS, DECISIONS, CALL)),
        Output(PRICING, "hidden"),
        Input(ASKED, "data"),
        Input(JOB.news, "data"),
        *(State(store, "data") for store in (state.CASE, state.DISRUPTIONS, state.SETTINGS)),
        prevent_initial_call=True,
    )
    def show(
        asked: CardInputs | None, news: News, case: TabCase, entries: Entries, settings: Settings
    ) -> tuple[Any, ...]:
        network = workspace.library.network(case["network"])
        if asked is None or (train := network.trains.get(asked["train"])) is None:
            return None, None, None, None, True
        result = workspace.result(asked["plan"])
        result = result if result and result.network is network else None
        explainer = explainer_of(asked["plan"] or "", result) if result else None
        plan, job = result.plan if result else None, JOB.job(workspace, news)
        job = job if alternatives.is_about(job, result, train.id) else None
        decisions = decisions_on(explainer, train.id) if explainer else []
        place = _of_interest(explainer, train) if asked["place"] is None else asked["place"]
        can_pin = result is not None and why_no_pins(result.scenario) is None
        scenario = state.scenario_if_valid(network, entries, settings)
        return (
            calls.head(network, plan, train, asked["selected"]),
            calls.table(network, plan, train, place),
            alternatives.sections(decisions, train.id, job, can_pin),
            [*_why(explainer, train, place), *_pins(network, scenario, result, train, place)],
            job is None or job.state == "done",
        )


def _register_selection(app: Dash, workspace: Workspace) -> None:
    app.clientside_callback(
        ClientsideFunction("steering", "askForCard"),
        Output(ASKED, "data"),
        Output(CARD, "hidden"),
        *(Input(store, "data") for store in (state.FRAME, calls.CHOOSE, state.LISTED)),
        *(Input(store, "data") for store in (state.DISRUPTIONS, state.SETTINGS)),
        Input(state.ADDRESS, "hash"),
        State(ASKED, "data"),
    )
    app.clientside_callback(
        ClientsideFunction("steering", "showChosenCall"),
        Input(CALLS, "children"),
        prevent_initial_call=True,
    )
    app.clientside_callback(
        "(_, frame) => ({...frame, selected: []})",
        Output(state.FRAME, "data", allow_duplicate=True),
        Input(calls.CLOSE, "data"),
        State(state.FRAME, "data"),
        prevent_initial_call=True,
    )

    @app.callback(
        Input(SELECT, "data"),
        *(State(store, "data") for store in (state.CASE, state.FRAME, state.VIEWPORT)),
        State(views.STATION, "value"),
        prevent_initial_call=True,
    )
    def select(
        asked: ButtonAction, case: TabCase, frame: Frame, seen: Viewport, station: Any
    ) -> None:
        network = workspace.library.network(case["network"])
        window = framing.visible_window(frame, seen)
        if train := network.trains.get(asked["value"]):
            state.point_at(focus.on_train(network, frame, window, train.id))
            if station not in (route := [call.station for call in train.calls]):
                views.show_station(focus.main_station(network, route))


def _of_interest(explainer: Explainer | None, train: Train) -> int:
    """Where it is latest, or else where it is cut short, or else where it starts."""
    if explainer is None:
        return 0
    rows, case = explainer.line.rows(train.id), explainer.line.case
    if event := explainer.latest(rows):
        return event.row - rows.start
    cuts = (row for row in rows if case.mid_route[row] and (case.ends[row] or case.starts[row]))
    return next(cuts, rows.start) - rows.start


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


def _pins(
    network: Network, scenario: Scenario | None, result: Result | None, train: Train, place: int
) -> list[Any]:
    heading = html.H3(f"Pin at {station_name(network, train.calls[place].station)}")
    if (problem := why_no_pins(scenario)) or scenario is None:
        return [heading, html.P(problem, className="hint")]
    first = network.calls.first.item(network.calls.train_ids.index(train.id))
    pin_choices = PinChoices(network, scenario, result.plan if result else None)
    rows = range(first, first + len(train.calls))
    return [heading, *offers(network, pin_choices, rows, place, scenario.pins)]
