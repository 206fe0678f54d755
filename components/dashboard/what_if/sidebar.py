"""The inputs at the left of the what-if page."""

from dash import Dash, html

from components.dashboard.controls import folded
from components.dashboard.shell import header
from components.dashboard.what_if import (
    disruption_form,
    disruption_list,
    entry_delays,
    settings,
    solve_controls,
    steering,
    weights_note,
)
from components.services.workspace import Workspace


def register(app: Dash, workspace: Workspace) -> None:
    for panel in (
        disruption_list,
        disruption_form,
        settings,
        solve_controls,
        weights_note,
        entry_delays,
        steering,
    ):
        panel.register(app, workspace)


def layout(workspace: Workspace) -> html.Aside:
    panels = [
        *disruption_list.layout(),
        disruption_form.layout(),
        *steering.sidebar_layout(),
        weights_note.layout(),
        settings.layout(),
        folded("Entry delays", *entry_delays.layout()),
        solve_controls.options_layout(),
    ]
    return html.Aside(
        [
            header.case_layout(workspace, steering.history.layout()),
            html.Div(panels, className="inputs"),
            settings.problem_layout(),
        ]
    )
