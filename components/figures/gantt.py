"""The Gantt chart of duties or units. A changed row has its planned day above its new one."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

from components.figures import style
from components.figures.chart_layout import Spot, box, spots_trace, translucent
from components.figures.gantt_rows import GanttRow
from components.figures.row_canvas import RowCanvas, emphasised, lettering
from components.figures.strokes import Point, Strokes
from components.figures.style import Figure, Trace, as_text, mixed, shortened
from components.figures.view import View
from components.text.words import span
from solver.analysis.crew import Entry
from solver.model.clock import short_clock
from solver.model.network import Network
from solver.model.network.network import station_name

PLAIN, CHANGED = 26, 42  # the heights of rows, in pixels
BAR, SLIM, LETTER, SPOT_SPACING = 16, 12, 6.2, 14


def _solid(colour: str, strength: float) -> dict[str, Any]:
    outline = {"color": mixed(style.PAPER, colour, min(strength + 0.3, 1)), "width": 1}
    return {"fillcolor": mixed(style.PAPER, colour, strength), "line": outline}


def _striped(colour: str) -> dict[str, Any]:
    pattern = {"shape": "/", "size": 5, "solidity": 0.3, "bgcolor": style.PAPER, "fgopacity": 1}
    return {
        **_solid(colour, 0.6),
        "fillpattern": {**pattern, "fgcolor": mixed(style.PAPER, colour, 0.3)},
    }


LOOKS = {
    "gantt-kept": ("As planned", _solid(style.CANCELLED, 0.26)),
    "gantt-new": ("New", _solid(style.ACCENT, 1)),
    "gantt-passenger": ("Passenger", _striped(style.CANCELLED)),
    "gantt-new-passenger": ("New, as passenger", _striped(style.ACCENT)),
    "gantt-break": ("Break", {**_solid(style.GOOD, 0.55), "line": {"width": 0}}),
    "gantt-local": ("Local task", _solid(style.LINE_COLOURS[3], 0.45)),
    "gantt-taxi": ("Taxi", _solid(style.LINE_COLOURS[1], 0.55)),
    "gantt-before": ("Before", {**_solid(style.CANCELLED, 0.12), "line": {"width": 0}}),
    "gantt-dropped": (
        "Dropped",
        {"fillcolor": style.PAPER, "line": {"color": style.BLOCKED, "width": 1, "dash": "3px,2px"}},
    ),
}
_INKS = {"gantt-new": style.PAPER, "gantt-before": style.MUTED, "gantt-dropped": style.BLOCKED}
_WORDS = {"break": "Break", "local": "Local task", "taxi": "Taxi"}


class GanttBar(NamedTuple):
    """`start` and `end` are cut to the chart's window."""

    row: GanttRow
    entry: Entry
    role: str
    start: float
    end: float
    middle: float
    is_before: bool

    @property
    def outline(self) -> list[Point]:
        half = 2 if self.role == "gantt-break" else (SLIM if self.is_before else BAR) / 2
        return box(self.start, self.end, self.middle - half, self.middle + half)


def gantt(network: Network, rows: Sequence[GanttRow], view: View) -> Figure:
    """A click on a bar selects its train, and one between the bars all trains of the row."""
    canvas = RowCanvas(network, view, [PLAIN if row.before is None else CHANGED for row in rows])
    lanes = [bottom - PLAIN / 2 for bottom in canvas.tops[1:]]
    bars = [bar for row, lane in zip(rows, lanes, strict=True) for bar in _bars(canvas, row, lane)]
    chosen = selected_rows(rows, view.selected)
    spots = [spot for bar in bars for spot in _bar_spots(canvas, bar)]
    spots += [
        spot
        for row, lane in zip(rows, lanes, strict=True)
        for spot in _gap_spots(canvas, row, lane)
    ]
    traces = [
        *canvas.backdrop(),
        *_washes(canvas, chosen),
        *_hours(rows, lanes),
        *_bar_traces(canvas, bars),
        *_labels(canvas, bars),
        _places(canvas, rows, lanes),
        spots_trace("hover", spots),
    ]
    roles = {trace["meta"] for trace in traces}
    keys = [(role, meaning) for role, (meaning, _) in LOOKS.items() if role in roles]
    names = [as_text(shortened(row.name, 18)) for row in rows]
    labels = [
        name if row.before is None else emphasised(name)
        for name, row in zip(names, rows, strict=True)
    ]
    selected = [canvas.tops[at : at + 2] for at in chosen]
    return {"data": traces, "layout": canvas.layout(labels, keys=keys, selected=selected)}


def selected_rows(rows: Sequence[GanttRow], trains: Collection[str]) -> list[int]:
    """Those that work all of the trains, or failing that any of them."""
    shared = [len(set(trains).intersection(row.trains)) for row in rows]
    needed = len(trains) if len(trains) in shared else 1
    return [at for at, count in enumerate(shared) if count >= max(needed, 1)]


def _bars(canvas: RowCanvas, row: GanttRow, lane: float) -> Iterator[GanttBar]:
    for entries, is_before in (row.before or (), True), (row.after, False):
        for entry in entries:
            start, end = (
                max(entry.activity.start, canvas.start),
                min(entry.activity.end, canvas.end),
            )
            standing_by = entry.activity.kind == "break" and (is_before or entry is entries[0])
            if start < end and not standing_by:
                middle = lane - (BAR + SLIM) / 2 - 3 if is_before else lane
                yield GanttBar(row, entry, _role(entry, is_before), start, end, middle, is_before)


def _role(entry: Entry, is_before: bool) -> str:
    kind, is_kept = entry.activity.kind, entry.mark == "kept"
    if is_before:
        return "gantt-before" if is_kept else "gantt-dropped"
    if kind == "driver":
        return f"gantt-{entry.mark}"
    return "gantt-new-passenger" if kind == "passenger" and not is_kept else f"gantt-{kind}"


def _washes(canvas: RowCanvas, chosen: list[int]) -> Iterator[Trace]:
    washes = Strokes()
    for at in chosen:
        washes.add(box(canvas.start, canvas.end, *canvas.tops[at : at + 2]))
    if washes:
        colour = translucent(style.ACCENT, 0.12)
        yield washes.trace("selected-row", fill="toself", fillcolor=colour, line={"width": 0})


def _hours(rows: Sequence[GanttRow], lanes: list[float]) -> Iterator[Trace]:
    """A line through each row, which for a duty has a tick at its planned start and end."""
    lines = Strokes()
    for row, lane in zip(rows, lanes, strict=True):
        if row.hours:
            lines.add((time, lane) for time in row.hours)
            for time in row.hours:
                lines.add([(time, lane - 5), (time, lane + 5)])
    if lines:
        yield lines.trace("hours", line={"color": style.RAIL, "width": 1.2})


def _bar_traces(canvas: RowCanvas, bars: list[GanttBar]) -> Iterator[Trace]:
    boxes, selected = defaultdict[str, Strokes](Strokes), Strokes()
    for bar in bars:
        boxes[bar.role].add(bar.outline)
        if bar.entry.activity.train in canvas.view.selected and not bar.is_before:
            selected.add(bar.outline)
    for role, (_, look) in LOOKS.items():
        if role in boxes:
            yield boxes[role].trace(role, fill="toself", **look)
    if selected:
        yield selected.trace("selected", line={"color": style.INK, "width": 2})


def _labels(canvas: RowCanvas, bars: list[GanttBar]) -> Iterator[Trace]:
    words: dict[tuple[str, bool], list[tuple[Point, str]]] = defaultdict(list)
    for bar in bars:
        activity = bar.entry.activity
        text = activity.train or _WORDS[activity.kind]
        if (
            activity.kind != "break"
            and len(text) * LETTER <= (bar.end - bar.start) * canvas.px_per_second
        ):
            place = (bar.start + bar.end) / 2, bar.middle
            words[_INKS.get(bar.role, style.INK), bar.is_before].append((place, as_text(text)))
    for (ink, is_before), own in words.items():
        yield lettering("numbers", own, ink, 9 if is_before else 10)


def _places(canvas: RowCanvas, rows: Sequence[GanttRow], lanes: list[float]) -> Trace:
    """The station's code, where a wait leaves room for it."""
    words = []
    for row, lane in zip(rows, lanes, strict=True):
        work = [activity for activity, _ in row.after if activity.kind != "break"]
        for before, after in pairwise(work):
            start, end = max(before.end, canvas.start), min(after.start, canvas.end)
            if (end - start) * canvas.px_per_second >= len(after.origin) * LETTER:
                words.append(
                    (((start + end) / 2, lane - 7 * bool(row.hours)), as_text(after.origin))
                )
    return lettering("places", words, style.MUTED, 9)


def _along(canvas: RowCanvas, start: float, end: float) -> list[float]:
    count = int((end - start) * canvas.px_per_second / SPOT_SPACING) + 1
    return (
        [start + (end - start) * (at + 0.5) / count for at in range(count)] if start < end else []
    )


def _bar_spots(canvas: RowCanvas, bar: GanttBar) -> list[Spot]:
    kind, origin, destination, start, end, train, _ = bar.entry.activity
    what = f"Train {train}" + ", as passenger" * (kind == "passenger") if train else _WORDS[kind]
    network = canvas.network
    where = (
        station_name(network, origin)
        if origin == destination
        else span(network, origin, destination)
    )
    state = {"new": ": new", "dropped": ": dropped"}.get(bar.entry.mark, ": before" * bar.is_before)
    text = f"<b>{as_text(what)}</b>{state}<br>{as_text(where)}<br>"
    text += f"{short_clock(start)} – {short_clock(end)}<br>{as_text(bar.row.name)}"
    trains = (train,) if train else bar.row.trains
    return [((time, bar.middle), text, trains) for time in _along(canvas, bar.start, bar.end)]


def _gap_spots(canvas: RowCanvas, row: GanttRow, lane: float) -> Iterator[Spot]:
    first, last = row.hours or (canvas.start, canvas.end)
    text = f"<b>{as_text(row.name)}</b><br>{as_text(row.about)}"
    times = [first, *(time for one, _ in row.after for time in (one.start, one.end)), last]
    margin = SPOT_SPACING / 3 / canvas.px_per_second
    for start, end in zip(times[::2], times[1::2], strict=True):
        for time in _along(
            canvas, max(start + margin, canvas.start), min(end - margin, canvas.end)
        )[::2]:
            yield (time, lane), text, row.trains
