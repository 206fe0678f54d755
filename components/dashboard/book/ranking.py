"""The stretches by harm, on the map and in a list. A click on either opens an entry."""

from typing import Any

from dash import ALL, Dash, Input, Output, State, ctx, dcc, html, set_props

from components.dashboard import old_state as state
from components.dashboard.book import shared, solve_book
from components.dashboard.book.shared import BOOK_JOB, BookSoFar
from components.dashboard.shell.background_job import News
from components.dashboard.what_if import diagram
from components.figures.book_map import harm_colour, harm_map
from components.figures.frame import Viewport
from components.figures.network_map import MapView, network_map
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
            *shared.measured(MAP),
        ],
        className="card-like",
    )


def register(app: Dash, workspace: Workspace) -> None:
    @app.callback(
        Output(MAP, "figure"),
        Output(LIST, "children"),
        Input(BOOK_JOB.news, "data"),
        Input(shared.CHOSEN, "data"),
        Input(solve_book.NETWORK, "value"),
        shared.measure(app, MAP),
    )
    def show(news: News, chosen: str | None, key: str | None, seen: Viewport) -> Any:
        size = diagram.size_of(seen, SIZE)
        if (own := shared.book_so_far(workspace, news)) is None:
            view = MapView(size, revision=f"{key} {size}")
            return network_map(workspace.library.network(key), view) if key else diagram.BLANK, []
        stretch = own.entry(chosen).case.stretch
        view = MapView(size, selected=stretch, revision=f"{own.network.name} {size}")
        return harm_map(own.network, own.book.ranking(), view), _rows(own, stretch)

    @app.callback(
        Input(MAP, "clickData"),
        Input({"book-stretch": ALL}, "n_clicks"),
        State(BOOK_JOB.news, "data"),
        prevent_initial_call=True,
    )
    def choose(click: Any, _: list[int], news: News) -> None:
        if not (state.was_clicked() and (own := shared.book_so_far(workspace, news))):
            return
        if ctx.triggered_id != MAP:
            state.put(shared.CHOSEN, ctx.triggered_id["book-stretch"])
            return
        set_props(MAP, {"clickData": None})
        for harm in own.book.ranking():
            if list(harm.stretch) == click["points"][0].get("customdata"):
                state.put(shared.CHOSEN, harm.entries[0].case.name)


def _rows(own: BookSoFar, chosen: tuple[str, ...]) -> list[html.Button]:
    ranking, rows = own.book.ranking(), []
    for rank, harm in enumerate(ranking, start=1):
        current: Any = {"aria-current": str(harm.stretch == chosen).lower()}
        cells = [
            html.Small("" if harm.cost is None else rank),
            html.I(style={"background": harm_colour(harm, ranking)}),
            html.Span(book.stretch_name(own.network, harm.stretch)),
            html.Strong("no plan" if harm.cost is None else f"{harm.cost:,.0f}"),
        ]
        id_ = {"book-stretch": harm.entries[0].case.name}
        rows.append(html.Button(cells, id=id_, n_clicks=0, **current))
    return rows
