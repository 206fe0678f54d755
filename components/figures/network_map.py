"""A network's stations and sections on plain axes. It needs no tiles, nor any other file."""

import math
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import chain
from typing import Any

import numpy as np

from components.figures import style
from components.figures.chart_layout import LOOK
from components.figures.map_names import MapCanvas, name_trace
from components.figures.map_places import Place, Places, places
from components.figures.style import Figure, Trace, as_text
from components.text.words import counted, span
from solver.model.network import Network, Section, Station

LINES = {
    1: {"color": "#9aa5b4", "width": 1.2},
    2: {"color": "#3f7fc9", "width": 2.4},
    3: {"color": "#123f78", "width": 4.6},
}
"""By the number of tracks; the last is for that many or more."""
HIGHLIGHT = "rgba(230, 159, 0, 0.55)"
DOT_SIZES = ((80, 9), (300, 6.5), (600, 4.5), (math.inf, 3))
EDGE, NAME_ROOM = 16, 60
WIDEST_COLUMN, TALLEST_ROW = 190, 44


@dataclass(frozen=True)
class MapView:
    """`zoom` is left, right, bottom and top. `selected` is a station, or a section's two."""

    size: tuple[int, int] = (500, 620)
    zoom: tuple[float, ...] | None = None
    selected: tuple[str, ...] = ()
    revision: str = "first"


def network_map(network: Network, view: MapView) -> Figure:
    """The `customdata` of a point lists its station, or the two ends of its section."""
    where = places(network)
    whole = whole_map(where, view.size)
    canvas = MapCanvas(view.zoom or whole, view.size)
    selected = [station for station in view.selected if station in where.of]
    traces = [
        _highlight(where.line(selected)),
        *_sections(network, where),
        _section_points(network, where),
        *station_dots(network, where, canvas),
        name_trace(network, where, canvas, selected),
    ]
    layout = {**map_layout(whole, where, view), "meta": {"note": _note(where)}}
    return {"data": traces, "layout": layout}


def whole_map(where: Places, size: tuple[int, int], edge: int = EDGE) -> tuple[float, ...]:
    """The view that holds every station and line, with room for the names at its sides."""
    xs, ys = zip(*chain(where.of.values(), *where.bends.values()), strict=True)
    width, height = max(size[0] - 2 * (edge + NAME_ROOM / 2), 50), max(size[1] - 2 * edge, 50)
    across, down = (max(xs) - min(xs)) / width, (max(ys) - min(ys)) / height  # units a pixel
    middle_x, middle_y = (max(xs) + min(xs)) / 2, (max(ys) + min(ys)) / 2
    if where.to_scale:
        across = down = max(across, down)
    elif where.is_across:
        across, down = max(1.08 * across, 1 / WIDEST_COLUMN), max(1.2 * down, 0.5 / TALLEST_ROW)
    else:
        across, down = max(across, 1 / WIDEST_COLUMN), max(down, 1 / TALLEST_ROW)
        middle_x += across * NAME_ROOM / 4  # most names stand at the right
    half_x, half_y = across * size[0] / 2, down * size[1] / 2
    return middle_x - half_x, middle_x + half_x, middle_y - half_y, middle_y + half_y


def _sections(network: Network, where: Places) -> list[Trace]:
    """One that no train is timetabled over is dotted."""
    points: dict[tuple[int, bool], list[Place | None]] = defaultdict(list)
    for section, is_used in zip(network.sections, _used(network), strict=True):
        line = where.line((section.origin, section.destination))
        points[min(section.tracks, max(LINES)), is_used] += [*line, None]
    return [
        map_trace(f"{tracks}-track", own, mode="lines", line=LINES[tracks] | dash)
        for (tracks, is_used), own in sorted(points.items())
        for dash in [{} if is_used else {"dash": "2px,3px"}]
    ]


def _used(network: Network) -> list[bool]:
    return np.isin(np.arange(len(network.sections)), network.calls.section).tolist()


def _section_points(network: Network, where: Places) -> Trace:
    """Plotly reacts to points only, so each section has an unseen one at its middle."""
    ends = [(section.origin, section.destination) for section in network.sections]
    middles = [where.between(one, other, 0.5) for one, other in ends]
    texts = [
        _about_section(network, section) + ("" if is_used else "<br>No train is timetabled here")
        for section, is_used in zip(network.sections, _used(network), strict=True)
    ]
    return map_trace(
        "sections", middles, mode="lines", line={"width": 0}, **_pointable(ends, texts)
    )


def station_dots(network: Network, where: Places, canvas: MapCanvas) -> list[Trace]:
    """The more there are in sight, the smaller they are drawn."""
    in_sight = sum(canvas.holds(canvas.pixel(place)) for place in where.of.values())
    size = next(size for most, size in DOT_SIZES if in_sight <= most)
    markers: dict[bool, dict[str, Any]] = {
        False: {"size": size * 0.65, "color": "white", "line": {"color": style.MUTED, "width": 1}},
        True: {"size": size, "color": style.INK, "line": {"color": "white", "width": size / 9}},
    }
    if size == DOT_SIZES[-1][1]:  # they would hide the lines
        markers[False]["opacity"] = 0
    traces = []
    for turn, marker in markers.items():
        own = [station for station in network.stations.values() if station.turn == turn]
        pointable = _pointable([(each.id,) for each in own], map(_about_station, own))
        role, points = "turning" if turn else "halts", [where.of[each.id] for each in own]
        traces.append(map_trace(role, points, mode="markers", marker=marker, **pointable))
    return traces


def _highlight(points: list[Place]) -> Trace:
    look = {"line": {"color": HIGHLIGHT, "width": 11}, "marker": {"color": HIGHLIGHT, "size": 24}}
    return map_trace("selected", points, mode="lines" if len(points) > 1 else "markers", **look)


def _about_station(station: Station) -> str:
    facts = [f"{counted(station.tracks, 'track')}, {counted(station.platforms, 'platform')}"]
    facts += ["trains can turn"] * station.turn + ["yard"] * station.yard
    facts += [counted(station.spares, "spare unit")] * bool(station.spares)
    return f"<b>{as_text(station.name)}</b><br>{' · '.join(facts)}"


def _about_section(network: Network, section: Section) -> str:
    ends = as_text(span(network, section.origin, section.destination))
    speed = f", {section.kmh:.0f} km/h" if section.kmh else ""
    return f"<b>{ends}</b><br>{counted(section.tracks, 'track')}, {section.km:.1f} km{speed}"


def _pointable(stations: list[Any], texts: Iterable[str]) -> dict[str, Any]:
    return {"customdata": stations, "hovertext": list(texts), "hoverinfo": "text"}


def map_trace(role: str, points: Iterable[Place | None], **attributes: Any) -> Trace:
    listed = list(points)
    return {
        "type": "scatter",
        "meta": role,
        "x": [point and round(point[0], 5) for point in listed],
        "y": [point and round(point[1], 5) for point in listed],
        "hoverinfo": "skip",
        **attributes,
    }


def _note(where: Places) -> str:
    if not where.to_scale:
        return "A diagram, for lack of coordinates. Figures are station tracks."
    guessed = f" {counted(where.guessed, 'station')} placed by guess." if where.guessed else ""
    return f"Figures are station tracks. Scroll to zoom.{guessed}"


def map_layout(whole: tuple[float, ...], where: Places, view: MapView) -> dict[str, Any]:
    return {
        "xaxis": {"visible": False, "range": whole[:2]},
        "yaxis": {
            "visible": False,
            "range": whole[2:],
            **({"scaleanchor": "x"} if where.to_scale else {}),
        },
        "margin": dict.fromkeys("lrtb", 0),
        **LOOK,
        "dragmode": "pan",
        "uirevision": view.revision,
    }
