"""Constraints that every whole solution keeps anyway. They tighten the relaxation."""

from __future__ import annotations

from bisect import bisect_left
from collections import defaultdict
from itertools import accumulate, permutations
from typing import TYPE_CHECKING, Any

from solver.engines.seats.constraints import Rows
from solver.engines.seats.problem import arrival, departure

if TYPE_CHECKING:
    from solver.engines.seats.model import SeatModel


def following(m: SeatModel) -> Rows:
    """Behind another train, one is no sooner than that could be, with its stops. No big M."""
    for pair in m.pairs:
        leads = m.leads(pair)
        if pair in m.pyomo.shares or isinstance(leads, int):
            continue
        for claims, chosen in ((pair, leads), (pair[::-1], 1 - leads)):
            for tail, head, gap in m.occupation.arcs(*claims):
                wait = (m.earliest[tail] + gap - m.earliest[head]) / 60
                pushed = m.late(head) - (m.earliest[head] - m.problem.planned[head]) / 60
                if wait > 0:
                    yield pushed >= wait * chosen
                lost, most = _lost_by_serving(m, tail)
                if most and wait + most > 0:
                    yield pushed >= wait + lost - (wait + most) * (1 - chosen)


def queueing(m: SeatModel) -> Rows:
    """Each train that goes ahead in a queue adds a headway."""
    claims = m.occupation.claims
    for own, ahead in _ahead(m).items():
        event = claims[own].taken
        ready = {other: m.earliest[claims[other].taken] for other in ahead}
        for since in sorted({min(time, m.earliest[event]) for time in ready.values()}):
            queue = [other for other in ahead if ready[other] >= since]
            entries = (m.occupation.arcs(*pair) for pair in permutations((own, *queue), 2))
            gap = min(arcs[0].gap if arcs else 0 for arcs in entries)
            if (
                event in m.latest
                and len(queue) > 1
                and since + gap * len(queue) > m.earliest[event]
            ):
                wait = gap * sum(ahead[other] for other in queue)
                yield m.late(event) >= (since - m.problem.planned[event] + wait) / 60


def transitivity(m: SeatModel) -> Rows:
    """No three trains are each ahead of the next."""
    ahead = _ahead(m)
    for one, partners in ahead.items():
        for two, three in permutations(partners, 2):
            if one < min(two, three) and three in ahead[two]:
                cycle = partners[two] + ahead[two][three] + ahead[three][one]
                if not isinstance(cycle, int):
                    yield cycle <= 2


def overtaking(m: SeatModel) -> Rows:
    """A train that is overtaken stands aside for two headways."""
    claims, run_of = m.occupation.claims, m.occupation.run_of
    for pair in sorted(m.on_one_track):
        rows = [claims[at].rows[0] + 1 for at in pair]
        onward = run_of.get(rows[0], -1), run_of.get(rows[1], -1)
        if onward not in m.on_one_track:
            continue
        change = m.leads(pair) - m.leads(onward)
        for slow, fast, overtaken in ((0, 1, change), (1, 0, -change)):
            row, coming = rows[slow], m.occupation.arcs(pair[slow], pair[fast])
            if isinstance(overtaken, int) or not coming or row not in m.problem.dwells:
                continue
            least = m.problem.dwells[row].least
            aside = coming[1].gap + m.occupation.arcs(onward[fast], onward[slow])[0].gap
            if aside > least:
                dwell = m.apart(arrival(row), departure(row))
                yield dwell >= (least + (aside - least) * overtaken) / 60
            if aside and row in m.problem.passes:
                yield m.stands(row) >= overtaken


def whole_trains(m: SeatModel) -> Rows:
    """Passengers who need part of one more train need the whole of its stop."""
    seating, serves = m.seating, m.pyomo.serves
    demands = [(list(enumerate(seating.offers)), "on", seating.most, m.goal.least_saved)]
    for to, size in seating.groups.items():
        own = [(index, offer) for index, offer in enumerate(seating.offers) if offer.to == to]
        demands.append(
            (own, "off", size, size - (sum(seating.groups.values()) - m.goal.least_saved))
        )
    for offers, end, most, least in demands:
        free = {getattr(offer, end): seating.free[offer.train] for _, offer in offers}
        carried = sum(m.pyomo.seats[index] for index, _ in offers)
        for stops in {frozenset(free), frozenset(free) & m.problem.passes}:
            room = sum(seats for row, seats in free.items() if row not in stops)
            steps = list(
                accumulate(sorted((free[row] for row in stops), reverse=True), initial=room)
            )
            count = sum(serves[row] for row in sorted(stops))
            if 0 < (needed := bisect_left(steps, most)) < len(steps):
                yield carried <= most - (most - steps[needed - 1]) * (needed - count)
            if 0 < (needed := bisect_left(steps, least)) < len(steps):
                yield count >= needed


CUTS = (following, queueing, transitivity, overtaking, whole_trains)


def _ahead(m: SeatModel) -> dict[int, dict[int, Any]]:
    """By run, and by the others that go its way on its track: 1 if that one goes first."""
    ahead: defaultdict[int, dict[int, Any]] = defaultdict(dict)
    for one, other in sorted(m.on_one_track):
        ahead[other][one] = m.leads((one, other))
        ahead[one][other] = 1 - ahead[other][one]
    return ahead


def _lost_by_serving(m: SeatModel, event: int) -> tuple[Any, float]:
    """The minutes by which extra stops put an event beyond its earliest, and the most they can.

    Only the stops since the train last had to wait count, for a wait may absorb the others.
    """
    problem, terms = m.problem, []
    if event == problem.midnight:
        return 0, 0
    for at in range(event, arrival(problem.rows_of(problem.train[event // 2]).start), -1):
        row = at // 2
        span = problem.dwells.get(row) if at == departure(row) else problem.runs.get(row - 1)
        if span is None or m.earliest[at] - m.earliest[at - 1] > span.least:
            break
        losses = (
            {row: problem.boarding}
            if at == departure(row)
            else dict(zip((row - 1, row), problem.losses(row - 1), strict=True))
        )
        terms += [
            (seconds / 60, m.pyomo.serves[stop])
            for stop, seconds in losses.items()
            if stop in problem.passes and stop in m.seating.stops
        ]
    return sum(minutes * serves for minutes, serves in terms), sum(minutes for minutes, _ in terms)
