"""The trains on a station's track diagram: the selected ones' routes, and the others' numbers."""

from collections import Counter
from collections.abc import Iterator, Sequence

from components.figures import style
from components.figures.chart_layout import clickable
from components.figures.hold_labels import hold_times
from components.figures.station_canvas import Pixel, StationCanvas, lines_trace, text_trace
from components.figures.style import Annotation, Trace, as_text
from solver.analysis.courses import route_of
from solver.analysis.occupation import Hold
from solver.engines.micro.layout.blocking_times import BlockingTimes
from solver.model.clock import short_clock
from solver.model.network.call_table import ABSENT

PENS = (("#1667c4", 7), ("#e69f00", 3.5))
"""The second route is drawn thinner, so that both show where they share a track."""
LETTER_WIDTH, GAP, LIFT, LEAST_PITCH = 6.4, 10, 12, 24


def route_traces(
    canvas: StationCanvas, times: BlockingTimes, holds: list[Hold], trains: Sequence[str]
) -> tuple[list[Trace], list[Annotation], dict[str, str]]:
    """The routes, their captions, and the legend's words with their colours."""
    traces, captions, keys, ends = [], [], dict[str, str](), Counter[Pixel]()
    for hold, (colour, width) in zip(_selected(canvas, holds, trains), PENS, strict=False):
        ways = list(_ways(canvas, times, hold))
        paths = [points for _, points in ways]
        line = {"color": colour, "width": width, "simplify": False}
        traces += [lines_trace("route", paths, line=line), _arrows(ways, colour, len(keys))]
        for is_in, (end, *_) in ways:
            captions.append(_caption(canvas, hold, colour, is_in, end, ends[end]))
            ends[end] += 1
        keys[f"{' › '.join(hold.numbers)} on track {hold.track}"] = colour
    return traces, captions, keys


def train_labels(canvas: StationCanvas, holds: list[Hold], trains: Sequence[str]) -> Trace:
    """As many as fit above each track, in order of time."""
    labels, shown = [], []
    start, end = canvas.times
    for track in canvas.plan.tracks if canvas.pitch >= LEAST_PITCH else ():
        (left, y), (right, _) = (canvas.track_end(side, track) for side in (0, 1))
        own = [at for at in holds if at.track == track and at.end >= start and at.start <= end]
        x = left + 30
        for hold in _from_near_selection(own, trains, right - x):
            text = " › ".join(hold.numbers)
            if x + _width(hold) - GAP > right:
                labels.append(((x + 2, y - LIFT), "…"))
                shown.append(hold)
                break
            labels.append(((x + (_width(hold) - GAP) / 2, y - LIFT), as_text(text)))
            shown.append(hold)
            x += _width(hold)
    chosen = [not set(trains).isdisjoint(hold.trains) for hold in shown]
    return text_trace(
        "hover",
        labels,
        textfont={
            "size": 10.5,
            "color": [style.INK if is_chosen else style.MUTED for is_chosen in chosen],
            "weight": [700 if is_chosen else 400 for is_chosen in chosen],
        },
        hoverinfo="text",
        hovertext=[f"<b>{as_text(' › '.join(at.numbers))}</b><br>{hold_times(at)}" for at in shown],
        customdata=[clickable(hold.trains) for hold in shown],
    )


def _width(hold: Hold) -> float:
    return len(" › ".join(hold.numbers)) * LETTER_WIDTH + GAP


def _from_near_selection(holds: list[Hold], trains: Sequence[str], room: float) -> list[Hold]:
    """Without the first ones, if they would push a selected train out."""
    place = next((at for at, hold in enumerate(holds) if set(trains) & set(hold.trains)), 0)
    first = 0
    while first < place and sum(map(_width, holds[first : place + 1])) > room:
        first += 1
    return holds[first:]


def _selected(canvas: StationCanvas, holds: list[Hold], trains: Sequence[str]) -> list[Hold]:
    """Of a train that is here twice, the visit nearer to the times on view."""
    middle = sum(canvas.times) / 2
    nearest = sorted(holds, key=lambda hold: abs(hold.start - middle))
    found = (next((hold for hold in nearest if train in hold.trains), None) for train in trains)
    return [hold for hold in dict.fromkeys(found) if hold]


def _ways(
    canvas: StationCanvas, times: BlockingTimes, hold: Hold
) -> Iterator[tuple[bool, list[Pixel]]]:
    """Whether it is the way in, and its points from the line to the track's far end."""
    ends = {canvas.track_end(side, hold.track) for side in (0, 1)}
    arrives = times.plan.arrival[hold.rows[0]] != ABSENT
    for is_in, row in ((True, hold.rows[0] - 1), (False, hold.rows[-1])):
        if (arrives or not is_in) and (route := route_of(times, row)):
            points = canvas.points(canvas.plan.ways[route.id])
            yield is_in, [*points, *(ends - {points[-1]})]


def _arrows(ways: list[tuple[bool, list[Pixel]]], colour: str, rank: int) -> Trace:
    """On the line, pointing the way that the train goes."""
    marks, symbols = [], []
    for is_in, ((x, y), *_, (far, _)) in ways:
        inwards = 16 + 13 * (rank + 2 * (is_in and ways[0][1][0] == ways[-1][1][0]))
        marks.append(((x + (inwards if far > x else -inwards), y), ""))
        symbols.append("triangle-right" if (far > x) == is_in else "triangle-left")
    return text_trace(
        "route-arrows",
        marks,
        mode="markers",
        marker={"symbol": symbols, "size": 17, "color": colour},
    )


def _caption(
    canvas: StationCanvas, hold: Hold, colour: str, is_in: bool, end: Pixel, rank: int
) -> Annotation:
    """Under the line's outer end. A second one there stands lower."""
    x, y = end
    words = f"{hold.numbers[0]} in" if is_in else f"{hold.numbers[-1]} out"
    return {
        "x": x,
        "y": y + 8 + 15 * rank,
        "xanchor": "left" if x < canvas.width / 2 else "right",
        "yanchor": "top",
        "text": as_text(f"{words} {short_clock(hold.start if is_in else hold.end)}"),
        "showarrow": False,
        "font": {"size": 11, "weight": 600, "color": style.mixed(colour, style.INK, 0.25)},
    }
