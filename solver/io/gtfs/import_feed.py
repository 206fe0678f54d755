"""From a feed to a network, step by step."""

import datetime
import re
from collections.abc import Callable, Collection
from pathlib import Path
from typing import NamedTuple

from solver.io.gtfs.choose_trips import choose, nothing_left, read_date, read_window
from solver.io.gtfs.findings import Finding, Findings
from solver.io.gtfs.midnight import journeys_of
from solver.io.gtfs.railway import infer_railway
from solver.io.gtfs.schedule import GtfsSchedule
from solver.io.gtfs.source import Source, open_feed
from solver.io.gtfs.speeds import repair_speeds
from solver.io.gtfs.stop_times import read_journeys
from solver.io.gtfs.tables import Tables
from solver.io.gtfs.topology import Topology
from solver.io.gtfs.trains import make_workings
from solver.io.gtfs.transfers import connections, read_transfers
from solver.io.gtfs.typical_days import trains_of
from solver.io.gtfs.working import Working
from solver.model.network import Network
from solver.model.network.feed import Feed
from solver.model.scenario.missed_trains import DAY


class Imported(NamedTuple):
    network: Network
    findings: tuple[Finding, ...]


def import_gtfs(
    source: Source,
    *,
    name: str = "",
    date: datetime.date | str | None = None,
    routes: Collection[str] | None = None,
    agencies: Collection[str] | None = None,
    modes: Collection[str] | None = None,
    start: str | None = None,
    end: str | None = None,
    on_progress: Callable[[float, str], None] | None = None,
) -> Imported:
    """A network from one service day of a GTFS feed or a railML 2 timetable.

    Raises `InputError` if nothing can be imported.

    Args:
        source: A folder, a zip or a railML file, or the content of a file.
        name: What the feed is called in messages and as a network. By default, its file's name.
        date: The service day. By default, the busiest.
        routes: Ids or names of the only routes to take.
        agencies: Ids or names of the only agencies to take.
        modes: Such as "tram". By default rail and metro, or those of the `routes` that are named.
        start: "HH:MM". A train that runs at some time between this and `end` is taken whole.
        end: "HH:MM". The end of that window.
        on_progress: Gets the share that is done, and the current step.
    """
    tell, findings = on_progress or (lambda share, step: None), Findings()
    day, window = read_date(date), read_window(start, end)
    tell(0.0, "Reading the feed")
    with open_feed(source, name, findings, day) as files:
        tables = Tables(files, findings)
        schedule = GtfsSchedule(tables, findings)
        choice = choose(schedule, day, routes, agencies, modes, findings)
        journeys, places = read_journeys(
            tables,
            choice.trips,
            choice.others,
            findings,
            lambda share: tell(0.1 + 0.3 * share, "Reading the stop times"),
        )
        transfers = read_transfers(tables, findings)
    unused = [files.tables["transfers"].path.name] if "transfers" in files.tables else []
    cause = "These files of the feed were not used."
    findings.add("assumed", cause, sorted([*files.unused, *(() if transfers else unused)]))
    tell(0.4, "Finding the lines")
    wanted = {trip.id for trip in choice.trips}
    repair_speeds(journeys, places, wanted, findings)
    topology = Topology(journeys, places, files.lists_passes)
    chosen = journeys_of([*choice.trips, *choice.earlier], journeys)
    workings = make_workings(chosen, topology, window, findings, transfers)
    if not workings:
        when = " in the time window" if start or end else ""
        raise nothing_left(f"{files.label}: has no usable trip on {choice.date}{when}", findings)
    if files.dated and not choice.earlier and any(at.arrival[-1] > DAY for at in workings):
        cause = "The feed has no trains on the day before, so none runs on into this morning."
        findings.note("assumed", cause)
    km = topology.railway([at for at in journeys if at.trip.route.id in choice.routes], findings)
    tell(0.5, "Counting the tracks")
    days = trains_of(
        choice.typical,
        journeys,
        lambda own: make_workings(own, topology, read_window(None, None), Findings(), transfers),
    )
    stations, sections, rules = infer_railway(workings, days, places, km, findings)
    sections = tuple(map(topology.with_given_length, sections))
    feed = _ids(workings, choice.date, schedule, findings) if files.dated else None
    trains = {working.id: working.train() for working in workings}
    links = connections(workings, trains, findings)
    network = Network(
        stations, sections, trains, rules, _name(source, name), connections=links, feed=feed
    )
    tell(1.0, "Done")
    return Imported(network, findings.listed())


import_railml = import_gtfs
"""A railML timetable is read as a feed, so one function serves both."""


def _ids(
    workings: list[Working], date: datetime.date, schedule: GtfsSchedule, findings: Findings
) -> Feed:
    if not (timezone := schedule.timezone):
        findings.note("assumed", "The feed names no time zone, so exports will use UTC.")
    trips = {working.id: working.feed_trips() for working in workings}
    twins = tuple((key, twin) for key, own in trips.items() for twin in own[1:])
    services = schedule.services({trip.trip_id for own in trips.values() for trip in own}, date)
    firsts = {key: own[0] for key, own in trips.items()}
    return Feed(date, timezone or "UTC", firsts, twins, services)


def _name(source: Source, name: str) -> str:
    given = name or ("" if isinstance(source, bytes) else Path(source).resolve().name)
    return re.sub(r"(?i)(\.(zip|xml|railmlx?))+$", "", given) or "feed"
