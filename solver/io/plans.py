"""Plan files, Turnback's own and those of other programs."""

import json
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, get_args

from solver.io.documents import parse_document
from solver.io.files import read_file, write_file
from solver.io.report import Report
from solver.model.clock import format_clock, parse_clock
from solver.model.errors import InputError
from solver.model.plan import PLAN_FORMAT, Plan, PlanCall, PlanTable, Status

_Readers = Mapping[str, Callable[[Any], object]]


def read_plan(path: str | Path) -> Plan:
    """The plan in a JSON file. Whether it keeps the rules is for the checker to say."""
    return parse_plan(read_file(path), str(path))


def parse_plan(data: bytes, source: str) -> Plan:
    """The plan in `data`, without any keys that Turnback does not know."""
    document = parse_document(data, source, "plan", PLAN_FORMAT)
    if "disruptions" in document and "trains" not in document:
        raise InputError(f"{source}: holds a scenario; choose a plan file")
    report, figures, trains = Report(), {}, {}
    with report.catching(source, f"{source}: "):
        figures = _read_keys(document, _FIGURES, required="objective")
    with report.catching(source, f"{source}: "):
        trains = _read_trains(document.get("trains"), source, report)
    if not report:
        with report.catching(source, f"{source}: "):
            return Plan(PlanTable.from_trains(trains), **figures)
    raise report.error()


def write_plan(plan: Plan, path: str | Path) -> None:
    """Write the plan; a failure leaves any earlier file as it was."""
    write_file(path, plan_to_json(plan))


def plan_to_json(plan: Plan) -> str:
    """The text of a plan file. A train has one line, so that plans can be compared by line."""
    figures = plan_to_dict(plan)
    lines = [f"{_json(train)}: {_json(calls)}" for train, calls in figures.pop("trains").items()]
    return _json(figures).removesuffix("}") + ', "trains": {\n' + ",\n".join(lines) + "\n}}\n"


def plan_to_dict(plan: Plan) -> dict[str, Any]:
    """The plan as its file holds it."""
    return {
        "format": PLAN_FORMAT,
        "status": plan.status,
        "objective": float(plan.objective),
        "bound": None if plan.bound is None else float(plan.bound),
        "recovery": int(plan.recovery),
        "seconds": round(float(plan.seconds), 3),
        "notes": list(plan.notes),
        "trains": {train: list(map(_call_to_dict, calls)) for train, calls in plan.trains.items()},
    }


def _call_to_dict(call: PlanCall) -> dict[str, Any]:
    entry = {
        "station": call.station,
        "arrival": None if call.arrival is None else format_clock(call.arrival),
        "departure": None if call.departure is None else format_clock(call.departure),
    }
    for key in ("track", "line_track", "turns_to", "yard", "skipped"):
        if (value := getattr(call, key)) is not None and value is not False:
            entry[key] = value
    return entry


def _json(value: object) -> str:
    return json.dumps(value, ensure_ascii=False, allow_nan=False)


def _read_trains(entries: object, source: str, report: Report) -> dict[str, list[PlanCall]]:
    if not isinstance(entries, dict) or not entries:
        raise InputError('trains must give the calls of each train, as {"817": [...], ...}')
    trains: dict[str, list[PlanCall]] = {train: [] for train in entries}
    for train, calls in entries.items():
        if not isinstance(calls, list) or not calls:
            report.add(source, f"{source}: train {train} has no calls; list them in [ ]")
            continue
        for number, call in enumerate(calls, start=1):
            with report.catching(source, f"{source}: train {train}, call {number}: "):
                trains[train].append(PlanCall(**_read_keys(call, _CALL, required="station")))
    return trains


def _read_keys(entry: object, readers: _Readers, required: str) -> dict[str, Any]:
    """The known keys of `entry` that have a value."""
    if not isinstance(entry, dict):
        raise InputError("must be keys and values in { }")
    values = {}
    problems = [f"{required} is missing; add it"] if entry.get(required) in (None, "") else []
    for key, read in readers.items():
        if (value := entry.get(key)) not in (None, ""):
            try:
                values[key] = read(value)
            except ValueError as fix:
                problems.append(f"{key} is {json.dumps(value)[:40]}; {fix}")
    if problems:
        raise InputError(problems)
    return values


def _name(value: object) -> str:
    if type(value) not in (str, int):
        raise ValueError("use text in quotes")
    return str(value)


def _time(value: object) -> int:
    try:
        return parse_clock(str(value))
    except ValueError:
        raise ValueError('use a time such as "08:06:30", or null') from None


def _number(value: Any) -> float:
    # The range keeps out infinity, and whatever would overflow a column.
    if type(value) not in (int, float) or not abs(value) < 1e18:
        raise ValueError("use a number")
    return float(value)


def _whole(value: object) -> int:
    if (number := _number(value)) < 0 or not number.is_integer():
        raise ValueError("use a whole number, 0 or more")
    return int(number)


def _flag(value: object) -> bool:
    if value not in (True, False):
        raise ValueError("use true or false")
    return bool(value)


def _status(value: object) -> object:
    if value not in get_args(Status):
        raise ValueError(f"use {' or '.join(get_args(Status))}")
    return value


def _notes(value: object) -> tuple[str, ...]:
    notes = value if isinstance(value, list) else [value]
    return tuple(note if isinstance(note, str) else json.dumps(note) for note in notes)


_FIGURES: _Readers = {
    "status": _status,
    "objective": _number,
    "bound": _number,
    "recovery": _whole,
    "seconds": _number,
    "notes": _notes,
}
_CALL: _Readers = {
    "station": _name,
    "arrival": _time,
    "departure": _time,
    "track": _whole,
    "line_track": _whole,
    "turns_to": _name,
    "yard": _flag,
    "skipped": _flag,
}
