"""The debrief: the score, the decisions by what each cost, and the replay."""

from functools import partial
from typing import Any

from dash import ClientsideFunction, Dash, Input, Output, State, dcc, html, no_update

from components.dashboard.controls import button, icon, table
from components.dashboard.state.commands import command
from components.dashboard.state.tab import Tab
from components.dashboard.training import shared
from components.dashboard.training.shared import DrillMoment, OpenAttempt
from components.services.classroom import DrillSession
from components.services.workspace import Workspace
from components.text import drills
from components.text.status import task_status
from components.text.words import minute
from solver.workflows.training.approved import with_approved
from solver.workflows.training.debrief import Debrief

SCORE, DECISIONS, WAIT = "debrief-score", "debrief-decisions", "debrief-wait"
PLAY, SLIDER, TIME, TICK = (f"replay-{it}" for it in ("play", "slider", "time", "tick"))
QUESTION = "List this drill with your orders as its approved plan? Classes keep their own drill."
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
        shared.OPEN.state,
    )
    def show(moment: DrillMoment | None, ticks: int | None, opened: OpenAttempt | None) -> Any:
        if moment is None or not moment["is_over"]:
            return [], [], 0, *[no_update] * 3
        session = workspace.classroom.session(moment["key"])
        drill, made = session.drill, workspace.classroom.debrief(session)
        news = drill.model_copy(update={"script": ()}).news_times()
        marks = {at // 60: minute(at) for at in news}
        slider = drill.start // 60, -(-drill.end // 60), marks
        if isinstance(made, Debrief):
            return (
                _score(made, bool(opened and opened["link"])),
                _decisions(session, made),
                0,
                *slider,
            )
        if not made.is_active:
            why = f"The optimiser could not play: {made.problem}. Reload the page to try again."
            return html.P(why, className="problem"), [], 0, *slider
        status = task_status(made, f"{len(made.points)} of {len(drill.moments())} pieces of news")
        waiting: list[Any] = ["The optimiser is playing the same drill.", html.Br(), status]
        return html.P(waiting, className="hint empty"), [], (ticks or 0) + 1, *[no_update] * 3


@command
def approve_attempt(tab: Tab) -> None:
    if (session := shared.open_session(tab)) and tab.get(shared.OPEN / "link") is None:
        answer = partial(with_approved, answer=session.attempt.orders)
        tab.workspace.classroom.approve(session.saved.drill, answer)
        tab.set(shared.OPEN, None)


def _score(made: Debrief, is_trainee: bool) -> list[Any]:
    scores = {"optimiser": "the optimiser", "approved": "the approved plan"}
    halves = ", averaged with the same for passengers" * made.own.scenario.measures.buses
    approves = approve_attempt.on_confirmed_click(QUESTION)
    return [
        *(
            html.Div(
                [html.Strong(made.points_of("own", key)), f" points against {name}"],
                className="score",
            )
            for key, name in scores.items()
            if key in made.marks
        ),
        html.P(f"100 × its cost ÷ yours{halves}, on the same news.", className="hint"),
        *(html.P(text, className="lost-points") for text in drills.lost_points(made)),
        *([] if is_trainee else [button("Make this the model answer", **approves)]),
    ]


def _decisions(session: DrillSession, made: Debrief) -> list[Any]:
    network, (headings, *figures) = session.network, drills.game_table(made)
    rows = [drills.decision_row(*session[1:], each) for each in made.decisions]
    yours = table(drills.DECISION_HEADINGS, rows) if rows else html.P("You gave no order.")
    theirs = [
        part
        for title, game in (("approved", made.approved), ("optimiser's", made.optimiser))
        if game
        for given in [[drills.order_row(network, order) for order in game.orders]]
        for part in (html.H2(f"The {title} orders"), table(drills.DECISION_HEADINGS[:2], given))
    ]
    return [
        html.Div(table(headings, figures, "games"), tabIndex=0),
        html.Div(
            [html.H2("Your decisions, the dearest first"), yours, html.P(METHOD), *theirs],
            tabIndex=0,
        ),
    ]
