"""The Stock & crew page: what to plan above, units and duties in the middle, the diagram below."""

import dash_bootstrap_components as dbc
from dash import Dash, Input, Output, dcc, html

from components.dashboard import old_state as state
from components.dashboard.resources import charts, choices, shared, tables
from components.services.workspace import Workspace

ROOT = "resource-page"


def layout(workspace: Workspace) -> html.Div:
    options = [{"label": label, "value": tab} for tab, label in shared.TABS.items()]
    tabs = dbc.RadioItems(id=shared.TAB, options=options, value="duties", className="resource-tabs")
    head = html.Div([tabs, charts.tools_layout(), tables.tools_layout()], className="resource-head")
    views = [head, charts.layout(), *tables.layout(), choices.penalties_layout()]
    return html.Div(
        [
            choices.layout(),
            html.Section(views, className="resource-views card-like"),
            charts.diagram_layout(),
            dcc.Store(id=shared.CONTEXT),
            dcc.Store(id=shared.FRAME),
        ],
        id=ROOT,
        className="at-duties",
    )


def register(app: Dash, workspace: Workspace) -> None:
    # The panels listen to these copies only, and so cost nothing while another page is up.
    away = f"hash !== '{state.RESOURCES}' ? dash_clientside.no_update"
    copy = "{network: now.network, opened: now.opened, shown: shown ?? null, disruptions}"
    app.clientside_callback(
        f"(hash, now, shown, disruptions) => {away} : {copy}",
        Output(shared.CONTEXT, "data"),
        Input(state.ADDRESS, "hash"),
        *(Input(id_, "data") for id_ in (state.CASE, state.SHOWN, state.DISRUPTIONS)),
        Input(ROOT, "id"),  # so that it is also called when the page is built
    )
    app.clientside_callback(
        f"(hash, frame) => {away} : frame",
        Output(shared.FRAME, "data"),
        Input(state.ADDRESS, "hash"),
        Input(state.FRAME, "data"),
        Input(ROOT, "id"),
    )
    app.clientside_callback(
        "tab => `at-${tab}`", Output(ROOT, "className"), Input(shared.TAB, "value")
    )
    schedule_cache = shared.ScheduleCache(workspace)
    choices.register(app)
    charts.register(app, schedule_cache)
    tables.register(app, schedule_cache)
