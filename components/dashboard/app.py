"""The Dash application."""

from pathlib import Path

from dash import Dash, html

from components.dashboard.book import page as book
from components.dashboard.compare import page as compare
from components.dashboard.duration import page as duration
from components.dashboard.networks import page as networks
from components.dashboard.passengers import page as passengers
from components.dashboard.resources import page as resources
from components.dashboard.shell import message, navigation
from components.dashboard.state import channel, parts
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
# Each page has `layout` and `register`. A subpage keeps the what-if page's scenario and figures.
SUBPAGES = {
    parts.PASSENGERS: passengers,
    parts.COMPARE: compare,
    parts.DURATION: duration,
    parts.RESOURCES: resources,
}
OTHER_PAGES = {parts.TRAINING: training, parts.BOOK: book, parts.NETWORKS: networks}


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
    navigation.register(app, workspace, SUBPAGES | OTHER_PAGES)
    channel.register(app, workspace)
    return app


def _layout(workspace: Workspace) -> html.Div:
    first = what_if.layout(workspace, navigation.frames(SUBPAGES, "subpage"))
    others = navigation.frames(OTHER_PAGES, "other-page")
    return html.Div([*channel.layout(workspace), first, *others], id="pages")
