"""A plan's added trains and buses, each with what it is for."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from solver.checking.cost import missed_stops
from solver.checking.movements import Movements
from solver.model.clock import short_clock
from solver.model.network import Network
from solver.model.network.call_table import AddedRows
from solver.model.network.network import station_name
from solver.model.plan import BusCall, Plan
from solver.model.words import listed

_MOST_NAMED = 3


@dataclass(frozen=True)
class AddedService:
    """`kind` is that of an added train, or "bus". `number` is what people call it."""

    id: str
    number: str
    kind: str
    of: str | None
    stations: tuple[str, ...]
    departure: int
    arrival: int
    reason: str


def list_added(network: Network, plan: Plan) -> list[AddedService]:
    """The diversions, other added trains and bus trips, in order of time.

    Args:
        network: The railway and its planned timetable.
        plan: A plan for that network.
    """
    moves = Movements(network, network.rules, plan)
    found = [_train(moves, rows) for rows in moves.planned.additions]
    seats, names = Counter[tuple[BusCall, ...]](), dict[tuple[BusCall, ...], list[str]]()
    for trip in plan.buses:
        seats[trip.calls] += trip.seats
        names.setdefault(trip.calls, []).append(trip.bus)
    for calls, own in names.items():
        times = calls[0].departure or 0, calls[-1].arrival or 0
        reason = f"{len(own)} {'bus' if len(own) == 1 else 'buses'} with {seats[calls]} seats"
        number = own[0] if len(own) == 1 else f"{own[0]}–{own[-1]}"
        found.append(
            AddedService(
                own[0], number, "bus", None, tuple(at.station for at in calls), *times, reason
            )
        )
    return sorted(found, key=lambda each: (each.kind == "bus", each.departure, each.id))


def _train(moves: Movements, rows: AddedRows) -> AddedService:
    kind, first, last, of, _, _ = rows
    return AddedService(
        id=moves.train(first),
        number=moves.actual.number_at(first),
        kind=kind,
        of=None if of < 0 else moves.planned.train_ids[of],
        stations=tuple(map(moves.station, range(first, last + 1))),
        departure=moves.actual.departure.item(first),
        arrival=moves.actual.arrival.item(last),
        reason=_diverted(moves, rows) if kind == "diversion" else _purpose(moves, rows),
    )


def _diverted(moves: Movements, rows: AddedRows) -> str:
    _, first, last, _, leaves, rejoins = rows
    missed = missed_stops(moves)
    way = way_name(moves.network, list(map(moves.station, range(first, last + 1))))
    parts = [f"Goes round by {way}" if way else "Goes straight on"]
    if stops := [row for row in range(leaves, rejoins) if missed[row]]:
        parts.append(f"misses {_names(moves, stops)}")
    late = round(moves.arrival_delay[last] / 60)
    parts.append(f"reaches {_names(moves, [last])} {f'{late} min late' if late else 'on time'}")
    return ", ".join(parts)


def _purpose(moves: Movements, rows: AddedRows) -> str:
    kind, _, last, of, _, _ = rows
    if kind == "extra":
        return "Runs at your request"
    own = moves.planned.train_ids[of]
    does = "Runs empty" if kind == "empty" else "Serves its stops"
    if of >= 0:
        does = f"Sets {own} back, emptied" if kind == "empty" else f"Stands in for {own}"
    for start in moves.turns.departing[moves.turns.arriving == last].tolist():
        leaves = short_clock(moves.actual.departure.item(start) // 60 * 60)
        return f"{does}, so that its unit can leave as {moves.actual.number_at(start)} at {leaves}"
    return f"{does}, and its unit is stabled"


def _names(moves: Movements, rows: list[int]) -> str:
    return listed([station_name(moves.network, moves.station(row)) for row in rows], _MOST_NAMED)


def way_name(network: Network, way: Sequence[str]) -> str:
    """By the two largest stations between its ends, whichever way it is run."""
    largest = sorted(way[1:-1], key=lambda at: (-network.stations[at].platforms, at))[:2]
    return listed([station_name(network, at) for at in way[1:-1] if at in largest])
