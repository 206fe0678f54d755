"""The Book page: what to solve at the left, the stretches by harm, and one entry."""

from dash import Dash, html

from components.dashboard.book import book_list, entry, existing_plan, ranking, solve_book
from components.services.workspace import Workspace


def layout(workspace: Workspace) -> html.Div:
    side = html.Div([*solve_book.layout(), book_list.layout()], className="inputs")
    return html.Div([html.Aside(side), html.Main([ranking.layout(), entry.layout()])], id="book")


def register(app: Dash, workspace: Workspace) -> None:
    for panel in (solve_book, book_list, ranking, entry, existing_plan):
        panel.register(app, workspace)
