"""What the plan means for the railway, at a glance, and the solver's figures one step behind."""

from typing import Any

from dash import Dash, Input, Output, dcc, html

from components.dashboard.controls import explained
from components.dashboard.state.parts import LISTED
from components.dashboard.what_if import solve_controls
from components.services.workspace import Result, Workspace
from components.text import glossary
from components.text.headline import NAMES, PASSENGERS, Tile, passenger_tile, tiles
from components.text.summary import figure_rows, quality
from solver.analysis import key_figures

PANEL, TILES, AFFECTED, TICK = "key-figures", "key-tiles", "passengers-affected", "affected-tick"
SOLVERS = "solver-figures"
OUTPUTS = (Output(TILES, "children"), Output(SOLVERS, "children"))
TERMS = {"Trains cancelled": "Train cancelled", "Passengers affected": "Passenger affected"}
MEANINGS = {name: glossary.TERMS[TERMS.get(name, name)] for name in NAMES}


def layout() -> html.Div:
    parts = [
        html.Div(contents(None)[0], TILES),
        html.Div(_tile(Tile(PASSENGERS, "–")), AFFECTED, className="tile"),
        dcc.Interval(TICK, 400, max_intervals=0),
    ]
    return html.Div(parts, id=PANEL, className="dated")


def contents(result: Result | None) -> tuple[list[html.Div], list[Any]]:
    if result is None:
        own = [Tile(name, "–") for name in NAMES[:-1] if name != PASSENGERS]
        return [html.Div(_tile(each), className="tile") for each in own], []
    own = tiles(figures := key_figures(*result), result.scenario.reporting)
    rows = [
        html.Div([_named(name), html.B(value), html.Small(remark)])
        for name, value, remark in figure_rows(*result, figures)
    ]
    behind = [html.Div(rows), html.P(quality(result.plan), className="hint")]
    return [html.Div(_tile(each), className="tile") for each in own], behind


def register(app: Dash, workspace: Workspace) -> None:
    @app.callback(
        Output(AFFECTED, "children"),
        Output(TICK, "max_intervals"),
        Input(LISTED, "data"),
        Input(solve_controls.JOB.ended, "data"),
        Input(TICK, "n_intervals"),
    )
    def count_passengers(listed: str | None, _: str | None, ticks: int | None) -> tuple[Any, int]:
        job = workspace.follow_up("passengers", listed)
        if job is not None and (impact := job.result) is not None:
            return _tile(passenger_tile(impact.affected, impact.assumed)), 0
        is_busy = job is not None and job.is_active
        return _tile(Tile(PASSENGERS, "…" if is_busy else "–")), ((ticks or 0) + 1) * is_busy


def _tile(tile: Tile) -> list[Any]:
    name, value, detail = tile
    label = "Passengers" if name == PASSENGERS else name
    is_counted = name == PASSENGERS and value[0].isdigit()
    said = ", ".join(filter(None, ("affected", detail[:7]))) if is_counted else detail
    return [explained(label, MEANINGS[name]), html.Strong(value), html.Small(said)]


def _named(name: str) -> html.Span:
    meaning = glossary.TERMS.get(name) or glossary.TERMS.get(name.removesuffix("s"))
    return explained(name, meaning) if meaning else html.Span(name)
