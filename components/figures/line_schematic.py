"""The lines around each disruption as strands, like the poster that a railway puts up.

It is drawn in pixels, and in the part of Plotly that `reports/svg.py` knows.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import accumulate, groupby, pairwise
from typing import Any

from components.figures import style
from components.figures.chart_layout import LOOK, with_legend
from components.figures.diagram_disruptions import LOOKS, section_roles
from components.figures.legend import network_palette
from components.figures.style import Annotation, Figure, Trace, as_text, shortened
from components.text.words import counted, describe
from solver.analysis.added_trains import way_name
from solver.analysis.line_services import LineService, line_services, places_of
from solver.model.network import Network
from solver.model.network.network import station_name
from solver.model.plan import Plan
from solver.model.scenario.disruptions import Disruption

MOST_PLACES, MOST_LINES, MOST_STATIONS = 3, 12, 10
HEAD, ROW, LEAST_ROW, MOST_ROW, LETTER = 70, 38, 21, 58, 6.3
LINE_NAME, END_NAME, REMARK = 112, 104, 128  # the widths of the columns of text
LEAST_WIDTH, MOST_ZOOM = 800, 1.8  # with room to spare, all is drawn larger
Pixel = tuple[float, float]


def schematic_height(network: Network, plan: Plan, disruptions: Sequence[Disruption]) -> int:
    """At which every line that is drawn has its usual room."""
    panels = _panels(network, plan, disruptions)
    heights = [HEAD + ROW * panel.rows(MOST_LINES) + 8 for panel in panels]
    return round(sum(heights)) or HEAD


def line_schematic(
    network: Network, plan: Plan | None, disruptions: Sequence[Disruption], size: tuple[int, int]
) -> Figure:
    """Lines that do not fit the height are left out, the least changed first, and counted."""
    panels, most = _panels(network, plan, disruptions) if plan else [], MOST_LINES
    needed = sum(HEAD + 8 + MOST_ROW * panel.rows(most) for panel in panels) or size[1]
    sheet = _Sheet(max(min(size[0] / LEAST_WIDTH, size[1] / needed, MOST_ZOOM), 1))
    width, height = (round(side / sheet.zoom) for side in size)
    while len(panels) > 1 and height < len(panels) * (HEAD + 3 * LEAST_ROW):
        panels.pop()

    def row_height() -> float:
        return (height - (HEAD + 8) * len(panels)) / max(sum(at.rows(most) for at in panels), 1)

    while most > 1 and row_height() < LEAST_ROW:
        most -= 1
    row = min(row_height(), MOST_ROW)
    top = (height - sum(HEAD + 8 + row * panel.rows(most) for panel in panels)) / 2
    for panel in panels:
        panel.draw(sheet, width, top, row, most)
        top += HEAD + 8 + row * panel.rows(most)
    if not panels:
        why = "No line is disrupted." if plan else "Solve, to see what each line does."
        sheet.write((width / 2, height / 2), why, size=13)
    hidden = {"visible": False, "fixedrange": True}
    layout = {
        **LOOK,
        "margin": dict.fromkeys("lrtb", 0),
        "xaxis": {**hidden, "range": [0, width]},
        "yaxis": {**hidden, "range": [height, 0]},
        "annotations": sheet.texts,
        "hovermode": False,
        "dragmode": False,
        "meta": with_legend({}, sheet.traces),
    }
    return {"data": sheet.traces, "layout": layout}


class _Sheet:
    def __init__(self, zoom: float) -> None:
        self.zoom = zoom
        self.traces: list[Trace] = []
        self.texts: list[Annotation] = []

    def draw(self, role: str, points: Sequence[Pixel], mode: str = "lines", **look: Any) -> None:
        for part, key in (("line", "width"), ("marker", "size")):
            if key in look.get(part, ()):
                look[part] = look[part] | {key: look[part][key] * self.zoom}
        x, y = ([round(point[axis], 1) for point in points] for axis in (0, 1))
        self.traces.append({"type": "scatter", "mode": mode, "meta": role, "x": x, "y": y, **look})

    def write(
        self, at: Pixel, text: str, anchor: str = "center", is_bold: bool = False, **font: Any
    ) -> None:
        text = f"<b>{as_text(text)}</b>" if is_bold else as_text(text)
        place = {"x": round(at[0], 1), "y": round(at[1], 1), "xanchor": anchor}
        font = {"color": style.INK if is_bold else style.MUTED, "size": 11, **font}
        font["size"] *= self.zoom
        self.texts.append({**place, "text": text, "showarrow": False, "font": font})


def _panels(network: Network, plan: Plan, disruptions: Sequence[Disruption]) -> list["_Panel"]:
    places = places_of(network, disruptions)[: 4 * MOST_PLACES]
    panels = [_Panel(network, plan, each) for each in places]
    return [panel for panel in panels if panel.services][:MOST_PLACES]


class _Panel:
    """One place. Stations stand in the order of their distance from it, on whichever line."""

    def __init__(self, network: Network, plan: Plan, disruption: Disruption) -> None:
        self._network, self._disruption = network, disruption
        self.services = line_services(network, plan, disruption)
        self._km: dict[str, float] = {}
        for each in self.services:
            lengths = (network.section(*ends).km for ends in pairwise(each.route))
            km = list(accumulate(lengths, initial=0.0))
            shared = (
                at for at in range(each.enters, each.clears + 1) if each.route[at] in self._km
            )
            zero = next((km[at] - self._km[each.route[at]] for at in shared), km[each.enters])
            self._km = {at: own - zero for at, own in zip(each.route, km, strict=True)} | self._km
        inside = [each.route[at] for each in self.services for at in (each.enters, each.clears)]
        self._ends = [end(inside, key=self._km.__getitem__) for end in (min, max)] if inside else []
        self._buses = Counter(
            (ends[0], ends[1])
            for trip in plan.buses
            if {trip.calls[0].station, trip.calls[-1].station} <= self._km.keys()
            for ends in [
                sorted((trip.calls[at].station for at in (0, -1)), key=self._km.__getitem__)
            ]
            if self._km[ends[0]] < self._km[self._ends[1]]
            and self._km[ends[1]] > self._km[self._ends[0]]
        ).most_common(2)

    def rows(self, most: int) -> float:
        lines = sum(map(_height, self.services[:most]))
        return lines + len(self._buses) + 0.6 * (len(self.services) > most)

    def draw(self, sheet: _Sheet, width: int, top: float, row: float, most: int) -> None:
        shown, colours = self.services[:most], network_palette(self._network)
        self._left, self._right = LINE_NAME + END_NAME, width - END_NAME - REMARK
        stations = self._stations(shown)
        step = (self._right - self._left) / len(stations)
        self._x = {at: self._left + step * (place + 0.5) for place, at in enumerate(stations)}
        places = list(accumulate(map(_height, shown)))
        first, last = top + HEAD, top + HEAD + row * (places[-1] + len(self._buses))
        self._draw_head(sheet, top, step, (first, last))
        for place, each in zip(places, shown, strict=True):
            self._draw_line(sheet, each, first + row * (place - 0.5), row, colours[each.line])
        for place, (ends, trips) in enumerate(self._buses):
            y = first + row * (places[-1] + place + 0.5)
            points = [(self._at(station), y) for station in ends]
            sheet.draw("bus", points, line={"color": style.INK, "width": 3, "dash": "dot"})
            sheet.draw("station", points, "markers", marker=_dot(style.INK, 8))
            sheet.write((8, y), "Bus", "left", is_bold=True)
            sheet.write((width - REMARK + 8, y), counted(trips, "trip"), "left")
        if more := len(self.services) - len(shown):
            sheet.write((8, last + 0.3 * row), f"and {counted(more, 'more line')}", "left")

    def _stations(self, shown: Sequence[LineService]) -> list[str]:
        """The ends of the disruption, and the places where most lines change."""
        wanted = Counter(at for each in shown for at in _landmarks(each) if at in self._km)
        wanted.update(at for ends, _ in self._buses for at in ends)
        chosen = dict.fromkeys([*self._ends, *(at for at, _ in wanted.most_common())])
        return sorted(list(chosen)[:MOST_STATIONS], key=self._km.__getitem__)

    def _at(self, station: str) -> float:
        """One without a column lies between those on either side of it."""
        if station in self._x:
            return self._x[station]
        before = [x for at, x in self._x.items() if self._km[at] <= self._km[station]]
        after = [x for at, x in self._x.items() if self._km[at] > self._km[station]]
        return (
            (before[-1] + after[0]) / 2
            if before and after
            else self._right
            if before
            else self._left
        )

    def _draw_head(self, sheet: _Sheet, top: float, step: float, down: Pixel) -> None:
        what, where, when = describe(self._network, self._disruption)
        sheet.write((8, top + 14), f"{what}: {shortened(where, 70)}, {when}", "left", True, size=13)
        names = [station_name(self._network, station) for station in self._x]
        in_turns = max(map(len, names)) * LETTER > step
        for place, (name, x) in enumerate(zip(names, self._x.values(), strict=True)):
            y = down[0] - 13 - 16 * (in_turns and place % 2)
            sheet.draw("guide", [(x, y + 8), (x, down[1])], line={"color": style.RULE, "width": 1})
            sheet.write((x, y), shortened(name, int(step * (1 + in_turns) / LETTER)), is_bold=True)

    def _draw_line(
        self, sheet: _Sheet, own: LineService, y: float, row: float, colour: str
    ) -> None:
        network, route, last = self._network, own.route, len(own.states)

        def x_of(place: int) -> float:
            if place in (0, last) and route[place] not in self._x:
                return self._right if place else self._left
            return self._at(route[place])

        for _, closure in list(section_roles(network, self._disruption))[:1]:
            (left, right), half = map(x_of, (own.enters, own.clears)), row * 0.24
            upper, lower = y - half, y + half
            box = [(left, upper), (right, upper), (right, lower), (left, lower), (left, upper)]
            sheet.draw(closure, box, **LOOKS[closure])
        thick, place = {"color": colour, "width": min(7, row / 4)}, 0
        for state, runs in groupby(own.states):
            start, place = place, place + len(list(runs))
            gone = {"color": style.CANCELLED, "width": 1.5, "dash": "dash"}
            role, line = ("running", thick) if state == "runs" else ("cancelled", gone)
            sheet.draw(role, [(x_of(start), y), (x_of(place), y)], line=line)
        if (way := own.diversion) and {way[0], way[-1]} <= {*route}:
            left, right = sorted(x_of(route.index(way[end])) for end in (0, -1))
            high = y - row * 0.5
            bend = [(left, y), (left + 14, high), (right - 14, high), (right, y)]
            sheet.draw("way-round", bend, line=thick | {"width": min(4, row / 7)})
            if row >= LEAST_ROW + 4:
                text = shortened(
                    f"via {way_name(network, way) or 'the direct line'}",
                    max(int((right - left) / LETTER), 16),
                )
                sheet.write(((left + right) / 2, high - 9), text, size=10)
        calls = [at for at in range(last + 1) if route[at] in self._x or at in (0, last)]
        served = [at for at in calls if "runs" in own.states[max(at - 1, 0) : at + 1]]
        turning = [at for at in served if _is_turn(own, at)]
        for role, places, marker in (
            (
                "station",
                [at for at in served if at not in turning],
                _dot(colour, min(10, row / 2.6)),
            ),
            ("line-turns", turning, _dot(style.INK, min(15, row / 1.7), colour)),
        ):
            if places:
                sheet.draw(role, [(x_of(at), y) for at in places], "markers", marker=marker)
        sheet.write((8, y), shortened(own.line, int(LINE_NAME / LETTER) - 2), "left", is_bold=True)
        for end, anchor, shift in ((0, "right", -9), (last, "left", 9)):
            if route[end] not in self._x:
                name = shortened(station_name(network, route[end]), int(END_NAME / LETTER))
                sheet.write((x_of(end) + shift, y), name, anchor)
        sheet.write((self._right + END_NAME + 8, y), _remark(own), "left")


def _height(own: LineService) -> float:
    """In rows. A way round is drawn above its line."""
    return 1.6 if own.diversion else 1.0


def _landmarks(own: LineService) -> Iterator[str]:
    for place, (before, after) in enumerate(pairwise(own.states), start=1):
        if before != after:
            yield own.route[place]
    yield from (at for at in (*own.diversion[:1], *own.diversion[-1:]) if at in own.route)


def _is_turn(own: LineService, place: int) -> bool:
    around = own.states[max(place - 1, 0) : place + 1]
    return own.route[place] in own.turns and "cancelled" in around


def _remark(own: LineService) -> str:
    if own.diverted and own.cut:
        return f"{own.diverted} diverted, {own.cut} cut"
    if changed := own.diverted or own.cut:
        return f"{changed} of {own.trains} {'cut' if own.cut else 'diverted'}"
    return (
        f"up to {round(own.longest_delay / 60)} min late" if own.longest_delay >= 60 else "on time"
    )


def _dot(edge: str, size: float, fill: str = style.PAPER) -> dict[str, Any]:
    return {"size": size, "color": fill, "line": {"color": edge, "width": 2}}
