"""The Book page."""

from dash import Dash, html

from components.workspace import Workspace


def layout(workspace: Workspace) -> html.Div:
    return html.Div()


def register(app: Dash, workspace: Workspace) -> None:
    pass
