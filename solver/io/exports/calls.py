"""A plan as one table, with a row for each call of the timetable."""

from collections.abc import Iterator

import numpy as np

from solver.checking.movements import Movements
from solver.io.exports.checked_plan import CheckedPlan, place_name
from solver.io.tables.sheets import Sheet, Value, clock, csv_bytes
from solver.model.network import Call
from solver.model.plan import PlanCall
from solver.model.plan.added_trains import with_added
from solver.model.plan.uncovered import LACKS, listed_runs

_COLUMNS = (
    *("train", "line", "category", "call", "station", "station_name", "planned_stop"),
    *("planned_arrival", "planned_departure", "arrival", "departure"),
    *("arrival_delay_s", "departure_delay_s", "status"),
    *("track", "line_track", "turns_from", "turns_to", "yard"),
)
_SLOTS = ("earliest_arrival", "latest_arrival", "latest_departure")
_UNITS = ("unit_of", "spare")


def calls_csv(subject: CheckedPlan) -> bytes:
    return csv_bytes(calls_sheet(subject))


def calls_sheet(subject: CheckedPlan) -> Sheet:
    """Routes, slots, other units, uncovered trips and numbers get columns where they occur."""
    calls = subject.plan.calls
    header = (*_COLUMNS, *(["route"] if calls.routing else ()), *(_SLOTS if calls.slots else ()))
    with_units = bool(calls.takes_other_unit.any())
    header += _UNITS * with_units + ("uncovered",) * bool(subject.plan.uncovered)
    header += ("number",) * bool(calls.numbers or calls.added)
    return Sheet(header, list(_rows(subject, with_units)))


def _rows(subject: CheckedPlan, with_units: bool) -> Iterator[list[Value]]:
    network, plan = with_added(subject.network, subject.plan), subject.plan
    moves = Movements(network, network.rules, plan)
    turns = zip(moves.turns.arriving.tolist(), moves.turns.departing.tolist(), strict=True)
    feeders = {start: moves.train(end) for end, start in turns}
    extra_stops = moves.extra_stop.tolist()
    diverted = (moves.bypassed | np.roll(moves.bypassed, 1)).tolist()
    kinds = {key: added.kind for key, added in plan.added.items()}
    lacking = {lack: listed_runs(network, plan, want) for want, lack in LACKS.items()}
    calls = (
        (train, number, planned, new)
        for key, train in network.trains.items()
        for number, (planned, new) in enumerate(
            zip(train.calls, plan.all_trains[key], strict=True), 1
        )
    )
    for row, (train, number, planned, new) in enumerate(calls):
        yield [
            *(train.id, train.line, train.category, number),
            *(planned.station, place_name(network, planned.station), bool(planned.stop)),
            *map(clock, (planned.arrival, planned.departure, new.arrival, new.departure)),
            *delays(planned, new),
            kinds.get(train.id) or _status(planned, new, extra_stops[row], diverted[row]),
            *(new.track, new.line_track, feeders.get(row), new.turns_to, new.yard or None),
            *([new.route] if plan.calls.routing else ()),
            *(clock(getattr(new, slot)) for slot in (_SLOTS if plan.calls.slots else ())),
            *(new.unit_of, new.spare or None) * with_units,
            *([_lacks(row, lacking)] if plan.uncovered else ()),
            *([moves.actual.number_at(row)] if plan.calls.numbers or kinds else ()),
        ]


def _lacks(row: int, lacking: dict[str, set[int]]) -> str | None:
    return " and ".join(lack for lack, rows in lacking.items() if row in rows) or None


def delays(planned: Call, new: PlanCall) -> tuple[int | None, int | None]:
    """Of the arrival and the departure, in seconds; `None` for one that does not happen."""
    return _late(planned.arrival, new.arrival), _late(planned.departure, new.departure)


def _late(planned: int | None, new: int | None) -> int | None:
    return None if planned is None or new is None else new - planned


def _status(planned: Call, new: PlanCall, extra_stop: bool, diverted: bool) -> str:
    if diverted:
        return "diverted"
    if new.arrival is None and new.departure is None:
        return "cancelled"
    if new.departure is None and planned.departure is not None:
        return "ends here"
    if new.arrival is None and planned.arrival is not None:
        return "starts here"
    if new.skipped:
        return "skipped"
    if extra_stop:
        return "extra stop"
    return "delayed" if any(delays(planned, new)) else "on time"
