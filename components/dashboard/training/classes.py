"""An instructor's classes: the link for the trainees, and their results."""

from contextlib import suppress
from datetime import datetime
from typing import Any
from urllib.parse import urlsplit

from dash import ALL, Dash, Input, Output, State, ctx, dcc, html, no_update

from components.dashboard import old_state as state
from components.dashboard.controls import button, file_name, icon, icon_button, table
from components.dashboard.training import shared
from components.services.workspace import Workspace
from components.text import drills
from solver.io.tables.sheets import Sheet, as_text, csv_bytes
from solver.model.errors import InputError
from solver.store.names import LONGEST_NAME
from solver.workflows.training.store import Class

PANEL, TITLE, LINKS, RESULTS, LIST, TICK = (
    f"class-{it}" for it in ("panel", "title", "links", "results", "list", "tick")
)
EXPORT, FILE, DELETE, SURE, CLOSE = (
    f"class-{it}" for it in ("export", "file", "delete", "sure", "close")
)
QUESTION = "Delete this class, with its trainees' names and results? Its links will no longer work."


def list_layout() -> html.Div:
    return html.Div(id=LIST)


def layout() -> html.Section:
    tools = [
        button([icon("save"), "Export CSV"], EXPORT),
        icon_button("bin", "Delete the class", DELETE),
        icon_button("close", "Close the class", CLOSE),
    ]
    return html.Section(
        [
            html.Div([html.H2(id=TITLE), *tools], className="drill-head"),
            html.Div(id=LINKS),
            html.Div(id=RESULTS),
            dcc.Download(id=FILE),
            dcc.ConfirmDialog(id=SURE, message=QUESTION),
            dcc.Interval(TICK, 2000, max_intervals=0),
        ],
        id=PANEL,
        hidden=True,
        className="card-like",
    )


def register(app: Dash, workspace: Workspace) -> None:
    store, watched = workspace.classroom.store, State(shared.WATCHED, "data")
    _register_choosing(app, workspace)

    @app.callback(
        Output(PANEL, "hidden"),
        Output(TITLE, "children"),
        Output(LINKS, "children"),
        Input(shared.WATCHED, "data"),
        State(state.ADDRESS, "href"),
    )
    def show(secret: str | None, here: str) -> Any:
        if secret is None:
            return True, "", []
        own = store.class_to_watch(secret)
        links = {
            "For the trainees": f"drill={own.key}",
            "For you: these results": f"class={secret}",
        }
        return False, own.name, [_link(label, query, here) for label, query in links.items()]

    @app.callback(
        Output(RESULTS, "children"),
        Output(TICK, "max_intervals"),
        Input(shared.WATCHED, "data"),
        Input(TICK, "n_intervals"),
        Input(shared.OPEN, "data"),
        Input(state.ADDRESS, "hash"),
    )
    def follow(secret: str | None, ticks: int | None, attempt: str | None, page: str) -> Any:
        if secret is None or attempt or page != state.TRAINING:
            return [], 0
        rows = [
            [as_text(cell) for cell in row]
            for row in _sheet(workspace, store.class_to_watch(secret)).rows
        ]
        nobody = html.P(
            "No one has started yet. Results appear here as they come.", className="hint empty"
        )
        return table(list(drills.RESULT_COLUMNS.values()), rows) if rows else nobody, (
            ticks or 0
        ) + 1

    @app.callback(
        Output(FILE, "data"), Input(EXPORT, "n_clicks"), watched, prevent_initial_call=True
    )
    def export(clicks: int, secret: str | None) -> Any:
        if not (clicks and secret):
            return no_update
        own = store.class_to_watch(secret)
        return dcc.send_bytes(csv_bytes(_sheet(workspace, own)), f"{file_name(own.name)}.csv")

    app.clientside_callback(
        "(clicks) => clicks > 0", Output(SURE, "displayed"), Input(DELETE, "n_clicks")
    )

    @app.callback(
        Input(CLOSE, "n_clicks"), Input(SURE, "submit_n_clicks"), watched, prevent_initial_call=True
    )
    def close(_: int, __: int, secret: str | None) -> None:
        if secret and state.was_clicked():
            if ctx.triggered_id == SURE:
                store.delete_class(secret)
            state.put(shared.WATCHED, None)


def _register_choosing(app: Dash, workspace: Workspace) -> None:
    room = workspace.classroom

    @app.callback(
        Input({"share-drill": ALL}, "n_clicks"),
        State(shared.TAUGHT, "data"),
        prevent_initial_call=True,
    )
    def share(_: list[int], taught: list[str] | None) -> None:
        if state.was_clicked():
            key = room.stored(ctx.triggered_id["share-drill"])
            name = (
                f"{room.drill(key).drill.name[: LONGEST_NAME - 20]}, {datetime.now():%d %b %H:%M}"
            )
            made = room.store.add_class(name, key)
            shared.remember(shared.TAUGHT, made.secret, taught)
            state.put(shared.WATCHED, made.secret)

    @app.callback(Input({"watch-class": ALL}, "n_clicks"), prevent_initial_call=True)
    def watch(_: list[int]) -> None:
        if state.was_clicked():
            state.put(shared.WATCHED, ctx.triggered_id["watch-class"])

    @app.callback(
        Output(LIST, "children"), Input(shared.TAUGHT, "data"), Input(shared.WATCHED, "data")
    )
    def list_classes(taught: list[str] | None, _: str | None) -> list[Any]:
        cards = []
        for secret in taught or ():
            with suppress(InputError):  # it has been deleted
                name = html.Strong(room.store.class_to_watch(secret).name)
                cards.append(
                    html.Button(
                        name, id={"watch-class": secret}, n_clicks=0, className="network-card"
                    )
                )
        return [shared.heading("Your classes"), *cards] if cards else []


def _sheet(workspace: Workspace, own: Class) -> Sheet:
    """Until the optimiser has played, there are costs and no points."""
    room = workspace.classroom
    return drills.class_sheet(room.store.attempts(own), room.optimiser_cost(own.drill))


def _link(label: str, query: str, here: str) -> html.Div:
    address = urlsplit(here)._replace(query=query, fragment=state.TRAINING[1:]).geturl()
    copies: Any = {"data-copy": address}  # assets/save_and_share.js copies it
    copier = html.Button([icon("link"), "Copy link"], className="btn btn-sm btn-plain", **copies)
    return html.Div([html.Span(label), html.A(address, href=address, target="_blank"), copier])
