"""Where the timetable does not fit the tracks that were found, the timetable wins."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from solver.checking.network_check import conflicts_by_place
from solver.io.gtfs.findings import Findings
from solver.io.tracks.report import DISAGREE
from solver.model.network import Network, Section, Station
from solver.model.network.network import station_name

_HEADWAYS = (120, 60)


def fit_timetable(measured: Network, before: Network, findings: Findings) -> Network:
    """Each place with a new conflict goes back towards what it was, a step at a time."""
    inherited, network = conflicts_by_place(before), measured
    steps = {
        key: _station_steps(measured.stations[key], was, before.rules.platform_headway)
        for key, was in before.stations.items()
    }
    while True:
        stations, sections = dict(network.stations), list(network.sections)
        for place in conflicts_by_place(network) - inherited:
            if isinstance(place, str):
                stations[place] = next(steps[place], stations[place])
            else:
                sections[place] = _wider(sections[place], before.sections[place])
        if stations == network.stations and tuple(sections) == network.sections:
            break
        network = with_railway(network, stations, tuple(sections))
    _report(measured, network, findings)
    return network


def with_railway(
    network: Network, stations: Mapping[str, Station], sections: tuple[Section, ...]
) -> Network:
    """Only a plain station may say that it has no switches, so any other leaves that open."""
    unsaid = {key: at.model_copy(update={"switches": None}) for key, at in stations.items()}
    draft = replace(network, stations=unsaid, sections=sections)
    said = {
        key: at.with_values("guessed", switches=None)
        if at.switches is False and not draft.is_directional(key)
        else at
        for key, at in stations.items()
    }
    return replace(draft, stations=said)


def _wider(section: Section, was: Section) -> Section:
    if section.tracks >= was.tracks:
        return section
    source = was.source("tracks") if section.tracks + 1 == was.tracks else "guessed"
    return section.with_values(source, tracks=section.tracks + 1)


def _station_steps(found: Station, was: Station, headway: int) -> Iterator[Station]:
    """Guesses give way first. Fewer tracks may fit better, as an even number has two sides."""
    now = found
    for closer in _HEADWAYS if was.source("headway") == "guessed" else ():
        if closer < (headway if was.headway is None else was.headway):
            yield (now := now.with_values("guessed", headway=closer))
    if was.source("platforms") != "corrected" and now.platforms < now.tracks:
        yield (now := now.with_values("guessed", platforms=now.tracks))
    if now.turn != was.turn:
        yield (now := now.with_values(was.source("turn"), turn=was.turn))
    step = 1 if was.tracks > now.tracks else -1
    for tracks in range(now.tracks + step, was.tracks, step):
        kept = {} if was.source("platforms") == "corrected" else {"platforms": tracks}
        yield now.with_values("guessed", tracks=tracks, **kept)
    has_switches = {"switches": found.switches} if found.source("switches") == "measured" else {}
    yield was.with_values("measured", **has_switches)


def _report(measured: Network, fitted: Network, findings: Findings) -> None:
    for found, kept in zip(measured.sections, fitted.sections, strict=True):
        if found.tracks != kept.tracks:
            name = " – ".join(station_name(fitted, end) for end in (kept.origin, kept.destination))
            findings.add(
                "repaired",
                f"{DISAGREE}: trains meet or overtake on these sections, which "
                "keep more tracks than were found so that the timetable runs.",
                [f"{name} ({found.tracks} found, {kept.tracks} kept)"],
            )
    findings.add(
        "repaired",
        f"{DISAGREE}: the trains do not fit the tracks found at these stations, "
        "which keep the nearest number on which the timetable runs.",
        (
            f"{station_name(fitted, key)} ({was.tracks} found, {now} kept)"
            for key, was in measured.stations.items()
            if (now := fitted.stations[key].tracks) != was.tracks
        ),
    )
