"""A network found on the track: the way of each section, and the links between them."""

from collections.abc import Callable
from typing import Any

import numpy as np
import shapely
from pyproj import Geod, Proj

from solver.io.gtfs.findings import Findings
from solver.io.tracks.graph import STATION_REACH, TrackGraph
from solver.io.tracks.links import Ends, find_links
from solver.io.tracks.pieces import lay_out
from solver.io.tracks.read import Floats, Line
from solver.io.tracks.stations import StationTracks, survey_station
from solver.io.tracks.ways import Way, find_way, reversals, speed_of
from solver.model.errors import InputError
from solver.model.network import MAX_TRACKS, Network
from solver.model.network.network import station_name

DRAWN_WITHIN = 15.0
"""Metres by which a stored way may differ from the track."""
_EARTH = Geod(ellps="WGS84")


class Survey:
    """`ways` holds the sections that were found, and `links` the lines that are no section yet."""

    def __init__(
        self,
        network: Network,
        lines: list[Line],
        name: str,
        findings: Findings,
        on_progress: Callable[[float], None],
    ) -> None:
        self.network, self._findings = network, findings
        placed = placed_stations(network)
        self._number = {key: at for at, key in enumerate(placed)}
        lon, lat = np.array(list(placed.values())).T
        self._plane = Proj(proj="stere", lat_0=np.median(lat), lon_0=np.median(lon), ellps="WGS84")
        spots = np.clip(np.column_stack(self._plane(lon, lat)), -1e8, 1e8)
        if (pieces := lay_out(lines, self._plane, spots)) is None:
            raise _elsewhere(network, name)
        self._graph = TrackGraph(pieces, spots)
        self._on_track = set(self._graph.berths.station.tolist())
        self.ways: dict[Ends, Way] = {}
        for done, section in enumerate(network.sections):
            on_progress(done / len(network.sections))
            if way := self._way((section.origin, section.destination)):
                self.ways[section.origin, section.destination] = way
        if not self.ways:
            raise _elsewhere(network, name)
        findings.add(
            "assumed",
            f"Stations with no position, or no track within {STATION_REACH:.0f} m of it, stay as "
            "they were, and so do their sections.",
            (station_name(network, key) for key in network.stations if not self._is_found(key)),
        )
        self.links = find_links(self._graph, network, self._number, self.ways)

    def name(self, ends: Ends) -> str:
        return " – ".join(station_name(self.network, end) for end in ends)

    def section(self, way: Way) -> dict[str, Any]:
        """The values of its record."""
        lon, lat = self._degrees(way.line)
        km = max(round(_EARTH.line_length(lon, lat) / 1000, 2), 0.01)
        lon, lat = np.round(self._degrees(way.line.simplify(DRAWN_WITHIN)), 5).tolist()
        values = {"km": km, "tracks": min(way.tracks, MAX_TRACKS)}
        speed = {"kmh": kmh} if (kmh := speed_of(self._graph, way)) else {}
        return values | speed | {"way": tuple(zip(lat, lon, strict=True))}

    def station(self, key: str) -> StationTracks | None:
        ends = (each for at in self.network.neighbours[key] for each in ((key, at), (at, key)))
        ways = [self.ways[each] for each in ends if each in self.ways]
        ways = ways or [way for each, way in self.links.items() if key in each]
        return survey_station(self._graph, self._number[key], ways) if ways else None

    def _degrees(self, line: shapely.LineString) -> tuple[Floats, Floats]:
        x, y = shapely.get_coordinates(line).T
        return self._plane(x, y, inverse=True)

    def _is_found(self, key: str) -> bool:
        return self._number.get(key) in self._on_track

    def _way(self, ends: Ends) -> Way | None:
        if not all(map(self._is_found, ends)):
            return None
        one, other = (self._number[end] for end in ends)
        expected = 1000 * self.network.section(*ends).km
        if (way := find_way(self._graph, one, other, expected)) is None:
            cause = (
                "Sections between whose stations the file has no direct track stay as they were."
            )
            self._findings.add("assumed", cause, [self.name(ends)])
            return None
        if reversals(self._graph, way.arcs):
            cause = (
                "The timetable has these stations as neighbours, but on the track a train must "
                "reverse between them. They are measured along that way."
            )
            self._findings.add("assumed", cause, [self.name(ends)])
        if way.is_partly_single:
            cause = "Sections that are single over a short part count as having several tracks."
            self._findings.add("assumed", cause, [self.name(ends)])
        return way


def placed_stations(network: Network) -> dict[str, tuple[float, float]]:
    """Their longitude and latitude. 0, 0 is what a file has when it does not know."""
    placed = {
        key: (at.lon, at.lat)
        for key, at in network.stations.items()
        if at.lon is not None and at.lat is not None and (at.lon or at.lat)
    }
    if len(placed) < 2:
        raise InputError(
            f"{network.name}: its stations have no positions, so they cannot be found on the "
            "track; fill in lat and lon in the stations table"
        )
    return placed


def _elsewhere(network: Network, name: str) -> InputError:
    return InputError(
        f"{name}: has no track between any two neighbouring stations of {network.name}; check "
        "that it covers their area, and that its points have the longitude first"
    )
