"""The part of the disruption form that only a breakdown has: its passengers, by destination."""

from collections.abc import Collection
from typing import Any

from dash import html

from components.dashboard.controls import field, text_box
from components.dashboard.state.commands import bound
from components.dashboard.state.document import Path
from solver.model.network import Call, Network
from solver.model.network.network import station_name


def boxes(network: Network, ahead: tuple[Call, ...], at: Path, given: Collection[str]) -> list[Any]:
    """One for each later stop, and for any other station that is `given` already."""
    transfer = station_name(network, ahead[0].station)
    goals = dict.fromkeys(call.station for call in ahead[1:] if call.stop or call.station in given)
    if not goals:
        return [html.P(f"It is pulled to {transfer}, so nobody is stranded.", className="hint")]
    parts: list[Any] = [html.P(f"Passengers stranded at {transfer}, bound for", className="hint")]
    for goal in goals:
        box = text_box(bound((*at, goal)), placeholder="0", inputmode="decimal")
        parts.append(field(station_name(network, goal), box, "row-field"))
    if not any(train.free_seats for train in network.trains.values()):
        advice = "No train has seats for them: give the trains free seats on the Networks page."
        parts.append(html.P(advice, className="hint"))
    return parts
