"""A station's track plan, measured in pixels from the top left corner of the chart."""

import textwrap
from collections.abc import Iterable
from functools import cached_property
from typing import Any

from components.figures.style import Trace
from components.figures.track_plan import Corner, track_plan
from components.figures.view import View
from solver.analysis.throats import Line, Way
from solver.model.network import Network
from solver.model.network.layout import Layout
from solver.model.network.network import station_name

Pixel = tuple[float, float]
WIDEST_PITCH, LINE_LENGTH, EDGE = 60, 76, 14
NAME_LETTERS, LETTER_WIDTH = 16, 7.2
STEEPEST, EASY_PITCH = 1.5, 44
"""Rows close up to that pitch, rather than have steeper diagonals."""
THROAT_SHARE = 0.64
"""Of the width, the most that the two throats take."""


class StationCanvas:
    def __init__(self, network: Network, layout: Layout, station: str, view: View) -> None:
        self.network, self.layout, self.station = network, layout, network.stations[station]
        self.plan = track_plan(network, layout, station)
        self.disruptions, self.times = view.disruptions, view.zoom or view.window
        self.width, self.height = view.size
        self.pitch = min((self.height - 2 * EDGE) / self.plan.rows, WIDEST_PITCH)
        self._edges = self._margin(0), self.width - self._margin(1)
        room = THROAT_SHARE * (self._edges[1] - self._edges[0] - 2 * LINE_LENGTH)
        depth = sum(throat.depth + 0.5 for throat in self.plan.throats)
        self._unit = min(room / depth, 1.2 * self.pitch)
        self.pitch = min(self.pitch, max(STEEPEST * self._unit, EASY_PITCH))
        self._is_flipped = self._runs_on_the_left()

    def point(self, side: int, corner: Corner) -> Pixel:
        inwards = LINE_LENGTH + corner[0] * self._unit if corner[0] else 0
        row = self.plan.rows - 1 - corner[1] if self._is_flipped else corner[1]
        y = self.height / 2 + (row - (self.plan.rows - 1) / 2) * self.pitch
        return round(self._edges[side] + (-inwards if side else inwards), 1), round(y)

    def track_end(self, side: int, track: int) -> Pixel:
        return self.point(side, (self.plan.throats[side].depth + 0.5, self.plan.tracks[track]))

    def points(self, way: Way) -> list[Pixel]:
        """From the line to the near end of the station track."""
        side = int(way in self.plan.throats[1].corners)
        corners = self.plan.throats[side].corners[way]
        return [*(self.point(side, at) for at in corners), self.track_end(side, way.track)]

    @cached_property
    def lines(self) -> dict[Line, tuple[int, Pixel]]:
        """Each line track's side, and its outer end."""
        return {line: (side, self.point(side, (0, row))) for line, side, row in self._line_rows()}

    def name_lines(self, station: str) -> list[str]:
        name = station_name(self.network, station)
        return textwrap.wrap(name, NAME_LETTERS, max_lines=2, placeholder="…")

    def _line_rows(self) -> set[tuple[Line, int, int]]:
        return {
            (way.line, side, corners[0][1])
            for side, throat in enumerate(self.plan.throats)
            for way, corners in throat.corners.items()
        }

    def _margin(self, side: int) -> float:
        neighbours = {way.line.neighbour for way in self.plan.throats[side].corners}
        letters = (len(line) for name in neighbours for line in self.name_lines(name))
        return EDGE + 8 + LETTER_WIDTH * max(letters, default=0)

    def _runs_on_the_left(self) -> bool:
        """Whether trains that head right would be drawn above those that head left."""
        rows: dict[bool, list[int]] = {False: [], True: []}
        for line, side, row in self._line_rows():
            section = self.network.section(self.station.id, line.neighbour)
            if section.tracks > 1:
                inwards = (line.track % 2 == 1) == (section.origin == line.neighbour)
                rows[inwards != bool(side)].append(row)
        return sum(rows[True]) * len(rows[False]) < sum(rows[False]) * len(rows[True])


def lines_trace(role: str, lines: Iterable[list[Pixel]], **attributes: Any) -> Trace:
    points = [point for line in lines for point in (*line, (None, None))][:-1]
    return {
        "type": "scatter",
        "mode": "lines",
        "meta": role,
        "x": [x for x, _ in points],
        "y": [y for _, y in points],
        "hoverinfo": "skip",
        **attributes,
    }


def text_trace(role: str, labels: list[tuple[Pixel, str]], **attributes: Any) -> Trace:
    points = lines_trace(role, [[point for point, _ in labels]])
    return {**points, "mode": "text", "text": [text for _, text in labels], **attributes}
