"""Which day and which of its trips the user asked for."""

import datetime
import math
from collections import Counter, defaultdict
from collections.abc import Collection, Mapping
from itertools import chain
from typing import NamedTuple

from solver.io.gtfs import limits
from solver.io.gtfs.findings import Findings
from solver.io.gtfs.midnight import earlier_trips
from solver.io.gtfs.modes import DEFAULT_MODES, MODES
from solver.io.gtfs.schedule import GtfsSchedule, GtfsTrip
from solver.io.gtfs.typical_days import typical_days
from solver.io.tables import dates
from solver.model.clock import parse_clock
from solver.model.error_messages import suggestion
from solver.model.errors import InputError

Names = Collection[str] | None
_MOST_OTHERS = 20_000


class ChosenTrips(NamedTuple):
    """`others` are of other days or routes. They are not imported, but they show the lines.

    `earlier` are the chosen routes' trips on the days before, which may run past midnight.
    """

    date: datetime.date
    routes: set[str]
    trips: list[GtfsTrip]
    others: list[GtfsTrip]
    typical: list[list[GtfsTrip]]  # by day; each is among `trips` or `others`
    earlier: list[GtfsTrip]


def read_date(date: datetime.date | str | None) -> datetime.date | None:
    if not isinstance(date, str):
        return date and datetime.date(date.year, date.month, date.day)
    try:
        return dates.date(date.strip())
    except ValueError as error:
        raise InputError(str(error)) from None


def read_window(start: str | None, end: str | None) -> range:
    try:
        window = range(parse_clock(start) if start else 0, parse_clock(end) if end else 1 << 30)
    except ValueError as error:
        raise InputError(f"the time window: {error}") from None
    if not window:
        raise InputError(
            f"the time window ends at {end}, which is not after its start; "
            "choose a later end (24:30 is half past midnight)"
        )
    return window


def choose(
    schedule: GtfsSchedule,
    date: datetime.date | None,
    routes: Names,
    agencies: Names,
    modes: Names,
    findings: Findings,
) -> ChosenTrips:
    chosen = _routes(schedule, routes, agencies, modes, findings)
    days = schedule.days(chosen)
    if not days:
        raise InputError(f"{schedule.label}: no trip fits these routes, agencies and modes")
    if date is None:
        date = busiest_day(days)
        if len(days) > 1:
            findings.note("assumed", f"The service day is {date}, the first with the most trains.")
    elif date not in days:
        raise InputError(
            f"{schedule.label}: no train runs on {date}; choose a day from {min(days)} to "
            f"{max(days)}, such as the busiest, {busiest_day(days)}"
        )
    running = schedule.on(date)
    trips = [trip for trip in running if trip.route.id in chosen]
    kinds = {trip.route.mode for trip in trips}
    taken = {trip.id for trip in trips}
    typical = typical_days(schedule, chosen)
    sample = _some_of_each_route([at for at in schedule.trips if at.route.mode in kinds])
    earlier = earlier_trips(schedule, date, chosen)
    read = {at.id for at in chain(sample, earlier, *typical)} - taken
    others = [trip for trip in schedule.trips if trip.id in read]
    if days[date] > limits.MAX_TRAINS:
        raise InputError(
            f"{schedule.label}: has {days[date]:,} trains on {date}, and the limit is "
            f"{limits.MAX_TRAINS:,}; choose some routes or agencies"
        )
    if not routes and not agencies:
        _report_other_modes([at for at in running if at.route.mode not in kinds], findings)
    buses = (at for at in schedule.buses if schedule.calendar.runs(at.service, date))
    cause = "Trips that trip_route_type marks as buses."
    findings.add("dropped", cause, (at.id for at in buses if at.route.id in chosen))
    return ChosenTrips(date, chosen, trips, others, typical, earlier)


def _some_of_each_route(trips: list[GtfsTrip]) -> list[GtfsTrip]:
    """A year of a national feed repeats itself, and would only cost time and memory."""
    if len(trips) <= _MOST_OTHERS:
        return trips
    by_route = defaultdict(list)
    for trip in trips:
        by_route[trip.route.id].append(trip)
    each = max(_MOST_OTHERS // len(by_route), 1)
    return [trip for own in by_route.values() for trip in own[:: math.ceil(len(own) / each)]]


def busiest_day(days: Mapping[datetime.date, int]) -> datetime.date:
    return min(days, key=lambda day: (-days[day], day))


def of_modes(schedule: GtfsSchedule, modes: Collection[str]) -> set[str]:
    return {key for key, route in schedule.routes.items() if route.mode in modes}


def no_service(schedule: GtfsSchedule, modes: Collection[str], findings: Findings) -> InputError:
    """Why nothing of these modes runs: there is nothing, or it was all dropped."""
    problem = f"{schedule.label}: has no {' or '.join(modes)} trips"
    if of_modes(schedule, modes) or not schedule.trips:
        return nothing_left(f"{problem} on any day", findings)
    present = Counter(trip.route.mode for trip in schedule.trips)
    only = " and ".join(mode for mode, _ in present.most_common())
    return InputError(f"{problem}, only {only}; choose a feed with trains, or another mode")


def nothing_left(problem: str, findings: Findings) -> InputError:
    causes = [
        f"dropped: {finding.message} ({', '.join(finding.subjects[:3])})"
        for finding in findings.listed()
        if finding.kind == "dropped"
    ]
    return InputError([problem, *causes])


def _routes(
    schedule: GtfsSchedule, routes: Names, agencies: Names, modes: Names, findings: Findings
) -> set[str]:
    """A route that is named is taken whatever its mode, unless modes are named too."""
    if modes:
        kinds = sorted(_named("mode", modes, {mode: mode for mode in MODES}), key=MODES.index)
    else:
        kinds = list(MODES if routes else DEFAULT_MODES)
    chosen = of_modes(schedule, kinds)
    if not schedule.days(chosen):
        raise no_service(schedule, kinds, findings)
    if routes:
        chosen &= _named("route", routes, {key: at.name for key, at in schedule.routes.items()})
    if agencies:
        wanted = _named("agency", agencies, schedule.agencies)
        chosen = {key for key in chosen if schedule.routes[key].agency in wanted}
    return chosen


def _named(thing: str, asked: Collection[str], names: Mapping[str, str]) -> set[str]:
    """The ids that were asked for, by id or else by name."""
    found: set[str] = set()
    problems = []
    for word in [asked] if isinstance(asked, str) else asked:
        by_name = (key for key, name in names.items() if name.casefold() == word.casefold())
        found.update(keys := [word] if word in names else list(by_name))
        if not keys:
            known = list(dict.fromkeys(names.values()))
            fix = suggestion(word, [*known, *names], f"use one such as {', '.join(known[:7])}")
            problems.append(f"the {thing} {word!r} is unknown; {fix}")
    if problems:
        raise InputError(problems)
    return found


def _report_other_modes(trips: list[GtfsTrip], findings: Findings) -> None:
    for route in dict.fromkeys(trip.route for trip in trips):
        cause = f"Routes of the mode {route.mode}, which was not chosen."
        if route.disguised:
            cause = "Routes that are marked as rail, but named as buses."
        findings.add("dropped", cause, [route.name])
