"""The rows of the page's lists. Each has the `focus` that a click on it gives the charts."""

from collections.abc import Sequence
from typing import Any

from components.dashboard.passengers.job import Assignment
from components.text.rows import Focus
from components.text.words import span
from solver.engines.passengers.loads import train_loads
from solver.engines.passengers.results import Journey, Leg, RunLoad
from solver.io.exports.passengers import route_text, to_the_minute
from solver.model.network import Network
from solver.model.network.network import station_name

Row = dict[str, Any]
MOST_TRAINS = 500


def journey_rows(found: Assignment) -> list[Row]:
    return [
        {"id": str(number), **_journey(found.network, journey)}
        for number, journey in enumerate(found.impact.journeys)
    ]


def _journey(network: Network, journey: Journey) -> Row:
    def name(station: str) -> str:
        return station_name(network, station)

    after = _brief(network, journey.after)
    if journey.stranded:
        place = journey.after[-1].destination if journey.after else journey.origin
        after = f"Stranded at {name(place)}"
    legs = journey.before
    return {
        "journey": f"{name(journey.origin)} → {name(journey.destination)}",
        "leaves": to_the_minute(legs[0].departure),
        "passengers": journey.passengers,
        "late": journey.minutes_late,
        "each": journey.extra_minutes,
        "lost": journey.extra_minutes * journey.passengers,
        "before": _brief(network, legs),
        "after": after,
        "before_in_full": route_text(legs, name),
        "after_in_full": route_text(journey.after, name) or after,
        "focus": _focus(network, _trains(journey), legs[0].departure, legs[-1].arrival),
    }


def _brief(network: Network, legs: Sequence[Leg]) -> str:
    """Such as "817 to Sittard, bus to Beek-Elsloo, 819". The last leg's end goes without saying."""
    steps = [f"{leg.train or 'bus'} to {station_name(network, leg.destination)}" for leg in legs]
    return ", ".join([*steps[:-1], *(leg.train or "bus" for leg in legs[-1:])])


def _trains(journey: Journey) -> list[str]:
    return list(dict.fromkeys(leg.train for leg in journey.before + journey.after if leg.train))


def _focus(network: Network, trains: list[str], start: int, end: int) -> Focus:
    route = [call.station for call in network.trains[trains[0]].calls]
    return Focus(trains=trains, stations=route, route=route, times=[start, end])


def train_rows(found: Assignment) -> list[Row]:
    """Those whose load changes most come first."""
    loads = train_loads(found.network, found.plan, found.impact)
    rows = [_train(found.network, train, runs) for train, runs in loads.items()]
    return sorted(rows, key=lambda row: -abs(row["change"]))[:MOST_TRAINS]


def _train(network: Network, train: str, runs: list[RunLoad]) -> Row:
    fullest = max(runs, key=lambda run: run.after or 0)
    changes = [round((run.after or 0) - run.before) for run in runs]
    return {
        "id": train,
        "train": train,
        "route": span(network, runs[0].origin, runs[-1].destination),
        "leaves": to_the_minute(runs[0].departure),
        "before": max(run.before for run in runs),
        "after": fullest.after or 0,
        "change": max(changes, key=abs),
        "where": span(network, fullest.origin, fullest.destination) if fullest.after else "",
        "focus": _focus(network, [train], runs[0].departure, runs[-1].departure),
    }


def bus_rows(found: Assignment) -> list[Row]:
    return [
        {
            "id": str(number),
            "route": " → ".join(station_name(found.network, at) for at in run[1:3]),
            "leaves": to_the_minute(run.departure),
            "after": run.after,
        }
        for number, run in enumerate(found.impact.buses)
    ]


def most_changed_train(found: Assignment) -> str | None:
    """The one that gains most passengers on one run."""
    calls, gains = found.network.calls, found.impact.loads_after - found.impact.loads_before
    return calls.train_ids[calls.train[gains.argmax()]] if gains.max() > 0 else None
