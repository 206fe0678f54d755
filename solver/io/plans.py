"""Plan files."""

import json
from pathlib import Path
from typing import Any

from solver.model.clock import format_clock, parse_clock
from solver.model.plan import PLAN_FORMAT, Plan, PlanCall, PlanTable

_FIGURES = ("status", "objective", "bound", "recovery", "seconds")


def read_plan(path: str | Path) -> Plan:
    document = json.loads(Path(path).read_bytes())
    trains = {train: list(map(_call, calls)) for train, calls in document["trains"].items()}
    figures = {key: document[key] for key in _FIGURES if key in document}
    return Plan(PlanTable.from_trains(trains), notes=tuple(document.get("notes", ())), **figures)


def _call(entry: dict[str, Any]) -> PlanCall:
    times: Any = {key: parse_clock(entry[key]) for key in ("arrival", "departure") if entry[key]}
    return PlanCall(**{**entry, **times})


def write_plan(plan: Plan, path: str | Path) -> None:
    Path(path).write_text(json.dumps(plan_to_dict(plan)), encoding="utf-8")


def plan_to_dict(plan: Plan) -> dict[str, Any]:
    return {
        "format": PLAN_FORMAT,
        **{key: getattr(plan, key) for key in _FIGURES},
        "notes": list(plan.notes),
        "trains": {train: list(map(_entry, calls)) for train, calls in plan.trains.items()},
    }


def _entry(call: PlanCall) -> dict[str, Any]:
    return {
        **{key: value for key, value in call._asdict().items() if value},
        "arrival": None if call.arrival is None else format_clock(call.arrival),
        "departure": None if call.departure is None else format_clock(call.departure),
    }
