"""The Networks page: import and the list at the left, and the chosen network's map and tables."""

from typing import Any

from dash import Dash, Input, Output, State, html, no_update

from components.dashboard import old_state as state
from components.dashboard.networks import (
    dialog,
    feed,
    findings,
    grids,
    network_list,
    overview,
    shared,
    upload,
)
from components.dashboard.networks import map as map_panel
from components.dashboard.networks.shared import AllEdits, PageState
from components.dashboard.old_state import TabCase
from components.dashboard.shell import message
from components.services.workspace import OPENING_NETWORK, Workspace
from solver.model.errors import InputError

PAGE = "networks-page"
GONE = "The server no longer has the unsaved network that was here. Import its file again."


def layout(workspace: Workspace) -> html.Div:
    inputs = html.Aside(html.Div([*upload.layout(), network_list.layout()], className="inputs"))
    main = html.Main(
        [
            feed.failure_layout(),
            html.Section([*overview.layout(), feed.layout()], className="card-like"),
            html.Div([map_panel.layout(), grids.layout()], className="network-body"),
        ]
    )
    return html.Div([*shared.stores(), inputs, main, dialog.layout()], id=PAGE)


def register(app: Dash, workspace: Workspace) -> None:
    for panel in (upload, network_list, feed, overview, dialog, grids, map_panel):
        panel.register(app, workspace)
    library = workspace.library
    outputs = [
        Output(shared.ON_DISPLAY, "data"),
        Output(network_list.SHELF, "children"),
        Output(findings.REPORT, "children"),
        *overview.OUTPUTS,
        *grids.OUTPUTS,
    ]

    @app.callback(
        outputs,
        Input(shared.PAGE_STATE, "data"),
        Input(shared.EDITS, "data"),
        Input(state.ADDRESS, "hash"),
        State(state.CASE, "data"),
        running=[(Output(PAGE, "className"), "checking", "")],
    )
    def show(own: PageState, edits: AllEdits, page: str, case: TabCase) -> list[Any]:
        """Fills every panel in one answer, so that they cannot disagree."""
        base = own["shown"]
        if page != state.NETWORKS:
            return [no_update] * len(outputs)
        if base is None or not library.has(base):
            if base:
                message.show_error(InputError(GONE))
            first = case["network"] if library.has(case["network"]) else OPENING_NETWORK
            state.put(shared.PAGE_STATE, {**own, "shown": first})
            return [no_update] * len(outputs)
        draft = workspace.corrections.draft(base, edits.get(base))
        return [
            base,
            network_list.contents(library, own, edits),
            findings.contents(draft, library.samples.get(base)),
            *overview.contents(library, draft),
            *grids.contents(draft, library.network(base)),
        ]
