"""The MILP's constraints, one function a family. docs/method/breakdowns.md gives the equations."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from solver.engines.seats.problem import Arc, arrival, departure

if TYPE_CHECKING:
    from solver.engines.seats.model import SeatModel

Rows = Iterator[Any]


def running_time(m: SeatModel) -> Rows:
    for row in m.rows:
        if span := m.problem.runs.get(row):
            starting, braking = m.problem.losses(row)
            lost = starting / 60 * m.stands(row) + braking / 60 * m.stands(row + 1)
            running = m.apart(departure(row), arrival(row + 1)) - lost
            yield running >= span.least / 60
            if span.most is not None:
                yield running <= span.most / 60


def dwell_time(m: SeatModel) -> Rows:
    for row in m.rows:
        if span := m.problem.dwells.get(row):
            dwell, least = m.apart(arrival(row), departure(row)), span.least
            serves = m.pyomo.serves[row] if row in m.seating.stops else 0
            if row in m.problem.passes:
                room = m.latest[departure(row)] - m.earliest[arrival(row)]
                yield dwell >= (m.stands(row) + (m.problem.boarding - 1) * serves) / 60
                yield dwell <= min(room, room if span.most is None else span.most) / 60 * m.stands(
                    row
                )
                continue
            yield dwell >= (least + max(m.problem.boarding - least, 0) * serves) / 60
            if span.most is not None:
                yield dwell <= span.most / 60


def turn_time(m: SeatModel) -> Rows:
    for row in m.rows:
        if row in m.problem.turns and (arc := m.problem.turn_arc(row)).head in m.latest:
            yield _holds(m, arc)


def blockage(m: SeatModel) -> Rows:
    """With the planned order too, where reordering is switched off."""
    for arc in m.dispatcher.standing:
        if arc.head in m.latest and m.shortfall(arc) > 0:
            yield _holds(m, arc)


def one_track(m: SeatModel) -> Rows:
    for claim in m.routed:
        yield sum(m.uses(claim, track) for track in m.occupation.claims[claim].options) == 1


def same_track(m: SeatModel) -> Rows:
    for (one, other), shares in m.pyomo.shares.items():
        for track in m.occupation.claims[one].options:
            if track in m.occupation.claims[other].options:
                yield shares >= m.uses(one, track) + m.uses(other, track) - 1


def headway(m: SeatModel) -> Rows:
    """On the line at entry and exit, against opposing trains, and on station tracks."""
    for pair in m.pairs:
        apart = 1 - m.pyomo.shares[pair] if pair in m.pyomo.shares else 0
        leads = m.leads(pair)
        for claims, reversed_ in ((pair, 1 - leads), (pair[::-1], leads)):
            if isinstance(reversed_, int) and reversed_:
                continue
            for arc in m.occupation.arcs(*claims):
                if m.shortfall(arc) > 0:
                    yield _holds(m, arc, reversed_ + apart)


def group_size(m: SeatModel) -> Rows:
    for to, seats in _seats_by(m, "to").items():
        yield sum(seats) <= m.seating.groups[to]


def free_seats(m: SeatModel) -> Rows:
    for on, seats in _seats_by(m, "on").items():
        yield sum(seats) <= m.seating.free[m.problem.train[on]] * m.pyomo.serves[on]
    for train, seats in _seats_by(m, "train").items():
        yield sum(seats) <= m.seating.free[train]


def stop_for_group(m: SeatModel) -> Rows:
    serves = m.pyomo.serves
    for index, offer in enumerate(m.seating.offers):
        most = min(m.seating.free[offer.train], m.seating.groups[offer.to])
        yield m.pyomo.seats[index] <= most * serves[offer.off]
        yield serves[offer.off] <= serves[offer.on]
    for row in m.seating.stops:
        if row in m.problem.passes:
            yield serves[row] <= m.stands(row)


def platform(m: SeatModel) -> Rows:
    routed = set(m.routed)
    for row, serves in m.pyomo.serves.items():
        if (stay := m.occupation.stay_of[row]) in routed:
            yield (
                sum(m.uses(stay, track) for track in m.occupation.claims[stay].platforms) >= serves
            )


def transfer(m: SeatModel) -> Rows:
    for row in sorted(m.dispatcher.boarding):
        arc = Arc(m.problem.pulled_in, departure(row), m.problem.rules.boarding_dwell)
        if m.shortfall(arc) > 0:
            yield _holds(m, arc, 1 - m.pyomo.serves[row])


def objectives(m: SeatModel) -> Rows:
    """What a lexicographic end, or the usual practice, holds fixed."""
    if m.goal.least_saved:
        yield m.saved() >= m.goal.least_saved
    if m.goal.most_delay < math.inf:
        yield m.delay() <= m.goal.most_delay + 1e-4
    if m.goal.stops is not None:
        yield from (serves == int(row in m.goal.stops) for row, serves in m.pyomo.serves.items())


FAMILIES = (
    running_time,
    dwell_time,
    turn_time,
    blockage,
    one_track,
    same_track,
    headway,
    group_size,
    free_seats,
    stop_for_group,
    platform,
    transfer,
    objectives,
)


def _holds(m: SeatModel, arc: Arc, unless: Any = 0) -> Any:
    return m.apart(arc.tail, arc.head) + max(m.shortfall(arc), 0) * unless >= arc.gap / 60 - 1e-9


def _seats_by(m: SeatModel, field: str) -> dict[Any, list[Any]]:
    found = defaultdict(list)
    for index, offer in enumerate(m.seating.offers):
        found[getattr(offer, field)].append(m.pyomo.seats[index])
    return found
