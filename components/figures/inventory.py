"""The units that stand ready in each yard over the day, as planned and under a plan."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from components.figures import style
from components.figures.chart_layout import Spot, spots_trace
from components.figures.row_canvas import RowCanvas, emphasised, lettering
from components.figures.strokes import Point, Strokes
from components.figures.style import Figure, as_text, mixed, shortened
from components.figures.view import View
from solver.analysis.stock import inventory_levels
from solver.model.clock import short_clock
from solver.model.network import Network
from solver.model.network.network import station_name
from solver.model.plan import Plan
from solver.model.scenario import Scenario

HEIGHT, HEADROOM, FLOOR, HOVER_STEP = 54, 16, 4, 12  # pixels
Levels = Sequence[tuple[int, int]]


class Yard(NamedTuple):
    """One type of unit at one station. The levels are counts, each from its time on."""

    station: str
    type: str
    planned: Levels
    new: Levels

    @property
    def changed(self) -> bool:
        times = {time for time, _ in (*self.planned, *self.new)}
        return any(level_at(self.planned, time) != level_at(self.new, time) for time in times)


def yards(network: Network, plan: Plan | None, scenario: Scenario | None = None) -> list[Yard]:
    """Those that hold a unit at some time, in the order of the stations."""
    planned = inventory_levels(network)
    new = inventory_levels(network, plan, scenario) if plan else planned
    order = list(network.stations)
    keys = sorted({*planned, *new}, key=lambda key: (order.index(key[0]), key[1]))
    found = (Yard(*key, planned.get(key, [(0, 0)]), new.get(key, [(0, 0)])) for key in keys)
    return [yard for yard in found if any(count for _, count in (*yard.planned, *yard.new))]


def level_at(levels: Levels, time: float) -> int:
    return levels[max(bisect_right(levels, time, key=lambda level: level[0]) - 1, 0)][1]


def inventory_chart(network: Network, rows: Sequence[Yard], view: View) -> Figure:
    """Each row has its own scale; the numbers at its ends are the counts at those times."""
    canvas = RowCanvas(network, view, [HEIGHT] * len(rows))
    planned, new, spots = Strokes(), Strokes(), list[Spot]()
    starts, ends, misses = (list[tuple[Point, str]]() for _ in range(3))
    for yard, bottom in zip(rows, canvas.tops[1:], strict=True):
        floor = bottom - FLOOR
        unit = (HEIGHT - HEADROOM - FLOOR) / max(
            2, *(count for _, count in (*yard.planned, *yard.new))
        )
        corner = (canvas.start, floor)
        planned.add(
            [corner, *_steps(canvas, yard.planned, floor, unit), (canvas.end, floor), corner]
        )
        if yard.changed:
            new.add(_steps(canvas, yard.new, floor, unit))
        first, wanted, last = yard.new[0][1], yard.planned[-1][1], yard.new[-1][1]
        inset, top = 5 / canvas.px_per_second, bottom - HEIGHT + HEADROOM / 2 + 1
        starts.append(((canvas.start + inset, top), f"starts with {first}"))
        ending = f"ends with {last}" + f", planned {wanted}" * (last != wanted)
        (ends if last == wanted else misses).append(((canvas.end - inset, top), ending))
        spots += _spots(canvas, yard, floor, unit)
    area = {
        "fillcolor": mixed(style.PAPER, style.CANCELLED, 0.26),
        "line": {"color": style.RAIL, "width": 1},
    }
    traces = [
        *canvas.backdrop(),
        planned.trace("gantt-kept", fill="toself", **area),
        new.trace("yard-new", line={"color": style.ACCENT, "width": 2}),
        lettering("starts", starts, style.MUTED, 10, textposition="middle right"),
        lettering("ends", ends, style.MUTED, 10, textposition="middle left"),
        lettering("off-balance", misses, style.BLOCKED, 10, textposition="middle left"),
        {**spots_trace("hover", spots), "customdata": None},
    ]
    labels = [_label(network, yard) for yard in rows]
    keys = [
        ("gantt-kept", "Ready units, as planned"),
        *[("yard-new", "In the new plan")] * bool(new),
    ]
    layout = {**canvas.layout(labels, keys=keys, selected=[]), "hoverdistance": HEIGHT // 2}
    return {"data": traces, "layout": layout}


def _label(network: Network, yard: Yard) -> str:
    names = station_name(network, yard.station), yard.type
    station, kind = (as_text(shortened(name, 18)) for name in names)
    return f"{emphasised(station)}<br>{kind}"


def _steps(canvas: RowCanvas, levels: Levels, floor: float, unit: float) -> Iterator[Point]:
    height = floor - unit * level_at(levels, canvas.start)
    yield canvas.start, height
    for time, count in levels:
        if canvas.start < time < canvas.end:
            yield time, height
            yield time, (height := floor - unit * count)
    yield canvas.end, height


def _spots(canvas: RowCanvas, yard: Yard, floor: float, unit: float) -> Iterator[Spot]:
    name = as_text(f"{yard.type} at {station_name(canvas.network, yard.station)}")
    step = 60 * max(round(HOVER_STEP / canvas.px_per_second / 60), 1)
    for time in range(int(canvas.start) // 60 * 60, int(canvas.end), step):
        count, planned = level_at(yard.new, time), level_at(yard.planned, time)
        text = f"<b>{name}</b><br>{short_clock(max(time, 0))}: {count} ready"
        yield (time, floor - unit * count), text + f", planned {planned}" * (count != planned), ()
