"""A circulation for a network that has none: one unit a train, and enough of them."""

import math
import re
from collections import Counter, defaultdict
from dataclasses import replace
from itertools import accumulate

import numpy as np

from solver.model.errors import InputError
from solver.model.network import Network
from solver.model.network.added_trains import additions_of
from solver.model.network.call_table import ABSENT
from solver.model.network.stock import Formation, Inventory, Shunting, Stock, Units, UnitType
from solver.model.plan import Plan, PlanCall
from solver.model.plan.circulation import Circulation
from solver.model.plan.stock_consistency import stock_problems

_CARRIAGES, _MOST_UNITS, _SPARE_SHARE = 4, 2, 0.1


def stock_of(network: Network) -> Stock:
    """The network's own rolling stock, or else one that is marked as assumed.

    Raises `InputError` if its own does not join up, as after a change to its trains.
    """
    if "stock" not in network.derived and network.calls.additions:
        network.derived["stock"] = _with_added_trains(network, stock_of(network.timetable))
    if "stock" not in network.derived:
        if problems := stock_problems(network):
            raise InputError(problems)
        network.derived["stock"] = _with_spares(network, network.stock or _assumed(network))
    stock: Stock = network.derived["stock"]
    return stock


def with_overnight_moves(network: Network, plan: Plan) -> Stock:
    """The same, with the units that a plan moves overnight in their new yards."""
    stock, table = stock_of(network), plan.calls
    inventories = dict(stock.inventories)
    for row in np.flatnonzero(table.unit_of != ABSENT).tolist():
        if home := table.moved_from(row):
            yard = table.station_ids[table.station[row]]
            for kind in stock.compositions[table.train_ids[table.unit_of[row]]][0].units:
                if (left := inventories.get((home, kind), Inventory())).start:
                    there = inventories.get((yard, kind), Inventory())
                    inventories[home, kind] = left._replace(start=left.start - 1)
                    inventories[yard, kind] = there._replace(start=there.start + 1)
    return stock if inventories == stock.inventories else replace(stock, inventories=inventories)


def planned_circulation(network: Network) -> Circulation:
    if "circulation" not in network.derived and network.calls.additions:
        usual = planned_circulation(network.timetable)
        network.derived["circulation"] = usual.beside(network, stock_of(network))
    if "circulation" not in network.derived:
        network.derived["circulation"] = Circulation(network, stock_of(network))
    planned: Circulation = network.derived["circulation"]
    return planned


def wanted_at_end_of_day(network: Network) -> dict[tuple[str, str], int]:
    """By station and type. Where the inventories do not say, it is what was planned."""
    inventories = stock_of(network).inventories
    given = {key: own.end for key, own in inventories.items() if own.end is not None}
    return {**planned_circulation(network).at_end_of_day, **given}


def units_needed(network: Network, stock: Stock) -> dict[tuple[str, str], int]:
    """The fewest units with which each station can start the day, by station and type."""
    return {
        key: -min(accumulate((movement.change for movement in movements), initial=0))
        for key, movements in Circulation(network, stock).movements.items()
    }


def fleets_brought(network: Network, start: PlanCall) -> set[str]:
    """The fleets that a train's units can be of, if it starts with an unused unit or a spare."""
    stock = stock_of(network := network.timetable)
    if start.spare:
        if "surplus" not in network.derived:
            network.derived["surplus"] = _surplus(network, stock)
        kinds = [kind for station, kind in network.derived["surplus"] if station == start.station]
    else:
        kinds = list(stock.compositions[start.unit_of][0].units) if start.unit_of else []
    return {stock.types[kind].fleet for kind in kinds}


def _surplus(network: Network, stock: Stock) -> Counter[tuple[str, str]]:
    """The units that the planned circulation leaves standing all day, by station and type."""
    held = Counter({key: inventory.start for key, inventory in stock.inventories.items()})
    return held - Counter(units_needed(network, stock))


def _with_added_trains(network: Network, stock: Stock) -> Stock:
    """Each is meant to be formed like the train that it stands in for, or else one of its line.

    An extra train has a unit of its own.
    """
    types, compositions = dict(stock.types), dict(stock.compositions)
    inventories = dict(stock.inventories)
    usual = planned_circulation(network.timetable)
    for train, kind, of, places in additions_of(network):
        ends, kin = (
            (train.calls[0].station, train.calls[-1].station),
            network.timetable.trains.values(),
        )
        like = of or next((at.id for at in kin if at.line == train.line), None)
        if kind == "extra" or like is None:
            units: Units = (own := f"unit_of_{train.id}",)
            types[own] = UnitType(own, own, 1, own, 1)
            inventories |= {(ends[0], own): Inventory(1, 0), (ends[1], own): Inventory(0, 1)}
            inventories |= {(ends[0], own): Inventory(1, 1)} if ends[0] == ends[1] else {}
        else:
            units = usual.units_by_run(like)[places[0] if places else 0]
        compositions[train.id] = (Formation(*ends, units),)
    return replace(stock, types=types, compositions=compositions, inventories=inventories)


def _with_spares(network: Network, stock: Stock) -> Stock:
    """The `spares` that a station's inventories lack are of the type that leaves it most often."""
    if not network.has_spares:
        return stock
    surplus, inventories = _surplus(network, stock), dict(stock.inventories)
    planned = Circulation(network, stock)
    leaving: dict[str, Counter[str]] = defaultdict(Counter)
    for key, train in network.trains.items():
        for at, units in planned.units_by_run(key).items():
            leaving[train.calls[at].station].update(units)
    for key, kinds in leaving.items():
        there = sum(surplus[key, kind] for kind in stock.types)
        if (lacking := network.stations[key].spares - there) > 0:
            store = key, kinds.most_common(1)[0][0]
            start, end = inventories.get(store, Inventory())
            inventories[store] = Inventory(start + lacking, None if end is None else end + lacking)
    return replace(stock, inventories=inventories)


def _assumed(network: Network) -> Stock:
    fleets = _fleets(network)
    types = {
        fleet: UnitType(fleet, fleet, _CARRIAGES, fleet, _MOST_UNITS * _CARRIAGES)
        for fleet in fleets.values()
    }
    compositions = {
        key: (
            Formation(train.calls[0].station, train.calls[-1].station, (fleets[train.category],)),
        )
        for key, train in network.trains.items()
    }
    yards = {key: Shunting("both", "both") for key, at in network.stations.items() if at.yard}
    stock = Stock(types, compositions, {}, yards, assumed=True)
    inventories = {
        key: Inventory(needed + math.ceil(_SPARE_SHARE * needed))
        for key, needed in sorted(units_needed(network, stock).items())
        if needed
    }
    return replace(stock, inventories=inventories)


def _fleets(network: Network) -> dict[str, str]:
    """Each category's fleet. Categories that hand units to each other share one."""
    trains = network.trains
    groups = {train.category: frozenset([train.category]) for train in trains.values()}
    for train in trains.values():
        if train.next is not None:
            joined = groups[train.category] | groups[trains[train.next].category]
            groups |= dict.fromkeys(joined, joined)
    return {
        category: re.sub(r"[\s+,;]+", "_", "/".join(sorted(group))) or "unit"
        for category, group in groups.items()
    }
