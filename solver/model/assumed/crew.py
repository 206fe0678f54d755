"""A network's duties: its own, or else a set made from its timetable."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

from solver.model.assumed.generate_duties import HOUR, DutyGenerator, Shift, relief_stations
from solver.model.errors import InputError
from solver.model.network import Network
from solver.model.network.added_trains import additions_of
from solver.model.network.call_table import ABSENT
from solver.model.network.crew import Crew, Duty
from solver.model.network.duty_calls import RunFormations, first_rows
from solver.model.plan.crew_consistency import crew_problems
from solver.model.plan.duty_day import Roster

SIGN_ON, SIGN_OFF = 600, 900
SHORTEST = 6 * HOUR
RESERVE_LENGTH = 8 * HOUR
DUTIES_PER_RESERVE = 8
_ROUNDING = 300
_SPARE_DRIVERS_APART = 6 * HOUR
"""Their hours overlap, so that one of them has the time to get back."""


def crew_of(network: Network) -> Crew:
    """The network's own crew, or an assumed one. Raises `InputError` if its own does not fit."""
    if "crew" not in network.derived and network.calls.additions:
        network.derived["crew"] = _with_own_drivers(network, crew_of(network.timetable))
    if "crew" not in network.derived:
        if network.crew and (problems := crew_problems(network, network.crew)):
            raise InputError(problems)
        network.derived["crew"] = network.crew or assumed_crew(network)
    crew: Crew = network.derived["crew"]
    return crew


def _with_own_drivers(network: Network, crew: Crew) -> Crew:
    """An extra train brings its driver, who is based where it starts."""
    own = [
        Duty(
            f"Driver of {train.id}",
            train.calls[0].station,
            leaves - SIGN_ON,
            arrives + RESERVE_LENGTH,
        )
        for train, kind, _, _ in additions_of(network)
        if kind == "extra"
        for leaves, arrives in [(train.calls[0].departure or 0, train.calls[-1].arrival or 0)]
    ]
    return replace(crew, duties={**crew.duties, **{duty.id: duty for duty in own}})


def assumed_crew(network: Network) -> Crew:
    """Duties that cover the timetable under the default rules, and reserves at the larger bases."""
    spares = {key: station.spares for key, station in network.stations.items() if station.spares}
    relief = relief_stations(network).union(spares)
    crew = Crew(frozenset(), relief, relief, {}, assumed=True)
    drafter = DutyGenerator(Roster(network, crew))
    by_base: dict[str, list[Shift]] = defaultdict(list)
    for shift in drafter.shifts():
        by_base[shift.base].append(shift)
    crew = replace(crew, rules=drafter.rules)
    roster, formed = Roster(network, crew), RunFormations(network)
    duties = [
        duty
        for base in network.stations
        if base in by_base
        for duty in _duties_at(roster, formed, base, by_base[base], drafter.lines_at[base])
    ]
    for station, count in spares.items():
        duties += _spare_drivers(network, station, count)
    bases = frozenset(duty.base for duty in duties)
    return replace(crew, bases=bases, duties={duty.id: duty for duty in duties})


def _spare_drivers(network: Network, station: str, count: int) -> Iterator[Duty]:
    """A reserve stands by with each spare unit all day, and knows all that it could work."""
    calls = network.calls
    leaving = calls.departure[calls.station == calls.station_ids.index(station)]
    if not len(leaving := leaving[leaving != ABSENT]):
        return
    starts = range(
        _down(int(leaving.min()) - SIGN_ON), int(leaving.max()) + 1, _SPARE_DRIVERS_APART
    )
    for number, start in enumerate(sorted([*starts] * min(count, len(leaving))), start=1):
        yield Duty(f"{station} S{number}", station, start, start + RESERVE_LENGTH)


def _duties_at(
    roster: Roster, formed: RunFormations, base: str, shifts: list[Shift], lines: set[str]
) -> Iterator[Duty]:
    """All drivers of a base know the lines that stop there, and the fleets of those lines."""
    network = roster.network
    driven = {
        roster.train[span.first]
        for shift in shifts
        for span in shift.spans
        if span.role == "driver"
    }
    lines = lines | {network.trains[train].line for train in driven}
    rows = (first_rows(network)[key] for key, one in network.trains.items() if one.line in lines)
    fleets = {fleet for row in rows for fleet in formed.fleets(row)}
    known = Duty("", base, 0, 0, (), tuple(sorted(lines)), tuple(sorted(fleets)))
    shifts = sorted(shifts, key=lambda shift: shift.start)
    opens, closes = _down(shifts[0].start - SIGN_ON), _up(max(one.end for one in shifts) + SIGN_OFF)
    for number, shift in enumerate(shifts, start=1):
        start, end = _down(shift.start - SIGN_ON), _up(shift.end + SIGN_OFF)
        # A short duty stands by for the rest of its hours.
        end = max(end, min(start + SHORTEST, closes))
        if (earlier := max(end - SHORTEST, opens)) <= start - roster.crew.rules.break_time:
            start = earlier
        duty = known._replace(id=f"{base} {number}", start=start, end=end)
        yield duty._replace(legs=roster.legs(duty, shift.spans))
    for number, (start, end) in enumerate(_reserve_hours(len(shifts), opens, closes), start=1):
        yield known._replace(id=f"{base} R{number}", start=start, end=end)


def _reserve_hours(duties: int, opens: int, closes: int) -> Iterator[tuple[int, int]]:
    """Evenly over the base's day. A base of under four duties has no reserve."""
    if duties < 4:
        return
    length = min(RESERVE_LENGTH, closes - opens)
    count = max(round(duties / DUTIES_PER_RESERVE), round((closes - opens) / RESERVE_LENGTH), 1)
    spare = closes - opens - length
    for number in range(count):
        share = number / (count - 1) if count > 2 else (number + 0.5) / count
        start = _down(opens + int(spare * share))
        yield start, start + length


def _down(time: int) -> int:
    return max(time, 0) // _ROUNDING * _ROUNDING


def _up(time: int) -> int:
    return -(-time // _ROUNDING) * _ROUNDING
