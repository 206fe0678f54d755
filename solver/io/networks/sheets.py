"""A network as the tables that read back as that network."""

from collections.abc import Iterable, Iterator, Sequence

from solver.io.networks.connections import NO_LIMIT
from solver.io.networks.crew import crew_tables
from solver.io.networks.demand import demand_rows
from solver.io.networks.provenance import provenance_rows
from solver.io.networks.stock import stock_tables
from solver.io.networks.ways import way_rows
from solver.io.tables.cell_escaping import marked
from solver.io.tables.cells import TWO_WAY_METRES
from solver.io.tables.columns import FEED_COLUMNS, TABLES
from solver.io.tables.sheets import Sheet, Value, as_text, clock
from solver.model.network import Network, Station, Train
from solver.model.network.connection import Connection
from solver.model.network.feed import Feed, FeedTrip
from solver.model.network.layout import Layout, Route, TrackSection

Values = Sequence[Value]
_NO_TRIP = FeedTrip("", "", {})


def network_sheets(network: Network) -> dict[str, Sheet]:
    """The five basic tables, and the optional ones that it has."""
    trips = network.feed.trips if network.feed else {}
    trains = [(train, trips.get(key, _NO_TRIP)) for key, train in network.trains.items()]
    tables: dict[str, Iterable[Values]] = {
        "stations": map(_station, network.stations.values()),
        "sections": (
            (s.origin, s.destination, s.km, s.tracks, s.headway, s.kmh) for s in network.sections
        ),
        "trains": (_train(train, trip) for train, trip in trains),
        "timetable": (row for train, trip in trains for row in _calls(train, trip)),
        "rules": network.rules.model_dump(exclude_none=True).items(),
    }
    if network.layout:
        tables |= _layout(network.layout)
    if network.connections:
        tables["connections"] = map(_connection, network.connections)
    if network.demand:
        tables["demand"] = demand_rows(network.demand)
    tables |= stock_tables(network.stock)
    tables |= crew_tables(network)
    if network.feed:
        tables["gtfs_feed"] = [(network.feed.date.isoformat(), network.feed.timezone)]
    if ways := list(way_rows(network.sections)):
        tables["ways"] = ways
    if provenance := provenance_rows(network):
        tables["provenance"] = provenance
    if network.feed and (twins := list(_twins(network, network.feed))):
        tables["gtfs_twins"] = twins
    if network.feed and network.feed.services:
        tables["gtfs_days"] = _days(network.feed)
    unused = {} if network.feed else dict(FEED_COLUMNS)
    # Saved networks and books are known by a digest of these tables, which must not change.
    if network.feed and not any(trip.start_date for trip in trips.values()):
        unused["trains"] = ("start_date", "begun")
    if not any(connection.coupled for connection in network.connections):
        unused["connections"] = ("coupled",)
    if not network.has_spares:
        unused["stations"] = ("spares",)
    if not any(section.kmh for section in network.sections):
        unused["sections"] = ("kmh",)
    return {name: _sheet(name, rows, unused.get(name, ())) for name, rows in tables.items()}


def _sheet(table: str, rows: Iterable[Values], unused: tuple[str, ...]) -> Sheet:
    """The `unused` columns are the table's last."""
    known = TABLES[table].known
    width = len(known) - len(unused)
    return Sheet(known[:width], [list(map(_cell, row[:width])) for row in rows])


def _cell(value: Value) -> Value:
    return marked(as_text(value).strip()) if isinstance(value, str) else value


def _station(at: Station) -> Values:
    required = (at.id, at.name, at.tracks, at.platforms, at.turn, at.yard)
    return (*required, at.switches, at.headway, at.lat, at.lon, at.spares or None)


def _train(train: Train, trip: FeedTrip) -> Values:
    return (
        train.id,
        train.line,
        train.category,
        train.next,
        train.free_seats,
        train.passengers,
        *_trip(trip),
    )


def _trip(trip: FeedTrip) -> Values:
    day = trip.start_date.isoformat() if trip.start_date else None
    return (trip.trip_id, trip.route_id, clock(trip.start_time), day, trip.begun or None)


def _days(feed: Feed) -> Iterator[Values]:
    """A service's days stand in the row of its first trip."""
    seen = set()
    for trip, (service, first, days, exact_times) in feed.services.items():
        calendar = (None, None) if service in seen else (first.isoformat(), days)
        yield (trip, service, exact_times or None, *calendar)
        seen.add(service)


def _twins(network: Network, feed: Feed) -> Iterator[Values]:
    for key, trip in feed.twins:
        for index, stop in trip.stops.items() if key in network.trains else ():
            yield (key, network.trains[key].calls[index].station, *stop, *_trip(trip), index + 1)


def _calls(train: Train, trip: FeedTrip) -> Iterator[Values]:
    for index, call in enumerate(train.calls):
        times = (clock(call.arrival), clock(call.departure))
        yield (
            train.id,
            call.station,
            *times,
            bool(call.stop),
            *trip.stops.get(index, (None, None)),
        )


def _connection(connection: Connection) -> Values:
    *_, limit, wait, coupled = connection
    waits = None if coupled and wait == NO_LIMIT else wait
    return (*connection[:5], None if limit == NO_LIMIT else limit, waits, coupled)


def _layout(layout: Layout) -> dict[str, Iterable[Values]]:
    blocks = layout.blocks.values()
    tables: dict[str, Iterable[Values]] = {
        "track_sections": map(_track_section, layout.sections.values()),
        "switches": layout.switches.values(),
        "blocks": ((block.id, " ".join(block.sections), _metres(block.length)) for block in blocks),
        "routes": map(_route, layout.routes.values()),
    }
    if layout.assumed or layout.notes:
        tables["layout_notes"] = [(note, layout.assumed) for note in layout.notes or [""]]
    return tables


def _track_section(at: TrackSection) -> Values:
    joins = " ".join(at.joins)
    return (
        at.id,
        _metres(at.length),
        at.interlocking,
        at.track,
        joins,
        at.release,
        at.trim or None,
    )


def _route(route: Route) -> Values:
    ends = (route.origin, route.destination, route.from_track, route.line_track)
    return (route.id, *ends, " ".join(route.blocks), route.running_time, route.category)


def _metres(length: float | None) -> Value:
    """A fourth decimal keeps 12.345 from being read in two ways."""
    text = as_text(length)
    return f"{text}0" if TWO_WAY_METRES.fullmatch(text) else length
