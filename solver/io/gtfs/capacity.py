"""Stations and sections with what the timetable shows that they need."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from itertools import permutations

from solver.io.gtfs import turn_stations
from solver.io.gtfs.findings import Findings
from solver.io.gtfs.hops import Pair
from solver.io.gtfs.line_tracks import LEAST_HEADWAY, size_sections, tracks_needed
from solver.io.gtfs.places import StationPlace
from solver.io.gtfs.station_tracks import StationSize, holds_all, size_station, station_holds
from solver.io.gtfs.topology import section_name
from solver.io.gtfs.traffic import runs_by_way
from solver.io.gtfs.trains import Working
from solver.model.network import Section, Station
from solver.model.network.provenance import guessed
from solver.model.network.rules import Rules

_STATION_GUESSES = guessed("tracks", "platforms", "turn", "yard", "switches", "headway")
FEWEST_TRACKS = "Stations have the fewest tracks and platforms that the timetable needs."
_ENLARGED = "This day needs more than the feed's typical days do, at these places."


def size_railway(
    workings: list[Working],
    days: list[list[Working]],
    places: Mapping[str, StationPlace],
    km: Mapping[Pair, float],
    likely: Mapping[Pair, int],
    crowded: set[str],
    rules: Rules,
    findings: Findings,
) -> tuple[dict[str, Station], tuple[Section, ...]]:
    """Sized for the typical `days`, and enlarged only where `workings` do not fit."""
    sections = size_sections(days, km, likely, rules)
    neighbours: defaultdict[str, list[str]] = defaultdict(list)
    widths: defaultdict[str, list[int]] = defaultdict(list)
    for section in sections:
        for here, there in permutations((section.origin, section.destination)):
            neighbours[here].append(there)
            widths[here].append(section.tracks)
    everyone = [working for day in days for working in day]
    seen = turn_stations.seen_turning(everyone)
    assumed = turn_stations.assumed_turning(everyone, neighbours, seen)
    yards = {station for day in days for station in turn_stations.yards(day)}
    by_day, today = [station_holds(day, rules) for day in days], station_holds(workings, rules)
    needed_yards, stations, enlarged = turn_stations.layovers(workings), {}, []
    # A train that starts or ends at a station has no side to keep to.
    ends = turn_stations.seen_turning(workings)
    for key, near in neighbours.items():
        turn, (lat, lon) = key in seen or key in assumed, places[key].point or (None, None)
        holds, least = {tuple(day[key]) for day in by_day}, _least_size(widths[key])
        size = size_station(holds, least, side := None if turn else near[0], rules)
        yard, own = key in yards or key in crowded, tuple(today[key])
        fits = own in holds or holds_all(size, own, side)
        if not fits or (key in needed_yards and not yard) or (key in ends and not turn):
            turn, yard = turn or key in ends, yard or key in needed_yards
            size = size_station({*holds, own}, size, None if turn else side, rules)
            enlarged.append(places[key].name)
        stations[key] = Station(
            id=key,
            name=places[key].name,
            tracks=size.tracks,
            platforms=size.platforms,
            turn=turn,
            yard=yard,
            headway=None if size.headway == rules.platform_headway else size.headway,
            lat=lat,
            lon=lon,
            sources=_STATION_GUESSES,
        )
    findings.add("assumed", _ENLARGED, enlarged)
    sections = tuple(_widened(sections, workings, places, findings))
    findings.add(
        "assumed",
        "Stations at which no imported train stops are kept, as part of the line.",
        (at.name for key, at in stations.items() if not any(hold.platform for hold in today[key])),
    )
    _report_sections(sections, places, findings)
    _report_stations(list(stations.values()), assumed, yards | needed_yards, findings)
    return stations, sections


def _least_size(widths: list[int]) -> StationSize:
    """Two platforms beside a double line, and every track of a line that runs on through."""
    platforms = min(max(widths), 2)
    return StationSize(max([platforms, *sorted(widths)[-2:-1]]), platforms)


def _widened(
    sections: tuple[Section, ...],
    workings: list[Working],
    places: Mapping[str, StationPlace],
    findings: Findings,
) -> Iterator[Section]:
    runs = runs_by_way(workings)
    for section in sections:
        way = section.origin, section.destination
        tracks = tracks_needed(runs.get(way, []), runs.get(way[::-1], []))
        if tracks > section.tracks:
            findings.add("assumed", _ENLARGED, [section_name(way, places)])
        yield section.with_values("guessed", tracks=tracks) if tracks > section.tracks else section


def _report_sections(
    sections: tuple[Section, ...], places: Mapping[str, StationPlace], findings: Findings
) -> None:
    for section in sections:
        name = [section_name((section.origin, section.destination), places)]
        if section.tracks == 1:
            cause = "Sections on which no trains meet are single track, unless that is just chance."
            findings.add("assumed", cause, name)
        elif section.tracks > 2:
            cause = "Sections on which trains overtake or run abreast have more than two tracks."
            findings.add("assumed", cause, name)


def _report_stations(
    stations: list[Station], assumed: set[str], yards: set[str], findings: Findings
) -> None:
    findings.note("assumed", FEWEST_TRACKS)
    findings.note("assumed", f"Headways follow the closest trains, down to {LEAST_HEADWAY} s.")
    findings.add(
        "assumed",
        "Besides where trains start or end, units can turn at junctions, and at least every "
        f"{turn_stations.MOST_SECTIONS_BETWEEN_TURNS} sections.",
        (station.name for station in stations if station.id in assumed),
    )
    findings.add(
        "assumed",
        "There is a yard wherever a unit starts or ends its day, or waits for over "
        f"{turn_stations.LONGEST_AT_PLATFORM // 60} minutes.",
        (station.name for station in stations if station.id in yards),
    )
    findings.add(
        "assumed",
        "Where a line is too crowded for trains to queue at stations, they can be stabled at each.",
        (station.name for station in stations if station.yard and station.id not in yards),
    )
