"""The plan in force, packed small enough to travel inside a scenario.

It is JSON columns with one entry a call, deflated and written in Base64. Trains come in the order
of their numbers as text, and times are delays, so that most of a day packs to almost nothing.
"""

import base64
import hashlib
import json
import zlib
from typing import Any

import numpy as np
from pydantic import TypeAdapter

from solver.model.clock import LAST_HOUR
from solver.model.errors import InputError
from solver.model.network import MAX_TRACKS, Network
from solver.model.network.added_trains import Addition, additions_of, extended
from solver.model.network.call_table import ABSENT, Ints
from solver.model.plan import PlanTable, Routing
from solver.model.plan.added_trains import laid_on, with_added, without_unused
from solver.model.plan.plan import added_in
from solver.model.scenario.past import Past

_MOST_BYTES_A_CALL, _KEPT = 2000, 8
_LONGEST = 2 * LAST_HOUR * 3600
START_AGAIN = "remove 'past' to start again from the timetable"


def timetable_digest(network: Network) -> str:
    """Changes with any train's calls, times or next train, but not with the order of trains."""
    network = network.timetable
    if (key := f"{__name__}.digest") not in network.derived:
        trains = [
            [
                number,
                train.next,
                [[call.station, call.arrival, call.departure, call.stop] for call in train.calls],
            ]
            for number, train in sorted(network.trains.items())
        ]
        text = json.dumps(trains, default=int)
        network.derived[key] = hashlib.sha256(text.encode()).hexdigest()[:16]
    return str(network.derived[key])


def pack_plan(network: Network, plan: PlanTable) -> str:
    """`plan` has the rows of the timetable first. What was early is in `observed`."""
    plan = without_unused(plan)
    network = with_added(network, plan)
    calls, (trains, rows) = network.calls, _stored_order(network)
    columns = {
        "arrival": np.where(plan.arrival == ABSENT, ABSENT, (plan.arrival - calls.arrival).clip(0)),
        "departure": np.where(
            plan.departure == ABSENT, ABSENT, (plan.departure - calls.departure).clip(0)
        ),
        "track": np.where(
            (plan.arrival == ABSENT) & (plan.departure == ABSENT), ABSENT, plan.track
        ),
        "line_track": np.where(plan.departure == ABSENT, ABSENT, plan.line_track),
        "turns_to": np.append(np.argsort(trains), ABSENT)[plan.turns_to],
        "yard": plan.yard.astype(np.int64),
        "skipped": plan.skipped.astype(np.int64),
        "unit_of": np.append(np.argsort(trains), ABSENT)[plan.unit_of],
        "spare": plan.spare.astype(np.int64),
    }
    stored: dict[str, Any] = {name: values[rows].tolist() for name, values in columns.items()}
    if plan.routing is not None:
        runs = [(plan.routing[row], plan.departure.item(row)) for row in rows.tolist()]
        stored["route"] = [run.route for run, _ in runs]
        stored["signals"] = [[int(time - left) for time in run.signals] for run, left in runs]
    if plan.added:
        stored["added"] = additions_of(network)
    text = json.dumps(stored, separators=(",", ":"))
    return base64.b64encode(zlib.compress(text.encode(), 9)).decode()


def plan_in_force(network: Network, past: Past) -> PlanTable:
    """`whole_plan_in_force`, on the rows of `network.calls`."""
    return laid_on(network, whole_plan_in_force(network, past))


def whole_plan_in_force(network: Network, past: Past) -> PlanTable:
    """The day as it was planned when the clock was advanced. Raises `InputError`."""
    network = network.timetable
    if past.timetable != timetable_digest(network):
        raise InputError(
            f"past: it is of another timetable than that of {network.name}; "
            f"choose the network that it was made on, or {START_AGAIN}"
        )
    known: dict[str, PlanTable] = network.derived.setdefault(__name__, {})
    if (plan := known.get(past.plan)) is None:
        try:
            plan = _unpacked(network, past.plan)
        except (ValueError, TypeError, LookupError, OverflowError, RecursionError, zlib.error):
            raise InputError(
                f"past: its plan is damaged; copy the whole file again, or {START_AGAIN}"
            ) from None
        if len(known) >= _KEPT:
            known.clear()
        known[past.plan] = plan
    return plan


def _unpacked(network: Network, packed: str) -> PlanTable:
    inflater = zlib.decompressobj()
    text = inflater.decompress(base64.b64decode(packed), _MOST_BYTES_A_CALL * len(network.calls))
    if not inflater.eof:
        raise ValueError("cut short, or too long")
    stored = {**json.loads(text)}
    additions = TypeAdapter(list[Addition]).validate_python(stored.get("added", []))
    network = extended(network, additions)
    calls, (trains, rows) = network.calls, _stored_order(network)
    # A past may have been packed before plans had these two columns.
    stored, place = (
        {"unit_of": [ABSENT] * len(rows), "spare": [0] * len(rows), **stored},
        np.argsort(rows),
    )

    def column(name: str, most: int) -> Ints:
        values = np.array(stored[name], dtype=np.int64)
        if values.shape != rows.shape or values.min() < ABSENT or values.max() > most:
            raise ValueError(name)
        return values[place]

    arrival, departure = column("arrival", _LONGEST), column("departure", _LONGEST)
    departure = np.where(departure == ABSENT, ABSENT, calls.departure + departure)
    routing = None
    if "route" in stored:
        routing = tuple(
            Routing(
                None if stored["route"][at] is None else str(stored["route"][at]),
                tuple(left + int(after) for after in stored["signals"][at]),
            )
            for at, left in zip(place.tolist(), departure.tolist(), strict=True)
        )
    return PlanTable(
        train_ids=calls.train_ids,
        station_ids=calls.station_ids,
        first=calls.first,
        station=calls.station,
        arrival=np.where(arrival == ABSENT, ABSENT, calls.arrival + arrival),
        departure=departure,
        track=column("track", MAX_TRACKS),
        line_track=column("line_track", MAX_TRACKS),
        turns_to=np.append(trains, ABSENT)[column("turns_to", len(trains) - 1)],
        yard=column("yard", 1) > 0,
        skipped=column("skipped", 1) > 0,
        routing=routing,
        unit_of=np.append(trains, ABSENT)[column("unit_of", len(trains) - 1)],
        spare=column("spare", 1) > 0,
        added=added_in(calls),
    )


def _stored_order(network: Network) -> tuple[Ints, Ints]:
    """The trains and the rows of `network.calls`, in the order in which they are stored."""
    calls = network.calls
    trains = np.array(sorted(range(len(calls.train_ids)), key=calls.train_ids.__getitem__))
    return trains, np.argsort(np.argsort(trains)[calls.train], kind="stable")
