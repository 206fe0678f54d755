"""The Dash application."""

from pathlib import Path

from dash import Dash

from components.pages import what_if
from components.panels import message
from components.workspace import Workspace

ASSETS = Path(__file__).resolve().parents[1] / "assets"
PAGE = """<!DOCTYPE html>
<html lang="en">
<head>{%metas%}<title>{%title%}</title><link rel="icon" href="assets/logo.svg">{%css%}</head>
<body>{%app_entry%}<footer>{%config%}{%scripts%}{%renderer%}</footer></body>
</html>"""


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
    app.layout = lambda: what_if.layout(workspace)
    what_if.register(app, workspace)
    return app
