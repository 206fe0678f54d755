"""The drill's clock, the news so far, and what the day will cost as things stand."""

from typing import Any

from dash import ALL, Dash, Input, Output, State, ctx, dcc, html, no_update

from components.dashboard import old_state as state
from components.dashboard.controls import button, icon
from components.dashboard.shell import message
from components.dashboard.training import shared
from components.dashboard.training.shared import DrillMoment
from components.services.classroom import DrillSession
from components.services.workspace import Workspace
from components.text import drills
from components.text.words import counted, minute
from solver.analysis import key_figures
from solver.model.clock import format_clock
from solver.model.errors import InputError

TIME, PLAY, TICK, FINISH, SURE = (
    f"drill-{it}" for it in ("time", "play", "tick", "finish", "sure")
)
TITLE, BRIEFING, LEAVE, NEWS, OUTLOOK = (
    f"drill-{it}" for it in ("title", "briefing", "leave", "news", "outlook")
)
SPEEDS = (1, 10, 30, 60, 120)
QUESTION = "Finish the drill? The trains run on under your orders, and you can give no more."


def title_layout() -> html.Div:
    head = html.Div([html.H2(id=TITLE), button("All drills", LEAVE)], className="drill-head")
    return html.Div([head, html.P(id=BRIEFING, className="hint in-drill")])


def news_layout() -> html.Div:
    return html.Div([shared.heading("News"), html.Div(id=NEWS, role="log")])


def layout() -> html.Section:
    speeds = [html.Button(f"{it}×", id={"drill-speed": it}, n_clicks=0) for it in SPEEDS]
    named: Any = {"aria-label": "Speed of the clock"}
    return html.Section(
        [
            html.Time(id=TIME),
            button("Run", PLAY, "btn-primary"),
            html.Div(speeds, className="speeds", role="group", **named),
            html.Div(id=OUTLOOK),
            button("Finish", FINISH, title="Let the day run out, and see the debrief"),
            dcc.ConfirmDialog(id=SURE, message=QUESTION),
            dcc.Interval(TICK, 500, max_intervals=0),
        ],
        className="drill-bar card-like in-drill",
    )


def register(app: Dash, workspace: Workspace) -> None:
    room = workspace.classroom
    _register_controls(app, workspace)

    @app.callback(
        Output(shared.ROOT, "className"),
        Output(shared.MOMENT, "data"),
        Output(shared.LOG, "data"),
        Output(TIME, "children"),
        Output(PLAY, "children"),
        Output({"drill-speed": ALL}, "aria-pressed"),
        Output(TICK, "max_intervals"),
        Input(TICK, "n_intervals"),
        Input(shared.OPEN, "data"),
        Input(shared.CHANGED, "data"),
        State(state.ADDRESS, "hash"),
        State(shared.MOMENT, "data"),
        State(shared.LOG, "data"),
    )
    def tick(ticks: int | None, key: str | None, _: Any, page: str, *known: Any) -> Any:
        if (session := _ticked(workspace, key, page == state.TRAINING)) is None:
            return "at-lobby", None, None, "", "", ["false"] * len(SPEEDS), 0
        own = session.attempt
        fresh = _moment(session), [key, len(own.orders), len(own.hints)]
        return (
            "at-debrief" if own.is_over else "at-drill",
            *(no_update if new == old else new for new, old in zip(fresh, known, strict=True)),
            format_clock(own.now),
            [icon("pause"), "Pause"] if own.is_running else [icon("play"), "Run"],
            [str(speed == own.speed).lower() for speed in SPEEDS],
            (ticks or 0) + 1 if own.is_running else 0,
        )

    @app.callback(
        *(Output(id_, "children") for id_ in (TITLE, BRIEFING, NEWS, OUTLOOK)),
        Input(shared.MOMENT, "data"),
    )
    def report(moment: DrillMoment | None) -> Any:
        if moment is None:
            return "", "", [], []
        session = room.session(moment["key"])
        drill, now = session.drill, session.attempt.now
        room.optimiser(session.saved.drill)  # it plays meanwhile, so that the debrief is prompt
        return drill.name, drill.briefing, news(session, now), _outlook(workspace, session)


def news(session: DrillSession, now: int) -> list[Any]:
    items = [
        html.Button(
            [
                html.Span(each.number, className="number"),
                html.Time(minute(each.at)),
                each.text,
            ],
            id={"look-at": each.number, "news": place},
            n_clicks=0,
            className="news" + " fresh" * (now - each.at < 120),
            title="Show it on the diagram",
        )
        for place, each in enumerate(drills.news_until(*session[1:], now))
    ]
    return [*reversed(items)] or [html.P("All is on time. Run the clock.", className="hint empty")]


def _register_controls(app: Dash, workspace: Workspace) -> None:
    room, opened = workspace.classroom, State(shared.OPEN, "data")

    @app.callback(
        Input(PLAY, "n_clicks"),
        Input({"drill-speed": ALL}, "n_clicks"),
        opened,
        prevent_initial_call=True,
    )
    def pace(_: int, __: list[int], key: str | None) -> None:
        if key and state.was_clicked():
            speed = None if ctx.triggered_id == PLAY else ctx.triggered_id["drill-speed"]
            room.change(
                key,
                lambda it, real: it.attempt.paced(
                    real, is_running=bool(speed) or not it.attempt.is_running, speed=speed
                ),
            )
            shared.look_again()

    app.clientside_callback(
        "(clicks) => clicks > 0", Output(SURE, "displayed"), Input(FINISH, "n_clicks")
    )

    @app.callback(Input(SURE, "submit_n_clicks"), opened, prevent_initial_call=True)
    def finish(clicks: int | None, key: str | None) -> None:
        if key and clicks:
            room.change(key, lambda it, _: it.attempt.finished(it.drill))
            shared.look_again()

    @app.callback(Input(LEAVE, "n_clicks"), opened, prevent_initial_call=True)
    def leave(clicks: int, key: str | None) -> None:
        if key and clicks:
            state.put(shared.OPEN, None)
            _ticked(workspace, key, is_watched=False)


def _ticked(workspace: Workspace, key: str | None, is_watched: bool) -> DrillSession | None:
    """The clock does not run behind the trainee's back."""
    if key is None:
        return None
    try:
        if is_watched:
            return workspace.classroom.change(
                key, lambda it, real: it.attempt.ticked(it.drill, real)
            )
        return workspace.classroom.change(
            key, lambda it, real: it.attempt.paced(real, is_running=False)
        )
    except InputError as error:
        message.show_error(error)
        return None


def _moment(session: DrillSession) -> DrillMoment:
    own = session.attempt
    return DrillMoment(
        key=session.saved.key,
        minute=own.now // 60,
        news=sum(time <= own.now for time in session.drill.moments()),
        orders=len(own.orders),
        is_over=own.is_over,
    )


def _outlook(workspace: Workspace, session: DrillSession) -> list[Any]:
    figures = key_figures(
        session.network, *workspace.classroom.forecast(session, session.attempt.now)
    )
    parts = (
        counted(figures.cancelled_runs, "cancelled run"),
        f"{figures.delay_minutes:,.0f} min of delay",
    )
    return [
        html.Small("If the estimates hold and you do no more"),
        html.Span([html.Strong(f"Cost {figures.cost:,.0f}"), " · " + " · ".join(parts)]),
    ]
