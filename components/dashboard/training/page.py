"""The Training page. The class of its root says which part shows: lobby, drill or debrief."""

from dash import Dash, html

from components.dashboard.training import (
    chart,
    classes,
    clock,
    debrief,
    hints,
    lobby,
    new_drill,
    orders,
    shared,
)
from components.services.workspace import Workspace

ABOUT = (
    "Run the clock, and deal with what comes. Trains keep to simple signalling rules until you "
    "give orders. Then see how the optimiser did on the same news."
)


def layout(workspace: Workspace) -> html.Div:
    before = [
        shared.heading("Training"),
        html.P(ABOUT, className="hint"),
        lobby.attempts_layout(),
        html.Div([classes.list_layout(), new_drill.layout()], className="for-instructor"),
    ]
    during = [
        clock.title_layout(),
        debrief.score_layout(),
        clock.news_layout(),
        orders.layout(),
    ]
    side = [
        html.Div(before, className="in-lobby"),
        html.Div(during, className="in-drill in-debrief"),
    ]
    choosing = [classes.layout(), lobby.cards_layout()]
    main = [
        html.Div(choosing, className="lobby in-lobby"),
        clock.layout(),
        debrief.replay_layout(),
        chart.layout(),
        debrief.decisions_layout(),
    ]
    parts = [html.Aside(html.Div(side, className="inputs")), html.Main(main), *shared.stores()]
    return html.Div(parts, id=shared.ROOT)


def register(app: Dash, workspace: Workspace) -> None:
    for panel in (lobby, new_drill, classes, clock, chart, orders, hints, debrief):
        panel.register(app, workspace)
