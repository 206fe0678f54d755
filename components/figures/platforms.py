"""The platform occupation chart: a row for each track of a station, the planned above the new."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from components.figures import axes, style
from components.figures.chart_layout import Spot, box, chart_layout, line_colours, spots_trace
from components.figures.diagram_disruptions import (
    Window,
    window_badges,
    window_traces,
    windows_beside,
)
from components.figures.diagram_hover import SPACING
from components.figures.hold_labels import HoldBar, describe_hold, hold_labels
from components.figures.strokes import Strokes
from components.figures.style import Figure, Trace
from components.figures.view import Canvas, View
from solver.analysis.occupation import Hold, holds_at
from solver.model.network import Network, Station
from solver.model.network.call_table import ABSENT
from solver.model.plan import PlanTable

LABEL_WIDTH, STRIP, NARROWEST_BAR = 92, 20, 3  # pixels
MOVED = {"symbol": "diamond", "size": 9, "color": style.INK, "line": {"color": "white", "width": 1}}
PLANNED = {"fillcolor": "#c3cad4", "line": {"width": 0}}
DROPPED = {"fillcolor": "white", "line": {"color": style.CANCELLED, "width": 1, "dash": "2px,1px"}}


class Timetables(NamedTuple):
    """Both with their tracks. Without a `new` one, the planned one takes its place."""

    planned: PlanTable
    new: PlanTable | None
    shunt_time: int


class PlatformCanvas(Canvas):
    """y is in pixels from the top. A strip for each disruption lies above the tracks."""

    def __init__(self, network: Network, view: View, station: Station) -> None:
        super().__init__(network, view)
        self.width -= max(0, LABEL_WIDTH - self.margin_left)
        self.margin_left = max(self.margin_left, LABEL_WIDTH)
        self.px_per_second = self.width / (self.end - self.start)
        self.station = station
        self.windows = _stacked(windows_beside(network, view.disruptions, station.id))
        self.top = max((window.bottom + 2 for window in self.windows), default=0)
        self.pitch = (self.height - self.top) / station.tracks
        self.thickness = min(0.34 * self.pitch, 30)

    def middle(self, track: int) -> float:
        return self.top + (track - 0.5) * self.pitch

    def bar(self, hold: Hold, behind: bool) -> HoldBar:
        """A bar that is `behind` is a slim one, just above where the new one is."""
        spare = max(0, NARROWEST_BAR / self.px_per_second - (hold.end - hold.start)) / 2
        top = self.middle(hold.track) - self.thickness / 2
        heights = (top - 2 - self.thickness / 3, top - 2) if behind else (top, top + self.thickness)
        return HoldBar(hold, hold.start - spare, hold.end + spare, *heights, {})


def platform_chart(network: Network, timetables: Timetables, station: str, view: View) -> Figure:
    rows, (planned, new, shunt_time) = (
        PlatformCanvas(network, view, network.stations[station]),
        timetables,
    )
    holds = holds_at(new or planned, station, shunt_time)
    colours = line_colours(rows, (_line(network, hold) for hold in holds))
    bars = [
        rows.bar(hold, behind=False)._replace(was_on=_was_on(planned, hold))
        for hold in _drawn(rows, holds)
    ]
    before = _drawn(rows, holds_at(planned, station, shunt_time)) if new else []
    traces = [
        *_backdrop(rows),
        *window_traces(rows.windows),
        *(_planned_traces(rows, before, new) if new else ()),
        *_shifts(rows, before, bars),
        *_bar_traces(rows, bars, colours),
        *hold_labels(rows, bars, rows.pitch),
        spots_trace("hover", [spot for bar in bars for spot in _spots(rows, bar, "")]),
    ]
    here = {_line(network, hold) for hold in holds}
    layout = {
        **chart_layout(rows, {line: colours[line] for line in colours if line in here}, traces),
        "xaxis": axes.time_axis(rows),
        "yaxis": _track_axis(rows),
        "annotations": window_badges(rows, rows.windows),
    }
    return {"data": traces, "layout": layout}


def _stacked(windows: list[Window]) -> list[Window]:
    """Those that are in force together lie one below another."""
    ends: list[int] = []
    stacked = []
    for window in sorted(windows, key=lambda window: window.start):
        level = next((at for at, end in enumerate(ends) if end < window.start), len(ends))
        ends[level : level + 1] = [window.end]
        stacked.append(window._replace(top=level * STRIP + 2, bottom=(level + 1) * STRIP))
    return stacked


def _drawn(rows: PlatformCanvas, holds: list[Hold]) -> list[Hold]:
    in_time = (at for at in holds if at.end >= rows.drawn[0] and at.start <= rows.drawn[1])
    return [hold for hold in in_time if rows.shows(*hold.trains)]


def _line(network: Network, hold: Hold) -> str:
    return network.trains[hold.trains[0]].line


def _was_on(planned: PlanTable, hold: Hold) -> dict[str, int]:
    tracks = zip(hold.trains, planned.track[list(hold.rows)].tolist(), strict=True)
    return {train: track for train, track in tracks if track != hold.track}


def _backdrop(rows: PlatformCanvas) -> Iterator[Trace]:
    bare, rules = Strokes(), Strokes()
    for track in range(1, rows.station.tracks + 1):
        top = rows.middle(track) - rows.pitch / 2
        rules.add((time, top) for time in rows.drawn)
        if track > rows.station.platforms:
            bare.add(box(*rows.drawn, top, top + rows.pitch))
    if bare:
        wash = "rgba(40, 65, 105, 0.04)"
        yield bare.trace("no-platform", fill="toself", fillcolor=wash, line={"width": 0})
    yield rules.trace("tracks", line={"color": style.RULE, "width": 1})


def _planned_traces(rows: PlatformCanvas, holds: list[Hold], new: PlanTable) -> Iterator[Trace]:
    kept, dropped, spots = Strokes(), Strokes(), list[Spot]()
    for hold in holds:
        bar = rows.bar(hold, behind=True)
        runs = any(max(new.arrival[row], new.departure[row]) != ABSENT for row in hold.rows)
        (kept if runs else dropped).add(box(*bar[1:5]))
        spots += _spots(rows, bar, "As planned" if runs else "As planned, now cancelled")
    if kept:
        yield kept.trace("planned-hold", fill="toself", **PLANNED)
    if dropped:
        yield dropped.trace("dropped-hold", fill="toself", **DROPPED)
    yield spots_trace("planned-hover", spots)


def _shifts(rows: PlatformCanvas, before: list[Hold], bars: list[HoldBar]) -> Iterator[Trace]:
    """From where a late train should have stood to where it does, if on the same track."""
    planned, links = {hold.rows[0]: rows.bar(hold, behind=True) for hold in before}, Strokes()
    for bar in bars:
        was = planned.get(bar.hold.rows[0])
        if was and was.hold.track == bar.hold.track and was.end < bar.start:
            height = (was.top + was.bottom) / 2
            links.add([(was.end, height), (bar.start, height), (bar.start, bar.top)])
    if links:
        yield links.trace("shift", line={"color": style.CANCELLED, "width": 1, "dash": "1.5px,2px"})


def _bar_traces(
    rows: PlatformCanvas, bars: list[HoldBar], colours: Mapping[str, str]
) -> Iterator[Trace]:
    boxes: dict[tuple[str, bool], Strokes] = defaultdict(Strokes)
    for bar in bars:
        selected = not rows.view.selected.isdisjoint(bar.hold.trains)
        boxes[colours[_line(rows.network, bar.hold)], selected].add(box(*bar[1:5]))
    for (colour, selected), strokes in boxes.items():
        yield strokes.trace(
            "selected" if selected else "hold",
            fill="toself",
            fillcolor=style.mixed("#ffffff", colour, 0.35),
            line={"color": style.INK if selected else colour, "width": 2 if selected else 1},
            opacity=1.0 if selected else max(rows.view.opacity, 0.5),
        )
    moved: list[Spot] = [
        ((time, (bar.top + bar.bottom) / 2), describe_hold(rows, bar, ""), bar.hold.trains)
        for bar in bars
        for train, time in zip(bar.hold.trains, (bar.start, bar.end), strict=False)
        if train in bar.was_on
    ]
    if moved:
        yield spots_trace("moved", moved, marker=MOVED)


def _spots(rows: PlatformCanvas, bar: HoldBar, remark: str) -> list[Spot]:
    start, end = max(bar.start, rows.start), min(bar.end, rows.end)
    if end < start:
        return []
    count, text = (
        int(2 * (end - start) * rows.px_per_second / SPACING) + 1,
        describe_hold(rows, bar, remark),
    )
    times = (start + (end - start) * (at + 0.5) / count for at in range(count))
    return [((time, (bar.top + bar.bottom) / 2), text, bar.hold.trains) for time in times]


def _track_axis(rows: PlatformCanvas) -> dict[str, Any]:
    tracks = range(1, rows.station.tracks + 1, int(14 // rows.pitch) + 1)
    return {
        "type": "linear",
        "range": [rows.height, 0],
        "fixedrange": True,
        "tickvals": [rows.middle(track) for track in tracks],
        "ticktext": [_track_label(rows, track) for track in tracks],
        "ticklabelstandoff": 6,
        "showgrid": False,
        "zeroline": False,
        "showline": True,
        "mirror": True,
    }


def _track_label(rows: PlatformCanvas, track: int) -> str:
    if track <= rows.station.platforms:
        return f'<span style="font-weight:600;fill:{style.INK}">Platform {track}</span>'
    return f"Track {track}" + ("<br>no platform" if rows.pitch > 30 else "")
