"""All that the browser needs to play a plan back on the map, with no further request."""

from collections.abc import Mapping, Sequence
from typing import Any

from components.figures import style
from components.figures.chart_layout import with_legend
from components.figures.legend import network_palette
from components.figures.map_journeys import Span, journeys
from components.figures.map_places import Places
from components.figures.situation_map import marks_of
from components.figures.style import Figure
from components.figures.view import View
from components.text.words import describe
from solver.analysis.figures import PUNCTUAL_UNDER
from solver.model.network import Network
from solver.model.network.network import station_name
from solver.model.plan import Plan
from solver.model.plan.added_trains import with_added
from solver.model.scenario.disruptions import Disruption


def playback(
    network: Network,
    plan: Plan | None,
    disruptions: Sequence[Disruption],
    span: Span,
    colours: Mapping[str, str],
) -> dict[str, Any]:
    """Stations go by their numbers. Text is as the user wrote it; the browser sets it as text."""
    network = with_added(network, plan)
    number = {station: at for at, station in enumerate(network.calls.station_ids)}
    return {
        "span": span,
        "late": PUNCTUAL_UNDER,
        "stations": list(number),
        "names": [station_name(network, station) for station in number],
        "sections": [(number[each.origin], number[each.destination]) for each in network.sections],
        "marks": [
            {
                **mark._asdict(),
                "pieces": [(number[one], number[other]) for one, other in mark.pieces],
                "words": describe(network, disruptions[mark.number - 1]),
            }
            for mark in marks_of(network, disruptions)
        ],
        "journeys": [
            {**journey._asdict(), "line": line, "colour": colours.get(line, style.CANCELLED)}
            for journey in journeys(network, plan, span)
            for line in [network.trains[journey.train].line]
        ],
    }


def spots(network: Network, where: Places) -> list[tuple[float, float]]:
    """Where each station lies on the map, by its number."""
    points = (where.of[station] for station in network.calls.station_ids)
    return [(round(x, 5), round(y, 5)) for x, y in points]


def bends(network: Network, where: Places) -> dict[str, list[tuple[float, float]]]:
    """The points between the ends of each true line, under the numbers of its two stations."""
    number = {station: at for at, station in enumerate(network.calls.station_ids)}
    return {
        f"{number[one]},{number[other]}": [(round(x, 5), round(y, 5)) for x, y in points]
        for (one, other), points in where.bends.items()
    }


def playback_legend(network: Network, view: View) -> Figure:
    """An empty chart that has the map's legend. It stands in for the diagram under the map."""
    roles = ["late", "turning-train", "turning-station"]
    roles += [f"map-{mark.role}" for mark in marks_of(network, view.disruptions)]
    roles += ["map-idle"] * bool(view.disruptions)
    meta = with_legend(network_palette(network, view), [{"meta": role} for role in roles])
    hidden = {"visible": False}
    return {"data": [], "layout": {"xaxis": hidden, "yaxis": hidden, "meta": meta}}
