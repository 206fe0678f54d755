"""What a plan file says about the passengers of a failed train."""

from collections.abc import Iterator
from typing import Any

from solver.io.plans import values as values
from solver.io.plans.values import Readers, read_keys
from solver.model.errors import InputError, problems_in
from solver.model.plan import Ideal, NamedReassignment, Plan, Reassignment

_REASSIGNMENT: Readers = {"train": values.name, "to": values.name, "passengers": values.whole}
_IDEAL: Readers = {"saved": values.whole, "delay": values.number}


def read_seats(document: dict[str, Any]) -> dict[str, Any]:
    """The fields of `Plan` that `reassigned` and `ideal` fill."""
    fields: dict[str, Any] = {"reassigned": tuple(_reassignments(document.get("reassigned")))}
    if (ideal := document.get("ideal")) is not None:
        fields["ideal"] = Ideal(**_entry(ideal, _IDEAL, "ideal", "saved"))
    return fields


def seats_to_dict(plan: Plan) -> dict[str, Any]:
    """Nothing for a plan that answers no breakdown."""
    if not plan.reassigned and plan.ideal is None:
        return {}
    ideal = {} if plan.ideal is None else {"ideal": plan.ideal._asdict()}
    return {**ideal, "reassigned": [entry._asdict() for entry in plan.reassigned]}


def _reassignments(rows: object) -> Iterator[Reassignment | NamedReassignment]:
    if rows is not None and not isinstance(rows, list):
        raise InputError("reassigned must list its rows in [ ]")
    for number, row in enumerate(rows or (), start=1):
        readers = {**_REASSIGNMENT, "of": values.name}
        entry = _entry(row, readers, f"reassigned, row {number}", *_REASSIGNMENT)
        failed = entry.pop("of", None)
        yield Reassignment(**entry) if failed is None else NamedReassignment(**entry, of=failed)


def _entry(entry: object, readers: Readers, place: str, *required: str) -> dict[str, Any]:
    with problems_in(place):
        return read_keys(entry, readers, *required)
