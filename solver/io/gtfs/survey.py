"""What a feed offers, for choosing what to import. The large tables are not read."""

import datetime
from collections import Counter
from collections.abc import Mapping
from typing import NamedTuple

from solver.io.gtfs.choose_trips import busiest_day, no_service, of_modes
from solver.io.gtfs.findings import Findings
from solver.io.gtfs.modes import DEFAULT_MODES, ON_TRACKS
from solver.io.gtfs.schedule import GtfsSchedule
from solver.io.gtfs.source import Source, open_feed
from solver.io.gtfs.tables import Tables


class RouteInfo(NamedTuple):
    """`agency` is an id. `default` routes are imported unasked. `trips` counts all services."""

    id: str
    name: str
    agency: str
    mode: str
    default: bool
    trips: int


class Survey(NamedTuple):
    """`days` counts rail and metro trains or, in a feed without any, all that run on tracks."""

    days: Mapping[datetime.date, int]
    busiest: datetime.date
    agencies: Mapping[str, str]
    routes: tuple[RouteInfo, ...]
    dated: bool = True  # or else the days only stand for weekdays


def survey_gtfs(source: Source, name: str = "") -> Survey:
    """Raises `InputError` if the feed cannot be read, or if nothing in it runs on tracks."""
    findings = Findings()
    with open_feed(source, name, findings) as files:
        schedule = GtfsSchedule(Tables(files, findings), findings)
    usual = of_modes(schedule, DEFAULT_MODES)
    days = schedule.days(usual) or schedule.days(of_modes(schedule, ON_TRACKS))
    if not days:
        raise no_service(schedule, DEFAULT_MODES, findings)
    trips: Counter[str] = Counter()
    for trip in schedule.trips:
        trips[trip.route.id] += trip.trains
    routes = tuple(
        RouteInfo(key, route.name, route.agency, route.mode, key in usual, trips[key])
        for key, route in schedule.routes.items()
        if trips[key]
    )
    return Survey(days, busiest_day(days), schedule.agencies, routes, files.dated)
