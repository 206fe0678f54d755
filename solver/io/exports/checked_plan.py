"""What is exported, and the words that the exports share."""

import datetime
from typing import NamedTuple

from solver.model.clock import short_clock
from solver.model.network import Network
from solver.model.plan import Plan
from solver.model.scenario import Scenario
from solver.model.scenario.closures import closures
from solver.model.scenario.disruptions import (
    Breakdown,
    Delay,
    Disruption,
    SpeedLimit,
    StationClosure,
)


class CheckedPlan(NamedTuple):
    """The plan has passed the checker. `date` is the service day, if one was asked for."""

    network: Network
    scenario: Scenario
    plan: Plan
    date: datetime.date | None


def place_name(network: Network, station: str) -> str:
    return network.stations[station].name or station


def headline(network: Network, disruption: Disruption) -> str:
    """Such as "Line blocked between Beek and Geleen"."""
    if isinstance(disruption, Delay):
        place = place_name(network, disruption.station)
        return f"Train {disruption.train} held {disruption.minutes:g} min at {place}"
    if isinstance(disruption, StationClosure):
        return f"{place_name(network, disruption.station)} closed"
    stretch = "between " + " and ".join(place_name(network, at) for at in disruption.between)
    if isinstance(disruption, Breakdown):
        return f"Train {disruption.train} broken down {stretch}"
    if isinstance(disruption, SpeedLimit):
        return f"Speed limit of {disruption.kmh:g} km/h {stretch}"
    closed = closures(network, [disruption])
    partly = any(not at.closes_every_track(network) for at in closed)
    return f"Line {'partly ' if partly else ''}blocked {stretch}"


def period(disruption: Disruption) -> str:
    start = short_clock(disruption.start)
    if isinstance(disruption, Delay):
        return f"known at {start}"
    return f"from {start} to {short_clock(disruption.end)}"
