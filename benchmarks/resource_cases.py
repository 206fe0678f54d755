"""The further cases of `benchmarks.resources`: real railways, and shortages of units."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from benchmarks.real_cases import given_cases
from solver import Network, Scenario, read_network
from solver.model.assumed.stock import stock_of, units_needed
from solver.model.clock import short_clock
from solver.model.network.stock import Inventory

_BOTH = {"resources": ["stock", "crew"]}
_NATIONAL_TRAINS, _SECONDS, _NATIONAL_SECONDS = 5000, 30.0, 60.0
_BLOCKAGES = (("Bk", "Lut", 6), ("Rm", "Wt", 21))
_BREAKDOWN_HOURS = (6, 16)


class ResourceCase(NamedTuple):
    """A `lean` railway has only the units that its timetable needs.

    With `single_units` it has assumed stock in place of its own, so that no train can be shortened.
    """

    name: str
    network: Path | str
    scenario: Scenario
    lean: bool = False
    single_units: bool = False

    def read(self) -> Network:
        network = read_network(self.network)
        if self.single_units:
            network = replace(network, stock=None, crew=None)
        if not self.lean:
            return network
        stock = stock_of(network)
        needed = {key: Inventory(count) for key, count in units_needed(network, stock).items()}
        return replace(network, stock=replace(stock, inventories=needed))


def usual_limit(network: Network) -> float:
    return _NATIONAL_SECONDS if len(network.trains) > _NATIONAL_TRAINS else _SECONDS


def real_cases(folder: Path, lean: bool = False) -> Iterator[ResourceCase]:
    for name, network, scenario in given_cases(folder):
        yield ResourceCase(name, network, Scenario.model_validate(scenario.to_dict() | _BOTH), lean)


def limburg_shortages() -> Iterator[ResourceCase]:
    """Blockages strand units, and breakdowns take them out of service."""
    for one, other, hour in _BLOCKAGES:
        hours = {"start": f"{hour:02}:00", "end": f"{hour + 2:02}:00"}
        blockage = {"kind": "blockage", "between": [one, other], **hours}
        yield from _limburg(f"{one}–{other} blocked at {hour:02}:00", blockage)
    trains = read_network("limburg").trains.values()
    for hour in _BREAKDOWN_HOURS:
        train = min(trains, key=lambda train: abs((train.calls[0].departure or 0) - 3600 * hour))
        first, second = train.calls[:2]
        start = (first.departure or 0) + 60
        hours = {"start": short_clock(start), "end": short_clock(start + 1800)}
        where = {"train": train.id, "between": [first.station, second.station]}
        yield from _limburg(
            f"{train.id} fails at {hours['start']}", {"kind": "breakdown", **where, **hours}
        )


def _limburg(name: str, disruption: Mapping[str, object]) -> Iterator[ResourceCase]:
    scenario = Scenario.model_validate({"disruptions": [disruption], **_BOTH})
    yield ResourceCase(name, "limburg", scenario, lean=True)
    yield ResourceCase(f"{name}, single units", "limburg", scenario, lean=True, single_units=True)
