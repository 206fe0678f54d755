"""The MILP's constraints, one function a family. docs/method/breakdowns.md gives the equations."""

from __future__ import annotations

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator
from itertools import accumulate, permutations
from typing import TYPE_CHECKING, Any

from solver.engines.seats.conflicts import Arc, Claim
from solver.engines.timetable.graph.records import FOREVER, NONE, STAY

if TYPE_CHECKING:
    from solver.engines.seats.model import SeatModel

Rows = Iterator[Any]


def one_way(m: SeatModel) -> Rows:
    """Each leg takes one way, and a call is left in the manner in which it was reached."""
    for leg, ways in m.ways.items():
        if leg in m.by_manner:
            continue
        if len(ways) > 2:
            yield m.takes[leg][0] >= 0
        if ways[0].link.head != NONE and leg + 1 not in m.by_manner:
            events = {at.link.head for at in ways} | {at.link.tail for at in m.ways[leg + 1]}
            for event in sorted(events)[1:]:
                yield m.visits(leg, "head", event) == m.visits(leg + 1, "tail", event)


def running_and_dwelling(m: SeatModel) -> Rows:
    for leg, ways in m.ways.items():
        if ways[0].link.head == NONE:
            continue
        yield m.apart(leg, leg + 1) >= m.of_way(leg, [way.link.least / 60 for way in ways])
        room = m.latest[leg + 1] - m.earliest[leg]
        most = [room if way.link.most >= FOREVER else way.link.most for way in ways]
        if min(most) < room:
            yield m.apart(leg, leg + 1) <= m.of_way(leg, [seconds / 60 for seconds in most])


def closed_tracks(m: SeatModel) -> Rows:
    """Also the times within which a unit may share a track as planned."""
    for leg, ways in m.ways.items():
        if max(opens := [max(way.link.opens - m.earliest[leg], 0) / 60 for way in ways]):
            yield m.wait(leg) >= m.of_way(leg, opens) - 1e-9
        for field, own in (("closes", leg), ("ends_by", leg + 1)):
            limits = [getattr(way.link, field) for way in ways]
            if own in m.ways and min(limits) < m.latest[own]:
                waits = [(min(at, m.latest[own]) - m.earliest[own]) / 60 for at in limits]
                yield m.wait(own) <= m.of_way(leg, waits) + 1e-9


def conflicts(m: SeatModel) -> Rows:
    """Of the units in a conflict, one goes elsewhere, or goes ahead of another."""
    for conflict in m.conflicts:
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
        yield serves[off, group[0]] <= serves[on, group[0]]


def boarding_stop(m: SeatModel) -> Rows:
    """At a platform, and for long enough."""
    for (row, _), serves in m.pyomo.serves.items():
        leg, end = m.legs.at_station(row)
        yield serves <= m.of_way(leg, [int(way.boards[end]) for way in m.ways[leg]])
        if m.legs.links["kind"][leg] == STAY:
            usual = max((way.link.least for way in m.ways[leg] if way.boards[end]), default=0)
            longer = max(m.legs.problem.boarding_dwell - usual, 0) / 60 * serves
            least = m.of_way(leg, [way.link.least / 60 for way in m.ways[leg]])
            yield m.apart(leg, leg + 1) >= least + longer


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


def queueing(m: SeatModel) -> Rows:
    """Each train that goes ahead in a queue adds a headway."""
    ahead: defaultdict[Claim, list[Claim]] = defaultdict(list)
    for one, other in m.orders:
        if NONE not in (one.leg, other.leg) and m.on_one_line(one, other):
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


def overtaking(m: SeatModel) -> Rows:
    """A train that is overtaken stands aside for two headways."""
    orders = {(a.leg, b.leg): order for (a, b), order in m.orders.items() if m.on_one_line(a, b)}
    for (slow, fast), (leads, coming) in orders.items():
        if NONE in (slow, fast) or (slow + 2, fast + 2) not in orders:
            continue
        if NONE in m.legs.links["head"][[slow + 1, fast + 1]]:  # the next legs are another unit's
            continue
        leads_on, going = orders[slow + 2, fast + 2][0], orders[fast + 2, slow + 2][1]
        if len(coming) < 2 or len(going) < 2:  # they are opposed, or one order cannot be
            continue
        ways, aside = m.ways[slow + 1], coming[1].gap + going[0].gap
        least = min(way.link.least for way in ways)
        if aside > least:
            yield m.apart(slow + 1, slow + 2) >= (least + (aside - least) * (leads - leads_on)) / 60
            yield m.of_way(slow + 1, [int(way.link.most > 0) for way in ways]) >= leads - leads_on


def whole_trains(m: SeatModel) -> Rows:
    """Passengers who need part of one more train need the whole of its stop."""
    is_planned = m.legs.problem.network.calls.stop
    demands = [(set(m.seating.groups), "on"), *(({group}, "off") for group in m.seating.groups)]
    for groups, end in demands:
        own = {index: offer for index, offer in enumerate(m.offers) if offer.group in groups}
        free = {(getattr(at, end), at.group[0]): m.seating.free[at.train] for at in own.values()}
        size = sum(m.seating.groups[group] for group in groups)
        carried = sum(m.pyomo.seats[index] for index in own)
        for stops in (list(free), [stop for stop in free if not is_planned[stop[0]]]):
            seats = sorted((free[stop] for stop in stops), reverse=True)
            steps = list(accumulate(seats, initial=sum(free.values()) - sum(seats)))
            if 0 < (needed := bisect_left(steps, size)) < len(steps):
                lacking = needed - sum(m.pyomo.serves[stop] for stop in stops)
                yield carried <= size - (size - steps[needed - 1]) * lacking


FAMILIES = (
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
)
CUTS = (queueing, overtaking, whole_trains)
"""Every whole solution keeps these anyway. They tighten the relaxation."""


def _holds(m: SeatModel, arc: Arc, unless: Any = 0) -> Rows:
    """The most by which the arc could be broken is its big M."""
    if (shortfall := m.latest[arc.tail] + arc.gap - m.earliest[arc.head]) > 0:
        yield m.apart(arc.tail, arc.head) + shortfall / 60 * unless >= arc.gap / 60 - 1e-9


def _seats_by(m: SeatModel, field: str) -> dict[Any, list[Any]]:
    found = defaultdict(list)
    for offer, seats in zip(m.offers, m.pyomo.seats.values(), strict=True):
        found[getattr(offer, field)].append(seats)
    return found
