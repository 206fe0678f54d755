"""The difference in each figure, and the list of the decisions that differ."""

from typing import Any

from dash import Dash, Input, Output, html

from components.dashboard import grids
from components.dashboard.compare import shared
from components.dashboard.compare.shared import Pair
from components.dashboard.tabs import tab_id
from components.dashboard.what_if import selection
from components.services.workspace import Result, Workspace
from components.text.comparison import FigureRow, difference_rows, figure_rows, pricing_text
from components.text.rows import Row
from solver.analysis.comparison import compare_plans

TABS, FIGURES, GRID = "compare-tabs", "compare-figures", "compare-differences"
KEY, TITLE = "differences", "Differences"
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
    return html.Div(
        [html.Div(id=FIGURES, tabIndex=0), html.Div(grid)], className="compare-differences"
    )


def register(app: Dash, workspace: Workspace) -> None:
    @app.callback(
        Output(FIGURES, "children"),
        Output(GRID, "rowData"),
        Output(tab_id(TABS, KEY), "children"),
        Input(shared.PAIR, "data"),
    )
    def show(pair: Pair | None) -> tuple[Any, list[Row], str]:
        one, other = shared.results_of(workspace, pair) if pair else (None, None)
        if one is None or other is None:
            return html.P("Choose two plans above to see how they differ."), [], TITLE
        comparison = compare_plans(*one, other.plan, other.scenario)
        rows = difference_rows(one.network, comparison.differences)
        figures = [_table(figure_rows(comparison)), html.P(_footnote(one, other))]
        return figures, rows, f"{TITLE} ({len(rows):,})"

    selection.look_on_click(app, GRID)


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
