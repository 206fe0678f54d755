"""The Networks page: import and the list at the left, and the chosen network's map and tables."""

from typing import Any

from dash import Dash, Input, Output, html, no_update

from components.dashboard.networks import (
    dialog,
    feed,
    findings,
    grids,
    network_list,
    overview,
    upload,
)
from components.dashboard.networks import map as map_panel
from components.dashboard.state.network_work import WORK, Work
from components.dashboard.state.parts import ADDRESS, NETWORK, NETWORKS, STORED
from components.services.workspace import Workspace

PAGE = "networks-page"


def layout(workspace: Workspace) -> html.Div:
    inputs = html.Aside(html.Div([*upload.layout(), network_list.layout()], className="inputs"))
    main = html.Main(
        [
            feed.failure_layout(),
            html.Section([*overview.layout(), feed.layout()], className="card-like"),
            html.Div([map_panel.layout(), grids.layout()], className="network-body"),
        ]
    )
    return html.Div([inputs, main, dialog.layout()], id=PAGE)


def register(app: Dash, workspace: Workspace) -> None:
    for panel in (upload, dialog, grids, map_panel):
        panel.register(app, workspace)
    library = workspace.library
    outputs = [
        Output(map_panel.SUBJECT, "data"),
        Output(upload.DROP, "data-shown"),
        Output(network_list.SHELF, "children"),
        Output(findings.REPORT, "children"),
        *feed.OUTPUTS,
        *overview.OUTPUTS,
        *grids.OUTPUTS,
    ]

    @app.callback(
        outputs,
        WORK.input,
        Input(ADDRESS, "hash"),
        NETWORK.input,
        STORED.input,
        running=[(Output(PAGE, "className"), "checking", "")],
    )
    def show(held: Any, page: str, in_what_if: str, _: str | None) -> list[Any]:
        """Fills every panel in one answer, so that they cannot disagree."""
        if page != NETWORKS:
            return [no_update] * len(outputs)
        work = Work.read(workspace, held, in_what_if)
        draft = work.draft(workspace)
        return [
            [work.shown, draft.edits],
            work.shown,
            network_list.contents(library, work),
            findings.contents(draft, library.samples.get(work.shown)),
            *feed.contents(workspace, work),
            *overview.contents(library, draft),
            *grids.contents(draft, library.network(work.shown)),
        ]
