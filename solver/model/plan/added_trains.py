"""A plan's added trains: laying them on its network, and laying the plan on another's rows."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from solver.model.errors import InputError
from solver.model.network import Call, Network, Train
from solver.model.network.added_trains import Addition, extended
from solver.model.network.call_table import ABSENT, Ints
from solver.model.plan.plan import AddedTrain, Plan, PlanCall, PlanTable, Routing, Slots, added_in

_KEPT = 8


def with_added(network: Network, *plans: Plan | PlanTable | None) -> Network:
    """The timetable's network with these plans' added trains, each planned as it runs.

    A diversion is due where it rejoins when its train was. Raises `InputError` on a misfit.
    """
    tables = [at.calls if isinstance(at, Plan) else at for at in plans if at is not None]
    timetable, found = network.timetable, dict[str, Addition]()
    for table in (table for table in tables if table.added):
        if problems := [text for text, _ in added_problems(timetable, table)]:
            raise InputError(problems)
        for each in _additions(timetable, table):
            found.setdefault(each.train.id, each)
    if not (key := tuple(found.values())):
        return timetable if tables else network
    known: dict[tuple[Addition, ...], Network] = timetable.derived.setdefault(__name__, {})
    if (result := known.get(key)) is None:
        if len(known) >= _KEPT:
            known.clear()
        result = known[key] = extended(timetable, key)
    return result


def added_problems(network: Network, table: PlanTable) -> Iterator[tuple[str, tuple[str, ...]]]:
    """What keeps an added train from being laid on the network, each with that train."""
    for (key, calls), own in zip(table.added_calls.items(), table.added, strict=True):
        if problem := _problem(network.timetable, key, calls, own.kind, own.of):
            yield f"added train {key} {problem}", (key,)


def _problem(
    network: Network, key: str, calls: Sequence[PlanCall], kind: str, of: str | None
) -> str | None:
    if key in network.trains:
        return "has the number of a timetabled train; give it another"
    for here, there in pairwise(calls):
        if there.station not in network.neighbours.get(here.station, ()):
            return f"runs from {here.station} to {there.station}, which no section joins"
        if here.departure is None or there.arrival is None:
            return f"has no times from {here.station} to {there.station}; give them"
    if len(calls) < 2 or calls[0].arrival is not None or calls[-1].departure is not None:
        return "must start with a departure and end with an arrival"
    if (of is not None or kind == "diversion") and of not in network.trains:
        return 'must name a train of the timetable as "of"'
    if kind == "diversion" and _bypassed(network.trains[of or ""], calls) is None:
        return f"does not lead from one call of train {of} to a later one"
    return None


def _bypassed(train: Train, calls: Sequence[PlanCall]) -> tuple[int, int] | None:
    """The places at which a diversion leaves its train, and rejoins it."""
    ways = [
        (leaves, rejoins)
        for leaves, here in enumerate(train.calls)
        for rejoins, there in enumerate(train.calls)
        if leaves < rejoins
        and (here.station, there.station) == (calls[0].station, calls[-1].station)
    ]
    left = calls[0].departure or 0
    return min(ways, key=lambda at: abs((train.calls[at[0]].departure or 0) - left), default=None)


def _additions(network: Network, table: PlanTable) -> Iterator[Addition]:
    for (key, calls), own in zip(table.added_calls.items(), table.added, strict=True):
        route = [Call(*call[:3], stop) for call, stop in zip(calls, own.stops, strict=True)]
        replaces = None
        if own.kind == "diversion":
            train = network.trains[own.of or ""]
            replaces = _bypassed(train, calls) or (0, 0)
            route[-1] = route[-1]._replace(arrival=train.calls[replaces[1]].arrival)
        yield Addition(Train(key, own.line, own.category, tuple(route)), own.kind, own.of, replaces)


def laid_on(network: Network, table: PlanTable) -> PlanTable:
    """`table` has the timetable's rows first. The result has those of `network.calls`.

    An added train that only the network has does not run, and one that it lacks is left out.
    """
    calls, count = network.calls, len(network.timetable.trains)
    if not (table.added or calls.additions):
        return table
    train, rows = np.arange(len(calls.train_ids)), np.arange(len(calls))
    own = {key: at for at, key in enumerate(table.train_ids[count:], start=count)}
    train[count:], rows[calls.first[count] :] = ABSENT, ABSENT
    for at, key in enumerate(calls.train_ids[count:], start=count):
        given = np.arange(*table.first[own[key] : own[key] + 2]) if key in own else rows[:0]
        route = [table.station_ids[station] for station in table.station[given]]
        if route == [call.station for call in network.trains[key].calls]:
            train[at], rows[calls.first[at] : calls.first[at + 1]] = own[key], given
    names = {"train_ids": calls.train_ids, "station_ids": calls.station_ids}
    return _taken(
        table, train, rows, first=calls.first, station=calls.station, added=added_in(calls), **names
    )


def without_unused(table: PlanTable) -> PlanTable:
    """Without the added trains that do not run."""
    runs = table.departure[table.first[:-1]] != ABSENT
    runs[: len(runs) - len(table.added)] = True
    if runs.all():
        return table
    train, lengths = np.flatnonzero(runs), np.diff(table.first)
    rows, kept = np.flatnonzero(np.repeat(runs, lengths)), runs[-len(table.added) :]
    return _taken(
        table,
        train,
        rows,
        train_ids=tuple(table.train_ids[at] for at in train.tolist()),
        first=np.append(0, np.cumsum(lengths[runs])),
        station=table.station[rows],
        added=tuple(each for each, is_run in zip(table.added, kept, strict=True) if is_run),
    )


def _taken(table: PlanTable, train: Ints, rows: Ints, **layout: object) -> PlanTable:
    """The table's trains and rows in a new order. Those that are `ABSENT` are empty."""
    new_train = np.full(len(table.train_ids) + 1, ABSENT)
    new_train[train[train != ABSENT]] = np.flatnonzero(train != ABSENT)
    times = ("arrival", "departure", "track", "line_track", "turns_to", "unit_of")
    columns = {name: np.append(getattr(table, name), ABSENT)[rows] for name in times}
    columns |= {name: new_train[columns[name]] for name in ("turns_to", "unit_of")}
    columns |= {
        at: np.append(getattr(table, at), False)[rows] for at in ("yard", "skipped", "spare")
    }
    columns["yard"] = columns["yard"] & (columns["turns_to"] != ABSENT)
    for name, empty in (("routing", Routing()), ("slots", Slots())):
        if own := getattr(table, name):
            layout[name] = tuple(map((*own, empty).__getitem__, rows.tolist()))
    numbers = tuple(at for at in table.given_numbers if at[0] < len(rows) and rows[at[0]] == at[0])
    return replace(table, **columns, **layout, given_numbers=numbers)  # type: ignore[arg-type]


def as_timetabled(network: Network, table: PlanTable) -> PlanTable:
    """The timetable's rows alone. A diverted train runs through, and skips the stops between.

    `network` has the added trains, and `table` its rows.
    """
    calls = network.calls
    if not calls.additions:
        return table
    arrival, departure = table.arrival.copy(), table.departure.copy()
    skipped, turns_to = table.skipped.copy(), table.turns_to.copy()
    for _, first, last, _, leaves, rejoins in calls.diversions:
        if departure[first] != ABSENT:
            between, ends = slice(leaves + 1, rejoins), (departure[first], arrival[last])
            due = calls.departure[leaves], calls.arrival[rejoins]
            arrival[between] = departure[between] = np.interp(calls.arrival[between], due, ends)
            departure[leaves], arrival[rejoins], skipped[between] = *ends, calls.stop[between]
            turns_to[leaves] = ABSENT
            if calls.departure[rejoins] == ABSENT:
                turns_to[rejoins] = turns_to[last]
    through = replace(
        table, arrival=arrival, departure=departure, skipped=skipped, turns_to=turns_to
    )
    return laid_on(network.timetable, through)


def diversions_of(plan: Plan, train: str) -> list[AddedTrain]:
    return [each for each in plan.added.values() if (each.kind, each.of) == ("diversion", train)]
