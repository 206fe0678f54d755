"""Choosing a drill, joining a class by its link, and going back to an attempt."""

from contextlib import suppress
from typing import Any

from dash import ClientsideFunction, Dash, Input, Output, State, html

from components.dashboard.controls import button, field, icon_button, text_box, two_lines
from components.dashboard.shell.form_problem import FormProblem
from components.dashboard.state.commands import bound, command
from components.dashboard.state.parts import Part
from components.dashboard.state.tab import Tab
from components.dashboard.training import shared
from components.dashboard.training.classes import share_drill
from components.dashboard.training.shared import OpenAttempt
from components.services.workspace import Workspace
from components.text.words import minute
from solver.model.errors import InputError
from solver.workflows.training.store import GONE, SavedDrill

CARDS, ATTEMPTS = "drill-cards", "drill-attempts"
TRAINEE, LATEST = Part("training", "trainee"), Part(*shared.OPEN / "key")
PROBLEM = FormProblem("invitation-problem", TRAINEE)


def attempts_layout() -> html.Div:
    return html.Div(id=ATTEMPTS)


def cards_layout() -> html.Div:
    return html.Div(id=CARDS)


def register(app: Dash, workspace: Workspace) -> None:
    PROBLEM.register(app)
    app.clientside_callback(
        ClientsideFunction("training", "remember"),
        Output(shared.MINE, "data"),
        LATEST.input,
        State(shared.MINE, "data"),
    )

    @app.callback(
        Output(CARDS, "children"),
        Output(ATTEMPTS, "children"),
        shared.LINK,
        Input(shared.MINE, "data"),
        shared.OPEN.input,
        shared.CHANGED.input,
        Input(shared.GONE_ATTEMPT, "data"),
    )
    def show(search: str | None, mine: list[str] | None, opened: OpenAttempt, *_: Any) -> Any:
        return contents(workspace, shared.invited_to(search), mine or [], opened)


def contents(
    workspace: Workspace, link: str | None, mine: list[str], opened: OpenAttempt | None
) -> tuple[list[Any], list[Any]]:
    """The drills and the attempts on offer. Under a class's `link`, only those of that class."""
    room, notice = workspace.classroom, []
    if opened and opened["link"] == link:
        if shared.session_of(workspace, opened):
            return [], []
        notice = [html.P(GONE, role="alert", className="problem")]
    if link is None:
        cards = [*notice, *(_card(workspace, each) for each in room.offered())]
    else:
        try:
            joined = room.store.class_to_join(link)
        except InputError:
            return [html.P(GONE, role="alert", className="problem")], []
        cards = [_invitation(joined.name, room.drill(joined.drill), link)]
        mine = [each.key for each in room.store.attempts(joined)[::-1] if each.key in mine]
    own = [card for key in mine if (card := _attempt(workspace, key, link))]
    return cards, [shared.heading("Your attempts"), *own] if own else []


@command
def start_drill(tab: Tab, drill: str) -> None:
    """A second click finds the attempt of the first open."""
    if not _is_playing(tab, None):
        open_attempt(tab, tab.workspace.classroom.start(drill))


@command
def join_class(tab: Tab, link: str) -> None:
    if not _is_playing(tab, link):
        room = tab.workspace.classroom
        with PROBLEM.explained(tab):
            drill = room.store.class_to_join(link).drill
            open_attempt(tab, room.start(drill, tab.get(TRAINEE, ""), link), link)


@command
def open_attempt(tab: Tab, key: str, link: str | None = None) -> None:
    tab.set(shared.OPEN, OpenAttempt(key=key, link=link))
    tab.set(shared.ORDER, None)
    tab.set(shared.CHART, None)
    tab.warn("")
    tab.focus("#drill-title")


@command
def unlist_drill(tab: Tab, drill: str) -> None:
    tab.workspace.classroom.store.unlist_drill(drill)
    shared.look_again(tab)


def _is_playing(tab: Tab, link: str | None) -> bool:
    return shared.open_session(tab) is not None and tab.get(shared.OPEN / "link") == link


def _invitation(title: str, saved: SavedDrill, link: str) -> html.Section:
    start = button("Start", "invitation-join", "btn-primary", **join_class.on_click(link=link))
    name = field("Your name", text_box(bound(TRAINEE.path)))
    parts = [
        html.Small(title),
        html.H2(saved.drill.name),
        html.P(saved.drill.briefing),
        html.P("Your instructor sees your name and your result.", className="hint"),
        html.Div([name, start], className="naming", **join_class.on_enter(link=link)),
        PROBLEM.layout(),
    ]
    return html.Section(parts, id="invitation", className="card-like")


def _card(workspace: Workspace, saved: SavedDrill) -> html.Article:
    drill, key = saved.drill, saved.key
    tools = [
        button("Start", css="btn-primary", **start_drill.on_click(drill=key)),
        button("Share with a class", **share_drill.on_click(drill=key)),
    ]
    if not workspace.classroom.is_sample(key):
        unlists = unlist_drill.on_click(drill=key)
        tools.append(icon_button("bin", f"Take {drill.name} off the list", **unlists))
    where = f"{workspace.library.title(saved.network)} · from {minute(drill.start)}"
    where += " · with an approved plan" * (drill.approved is not None)
    return html.Article(
        [html.Small(where), html.H2(drill.name), html.P(drill.briefing), html.Div(tools)],
        className="card-like",
    )


def _attempt(workspace: Workspace, key: str, link: str | None) -> html.Button | None:
    with suppress(InputError):  # its class or its network has been deleted
        session = workspace.classroom.session(key)
        started, own = session.saved.started_at.astimezone(), session.attempt
        reached = "see the debrief" if own.is_over else f"go on from {minute(own.now)}"
        lines = two_lines(session.drill.name, f"{started:%d %b, %H:%M} · {reached}")
        opens = open_attempt.on_click(key=key, link=link)
        return html.Button(lines, className="network-card", **opens)
    return None
