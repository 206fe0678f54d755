"""A station's track diagram, with the routes of the selected trains."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise

from components.figures import style
from components.figures.chart_layout import LOOK, box, with_legend
from components.figures.station_canvas import Pixel, StationCanvas, lines_trace, text_trace
from components.figures.station_trains import route_traces, train_labels
from components.figures.style import Annotation, Figure, Trace, as_text
from components.figures.view import View
from solver.analysis.occupation import holds_at
from solver.analysis.throats import Line
from solver.engines.micro.layout.blocking_times import BlockingTimes
from solver.model.clock import short_clock
from solver.model.scenario.closures import closures

RAIL = "#7b8797"
HIDDEN_AXIS = {"type": "linear", "visible": False, "fixedrange": True}


def station_schematic(
    times: BlockingTimes, station: str, trains: Sequence[str], view: View
) -> Figure:
    """Above each track stand the trains that use it in the times on view."""
    canvas = StationCanvas(times.paces.network, times.paces.layout, station, view)
    holds = holds_at(times.plan, station, times.paces.rules.shunt_time)
    holds = [hold for hold in holds if view.shows(times.paces.network, *hold.trains)]
    routes, captions, keys = route_traces(canvas, times, holds, trains)
    traces = [
        *_platforms(canvas),
        lines_trace("rails", _rails(canvas), line={"color": RAIL, "width": 2}),
        _directions(canvas),
        *routes,
        *_closed_lines(canvas),
        _switches(canvas),
        _track_numbers(canvas),
        train_labels(canvas, holds, trains),
    ]
    traces = [trace for trace in traces if trace["x"]]
    layout = {
        **LOOK,
        "xaxis": {**HIDDEN_AXIS, "range": [0, canvas.width]},
        "yaxis": {**HIDDEN_AXIS, "range": [canvas.height, 0]},
        "margin": dict.fromkeys("lrtb", 0),
        "dragmode": False,
        "annotations": [*_line_names(canvas), *captions, _remark(canvas, trains, bool(keys))],
        "meta": with_legend(keys, traces, "Routes"),
    }
    return {"data": traces, "layout": layout}


def _rails(canvas: StationCanvas) -> Iterator[list[Pixel]]:
    """Each piece once. A track that lacks the way out that others have gets a buffer stop."""
    pieces: dict[tuple[Pixel, Pixel], None] = {}
    for side, throat in enumerate(canvas.plan.throats):
        for way in throat.corners:
            points = canvas.points(way)
            pieces |= dict.fromkeys(pairwise(points))
        reached = {way.track for way in throat.corners}
        for track in canvas.plan.tracks.keys() - reached if reached else ():
            x, y = canvas.track_end(side, track)
            yield [(x, y - 6), (x, y + 6)]
    yield from map(list, pieces)
    yield from ([canvas.track_end(side, track) for side in (0, 1)] for track in canvas.plan.tracks)


def _platforms(canvas: StationCanvas) -> Iterator[Trace]:
    outlines = []
    for track in range(1, canvas.station.platforms + 1):
        (left, y), (right, _) = (canvas.track_end(side, track) for side in (0, 1))
        gap = min(6, canvas.pitch / 5)
        outlines.append(box(left + 30, right - 16, y + gap, y + gap + min(7, canvas.pitch / 4)))
    yield lines_trace("platform", outlines, fill="toself", fillcolor="#d5dbe3", line={"width": 0})


def _switches(canvas: StationCanvas) -> Trace:
    points = {
        canvas.point(side, corner): throat.sections.get(corner)
        for side, throat in enumerate(canvas.plan.throats)
        for corner in throat.switches
    }
    return text_trace(
        "switch",
        [(point, "") for point in points],
        mode="markers",
        marker={"size": 5.5, "color": style.INK},
        hoverinfo="text",
        hovertext=[
            as_text(f"Switch in section {at}" if at else "Switch") for at in points.values()
        ],
    )


def _track_numbers(canvas: StationCanvas) -> Trace:
    ends = {track: canvas.track_end(0, track) for track in canvas.plan.tracks}
    sections = (canvas.layout.station_tracks.get((canvas.station.id, track)) for track in ends)
    return text_trace(
        "track-numbers",
        [((x + 14, y), str(track)) for track, (x, y) in ends.items()],
        mode="markers+text",
        marker={"symbol": "square", "size": min(17, canvas.pitch - 1), "color": style.INK},
        textfont={"size": min(11, max(canvas.pitch - 3, 1)), "weight": 600, "color": "white"},
        hoverinfo="text",
        hovertext=[as_text(f"Section {at.id}, {at.length:g} m") if at else "" for at in sections],
    )


def _directions(canvas: StationCanvas) -> Trace:
    """An arrow on each line track for its usual direction, with its number."""
    marks, symbols = [], []
    for line, (side, (x, y)) in canvas.lines.items():
        section = canvas.network.section(canvas.station.id, line.neighbour)
        inwards = (line.track % 2 == 1) == (section.origin == line.neighbour)
        marks.append(((x + (-16 if side else 16), y), str(line.track)))
        arrow = "triangle-right" if inwards != bool(side) else "triangle-left"
        symbols.append("diamond-wide" if section.tracks == 1 else arrow)
    return text_trace(
        "directions",
        marks,
        mode="markers+text",
        marker={"symbol": symbols, "size": 11, "color": RAIL},
        textposition="top center",
    )


def _closed_lines(canvas: StationCanvas) -> Iterator[Trace]:
    closed: dict[Line, list[str]] = defaultdict(list)
    for closure in closures(canvas.network, canvas.disruptions):
        in_view = closure.start < canvas.times[1] and closure.end > canvas.times[0]
        for line in canvas.lines if in_view else ():
            section = canvas.network.neighbours[canvas.station.id][line.neighbour]
            if closure.section == section and line.track in closure.tracks:
                closed[line].append(f"{short_clock(closure.start)} – {short_clock(closure.end)}")
    places = (canvas.lines[line] for line in closed)
    yield text_trace(
        "closed-line",
        [((x + (-58 if side else 58), y), "") for side, (x, y) in places],
        mode="markers",
        marker={"symbol": "x", "size": 13, "color": style.BLOCKED},
        hoverinfo="text",
        hovertext=[f"<b>Blocked</b><br>{'<br>'.join(own)}" for own in closed.values()],
    )


def _remark(canvas: StationCanvas, trains: Sequence[str], has_route: bool) -> Annotation:
    start, end = (short_clock(max(0, round(time / 60) * 60)) for time in canvas.times)
    text = f"Trains from {start} to {end}"
    if not has_route:
        absent = f"{as_text(trains[0])} does not come here" if trains else ""
        text += f" · <b>{absent}</b>" if trains else " · select one to see its route"
    return {"x": 12, "y": 4, "xanchor": "left", "yanchor": "top", "text": text, "showarrow": False}


def _line_names(canvas: StationCanvas) -> Iterator[Annotation]:
    """Once for each bundle of tracks to one neighbour."""
    lines = sorted(canvas.lines.items(), key=lambda entry: (entry[1][0], entry[1][1][1]))
    for (side, neighbour), bundle in groupby(lines, lambda at: (at[1][0], at[0].neighbour)):
        ends = [end for _, (_, end) in bundle]
        yield {
            "x": ends[0][0] + (6 if side else -6),
            "y": (ends[0][1] + ends[-1][1]) / 2,
            "xanchor": "left" if side else "right",
            "align": "left" if side else "right",
            "text": "<br>".join(map(as_text, canvas.name_lines(neighbour))),
            "showarrow": False,
            "font": {"size": 12, "weight": 600, "color": style.INK},
        }
