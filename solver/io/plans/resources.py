"""A plan file's compositions, duties, uncovered trips and iterations."""

import json
from collections.abc import Callable, Iterator, Mapping
from typing import Any, TypeVar, get_args

from solver.io.plans import values as values
from solver.io.plans.values import Readers, read_keys
from solver.io.problems import ProblemLog
from solver.model.errors import InputError
from solver.model.network.crew import DutyLeg, Role, Sequel
from solver.model.network.stock import Formation
from solver.model.plan import Plan
from solver.model.plan.resources import Cancellation, LoopStep, Reason, Resource, Uncovered, Want

Entry = TypeVar("Entry")
_FIELDS = {"from": "origin", "to": "destination"}
_KEYS = {field: key for key, field in _FIELDS.items()}
_json = json.JSONEncoder(ensure_ascii=False, allow_nan=False).encode


def read_resources(document: Mapping[str, Any], source: str, report: ProblemLog) -> dict[str, Any]:
    """The plan's fields of these names, as far as they can be read."""
    reader = _Reader(source, report)
    return {
        "compositions": reader.lists(document, "compositions", "train", _formation),
        "duties": reader.lists(document, "duties", "duty", _duty_leg),
        "uncovered": tuple(reader.entries(document.get("uncovered"), "uncovered", _uncovered)),
        "iterations": tuple(reader.entries(document.get("iterations"), "iterations", _step)),
    }


def resources_to_dict(plan: Plan) -> dict[str, Any]:
    """Those of the four that the plan has."""
    found = {
        "compositions": {key: _plain(own) for key, own in plan.compositions.items()},
        "duties": {key: _plain(own) for key, own in plan.duties.items()},
        "uncovered": _plain(plan.uncovered),
        "iterations": _plain(plan.iterations),
    }
    return {key: value for key, value in found.items() if value}


def resources_to_json(plan: Plan) -> str:
    """What follows the trains in a plan file, with a line for each train, duty and step."""
    text = ""
    for key, value in resources_to_dict(plan).items():
        if isinstance(value, dict):
            lines = ",\n".join(f"{_json(name)}: {_json(own)}" for name, own in value.items())
            text += f', "{key}": {{\n{lines}\n}}'
        else:
            text += f', "{key}": [\n' + ",\n".join(map(_json, value)) + "\n]"
    return text


def _plain(value: Any) -> Any:
    """Records as keys and values, without their defaults, but always with a role."""
    if not hasattr(value, "_fields"):
        return list(map(_plain, value)) if isinstance(value, tuple | list) else value
    return {
        _KEYS.get(field, field): _plain(own)
        for field, own in value._asdict().items()
        if field == "role" or own != value._field_defaults.get(field, ...)
    }


class _Reader:
    def __init__(self, source: str, report: ProblemLog) -> None:
        self._source, self._report = source, report

    def lists(
        self, document: Mapping[str, Any], key: str, owner: str, read: Callable[[object], Entry]
    ) -> dict[str, tuple[Entry, ...]]:
        if not isinstance(lists := document.get(key) or {}, dict):
            self._complain(f'{key} must give a list for each {owner}, as {{"name": [...], ...}}')
            return {}
        return {
            name: tuple(self.entries(own, f"{key}, {owner} {name}", read))
            for name, own in lists.items()
        }

    def entries(self, own: object, place: str, read: Callable[[object], Entry]) -> Iterator[Entry]:
        if not isinstance(own, list | None):
            self._complain(f"{place} must list its entries in [ ]")
            return
        for number, entry in enumerate(own or (), start=1):
            with self._report.catching(self._source, f"{self._source}: {place}, entry {number}: "):
                yield read(entry)

    def _complain(self, problem: str) -> None:
        self._report.add(self._source, f"{self._source}: {problem}")


def _record(kind: Any, entry: object, readers: Readers) -> Any:
    required = [key for key in readers if _FIELDS.get(key, key) not in kind._field_defaults]
    found = read_keys(entry, readers, *required)
    return kind(**{_FIELDS.get(key, key): value for key, value in found.items()})


def _one_of(*words: str) -> Callable[[object], object]:
    def read(value: object) -> object:
        if value not in words:
            raise ValueError(f"use {' or '.join(words)}")
        return value

    return read


def _units(value: object) -> tuple[str, ...]:
    if not isinstance(value, list):
        raise ValueError('use a list of unit types, such as ["IC4", "IC6"]')
    return tuple(map(values.name, value))


def _cancellations(value: object) -> tuple[Cancellation, ...]:
    if not isinstance(value, list):
        raise ValueError("use a list in [ ]")
    readers = {**_TRIP, "seconds": values.whole, "want": _one_of(*get_args(Want))}
    try:
        return tuple(_record(Cancellation, entry, readers) for entry in value)
    except InputError as error:
        raise ValueError(error.problems[0]) from None


_TRIP: Readers = dict.fromkeys(("train", "from", "to"), values.name)
_FORMATION: Readers = {"from": values.name, "to": values.name, "units": _units}
_DUTY_LEG: Readers = {
    **_TRIP,
    "role": _one_of(*get_args(Role)),
    "then": _one_of(*get_args(Sequel)),
    "visit": values.whole,
}
_UNCOVERED: Readers = {
    **_TRIP,
    "want": _one_of(*get_args(Resource)),
    "reason": _one_of(*get_args(Reason)),
    "visit": values.whole,
}
_STEP: Readers = {
    "iteration": values.whole,
    "stage": _one_of("timetable", "stock", "crew"),
    "seconds": values.number,
    "cost": values.number,
    "cancelled": _cancellations,
    "uncovered": values.whole,
    "skipped": values.flag,
    "undone": values.flag,
}


def _formation(entry: object) -> Formation:
    return Formation._make(_record(Formation, entry, _FORMATION))


def _duty_leg(entry: object) -> DutyLeg:
    return DutyLeg._make(_record(DutyLeg, entry, _DUTY_LEG))


def _uncovered(entry: object) -> Uncovered:
    return Uncovered._make(_record(Uncovered, entry, _UNCOVERED))


def _step(entry: object) -> LoopStep:
    return LoopStep._make(_record(LoopStep, entry, _STEP))
