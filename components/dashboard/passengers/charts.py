"""The load along one train, and along the corridor."""

from itertools import pairwise
from typing import Any

import dash_bootstrap_components as dbc
from dash import Dash, Input, Output, dcc, html

from components.dashboard import old_state as state
from components.dashboard.passengers.job import JOB, Assignment, assignment
from components.dashboard.passengers.rows import most_changed_train
from components.dashboard.shell.background_job import News
from components.dashboard.what_if import diagram
from components.figures.frame import Frame
from components.figures.loads import StretchLoad, load_chart
from components.figures.style import Figure
from components.services.workspace import Workspace
from components.text.passengers import period_text
from solver.analysis.passengers.loads import section_loads, train_loads
from solver.model.network.network import station_name

TRAIN, CORRIDOR = "train-load", "corridor-load"
REVERSE, FRAMED = "corridor-load-reverse", "passenger-frame"
CONFIG: Any = {**diagram.CONFIG, "scrollZoom": False}


def layout() -> html.Div:
    reverse = dbc.Switch(id=REVERSE, label="Other way", value=False)
    return html.Div(
        [_card(TRAIN), _card(CORRIDOR, reverse), dcc.Store(id=FRAMED)], className="pair"
    )


def _card(id_: str, *tools: Any) -> html.Section:
    head = html.Div([html.H3(id=f"{id_}-title"), *tools], className="head")
    graph = dcc.Graph(id=id_, figure=diagram.BLANK, config=CONFIG, responsive=True)
    return html.Section([head, html.Div(graph, className="canvas dated")], className="card-like")


def register(app: Dash, workspace: Workspace) -> None:
    app.clientside_callback(
        f"(hash, frame) => hash === '{state.PASSENGERS}' ? frame : dash_clientside.no_update",
        Output(FRAMED, "data"),
        Input(state.ADDRESS, "hash"),
        Input(state.FRAME, "data"),
    )

    @app.callback(
        *(
            output
            for id_ in (TRAIN, CORRIDOR)
            for output in (Output(f"{id_}-title", "children"), Output(id_, "figure"))
        ),
        Input(JOB.news, "data"),
        Input(FRAMED, "data"),
        Input(REVERSE, "value"),
    )
    def draw(news: News, frame: Frame | None, reverse: bool) -> tuple[Any, ...]:
        found = assignment(workspace, news)
        # For a moment after another network is opened, the frame is already that one's.
        if not found or not frame or not _is_a_line(found, frame["corridor"]):
            return "Load of a train", diagram.BLANK, "Load on the corridor", diagram.BLANK
        corridor = frame["corridor"][:: -1 if reverse else 1]
        return *_along_train(found, frame["selected"]), *_along_corridor(found, corridor)


def _is_a_line(found: Assignment, corridor: list[str]) -> bool:
    neighbours = found.network.neighbours
    steps = list(pairwise(corridor))
    return bool(steps) and all(there in neighbours.get(here, ()) for here, there in steps)


def _along_train(found: Assignment, selected: list[str]) -> tuple[Any, Figure]:
    network = found.network
    chosen = next((train for train in selected if train in network.trains), None)
    if (train := chosen or most_changed_train(found)) is None:
        return ["Load of a train", html.Small("Select one in the list below")], diagram.BLANK
    runs = train_loads(network, found.plan, found.impact, [train])[train]
    stretches = [StretchLoad(run.before, run.after) for run in runs]
    names = [station_name(network, call.station) for call in network.trains[train].calls]
    why = "On board" if chosen else "Gains most; click a row for another"
    return [f"Train {train}", html.Small(why)], load_chart(names, stretches, found.impact.assumed)


def _along_corridor(found: Assignment, corridor: list[str]) -> tuple[Any, Figure]:
    network, impact = found.network, found.impact
    names = [station_name(network, station) for station in corridor]
    if not impact.travelling:
        return ["Load on the corridor", html.Small("This plan changes nothing")], diagram.BLANK
    stretches = [StretchLoad(*section_loads(network, impact, *step)) for step in pairwise(corridor)]
    title = [f"{names[0]} → {names[-1]}", html.Small(period_text(impact))]
    return title, load_chart(names, stretches, impact.assumed)
