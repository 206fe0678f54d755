"""The fewest tracks and platforms on which a station holds its trains."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

from solver.io.gtfs.line_tracks import LEAST_HEADWAY
from solver.io.gtfs.trains import Working
from solver.io.gtfs.turn_stations import stays_at_platform
from solver.model.network import MAX_TRACKS
from solver.model.network.rules import Rules


class TrackHold(NamedTuple):
    """A unit on a track. `came_from` is a neighbour, where the train runs through."""

    start: int
    end: int
    platform: bool
    came_from: str = ""


class StationSize(NamedTuple):
    tracks: int
    platforms: int
    headway: int = LEAST_HEADWAY


Holds = Sequence[TrackHold]


def station_holds(workings: list[Working], rules: Rules) -> defaultdict[str, list[TrackHold]]:
    holds: defaultdict[str, list[TrackHold]] = defaultdict(list)
    waited_for = {working.next for working in workings if stays_at_platform(working)}
    for working in workings:
        stations, arrival, departure = working.stations, working.arrival, working.departure
        if working not in waited_for:
            holds[stations[0]].append(
                TrackHold(
                    departure[0] - rules.shunt_time,
                    departure[0],
                    working.stops[0],
                    working.came_from,
                )
            )
        for at in range(1, len(stations) - 1):
            hold = TrackHold(arrival[at], departure[at], working.stops[at], stations[at - 1])
            holds[stations[at]].append(hold)
        leaves = arrival[-1] + rules.shunt_time
        if working.next is not None and stays_at_platform(working):
            leaves = working.next.departure[0]
        holds[stations[-1]].append(TrackHold(arrival[-1], leaves, True))
    return holds


def size_station(
    days: Collection[Holds], least: StationSize, odd_side: str | None, rules: Rules
) -> StationSize:
    """`odd_side` is the first neighbour, if an even number of tracks makes it directional.

    Tracks are counted at the least headway. The station then gets the longest that they allow.
    """

    def fits(size: StationSize) -> bool:
        return all(holds_all(size, holds, odd_side) for holds in days)

    size = next(
        filter(fits, _sizes(days, least)), StationSize(MAX_TRACKS, MAX_TRACKS, LEAST_HEADWAY)
    )
    headways = range(rules.platform_headway, LEAST_HEADWAY, -30)
    return next(filter(fits, (size._replace(headway=headway) for headway in headways)), size)


def holds_all(size: StationSize, holds: Holds, odd_side: str | None) -> bool:
    tracks, platforms, headway = size
    if odd_side is None or tracks % 2:
        return _fits(holds, tracks, platforms, headway)
    odd = [hold for hold in holds if hold.came_from == odd_side]
    even = [hold for hold in holds if hold.came_from != odd_side]
    return _fits(odd, tracks // 2, (platforms + 1) // 2, headway) and _fits(
        even, tracks // 2, platforms // 2, headway
    )


def _sizes(days: Collection[Holds], least: StationSize) -> Iterator[StationSize]:
    present = max(_most_at_once(holds, LEAST_HEADWAY) for holds in days)
    stopping = max(_most_at_once([at for at in day if at.platform], LEAST_HEADWAY) for day in days)
    for tracks in range(max(least.tracks, present), MAX_TRACKS + 1):
        for platforms in range(max(least.platforms, stopping), tracks + 1):
            yield StationSize(tracks, platforms, LEAST_HEADWAY)


def _most_at_once(holds: Holds, headway: int) -> int:
    ends = sorted(hold.end + headway for hold in holds)
    starts = enumerate(sorted(hold.start for hold in holds), start=1)
    return max((come - bisect_right(ends, start) for come, start in starts), default=0)


def _fits(holds: Holds, tracks: int, platforms: int, headway: int) -> bool:
    """Stops take the platforms. A pass takes a through track, or else a platform that is free."""
    if _most_at_once(holds, headway) > tracks:
        return False
    if platforms == tracks:
        return True
    instants = sorted({time for hold in holds for time in (hold.start, hold.end + headway)})
    index = {time: at for at, time in enumerate(instants)}
    through, beside = [tracks - platforms] * len(index), [platforms] * len(index)
    for hold in sorted(holds, key=lambda hold: (not hold.platform, hold.end - hold.start)):
        during = slice(index[hold.start], index[hold.end + headway])
        pools = (beside,) if hold.platform else (through, beside)
        free = next((pool for pool in pools if min(pool[during]) > 0), None)
        if free is None:
            return False
        free[during] = [count - 1 for count in free[during]]
    return True
