"""What the track has changed, and which earlier findings it has outdated."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import get_args

from solver.io.gtfs.capacity import FEWEST_TRACKS
from solver.io.gtfs.findings import Finding, Findings, Kind
from solver.io.tracks.stations import StationTracks
from solver.io.tracks.survey import Survey
from solver.model.network import Network
from solver.model.network.network import station_name

DISAGREE = "Track and timetable disagree"
_ROUNDING = 60  # seconds by which a published run may be short


def merged(
    earlier: Iterable[Finding], own: Sequence[Finding], survey: Survey
) -> tuple[Finding, ...]:
    """Losses first, as in any import."""
    said = {finding.message for finding in own}
    kept = [finding for finding in _still_true(earlier, survey) if finding.message not in said]
    rank = {kind: -at for at, kind in enumerate(get_args(Kind))}
    return tuple(sorted([*kept, *own], key=lambda finding: rank.get(finding.kind, 1)))


def _still_true(earlier: Iterable[Finding], survey: Survey) -> Iterator[Finding]:
    """Without what was assumed of sections that are now measured, or an earlier track showed."""
    measured = {survey.name(either) for ends in survey.ways for either in (ends, ends[::-1])}
    for finding in earlier:
        if finding.kind == "measured" or finding.message.startswith((FEWEST_TRACKS, DISAGREE)):
            continue
        left = [at for at in finding.subjects if finding.kind != "assumed" or at not in measured]
        if left or not finding.subjects:
            yield finding._replace(subjects=tuple(left))


def report_found(survey: Survey, stations: int, name: str, findings: Findings) -> None:
    findings.note(
        "measured",
        f"{len(survey.ways):,} of {len(survey.network.sections):,} sections and {stations:,} of "
        f"{len(survey.network.stations):,} stations were found on the track in {name}.",
    )


def report_changes(
    survey: Survey, network: Network, found: dict[str, StationTracks], findings: Findings
) -> None:
    before = survey.network
    findings.add(
        "measured",
        "Sections whose number of tracks has changed.",
        (
            f"{survey.name((now.origin, now.destination))} ({was.tracks} to {now.tracks})"
            for was, now in zip(before.sections, network.sections, strict=False)
            if was.tracks != now.tracks
        ),
    )
    for key, now in network.stations.items():
        was, called = before.stations[key], station_name(network, key)
        if was.tracks != now.tracks:
            cause = "Stations whose number of tracks has changed."
            findings.add("measured", cause, [f"{called} ({was.tracks} to {now.tracks})"])
        if now.turn and not was.turn:
            findings.add("measured", "Units can now turn where there is a crossover.", [called])
        elif was.turn and not now.turn:
            findings.add("measured", "Units no longer turn where there is no crossover.", [called])
        elif now.turn and key in found and found[key].switches is False:
            cause = "Units can still turn at these stations, though no crossover was found."
            findings.add("assumed", cause, [called])
    findings.add(
        "repaired",
        f"{DISAGREE}: trains are timed faster than the line's speed on these "
        "sections, and keep their times.",
        map(survey.name, _too_fast(network)),
    )


def _too_fast(network: Network) -> Iterable[tuple[str, str]]:
    fastest = defaultdict[tuple[str, str], int](lambda: 10**9)
    for train in network.trains.values():
        for here, there in pairwise(train.calls):
            section = network.section(here.station, there.station)
            ends = section.origin, section.destination
            fastest[ends] = min(fastest[ends], (there.arrival or 0) - (here.departure or 0))
    for ends, seconds in fastest.items():
        if (at := network.section(*ends)).kmh and 3600 * at.km / at.kmh > seconds + _ROUNDING:
            yield ends
