"""From a network and a file of track to the network on that track, step by step."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeVar

from solver.io.files import read_file
from solver.io.gtfs.findings import Finding, Findings
from solver.io.gtfs.import_feed import Imported
from solver.io.tracks.blockage_paths import lengthened, shaved
from solver.io.tracks.fit_timetable import fit_timetable, with_railway
from solver.io.tracks.read import read_lines
from solver.io.tracks.report import merged, report_changes, report_found
from solver.io.tracks.stations import StationTracks
from solver.io.tracks.survey import Survey, placed_stations
from solver.model.network import MAX_TRACKS, Network, Section, Station

Place = TypeVar("Place", Station, Section)
_MANY_SECTIONS = 20


def import_tracks(
    network: Network,
    source: str | Path | bytes,
    *,
    name: str = "",
    earlier: Iterable[Finding] = (),
    on_progress: Callable[[float, str], None] | None = None,
) -> Imported:
    """The network with the lengths, tracks, speeds, crossovers and links of the real track.

    The timetable does not change and gains no conflict, and corrected values stay. Raises
    `InputError` if the file cannot be read, or none of the network lies on its track.

    Args:
        network: Its stations need positions.
        source: A GeoJSON or Overpass JSON file, gzipped or not, or its content.
        name: What the file is called in messages. By default, its own name.
        earlier: The findings of the network's own import. Those that still hold are passed on.
        on_progress: Gets the share that is done, and the current step.
    """
    tell, findings = on_progress or (lambda share, step: None), Findings()
    name = name or ("the track file" if isinstance(source, bytes) else Path(source).name)
    placed_stations(network)  # refuses before a large file is read
    tell(0.0, "Reading the track")
    lines = read_lines(source if isinstance(source, bytes) else read_file(source), name, findings)
    survey = Survey(
        network, lines, name, findings, lambda share: tell(0.2 + 0.5 * share, "Following the lines")
    )
    tell(0.8, "Fitting the timetable")
    found = {key: at for key in network.stations if (at := survey.station(key))}
    report_found(survey, len(found), name, findings)
    has_own_layout = network.layout is not None and not network.layout.assumed
    if has_own_layout:
        findings.note("assumed", "The network's own track layout stands, with its track counts.")
    takes_counts = not has_own_layout and _shows_each_track(survey, found.values(), findings)
    layout = None if takes_counts else network.layout
    if layout is not network.layout:
        findings.note("dropped", "The assumed track layout is left out, and will be made anew.")
    result = replace(network, sections=tuple(_sections(survey, takes_counts)), layout=layout)
    result = replace(result, sections=shaved(result))
    links = [] if layout else _links(survey, result, findings)
    stations = _stations(network, found if takes_counts else {})
    result = fit_timetable(
        with_railway(result, stations, (*result.sections, *links)), network, findings
    )
    report_changes(survey, result, found, findings)
    tell(1.0, "Done")
    return Imported(result, merged(earlier, findings.listed(), survey))


def _shows_each_track(survey: Survey, found: Iterable[StationTracks], findings: Findings) -> bool:
    counts = [*(at.tracks for at in found), *(way.tracks for way in survey.ways.values())]
    if len(survey.ways) < _MANY_SECTIONS or max(counts) > 1:
        return True
    findings.note(
        "assumed",
        "The file has no two tracks side by side, even at stations. It seems to draw routes and "
        "not tracks, so the track counts stay as they were.",
    )
    return False


def _measured(place: Place, **values: Any) -> Place:
    kept = [name for name in values if place.source(name) == "corrected"]
    return place.with_values("measured", **{at: values[at] for at in values if at not in kept})


def _sections(survey: Survey, takes_counts: bool) -> Iterable[Section]:
    for section in survey.network.sections:
        if (way := survey.ways.get((section.origin, section.destination))) is None:
            yield section
            continue
        values = survey.section(way)
        if not takes_counts:
            del values["tracks"]
        if section.way and section.source("km") == "guessed":  # a link that has been lengthened
            del values["km"]
        yield _with_way(section, values)


def _with_way(section: Section, values: dict[str, Any]) -> Section:
    """The way has a table of its own, and so no source."""
    return _measured(section.model_copy(update={"way": values.pop("way")}), **values)


def _links(survey: Survey, network: Network, findings: Findings) -> list[Section]:
    links = []
    for ends, way in survey.links.items():
        if any(_needs_its_neighbours(network, end) for end in ends):
            cause = (
                "Links are left out where they would change which trains a station's tracks serve."
            )
            findings.add("dropped", cause, [survey.name(ends)])
        else:
            blank = Section(origin=ends[0], destination=ends[1], km=1, tracks=1)
            links.append(_with_way(blank, survey.section(way)))
    kept = lengthened(network, links)
    for true, link in zip(links, kept, strict=True):
        name = survey.name((link.origin, link.destination))
        cause = "Lines that no train is timetabled over are added as sections."
        findings.add("measured", cause, [f"{name} ({true.km:g} km)"])
        if link.km != true.km:
            findings.add(
                "assumed",
                "Added lines that are a short cut count as just longer than the trains' own way, "
                "since a blockage closes the shortest way between its ends.",
                [f"{name} ({true.km:g} km, counted as {link.km:g})"],
            )
    return kept


def _needs_its_neighbours(network: Network, key: str) -> bool:
    """A second neighbour would make this one directional, or a third would undo a correction."""
    at = network.stations[key]
    is_plain_end = len(network.neighbours[key]) == 1 and not at.turn and at.tracks % 2 == 0
    is_served = key in _reversing(network)
    return (is_plain_end and is_served) or _is_settled_plain(at)


def _is_settled_plain(station: Station) -> bool:
    return station.switches is False and station.source("switches") == "corrected"


def _reversing(network: Network) -> set[str]:
    """Where the timetable has trains start, end or go back the way they came."""
    if __name__ not in network.derived:
        routes = {tuple(call.station for call in at.calls) for at in network.trains.values()}
        found = {route[end] for route in routes for end in (0, -1)}
        turns = (zip(route, route[1:], route[2:], strict=False) for route in routes)
        network.derived[__name__] = found | {b for own in turns for a, b, c in own if a == c}
    return network.derived[__name__]


def _stations(network: Network, found: dict[str, StationTracks]) -> dict[str, Station]:
    return {
        key: _station(at, found[key], key in _reversing(network)) if key in found else at
        for key, at in network.stations.items()
    }


def _station(was: Station, found: StationTracks, is_reversed_at: bool) -> Station:
    least = was.platforms if was.source("platforms") == "corrected" else 1
    tracks = min(max(found.tracks, least), MAX_TRACKS)
    if was.source("tracks") == "corrected" or (_is_settled_plain(was) and tracks % 2):
        tracks = was.tracks
    station = was if was.platforms <= tracks else was.with_values("guessed", platforms=tracks)
    station = _measured(station, tracks=tracks)
    if was.source("platforms") == "guessed":  # track does not show them, only room for them
        platforms = min(max(was.platforms, found.at_islands, 2), tracks)
        station = station.with_values("guessed", platforms=platforms)
    if found.switches is not None:
        station = _measured(station, switches=found.switches)
    if was.source("turn") == "guessed" and not is_reversed_at and station.switches is not None:
        station = station.with_values("measured", turn=station.switches)
    return station
