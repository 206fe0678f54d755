"""Which train each unit works next: as `block_id` says, or else by matching at the terminals."""

from collections import Counter, defaultdict
from collections.abc import Callable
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
    _follow_blocks(blocked, findings)
    # Some feeds use blocks only to say that passengers may stay on board.
    complete = set(blocked) if _blocks_turn_round(blocked) else set()
    loose = [working for working in workings if working not in complete and working not in dense]
    matched = _match(loose, lambda working: working.line)
    if rules.turn_between == "category":
        matched += _match(loose, lambda working: working.trip.route.category)
    findings.add(
        "assumed",
        "Where block_id names no next train, a unit works a later one back from its terminal.",
        (working.id for working in matched),
    )
    findings.add(
        "assumed",
        "On crowded lines, trains without a block take their units from the yard.",
        (working.line for working in workings if working in dense and working not in complete),
    )


def _follow_blocks(workings: list[Working], findings: Findings) -> None:
    blocks = defaultdict(list)
    for working in workings:
        blocks[working.trip.route.agency, working.trip.block].append(working)
    for block in blocks.values():
        for one, other in pairwise(block):
            if one.stations[-1] == other.stations[0] and one.arrival[-1] <= other.departure[0]:
                one.next = other
            else:
                cause = "Blocks were cut where the next trip starts too early or somewhere else."
                findings.add("repaired", cause, [f"{one.id} → {other.id}"])


def _blocks_turn_round(workings: list[Working]) -> bool:
    turns = [at.stations[-2] == at.next.stations[1] for at in workings if at.next is not None]
    return 4 * sum(turns) > len(turns)


def _match(workings: list[Working], fleet: Callable[[Working], str]) -> list[Working]:
    """A departure takes the unit that came last, so that spare units rest and none queue."""
    fed = {working.next for working in workings}
    arrivals: defaultdict[tuple[str, ...], list[Working]] = defaultdict(list)
    for working in sorted(workings, key=lambda working: -working.arrival[-1]):
        if working.next is None:
            arrivals[fleet(working), working.stations[-1], working.stations[-2]].append(working)
    waiting: defaultdict[tuple[str, ...], list[Working]] = defaultdict(list)
    departures = Counter((fleet(working), *working.stations[:2]) for working in workings)
    matched = []
    for leaving in workings:
        key, time = (fleet(leaving), *leaving.stations[:2]), leaving.departure[0]
        coming, here = arrivals[key], waiting[key]
        quickest = _QUICKEST_TURN.get(leaving.trip.route.mode, _QUICKEST_OTHER_TURN)
        while coming and coming[-1].arrival[-1] + quickest <= time:
            here.append(coming.pop())
        if leaving in fed or not here:
            continue
        # Two rare long-distance trains may well have a unit each. To link them on a guess would
        # carry a disruption across the country, with no other train to take over.
        since = (
            here[-1].arrival[-1] if departures[key] >= _REGULAR_SERVICE else here[-1].departure[0]
        )
        if time - since <= _LONGEST_LAYOVER:
            here[-1].next = leaving
            matched.append(here.pop())
    return matched
