"""The what-if page: inputs at the left, figures above, the diagram in the middle, lists below."""

from typing import Any

from dash import Dash, dcc, html

from components.dashboard.shell import header, message
from components.dashboard.what_if import (
    corridor,
    details,
    diagram,
    key_figures,
    notes,
    plan_display,
    presenting,
    sidebar,
    solve_controls,
    steering,
    train_map,
    views,
)
from components.figures import templates
from components.services.workspace import Workspace


def layout(workspace: Workspace, subpages: list[Any]) -> html.Div:
    """`subpages` take the place of the chart."""
    parts = [
        header.layout(presenting.start_button()),
        sidebar.layout(workspace),
        _results(subpages),
        message.layout(),
    ]
    looks = {"light": templates.LIGHT, "dark": templates.DARK, "colours": templates.DARK_COLOURS}
    themes = dcc.Store(id="chart-themes", data=looks)  # for assets/scripts/chart_theme.js
    return html.Div([themes, *plan_display.stores(), *parts], className="page")


def register(app: Dash, workspace: Workspace) -> None:
    message.register(app)
    for panel in (header, sidebar, views, corridor, diagram, train_map, details, plan_display):
        panel.register(app, workspace)
    key_figures.register(app, workspace)
    presenting.register(app, workspace)


def _results(subpages: list[Any]) -> html.Main:
    summary = html.Div([key_figures.layout(), solve_controls.layout()], className="summary")
    stations = html.Div(corridor.layout(), className="corridor-choice")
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
            presenting.layout(),
            presenting.comparison_layout(),
            html.Div(
                [
                    chart,
                    details.layout(),
                    steering.card.layout(),
                    *subpages,
                ],
                id="bench",
                className="bench",
            ),
        ]
    )
