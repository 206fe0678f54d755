"""The map, its legend, and the selection that it shares with the grids."""

from typing import Any

from dash import ClientsideFunction, Dash, Input, Output, State, dcc, html

from components.dashboard.controls import button
from components.dashboard.networks.grids import GRIDS, SEARCH
from components.dashboard.what_if.diagram import BLANK, CONFIG
from components.figures.network_map import MapView, network_map
from components.services.workspace import Workspace

GRAPH, NOTE, FIT = "network-map", "map-note", "map-fit"
SEEN, SELECTED = "map-viewport", "map-selected"
SUBJECT = "map-subject"  # the key of the network on display, and the edits to it
KEYS = {
    "turning": "Trains can turn",
    "halt": "Other station",
    "single": "1 track",
    "double": "2 tracks",
    "multiple": "3 or more",
}


def layout() -> html.Section:
    graph = dcc.Graph(id=GRAPH, figure=BLANK, config=CONFIG, responsive=True)
    keys = [html.Span([html.I(className=f"key {role}"), text]) for role, text in KEYS.items()]
    return html.Section(
        [
            html.Div(
                [html.Span(id=NOTE), button("Fit", FIT, title="Show the whole network")],
                className="map-tools",
            ),
            html.Div(graph, className="canvas"),
            html.Div(keys, className="map-legend"),
            dcc.Store(id=SEEN, data={}),
            dcc.Store(id=SELECTED),
            dcc.Store(id=SUBJECT),
        ],
        className="chart card-like",
    )


def register(app: Dash, workspace: Workspace) -> None:
    app.clientside_callback(
        ClientsideFunction("networks", "readMapView"),
        Output(SEEN, "data"),
        Input(GRAPH, "relayoutData"),
        State(SEEN, "data"),
        State(GRAPH, "id"),
        prevent_initial_call=True,
    )
    app.clientside_callback(
        ClientsideFunction("networks", "select"),
        Output(SELECTED, "data"),
        Output(SEARCH, "value"),
        Input(GRAPH, "clickData"),
        *(Input(GRIDS[table], "cellClicked") for table in ("stations", "sections")),
        prevent_initial_call=True,
    )

    @app.callback(
        Output(GRAPH, "figure"),
        Output(NOTE, "children"),
        Input(SUBJECT, "data"),
        Input(SEEN, "data"),
        Input(SELECTED, "data"),
        Input(FIT, "n_clicks"),
        prevent_initial_call=True,
    )
    def draw(subject: Any, seen: Any, selected: Any, fits: int) -> Any:
        if subject is None:
            return BLANK, None
        base, edits = subject
        revision = f"{base}/{fits}"
        view = MapView(
            size=tuple(seen.get("size", MapView.size)),
            zoom=tuple(seen["zoom"]) if seen.get("revision") == revision else None,
            selected=tuple(selected or ()),
            revision=revision,
        )
        figure = network_map(workspace.corrections.draft(base, edits).network, view)
        return figure, figure["layout"]["meta"]["note"]
