"""What one blocking time is made of."""

from typing import NamedTuple

from solver.engines.micro.layout.blocking_times import BlockingTimes, release_of
from solver.model.network.call_table import ABSENT


class Parts(NamedTuple):
    """Seconds, which add up to the blocking time. `running` ends as the section is left."""

    setup: int = 0
    sight: int = 0
    approach: int = 0
    running: int = 0
    dwell: int = 0
    turn: int = 0
    shunting: int = 0
    clearing: int = 0
    release: int = 0


def parts_of(times: BlockingTimes, entry: int) -> Parts:
    """A layout's trim comes off the approach first, and its own release off the clearing."""
    rules, row = times.paces.rules, times.row.item(entry)
    section = times.paces.layout.sections[times.section_ids[times.section[entry]]]
    lead, after = times.lead.item(entry), times.release.item(entry)
    tail = release_of(times.paces, section)
    if times.leg[entry] == ABSENT:
        return _ended(times, Parts(shunting=lead), after)
    lead, taken_late = max(lead, 0), max(-lead, 0)
    setup = min(rules.setup_time, lead)
    sight = min(rules.sight_time, lead - setup)
    taken = times.taken.item(entry)
    enters, leaves = times.moments[taken : taken + 2].tolist()
    parts = Parts(setup, sight, lead - setup - sight, leaves - enters - taken_late)
    if entry + 1 < len(times.row) and times.row[entry + 1] == row:
        return _ended(times, parts._replace(running=parts.running + after - tail), tail)
    stands, tail = times.moments.item(times.freed[entry]) - leaves, min(tail, after)
    turn = 0 if times.plan.turns_to[row + 1] == ABSENT else stands
    return _ended(
        times, parts._replace(dwell=stands - turn, turn=turn, shunting=after - tail), tail
    )


def block_of(times: BlockingTimes, entry: int) -> str | None:
    """`None` for the station track on which a train starts."""
    if times.leg[entry] == ABSENT or times.plan.routing is None:
        return None
    route = times.plan.routing[times.row[entry]].route or ""
    return times.paces.layout.routes[route].blocks[times.leg[entry]]


def _ended(times: BlockingTimes, parts: Parts, tail: int) -> Parts:
    release = min(times.paces.rules.release_time, tail)
    return parts._replace(clearing=tail - release, release=release)
