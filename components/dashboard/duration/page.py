"""The Duration page: how long a disruption will last, and which estimate to plan for."""

from dash import Dash, html

from components.dashboard.duration import estimate, facts, policies
from components.services.workspace import Workspace

PANELS = (facts, estimate, policies)


def layout(workspace: Workspace) -> html.Div:
    return html.Div([panel.layout() for panel in PANELS], id="duration-page")


def register(app: Dash, workspace: Workspace) -> None:
    for panel in PANELS:
        panel.register(app, workspace)
