"""Times that imply an absurd speed. Left as they are, they would add sections and tracks."""

from collections import defaultdict
from collections.abc import Mapping
from itertools import pairwise
from statistics import median_low

from solver.io.gtfs.findings import Findings, Kind
from solver.io.gtfs.hops import Pair, pair
from solver.io.gtfs.places import StationPlace, km_between
from solver.io.gtfs.stop_times import StopTime, TimedTrip
from solver.model.network.plausibility import is_too_fast

_USUAL_KMH = 80
_SPRINT, _SPRINT_KM, _SPRINT_KMH = 600, 4, 250
# A first or last time with the wrong hour: this much longer than usual, and at a walking pace.
_WRONG_HOUR, _CRAWL_KMH = 3300, 10
_MOVED: tuple[Kind, str] = (
    "repaired",
    "Runs at an absurd speed were given the time that such a run usually takes.",
)
_KEPT: tuple[Kind, str] = (
    "assumed",
    "Runs at an absurd speed were kept, as their trips have no time to spare. Check their times "
    "and positions.",
)


def repair_speeds(
    journeys: list[TimedTrip],
    places: Mapping[str, StationPlace],
    reported: set[str],
    findings: Findings,
) -> None:
    """Changes the visits in place. Only the `reported` trips are named."""
    times: defaultdict[Pair, list[int]] = defaultdict(list)
    for _, visits in journeys:
        for first, last in _legs(visits):
            times[_ends(visits, first, last)].append(_seconds(visits, first, last))
    km, usual, suspect = {}, {}, set()
    for ends, found in times.items():
        one, other = (places[end].point for end in ends)
        km[ends] = length = km_between(one, other) if one and other else 0
        sound = [seconds for seconds in found if not is_too_fast(length, seconds)]
        usual[ends] = median_low(sound or [60 * round(60 * length / _USUAL_KMH)])
        quickest = min(found)
        if (
            is_too_fast(length, quickest)
            or _sprints(length, quickest)
            or max(found) >= usual[ends] + _WRONG_HOUR
        ):
            suspect.add(ends)
    for trip, visits in journeys if suspect else ():
        legs = _legs(visits)
        for at, (first, last) in enumerate(legs):
            if (ends := _ends(visits, first, last)) not in suspect:
                continue
            seconds = _seconds(visits, first, last)
            crawls = seconds >= usual[ends] + _WRONG_HOUR and 3600 * km[ends] < _CRAWL_KMH * seconds
            sprints = visits[first].stops and visits[last].stops and _sprints(km[ends], seconds)
            too_fast = is_too_fast(km[ends], seconds) or (sprints and 2 * seconds < usual[ends])
            if too_fast or (crawls and at in (0, len(legs) - 1)):
                cause = _MOVED if _give_usual_time(visits, legs, at, km, usual) else _KEPT
                if trip.id in reported:
                    names = " – ".join(places[visits[end].station].name for end in (first, last))
                    findings.add(*cause, [f"{trip.id}, {names}"])


def _sprints(km: float, seconds: int) -> bool:
    """No train averages this between two stops so close together."""
    return km > _SPRINT_KM and seconds < _SPRINT and 3600 * km > _SPRINT_KMH * seconds


def _legs(visits: list[StopTime]) -> list[tuple[int, int]]:
    return list(pairwise(at for at, visit in enumerate(visits) if visit.arrival is not None))


def _ends(visits: list[StopTime], first: int, last: int) -> Pair:
    return pair(visits[first].station, visits[last].station)


def _seconds(visits: list[StopTime], first: int, last: int) -> int:
    return (visits[last].arrival or 0) - (visits[first].departure or 0)


def _give_usual_time(
    visits: list[StopTime],
    legs: list[tuple[int, int]],
    at: int,
    km: Mapping[Pair, float],
    usual: Mapping[Pair, int],
) -> bool:
    """Moves the end of the leg beside which there is time to spare, or else the trip's end."""
    first, last = legs[at]
    lacking = usual[_ends(visits, first, last)] - _seconds(visits, first, last)
    choices = []
    for end, beside in ((last, legs[at + 1 : at + 2]), (first, legs[:at][-1:])):
        moved = [*visits[:end], _moved(visits[end], lacking, end == last), *visits[end + 1 :]]
        if not beside and (moved[end].arrival or 0) >= 0:
            choices.append((lacking / 2, end, moved[end]))
        for leg in beside if lacking > 0 else ():
            ends, seconds = _ends(visits, *leg), _seconds(moved, *leg)
            if seconds >= 0 and not is_too_fast(km[ends], seconds):
                choices.append((max(usual[ends] - seconds, 0), end, moved[end]))
    if choices:
        _, end, visit = min(choices, key=lambda choice: choice[0])
        visits[end] = visit
    return bool(choices)


def _moved(visit: StopTime, seconds: int, arrives: bool) -> StopTime:
    """A later arrival or an earlier departure. The other time gives way if it must."""
    arrival, departure = visit.arrival or 0, visit.departure or 0
    if arrives:
        return visit._replace(
            arrival=arrival + seconds, departure=max(departure, arrival + seconds)
        )
    return visit._replace(arrival=min(arrival, departure - seconds), departure=departure - seconds)
