"""The what-if page: inputs at the left, figures above, the diagram in the middle, lists below."""

from dash import Dash, html

from components.dashboard import old_state as state
from components.dashboard.compare import page as compare
from components.dashboard.duration import page as duration
from components.dashboard.passengers import page as passengers
from components.dashboard.passengers import weights_note
from components.dashboard.resources import page as resources
from components.dashboard.shell import header, message, navigation
from components.dashboard.shell.navigation import Pages
from components.dashboard.what_if import (
    corridor,
    details,
    diagram,
    disruption_form,
    disruption_list,
    entry_delays,
    key_figures,
    notes,
    plan_display,
    settings,
    solve_controls,
    steering,
    train_map,
    views,
)
from components.services.workspace import OPENING_EXAMPLE, OPENING_JOB, OPENING_NETWORK, Workspace

SUBPAGES: Pages = {
    # Each has `layout` and `register`, and a title in `state.PAGES`.
    state.PASSENGERS: passengers,
    state.COMPARE: compare,
    state.DURATION: duration,
    state.RESOURCES: resources,
}
"""They keep this page's scenario and key figures, and replace its chart."""


def layout(workspace: Workspace) -> html.Div:
    workspace.renew_opening()
    network, scenario = workspace.opening.network, workspace.opening.scenario
    first = state.opened(OPENING_NETWORK, network, OPENING_EXAMPLE, scenario, OPENING_JOB)
    return html.Div(
        [*state.stores(first), header.layout(), _inputs(workspace), _results(), message.layout()],
        className="page",
    )


def register(app: Dash, workspace: Workspace) -> None:
    message.register(app)
    for panel in (
        header,
        disruption_list,
        disruption_form,
        settings,
        solve_controls,
        weights_note,
        entry_delays,
        views,
        corridor,
        diagram,
        train_map,
        details,
        steering,
        plan_display,
    ):
        panel.register(app, workspace)
    navigation.register(app, workspace, SUBPAGES, "subpage")


def _inputs(workspace: Workspace) -> html.Aside:
    panels = [
        *disruption_list.layout(),
        disruption_form.layout(),
        *steering.sidebar_layout(),
        weights_note.layout(),
        settings.layout(),
        entry_delays.layout(),
        solve_controls.options_layout(),
    ]
    return html.Aside(
        [
            header.case_layout(workspace, steering.history.layout()),
            html.Div(panels, className="inputs"),
            settings.problem_layout(),
        ]
    )


def _results() -> html.Main:
    summary = html.Div([key_figures.layout(), solve_controls.layout()], className="summary")
    stations = html.Div(corridor.layout(), className="corridor-choice in-diagram in-blocking")
    toolbar = html.Div(
        [stations, *views.choices_layout(), train_map.tools_layout(), diagram.tools_layout()],
        className="toolbar",
    )
    chart = html.Section(
        [views.layout(), toolbar, *diagram.layout(train_map.layout())], className="chart card-like"
    )
    return html.Main(
        [
            html.Section(
                [summary, solve_controls.problem_layout(), notes.layout()], className="card-like"
            ),
            html.Div(
                [
                    chart,
                    details.layout(),
                    steering.card.layout(),
                    *navigation.frames(SUBPAGES, "subpage"),
                ],
                id="bench",
                className="bench",
            ),
        ]
    )
