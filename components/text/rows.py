"""The rows of the lists. Each carries a `focus`: where the diagram should look when clicked."""

from collections.abc import Iterable
from functools import lru_cache
from typing import Any, NotRequired, TypedDict

from components.text.words import ADDED_KINDS, TURN_KINDS, span, turn_tracks
from solver.analysis import TrainChange, Turn, list_turns, train_changes
from solver.analysis.added_trains import list_added
from solver.analysis.conflicts import Conflict
from solver.model.clock import format_clock
from solver.model.network import Network
from solver.model.network.call_table import ABSENT, Ints
from solver.model.network.network import station_name
from solver.model.plan import Plan
from solver.model.plan.added_trains import with_added

Row = dict[str, Any]


def turn_rows(network: Network, plan: Plan) -> list[Row]:
    network = with_added(network, plan)
    first = dict(zip(plan.calls.train_ids, plan.calls.first.tolist(), strict=False))
    return [
        _turn_row(network, turn) | _turn_ends(network, plan, first, turn)
        # By departure, since a unit may have been in the yard since long before the disruption.
        for turn in sorted(unplanned_turns(network, plan), key=lambda turn: turn.departure)
    ]


def change_rows(network: Network, plan: Plan) -> list[Row]:
    return [_change_row(network, change) for change in train_changes(network, plan)]


def added_rows(network: Network, plan: Plan) -> list[Row]:
    """A train's row leads to its own corridor."""
    return [
        {
            "id": each.id,
            "number": each.number,
            "kind": ADDED_KINDS[each.kind],
            "route": span(network, each.stations[0], each.stations[-1]),
            "departure": format_clock(each.departure),
            "arrival": format_clock(each.arrival),
            "reason": each.reason,
            "focus": Focus(
                trains=[]
                if is_bus
                else [each.of or each.id]
                if each.kind == "diversion"
                else [each.id],
                stations=list(dict.fromkeys(route)) if len(set(route)) == len(route) else route[:2],
                route=route,
                times=[each.departure, each.arrival],
            ),
        }
        for each in list_added(network, plan)
        for is_bus in [each.kind == "bus"]
        for way in [
            network.shortest_path(each.stations[0], each.stations[-1]) if is_bus else each.stations
        ]
        for route in [list(way or each.stations)]
    ]


def conflict_rows(network: Network, conflicts: Iterable[Conflict]) -> list[Row]:
    return [_conflict_row(network, conflict) for conflict in conflicts]


def _conflict_row(network: Network, conflict: Conflict) -> Row:
    place, stations = conflict.interlocking, _around(network, conflict)
    if place is None or place in network.stations:
        place = station_name(network, place) if place else span(network, *conflict.run)
    at_station = conflict.interlocking in network.stations
    return {
        "id": f"{conflict.row} {conflict.trains[1]} {conflict.sections[0]}",
        "start": format_clock(max(conflict.start, 0)),
        "place": place,
        "first": conflict.trains[0],
        "second": conflict.trains[1],
        "sections": ", ".join(conflict.sections),
        "seconds": conflict.seconds,
        "focus": Focus(
            trains=list(conflict.trains),
            stations=stations,
            route=[],
            times=[conflict.start, conflict.end],
            station=conflict.interlocking
            if conflict.interlocking and at_station
            else conflict.run[1],
            is_close_up=True,
        ),
    }


def _around(network: Network, conflict: Conflict) -> list[str]:
    """The first train's run, and the one on the other side of the station if it is in one."""
    calls, row, run = network.calls, conflict.row, list(conflict.run)
    if conflict.interlocking not in run:
        return run
    is_ahead = conflict.interlocking == run[1]
    beyond = row + 2 if is_ahead else row - 1
    if not 0 <= beyond < len(calls) or calls.train[beyond] != calls.train[row]:
        return run
    if (station := calls.station_ids[calls.station[beyond]]) in run:
        return run
    return [*run, station] if is_ahead else [station, *run]


def _turn_row(network: Network, turn: Turn) -> Row:
    route = [call.station for call in network.trains[turn.arriving].calls]
    at = route.index(turn.station, 1)
    return {
        "id": f"{turn.arriving}>{turn.departing}@{turn.arrival}",
        "station": station_name(network, turn.station),
        "arriving": turn.numbers[0],
        "departing": turn.numbers[1],
        "track": turn_tracks(turn),
        "arrival": format_clock(turn.arrival),
        "departure": format_clock(turn.departure),
        "minutes": (turn.departure - turn.arrival) / 60,
        "line": turn.line,
        "kind": TURN_KINDS[turn.kind],
        "focus": Focus(
            trains=[turn.arriving, turn.departing],
            stations=route[at - 1 : at + 1],
            route=route,
            times=[turn.arrival, turn.departure],
            station=turn.station,
        ),
    }


def _turn_ends(network: Network, plan: Plan, first: dict[str, int], turn: Turn) -> Row:
    """Where the unit set out and where it will end, as the trains run in the plan."""

    def end_of(train: str, times: Ints, time: int, step: int) -> str:
        calls = network.trains[train].calls
        own = times[first[train] :][: len(calls)].tolist()
        at = next(
            at for at, due in enumerate(own) if (due, calls[at].station) == (time, turn.station)
        )
        while own[at] != ABSENT:
            at += step
        return station_name(network, calls[at].station)

    return {
        "from": end_of(turn.arriving, plan.calls.arrival, turn.arrival, -1),
        "to": end_of(turn.departing, plan.calls.departure, turn.departure, 1),
    }


def _change_row(network: Network, change: TrainChange) -> Row:
    calls = network.trains[change.train].calls
    route, leaves = [call.station for call in calls], calls[0].departure or 0
    stretches = (
        *change.cancelled_stretches,
        *change.diverted_stretches,
        *change.wrong_way_stretches,
    )
    return {
        "id": change.train,
        "train": change.train,
        "route": span(network, route[0], route[-1]),
        "leaves": format_clock(leaves),
        "delay": change.max_delay / 60,
        "runs": change.cancelled_runs,
        "cancelled": _stretches(network, change.cancelled_stretches),
        "other": "; ".join(_other_changes(network, change)),
        "focus": Focus(
            trains=[change.train],
            stations=_first_stretch(route, stretches),
            route=route,
            times=[leaves, (calls[-1].arrival or 0) + change.max_delay],
        ),
    }


def _first_stretch(route: list[str], stretches: tuple[tuple[str, str], ...]) -> list[str]:
    """The first run that is cancelled or diverted; for a train that is only late, all of it."""
    return route[route.index(stretches[0][0]) :][:2] if stretches else route


def _other_changes(network: Network, change: TrainChange) -> Iterable[str]:
    if change.diverted_stretches:
        yield f"Diverted {_stretches(network, change.diverted_stretches)}"
    for station, number in change.numbers:
        yield f"Runs as {number} from {station_name(network, station)}"
    for station, unit in change.other_units:
        yield f"Takes {unit} at {station_name(network, station)}"
    for words, stations in (("Extra stop at", change.extra_stops), ("Skips", change.skipped_stops)):
        if stations:
            yield f"{words} {', '.join(station_name(network, station) for station in stations)}"
    if change.wrong_way_stretches:
        yield f"Wrong way {_stretches(network, change.wrong_way_stretches)}"
    if change.stabled_at:
        yield f"Stabled at {station_name(network, change.stabled_at)}"


def _stretches(network: Network, stretches: Iterable[tuple[str, str]]) -> str:
    return ", ".join(span(network, *stretch) for stretch in stretches)


class Focus(TypedDict):
    """`stations` must be on the corridor, and `route` had better be.

    `station` is the one for the views of a single station. A close-up shows nothing else.
    """

    trains: list[str]
    stations: list[str]
    route: list[str]
    times: list[int]
    station: NotRequired[str]
    is_close_up: NotRequired[bool]


@lru_cache(maxsize=8)
def unplanned_turns(network: Network, plan: Plan) -> tuple[Turn, ...]:
    """The turns that get an arc, and a row in the list. Every zoom asks for them again."""
    return tuple(list_turns(network, plan, with_planned=False))
