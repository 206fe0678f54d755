"""A plan file's added trains and buses."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any, get_args

from solver.io.plans import values as values
from solver.io.plans.values import Readers, read_keys
from solver.io.problems import ProblemLog
from solver.io.tables.sheets import signed_clock
from solver.model.errors import InputError
from solver.model.network.call_table import AddedKind
from solver.model.plan import AddedTrain, BusCall, BusTrip, PlanCall, PlanTable


def _kind(value: object) -> object:
    if value not in get_args(AddedKind):
        raise ValueError(f"use one of {', '.join(get_args(AddedKind))}")
    return value


def _calls(value: object) -> object:
    if not isinstance(value, list) or len(value) < 2:
        raise ValueError("list at least two calls in [ ]")
    return value


_TRAIN: Readers = {"kind": _kind, "calls": _calls} | dict.fromkeys(
    ("of", "line", "category"), values.name
)
_BUS: Readers = {"bus": values.name, "vehicle": values.name, "seats": values.whole, "calls": _calls}
_BUS_CALL: Readers = {"station": values.name, "arrival": values.time, "departure": values.time}


def read_added(
    entries: object, call_keys: Readers, source: str, report: ProblemLog
) -> dict[str, AddedTrain]:
    if entries is not None and not isinstance(entries, dict):
        raise InputError('added must give each train by its number, as {"116D": {...}, ...}')
    found, keys = {}, {**call_keys, "stop": values.flag}
    for train, entry in (entries or {}).items():
        with report.catching(source, f"{source}: added train {train}: "):
            given = read_keys(entry, _TRAIN, "kind", "line", "category", "calls")
            calls = [read_keys(call, keys, "station") for call in given.pop("calls")]
            stops = tuple(call.pop("stop", False) for call in calls)
            found[train] = AddedTrain(
                **given, stops=stops, calls=tuple(PlanCall(**at) for at in calls)
            )
    return found


def added_to_dict(train: AddedTrain, calls: list[dict[str, Any]]) -> dict[str, Any]:
    return {
        "kind": train.kind,
        **({"of": train.of} if train.of else {}),
        "line": train.line,
        "category": train.category,
        "calls": [call | {"stop": stop} for call, stop in zip(calls, train.stops, strict=True)],
    }


def with_marks(table: PlanTable) -> PlanTable:
    """In a file, a train that is diverted from its first call names the diversion there too."""
    turns_to, count = table.turns_to.copy(), len(table.train_ids) - len(table.added)
    for train, each in enumerate(table.added, start=count):
        if each.kind == "diversion" and each.of in table.train_ids:
            row = table.first[table.train_ids.index(each.of)]
            if table.departure[row] < 0 and table.station[row] == table.station[table.first[train]]:
                turns_to[row] = train
    return replace(table, turns_to=turns_to) if table.added else table


def without_marks(
    trains: dict[str, list[PlanCall]], added: dict[str, AddedTrain]
) -> dict[str, list[PlanCall]]:
    for key, each in added.items():
        if (calls := trains.get(each.of or "")) and calls[0].turns_to == key:
            calls[0] = calls[0]._replace(turns_to=None)
    return trains


def read_buses(entries: object, source: str, report: ProblemLog) -> tuple[BusTrip, ...]:
    if entries is not None and not isinstance(entries, list):
        raise InputError("buses must list its trips in [ ]")
    found = []
    for number, entry in enumerate(entries or (), start=1):
        with report.catching(source, f"{source}: buses, trip {number}: "):
            given = read_keys(entry, _BUS, *_BUS)
            calls = (read_keys(call, _BUS_CALL, "station") for call in given.pop("calls"))
            found.append(
                BusTrip(
                    **given,
                    calls=tuple(BusCall._make(map(at.get, BusCall._fields)) for at in calls),
                )
            )
    return tuple(found)


def buses_to_list(buses: Iterable[BusTrip]) -> list[dict[str, Any]]:
    def entry(call: BusCall) -> dict[str, Any]:
        times = (None if time is None else signed_clock(time) for time in call[1:])
        return dict(zip(call._fields, (call.station, *times), strict=True))

    return [trip._asdict() | {"calls": list(map(entry, trip.calls))} for trip in buses]
