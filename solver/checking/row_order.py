"""Puts a plan's rows in the order of the timetable's, so that columns can be compared."""

import numpy as np

from solver.checking.verdict import Findings
from solver.model.errors import InputError
from solver.model.network import Network
from solver.model.network.call_table import ABSENT, Ints
from solver.model.plan import Plan, PlanTable
from solver.model.plan.added_trains import added_problems, laid_on


def planned_calls(subject: tuple[Network, Plan]) -> Findings:
    """The plan has the timetable's trains, each with all of its calls in order."""
    network, plan = subject[0].timetable, subject[1]
    yield from added_problems(network, plan.calls)
    if _lines_up(network, plan.calls):
        return
    for key in plan.trains:
        if key not in network.trains:
            yield f"train {key} is in the plan, but not in the timetable of {network.name}", (key,)
    for key, train in network.trains.items():
        route = [call.station for call in train.calls]
        if key not in plan.trains:
            yield (
                f"train {key} is missing; list its calls, without times if it is cancelled",
                (key,),
            )
        elif (given := [call.station for call in plan.trains[key]]) != route:
            listed = ", ".join(given) or "no calls"
            yield f"train {key} lists {listed}, but its calls are {', '.join(route)}", (key,)


def in_timetable_order(network: Network, plan: Plan) -> PlanTable:
    """The plan's columns, row for row with `network.calls`. Raises `InputError` on a misfit."""
    if _lines_up(network.timetable, plan.calls):
        return laid_on(network, plan.calls)
    if problems := [message for message, _ in planned_calls((network, plan))]:
        raise InputError(problems)
    trains = {key: plan.trains[key] for key in network.timetable.trains}
    return laid_on(network, PlanTable.from_trains(trains, plan.added))


def _lines_up(network: Network, table: PlanTable) -> bool:
    planned, count = network.calls, len(table.train_ids) - len(table.added)
    return (
        table.train_ids[:count] == planned.train_ids
        and np.array_equal(table.first[: count + 1], planned.first)
        and np.array_equal(_station_numbers(network, table)[: len(planned)], planned.station)
    )


def _station_numbers(network: Network, table: PlanTable) -> Ints:
    index = {station: number for number, station in enumerate(network.stations)}
    numbers = [index.get(station, ABSENT) for station in table.station_ids]
    return np.array(numbers, dtype=np.int64)[table.station]
