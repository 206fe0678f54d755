"""Choosing a drill, joining a class by its link, and going back to an attempt."""

from contextlib import suppress
from typing import Any
from urllib.parse import parse_qs

from dash import ALL, Dash, Input, Output, State, ctx, dcc, html, set_props

from components.dashboard import old_state as state
from components.dashboard.controls import button, field, icon_button, text_box, two_lines
from components.dashboard.shell import message
from components.dashboard.training import shared
from components.services.workspace import Workspace
from components.text.words import minute
from solver.model.errors import InputError
from solver.workflows.training.store import SavedDrill

CARDS, ATTEMPTS, LINK = "drill-cards", "drill-attempts", "drill-link"
INVITATION, INVITED_TO, NAME, JOIN = (f"invitation{it}" for it in ("", "-text", "-name", "-join"))


def attempts_layout() -> html.Div:
    return html.Div(id=ATTEMPTS)


def invitation_layout() -> html.Section:
    joining = [field("Your name", text_box(NAME)), button("Start", JOIN, "btn-primary")]
    parts = [html.Div(id=INVITED_TO), html.Div(joining, className="naming"), dcc.Store(id=LINK)]
    return html.Section(parts, id=INVITATION, hidden=True, className="card-like")


def cards_layout() -> html.Div:
    return html.Div(id=CARDS)


def register(app: Dash, workspace: Workspace) -> None:
    room = workspace.classroom
    _register_links(app, workspace)

    @app.callback(
        Output(CARDS, "children"),
        Output(ATTEMPTS, "children"),
        *(Input(id_, "data") for id_ in (shared.OPEN, shared.CHANGED, shared.MINE)),
    )
    def show(key: str | None, _: Any, mine: list[str] | None) -> Any:
        if key:
            return [], []
        own = [card for each in mine or () for card in _attempt(workspace, each)]
        listed = [shared.heading("Your attempts"), *own] if own else []
        return [_card(workspace, each) for each in room.offered()], listed

    @app.callback(
        Input({"drill": ALL, "to": ALL}, "n_clicks"),
        State(shared.MINE, "data"),
        prevent_initial_call=True,
    )
    def act(_: list[int], mine: list[str] | None) -> None:
        if not state.was_clicked():
            return
        key, action = ctx.triggered_id["drill"], ctx.triggered_id["to"]
        if action == "remove":
            room.store.unlist_drill(key)
            shared.look_again()
        else:
            _open(room.start(key) if action == "start" else key, mine)


def _register_links(app: Dash, workspace: Workspace) -> None:
    room = workspace.classroom

    # Dash calls back on a newly built page only for an output.
    @app.callback(Output(LINK, "data"), Input(shared.ROOT, "id"), State(state.ADDRESS, "search"))
    def follow_link(_: str, search: str | None) -> str | None:
        given = parse_qs((search or "").lstrip("?"))
        for name, store in (("drill", shared.INVITED), ("class", shared.WATCHED)):
            if name in given:
                set_props(state.ADDRESS, {"search": ""})  # or a reload would leave the attempt
                state.put(shared.OPEN, None)
                state.put(store, given[name][0])
        return search

    @app.callback(
        Output(INVITED_TO, "children"), Output(INVITATION, "hidden"), Input(shared.INVITED, "data")
    )
    def invite(key: str | None) -> Any:
        if key is None:
            return [], True
        joined = room.store.class_to_join(key)
        drill = room.drill(joined.drill).drill
        told = "Your instructor sees your name and your result."
        return [
            html.Small(joined.name),
            html.H2(drill.name),
            html.P(drill.briefing),
            html.P(told, className="hint"),
        ], False

    @app.callback(
        Input(JOIN, "n_clicks"),
        Input(NAME, "n_submit"),
        State(NAME, "value"),
        State(shared.INVITED, "data"),
        State(shared.MINE, "data"),
        prevent_initial_call=True,
    )
    def join(_: int, __: int, name: str | None, key: str | None, mine: list[str] | None) -> None:
        if key and state.was_clicked():
            _open(room.start(room.store.class_to_join(key).drill, name or "", key), mine)


def _open(attempt: str, mine: list[str] | None) -> None:
    message.clear()
    shared.remember(shared.MINE, attempt, mine)
    state.put(shared.OPEN, attempt)


def _card(workspace: Workspace, saved: SavedDrill) -> html.Article:
    drill, key = saved.drill, saved.key
    tools = [
        button("Start", {"drill": key, "to": "start"}, "btn-primary"),
        button("Share with a class", {"share-drill": key}),
    ]
    if not workspace.classroom.is_sample(key):
        tools.append(
            icon_button("bin", f"Take {drill.name} off the list", {"drill": key, "to": "remove"})
        )
    where = f"{workspace.library.title(saved.network)} · from {minute(drill.start)}"
    return html.Article(
        [html.Small(where), html.H2(drill.name), html.P(drill.briefing), html.Div(tools)],
        className="card-like",
    )


def _attempt(workspace: Workspace, key: str) -> list[html.Button]:
    with suppress(InputError):  # its class or its network has been deleted
        session = workspace.classroom.session(key)
        saved, own = session.saved, session.attempt
        reached = "see the debrief" if own.is_over else f"go on from {minute(own.now)}"
        lines = two_lines(
            session.drill.name, f"{saved.started_at.astimezone():%d %b, %H:%M} · {reached}"
        )
        return [
            html.Button(
                lines, id={"drill": key, "to": "open"}, n_clicks=0, className="network-card"
            )
        ]
    return []
