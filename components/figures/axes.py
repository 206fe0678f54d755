"""Clock time across, and stations down with names that never overlap."""

import math
from typing import Any

from components.figures import style
from components.figures.strokes import Strokes
from components.figures.style import Trace, as_text, shortened
from components.figures.view import NAME_LETTERS, Canvas, minutes
from solver.model.clock import LAST_HOUR, short_clock

NAME_HEIGHT = 14
MOST_SHIFT = 6
"""How far, in pixels, a name may stand from its station's line to make room for another."""
TICK_MINUTES = (1, 2, 5, 10, 15, 30, 60, 120, 180, 360, 720)
TICK_WIDTH = 64


def time_axis(canvas: Canvas) -> dict[str, Any]:
    fits = (step for step in TICK_MINUTES if step * 60 * canvas.px_per_second >= TICK_WIDTH)
    step = next(fits, TICK_MINUTES[-1])
    first = max(0, math.ceil(canvas.drawn[0] / 60 / step) * step)
    ticks = range(first, min(int(canvas.drawn[1] / 60), (LAST_HOUR + 1) * 60) + 1, step)
    return {
        "type": "linear",
        "range": [minutes(time) for time in canvas.view.window],
        "side": "top",
        "tickvals": list(ticks),
        "ticktext": [_bold_if(tick % 60 == 0, short_clock(tick * 60)) for tick in ticks],
        "tickangle": 0,
        "ticklabelstandoff": 4,
        "showline": True,
        "mirror": True,
    }


def station_axis(canvas: Canvas) -> dict[str, Any]:
    """It can be zoomed and moved, up to the corridor's ends."""
    places, whole = _name_places(canvas), (0, canvas.length)
    least, most = canvas.padded(whole)
    return {
        "type": "linear",
        "range": canvas.padded(canvas.view.stretch or whole)[::-1],
        "minallowed": least,
        "maxallowed": most,
        "tickvals": [round(pixel / canvas.px_per_km, 4) for pixel in places.values()],
        "ticktext": [_label(canvas, station) for station in places],
        "ticklabelstandoff": 6,
        "showgrid": False,
        "showline": True,
        "mirror": True,
    }


def station_lines(canvas: Canvas) -> list[Trace]:
    """Stations where a unit can turn stand out, as their names do."""
    lines = {False: Strokes(), True: Strokes()}
    for station, km in canvas.km.items():
        lines[canvas.network.stations[station].turn].add((time, km) for time in canvas.drawn)
    return [
        strokes.trace("stations", line={"color": style.RULE if turn else style.GRID, "width": 1})
        for turn, strokes in lines.items()
        if strokes
    ]


def _label(canvas: Canvas, station: str) -> str:
    name = shortened(canvas.name(station), NAME_LETTERS)
    return _bold_if(canvas.network.stations[station].turn, as_text(name))


def _bold_if(important: bool, text: str) -> str:
    return f'<span style="font-weight:600;fill:{style.INK}">{text}</span>' if important else text


def _name_places(canvas: Canvas) -> dict[str, float]:
    """As many names as fit, the most important first, each with its height in pixels."""
    places: dict[str, float] = {}
    for station in _by_importance(canvas):
        named = sorted([*places, station], key=canvas.km.__getitem__)
        wanted = [canvas.km[name] * canvas.px_per_km for name in named]
        spread = _spread(wanted)
        if all(abs(got - want) <= MOST_SHIFT for got, want in zip(spread, wanted, strict=True)):
            places = dict(zip(named, spread, strict=True))
    return places


def _by_importance(canvas: Canvas) -> list[str]:
    corridor, stations = canvas.view.corridor, canvas.network.stations
    disrupted = {name for each in canvas.view.disruptions for name in getattr(each, "between", ())}
    disrupted.update(getattr(each, "station", "") for each in canvas.view.disruptions)
    ends = (corridor[0], corridor[-1])
    return sorted(
        corridor,
        key=lambda at: (at in ends, at in disrupted, stations[at].turn, stations[at].tracks),
        reverse=True,
    )


def _spread(wanted: list[float]) -> list[float]:
    """The nearest heights that are a name apart: names that touch move as a block."""
    blocks: list[tuple[float, int]] = []  # the top of each block, and its number of names
    for top in wanted:
        count = 1
        while blocks and blocks[-1][0] + blocks[-1][1] * NAME_HEIGHT > top:
            above, names = blocks.pop()
            top = (above * names + (top - names * NAME_HEIGHT) * count) / (names + count)
            count += names
        blocks.append((top, count))
    return [top + place * NAME_HEIGHT for top, count in blocks for place in range(count)]
