"""The Compare page: two plans above, and their differences and the studies below."""

from dash import Dash, dcc, html

from components.dashboard.compare import (
    chart,
    differences,
    investment,
    plan_choice,
    shared,
    studies,
)
from components.dashboard.tabs import Pane, tabs
from components.services.workspace import Workspace


def layout(workspace: Workspace) -> html.Div:
    toolbar = html.Div([*plan_choice.layout(), chart.tools_layout()], className="toolbar")
    below = tabs(
        differences.TABS,
        "About the two plans",
        ("compare", "tab"),
        Pane("studies", "Studies", studies.layout()),
        Pane(differences.KEY, differences.TITLE, differences.layout()),
        Pane("investment", "Would it pay?", investment.layout()),
    )
    return html.Div(
        [
            html.Section([toolbar, *chart.layout()], className="two-plans card-like"),
            html.Section(below, className="details card-like"),
            dcc.Store(id=shared.PAIR),
        ],
        className="compare",
    )


def register(app: Dash, workspace: Workspace) -> None:
    for panel in (plan_choice, chart, differences, studies, investment):
        panel.register(app, workspace)
