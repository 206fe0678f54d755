"""One entry of the book: its figures, its diagram, its pattern, and the steps in and out."""

from typing import Any

import dash_bootstrap_components as dbc
from dash import Dash, Output, dcc, html

from components.dashboard.book import existing_plan, shared
from components.dashboard.book.book_list import download_stretch
from components.dashboard.book.shared import BOOK_JOB, BookSoFar
from components.dashboard.controls import button, icon, table
from components.dashboard.shell.job_widget import News
from components.dashboard.state.commands import bound, command, set_value
from components.dashboard.state.parts import Part
from components.dashboard.state.tab import Tab
from components.dashboard.tabs import Pane, tabs
from components.dashboard.what_if import diagram, legend_row
from components.figures.frame import Viewport, new_frame, view_of
from components.figures.line_schematic import line_schematic
from components.figures.time_distance import time_distance
from components.figures.view import View
from components.reports.book import frame_of
from components.services.workspace import Workspace
from components.text import book
from solver.model.network import Network
from solver.workflows.book.book import BookEntry

PANEL, TITLE, WINDOWS, FIGURES = "entry-panel", "entry-title", "entry-windows", "entry-figures"
GRAPH, LEGEND, PATTERN, STEPS = "entry-diagram", "entry-legend", "entry-pattern", "entry-steps"
CHART = Part("book", "chart")
CHARTS = [{"label": "Lines", "value": "lines"}, {"label": "Diagram", "value": "diagram"}]
SIZE = (730, 380)
WELCOME = "Choose the blockages at the left, and write the book. Entries appear as they are solved."
KEY = "Times are minutes past each hour; +3 is 3 minutes late. Track 1/2 changes from hour to hour."


def layout() -> html.Section:
    head = [
        html.H2(id=TITLE),
        dbc.RadioItems(CHARTS, id=bound(CHART.path, "lines"), className="segments"),
        button(
            [icon("save"), "This stretch"],
            title="Download its pages, to print",
            **download_stretch.on_click(),
        ),
        button([icon("open"), "Open in What-if"], **open_entry.on_click()),
    ]
    graph = dcc.Graph(id=GRAPH, figure=diagram.BLANK, config=diagram.CONFIG, responsive=True)
    panes = [
        Pane("pattern", "Pattern", html.Div(id=PATTERN, tabIndex=0)),
        Pane("steps", "Steps in and out", html.Div(id=STEPS, tabIndex=0)),
        Pane("existing", "Test an existing plan", existing_plan.layout()),
    ]
    return html.Section(
        [
            html.P(WELCOME, className="hint empty welcome"),
            html.Div(head, className="toolbar"),
            html.Div(id=WINDOWS),
            html.Div(id=FIGURES),
            html.Div(graph, className="canvas"),
            html.Div(id=LEGEND, className="plain-legend"),
            html.Div(tabs("entry-tabs", "The entry", ("book", "tab"), *panes), className="details"),
            shared.measured(GRAPH),
        ],
        id=PANEL,
        className="card-like blank",
    )


def register(app: Dash, workspace: Workspace) -> None:
    shown = shared.NEWS, shared.CHOSEN.input

    @app.callback(
        Output(PANEL, "className"),
        *(Output(id_, "children") for id_ in (TITLE, WINDOWS, FIGURES, PATTERN, STEPS)),
        *shown,
    )
    def describe(news: News, chosen: str | None) -> Any:
        if (own := shared.book_so_far(BOOK_JOB.job(workspace, news))) is None:
            return "card-like blank", "", [], [], [], []
        network, entry = own.network, own.entry(chosen)
        title = book.stretch_name(network, entry.case.stretch)
        return "card-like", title, _windows(own, entry), _figures(entry), *_lists(network, entry)

    @app.callback(
        Output(GRAPH, "figure"),
        Output(LEGEND, "children"),
        *shown,
        CHART.input,
        shared.measure(app, GRAPH),
    )
    def draw(news: News, chosen: str | None, chart: str | None, seen: Viewport) -> Any:
        if (own := shared.book_so_far(BOOK_JOB.job(workspace, news))) is None:
            return diagram.BLANK, []
        entry = own.entry(chosen)
        view = _view(own.network, entry, seen)
        if chart == "diagram":
            figure = time_distance(own.network, entry.plan, view)
        else:
            figure = line_schematic(own.network, entry.plan, view.disruptions, view.size)
        legend = legend_row.contents(figure["layout"]["meta"]["legend"], "", frozenset())
        return figure, [part for part in legend if part]


@command
def open_entry(tab: Tab) -> None:
    own, entry = shared.on_display(tab)
    shared.open_in_what_if(tab, own.network, entry.case.scenario, entry.plan)


def _view(network: Network, entry: BookEntry, seen: Viewport) -> View:
    frame = new_frame(*frame_of(network, entry))
    frame["revision"] = entry.case.name
    return view_of(frame, seen, disruptions=entry.case.scenario.disruptions, mode="pan", size=SIZE)


def _windows(own: BookSoFar, shown: BookEntry) -> list[Any]:
    (harm,) = (each for each in own.book.ranking() if each.stretch == shown.case.stretch)
    buttons = []
    for entry in harm.entries:
        pressed: Any = {"aria-pressed": str(entry is shown).lower()}
        chooses = set_value.on_click(path=shared.CHOSEN.path, value=entry.case.name)
        buttons.append(html.Button(book.window_name(entry.case), **chooses, **pressed))
    return [html.Span("Blocked from"), html.Div(buttons, className="speeds")]


def _figures(entry: BookEntry) -> list[Any]:
    if entry.plan is None:
        return [html.P(f"No plan. {entry.problem}", className="problem")]
    if not entry.affects_trains:
        return [html.P([html.B(f"{book.NO_TRAIN}."), " None is planned on this stretch then."])]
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
