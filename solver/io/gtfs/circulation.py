"""Which train each unit works next where the feed does not say, by matching at the terminals."""

from collections import Counter, defaultdict
from collections.abc import Callable, Mapping
from itertools import pairwise

from solver.io.gtfs.findings import Findings
from solver.io.gtfs.trains import Working
from solver.model.network.rules import Rules

_QUICKEST_TURN = {"rail": 240}
_QUICKEST_OTHER_TURN, _LONGEST_LAYOVER = 120, 2 * 3600
_REGULAR_SERVICE = 12  # departures a day


def circulate(
    workings: list[Working], dense: set[Working], rules: Rules, findings: Findings
) -> None:
    """`workings` are in order of departure. Any unit may work those that are `dense`."""
    blocked = [working for working in workings if working.trip.block and not working.trip.starts]
    # Some feeds use blocks only to say that passengers may stay on board.
    complete = set(blocked) if _blocks_turn_round(blocked) else set()
    loose = [working for working in workings if working not in complete and working not in dense]
    fed = {at.next for at in workings} | {at for at in workings if at.splits or at.begun}
    rings = _rings(workings)
    matched = _match(loose, fed, rings, lambda working: working.line)
    if rules.turn_between == "category":
        matched += _match(loose, fed, rings, lambda working: working.trip.route.category)
    findings.add(
        "assumed",
        "Where the feed names no next train, a unit works a later one back from its terminal, "
        "or on round its ring.",
        (working.id for working in matched),
    )
    findings.add(
        "assumed",
        "On crowded lines, trains without a block take their units from the yard.",
        (working.line for working in workings if working in dense and working not in complete),
    )


def _blocks_turn_round(workings: list[Working]) -> bool:
    turns = [at.stations[-2] == at.next.stations[1] for at in workings if at.next is not None]
    return 4 * sum(turns) > len(turns)


def _rings(workings: list[Working]) -> dict[Working, str]:
    """The trains that end on a ring, each with the next station the same way round."""
    routes = defaultdict(set)
    for working in workings:
        routes[working.trip.route.id].add(tuple(working.stations))
    onward: dict[tuple[str, ...], str] = {}
    for route, ways in routes.items():
        laps = [way for way in ways if way[0] == way[-1] and way[1] != way[-2]]
        runs = {run for way in ways for run in pairwise(way)}
        after = dict(runs)
        # A ring may also be listed in parts, as a route with one way out of each of its stations.
        if len(after) == len(runs) and after.keys() == set(after.values()):
            onward |= {(route, a, b): after[b] for a, b in runs if after[b] != a}
        for lap in sorted(laps):
            turns = zip(lap, lap[1:], (*lap[2:], lap[1]), strict=False)
            onward |= {(route, before, station): to for before, station, to in turns}
    keys = ((at, (at.trip.route.id, *at.stations[-2:])) for at in workings)
    return {working: onward[key] for working, key in keys if key in onward}


def _match(
    workings: list[Working],
    fed: set[Working | None],
    rings: Mapping[Working, str],
    fleet: Callable[[Working], str],
) -> list[Working]:
    """A departure takes the unit that came last, so that spare units rest and none queue."""
    arrivals: defaultdict[tuple[str, ...], list[Working]] = defaultdict(list)

    def ready(working: Working) -> int:
        turn = _QUICKEST_TURN.get(working.trip.route.mode, _QUICKEST_OTHER_TURN)
        return working.arrival[-1] + (0 if working in rings else turn)

    for working in sorted(workings, key=lambda working: -ready(working)):
        if working.next is None and not working.joins:
            towards = rings.get(working, working.stations[-2])
            arrivals[fleet(working), working.stations[-1], towards].append(working)
    waiting: defaultdict[tuple[str, ...], list[Working]] = defaultdict(list)
    departures = Counter((fleet(working), *working.stations[:2]) for working in workings)
    matched = []
    for leaving in workings:
        key, time = (fleet(leaving), *leaving.stations[:2]), leaving.departure[0]
        coming, here = arrivals[key], waiting[key]
        while coming and ready(coming[-1]) <= time:
            here.append(coming.pop())
        if leaving in fed or not here:
            continue
        # Two rare long-distance trains may well have a unit each. To link them on a guess would
        # carry a disruption across the country, with no other train to take over.
        since = (
            here[-1].arrival[-1] if departures[key] >= _REGULAR_SERVICE else here[-1].departure[0]
        )
        if time - (here[-1].arrival[-1] if here[-1] in rings else since) <= _LONGEST_LAYOVER:
            fed.add(leaving)
            here[-1].next = leaving
            matched.append(here.pop())
    return matched
