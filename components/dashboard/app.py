"""The Dash application."""

from pathlib import Path

from dash import Dash, dcc, html

from components.dashboard import old_state as state
from components.dashboard.book import page as book
from components.dashboard.networks import page as networks
from components.dashboard.shell import message, navigation
from components.dashboard.training import page as training
from components.dashboard.what_if import page as what_if
from components.services.workspace import Workspace

ASSETS = Path(__file__).resolve().parents[2] / "assets"
PAGE = """<!DOCTYPE html>
<html lang="en">
<head>{%metas%}<title>{%title%}</title><link rel="icon" href="assets/logo.svg">{%css%}
<script src="assets/theme.js"></script></head>
<body>{%app_entry%}<footer>{%config%}{%scripts%}{%renderer%}</footer></body>
</html>"""
OTHER_PAGES = {state.TRAINING: training, state.BOOK: book, state.NETWORKS: networks}
"""Each has `layout` and `register`, and a title in `state.PAGES`."""


def create_app(workspace: Workspace) -> Dash:
    app = Dash(
        __name__,
        title="Turnback",
        update_title=None,
        index_string=PAGE,
        assets_folder=str(ASSETS),
        # Dash would load both last: after the styles that build on one, and the first paint.
        assets_ignore=r"bootstrap\.min\.css|^theme\.js",
        external_stylesheets=["assets/vendor/bootstrap.min.css"],
        suppress_callback_exceptions=True,
        on_error=message.show_error,
    )
    app.layout = lambda: _layout(workspace)
    what_if.register(app, workspace)
    navigation.register(app, workspace, OTHER_PAGES, "other-page")
    return app


def _layout(workspace: Workspace) -> html.Div:
    shared = [
        dcc.Location(id=state.ADDRESS, refresh=False),
        dcc.Store(id=state.IMPORT, storage_type="session"),
    ]
    others = navigation.frames(OTHER_PAGES, "other-page")
    return html.Div([*shared, what_if.layout(workspace), *others], id="pages")
