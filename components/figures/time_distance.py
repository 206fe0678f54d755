"""The time–distance diagram."""

from itertools import cycle
from typing import Any

from components.figures import axes, style
from components.figures.hover import hover_trace
from components.figures.legend import legend
from components.figures.legs import legs_on, line_names
from components.figures.numbers import train_numbers
from components.figures.style import Figure
from components.figures.trains import train_traces
from components.figures.turns import turn_traces, unplanned_turns
from components.figures.view import MARGIN_BOTTOM, MARGIN_RIGHT, MARGIN_TOP, Sheet, View
from components.figures.windows import window_badges, window_traces, windows_on
from solver.model.network import Network
from solver.model.plan import Plan


def time_distance(network: Network, plan: Plan | None, view: View) -> Figure:
    """The plan along a corridor, or the planned timetable if there is no plan.

    Each trace's `meta` says what it shows, such as "running", "cancelled" or "short-turn".
    """
    sheet = Sheet(network, view)
    legs, windows = legs_on(sheet, plan), windows_on(sheet)
    colours = dict(zip(line_names(sheet), cycle(style.LINE_COLOURS)))
    traces = [
        *window_traces(windows),
        *axes.station_lines(sheet),
        *train_traces(sheet, legs, colours),
        *turn_traces(sheet, unplanned_turns(network, plan) if plan else (), colours),
        train_numbers(sheet, legs, colours, windows),
        hover_trace(sheet, legs),
    ]
    layout = {
        **_layout(sheet),
        "annotations": window_badges(sheet, windows),
        "meta": {"legend": legend(colours, {trace["meta"] for trace in traces})},
    }
    return {"data": traces, "layout": layout}


def _layout(sheet: Sheet) -> dict[str, Any]:
    return {
        "xaxis": axes.time_axis(sheet),
        "yaxis": axes.station_axis(sheet),
        "margin": {"l": sheet.margin_left, "r": MARGIN_RIGHT, "t": MARGIN_TOP, "b": MARGIN_BOTTOM},
        "font": {"family": style.FONT, "size": 11, "color": style.MUTED},
        "paper_bgcolor": "white",
        "plot_bgcolor": "white",
        "showlegend": False,
        "hovermode": "closest",
        "hoverdistance": 22,
        "hoverlabel": {
            "align": "left",
            "bgcolor": style.INK,
            "bordercolor": style.INK,
            "font": {"family": style.FONT, "size": 12, "color": "white"},
        },
        "dragmode": "drawrect" if sheet.view.mode == "draw" else "pan",
        "newshape": {"fillcolor": style.BLOCKED, "opacity": 0.25, "line": {"width": 0}},
        "uirevision": sheet.view.revision,
        "editrevision": "",  # unlike the zoom, a drawn rectangle goes at the next redraw
    }
