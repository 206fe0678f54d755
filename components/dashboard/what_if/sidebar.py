"""The inputs at the left of the what-if page."""

from typing import Any

from dash import Dash, html

from components.dashboard.shell import header
from components.dashboard.what_if import (
    advanced,
    disruption_form,
    disruption_list,
    infrastructure,
    settings,
    solve_controls,
    steering,
    weights_note,
)
from components.dashboard.what_if.live import panel as live
from components.services.workspace import Workspace

PANELS = (disruption_list, disruption_form, live, steering, settings, weights_note, advanced)


def register(app: Dash, workspace: Workspace) -> None:
    for panel in (*PANELS, infrastructure, solve_controls):
        panel.register(app, workspace)


def layout(workspace: Workspace) -> html.Aside:
    panels = [
        *disruption_list.layout(),
        disruption_form.layout(),
        infrastructure.list_layout(),
        live.layout(workspace),
        *steering.sidebar_layout(),
        *settings.layout(),
        weights_note.layout(),
        advanced.layout(),
    ]
    named: dict[str, Any] = {"aria-label": "Scenario"}
    return html.Aside(
        [
            header.case_layout(workspace, steering.history.layout()),
            html.Div(panels, className="inputs"),
            html.Div([settings.problem_layout(), solve_controls.solve_button()], className="foot"),
        ],
        **named,
    )
