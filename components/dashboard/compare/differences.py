"""The difference in each figure, and the list of the decisions that differ."""

from functools import lru_cache
from typing import Any

from dash import Dash, Input, Output, State, html

from components.dashboard import grids
from components.dashboard import old_state as state
from components.dashboard.compare import shared
from components.dashboard.compare.shared import Pair
from components.dashboard.what_if import views
from components.figures import focus as focusing
from components.figures.frame import Frame
from components.services.workspace import Result, Workspace
from components.text.comparison import FigureRow, difference_rows, figure_rows, pricing_text
from components.text.rows import Row
from solver.analysis.comparison import compare_plans
from solver.analysis.differences import list_differences
from solver.model.network import Network
from solver.model.plan import Plan

TAB, FIGURES, GRID = "compare-differences-tab", "compare-figures", "compare-differences"
TITLE = "Differences"
COLUMNS = [
    {"field": "kind", "headerName": "Decision", "flex": 1.1, "minWidth": 96},
    {"field": "train", "headerName": "Train", "cellClass": "train", "flex": 0.7},
    {"field": "time", "headerName": "Due", "flex": 0.6, "minWidth": 58, **grids.TIME},
    {"field": "place", "headerName": "Where", "flex": 2.6, "tooltipField": "place"},
    {"field": "one", "headerName": "In A", "flex": 2.2, "tooltipField": "one"},
    {"field": "other", "headerName": "In B", "flex": 2.2, "tooltipField": "other"},
]


def layout() -> html.Div:
    grid = grids.grid(GRID, COLUMNS, "No decisions differ")
    return html.Div([html.Div(id=FIGURES), html.Div(grid)], className="compare-differences")


def register(app: Dash, workspace: Workspace) -> None:
    @app.callback(
        Output(FIGURES, "children"),
        Output(GRID, "rowData"),
        Output(TAB, "label"),
        Input(shared.PAIR, "data"),
    )
    def show(pair: Pair | None) -> tuple[Any, list[Row], str]:
        one, other = shared.results_of(workspace, pair) if pair else (None, None)
        if one is None or other is None:
            return html.P("Choose two plans above to see how they differ.", "no-pair"), [], TITLE
        comparison = compare_plans(*one, other.plan, other.scenario)
        rows = difference_rows(one.network, comparison.differences)
        figures = [_table(figure_rows(comparison)), html.P(_footnote(one, other))]
        return figures, rows, f"{TITLE} ({len(rows):,})"

    @app.callback(
        Input(GRID, "cellClicked"),
        State(shared.PAIR, "data"),
        State(state.FRAME, "data"),
        prevent_initial_call=True,
    )
    def focus(click: Any, pair: Pair, frame: Frame) -> None:
        one, other = shared.results_of(workspace, pair) if click else (None, None)
        if one and other and (row := grids.clicked(_rows(one.network, one.plan, other.plan))):
            state.point_at(focusing.focused(one.network, frame, row["focus"]))
            views.show_station(row["focus"]["station"])

    grids.follow_selection(app, GRID)


@lru_cache(maxsize=4)
def _rows(network: Network, one: Plan, other: Plan) -> list[Row]:
    return difference_rows(network, list_differences(network, one, other))


def _table(rows: list[FigureRow]) -> html.Table:
    letters = (html.Span(letter, className=f"letter {letter.lower()}") for letter in shared.LETTERS)
    headings: list[Any] = ["Figure", *letters, "B − A"]
    head = html.Tr([html.Th(heading, scope="col") for heading in headings])
    body = [
        html.Tr(
            [
                html.Th(row.name, scope="row"),
                html.Td(row.one),
                html.Td(row.other),
                html.Td(row.change.replace("-", "−"), className=row.verdict),
            ]
        )
        for row in rows
    ]
    return html.Table([html.Thead(head), html.Tbody(body)])


def _footnote(one: Result, other: Result) -> str:
    sides = zip(shared.LETTERS, (one, other), strict=True)
    unproven = [letter for letter, result in sides if result.plan.status != "optimal"]
    doubt = f" Not proven optimal: {' and '.join(unproven)}." if unproven else ""
    return pricing_text(one.scenario, other.scenario) + doubt
