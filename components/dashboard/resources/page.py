"""The Stock & crew page: what to plan above, units and duties in the middle, the diagram below."""

import dash_bootstrap_components as dbc
from dash import Dash, Output, html

from components.dashboard.resources import charts, choices, shared, tables
from components.dashboard.state.commands import bound
from components.services.workspace import Workspace

ROOT = "resource-page"


def layout(workspace: Workspace) -> html.Div:
    chosen = bound(shared.TAB.path, "duties")
    tabs = dbc.RadioItems(id=chosen, options=shared.TABS, className="resource-tabs")
    head = html.Div([tabs, charts.tools_layout(), tables.tools_layout()], className="resource-head")
    views = [head, charts.layout(), *tables.layout(), choices.penalties_layout()]
    return html.Div(
        [
            choices.layout(),
            html.Section(views, className="resource-views card-like"),
            charts.diagram_layout(),
        ],
        id=ROOT,
        className="at-duties",
    )


def register(app: Dash, workspace: Workspace) -> None:
    @app.callback(Output(ROOT, "className"), shared.TAB.input)
    def show_tab(tab: str | None) -> str:
        return f"at-{tab or 'duties'}"

    schedule_cache = shared.ScheduleCache(workspace)
    charts.register(app, workspace, schedule_cache)
    tables.register(app, schedule_cache)
