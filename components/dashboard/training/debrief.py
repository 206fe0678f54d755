"""The debrief: the score, the decisions by what each cost, and the replay."""

from typing import Any

from dash import Dash, Input, Output, State, dcc, html, no_update, set_props

from components.dashboard.controls import button, icon, table
from components.dashboard.training import chart, shared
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
            button([icon("play"), "Replay"], PLAY),
            html.Label([html.Span("Time of the replay", className="visually-hidden"), slider]),
            dcc.Interval(TICK, 400, disabled=True),
        ],
        className="drill-bar card-like in-debrief",
    )


def decisions_layout() -> html.Section:
    return html.Section(id=DECISIONS, className="card-like in-debrief")


def register(app: Dash, workspace: Workspace) -> None:
    _register_replay(app)

    @app.callback(
        Output(SCORE, "children"),
        Output(DECISIONS, "children"),
        Output(WAIT, "max_intervals"),
        Input(shared.MOMENT, "data"),
        Input(WAIT, "n_intervals"),
    )
    def show(moment: DrillMoment | None, ticks: int | None) -> Any:
        if moment is None or not moment["is_over"]:
            set_props(TICK, {"disabled": True})
            return [], [], 0
        session = workspace.classroom.session(moment["key"])
        first, last = session.drill.start // 60, -(-session.drill.end // 60)
        if isinstance(made := workspace.classroom.debrief(session), Debrief):
            marks = {at // 60: minute(at) for at in session.drill.moments()}
            set_props(SLIDER, {"min": first, "max": last, "value": last, "marks": marks})
            set_props(chart.KIND, {"value": "overlay"})
            return _score(made), _decisions(session.network, made), 0
        if not made.is_active:
            why = f"The optimiser could not play: {made.problem}. Reload the page to try again."
            return html.P(why, className="problem"), no_update, 0
        done = f"{len(made.points)} of {len(session.drill.moments())} pieces of news"
        waiting: list[Any] = [
            "The optimiser is playing the same drill.",
            html.Br(),
            task_status(made, done),
        ]
        return html.P(waiting, className="hint empty"), no_update, (ticks or 0) + 1


def _register_replay(app: Dash) -> None:
    ends = State(SLIDER, "value"), State(SLIDER, "min"), State(SLIDER, "max")
    app.clientside_callback(
        f"""(clicks, isStill, at, first, last) => {{
            const put = dash_clientside.set_props;
            put('{TICK}', {{disabled: !isStill}});
            if (isStill && at >= last) put('{SLIDER}', {{value: first}});
        }}""",
        Input(PLAY, "n_clicks"),
        State(TICK, "disabled"),
        *ends,
        prevent_initial_call=True,
    )
    # It waits for each frame, or a slow server would never get to show one.
    app.clientside_callback(
        f"""(_, at, first, last) => {{
            const put = dash_clientside.set_props;
            if (document.querySelector('#{chart.GRAPH}[data-dash-is-loading="true"]')) return;
            at < last ? put('{SLIDER}', {{value: at + 1}}) : put('{TICK}', {{disabled: true}});
        }}""",
        Input(TICK, "n_intervals"),
        *ends,
        prevent_initial_call=True,
    )
    app.clientside_callback(
        f"""(at, last, kind) => {{
            if (!at) return [null, ''];
            const put = dash_clientside.set_props;
            if (at < last && kind === 'overlay') put('{chart.KIND}', {{value: 'diagram'}});
            const two = (number) => String(Math.floor(number)).padStart(2, '0');
            return [at * 60, `${{two(at / 60)}}:${{two(at % 60)}}`];
        }}""",
        Output(shared.REPLAYED, "data"),
        Output(TIME, "children"),
        Input(SLIDER, "value"),
        State(SLIDER, "max"),
        State(chart.KIND, "value"),
    )

    @app.callback(Output(PLAY, "children"), Input(TICK, "disabled"))
    def label(is_still: bool) -> list[Any]:
        return [icon("play"), "Replay"] if is_still else [icon("pause"), "Pause"]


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
    yours = table(drills.DECISION_HEADINGS, rows) if rows else html.P("You gave no order.")
    return [
        html.Div([html.H2("Your decisions, the dearest first"), yours, html.P(METHOD)]),
        html.Div([html.H2("The optimiser's orders"), table(drills.DECISION_HEADINGS[:2], theirs)]),
    ]
