"""The stretches by harm, on the map and in a list. A click on either opens an entry."""

from typing import Any

from dash import Dash, Input, Output, dcc, html

from components.dashboard.book import shared, solve_book
from components.dashboard.book.shared import BOOK_JOB, BookSoFar
from components.dashboard.shell.job_widget import News
from components.dashboard.state.commands import command, set_value
from components.dashboard.state.parts import NETWORK
from components.dashboard.state.tab import Tab
from components.dashboard.what_if import diagram
from components.figures.book_map import harm_colour, harm_map
from components.figures.frame import Viewport
from components.figures.network_map import MapView
from components.services.workspace import Workspace
from components.text import book

MAP, LIST = "book-map", "book-ranking"
SIZE = (380, 400)


def layout() -> html.Section:
    config: Any = {**diagram.CONFIG, "scrollZoom": False}
    graph = dcc.Graph(id=MAP, figure=diagram.BLANK, config=config, responsive=True)
    head = [html.H2("Stretches by harm"), html.Small("Mean cost of a blockage")]
    return html.Section(
        [
            html.Div(head, className="toolbar"),
            html.Div(graph, className="canvas"),
            html.Div(id=LIST),
            shared.measured(MAP),
        ],
        className="card-like",
    )


def register(app: Dash, workspace: Workspace) -> None:
    choose_stretch.on_change(app, Input(MAP, "clickData"))

    @app.callback(
        Output(MAP, "figure"),
        Output(LIST, "children"),
        shared.NEWS,
        shared.measure(app, MAP),
        *(part.input for part in (shared.CHOSEN, solve_book.OWN_NETWORK, NETWORK)),
    )
    def show(news: News, seen: Viewport, chosen: str | None, own_key: str, usual: str) -> Any:
        size = diagram.size_of(seen, SIZE)
        if (own := shared.book_so_far(BOOK_JOB.job(workspace, news))) is None:
            key = solve_book.network_key(workspace, own_key, usual)
            view = MapView(size, revision=f"{key} {size}")
            return harm_map(workspace.library.network(key), (), view), []
        stretch = own.entry(chosen).case.stretch
        view = MapView(size, selected=stretch, revision=f"{own.network.name} {size}")
        return harm_map(own.network, own.book.ranking(), view), _rows(own, stretch)


@command
def choose_stretch(tab: Tab, click: dict[str, Any]) -> None:
    own = shared.book_so_far(BOOK_JOB.job_of(tab))
    for harm in own.book.ranking() if own else ():
        if list(harm.stretch) == click["points"][0].get("customdata"):
            tab.set(shared.CHOSEN, harm.entries[0].case.name)


def _rows(own: BookSoFar, chosen: tuple[str, ...]) -> list[html.Button]:
    ranking, rows = own.book.ranking(), []
    for rank, harm in enumerate(ranking, start=1):
        current: Any = {"aria-current": str(harm.stretch == chosen).lower()}
        cells = [
            html.Small("" if harm.cost is None else rank),
            html.I(style={"background": harm_colour(harm, ranking)}),
            html.Span(book.stretch_name(own.network, harm.stretch)),
            html.Strong(book.harm_text(harm)),
        ]
        chooses = set_value.on_click(path=shared.CHOSEN.path, value=harm.entries[0].case.name)
        rows.append(html.Button(cells, **chooses, **current))
    return rows
