"""The lines of a whole feed. A train never runs over the sections of another mode."""

from collections import defaultdict
from collections.abc import Mapping
from itertools import pairwise

from solver.io.gtfs.findings import Findings
from solver.io.gtfs.hops import Hop, Pair, pair
from solver.io.gtfs.places import StationPlace
from solver.io.gtfs.sections import ROAD_KMH, Sections
from solver.io.gtfs.stop_times import TimedTrip
from solver.model.network import Section


class Topology:
    def __init__(
        self, journeys: list[TimedTrip], places: Mapping[str, StationPlace], complete: bool = False
    ) -> None:
        by_mode: defaultdict[str, list[TimedTrip]] = defaultdict(list)
        for journey in journeys:
            by_mode[journey.trip.route.mode].append(journey)
        self._places = places
        self._modes = {mode: Sections(own, places, complete) for mode, own in by_mode.items()}
        self._sections = {hop.ends: hop for at in self._modes.values() for hop in at.map.hops()}

    def way(self, mode: str, origin: str, destination: str) -> tuple[str, ...]:
        """The stations from one stop of a trip to its next, both included."""
        return self._modes[mode].way(origin, destination)

    def name(self, station: str) -> str:
        return self._places[station].name

    def km(self, stations: list[str]) -> float:
        return sum(self._sections[pair(*run)].km for run in pairwise(stations))

    def is_bus(self, journey: TimedTrip) -> bool:
        """Whether it takes a road, and is nowhere faster than a bus."""
        lines = self._modes[journey.trip.route.mode]
        hops = [pair(here.station, there.station) for here, there in pairwise(journey.visits)]
        if lines.roads.isdisjoint(hops):
            return False
        seconds = (journey.visits[-1].arrival or 0) - (journey.visits[0].departure or 0)
        return 3600 * sum(lines.hops[ends].km for ends in hops) < ROAD_KMH * seconds

    def railway(self, journeys: list[TimedTrip], findings: Findings) -> dict[Pair, float]:
        """The length of each section over which these trips run."""
        hops = {
            (journey.trip.route.mode, here.station, there.station)
            for journey in journeys
            if not self.is_bus(journey)
            for here, there in pairwise(journey.visits)
        }
        used = sorted({pair(*run) for hop in hops for run in pairwise(self.way(*hop))})
        sections = [self._sections[ends] for ends in used]
        for section in sections:
            self._report(section, findings)
        self._report_triangles(hops, findings)
        return {at.ends: max(round(at.measured or at.km, 2), 0.01) for at in sections}

    def with_given_length(self, section: Section) -> Section:
        """A length from `shape_dist_traveled` is no guess."""
        hop = self._sections[pair(section.origin, section.destination)]
        return section.with_values("given", km=section.km) if hop.measured else section

    def _report_triangles(self, hops: set[tuple[str, str, str]], findings: Findings) -> None:
        """Times seldom show whether a train takes the third side, or goes by the other two."""
        named: set[tuple[str, Pair]] = set()
        for mode, *ends in sorted(hops, key=lambda hop: (self.km([*self.way(*hop)]), hop)):
            way, lines = self.way(mode, *ends), self._modes[mode]
            if new := [corner for corner in lines.corners(way) if corner not in named]:
                named.update(new)
                via = ", ".join(self.name(station) for station, _ in new)
                findings.add(
                    "assumed",
                    "These runs were laid round a corner of a junction where no stopping train "
                    "goes that way. If they have a line of their own, as in a triangle, add it.",
                    [f"{section_name((way[0], way[-1]), self._places)} via {via}"],
                )

    def _report(self, section: Hop, findings: Findings) -> None:
        name = [section_name(section.ends, self._places)]
        if section.measured is None and section.located:
            findings.add("assumed", "Sections are as long as the straight line.", name)
        elif section.measured is None:
            cause = "Sections without coordinates are as long as their time at 60 km/h."
            findings.add("assumed", cause, name)
        if not any(section.ends in lines.hops for lines in self._modes.values()):
            cause = "Sections where no train stops at both ends were placed from the map."
            findings.add("assumed", cause, name)


def section_name(ends: Pair, places: Mapping[str, StationPlace]) -> str:
    return " – ".join(places[end].name for end in ends)
