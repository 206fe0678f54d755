"""Two time–distance diagrams in one figure, which share their stations and zoom together."""

from collections.abc import Sequence
from dataclasses import replace

from components.figures import style
from components.figures.overlay import COLOURS
from components.figures.style import Annotation, Figure, as_text, shortened
from components.figures.time_distance import time_distance
from components.figures.view import MARGIN_RIGHT, MARGIN_TOP, Canvas, View
from solver.model.network import Network
from solver.model.plan import Plan
from solver.model.scenario import Scenario

GAP, TITLE, LETTER = 30, 20, 7  # pixels


def side_by_side(
    network: Network, sides: Sequence[tuple[str, Scenario, Plan]], view: View
) -> Figure:
    """Each of the two `sides` is a title, and a plan with the scenario that it answers."""
    canvas = Canvas(network, view)
    width = (canvas.width - GAP) // 2
    half = replace(view, size=(width + canvas.margin_left + MARGIN_RIGHT, view.size[1] - TITLE))
    left, right = (
        time_distance(network, plan, replace(half, disruptions=scenario.disruptions))
        for _, scenario, plan in sides
    )
    layout, share = left["layout"], width / canvas.width
    keys = layout["meta"]["legend"]["keys"]
    keys += [key for key in right["layout"]["meta"]["legend"]["keys"] if key not in keys]
    titles = (
        _title(shortened(title, width // LETTER), x, colour)
        for (title, _, _), x, colour in zip(sides, (0, 1 - share), COLOURS, strict=True)
    )
    badges = ({**badge, "xref": "x2", "yref": "y2"} for badge in right["layout"]["annotations"])
    layout |= {
        "dragmode": "pan",
        "margin": {**layout["margin"], "t": MARGIN_TOP + TITLE},
        "xaxis": {**layout["xaxis"], "domain": [0, share]},
        "xaxis2": {**layout["xaxis"], "domain": [1 - share, 1], "matches": "x", "anchor": "y2"},
        "yaxis2": {**layout["yaxis"], "anchor": "x2", "matches": "y", "showticklabels": False},
        "annotations": [*layout["annotations"], *badges, *titles],
    }
    moved = [{**trace, "xaxis": "x2", "yaxis": "y2"} for trace in right["data"]]
    return {"data": [*left["data"], *moved], "layout": layout}


def _title(text: str, x: float, colour: str) -> Annotation:
    return {
        "text": f"<b>{as_text(text)}</b>",
        "x": x,
        "y": 1,
        "xref": "paper",
        "yref": "paper",
        "xanchor": "left",
        "yanchor": "bottom",
        "yshift": MARGIN_TOP - 6,
        "showarrow": False,
        "font": {"family": style.FONT, "size": 12, "color": colour},
    }
