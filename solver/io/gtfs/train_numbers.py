"""The number by which people know each train."""

import re
from collections import Counter
from collections.abc import Collection

from solver.io.gtfs.schedule import GtfsTrip
from solver.io.gtfs.working import Working
from solver.model.clock import short_clock

_MOST_USES, _LONGEST = 3, 16  # a number that more trains use is a line's, such as "S1"
_IN_HEADSIGN = re.compile(
    r"^((?:[A-Z]{1,4} ?)?\d{1,6}[A-Z]?)$"
    r"|^((?:[A-Z]{1,4} ?)\d{3,6}|\d{4,6}|\d{3}(?= (?:[-–:>→]|to\b)))\b"
    r"|(?i:\b(?:train|zug|trein|treno|tren)\b(?: n[or°]\.?)?|#) ?(\d{1,6})\b"
)


def number_trains(workings: list[Working]) -> None:
    """Sets their ids. A train of an earlier day has that day after its number, as in 456/14."""
    numbers = _numbers({at.trip.id: at.trip for at in workings if at.start is None}.values())
    taken: set[str] = set()
    for working in sorted(workings, key=lambda at: (at.departure[0], -len(at.stations), at.id)):
        trip = working.trip
        name = numbers.get(trip.id, trip.id)
        start = "" if working.start is None else f"@{short_clock(working.start)}"
        day = f"/{trip.date.day}" if trip.date else ""
        names = [f"{at}{start}{day}" for at in (name, f"{name}b", f"{name}c", trip.id)]
        working.id = next((at for at in names if at not in taken), names[-1])
        while working.id in taken:
            working.id += "'"
        taken.add(working.id)


def _numbers(trips: Collection[GtfsTrip]) -> dict[str, str]:
    """By trip: from `trip_short_name`, or else from `trip_headsign`."""
    short = {at.id: at.number for at in trips if any(map(str.isdigit, at.number))}
    signs = {at.id: _IN_HEADSIGN.search(at.headsign) for at in trips}
    signed = {key: "".join(match.groups("")) for key, match in signs.items() if match}
    return _distinctive(signed) | _distinctive(short)


def _distinctive(numbers: dict[str, str]) -> dict[str, str]:
    uses = Counter(numbers.values())
    rare = {
        key: number
        for key, number in numbers.items()
        if uses[number] <= _MOST_USES and len(number) <= _LONGEST and number.isprintable()
    }
    return rare if 2 * len(rare) > len(numbers) else {}
