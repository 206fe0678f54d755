"""The ids that an imported network keeps from its GTFS feed.

They stand in the rows of their trains and calls, so they stay right when rows are added or moved.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence

from solver.io.tables import cells, dates
from solver.io.tables.rows import Row, Table
from solver.model.network import Call, Train
from solver.model.network.feed import Feed, FeedService, FeedStop, FeedTrip

_LAST_SEQUENCE = 2**32 - 1
_Known = dict[tuple[str | None, str | None], FeedStop]  # by its two cells, as most stops recur


def read_feed(
    table: Table,
    train_rows: Mapping[str, Row],
    timetable: Iterable[Row],
    twin_rows: Iterable[Row],
    day_rows: Iterable[Row],
    trains: Mapping[str, Train],
) -> Feed | None:
    """`table` is `gtfs_feed`. Without its one row, there is no feed."""
    if not table.lines:
        return None
    first, *more = table
    for row in more:
        row.complain("date", "a network is of one day; keep one row")
    date, timezone = first.required("date", dates.date), first.optional("timezone", str)
    call_rows = defaultdict(list)
    for row in timetable:
        call_rows[row.text("train")].append(row)
    known: _Known = {}
    trips = {
        key: _trip(row, _stops(call_rows[key], trains[key].calls, known))
        for key, row in train_rows.items()
        if key in trains and row.text("trip_id")
    }
    twins, services = _twins(twin_rows, trains), _services(list(day_rows))
    return Feed(date, timezone or "", trips, twins, services) if date else None


def _services(rows: Sequence[Row]) -> dict[str, FeedService]:
    calendars = {
        row.text("service_id"): (first, row.text("days"))
        for row in rows
        if (first := row.optional("first", dates.date))
    }
    return {
        trip: FeedService(service, *calendars[service], bool(exact))
        for row in rows
        for exact in [row.optional("exact_times", cells.yes_or_no)]
        if (service := row.text("service_id")) in calendars
        and (trip := row.optional("trip_id", str))
    }


def _twins(rows: Iterable[Row], trains: Mapping[str, Train]) -> tuple[tuple[str, FeedTrip], ...]:
    """A train that the user has removed or rerouted loses its twins, with a warning."""
    grouped = defaultdict(list)
    for row in rows:
        key = (row.text(field) for field in ("train", "trip_id", "start_time", "start_date"))
        grouped[tuple(key)].append(row)
    twins = []
    for (train, trip, *_), own in grouped.items():
        calls = trains[train].calls if train in trains else ()
        ahead = (call.station for call in calls)
        named: str | None = own[0].required("trip_id", str)
        if named and all(row.text("station") in ahead for row in own):
            stops = _stops(own, calls, {})
            # Where a train calls twice, `call` tells which; unless its calls have changed since.
            numbers = [(row.optional("call", cells.whole_number) or 0) - 1 for row in own]
            there = [calls[at].station for at in numbers if 0 <= at < len(calls)]
            if there == [calls[at].station for at in stops] and len(there) == len(numbers):
                stops = dict(zip(numbers, stops.values(), strict=True))
            twins.append((train, _trip(own[0], stops)))
        else:
            own[0].table.report.warnings.append(
                f"{own[0].place}: no train {train} makes the calls of trip {trip}, so exports "
                "leave that trip out; correct or remove its rows"
            )
    return tuple(twins)


def _trip(row: Row, stops: Mapping[int, FeedStop]) -> FeedTrip:
    trip_id, route_id = (row.optional(field, str) or "" for field in ("trip_id", "route_id"))
    start = row.optional("start_time", cells.time), row.optional("start_date", dates.date)
    return FeedTrip(trip_id, route_id, stops, *start, bool(row.optional("begun", cells.yes_or_no)))


def _stops(rows: Sequence[Row], calls: Sequence[Call], known: _Known) -> dict[int, FeedStop]:
    """`calls` are those of `rows`, with the passes that were filled in between them."""
    stops, stations, index = {}, [call.station for call in calls], -1
    for row in rows:
        index = stations.index(row.text("station"), index + 1)
        given = row.cells.get("stop_id"), row.cells.get("stop_sequence")
        if given in known:
            stops[index] = known[given]
        elif any(given):
            stop_id = row.required("stop_id", str)
            sequence = row.required("stop_sequence", _sequence)
            if stop_id is not None and sequence is not None:
                stops[index] = known[given] = FeedStop(stop_id, sequence)
    return stops


def _sequence(text: str) -> int:
    if not 0 <= (sequence := cells.whole_number(text)) <= _LAST_SEQUENCE:
        raise ValueError(f"{text} is out of range; copy it from the feed's stop_times.txt")
    return sequence
