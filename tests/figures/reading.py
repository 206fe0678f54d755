"""Reads a figure back in a railway's terms."""

from itertools import groupby

from components.figures.time_distance import time_distance
from components.figures.view import View
from solver.model.clock import parse_clock, short_clock


def draw(network, plan=None, *disruptions, corridor=None, window=("07:50", "09:10"), **view):
    corridor, times = tuple(corridor or network.stations), tuple(map(parse_clock, window))
    return time_distance(network, plan, View(corridor, times, disruptions, **view))


def traces(figure, role):
    return [trace for trace in figure["data"] if trace["meta"] == role]


def strokes(figure, role):
    """Each unbroken line of that role, as (time, km) pairs."""
    return [
        [(short_clock(round(x * 60)), y) for x, y in points]
        for trace in traces(figure, role)
        for gap, points in groupby(zip(trace["x"], trace["y"], strict=True), lambda p: p[0] is None)
        if not gap
    ]


def badges(figure):
    return [badge["text"] for badge in figure["layout"]["annotations"]]


def hover_texts(figure):
    return [text for trace in figure["data"] for text in trace.get("hovertext", ())]
