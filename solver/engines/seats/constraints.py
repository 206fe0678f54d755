"""The MILP's constraints, one function a family. docs/method/breakdowns.md gives the equations."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from itertools import permutations
from typing import TYPE_CHECKING, Any, NamedTuple

from solver.engines.seats.conflicts import Claim
from solver.engines.timetable.graph.records import FOREVER, NONE, STAY

if TYPE_CHECKING:
    from solver.engines.seats.model import SeatModel

Rows = Iterator[Any]


class Arc(NamedTuple):
    """The leg `head` starts at least `gap` seconds after `tail`."""

    tail: int
    head: int
    gap: int


def one_way(m: SeatModel) -> Rows:
    """A call is left in the manner in which it was reached."""
    for leg, ways in m.ways.items():
        if len(ways) > 2 and leg not in m.by_manner:
            yield m.takes[leg][-1] >= 0
        if m.legs.links["head"][leg] != NONE:
            events = {at.link.head for at in ways} | {at.link.tail for at in m.ways[leg + 1]}
            if len(events) > 1 and not m.by_manner & {leg, leg + 1}:
                yield from (m.reaches(leg, at) == m.leaves(leg + 1, at) for at in sorted(events))


def running_and_dwelling(m: SeatModel) -> Rows:
    for leg, ways in m.ways.items():
        if ways[0].link.head == NONE:
            continue
        yield m.apart(leg, leg + 1) >= m.of_way(leg, lambda way: way.link.least / 60)
        room = m.latest[leg + 1] - m.earliest[leg]
        if any(way.link.most < room for way in ways):
            most = {way.number: room if way.link.most >= FOREVER else way.link.most for way in ways}
            yield m.apart(leg, leg + 1) <= m.of_way(leg, lambda way: most[way.number] / 60)


def closed_tracks(m: SeatModel) -> Rows:
    """Also the times within which a unit may share a track as planned."""
    for leg, ways in m.ways.items():
        for field, own, sign in (("opens", leg, 1), ("closes", leg, -1), ("ends_by", leg + 1, -1)):
            if all(abs(getattr(way.link, field)) >= FOREVER - 1 for way in ways):
                continue
            loosest = m.earliest[own] if sign > 0 else m.latest[own]
            limit = {
                way.number: max(sign * getattr(way.link, field), sign * loosest) for way in ways
            }
            time = sign * (m.wait(own) + m.earliest[own] / 60)
            yield time >= m.of_way(leg, lambda way: limit[way.number] / 60) - 1e-9


def conflicts(m: SeatModel) -> Rows:
    """Of the units in a conflict, one goes elsewhere, or has left before another comes."""
    for conflict in m.conflicts:
        if (
            len(conflict) > 2
            or conflict[0].run == NONE
            or not m.is_certain(*conflict)
            or not any(m.orders[at][1] for at in permutations(conflict))
        ):
            in_turn = sum(m.orders[pair][0] for pair in permutations(conflict, 2))
            yield in_turn + sum(1 - m.uses(claim) for claim in conflict) >= 1


def headway(m: SeatModel) -> Rows:
    """On the line at entry and exit, against opposing trains, and on station tracks."""
    for is_ahead, arcs in m.orders.values():
        for arc in arcs:
            yield from _holds(m, arc, 1 - is_ahead)


def pinned_orders(m: SeatModel) -> Rows:
    for rows in m.legs.problem.pin_requirements.orders:
        ahead, behind = (m.legs.starting.get((row, True), NONE) for row in rows)
        if ahead in m.ways and behind in m.ways:
            yield from _holds(m, Arc(ahead, behind, 1))


def group_size(m: SeatModel) -> Rows:
    for group, seats in _seats_by(m, "group").items():
        yield sum(seats) <= max(m.seating.groups[group], 0)


def free_seats(m: SeatModel) -> Rows:
    for train, seats in _seats_by(m, "train").items():
        yield sum(seats) <= m.seating.free[train]
    boarding = defaultdict(list)
    for offer, seats in zip(m.offers, m.pyomo.seats.values(), strict=True):
        boarding[offer.train, offer.on, offer.group[0]].append(seats)
    for (train, on, run), seats in boarding.items():
        yield sum(seats) <= m.seating.free[train] * m.pyomo.serves[on, run]


def stop_for_group(m: SeatModel) -> Rows:
    serves = m.pyomo.serves
    for (train, group, on, off), seats in zip(m.offers, m.pyomo.seats.values(), strict=True):
        most = max(min(m.seating.free[train], m.seating.groups[group]), 0)
        yield seats <= most * serves[off, group[0]]
        yield seats <= most * serves[on, group[0]]


def boarding_stop(m: SeatModel) -> Rows:
    """At a platform, and for long enough."""
    for (row, _), serves in m.pyomo.serves.items():
        leg, end = m.legs.at_station(row)
        yield serves <= m.of_way(leg, lambda way: int(way.boards[end]))
        if m.legs.links["kind"][leg] == STAY:
            usual = max((way.link.least for way in m.ways[leg] if way.boards[end]), default=0)
            longer = max(m.legs.problem.boarding_dwell - usual, 0) / 60 * serves
            yield m.apart(leg, leg + 1) >= m.of_way(leg, lambda way: way.link.least / 60) + longer


def transfer(m: SeatModel) -> Rows:
    problem = m.legs.problem
    for on, run in sorted({(offer.on, offer.group[0]) for offer in m.offers}):
        pulled_in, gap = m.legs.starting.get((run + 1, False), NONE), problem.rules.boarding_dwell
        if pulled_in not in m.ways:
            pulled_in, gap = NONE, gap + int(m.legs.plan.arrival[run + 1])
        arc = Arc(pulled_in, m.legs.starting[on, True], gap)
        yield from _holds(m, arc, 1 - m.pyomo.serves[on, run])


def objectives(m: SeatModel) -> Rows:
    yield m.pyomo.delay == m.delay()
    yield m.pyomo.saved == m.seating.arriving(m.legs.plan) + sum(m.pyomo.seats.values())


def following(m: SeatModel) -> Rows:
    """Behind another train, one is no sooner than that could be. This cut needs no big M."""
    for is_ahead, arcs in m.orders.values():
        for tail, head, gap in () if isinstance(is_ahead, int) else arcs:
            if (wait := m.earliest[tail] + gap - m.earliest[head]) > 0:
                yield m.wait(head) >= wait / 60 * is_ahead


def queueing(m: SeatModel) -> Rows:
    """Each train that goes ahead in a queue adds a headway. This too is a cut."""
    ahead: defaultdict[Claim, list[Claim]] = defaultdict(list)
    for one, other in m.orders:
        if NONE not in (one.run, one.leg, other.leg) and m.is_certain(one, other):
            ahead[other].append(one)
    runs = m.legs.graph.runs
    for own, others in ahead.items():
        others = [at for at in others if runs["forward"][at.run] == runs["forward"][own.run]]
        earliest = m.earliest[own.leg]
        for since in sorted({min(m.earliest[other.leg], earliest) for other in others}):
            queue = [other for other in others if m.earliest[other.leg] >= since]
            gap = int(m.legs.least_headways[[at.run for at in (own, *queue)]].min())
            if len(queue) > 1 and since + gap * len(queue) > earliest:
                wait = gap * sum(m.orders[other, own][0] for other in queue)
                yield m.wait(own.leg) >= (since - earliest + wait) / 60


FAMILIES = [
    one_way,
    running_and_dwelling,
    closed_tracks,
    conflicts,
    headway,
    pinned_orders,
    group_size,
    free_seats,
    stop_for_group,
    boarding_stop,
    transfer,
    objectives,
    following,
    queueing,
]


def _holds(m: SeatModel, arc: Arc, unless: Any = 0) -> Rows:
    """The most by which the arc could be broken is its big M."""
    if (shortfall := m.latest[arc.tail] + arc.gap - m.earliest[arc.head]) > 0:
        yield m.apart(arc.tail, arc.head) + shortfall / 60 * unless >= arc.gap / 60 - 1e-9


def _seats_by(m: SeatModel, field: str) -> dict[Any, list[Any]]:
    found = defaultdict(list)
    for offer, seats in zip(m.offers, m.pyomo.seats.values(), strict=True):
        found[getattr(offer, field)].append(seats)
    return found
