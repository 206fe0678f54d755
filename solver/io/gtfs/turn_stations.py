"""Where units can reverse, and where they can be stabled."""

from collections import Counter
from collections.abc import Iterator, Mapping

from solver.io.gtfs.trains import Working

Neighbours = Mapping[str, list[str]]
LONGEST_AT_PLATFORM = 1800  # a longer layover is spent in the yard
MOST_SECTIONS_BETWEEN_TURNS = 5


def seen_turning(workings: list[Working]) -> set[str]:
    """Where trains start, end or go back the way they came."""
    found = {working.stations[0] for working in workings if not working.came_from}
    for stations in {tuple(filter(None, (at.came_from, *at.stations))) for at in workings}:
        found.add(stations[-1])
        turns = zip(stations, stations[1:], stations[2:], strict=False)
        found |= {station for before, station, after in turns if before == after}
    return found


def assumed_turning(workings: list[Working], neighbours: Neighbours, seen: set[str]) -> set[str]:
    """Junctions, and on long plain lines the busiest stations: railways do have crossovers."""
    stops = Counter(
        station
        for working in workings
        for station, stop in zip(working.stations, working.stops, strict=True)
        if stop
    )
    found = {station for station, near in neighbours.items() if len(near) != 2} - seen
    stretches = list(_plain_lines(neighbours, seen | found))
    while stretches:
        line = stretches.pop()
        if len(line) - 1 > MOST_SECTIONS_BETWEEN_TURNS:
            inner = range(2, len(line) - 2)
            at = max(inner, key=lambda at: (stops[line[at]], -abs(2 * at + 1 - len(line))))
            found.add(line[at])
            stretches += [line[: at + 1], line[at:]]
    return found


def _plain_lines(neighbours: Neighbours, ends: set[str]) -> Iterator[list[str]]:
    """Each stretch between two of `ends`, once. All other stations have two neighbours."""
    walked = set()
    for start in (station for station in neighbours if station in ends):
        for onward in neighbours[start]:
            if (start, onward) not in walked:
                line = [start, onward]
                while line[-1] not in ends:
                    line.append(next(at for at in neighbours[line[-1]] if at != line[-2]))
                walked.add((line[-1], line[-2]))
                yield line


def yards(workings: list[Working]) -> set[str]:
    """Where a unit starts or ends its day, or has a long layover."""
    fed = {working.next for working in workings}
    found = {at.stations[0] for at in workings if not (at in fed or at.came_from or at.splits)}
    return found | {at.stations[-1] for at in workings if not (stays_at_platform(at) or at.joins)}


def layovers(workings: list[Working]) -> set[str]:
    """The yards without which these trains cannot run as planned."""
    return {at.stations[-1] for at in workings if at.next and not stays_at_platform(at)}


def stays_at_platform(working: Working) -> bool:
    following = working.next
    return (
        following is not None
        and following.departure[0] - working.arrival[-1] <= LONGEST_AT_PLATFORM
    )
