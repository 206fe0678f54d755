"""What every printable page has in common: its templates, and its diagrams."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup

from components.figures.line_schematic import line_schematic, schematic_height
from components.figures.time_distance import time_distance
from components.figures.view import View
from components.reports.svg import svg
from components.text.words import span
from solver.model.clock import format_clock, short_clock
from solver.model.network import Network
from solver.model.plan import Plan
from solver.model.scenario.disruptions import Disruption

WIDTH, LOWEST, HIGHEST, STATION_HEIGHT = 880, 300, 620, 34
_TEMPLATES = Environment(
    loader=FileSystemLoader(Path(__file__).with_name("templates")),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
_TEMPLATES.filters["clock"] = lambda time: "" if time is None else format_clock(time)
_TEMPLATES.filters["short_clock"] = short_clock


class Picture(NamedTuple):
    """`legend` is that of `components.figures.legend`."""

    caption: str
    drawing: Markup
    legend: Any = None


def render(template: str, **content: Any) -> str:
    return _TEMPLATES.get_template(template).render(**content)


def diagram(
    network: Network,
    plan: Plan,
    disruptions: Sequence[Disruption],
    frame: tuple[Sequence[str], Sequence[float]],
    name: str,
) -> Picture:
    """`frame` is a corridor and a stretch of time. `name` must be unique in the page."""
    corridor, (start, end) = frame
    size = WIDTH, min(max(STATION_HEIGHT * len(corridor) + 90, LOWEST), HIGHEST)
    view = View(tuple(corridor), (start, end), tuple(disruptions), size=size)
    figure = time_distance(network, plan, view)
    times = f"{short_clock(int(start) // 60 * 60)} to {short_clock(int(end) // 60 * 60)}"
    caption = f"{span(network, corridor[0], corridor[-1])}, {times}"
    return Picture(caption, svg(figure, size, caption, name), figure["layout"]["meta"]["legend"])


def schematic(
    network: Network,
    plan: Plan,
    disruptions: Sequence[Disruption],
    name: str,
    largest: tuple[int, int] = (WIDTH, HIGHEST),
    caption: str = "",
) -> Picture:
    size = largest[0], min(schematic_height(network, plan, disruptions), largest[1])
    figure, caption = (
        line_schematic(network, plan, disruptions, size),
        caption or "What each line does",
    )
    return Picture(caption, svg(figure, size, caption, name), figure["layout"]["meta"]["legend"])
