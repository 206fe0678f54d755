"""One railway for all of a feed's days, and the imported day's trains fitted onto it."""

from collections.abc import Mapping
from typing import NamedTuple

from solver.io.gtfs.capacity import size_railway
from solver.io.gtfs.circulation import circulate
from solver.io.gtfs.crowded_lines import find_crowding, rules_for
from solver.io.gtfs.findings import Findings
from solver.io.gtfs.hops import Pair
from solver.io.gtfs.lines import name_lines
from solver.io.gtfs.passes import place_passes
from solver.io.gtfs.places import StationPlace
from solver.io.gtfs.trains import Working
from solver.model.network import Section, Station
from solver.model.network.rules import Rules
from solver.runtime.garbage_collection import without_garbage_collection


class Railway(NamedTuple):
    stations: dict[str, Station]
    sections: tuple[Section, ...]
    rules: Rules


@without_garbage_collection()
def infer_railway(
    workings: list[Working],
    typical: list[list[Working]],
    places: Mapping[str, StationPlace],
    km: Mapping[Pair, float],
    findings: Findings,
) -> Railway:
    """Also gives `workings` their passing times, lines and next trains."""
    own = _timetable(workings)
    days = [workings if _timetable(day) == own else day for day in typical] or [workings]
    if not typical:
        findings.note("assumed", "The feed is so large that only this day shows the railway.")
    days = list({id(day): day for day in days}.values())
    likely = place_passes(workings, days, km, findings)
    crowded: set[str] = set()
    quick = None
    for day in days if any(day is workings for day in days) else [*days, workings]:
        heard = findings if day is workings else Findings()
        stations, dense = find_crowding(day)
        if any(day is other for other in days):
            crowded |= stations
        if quick is None:
            quick = rules_for(day, dense, findings)
        day_rules = Rules.model_validate({"turn_between": name_lines(day, heard)} | quick)
        circulate(day, dense, day_rules, heard)
        if day is workings:
            rules = day_rules
    return Railway(
        *size_railway(workings, days, places, km, likely, crowded, rules, findings), rules
    )


def _timetable(workings: list[Working]) -> list[object]:
    return [(at.trip.id, at.stations, at.arrival, at.departure) for at in workings]
