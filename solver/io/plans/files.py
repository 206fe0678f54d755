"""Plan files, Turnback's own and those of other programs."""

import json
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache, lru_cache
from itertools import pairwise
from operator import attrgetter
from pathlib import Path
from typing import Any

from solver.io.files import read_file, write_file
from solver.io.json_documents import parse_document
from solver.io.plans import values as values
from solver.io.plans.added import (
    added_to_dict,
    buses_to_list,
    read_added,
    read_buses,
    with_marks,
    without_marks,
)
from solver.io.plans.reassignments import read_seats, seats_to_dict
from solver.io.plans.resources import read_resources, resources_to_dict, resources_to_json
from solver.io.plans.values import Readers, read_keys
from solver.io.problems import ProblemLog
from solver.io.tables.sheets import signed_clock
from solver.model.errors import InputError
from solver.model.network.call_table import ABSENT
from solver.model.plan import PLAN_FORMAT, Blocking, Plan, PlanCall, PlanTable
from solver.model.plan.plan import FORMAT_WITH_ADDED

_FIGURES: Readers = {
    "status": values.status,
    "objective": values.number,
    "bound": values.number,
    "bound_of": values.name,
    "recovery": values.whole,
    "seconds": values.number,
    "notes": values.notes,
    "signal_losses": values.flag,
}
_PLAIN: Readers = {
    "track": values.whole,
    "line_track": values.whole,
    "turns_to": values.name,
    "yard": values.flag,
    "skipped": values.flag,
    "route": values.name,
    "unit_of": values.name,
    "spare": values.flag,
    "number": values.name,
}
_SLOTS = ("earliest_arrival", "latest_arrival", "latest_departure")
_SIGNALS = ("signals", "earliest_signals", "latest_signals")
_CALL: Readers = {
    "station": values.name,
    "arrival": values.time,
    "departure": values.time,
    **_PLAIN,
    **dict.fromkeys(_SLOTS, values.signed_time),
    **dict.fromkeys(_SIGNALS, values.times),
}
_BLOCKING: Readers = {
    **dict.fromkeys(("train", "unit", "section"), values.name),
    **dict.fromkeys(("start", "end"), values.signed_time),
}
_clock = lru_cache(maxsize=2**17)(signed_clock)
_json = json.JSONEncoder(ensure_ascii=False, allow_nan=False).encode


def read_plan(path: str | Path) -> Plan:
    """The plan in a JSON file. Whether it keeps the rules is for the checker to say.

    Args:
        path: The file to read.
    """
    return parse_plan(read_file(path), str(path))


def parse_plan(data: bytes, source: str) -> Plan:
    """The plan in a file's content, without any keys that Turnback does not know.

    Args:
        data: The content of the file.
        source: What messages call the file.
    """
    document = parse_document(data, source, "plan", FORMAT_WITH_ADDED)
    if "disruptions" in document and "trains" not in document:
        raise InputError(f"{source}: holds a scenario; choose a plan file")
    report, figures, trains = ProblemLog(), {}, {}
    with report.catching(source, f"{source}: "):
        figures = read_keys(document, _FIGURES, "objective")
    with report.catching(source, f"{source}: "):
        trains = _read_trains(document.get("trains"), source, report)
    with report.catching(source, f"{source}: "):
        figures["blocking"] = tuple(_read_blocking(document.get("blocking"), source, report))
    with report.catching(source, f"{source}: "):
        figures |= read_seats(document)
    with report.catching(source, f"{source}: "):
        added = read_added(document.get("added"), _CALL, source, report)
    with report.catching(source, f"{source}: "):
        figures["buses"] = read_buses(document.get("buses"), source, report)
    figures |= read_resources(document, source, report)
    if not report:
        with report.catching(source, f"{source}: "):
            return Plan(PlanTable.from_trains(without_marks(trains, added), added), **figures)
    raise report.error()


def write_plan(plan: Plan, path: str | Path) -> None:
    """Write a plan as JSON. A failure leaves any earlier file as it was.

    Args:
        plan: The plan to write.
        path: The file to write.
    """
    write_file(path, plan_to_json(plan))


def plan_to_json(plan: Plan) -> str:
    """The text of a plan file. A train or a blocking time has one line, for comparing by line.

    Args:
        plan: The plan to write.
    """
    text = _json(_figures(plan)).removesuffix("}") + _trains_to_json(plan.calls)
    if plan.buses:
        text += ', "buses": [\n' + ",\n".join(map(_json, buses_to_list(plan.buses))) + "\n]"
    if plan.blocking:
        text += ', "blocking": [\n' + ",\n".join(_blocking_lines(plan.blocking)) + "\n]"
    return text + resources_to_json(plan) + "}\n"


def plan_to_dict(plan: Plan) -> dict[str, Any]:
    """The plan as its file holds it.

    Args:
        plan: The plan to write.
    """
    blocking = [
        {"train": train, "unit": unit, "section": at, "start": _clock(start), "end": _clock(end)}
        for train, unit, at, start, end in plan.blocking
    ]
    further = ({"blocking": blocking} if blocking else {}) | resources_to_dict(plan)
    further |= {"buses": buses_to_list(plan.buses)} if plan.buses else {}
    trains: dict[str, Any] = json.loads(f"{{{_trains_to_json(plan.calls).removeprefix(',')}}}")
    return _figures(plan) | trains | further


def _figures(plan: Plan) -> dict[str, Any]:
    return {
        "format": FORMAT_WITH_ADDED if plan.calls.added else PLAN_FORMAT,
        "status": plan.status,
        "objective": float(plan.objective),
        "bound": None if plan.bound is None else float(plan.bound),
        **({"bound_of": plan.bound_of} if plan.bound_of and plan.bound is not None else {}),
        "recovery": int(plan.recovery),
        "seconds": round(float(plan.seconds), 3),
        "notes": list(plan.notes),
        **({"signal_losses": True} if plan.signal_losses else {}),
        **seats_to_dict(plan),
    }


def _trains_to_json(table: PlanTable) -> str:
    """The keys `trains` and `added`, each after a comma."""
    calls = list(map("".join, zip(*_call_entries(with_marks(table)), strict=True)))
    lists = [f"[{', '.join(calls[first:end])}]" for first, end in pairwise(table.first.tolist())]
    count = len(lists) - len(table.added)
    lists[count:] = map(_json, map(added_to_dict, table.added, map(json.loads, lists[count:])))
    lines = [f"{_json(train)}: {own}" for train, own in zip(table.train_ids, lists, strict=True)]
    return "".join(
        f', "{key}": {{\n' + ",\n".join(own) + "\n}"
        for key, own in (("trains", lines[:count]), ("added", lines[count:]))
        if own
    )


def _call_entries(table: PlanTable) -> Iterator[Iterable[str]]:
    """The text of every call, a key at a time. A value that recurs is worded only once."""

    def entries(
        key: str, column: Iterable[Any], text: Callable[[Any], str], unset: Any = ABSENT
    ) -> Iterable[str]:
        return map(cache(lambda one: "" if one == unset else f', "{key}": {text(one)}'), column)

    def train(index: int) -> str:
        return _json(table.train_ids[index])

    def time(seconds: int) -> str:
        return f'"{_clock(seconds)}"'

    def times(seconds: Sequence[int]) -> str:
        return f"[{', '.join(map(time, seconds))}]"

    openings = [f'{{"station": {_json(station)}' for station in table.station_ids]
    yield map(openings.__getitem__, table.station.tolist())
    event = cache(lambda seconds: "null" if seconds == ABSENT else time(seconds))
    yield entries("arrival", table.arrival.tolist(), event, None)
    yield entries("departure", table.departure.tolist(), event, None)
    yield entries("track", table.track.tolist(), str)
    yield entries("line_track", table.line_track.tolist(), str)
    yield entries("turns_to", table.turns_to.tolist(), train)
    yield entries("yard", table.yard.tolist(), _json, False)
    yield entries("skipped", table.skipped.tolist(), _json, False)
    if table.routing:
        yield entries("route", (run.route for run in table.routing), _json, None)
    yield entries("unit_of", table.unit_of.tolist(), train)
    yield entries("spare", table.spare.tolist(), _json, False)
    yield entries("number", map(table.numbers.get, range(len(table.station))), _json, None)
    for key in _SLOTS if table.slots else ():
        yield entries(key, map(attrgetter(key), table.slots or ()), time, None)
    for key, rows in zip(_SIGNALS, (table.routing, table.slots, table.slots), strict=True):
        if rows:
            yield entries(key, map(tuple, map(attrgetter(key), rows)), times, ())
    yield "}" * len(table.station)


def _blocking_lines(blocking: Sequence[Blocking]) -> list[str]:
    # Tens of thousands of rows repeat a few names, and the encoder is slow to start on each.
    quoted = cache(_json)
    return [
        f'{{"train": {quoted(train)}, "unit": {quoted(unit)}, "section": {quoted(section)}, '
        f'"start": "{_clock(start)}", "end": "{_clock(end)}"}}'
        for train, unit, section, start, end in blocking
    ]


def _read_trains(entries: object, source: str, report: ProblemLog) -> dict[str, list[PlanCall]]:
    if not isinstance(entries, dict) or not entries:
        raise InputError('trains must give the calls of each train, as {"817": [...], ...}')
    trains: dict[str, list[PlanCall]] = {train: [] for train in entries}
    for train, calls in entries.items():
        if not isinstance(calls, list) or not calls:
            report.add(source, f"{source}: train {train} has no calls; list them in [ ]")
            continue
        for number, call in enumerate(calls, start=1):
            with report.catching(source, f"{source}: train {train}, call {number}: "):
                trains[train].append(PlanCall(**read_keys(call, _CALL, "station")))
    return trains


def _read_blocking(rows: object, source: str, report: ProblemLog) -> Iterator[Blocking]:
    if rows is not None and not isinstance(rows, list):
        raise InputError("blocking must list its rows in [ ]")
    name, time = values.name, values.signed_time
    for number, row in enumerate(rows or (), start=1):
        try:
            names = name(row["train"]), name(row["unit"]), name(row["section"])
            yield Blocking(*names, time(row["start"]), time(row["end"]))
        except (KeyError, TypeError, ValueError):  # the slow way words what is wrong
            with report.catching(source, f"{source}: blocking, row {number}: "):
                read_keys(row, _BLOCKING, *_BLOCKING)
