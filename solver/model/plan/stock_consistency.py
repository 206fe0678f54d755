"""What makes a circulation join up. The planned one and a plan's are held to the same rules."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, get_args

from solver.model.clock import short_clock
from solver.model.error_messages import suggestion
from solver.model.network.stock import Compositions, End, Formation, Stock, Units
from solver.model.plan.circulation import Circulation, FormationRun, Handover

if TYPE_CHECKING:
    from solver.model.network import Network

Faults = Iterator[tuple[FormationRun, str]]
"""Each text follows on from the train's name."""


def stock_problems(network: Network) -> list[str]:
    """Every fault of the planned circulation, each at its row and with its fix."""
    if (stock := network.stock) is None:
        return []
    if problems := [*_table_problems(stock), *_name_problems(network, stock)]:
        return problems
    planned = Circulation(network, stock)
    if planned.misfits:
        return [
            f"{_place(train, formation.origin)}: {problem}; make its rows follow its route"
            if formation
            else f"trains, {train}: has no units; add its row to compositions"
            for train, formation, problem in planned.misfits
        ]
    checks = (
        (bad_formations, "change its units, or unit_types"),
        (long_trains, "shorten it, or raise max_carriages"),
        (bad_handovers, "change the units of one of them, or the station's row in shunting"),
        (shortages, "raise that start in inventories, or change its units"),
    )
    return [
        f"{_place(stretch.train, stretch.origin)}: {problem}; {fix}"
        for check, fix in checks
        for stretch, problem in check(planned)
    ]


def formation_name(train: str, origin: str) -> str:
    return f"{train} from {origin}"


def written(units: Units) -> str:
    return "+".join(units)


def unknown_units(stock: Stock, compositions: Compositions) -> Iterator[tuple[str, Formation, str]]:
    for train, formations in compositions.items():
        for formation in formations:
            if not formation.units:
                yield train, formation, "has an empty list of units; name at least one"
            for unit in sorted(set(formation.units).difference(stock.types)):
                fix = suggestion(unit, stock.types, "correct it, or add it to unit_types")
                yield train, formation, f"has the unknown type of unit {unit!r}; {fix}"


def bad_formations(circulation: Circulation) -> Faults:
    for stretch in _stretches(circulation):
        types = [circulation.stock.types[unit] for unit in stretch.units]
        if len({(kind.fleet, kind.coupler) for kind in types}) > 1:
            yield stretch, f"runs as {written(stretch.units)}, which cannot be coupled together"


def long_trains(circulation: Circulation) -> Faults:
    stock = circulation.stock
    for stretch in _stretches(circulation):
        calls = circulation.network.trains[stretch.train].calls
        stops = [
            calls[at].station
            for at in range(stretch.first, stretch.last + 1)
            if calls[at].stop or at in (stretch.first, stretch.last)
        ]
        limits = {f"type {unit}": stock.types[unit].max_carriages for unit in stretch.units}
        limits |= {stop: most for stop in stops if (most := stock.at(stop).max_carriages)}
        tightest = min(limits, key=limits.__getitem__)
        if (length := stock.carriages(stretch.units)) > limits[tightest]:
            yield stretch, f"has {length} carriages, but {tightest} allows {limits[tightest]}"


def bad_handovers(circulation: Circulation, begun: frozenset[Handover] = frozenset()) -> Faults:
    """Shunting that had `begun` is not judged by the length of its stop."""
    for handover in circulation.handovers:
        station, before, after, reverses = handover
        if before is None or after is None or handover.brought == handover.needed:
            continue
        if reason := _why_not(circulation, handover, before, after, handover in begun):
            source = "it" if before.train == after.train else f"train {before.train}"
            yield (
                after,
                f"leaves {station} at {short_clock(after.departure)} as {written(after.units)}, "
                f"but {source} arrives as {written(before.arriving)}"
                f"{' and reverses' if reverses else ''}, and {reason}",
            )


def shortages(circulation: Circulation) -> Faults:
    """The first departure that finds each inventory empty."""
    for (station, unit), movements in circulation.movements.items():
        inventory = circulation.stock.inventories.get((station, unit))
        ready = inventory.start if inventory else 0
        for time, _, change, stretch in movements:
            if ready + change < 0:
                there = f"only {ready}" if ready else "none"
                need = f"needs {-change} of type {unit} at {station} at {short_clock(time)}"
                yield stretch, f"{need}, where {there} would be ready"
                break
            ready += change


def _why_not(
    circulation: Circulation,
    handover: Handover,
    before: FormationRun,
    after: FormationRun,
    begun: bool,
) -> str | None:
    rule = circulation.stock.at(handover.station)
    verb, allowed = ("coupled", rule.couple) if handover.couples else ("uncoupled", rule.uncouple)
    if not (ends := handover.ends):
        return "no coupling or uncoupling at one end makes that change"
    if allowed == "no":
        return f"no unit can be {verb} there"
    if allowed != "both" and allowed not in ends:
        return f"units are {verb} only at the {allowed} there"
    call = circulation.network.trains[after.train].calls[after.first]
    if before.train == after.train and not call.stop:
        return "it has no stop there"
    if (stop := after.departure - before.arrival) < rule.coupling_time and not begun:
        return f"that takes {rule.coupling_time} s, not {stop} s"
    return None


def _stretches(circulation: Circulation) -> Iterator[FormationRun]:
    return (stretch for own in circulation.stretches.values() for stretch in own)


def _place(train: str, origin: str) -> str:
    return f"compositions, {formation_name(train, origin)}"


def _name_problems(network: Network, stock: Stock) -> Iterator[str]:
    for train in stock.compositions:
        if train not in network.trains:
            yield f"compositions: train {train!r} is unknown; correct it"
    for train, formation, problem in unknown_units(stock, stock.compositions):
        yield f"{_place(train, formation.origin)}: {problem}"
    for station in dict.fromkeys([*stock.stations, *(station for station, _ in stock.inventories)]):
        if station not in network.stations:
            yield f"inventories or shunting: station {station!r} is unknown; correct it"


def _table_problems(stock: Stock) -> Iterator[str]:
    for key, kind in stock.types.items():
        if not 1 <= kind.carriages <= kind.max_carriages:
            yield (
                f"unit_types, {key}: has {kind.carriages} carriages; "
                f"use from 1 up to its max_carriages, {kind.max_carriages}"
            )
    for (station, unit), inventory in stock.inventories.items():
        if unit not in stock.types:
            yield f"inventories, {unit} at {station}: the type is unknown; add it to unit_types"
        if min(inventory.start, inventory.end or 0) < 0:
            yield f"inventories, {unit} at {station}: a count is negative; use 0 or more"
    for station, rule in stock.stations.items():
        if not {rule.couple, rule.uncouple} <= set(get_args(End)):
            yield f"shunting, {station}: an end is unknown; use {', '.join(get_args(End))}"
        if min(rule.coupling_time, rule.reuse_time) < 0:
            yield f"shunting, {station}: a time is negative; use 0 or more"
        if rule.max_carriages is not None and rule.max_carriages < 1:
            yield f"shunting, {station}: max_carriages is below 1; raise it, or leave it empty"
