"""The rows of the Flexibility tab."""

from functools import lru_cache

from components.text.rows import Focus, Row
from components.text.words import span
from solver.analysis.connections import ConnectionOutcome, list_connections
from solver.analysis.flexibility import StopSlots, TrainSlots, slot_totals
from solver.model.clock import format_clock
from solver.model.network import Network
from solver.model.network.network import station_name
from solver.model.plan import Plan

totals_of = lru_cache(maxsize=4)(slot_totals)


def train_rows(network: Network, plan: Plan) -> list[Row]:
    totals = totals_of(network, plan)
    return [_train_row(network, slots) for slots in totals.by_train] if totals else []


def stop_rows(network: Network, plan: Plan) -> list[Row]:
    totals = totals_of(network, plan)
    return [_stop_row(network, slots) for slots in totals.by_stop] if totals else []


def connection_rows(network: Network, plan: Plan) -> list[Row]:
    """Those that are dropped come first."""
    outcomes = enumerate(list_connections(network, plan))
    rows = [_connection_row(network, *outcome) for outcome in outcomes]
    return sorted(rows, key=lambda row: row["kept"])


def _train_row(network: Network, slots: TrainSlots) -> Row:
    calls = network.trains[slots.train].calls
    route, total = [at.station for at in calls], sum(slots[1:4])
    times = [calls[0].departure or 0, calls[-1].arrival or 0]
    return {
        "id": f"train {slots.train}",
        "train": slots.train,
        "route": span(network, route[0], route[-1]),
        "stops": slots.stops,
        "early": slots.early_arrival,
        "late": slots.late_arrival,
        "out": slots.departure,
        "per_stop": round(total / max(slots.stops, 1)),
        "focus": Focus(trains=[slots.train], stations=route, route=route, times=times),
    }


def _stop_row(network: Network, slots: StopSlots) -> Row:
    arrives, departs = slots.arrival is not None, slots.departure is not None
    return {
        "id": f"stop {slots.call} of {slots.train}",
        "train": slots.train,
        "station": station_name(network, slots.station),
        "arrival": format_clock(slots.arrival or 0) if arrives else "",
        "departure": format_clock(slots.departure or 0) if departs else "",
        "early": slots.early_arrival if arrives else None,
        "late": slots.late_arrival if arrives else None,
        "out": slots.late_departure if departs else None,
        "focus": _at_call(network, [slots.train], slots.call),
    }


def _connection_row(network: Network, number: int, outcome: ConnectionOutcome) -> Row:
    connection = outcome.connection
    route = [call.station for call in network.trains[connection.waiting].calls]
    trains = [connection.waiting, connection.feeder]
    return {
        "id": f"connection {number}",
        "station": station_name(network, connection.station),
        "feeder": connection.feeder,
        "waiting": connection.waiting,
        "kept": outcome.kept,
        "outcome": "Kept" if outcome.kept else "Dropped",
        "reason": outcome.reason[:1].upper() + outcome.reason[1:],
        "focus": _at_call(network, trains, route.index(connection.station)),
    }


def _at_call(network: Network, trains: list[str], place: int) -> Focus:
    """On a call of the first train."""
    calls = network.trains[trains[0]].calls
    route, time = [at.station for at in calls], calls[place].departure or calls[place].arrival or 0
    stations = route[min(place, len(route) - 2) :][:2]
    return Focus(
        trains=trains, stations=stations, route=route, times=[time, time], station=route[place]
    )
