"""The Dash application, and the switch between its pages."""

from pathlib import Path
from typing import Any

from dash import Dash, Input, Output, State, dcc, html, no_update

from components import state
from components.pages import networks, what_if
from components.panels import message
from components.workspace import Workspace

ASSETS = Path(__file__).resolve().parents[1] / "assets"
PAGE = """<!DOCTYPE html>
<html lang="en">
<head>{%metas%}<title>{%title%}</title><link rel="icon" href="assets/logo.svg">{%css%}</head>
<body>{%app_entry%}<footer>{%config%}{%scripts%}{%renderer%}</footer></body>
</html>"""
OTHER_PAGES = {state.NETWORKS: networks}
"""Each has `layout` and `register`, and a title in `header.PAGES`. It is built at the first visit
and stays from then on, as the what-if page does, so that no page loses its place."""
AWAY = "other-page away"


def create_app(workspace: Workspace) -> Dash:
    app = Dash(
        __name__,
        title="Turnback",
        update_title=None,
        index_string=PAGE,
        assets_folder=str(ASSETS),
        # Dash would load it last, over the styles that build on it.
        assets_ignore=r"bootstrap\.min\.css",
        external_stylesheets=["assets/vendor/bootstrap.min.css"],
        suppress_callback_exceptions=True,
        on_error=message.show_error,
    )
    app.layout = lambda: _layout(workspace)
    what_if.register(app, workspace)
    for address, page in OTHER_PAGES.items():
        page.register(app, workspace)
        _register_switch(app, workspace, address, page)
    return app


def _layout(workspace: Workspace) -> html.Div:
    shared = [
        dcc.Location(id=state.ADDRESS, refresh=False),
        dcc.Store(id=state.IMPORT, storage_type="session"),
        *(dcc.Store(id=f"{address[1:]}-is-built") for address in OTHER_PAGES),
    ]
    others = [html.Div(id=f"{address[1:]}-frame", className=AWAY) for address in OTHER_PAGES]
    return html.Div([*shared, what_if.layout(workspace), *others], id="pages")


def _register_switch(app: Dash, workspace: Workspace, address: str, page: Any) -> None:
    frame, is_built = f"{address[1:]}-frame", f"{address[1:]}-is-built"
    app.clientside_callback(
        f"(hash) => hash === '{address}' ? 'other-page' : '{AWAY}'",
        Output(frame, "className"),
        Input(state.ADDRESS, "hash"),
    )

    @app.callback(
        Output(frame, "children"),
        Output(is_built, "data"),
        Input(state.ADDRESS, "hash"),
        State(is_built, "data"),
    )
    def build(shown: str | None, built: bool | None) -> Any:
        return (page.layout(workspace), True) if shown == address and not built else no_update
