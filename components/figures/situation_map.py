"""The network with something on it: disruptions, trains at a moment, or coloured stretches."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from typing import NamedTuple

from components.figures import style
from components.figures.chart_layout import clickable, with_legend
from components.figures.diagram_disruptions import Role, section_roles
from components.figures.legend import network_palette
from components.figures.map_journeys import TrainPosition, journeys
from components.figures.map_names import MapCanvas, covered_by, label_sides, name_trace
from components.figures.map_places import Place, Places, places
from components.figures.network_map import MapView, map_layout, map_trace, station_dots, whole_map
from components.figures.style import Annotation, Figure, Trace, as_text
from components.text.words import describe
from solver.analysis.figures import PUNCTUAL_UNDER
from solver.model.network import Network
from solver.model.plan import Plan
from solver.model.plan.added_trains import with_added
from solver.model.scenario.closures import sections_of
from solver.model.scenario.disruptions import Delay, Disruption

RAIL_WIDTHS = {1: 1.4, 2: 2.6, 3: 4.2}
"""By the number of tracks; the last is for that many or more."""
MARKS: dict[Role, dict[str, object]] = {
    "blocked": {"color": style.BLOCKED, "width": 7},
    "partly-blocked": {"color": style.BLOCKED, "width": 7, "dash": "3px,3px"},
    "speed-limit": {"color": style.SLOWED, "width": 7},
    "held": {"color": style.SLOWED, "width": 7},
}
MOST_NUMBERS, EDGE = 40, 26
REGION, WIDENING = 150, 1.7
"""With more stations than this it is a country, whose shape people know."""


class Stretch(NamedTuple):
    """Adjacent stations in a colour. Pointing at it shows `text`, which is plain, line by line."""

    stations: Sequence[str]
    colour: str
    text: str = ""
    width: float = 6


class Moment(NamedTuple):
    """The trains of a plan, or else of the timetable, at one time."""

    time: float
    plan: Plan | None = None
    selected: Collection[str] = ()


class Mark(NamedTuple):
    """What one disruption does to some sections, or to the station at which it holds a train."""

    number: int
    role: Role
    start: int
    end: int
    pieces: list[tuple[str, str]]


def situation_map(
    network: Network,
    view: MapView,
    disruptions: Sequence[Disruption] = (),
    moment: Moment | None = None,
    stretches: Iterable[Stretch] = (),
) -> Figure:
    """With a `moment`, only the disruptions then in force are marked.

    The `customdata` of a point lists its train, its station, or the stations of its stretch.
    """
    where = places_for(network, view)
    whole = whole_map(where, view.size, EDGE)
    canvas = MapCanvas(view.zoom or whole, view.size)
    marks = [
        mark
        for mark in marks_of(network, disruptions)
        if moment is None or mark.start <= moment.time < mark.end
    ]
    named = [*view.selected, *(end for mark in marks for piece in mark.pieces for end in piece)]
    colours = network_palette(network) if moment else {}
    trains = [_trains(network, where, canvas, moment, colours)] if moment else []
    covered = [place for trace in trains for place in _covered(canvas, trace)]
    named = [station for station in named if station in where.of]
    traces = [
        *_rails(network, where),
        *_stretches(where, list(stretches)),
        *(_marked(where, mark) for mark in marks),
        *station_dots(network, where, canvas),
        name_trace(network, where, canvas, named, plain=True, marks=covered),
        *trains,
    ]
    layout = {
        **map_layout(whole, where, view),
        "annotations": [_badge(network, where, mark, disruptions) for mark in marks],
        "meta": with_legend(colours, traces),
    }
    return {"data": traces, "layout": layout}


def places_for(network: Network, view: MapView) -> Places:
    """On a wide map a line diagram lies across, and a tall region is widened to part its trains."""
    where = places(network)
    if view.size[0] < view.size[1]:
        return where
    if not where.to_scale:
        across = {key: (-y, -x) for key, (x, y) in where.of.items()}
        return where._replace(of=across, is_across=True)
    width, height = (max(values) - min(values) for values in zip(*where.of.values(), strict=True))
    if width > height or len(where.of) > REGION:
        return where
    return where.widened(WIDENING)


def marks_of(network: Network, disruptions: Sequence[Disruption]) -> Iterator[Mark]:
    for number, each in enumerate(disruptions, start=1):
        if isinstance(each, Delay):
            calls = network.trains[each.train].calls
            leaves = max(call.departure or 0 for call in calls if call.station == each.station)
            yield Mark(number, "held", leaves, leaves + each.seconds, [(each.station,) * 2])
            continue
        pieces: dict[Role, list[tuple[str, str]]] = defaultdict(list)
        roles = list(section_roles(network, each))  # none for a train that stands on the line
        for index, role in roles or [(at, "held") for at in sections_of(network, each)]:
            section = network.sections[index]
            pieces[role].append((section.origin, section.destination))
        yield from (Mark(number, role, each.start, each.end, own) for role, own in pieces.items())


def _rails(network: Network, where: Places) -> Iterator[Trace]:
    pieces = defaultdict(list)
    for section in network.sections:
        width = RAIL_WIDTHS[min(section.tracks, max(RAIL_WIDTHS))]
        pieces[width].append((section.origin, section.destination))
    for width, own in pieces.items():
        line = {"color": style.RAIL, "width": width}
        yield map_trace("rails", _strokes(where, own), mode="lines", line=line)


def _strokes(where: Places, pieces: Iterable[Sequence[str]]) -> list[Place | None]:
    return [point for piece in pieces for point in (*where.line(piece), None)]


def _stretches(where: Places, stretches: list[Stretch]) -> Iterator[Trace]:
    pens = defaultdict(list)
    for stretch in stretches:
        pens[stretch.colour, stretch.width].append(stretch.stations)
    for (colour, width), own in pens.items():
        line = {"color": colour, "width": width}
        yield map_trace("stretch", _strokes(where, own), mode="lines", line=line)
    spots = [
        (where.between(one, other, share), stretch)
        for stretch in stretches
        for one, other in zip(stretch.stations, stretch.stations[1:], strict=False)
        for share in (0.25, 0.5, 0.75)
    ]
    if spots:
        yield map_trace(
            "stretch-hover",
            (point for point, _ in spots),
            mode="lines",
            line={"width": 0},
            hoverinfo="text",
            hovertext=[as_text(stretch.text).replace("\n", "<br>") for _, stretch in spots],
            customdata=[clickable(tuple(stretch.stations)) for _, stretch in spots],
        )


def _marked(where: Places, mark: Mark) -> Trace:
    points = _strokes(where, mark.pieces)
    if mark.role == "held":
        ring = {"symbol": "circle-open", "size": 18, "color": style.SLOWED, "line": {"width": 3}}
        return map_trace(mark.role, points[:1], mode="markers", marker=ring)
    return map_trace(mark.role, points, mode="lines", line=MARKS[mark.role])


def _badge(
    network: Network, where: Places, mark: Mark, disruptions: Sequence[Disruption]
) -> Annotation:
    one, other = mark.pieces[len(mark.pieces) // 2]
    x, y = where.between(one, other, 0.5)
    return {
        "x": x,
        "y": y,
        "xshift": -16,
        "yshift": 10,
        "text": f"<b>{mark.number}</b>",
        "hovertext": "<br>".join(map(as_text, describe(network, disruptions[mark.number - 1]))),
        "showarrow": False,
        "width": 13,
        "font": {"size": 11, "color": style.PAPER},
        "bgcolor": MARKS[mark.role]["color"],
    }


def _trains(
    network: Network, where: Places, canvas: MapCanvas, moment: Moment, colours: dict[str, str]
) -> Trace:
    """A late train has a red ring and its minutes; in a crowd, only such trains are named."""
    network = with_added(network, moment.plan)
    ids = network.calls.station_ids
    found = {
        journey.train: now
        for journey in journeys(network, moment.plan, (moment.time, moment.time))
        if (now := journey.at(moment.time))
    }
    found = dict(sorted(found.items(), key=lambda it: (it[0] not in moment.selected, -it[1].delay)))
    late = [now.delay >= PUNCTUAL_UNDER for now in found.values()]
    labels = [_label(train, now) for train, now in found.items()]
    dots = [
        where.between(ids[now.origin], ids[now.destination], now.share) for now in found.values()
    ]
    wanted = [
        label if is_late or train in moment.selected or len(found) <= MOST_NUMBERS else ""
        for train, label, is_late in zip(found, labels, late, strict=True)
    ]
    sides = label_sides(canvas, list(zip(dots, wanted, strict=True)))
    return map_trace(
        "trains",
        dots,
        mode="markers+text",
        marker={
            "size": [16 if train in moment.selected else 11 for train in found],
            "opacity": 1,
            "color": [colours[network.trains[train].line] for train in found],
            "line": {"color": [style.BLOCKED if at else style.PAPER for at in late], "width": 2},
        },
        text=[label if side else "" for label, side in zip(wanted, sides, strict=True)],
        textposition=[side or "middle left" for side in sides],
        textfont={"size": 10.5, "color": [style.BLOCKED if at else style.INK for at in late]},
        hoverinfo="text",
        hovertext=labels,
        customdata=[clickable((train,)) for train in found],
    )


def _covered(canvas: MapCanvas, trains: Trace) -> Iterator[Place]:
    for x, y, text, side in zip(
        *map(trains.__getitem__, ("x", "y", "text", "textposition")), strict=True
    ):
        yield from covered_by(canvas, (x, y), text, side if text else None)


def _label(train: str, now: TrainPosition) -> str:
    return as_text(train) + (f" +{now.delay // 60:.0f}" if now.delay >= PUNCTUAL_UNDER else "")
