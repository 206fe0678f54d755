"""The drill's clock, the news so far, and what the day will cost as things stand."""

from contextlib import suppress
from typing import Any

from dash import ALL, Dash, Input, Output, State, dcc, html, no_update

from components.dashboard.controls import button, icon
from components.dashboard.state.commands import command
from components.dashboard.state.parts import ADDRESS, TRAINING
from components.dashboard.state.tab import Tab
from components.dashboard.training import shared
from components.dashboard.training.chart import look_at_news
from components.dashboard.training.shared import DrillMoment, OpenAttempt
from components.services.classroom import DrillSession
from components.services.workspace import Workspace
from components.text import drills
from components.text.words import counted, minute
from solver.analysis import key_figures
from solver.model.clock import format_clock
from solver.model.errors import InputError
from solver.workflows.training.attempt import Attempt

TIME, PLAY, TICK = "drill-time", "drill-play", "drill-tick"
TITLE, BRIEFING, NEWS, OUTLOOK = "drill-title", "drill-briefing", "drill-news", "drill-outlook"
SPEEDS = (1, 10, 30, 60, 120)
QUESTION = "Finish the drill? The trains run on under your orders, and you can give no more."


def title_layout() -> html.Div:
    leave = button("Leave", title="The attempt is kept", **leave_drill.on_click())
    head = html.Div([html.H2(id=TITLE, tabIndex=-1), leave], className="drill-head")
    return html.Div([head, html.P(id=BRIEFING, className="hint in-drill")])


def news_layout() -> html.Div:
    return html.Div([shared.heading("News"), html.Div(id=NEWS, role="log")])


def layout() -> html.Section:
    speeds = [
        html.Button(f"{it}×", id={"drill-speed": it}, **pace_drill.on_click(speed=it))
        for it in SPEEDS
    ]
    named: Any = {"aria-label": "Speed of the clock"}
    why = "Let the day run out, and see the debrief"
    return html.Section(
        [
            html.Time(id=TIME),
            button("Run", PLAY, "btn-primary", **pace_drill.on_click()),
            html.Div(speeds, className="speeds", role="group", **named),
            html.Div(id=OUTLOOK),
            button("Finish", title=why, **finish_drill.on_confirmed_click(QUESTION)),
            dcc.Interval(TICK, 500, max_intervals=0),
        ],
        className="drill-bar card-like in-drill",
    )


def register(app: Dash, workspace: Workspace) -> None:
    room = workspace.classroom

    @app.callback(
        Output(shared.ROOT, "className"),
        Output(shared.MOMENT, "data"),
        Output(shared.GONE_ATTEMPT, "data"),
        Output(TIME, "children"),
        Output(PLAY, "children"),
        Output({"drill-speed": ALL}, "aria-pressed"),
        Output(TICK, "max_intervals"),
        Input(TICK, "n_intervals"),
        shared.OPEN.input,
        shared.CHANGED.input,
        shared.LINK,
        State(ADDRESS, "hash"),
        State(shared.MOMENT, "data"),
    )
    def tick(ticks: int | None, opened: OpenAttempt | None, _: str, *more: Any) -> Any:
        """The clock goes by the real time, so a tick that is sent twice does no harm."""
        search, page, known = more
        key = opened["key"] if opened and opened["link"] == shared.invited_to(search) else None
        if key is None or (session := _ticked(workspace, key, page == TRAINING)) is None:
            return "at-lobby", None, key or no_update, "", "Run", ["false"] * len(SPEEDS), 0
        own, moment = session.attempt, _moment(session)
        return (
            "at-debrief" if own.is_over else "at-drill",
            no_update if moment == known else moment,
            no_update,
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
        room.optimiser(session.saved.drill)  # it plays meanwhile, so that the debrief is prompt
        drill = session.drill
        phase = drill.phase_at(session.attempt.now)
        briefing = [html.Strong(f"{phase}. "), drill.briefing] if phase else drill.briefing
        return drill.name, briefing, _news(session), _outlook(workspace, session)


@command
def pace_drill(tab: Tab, speed: int | None = None) -> None:
    """Run at that speed. Without one, run or pause."""

    def paced(session: DrillSession, real: float) -> Attempt:
        own = session.attempt
        return own.paced(real, is_running=bool(speed) or not own.is_running, speed=speed)

    shared.change(tab, paced)


@command
def finish_drill(tab: Tab) -> None:
    shared.change(tab, lambda session, _: session.attempt.finished(session.drill))


@command
def leave_drill(tab: Tab) -> None:
    shared.change(tab, shared.paused)
    tab.set(shared.OPEN, None)
    tab.focus("#drill-cards button")


def _news(session: DrillSession) -> list[Any]:
    now = session.attempt.now
    items = [
        html.Div([html.Time(minute(each.at)), each.text], className="news message")
        if not each.number
        else html.Button(
            [html.Span(each.number, className="number"), html.Time(minute(each.at)), each.text],
            className="news" + " fresh" * (now - each.at < 120),
            title="Show it on the diagram",
            **look_at_news.on_click(number=each.number),
        )
        for each in drills.news_until(*session[1:], now)
    ]
    return [*reversed(items)] or [html.P("All is on time. Run the clock.", className="hint empty")]


def _ticked(workspace: Workspace, key: str, is_watched: bool) -> DrillSession | None:
    """The clock does not run behind the trainee's back."""

    def ticked(session: DrillSession, real: float) -> Attempt:
        return session.attempt.ticked(session.drill, real)

    with suppress(InputError):  # the lobby says that it has been deleted
        return workspace.classroom.change(key, ticked if is_watched else shared.paused)
    return None


def _moment(session: DrillSession) -> DrillMoment:
    own = session.attempt
    return DrillMoment(
        key=session.saved.key,
        minute=own.now // 60,
        news=sum(time <= own.now for time in session.drill.news_times()),
        orders=len(own.orders),
        hints=len(own.hints),
        is_over=own.is_over,
    )


def _outlook(workspace: Workspace, session: DrillSession) -> list[Any]:
    figures = key_figures(
        session.network, *workspace.classroom.forecast(session, session.attempt.now)
    )
    parts = (
        f"{counted(figures.trains_cancelled + figures.trains_part_cancelled, 'train')} cancelled",
        f"{figures.destination_delay:,.0f} min late",
    )
    return [
        html.Small("If the estimates hold and you do no more"),
        html.Span([html.Strong(f"Cost {figures.cost:,.0f}"), " · " + " · ".join(parts)]),
    ]
