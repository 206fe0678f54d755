"""A railML timetable as the tables of a feed, so that one inference serves both."""

import csv
import datetime
import io
import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby, pairwise
from statistics import median
from typing import NamedTuple

from solver.io.gtfs import limits
from solver.io.gtfs.findings import Findings
from solver.io.gtfs.modes import named_as_bus
from solver.io.gtfs.railml_days import Days, OperatingDays
from solver.io.gtfs.railml_file import Element, Railml
from solver.model.clock import format_clock
from solver.model.errors import InputError

_SCOPES = ("scheduled", "published", "calculated", "earliest", "latest")
_TIME = re.compile(r"(\d\d?):([0-5]\d)(?::([0-5]\d))?(?:\.\d+)?(?:Z|[+-]\d\d:\d\d)?", re.ASCII)
_DAY, _USUAL_RUN = 24 * 3600, 120
_HEADERS = {
    "stops": "stop_id stop_name stop_lat stop_lon",
    "routes": "route_id route_short_name route_type route_category",
    "trips": "trip_id route_id service_id trip_short_name",
    "stop_times": "trip_id stop_sequence stop_id arrival_time departure_time "
    "pickup_type drop_off_type shape_dist_traveled",
    "calendar_dates": "service_id date exception_type",
}


class _Call(NamedTuple):
    """It has both times or neither. `onward` is the distance to the next call."""

    station: str
    arrival: int | None
    departure: int | None
    stops: bool
    onward: float | None


class _Trip(NamedTuple):
    id: str
    number: str
    part: Element
    days: Days
    calls: list[_Call]


def feed_tables(
    railml: Railml, days: OperatingDays, label: str, findings: Findings
) -> dict[str, bytes]:
    """The content of each table, by name."""
    if not railml.elements["trainPart"]:
        raise InputError(f"{label}: has no trainPart; export the timetable as well")
    stops = _stops(railml.elements["ocp"])
    trips, calls = [], 0
    for trip in _trips(railml, days, findings):
        trips.append(trip)
        if (calls := calls + len(trip.calls)) > limits.MAX_CALLS:
            raise InputError(
                f"{label}: is over the limit of {limits.MAX_CALLS:,} calls; export fewer trains"
            )
    unknown = sorted({call.station for trip in trips for call in trip.calls} - stops.keys())
    findings.add("assumed", "Points that no ocp describes are named by their reference.", unknown)
    stops |= {key: (key, key, "", "") for key in unknown}
    _time_the_ends(trips, findings)
    categories = {at.get("id"): at for at in railml.elements["category"]}
    routes = [_route(trip, categories, stops) for trip in trips]
    services = {own: number for number, own in enumerate(dict.fromkeys(at.days for at in trips))}
    rows: dict[str, Iterable[Sequence[object]]] = {
        "stops": stops.values(),
        "routes": dict.fromkeys(routes),
        "trips": (
            (trip.id, route[0], services[trip.days], trip.number)
            for trip, route in zip(trips, routes, strict=True)
        ),
        "stop_times": (row for trip in trips for row in _stop_times(trip, stops)),
        "calendar_dates": (
            (number, datetime.date.fromordinal(day), 1)
            for own, number in services.items()
            for day in sorted(own)
        ),
    }
    return {name: _csv(_HEADERS[name], own) for name, own in rows.items()}


def lists_passes(railml: Railml) -> bool:
    parts = railml.elements["trainPart"]
    return any(call.get("ocpType") == "pass" for part in parts for call in part.all("ocpTT"))


def _csv(header: str, rows: Iterable[Sequence[object]]) -> bytes:
    text = io.StringIO()
    csv.writer(text).writerows([header.split(), *rows])
    return text.getvalue().encode()


def _stops(points: list[Element]) -> dict[str, tuple[str, ...]]:
    """By id. A point is known by its code, if it has one of its own."""
    codes = [
        point.get("code", "abbrevation")
        or next((at.get("entry") for at in point.all("designator")), "")
        for point in points
    ]
    uses = Counter(
        [
            *codes,
            *(at.get("id") for at, code in zip(points, codes, strict=True) if at.get("id") != code),
        ]
    )
    stops = {}
    for point, code in zip(points, codes, strict=True):
        # OpenTrack repeats the code as the name.
        name = point.get("description", "name") if point.get("name") == code else point.get("name")
        degrees = (
            at.get("coord").replace(",", " ").split()
            for at in point.all("geoCoord")
            if at.get("epsgCode")[-4:] in ("", "4326", "4258")
        )
        key = code if code and uses[code] == 1 else point.get("id")
        stops[point.get("id")] = (key, name or key, *[*next(degrees, []), "", ""][:2])
    return stops


def _route(
    trip: _Trip, categories: dict[str, Element], stops: dict[str, tuple[str, ...]]
) -> tuple[str, str, int, str]:
    """Without a line, trains between the same two ends are one."""
    ends = sorted(stops[trip.calls[at].station][0] for at in (0, -1))
    line, kind = (
        trip.part.get("line") or "–".join(ends),
        categories.get(trip.part.get("categoryRef")),
    )
    category = kind.get("code", "abbreviation", "name") if kind else ""
    is_bus = kind and named_as_bus(f"{category} {kind.get('name')}", "")
    return f"{category} {line}".strip(), line, 3 if is_bus else 2, category


def _stop_times(trip: _Trip, stops: dict[str, tuple[str, ...]]) -> Iterator[Sequence[object]]:
    along: float | None = 0.0
    for at, call in enumerate(trip.calls, start=1):
        times = (None if time is None else format_clock(time) for time in call[1:3])
        yield trip.id, at, stops[call.station][0], *times, *[int(not call.stops)] * 2, along
        along = None if along is None or call.onward is None else along + call.onward


def _trips(railml: Railml, days: OperatingDays, findings: Findings) -> Iterator[_Trip]:
    """A train for each set of days on which the same parts of it run."""
    parts, calls = {}, {}
    for part in railml.elements["trainPart"]:
        key = part.get("id")
        try:
            if days.of(_period(part)) is None:
                raise ValueError("Train parts whose operating period is not in the file.")
            if part.get("cancellation") in ("true", "1"):
                raise ValueError("Train parts that are cancelled.")
            calls[key], parts[key] = _calls(part), part
        except ValueError as cause:
            findings.add("dropped", str(cause), [key])
    for train, sequences in _trains(railml, parts):
        variants: defaultdict[tuple[str, ...], set[int]] = defaultdict(set)
        periods = {
            key: days.of(_period(parts[key])) or frozenset() for own in sequences for key in own
        }
        alike = set(periods.values())
        for some in alike if len(alike) == 1 else ({day} for day in frozenset().union(*alike)):
            # Parts in one sequence run coupled, so the first that runs stands for all.
            chosen = (next((at for at in own if some <= periods[at]), "") for own in sequences)
            for running, linked in groupby(chosen, bool):
                if running:
                    variants[tuple(linked)] |= some
        for count, (keys, own) in enumerate(sorted(variants.items())):
            first = parts[keys[0]]
            number = (
                train.get("trainNumber") or first.get("trainNumber") or train.get("name", "code")
            )
            key = train.get("id") + (f"-{count + 1}" if count else "")
            yield _Trip(key, number, first, frozenset(own), _joined(calls[key] for key in keys))


def _trains(railml: Railml, parts: dict[str, Element]) -> Iterator[tuple[Element, list[list[str]]]]:
    """Each with its sequences of parts. Operational trains go first, and lone parts last."""
    free = dict(parts)
    for train in sorted(railml.elements["train"], key=lambda at: at.get("type") != "operational"):
        sequences = [
            [
                ref.get("ref")
                for ref in _in_order(own.inner, "position")
                if free.pop(ref.get("ref"), None)
            ]
            for own in _in_order(train.inner, "sequence")
        ]
        if any(sequences) and train.get("cancellation") not in ("true", "1"):
            yield train, sequences
    yield from ((part, [[key]]) for key, part in free.items())


def _in_order(elements: list[Element], attribute: str) -> list[Element]:
    numbers = [_number(element.get(attribute)) for element in elements]
    if None in numbers:
        return elements
    return sorted(elements, key=lambda element: _number(element.get(attribute)) or 0)


def _period(part: Element) -> str:
    return next((ref.get("ref") for ref in part.all("operatingPeriodRef")), "")


def _calls(part: Element) -> list[_Call]:
    calls = []
    for call in _in_order(part.all("ocpTT"), "sequence"):
        scopes = {times.get("scope"): times for times in call.all("times")}
        given = (
            [_time(scopes[at], event) for event in ("arrival", "departure")]
            for at in _SCOPES
            if at in scopes
        )
        known = next(filter(None, ([at for at in own if at is not None] for own in given)), [None])
        onward = next((_number(at.get("distance")) for at in call.all("sectionTT")), None)
        stops = call.get("ocpType") != "pass"
        calls.append(_Call(call.get("ocpRef"), known[0], known[-1], stops, onward))
    if len(calls) < 2 or not all(call.station for call in calls):
        raise ValueError("Train parts with fewer than two points, or an ocpTT without an ocpRef.")
    return calls


def _time(times: Element, event: str) -> int | None:
    if not (text := times.get(event)):
        return None
    day = _number(times.get(f"{event}Day") or "0")
    if (match := _TIME.fullmatch(text)) is None or day is None:
        raise ValueError("Train parts with a time that cannot be read; write HH:MM:SS.")
    seconds = int(day) * _DAY + int(match[1]) * 3600 + int(match[2]) * 60 + int(match[3] or 0)
    return seconds if seconds >= 0 else None  # an arrival from outside, on the day before


def _number(text: str) -> float | None:
    return float(text) if re.fullmatch(r"-?[0-9]{1,9}(\.[0-9]+)?", text) else None


def _joined(parts: Iterable[list[_Call]]) -> list[_Call]:
    """One part ends where the next begins, with its arrival."""
    calls: list[_Call] = []
    for first, *rest in parts:
        if calls and calls[-1].station == first.station:
            last = calls.pop()
            times = [at for at in (last.arrival, first.departure) if at is not None]
            first = first._replace(arrival=times[0], departure=times[-1]) if times else first
        calls += [first, *rest]
    return calls


def _time_the_ends(trips: list[_Trip], findings: Findings) -> None:
    """A simulator works out the last arrival for itself, so its files often lack it."""
    seen: defaultdict[frozenset[str], list[tuple[int, float]]] = defaultdict(list)
    timed = [
        [at for at, call in enumerate(trip.calls) if call.arrival is not None] for trip in trips
    ]
    for trip, known in zip(trips, timed, strict=True):
        for first, last in pairwise(known):
            seconds = ((trip.calls[last].arrival or 0) - (trip.calls[first].departure or 0)) % _DAY
            for run in pairwise(call.station for call in trip.calls[first : last + 1]):
                seen[frozenset(run)].append((last - first, seconds / (last - first)))
    usual = {}
    for run_ends, found in seen.items():
        fewest = min(found)[0]
        usual[run_ends] = round(median(seconds for runs, seconds in found if runs == fewest))
    for trip, known in zip(trips, timed, strict=True):
        calls = trip.calls
        for end, since in ((0, known[0]), (len(calls) - 1, known[-1])) if known else ():
            way = [call.station for call in calls[min(end, since) : max(end, since) + 1]]
            seconds = sum(usual.get(frozenset(run), _USUAL_RUN) for run in pairwise(way))
            start = calls[since]
            time = (start.departure or 0) + seconds if end else (start.arrival or 0) - seconds
            if end != since and time >= 0:
                calls[end] = calls[end]._replace(arrival=time, departure=time)
                cause = (
                    "A first or last point without a time was given one from other trains' "
                    f"running times, or else from {_USUAL_RUN} s a section."
                )
                findings.add("assumed", cause, [trip.number or trip.id])
