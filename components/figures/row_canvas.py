"""What the charts with a row for each duty, unit or yard share. y is in pixels from the top."""

from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import Any

from components.figures import axes, style
from components.figures.chart_layout import LOOK, box, translucent
from components.figures.strokes import Point, Strokes, marks
from components.figures.style import Trace
from components.figures.view import MARGIN_BOTTOM, MARGIN_RIGHT, MARGIN_TOP, Canvas, View
from solver.model.network import Network

NAME_WIDTH = 138


class RowCanvas(Canvas):
    """As wide as a diagram of the same view, and as high as its rows need."""

    def __init__(self, network: Network, view: View, heights: Sequence[int]) -> None:
        super().__init__(network, view)
        self.width -= max(0, NAME_WIDTH - self.margin_left)
        self.margin_left = max(self.margin_left, NAME_WIDTH)
        self.px_per_second = self.width / (self.end - self.start)
        self.tops = list(accumulate(heights, initial=0))
        self.height = max(self.tops[-1], 1)

    def backdrop(self) -> Iterator[Trace]:
        """A rule under each row, and a wash over the times of each disruption."""
        rules = Strokes()
        for top in self.tops[1:]:
            rules.add([(self.start, top), (self.end, top)])
        for disruption in self.view.disruptions:
            wash = Strokes()
            wash.add(box(disruption.start, disruption.end, 0, self.height))
            colour = translucent(style.BLOCKED, 0.06)
            yield wash.trace("disrupted", fill="toself", fillcolor=colour, line={"width": 0})
        yield rules.trace("rows", line={"color": style.GRID, "width": 1})

    def layout(self, labels: Sequence[str], **meta: Any) -> dict[str, Any]:
        """`meta` also tells the page how high the chart is."""
        middles = [
            (top + bottom) / 2 for top, bottom in zip(self.tops, self.tops[1:], strict=False)
        ]
        return {
            **LOOK,
            "hoverdistance": 12,
            "dragmode": False,
            "margin": {
                "l": self.margin_left,
                "r": MARGIN_RIGHT,
                "t": MARGIN_TOP,
                "b": MARGIN_BOTTOM,
            },
            "xaxis": {**axes.time_axis(self), "fixedrange": True},
            "yaxis": {
                "type": "linear",
                "range": [self.height, 0],
                "fixedrange": True,
                "tickvals": middles,
                "ticktext": list(labels),
                "ticklabelstandoff": 6,
                "showgrid": False,
                "showline": True,
                "mirror": True,
            },
            "meta": {"height": self.height + MARGIN_TOP + MARGIN_BOTTOM, **meta},
        }


def lettering(
    role: str, words: list[tuple[Point, str]], colour: str, size: float, **more: Any
) -> Trace:
    font = {"color": colour, "size": size}
    trace = marks(role, words, mode="text", textfont=font, hoverinfo="skip", **more)
    trace["text"] = trace.pop("hovertext")
    return trace


def emphasised(text: str) -> str:
    return f'<span style="font-weight:600;fill:{style.INK}">{text}</span>'
