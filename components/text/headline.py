"""What every page leads with: the figures that a railway reports, and a plan in three sentences."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from components.text.words import counted, listed, minute
from solver.analysis import KeyFigures, list_turns
from solver.io.exports.checked_plan import headline, period
from solver.model.clock import duration
from solver.model.network import Network
from solver.model.network.network import station_name
from solver.model.plan import Plan
from solver.model.scenario import Scenario
from solver.model.scenario.disruptions import Disruption
from solver.model.scenario.scenario import Reporting

PASSENGERS, MONEY = "Passengers affected", "At your rates"
NAMES = (
    *("Trains cancelled", "Train-km lost", "Delay at destination", "Punctuality"),
    *(PASSENGERS, "Timetable back", MONEY),
)
MOST_NAMED = 3
_VERBS = {
    "blockage": ("^Line", "The line is"),
    "station_closure": (" closed$", " is closed"),
    "speed_limit": ("^Speed", "There is a speed"),
    "delay": (" held ", " is held for "),
    "breakdown": (" broken down ", " is broken down "),
}


class Tile(NamedTuple):
    name: str
    value: str
    detail: str = ""


def tiles(figures: KeyFigures, reporting: Reporting, passengers: Tile | None = None) -> list[Tile]:
    """Passengers take an assignment, so they are listed only where there is one."""
    wholly, in_part = figures.trains_cancelled, figures.trains_part_cancelled
    diverted = f"{figures.diverted_trains:,} diverted" if figures.diverted_trains else ""
    back = "–" if figures.back_at is None else minute(figures.back_at + 59)
    found = [
        Tile(
            "Trains cancelled", f"{wholly + in_part:,}", f"{wholly:,} wholly, {in_part:,} in part"
        ),
        Tile("Train-km lost", f"{figures.km_lost:,.0f}", diverted),
        Tile("Delay at destination", f"{figures.destination_delay:,.0f}", "minutes in all"),
        Tile(
            "Punctuality",
            f"{figures.stop_punctuality:.0%}"
            if figures.stop_punctuality < 0.99
            else _nearly(figures),
            f"under {duration(reporting.punctual_under)} late",
        ),
        *([passengers] if passengers else ()),
        Tile("Timetable back", back),
    ]
    if figures.money is not None:
        found.append(Tile(MONEY, money(figures.money, reporting)))
    return found


def passenger_tile(affected: float, is_assumed: bool) -> Tile:
    """To three figures: an assignment is no count."""
    return Tile(PASSENGERS, f"{float(f'{affected:.3g}'):,.0f}", "assumed demand" * is_assumed)


def money(amount: float, reporting: Reporting) -> str:
    return f"{reporting.currency} {amount:,.0f}".strip()


def side_by_side(columns: Sequence[Sequence[Tile]]) -> list[tuple[str, ...]]:
    """A row for each figure, with its name and its value in each column."""
    units = {"Delay at destination": "Delay at destination, min"}
    return [
        (units.get(row[0].name, row[0].name), *(tile.value for tile in row))
        for row in zip(*columns, strict=True)
    ]


def sentences(network: Network, scenario: Scenario, plan: Plan, figures: KeyFigures) -> list[str]:
    """What has happened, what is done about it, and what comes of that."""
    return [_incident(network, scenario), _measures(network, plan, figures), _outcome(figures)]


def _nearly(figures: KeyFigures) -> str:
    """100% is kept for a plan in which no stop fails."""
    return "100%" if figures.stop_punctuality == 1 else "99%"


def _incident(network: Network, scenario: Scenario) -> str:
    if not (disruptions := sorted(scenario.disruptions, key=lambda each: each.kind == "delay")):
        return "Some trains are running late." if scenario.is_observed else "Nothing is disrupted."
    first, others = disruptions[0], len(disruptions) - 1
    cause = f" because of {first.cause}" if first.cause else ""
    more = f", with {counted(others, 'further disruption')}" * bool(others)
    when = "" if first.kind == "delay" else f" {period(first)}"
    return f"{what_happened(network, first)}{when}{cause}{more}."


def what_happened(network: Network, disruption: Disruption) -> str:
    """Its headline as a sentence, without the full stop."""
    return re.sub(*_VERBS[disruption.kind], headline(network, disruption), count=1)


def _measures(network: Network, plan: Plan, figures: KeyFigures) -> str:
    turns = (turn for turn in list_turns(network, plan, with_planned=False) if turn.kind == "short")
    places = [
        station_name(network, at) for at, _ in Counter(at.station for at in turns).most_common()
    ]
    parts = [f"trains turn back at {listed(places, MOST_NAMED)}"] if places else []
    for count, one, several in (
        (figures.diverted_trains, "train is diverted", "trains are diverted"),
        (figures.added_trains, "train is added", "trains are added"),
        (figures.buses, "bus bridges the gap", "buses bridge the gap"),
    ):
        parts += [f"{count:,} {one if count == 1 else several}"] * bool(count)
    if not parts:
        parts = ["no train is turned back" if figures.cancelled_runs else "every train runs"]
    text = listed(parts)
    return f"{text[0].upper()}{text[1:]}."


def _outcome(figures: KeyFigures) -> str:
    if figures.back_at is None:
        return "The timetable holds."
    wholly, in_part = figures.trains_cancelled, figures.trains_part_cancelled
    how = (
        "wholly" if not in_part else "in part" if not wholly else f"wholly and {in_part:,} in part"
    )
    count = wholly or in_part
    parts = [f"{count:,} {'train is' if count == 1 else 'trains are'} cancelled {how}"] * bool(
        count
    )
    parts.append(f"trains arrive {counted(round(figures.destination_delay), 'minute')} late in all")
    text = f"{', '.join(parts)}, and the timetable is back at {minute(figures.back_at + 59)}."
    return text[0].upper() + text[1:]
