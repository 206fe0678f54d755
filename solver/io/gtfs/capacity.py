"""Stations and sections with what the timetable shows that they need, and no more."""

from collections import defaultdict
from collections.abc import Mapping

from solver.io.gtfs import turn_stations
from solver.io.gtfs.findings import Findings
from solver.io.gtfs.hops import Pair
from solver.io.gtfs.line_tracks import LEAST_HEADWAY, size_sections
from solver.io.gtfs.places import StationPlace
from solver.io.gtfs.station_tracks import size_station, station_holds
from solver.io.gtfs.topology import section_name
from solver.io.gtfs.trains import Working
from solver.model.network import Section, Station
from solver.model.network.provenance import guessed
from solver.model.network.rules import Rules

_STATION_GUESSES = guessed("tracks", "platforms", "turn", "yard", "switches", "headway")


def size_railway(
    workings: list[Working],
    places: Mapping[str, StationPlace],
    km: Mapping[Pair, float],
    crowded: set[str],
    rules: Rules,
    findings: Findings,
) -> tuple[dict[str, Station], tuple[Section, ...]]:
    sections = size_sections(workings, km, rules)
    neighbours: defaultdict[str, list[str]] = defaultdict(list)
    on_double_line: set[str] = set()
    for section in sections:
        neighbours[section.origin].append(section.destination)
        neighbours[section.destination].append(section.origin)
        if section.tracks > 1:
            on_double_line |= {section.origin, section.destination}
    seen, yards = turn_stations.seen_turning(workings), turn_stations.yards(workings)
    assumed = turn_stations.assumed_turning(workings, neighbours, seen)
    holds, stations = station_holds(workings, rules), {}
    for key, near in neighbours.items():
        turn, (lat, lon) = key in seen or key in assumed, places[key].point or (None, None)
        size = size_station(
            holds[key], 1 + (key in on_double_line), None if turn else near[0], rules
        )
        stations[key] = Station(
            id=key,
            name=places[key].name,
            tracks=size.tracks,
            platforms=size.platforms,
            turn=turn,
            yard=key in yards or key in crowded,
            headway=None if size.headway == rules.platform_headway else size.headway,
            lat=lat,
            lon=lon,
            sources=_STATION_GUESSES,
        )
    findings.add(
        "assumed",
        "Stations at which no imported train stops are kept, as part of the line.",
        (at.name for key, at in stations.items() if not any(hold.platform for hold in holds[key])),
    )
    _report_sections(sections, places, findings)
    _report_stations(list(stations.values()), assumed, yards, findings)
    return stations, sections


def _report_sections(
    sections: tuple[Section, ...], places: Mapping[str, StationPlace], findings: Findings
) -> None:
    for section in sections:
        name = [section_name((section.origin, section.destination), places)]
        if section.tracks == 1:
            findings.add("assumed", "Sections on which no trains meet are single track.", name)
        elif section.tracks > 2:
            cause = "Sections on which trains overtake have more than two tracks."
            findings.add("assumed", cause, name)


def _report_stations(
    stations: list[Station], assumed: set[str], yards: set[str], findings: Findings
) -> None:
    findings.note(
        "assumed",
        "Stations have the fewest tracks and platforms that the timetable needs. Headways follow "
        f"its closest trains, down to {LEAST_HEADWAY} s.",
    )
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
