"""The trips that a feed gives to one vehicle: in `transfers.txt`, or else by `block_id`."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise

from solver.io.gtfs.findings import Findings
from solver.io.gtfs.portions import COUPLING_TIME
from solver.io.gtfs.transfers import IN_SEAT, Carriers, Transfer, same_vehicle, wait_for
from solver.io.gtfs.working import Working


def link_trips(carriers: Carriers, transfers: Sequence[Transfer], findings: Findings) -> None:
    """Sets `next`. A unit has only one, so a further portion waits for it instead."""
    fed: set[Working] = set()

    def link(one: Working, other: Working) -> bool:
        ends, starts = carriers[one][-1], carriers[other][0]
        free = ends.next is None and starts not in fed and ends is not starts
        if free and ends.stations[-1] == one.stations[-1] and _follows(ends, starts):
            ends.next = starts
            fed.add(starts)
        return ends.next is starts

    for one, other, transfer in same_vehicle(transfers, carriers):
        linked = _follows(one, other) and link(one, other)
        # With passengers on board, no other unit can take the second trip away on time.
        if transfer.kind == IN_SEAT or not linked:
            station = (
                other.stations[0] if other.stations[0] in one.stations[1:] else one.stations[-1]
            )
            ends, starts = carriers[one][-1], carriers[other][0]
            if wait_for(carriers, one, other, station, (COUPLING_TIME, True)):
                ends.joins |= ends.next is None and ends.stations[-1] == station
                starts.splits |= starts not in fed and starts.stations[0] == station
            elif ends is not starts:
                cause = "Transfers in one vehicle between trips that do not meet."
                findings.add("dropped", cause, [f"{one.id} → {other.id}"])
                continue
        cause = "A unit goes on as transfers.txt says, whatever its block."
        findings.add("assumed", cause, [f"{one.id} → {other.id}"])

    blocks = defaultdict(list)
    for trip in sorted(carriers, key=lambda trip: (trip.departure[0], trip.id)):
        if trip.trip.block and trip.start is None:
            blocks[trip.trip.route.agency, trip.trip.block, trip.trip.date].append(trip)
    for block in blocks.values():
        # Of two trips that are one train, either will do.
        for one, other in pairwise({tuple(carriers[trip]): trip for trip in block}.values()):
            if not _follows(one, other):
                cause = "Blocks were cut where the next trip starts too early or somewhere else."
                findings.add("repaired", cause, [f"{one.id} → {other.id}"])
            elif not (carriers[one][-1].joins or carriers[other][0].splits):
                link(one, other)


def _follows(one: Working, other: Working) -> bool:
    return one.stations[-1] == other.stations[0] and one.arrival[-1] <= other.departure[0]
