"""The Networks page: import and the list at the left, and the chosen network's map and tables."""

from typing import Any

from dash import Dash, Input, Output, State, html, no_update

from components import state
from components.panels import message
from components.panels.networks import desk, dialog, feed, findings, grids, overview, shelf, upload
from components.panels.networks import map as map_panel
from components.panels.networks.desk import AllEdits, Desk
from components.state import Case
from components.workspace import OPENING_NETWORK, Workspace
from solver.model.errors import InputError

PAGE = "networks-page"
GONE = "The server no longer has the unsaved network that was here. Import its file again."


def layout(workspace: Workspace) -> html.Div:
    inputs = html.Aside(html.Div([*upload.layout(), shelf.layout()], className="inputs"))
    main = html.Main(
        [
            feed.failure_layout(),
            html.Section([*overview.layout(), feed.layout()], className="card-like"),
            html.Div([map_panel.layout(), grids.layout()], className="network-body"),
        ]
    )
    return html.Div([*desk.stores(), inputs, main, dialog.layout()], id=PAGE)


def register(app: Dash, workspace: Workspace) -> None:
    for panel in (upload, shelf, feed, overview, dialog, grids, map_panel):
        panel.register(app, workspace)
    library = workspace.library
    outputs = [
        Output(desk.ON_DISPLAY, "data"),
        Output(shelf.SHELF, "children"),
        Output(findings.REPORT, "children"),
        *overview.OUTPUTS,
        *grids.OUTPUTS,
    ]

    @app.callback(
        outputs,
        Input(desk.DESK, "data"),
        Input(desk.EDITS, "data"),
        Input(state.ADDRESS, "hash"),
        State(state.CASE, "data"),
        running=[(Output(PAGE, "className"), "checking", "")],
    )
    def show(own: Desk, edits: AllEdits, page: str, case: Case) -> list[Any]:
        """Fills every panel in one answer, so that they cannot disagree."""
        base = own["shown"]
        if page != state.NETWORKS:
            return [no_update] * len(outputs)
        if base is None or not library.has(base):
            if base:
                message.show_error(InputError(GONE))
            first = case["network"] if library.has(case["network"]) else OPENING_NETWORK
            state.put(desk.DESK, {**own, "shown": first})
            return [no_update] * len(outputs)
        draft = workspace.corrections.draft(base, edits.get(base))
        return [
            base,
            shelf.contents(library, own, edits),
            findings.contents(draft, library.samples.get(base)),
            *overview.contents(library, draft),
            *grids.contents(draft, library.network(base)),
        ]
