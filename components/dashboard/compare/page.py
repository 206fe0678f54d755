"""The Compare page: two plans above; their differences, the studies and the kept plans below."""

import dash_bootstrap_components as dbc
from dash import Dash, Input, Output, dcc, html

from components.dashboard import old_state as state
from components.dashboard.compare import (
    chart,
    differences,
    kept_plans,
    plan_choice,
    shared,
    studies,
)
from components.services.workspace import Workspace


def layout(workspace: Workspace) -> html.Div:
    toolbar = html.Div([*plan_choice.layout(), chart.tools_layout()], className="toolbar")
    tabs = [
        dbc.Tab(studies.layout(), tab_id="studies", label="Studies"),
        dbc.Tab(
            differences.layout(), id=differences.TAB, tab_id="differences", label=differences.TITLE
        ),
        dbc.Tab(kept_plans.layout(), id=kept_plans.TAB, tab_id="kept", label=kept_plans.TITLE),
    ]
    below = [dbc.Tabs(tabs, id=shared.TABS, active_tab="studies"), kept_plans.form_layout()]
    return html.Div(
        [
            html.Section([toolbar, *chart.layout()], className="two-plans card-like"),
            html.Section(below, className="details card-like"),
            *(
                dcc.Store(id=id_)
                for id_ in (shared.CONTEXT, shared.FRAME, shared.PAIR, shared.KEPT)
            ),
        ],
        className="compare",
    )


def register(app: Dash, workspace: Workspace) -> None:
    # The panels listen to these copies only, and so cost nothing while another page is up.
    away = f"hash !== '{state.COMPARE}' ? dash_clientside.no_update"
    app.clientside_callback(
        f"""(hash, now, shown, entries, settings) => {away}
            : {{network: now.network, shown: shown ?? null, entries, settings}}""",
        Output(shared.CONTEXT, "data"),
        Input(state.ADDRESS, "hash"),
        *(
            Input(id_, "data")
            for id_ in (state.CASE, state.SHOWN, state.DISRUPTIONS, state.SETTINGS)
        ),
        Input(shared.TABS, "id"),  # so that it is also called when the page is built
    )
    app.clientside_callback(
        f"(hash, frame) => {away} : frame",
        Output(shared.FRAME, "data"),
        Input(state.ADDRESS, "hash"),
        Input(state.FRAME, "data"),
        Input(shared.TABS, "id"),
    )
    for panel in (plan_choice, chart, differences, studies, kept_plans):
        panel.register(app, workspace)
