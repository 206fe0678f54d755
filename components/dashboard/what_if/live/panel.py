"""The Live control in the sidebar: one link, until it is asked for."""

from collections.abc import Iterator
from typing import Any

import dash_bootstrap_components as dbc
from dash import ClientsideFunction, Dash, Input, Output, State, dcc, html

from components.dashboard.controls import button, icon_button, text_box
from components.dashboard.state.commands import bound
from components.dashboard.state.document import Title
from components.dashboard.state.parts import TITLE, Part
from components.dashboard.what_if.disruption_form import offer_disruption
from components.dashboard.what_if.live import following
from components.dashboard.what_if.live.following import LIVE, SERVER, Told
from components.services.workspace import Workspace

LINK, PANEL, SOURCES, PLAYER = "live-link", "live-panel", "live-sources", "live-player"
NAME, PLAY, NEWS, FILE, TICK = "live-name", "live-play", "live-news", "live-file", "live-tick"
OPENED, SOURCE, IS_PLAYING, NEXT, TOLD, CHANGES, PROBLEMS, TITLED = (
    Part(*LIVE / key)
    for key in ("opened", "source", "is_playing", "next", "told", "changes", "problems", "name")
)
SPEEDS = {"1": "Real time", "10": "10 × faster", "60": "60 × faster"}
TICK_MILLISECONDS = 500


def layout(workspace: Workspace) -> html.Div:
    stop = html.Button("Close", className="text-button", **following.close_live.on_click())
    sources: list[Any] = [dcc.Upload(button("Open a recording…"), id=FILE)]
    if workspace.feeds.pollers:
        follows = following.follow_server.on_click()
        sources.insert(0, button("Follow the feed", css="btn-primary", **follows))
    hint = "GTFS-Realtime for this timetable: one message, or a zip of many. Each gets a new plan."
    speeds = [{"label": label, "value": speed} for speed, label in SPEEDS.items()]
    speed = dbc.Select(id=bound(following.SPEED, following.USUAL_SPEED), options=speeds, size="sm")
    go_to = text_box(bound(following.GO_TO), placeholder="Go to…")
    player = [
        html.Span(id=PLAY),
        icon_button("chevron", "Next message", **following.next_message.on_every_click()),
        html.Label([html.Span("Speed", className="visually-hidden"), speed]),
        html.Label([html.Span("Go to a time", className="visually-hidden"), go_to], "live-go-to"),
    ]
    panel = [
        html.Div([html.H2("Live"), stop], className="section-head"),
        html.Div([html.Div(sources), html.P(hint, className="hint")], SOURCES),
        html.P(id=NAME, className="hint"),
        html.Div(player, PLAYER, **following.go_to_time.on_enter()),
        html.Div(id=NEWS),
    ]
    link = html.Button(
        "Follow a live feed…", LINK, className="text-button", **following.open_live.on_click()
    )
    tick = dcc.Interval(TICK, TICK_MILLISECONDS, disabled=True)
    return html.Div([link, html.Div(panel, PANEL, hidden=True), tick], "live")


def register(app: Dash, workspace: Workspace) -> None:
    following.open_recording.on_change(app, Input(FILE, "contents"), State(FILE, "filename"))
    app.clientside_callback(
        ClientsideFunction("live", "follow"), Input(TICK, "n_intervals"), prevent_initial_call=True
    )
    app.clientside_callback(
        ClientsideFunction("live", "isAtRest"),
        Output(TICK, "disabled"),
        *(part.input for part in (IS_PLAYING, NEXT)),
    )

    @app.callback(
        *(Output(id_, "hidden") for id_ in (LINK, PANEL, SOURCES, PLAYER)),
        *(Output(id_, "children") for id_ in (NAME, PLAY)),
        *(part.input for part in (OPENED, TITLE, SOURCE, TITLED, IS_PLAYING)),
    )
    def show(
        opened: str | None, title: Title, source: str | None, name: str, is_playing: bool
    ) -> Any:
        is_open = opened == title["opened"]
        toggles = following.play_feed.on_click(is_playing=not is_playing)
        play = icon_button(
            *(("pause", "Pause the replay") if is_playing else ("play", "Play the recording")),
            **toggles,
        )
        return is_open, not is_open, bool(source), source in (None, SERVER), name, play

    @app.callback(
        Output(NEWS, "children"), *(part.input for part in (TOLD, CHANGES, PROBLEMS, SOURCE))
    )
    def tell(
        told: Told | None, changes: list[str] | None, problems: list[str] | None, source: str | None
    ) -> Any:
        return list(news(told, changes or [], problems or [])) if source else None


def news(told: Told | None, changes: list[str], problems: list[str]) -> Iterator[Any]:
    yield html.P(told["state"] if told else "Waiting for the first message…", className="state")
    for text in (*problems, *(told["warnings"] if told else ())):
        yield html.P(text, className="warning")
    for text, entry in told["alerts"] if told else ():
        offer = html.Button(
            "Make it an incident…",
            className="text-button",
            **offer_disruption.on_click(entry=entry),
        )
        yield html.P([html.B("Alert: "), text, offer if entry else None], className="feed-alert")
    if told:
        lines: Any = [html.Li(line) for line in changes]
        named: dict[str, Any] = {"aria-label": "Changed decisions"}
        yield html.H3("Changed decisions")
        yield (
            html.Ul(lines, tabIndex=0, **named)
            if lines
            else html.P("None so far.", className="hint")
        )
