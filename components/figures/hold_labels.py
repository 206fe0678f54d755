"""The words on a platform occupation chart: numbers where they fit, and the rest on pointing."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from components.figures import style
from components.figures.diagram_hover import heading
from components.figures.style import Trace, as_text
from components.figures.view import Canvas, minutes
from components.text.words import duration
from solver.analysis.occupation import Hold
from solver.model.clock import short_clock

LETTER_WIDTH, LINE_HEIGHT, GAP = 6.3, 12, 4
DOINGS = {
    "stop": "Stands",
    "turn": "Turns",
    "start": "Is brought in and starts",
    "end": "Ends and is taken away",
}


class HoldBar(NamedTuple):
    """A hold as drawn, in seconds and pixels. `was_on` has the planned tracks that differ."""

    hold: Hold
    start: float
    end: float
    top: float
    bottom: float
    was_on: dict[str, int]


def hold_labels(canvas: Canvas, bars: list[HoldBar], pitch: float) -> Iterator[Trace]:
    """In its bar, or else on a line below it. Selected trains and turns are served first."""
    taken: dict[tuple[int, int], list[tuple[float, float]]] = defaultdict(list)
    labels = []
    for bar in sorted(bars, key=lambda bar: _rank(canvas, bar)):
        text = " › ".join(bar.hold.numbers)
        start, end = max(bar.start, canvas.start), min(bar.end, canvas.end)
        x, half = canvas.pixel((start + end) / 2, 0)[0], len(text) * LETTER_WIDTH / 2
        if end < start or not half <= x <= canvas.width - half:
            continue
        thickness = bar.bottom - bar.top
        if (end - start) * canvas.px_per_second >= 2 * half + GAP and thickness >= LINE_HEIGHT - 2:
            labels.append(((start + end) / 2, bar.top + thickness / 2, text))
            continue
        for level in range(min(int((pitch - thickness + 2) / 2 / LINE_HEIGHT), 2)):
            others = taken[bar.hold.track, level]
            if all(abs(x - middle) >= half + reach + GAP for middle, reach in others):
                others.append((x, half))
                y = bar.bottom + 2 + (level + 0.5) * LINE_HEIGHT
                labels.append(((start + end) / 2, y, text))
                break
    yield {
        "type": "scatter",
        "mode": "text",
        "meta": "labels",
        "x": [minutes(time) for time, _, _ in labels],
        "y": [round(y, 1) for _, y, _ in labels],
        "text": [as_text(text) for _, _, text in labels],
        "textfont": {"size": 10, "weight": 500, "color": style.INK},
        "hoverinfo": "skip",
    }


def describe_hold(canvas: Canvas, bar: HoldBar, remark: str) -> str:
    hold, trains = bar.hold, [canvas.network.trains[train] for train in bar.hold.trains]
    moves = (
        f"<b>{as_text(train)} was planned on {track}</b>" for train, track in bar.was_on.items()
    )
    place = " · ".join([f"Track {hold.track}", *moves])
    names = (heading(canvas, *each) for each in zip(trains, hold.numbers, strict=True))
    lines = [remark, "<br>becomes ".join(names), place]
    return "<br>".join(filter(None, [*lines, hold_times(hold)]))


def hold_times(hold: Hold) -> str:
    start, end = short_clock(max(hold.start, 0)), short_clock(hold.end)
    if hold.kind == "pass":
        return f"Passes {start}"
    unit = f"<br>Takes {as_text(hold.other_unit)}" if hold.other_unit else ""
    return f"{DOINGS[hold.kind]} {start} to {end} ({duration(hold.end - hold.start)}){unit}"


def _rank(canvas: Canvas, bar: HoldBar) -> tuple[bool, bool, bool]:
    return canvas.view.selected.isdisjoint(bar.hold.trains), bar.hold.kind != "turn", not bar.was_on
