"""The time–distance diagram."""

from components.figures import axes, diagram_pins, style
from components.figures.chart_layout import chart_layout, line_colours
from components.figures.diagram_bands import band_traces
from components.figures.diagram_disruptions import window_badges, window_traces, windows_on
from components.figures.diagram_hover import hover_trace
from components.figures.diagram_legs import faded_trains, legs_on
from components.figures.diagram_numbers import train_numbers
from components.figures.diagram_trains import train_traces
from components.figures.diagram_turns import turn_traces
from components.figures.style import Figure
from components.figures.view import Canvas, View
from components.text.rows import unplanned_turns
from solver.model.network import Network
from solver.model.plan import Plan
from solver.model.plan.added_trains import with_added

_NEW_BLOCKAGE = {"fillcolor": style.BLOCKED, "opacity": 0.25, "line": {"width": 0}}
_NEW_PATH = {"line": {"color": style.ACCENT, "width": 3}}


def time_distance(network: Network, plan: Plan | None, view: View) -> Figure:
    """The plan along a corridor, or the planned timetable if there is no plan.

    Each trace's `meta` says what it shows, such as "running", "cancelled" or "short-turn".
    """
    canvas = Canvas(network := with_added(network, plan), view)
    legs, windows = legs_on(canvas, plan), windows_on(canvas)
    turns = unplanned_turns(network, plan) if plan else ()
    colours, faded = line_colours(canvas), faded_trains(legs, turns)
    traces = [
        *window_traces(windows),
        *axes.station_lines(canvas),
        *band_traces(canvas, plan, legs, colours),
        *train_traces(canvas, legs, colours, faded),
        *turn_traces(canvas, turns, colours),
        train_numbers(canvas, legs, colours, windows, faded),
        *diagram_pins.past_traces(canvas),
        hover_trace(canvas, legs),
        *diagram_pins.pin_traces(canvas, plan),
        *diagram_pins.handle_traces(canvas, windows),
    ]
    layout = {
        **chart_layout(canvas, colours, traces),
        "xaxis": axes.time_axis(canvas),
        "yaxis": axes.station_axis(canvas),
        "annotations": [*window_badges(canvas, windows), *diagram_pins.clock_badges(canvas)],
        "dragmode": {"draw": "drawrect", "train": "drawline", "pan": "pan"}[view.mode],
        "newshape": _NEW_PATH if view.mode == "train" else _NEW_BLOCKAGE,
        "editrevision": "",  # unlike the zoom, a drawn rectangle goes at the next redraw
    }
    return {"data": traces, "layout": layout}
