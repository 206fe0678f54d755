"""The dashboard's charts as Plotly figures, for notebooks."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import plotly.graph_objects as go

from components.figures import frame, timetables
from components.figures.blocking_diagram import blocking_diagram
from components.figures.line_schematic import line_schematic, schematic_height
from components.figures.style import Figure, as_text
from components.figures.time_distance import time_distance
from components.figures.view import View
from solver.analysis.courses import Heading, usual_course
from solver.model.clock import parse_clock
from solver.model.errors import InputError
from solver.model.network import Network
from solver.model.plan import Plan
from solver.model.scenario import Scenario
from solver.model.scenario.scenario import with_infrastructure

SIZE, LEGEND_HEIGHT = (1000, 560), 50


def time_distance_figure(
    network: Network,
    scenario: Scenario,
    plan: Plan | None = None,
    *,
    between: Sequence[str] = (),
    times: Sequence[str] = (),
) -> go.Figure:
    """The time–distance diagram.

    Args:
        network: The railway and its planned timetable.
        scenario: Its disruptions are drawn, and say where and when to look.
        plan: Without one, the planned timetable is drawn.
        between: The stations at the top and at the bottom, and any to go by.
        times: The first and the last, as "HH:MM".
    """
    return _figure(time_distance(network, plan, _view(network, scenario, between, times)), SIZE)


def blocking_figure(
    network: Network,
    scenario: Scenario,
    plan: Plan | None = None,
    *,
    between: Sequence[str] = (),
    times: Sequence[str] = (),
) -> go.Figure:
    """The blocking times of the trains that run from the top down.

    Args:
        network: The railway. Without a track layout, one is generated.
        scenario: Its disruptions are drawn, and say where and when to look.
        plan: Without one, the planned timetable is drawn.
        between: The stations at the top and at the bottom, and any to go by.
        times: The first and the last, as "HH:MM".
    """
    network, view = with_infrastructure(network, scenario), _view(network, scenario, between, times)
    on_tracks = timetables.TimetableOnTracks(
        network, network.rules.overridden_by(scenario.rules), plan
    )
    blocked = timetables.blocking_times(on_tracks)
    return _figure(
        blocking_diagram(blocked, usual_course(blocked, view.corridor, Heading()), view), SIZE
    )


def schematic_figure(network: Network, scenario: Scenario, plan: Plan) -> go.Figure:
    """The line schematic.

    Args:
        network: The railway and its planned timetable.
        scenario: The lines around its disruptions are drawn.
        plan: A plan for that network.
    """
    size = SIZE[0], schematic_height(network, plan, scenario.disruptions)
    return _figure(line_schematic(network, plan, scenario.disruptions, size), size)


def _view(
    network: Network, scenario: Scenario, between: Sequence[str], times: Sequence[str]
) -> View:
    usual = frame.opening_frame(network, scenario.disruptions, scenario.now)
    corridor, window = tuple(between[:1] or usual["corridor"]), usual["window"]
    for here, there in pairwise(between):
        if not (
            {here, there} <= network.stations.keys() and (way := network.shortest_path(here, there))
        ):
            raise InputError(
                f"between: no line leads from {here!r} to {there!r}; use station codes"
            )
        corridor += way[1:]
    try:
        start, end = map(parse_clock, times) if times else window
    except ValueError as error:
        raise InputError(f'times: {error}; give two, such as ("08:00", "11:00")') from None
    if len(corridor) < 2 or end <= start:
        raise InputError("give two different stations, and a last time that is after the first")
    return View(
        corridor, (start, end), scenario.disruptions, mode="pan", size=SIZE, clock=scenario.clock
    )


def _figure(drawn: Figure, size: tuple[int, int]) -> go.Figure:
    """The dashboard draws the legend itself, so here each line gets an empty trace for Plotly's."""
    figure, lines = go.Figure(drawn), drawn["layout"]["meta"]["legend"]["lines"]
    figure.update_traces(showlegend=False)
    for name, colour in lines:
        look: dict[str, Any] = {"mode": "lines", "line_color": colour, "name": as_text(name)}
        figure.add_scatter(x=[None], y=[None], showlegend=True, **look)
    spare = LEGEND_HEIGHT * bool(lines)
    return figure.update_layout(
        width=size[0],
        height=size[1] + spare,
        margin_b=drawn["layout"]["margin"]["b"] + spare,
        showlegend=bool(lines),
        legend={"orientation": "h", "y": 0, "yanchor": "top", "itemclick": False},
    )
