"""The debrief: the score, the decisions by what each cost, and the replay."""

from typing import Any

from dash import ClientsideFunction, Dash, Input, Output, State, dcc, html, no_update

from components.dashboard.controls import button, icon, table
from components.dashboard.training import shared
from components.dashboard.training.shared import DrillMoment
from components.services.workspace import Workspace
from components.text import drills
from components.text.status import task_status
from components.text.words import counted, minute
from solver.model.network import Network
from solver.workflows.training.debrief import HINT_POINTS, Debrief

SCORE, DECISIONS, WAIT = "debrief-score", "debrief-decisions", "debrief-wait"
PLAY, SLIDER, TIME, TICK = (f"replay-{it}" for it in ("play", "slider", "time", "tick"))
METHOD = (
    "An order's cost is the day with it, less the same day without it. Orders that work together "
    "can each show the whole saving, or none."
)


def score_layout() -> html.Div:
    return html.Div(
        [html.Div(id=SCORE), dcc.Interval(WAIT, 700, max_intervals=0)], className="in-debrief"
    )


def replay_layout() -> html.Section:
    slider = dcc.Slider(0, 1, 1, id=SLIDER, marks=None, allow_direct_input=False, updatemode="drag")
    return html.Section(
        [
            html.Time(id=TIME),
            button([icon("play"), icon("pause"), "Replay"], PLAY),
            html.Label([html.Span("Time of the replay", className="visually-hidden"), slider]),
            dcc.Interval(TICK, 400, disabled=True),
        ],
        className="drill-bar card-like in-debrief",
    )


def decisions_layout() -> html.Section:
    return html.Section(id=DECISIONS, className="card-like in-debrief")


def register(app: Dash, workspace: Workspace) -> None:
    ends = [State(SLIDER, prop) for prop in ("value", "min", "max")]
    app.clientside_callback(
        ClientsideFunction("training", "replay"),
        Output(TICK, "disabled"),
        Output(PLAY, "aria-pressed"),
        Output(SLIDER, "value"),
        Input(PLAY, "n_clicks"),
        Input(TICK, "n_intervals"),
        Input(SLIDER, "marks"),
        State(TICK, "disabled"),
        *ends,
        prevent_initial_call=True,
    )
    app.clientside_callback(
        ClientsideFunction("training", "showReplayed"),
        Output(shared.REPLAYED, "data"),
        Output(TIME, "children"),
        Input(SLIDER, "value"),
        State(SLIDER, "max"),
    )

    @app.callback(
        Output(SCORE, "children"),
        Output(DECISIONS, "children"),
        Output(WAIT, "max_intervals"),
        *(Output(SLIDER, prop) for prop in ("min", "max", "marks")),
        Input(shared.MOMENT, "data"),
        Input(WAIT, "n_intervals"),
    )
    def show(moment: DrillMoment | None, ticks: int | None) -> Any:
        if moment is None or not moment["is_over"]:
            return [], [], 0, *[no_update] * 3
        session = workspace.classroom.session(moment["key"])
        drill, made = session.drill, workspace.classroom.debrief(session)
        marks = {at // 60: minute(at) for at in drill.news_times()}
        slider = drill.start // 60, -(-drill.end // 60), marks
        if isinstance(made, Debrief):
            return _score(made), _decisions(session.network, made), 0, *slider
        if not made.is_active:
            why = f"The optimiser could not play: {made.problem}. Reload the page to try again."
            return html.P(why, className="problem"), [], 0, *slider
        status = task_status(made, f"{len(made.points)} of {len(drill.moments())} pieces of news")
        waiting: list[Any] = ["The optimiser is playing the same drill.", html.Br(), status]
        return html.P(waiting, className="hint empty"), [], (ticks or 0) + 1, *[no_update] * 3


def _score(made: Debrief) -> list[Any]:
    rows = drills.game_rows(made)
    across = list(zip(drills.GAME_HEADINGS, *rows, strict=True))
    paid = f", less {HINT_POINTS * made.hints} for {counted(made.hints, 'hint')}" * bool(made.hints)
    method = f"100 × the optimiser's cost ÷ yours{paid}. It had the same news at the same moments."
    return [
        html.Div([html.Strong(made.points), " points"], className="score"),
        html.P(method, className="hint"),
        table(across[0], across[1:], "games"),
    ]


def _decisions(network: Network, made: Debrief) -> list[Any]:
    rows = [drills.decision_row(network, each) for each in made.decisions]
    theirs = [drills.order_row(network, order) for order in made.optimiser.orders]
    played = table(drills.DECISION_HEADINGS[:2], theirs)
    yours = table(drills.DECISION_HEADINGS, rows) if rows else html.P("You gave no order.")
    return [
        html.Div([html.H2("Your decisions, the dearest first"), yours, html.P(METHOD)], tabIndex=0),
        html.Div([html.H2("The optimiser's orders"), played], tabIndex=0),
    ]
