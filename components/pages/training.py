"""The Training page. The class of its root says which part shows: lobby, drill or debrief."""

from dash import Dash, html

from components.panels.training import (
    chart,
    classes,
    clock,
    debriefing,
    desk,
    lobby,
    making,
    ordering,
)
from components.workspace import Workspace

ABOUT = (
    "Run the clock, and deal with what comes. Trains keep to simple signalling rules until you "
    "turn, hold, cancel or re-platform them. Then see how the optimiser did on the same news."
)


def layout(workspace: Workspace) -> html.Div:
    before = [
        desk.heading("Training"),
        html.P(ABOUT, className="hint"),
        lobby.attempts_layout(),
        classes.list_layout(),
        making.layout(),
    ]
    during = [
        clock.title_layout(),
        debriefing.score_layout(),
        clock.news_layout(),
        ordering.layout(),
    ]
    side = [
        html.Div(before, className="in-lobby"),
        html.Div(during, className="in-drill in-debrief"),
    ]
    choosing = [lobby.invitation_layout(), classes.layout(), lobby.cards_layout()]
    main = [
        html.Div(choosing, className="lobby in-lobby"),
        clock.layout(),
        debriefing.replay_layout(),
        chart.layout(),
        debriefing.decisions_layout(),
    ]
    parts = [html.Aside(html.Div(side, className="inputs")), html.Main(main), *desk.stores()]
    return html.Div(parts, id=desk.ROOT)


def register(app: Dash, workspace: Workspace) -> None:
    for panel in (lobby, making, classes, clock, chart, ordering, debriefing):
        panel.register(app, workspace)
