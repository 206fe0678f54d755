"""The small tables of a feed: who runs which trips, on which days and how often."""

import datetime
import re
from collections import Counter
from collections.abc import Collection
from functools import cache, lru_cache
from typing import NamedTuple

from solver.io.gtfs.calendar import Calendar
from solver.io.gtfs.findings import Findings
from solver.io.gtfs.modes import ON_TRACKS, category_of, mode_of, named_as_bus
from solver.io.gtfs.tables import Tables, number
from solver.model.network.feed import FeedService

_A_YEAR = 366
_TIME = re.compile(r"([0-9]{1,3})[:.]([0-5]?[0-9])(?:[:.]([0-5]?[0-9])(?:\.0+)?)?")


class GtfsRoute(NamedTuple):
    """`disguised` is a bus by its name, though its `route_type` says rail."""

    id: str
    name: str
    agency: str
    mode: str
    category: str
    disguised: bool = False


class GtfsTrip(NamedTuple):
    """`starts` are the departures of a trip in `frequencies.txt`.

    A trip of an earlier day has that `date`, and its clock is `ahead` by so many seconds.
    """

    id: str
    route: GtfsRoute
    service: str
    number: str
    block: str
    starts: tuple[range, ...] = ()
    headsign: str = ""
    date: datetime.date | None = None
    ahead: int = 0

    @property
    def trains(self) -> int:
        return sum(map(len, self.starts)) or 1


class GtfsSchedule:
    def __init__(self, tables: Tables, findings: Findings) -> None:
        self.label, self._findings = tables.label, findings
        agencies = tables.rows("agency", "agency_id? agency_name agency_timezone?")
        self.agencies = {key or name: name or key for key, name, _ in agencies}
        self.timezone = next((zone for _, _, zone in agencies if zone), "")
        self.routes = self._read_routes(tables)
        self.calendar = Calendar(tables, findings)
        self._exact: set[str] = set()
        trips = self._read_trips(tables)
        self.trips = [at for at in trips if at.route.mode == self.routes[at.route.id].mode]
        self.buses = [at for at in trips if at.route.mode != self.routes[at.route.id].mode]

    def days(self, routes: Collection[str]) -> dict[datetime.date, int]:
        """The number of trains on these routes, by day."""
        services: Counter[str] = Counter()
        for trip in self.trips:
            if trip.route.id in routes:
                services[trip.service] += trip.trains
        return self.calendar.trips_by_day(services)

    def on(self, date: datetime.date) -> list[GtfsTrip]:
        services = {trip.service for trip in self.trips}
        running = {service for service in services if self.calendar.runs(service, date)}
        return [trip for trip in self.trips if trip.service in running]

    def services(self, trip_ids: Collection[str], around: datetime.date) -> dict[str, FeedService]:
        """The days on which each of these trips runs, within a year of a date."""
        year = [around + datetime.timedelta(days) for days in range(-_A_YEAR, _A_YEAR + 1)]

        @cache
        def days(service: str) -> tuple[datetime.date, str]:
            marks = "".join(".x"[self.calendar.runs(service, day)] for day in year)
            return year[marks.find("x")], marks.strip(".")

        return {
            trip.id: FeedService(trip.service, *days(trip.service), trip.id in self._exact)
            for trip in self.trips
            if trip.id in trip_ids
        }

    def _read_routes(self, tables: Tables) -> dict[str, GtfsRoute]:
        routes, columns = {}, "route_id route_type agency_id? route_short_name? route_long_name?"
        for key, kind, agency, short, long, own in tables.rows(
            "routes", f"{columns} route_category?"
        ):
            code = None if (value := number(kind)) is None else int(value)
            if code is None:
                self._findings.add("dropped", "Routes whose route_type is not a number.", [key])
            disguised = mode_of(code) == "rail" and named_as_bus(short, long)
            code = 3 if disguised else code
            agency = agency or next(iter(self.agencies), "")
            name = short or long or key
            routes[key] = GtfsRoute(
                key, name, agency, mode_of(code), own or category_of(code), disguised
            )
        return routes

    def _read_trips(self, tables: Tables) -> list[GtfsTrip]:
        trips: dict[str, GtfsTrip] = {}
        starts = self._read_frequencies(tables)
        columns = (
            "trip_id route_id service_id trip_short_name? block_id? trip_headsign? trip_route_type?"
        )
        for key, route, service, short, block, headsign, kind in tables.rows("trips", columns):
            if not key or route not in self.routes:
                self._drop("Trips without an id, or whose route is not in routes.txt.", key)
            elif not self.calendar.knows(service):
                self._drop("Trips whose service is in neither calendar.", key)
            elif key in starts and not starts[key]:
                self._drop("Trips without a usable row in frequencies.txt.", key)
            else:
                own = _of_type(self.routes[route], kind)
                trip = GtfsTrip(key, own, service, short, block, starts.get(key, ()), headsign)
                if trips.setdefault(key, trip) != trip:
                    self._drop("Further rows of trips.txt with an id that was already used.", key)
        return list(trips.values())

    def _read_frequencies(self, tables: Tables) -> dict[str, tuple[range, ...]]:
        starts: dict[str, list[range]] = {}
        columns = "trip_id start_time end_time headway_secs exact_times?"
        for trip, *row in tables.rows("frequencies", columns):
            if number(row[3]) == 1:
                self._exact.add(trip)
            start, end, headway = parse_time(row[0]), parse_time(row[1]), int(number(row[2]) or 0)
            own = starts.setdefault(trip, [])
            if start is None or end is None or end < start or headway < 1:
                self._drop("Rows of frequencies.txt without a period or headway.", trip)
            elif (period := range(start, max(end, start + 1), headway)) not in own:
                own.append(period)
        return {trip: tuple(periods) for trip, periods in starts.items()}

    def _drop(self, cause: str, trip: str) -> None:
        self._findings.add("dropped", cause, [trip or "(no id)"])


def _of_type(route: GtfsRoute, trip_route_type: str) -> GtfsRoute:
    """A route of trains may have trips that are buses."""
    if trip_route_type and route.mode in ON_TRACKS:
        mode = mode_of(None if (code := number(trip_route_type)) is None else int(code))
        return route._replace(mode=mode) if mode == "bus" else route
    return route


@lru_cache(maxsize=1 << 17)
def parse_time(text: str) -> int | None:
    if (match := _TIME.fullmatch(text)) is None:
        return None
    return int(match[1]) * 3600 + int(match[2]) * 60 + int(match[3] or 0)
