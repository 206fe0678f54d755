"""The Book page: what to solve at the left, the stretches by harm, and one entry."""

from dash import Dash, html

from components.panels.book import desk, entry, existing, ranking, writing
from components.workspace import Workspace


def layout(workspace: Workspace) -> html.Div:
    main = [ranking.layout(), entry.layout(existing.layout())]
    side = html.Aside(html.Div(writing.layout(), className="inputs"))
    return html.Div([side, html.Main(main), *desk.stores()], id="book")


def register(app: Dash, workspace: Workspace) -> None:
    for panel in (writing, ranking, entry, existing):
        panel.register(app, workspace)
