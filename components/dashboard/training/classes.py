"""An instructor's classes: the link for the trainees, and their results."""

from contextlib import suppress
from datetime import datetime
from typing import Any
from urllib.parse import urlsplit

from dash import ClientsideFunction, Dash, Input, Output, State, dcc, html, no_update

from components.dashboard.controls import button, file_name, icon, icon_button, table
from components.dashboard.state.commands import command, set_value
from components.dashboard.state.parts import ADDRESS, TRAINING, Part
from components.dashboard.state.tab import Tab
from components.dashboard.training import shared
from components.services.workspace import Workspace
from components.text import drills
from solver.io.tables.sheets import Sheet, as_text, csv_bytes
from solver.model.errors import InputError
from solver.store.names import LONGEST_NAME
from solver.workflows.training.store import GONE, Class

PANEL, TITLE, LINKS, RESULTS, LIST, TICK, EXPORT, FILE = (
    f"class-{it}" for it in ("panel", "title", "links", "results", "list", "tick", "export", "file")
)
WATCHED, SHARED = Part("training", "watched"), Part("training", "shared")  # secrets of classes
QUESTION = "Delete this class, with its trainees' names and results? Its links will no longer work."
NOBODY = "No one has started yet. Results appear here as they come."


def list_layout() -> html.Div:
    return html.Div(id=LIST)


def layout() -> html.Section:
    tools = [
        button([icon("save"), "Export CSV"], EXPORT),
        icon_button("bin", "Delete the class", **delete_class.on_confirmed_click(QUESTION)),
        icon_button("close", "Close the class", **_watches(None)),
    ]
    return html.Section(
        [
            html.Div([html.H2(id=TITLE), *tools], className="drill-head"),
            html.Div(id=LINKS),
            html.Div(id=RESULTS),
            dcc.Download(id=FILE),
            dcc.Interval(TICK, 2000, max_intervals=0),
        ],
        id=PANEL,
        hidden=True,
        className="card-like for-instructor",
    )


def register(app: Dash, workspace: Workspace) -> None:
    store = workspace.classroom.store
    app.clientside_callback(
        ClientsideFunction("training", "remember"),
        Output(shared.TAUGHT, "data"),
        SHARED.input,
        State(shared.TAUGHT, "data"),
    )
    # Dash calls back on a newly built page only for an output.
    app.clientside_callback(
        ClientsideFunction("training", "followResultsLink"), Output(PANEL, "title"), shared.LINK
    )

    def watched(secret: str | None, search: str | None) -> Class | None:
        with suppress(InputError):  # it has been deleted
            return None if shared.invited_to(search) else store.class_to_watch(secret or "")
        return None

    @app.callback(
        Output(PANEL, "hidden"),
        *(Output(id_, "children") for id_ in (TITLE, LINKS, LIST)),
        WATCHED.input,
        shared.LINK,
        Input(shared.TAUGHT, "data"),
        State(ADDRESS, "href"),
    )
    def show(secret: str | None, search: str | None, taught: list[str] | None, here: str) -> Any:
        cards = [
            html.Button(html.Strong(own.name), className="network-card", **_watches(each))
            for each in taught or ()
            if (own := watched(each, search))
        ]
        listed = [shared.heading("Your classes"), *cards] if cards else []
        if (own := watched(secret, search)) is None:
            return True, "", [], listed
        links = [
            _link("For the trainees", f"drill={own.key}", here),
            _link("For you: these results", f"class={secret}", here),
        ]
        return False, own.name, links, listed

    @app.callback(
        Output(RESULTS, "children"),
        Output(TICK, "max_intervals"),
        WATCHED.input,
        shared.LINK,
        Input(TICK, "n_intervals"),
        shared.OPEN.input,
        Input(ADDRESS, "hash"),
    )
    def follow(secret: str | None, search: str, ticks: int | None, playing: Any, page: str) -> Any:
        if playing or page != TRAINING or not secret:
            return [], 0
        if (own := watched(secret, search)) is None:
            return html.P(GONE, className="hint empty"), 0
        sheet = _sheet(workspace, own)
        rows = [list(map(as_text, row)) for row in sheet.rows]
        results = table([drills.RESULT_COLUMNS[name] for name in sheet.header], rows)
        return results if rows else html.P(NOBODY, className="hint empty"), (ticks or 0) + 1

    @app.callback(
        Output(FILE, "data"), Input(EXPORT, "n_clicks"), WATCHED.state, prevent_initial_call=True
    )
    def export(clicks: int, secret: str | None) -> Any:
        if not (clicks and secret):
            return no_update
        own = store.class_to_watch(secret)
        return dcc.send_bytes(csv_bytes(_sheet(workspace, own)), f"{file_name(own.name)}.csv")


@command
def share_drill(tab: Tab, drill: str) -> None:
    room = tab.workspace.classroom
    key = room.stored(drill)
    name = f"{room.drill(key).drill.name[: LONGEST_NAME - 20]}, {datetime.now():%d %b %H:%M}"
    secret = room.store.add_class(name, key).secret
    tab.set(SHARED, secret)
    tab.set(WATCHED, secret)
    tab.focus(f"#{LINKS} button")


@command
def watch_class(tab: Tab, secret: str) -> None:
    """assets/scripts/training.js sends it for an instructor's link."""
    tab.set(WATCHED, tab.workspace.classroom.store.class_to_watch(secret).secret)
    tab.set(shared.OPEN, None)


@command
def delete_class(tab: Tab) -> None:
    tab.workspace.classroom.store.delete_class(tab.get(WATCHED, ""))
    tab.set(WATCHED, None)
    shared.look_again(tab)


def _watches(secret: str | None) -> dict[str, Any]:
    return set_value.on_click(path=WATCHED.path, value=secret)


def _sheet(workspace: Workspace, own: Class) -> Sheet:
    """Until the optimiser has played, there are costs and no points."""
    attempts = workspace.classroom.store.attempts(own)
    return drills.class_sheet(attempts, workspace.classroom.marks(own.drill, attempts))


def _link(label: str, query: str, here: str) -> html.Div:
    address = urlsplit(here)._replace(query=query, fragment=TRAINING[1:]).geturl()
    copies: Any = {"data-copy": address}  # assets/save_and_share.js copies it
    copier = html.Button([icon("link"), "Copy link"], className="btn btn-sm btn-plain", **copies)
    return html.Div([html.Span(label), html.A(address, href=address, target="_blank"), copier])
