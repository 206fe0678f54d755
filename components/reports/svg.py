"""A chart as static SVG, for pages that must print and that carry no script.

Plotly's own export needs a browser. This draws the part of Plotly's JSON that Turnback's charts
use: scatter traces and annotations on one pair of linear axes.
"""

import html
import math
import re
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import Any, NamedTuple

from markupsafe import Markup

from components.figures import style
from components.figures.style import Figure, Trace

Pixel = tuple[float, float]
DASHES = {"dot": "2,3", "dash": "6,4", "solid": ""}
HATCHES = {"/": "M-1 1l2-2M0 7l7-7M6 8l2-2", "|": "M3 0v7", ".": "M3 3h1"}
SYMBOLS = {
    "triangle-up": "m0 -{r}l{r} {d}h-{d}z",
    "x-thin": "m-{r} -{r}l{d} {d}m0 -{d}l-{d} {d}",
    "circle": "m-{r} 0a{r} {r} 0 1 0 {d} 0a{r} {r} 0 1 0 -{d} 0",
}
ANCHORS = {"left": "start", "right": "end"}


class Scale(NamedTuple):
    """From the ends of an axis to pixels."""

    low: float
    high: float
    first: float
    last: float

    def __call__(self, value: float) -> float:
        share = (value - self.low) / ((self.high - self.low) or 1)
        return round(self.first + share * (self.last - self.first), 1)

    def at_share(self, share: float) -> float:
        return self.first + share * (self.last - self.first)

    def holds(self, value: float) -> bool:
        return min(self.low, self.high) <= value <= max(self.low, self.high)


def svg(figure: Figure, size: tuple[int, int], title: str, name: str) -> Markup:
    """`name` must be unique in the page. Each axis needs a `range`, and may have `tickvals`."""
    return Markup("".join(_Drawing(figure, size, name).parts(title)))


def _tag(name: str, content: str = "", **attributes: Any) -> str:
    given = "".join(
        f' {key.replace("_", "-")}="{html.escape(str(value))}"'
        for key, value in attributes.items()
        if value not in (None, "")
    )
    return f"<{name}{given}>{content}</{name}>"


def _label(text: str, **attributes: Any) -> str:
    """Users' text in a figure is escaped already, so every tag in it is the chart's own."""
    if "<b>" in text or "font-weight" in text:
        attributes = {"font_weight": 600, "fill": style.INK} | attributes
    plain = html.unescape(re.sub("<[^>]*>", "", text.replace("<br>", " ")))
    return _tag("text", html.escape(plain), **attributes)


def _each(value: Any, index: int) -> Any:
    return value[index] if isinstance(value, list | tuple) else value


class _Drawing:
    def __init__(self, figure: Figure, size: tuple[int, int], name: str) -> None:
        self._traces, self._layout = figure["data"], figure["layout"]
        self._size, self._name, margin = size, name, self._layout["margin"]
        across, down = self._layout["xaxis"]["range"], self._layout["yaxis"]["range"]
        self._x = Scale(across[0], across[1], margin["l"], size[0] - margin["r"])
        self._y = Scale(down[0], down[1], size[1] - margin["b"], margin["t"])
        self._area: dict[str, Any] = {
            "x": self._x.first,
            "y": self._y.last,
            "width": self._x.last - self._x.first,
            "height": self._y.first - self._y.last,
        }

    def parts(self, title: str) -> Iterator[str]:
        yield (
            f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {self._size[0]} {self._size[1]}"'
            f' role="img" font-family="{style.FONT}" font-size="11" fill="{style.MUTED}"'
            f' style="background: {style.PAPER}">{_tag("title", html.escape(title))}'
        )
        yield _tag("clipPath", _tag("rect", **self._area), id=self._name)
        if self._layout["xaxis"].get("visible", True):
            yield from self._axes()
        traces = (self._trace(trace, number) for number, trace in enumerate(self._traces))
        yield _tag("g", "".join(traces), clip_path=f"url(#{self._name})")
        yield _tag("rect", fill="none", stroke=style.RULE, **self._area)
        yield from map(self._annotation, self._layout.get("annotations", ()))
        yield "</svg>"

    def _axes(self) -> Iterator[str]:
        x, y, on_top = self._x, self._y, self._layout["xaxis"].get("side") == "top"
        for value, text in _ticks(self._layout["xaxis"], x):
            yield _tag("path", d=f"M{x(value)} {y.first}V{y.last}", stroke=style.GRID)
            height = y.last - 7 if on_top else y.first + 15
            yield _label(text, x=x(value), y=height, text_anchor="middle")
        for value, text in _ticks(self._layout["yaxis"], y):
            if self._layout["yaxis"].get("showgrid", True):
                yield _tag("path", d=f"M{x.first} {y(value)}H{x.last}", stroke=style.GRID)
            yield _label(text, x=x.first - 7, y=y(value) + 4, text_anchor="end")

    def _trace(self, trace: Trace, number: int) -> str:
        mode, points = trace.get("mode", "lines"), self._points(trace)
        parts = [self._path(trace, points, number)] if "lines" in mode or "fill" in trace else []
        for index, point in enumerate(points):
            if point and "markers" in mode:
                parts.append(_marker(trace.get("marker", {}), index, point))
            if point and "text" in mode:
                parts.append(_text(trace, index, point))
        return _tag("g", "".join(parts), opacity=trace.get("opacity")) if any(parts) else ""

    def _points(self, trace: Trace) -> list[Pixel | None]:
        pairs = zip(trace["x"], trace["y"], strict=True)
        return [None if x is None or y is None else (self._x(x), self._y(y)) for x, y in pairs]

    def _path(self, trace: Trace, points: list[Pixel | None], number: int) -> str:
        line, fill = trace.get("line", {}), trace.get("fill")
        if not fill and line.get("width") == 0:
            return ""
        strokes = [list(filter(None, run)) for drawn, run in groupby(points, bool) if drawn]
        strokes = [stroke for stroke in strokes if self._is_in_sight(stroke)]
        outlines = [_outline(stroke, line.get("shape") == "hv") for stroke in strokes]
        area = ""
        if fill == "tozeroy":
            closed = zip(outlines, strokes, strict=True)
            area = "".join(f"{each}V{self._y(0)}H{stroke[0][0]}z" for each, stroke in closed)
        elif fill:
            area = "z".join(outlines)
        dash = line.get("dash", "")
        return self._fill(trace, area, number) + _tag(
            "path",
            d="".join(outlines),
            fill="none",
            stroke=line.get("color"),
            stroke_width=line.get("width", 2),
            stroke_dasharray=DASHES.get(dash, dash),
            stroke_linejoin="round",
        )

    def _is_in_sight(self, stroke: Sequence[Pixel]) -> bool:
        return max(stroke)[0] >= self._x.first and min(stroke)[0] <= self._x.last

    def _fill(self, trace: Trace, area: str, number: int) -> str:
        if not area or not (pattern := trace.get("fillpattern")):
            return _tag("path", d=area, fill=trace.get("fillcolor", "none")) if area else ""
        name, hatch = f"{self._name}-{number}", HATCHES.get(pattern["shape"], HATCHES["/"])
        tile = _tag("rect", width=7, height=7, fill=pattern.get("bgcolor", "none"))
        tile += _tag("path", d=hatch, stroke=pattern.get("fgcolor"))
        defined = _tag("pattern", tile, id=name, width=7, height=7, patternUnits="userSpaceOnUse")
        return defined + _tag("path", d=area, fill=f"url(#{name})")

    def _annotation(self, note: dict[str, Any]) -> str:
        x, y = (
            scale.at_share(note[axis]) if note.get(f"{axis}ref") == "paper" else scale(note[axis])
            for axis, scale in (("x", self._x), ("y", self._y))
        )
        x += note.get("xshift", 0)
        y += {"top": 8, "bottom": -8}.get(note.get("yanchor", ""), 0) - note.get("yshift", 0)
        anchor, badge = ANCHORS.get(note.get("xanchor", ""), "middle"), ""
        if "bgcolor" in note and "width" in note:
            width = note["width"] + 4
            x += {"start": width / 2, "end": -width / 2}.get(anchor, 0)
            box = {"x": x - width / 2, "y": y - 8, "width": width, "height": 16}
            anchor, badge = "middle", _tag("rect", rx=2, fill=note["bgcolor"], **box)
        font = note.get("font", {})
        look = {"fill": font.get("color", style.MUTED), "font_size": font.get("size")}
        return badge + _label(note["text"], x=x, y=y + 4, text_anchor=anchor, **look)


def _ticks(axis: dict[str, Any], scale: Scale) -> list[tuple[float, str]]:
    values = axis.get("tickvals") or _round_values(scale)
    texts = axis.get("ticktext") or [f"{value:g}{axis.get('ticksuffix', '')}" for value in values]
    return [tick for tick in zip(values, texts, strict=True) if scale.holds(tick[0])]


def _round_values(scale: Scale) -> list[float]:
    low, high = sorted((scale.low, scale.high))
    unit = 10 ** math.floor(math.log10((high - low) / 5 or 1))
    step = next(unit * times for times in (1, 2, 5, 10) if (high - low) / (unit * times) <= 6)
    return [step * count for count in range(math.ceil(low / step), math.floor(high / step) + 1)]


def _outline(stroke: Sequence[Pixel], in_steps: bool) -> str:
    onward = (f"H{x}V{y}" if in_steps else f"L{x} {y}" for x, y in stroke[1:])
    return f"M{stroke[0][0]} {stroke[0][1]}{''.join(onward)}"


def _marker(marker: dict[str, Any], index: int, point: Pixel) -> str:
    size, edge = _each(marker.get("size", 6), index), marker.get("line", {})
    shape = SYMBOLS.get(_each(marker.get("symbol"), index), SYMBOLS["circle"])
    return _tag(
        "path",
        d=f"M{point[0]} {point[1]}{shape.format(r=size / 2, d=size)}",
        fill=_each(marker.get("color", "none"), index),
        stroke=_each(edge.get("color"), index),
        stroke_width=_each(edge.get("width"), index),
        opacity=_each(marker.get("opacity"), index),
    )


def _text(trace: Trace, index: int, point: Pixel) -> str:
    """Train numbers carry their angle in `customdata`."""
    font, place = trace.get("textfont", {}), _each(trace.get("textposition", ""), index)
    angle = trace["customdata"][index] if trace.get("meta") == "numbers" else 0
    side, _, towards = place.partition(" ")
    return _label(
        _each(trace["text"], index),
        x={"left": -7, "right": 7}.get(towards, 0),
        y={"top": -7, "bottom": 14}.get(side, 3.5),
        transform=f"translate({point[0]} {point[1]}) rotate({angle})",
        text_anchor={"left": "end", "right": "start"}.get(towards, "middle"),
        font_size=_each(font.get("size"), index),
        fill=_each(font.get("color", style.MUTED), index),
    )
