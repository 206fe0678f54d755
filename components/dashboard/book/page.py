"""The Book page: what to solve at the left, the stretches by harm, and one entry."""

from dash import Dash, html

from components.dashboard.book import entry, existing_plan, ranking, shared, solve_book
from components.services.workspace import Workspace


def layout(workspace: Workspace) -> html.Div:
    main = [ranking.layout(), entry.layout(existing_plan.layout())]
    side = html.Aside(html.Div(solve_book.layout(), className="inputs"))
    return html.Div([side, html.Main(main), *shared.stores()], id="book")


def register(app: Dash, workspace: Workspace) -> None:
    for panel in (solve_book, ranking, entry, existing_plan):
        panel.register(app, workspace)
