"""One entry of the book: its figures, its diagram, its pattern, and the steps in and out."""

from typing import Any

import dash_bootstrap_components as dbc
from dash import ALL, Dash, Input, Output, State, ctx, dcc, html

from components.dashboard import old_state as state
from components.dashboard.book import shared
from components.dashboard.book.shared import BOOK_JOB, BookSoFar
from components.dashboard.controls import button, icon, table
from components.dashboard.old_state import Jobs
from components.dashboard.shell.background_job import News
from components.dashboard.what_if import diagram, legend_row
from components.figures.frame import Viewport
from components.figures.time_distance import time_distance
from components.figures.view import View
from components.reports.book import frame_of
from components.services.workspace import Workspace
from components.text import book
from solver.model.network import Network
from solver.workflows.book.book import BookEntry

PANEL, TITLE, WINDOWS, FIGURES, GRAPH, LEGEND, PATTERN, STEPS, OPEN = (
    f"entry-{it}"
    for it in (
        "panel",
        "title",
        "windows",
        "figures",
        "diagram",
        "legend",
        "pattern",
        "steps",
        "open",
    )
)
SIZE = (730, 380)
WELCOME = "Choose the blockages at the left, and write the book. Entries appear as they are solved."
KEY = "Times are minutes past each hour; +3 is 3 minutes late. Track 1/2 changes from hour to hour."


def layout(existing: html.Div) -> html.Section:
    head = [html.H2(id=TITLE), button([icon("open"), "Open in What-if"], OPEN)]
    graph = dcc.Graph(id=GRAPH, figure=diagram.BLANK, config=diagram.CONFIG, responsive=True)
    tabs = [
        dbc.Tab(html.Div(id=PATTERN), label="Pattern"),
        dbc.Tab(html.Div(id=STEPS), label="Steps in and out"),
        dbc.Tab(existing, label="Test an existing plan"),
    ]
    return html.Section(
        [
            html.P(WELCOME, className="hint empty welcome"),
            html.Div(head, className="toolbar"),
            html.Div(id=WINDOWS),
            html.Div(id=FIGURES),
            html.Div(graph, className="canvas"),
            html.Div(id=LEGEND, className="plain-legend"),
            html.Div(dbc.Tabs(tabs), className="details"),
            *shared.measured(GRAPH),
        ],
        id=PANEL,
        className="card-like blank",
    )


def register(app: Dash, workspace: Workspace) -> None:
    shown = Input(BOOK_JOB.news, "data"), Input(shared.CHOSEN, "data")

    app.clientside_callback(
        "(title) => (title ? 'card-like' : 'card-like blank')",
        Output(PANEL, "className"),
        Input(TITLE, "children"),
    )

    @app.callback(
        *(Output(id_, "children") for id_ in (TITLE, WINDOWS, FIGURES, PATTERN, STEPS)), *shown
    )
    def describe(news: News, chosen: str | None) -> Any:
        if (own := shared.book_so_far(workspace, news)) is None:
            return "", [], [], [], []
        entry = own.entry(chosen)
        title = book.stretch_name(own.network, entry.case.stretch)
        return title, _windows(own, entry), _figures(entry), *_lists(own.network, entry)

    @app.callback(
        Output(GRAPH, "figure"), Output(LEGEND, "children"), *shown, shared.measure(app, GRAPH)
    )
    def draw(news: News, chosen: str | None, seen: Viewport) -> Any:
        if (own := shared.book_so_far(workspace, news)) is None:
            return diagram.BLANK, []
        entry = own.entry(chosen)
        figure = time_distance(own.network, entry.plan, _view(own.network, entry, seen))
        legend = legend_row.contents(figure["layout"]["meta"]["legend"], "", frozenset())
        return figure, [part for part in legend if part]

    @app.callback(Input({"book-window": ALL}, "n_clicks"), prevent_initial_call=True)
    def choose(_: list[int]) -> None:
        if state.was_clicked():
            state.put(shared.CHOSEN, ctx.triggered_id["book-window"])

    @app.callback(
        Input(OPEN, "n_clicks"),
        *(State(id_, "data") for id_ in (BOOK_JOB.news, shared.CHOSEN, state.JOBS)),
        prevent_initial_call=True,
    )
    def open_entry(clicks: int, news: News, chosen: str | None, jobs: Jobs) -> None:
        if clicks and (own := shared.book_so_far(workspace, news)):
            entry = own.entry(chosen)
            shared.open_in_what_if(workspace, jobs, own.network, entry.case.scenario, entry.plan)


def _view(network: Network, entry: BookEntry, seen: Viewport) -> View:
    is_zoomed = seen.get("revision") == entry.case.name
    return View(
        *frame_of(network, entry),
        entry.case.scenario.disruptions,
        zoom=(seen["zoom"][0], seen["zoom"][1]) if is_zoomed else None,
        mode="pan",
        size=diagram.size_of(seen, SIZE),
        revision=entry.case.name,
    )


def _windows(own: BookSoFar, shown: BookEntry) -> list[Any]:
    (harm,) = (each for each in own.book.ranking() if each.stretch == shown.case.stretch)
    buttons = []
    for entry in harm.entries:
        pressed: Any = {"aria-pressed": str(entry is shown).lower()}
        id_ = {"book-window": entry.case.name}
        buttons.append(html.Button(book.window_name(entry.case), id_, n_clicks=0, **pressed))
    return [html.Span("Blocked from"), html.Div(buttons, className="speeds")]


def _figures(entry: BookEntry) -> list[Any]:
    if entry.plan is None:
        return [html.P(f"No plan. {entry.problem}", className="problem")]
    return [
        html.Div([html.Span(name), html.Strong(value), html.Small(detail)])
        for name, value, detail in book.tiles(entry)
    ]


def _lists(network: Network, entry: BookEntry) -> tuple[Any, Any]:
    if entry.pattern is None:
        return [], []
    rows = book.pattern_rows(network, entry.pattern)
    pattern = [table(book.PATTERN_HEADINGS, rows), html.P(KEY, className="hint")]
    steps = [
        table(("Time", "Line", title), own)
        for title, own in zip(
            ("Into the pattern", "Out of the pattern"),
            book.steps(network, entry.pattern),
            strict=True,
        )
    ]
    return pattern if rows else html.P("No line is cancelled or turned.", className="hint"), steps
