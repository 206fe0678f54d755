"""The load along one train, and along the corridor."""

from itertools import pairwise
from typing import Any

import dash_bootstrap_components as dbc
from dash import Dash, Input, Output, dcc, html, no_update

from components.dashboard.passengers.job import JOB, Assignment, assignment
from components.dashboard.passengers.rows import most_changed_train
from components.dashboard.shell.job_widget import News
from components.dashboard.state.commands import bound
from components.dashboard.state.parts import ADDRESS, FRAME, PASSENGERS, Part
from components.dashboard.what_if import diagram
from components.figures.frame import Frame, lies_on
from components.figures.loads import StretchLoad, load_chart
from components.figures.style import Figure
from components.services.workspace import Workspace
from components.text.passengers import period_text
from solver.engines.passengers.loads import section_loads, train_loads
from solver.model.network.network import station_name
from solver.model.plan.added_trains import diversions_of

TRAIN, CORRIDOR = "train-load", "corridor-load"
REVERSE = Part("passengers", "other_way")
CONFIG: Any = {**diagram.CONFIG, "scrollZoom": False}


def layout() -> html.Div:
    reverse = dbc.Switch(id=bound(REVERSE.path, False), label="Other way")
    return html.Div([_card(TRAIN), _card(CORRIDOR, reverse)], className="pair")


def _card(id_: str, *tools: Any) -> html.Section:
    head = html.Div([html.H3(id=f"{id_}-title"), *tools], className="head")
    graph = dcc.Graph(id=id_, figure=diagram.BLANK, config=CONFIG, responsive=True)
    return html.Section([head, html.Div(graph, className="canvas dated")], className="card-like")


def register(app: Dash, workspace: Workspace) -> None:
    @app.callback(
        *(
            output
            for id_ in (TRAIN, CORRIDOR)
            for output in (Output(f"{id_}-title", "children"), Output(id_, "figure"))
        ),
        Input(JOB.news, "data"),
        Input(ADDRESS, "hash"),
        FRAME.input,
        REVERSE.input,
    )
    def draw(news: News, page: str, frame: Frame, reverse: bool | None) -> Any:
        if page != PASSENGERS:
            return no_update
        # For a moment after another network is opened, the frame is already that one's.
        found = assignment(JOB.job(workspace, news))
        if not found or not lies_on(found.network, frame["corridor"]):
            return "Load of a train", diagram.BLANK, "Load on the corridor", diagram.BLANK
        corridor = frame["corridor"][:: -1 if reverse else 1]
        return *_along_train(found, frame["selected"]), *_along_corridor(found, corridor)


def _along_train(found: Assignment, selected: list[str]) -> tuple[Any, Figure]:
    network = found.network
    chosen = next((train for train in selected if train in network.trains), None)
    if (train := chosen or most_changed_train(found)) is None:
        return ["Load of a train", html.Small("Select one in the list below")], diagram.BLANK
    runs = train_loads(network, found.plan, found.impact, [train])[train]
    is_diverted = bool(diversions_of(found.plan, train))
    stretches = [StretchLoad(*run[-2:], 0, is_diverted and run.after is None) for run in runs]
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
