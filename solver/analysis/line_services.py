"""What each line does around a disruption: where it runs, turns, goes round or is cancelled."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Literal, NamedTuple

import numpy as np

from solver.checking.movements import Movements
from solver.model.network import Network
from solver.model.network.call_table import Flags, Ints
from solver.model.plan import Plan
from solver.model.scenario.closures import closures, sections_of
from solver.model.scenario.disruptions import Delay, Disruption

State = Literal["runs", "cancelled", "diverted"]


class LineService(NamedTuple):
    """Of a line's `trains` that meet the disruption, and by what most of those do.

    `route` is the longest of theirs, and `states` has one for each of its runs. The disruption lies
    between its places `enters` and `clears`. A `diversion` has the stations of a way round.
    """

    line: str
    route: tuple[str, ...]
    states: tuple[State, ...]
    enters: int
    clears: int
    turns: frozenset[str]
    trains: int
    cut: int
    diverted: int
    diversion: tuple[str, ...]
    longest_delay: int


def places_of(network: Network, disruptions: Sequence[Disruption]) -> list[Disruption]:
    """One for each place, over all the time that it is disrupted. Delays count only if alone."""
    found: dict[frozenset[int], Disruption] = {}
    for each in disruptions:
        if sections := frozenset(sections_of(network, each)):
            known = found.get(sections, each)
            times = {"start": min(known.start, each.start), "end": max(known.end, each.end)}
            found[sections] = known.model_copy(update=times)
    delays = sorted((at for at in disruptions if isinstance(at, Delay)), key=lambda at: -at.minutes)
    return list(found.values()) or [*delays[:1]]


def line_services(network: Network, plan: Plan, disruption: Disruption) -> list[LineService]:
    """The lines with the most changed trains first. All routes lead the same way through it."""
    moves = Movements(network, network.rules, plan)
    calls, network = network.timetable.calls, network.timetable
    if isinstance(disruption, Delay):
        own = network.trains[disruption.train].calls
        place = [call.station for call in own].index(disruption.station)
        sections = [network.neighbours[own[place].station][own[place + 1].station]]
        hit = np.isin(calls.section, sections) & (calls.departure >= disruption.start)
        hit &= calls.departure <= (own[place].departure or 0) + disruption.seconds
    else:
        sections = sections_of(network, disruption)
        during = (disruption.start <= calls.departure) & (calls.departure < disruption.end)
        hit = np.isin(calls.section, sections) & during
    trains = np.unique(calls.train[hit])
    shut = [at.section for at in closures(network, [disruption]) if at.closes_every_track(network)]
    found = [
        _service(moves, trains[calls.line[trains] == line], sections, shut)
        for line in np.unique(calls.line[trains]).tolist()
    ]
    found.sort(key=lambda each: (-each.cut - each.diverted, -each.trains, each.line))
    return list(_one_way(found))


def _service(moves: Movements, trains: Ints, sections: list[int], shut: list[int]) -> LineService:
    calls, rows = moves.planned, np.isin(moves.planned.train, trains)
    longest = moves.network.trains[calls.train_ids[trains[np.diff(calls.first)[trains].argmax()]]]
    route = tuple(call.station for call in longest.calls)
    along = [moves.network.neighbours[here][there] for here, there in pairwise(route)]
    inside = [place for place, section in enumerate(along) if section in sections]

    def trains_with(runs: Flags) -> int:
        return len(np.unique(calls.train[rows & runs]))

    def state(section: int) -> State:
        on_it = rows & (calls.section == section)
        counts = [
            int((on_it & at).sum()) for at in (moves.departs, moves.cancelled, moves.bypassed)
        ]
        if 2 * counts[0] > sum(counts) and section not in shut:
            return "runs"
        return "diverted" if counts[2] > counts[1] else "cancelled"

    turns, diversions = moves.turns, [at for at in moves.diversions if at.of in trains]
    turning = np.append(*(at[turns.short & turns.new] for at in (turns.arriving, turns.departing)))
    ways = Counter(
        tuple(map(moves.station, range(each.first, each.last + 1))) for each in diversions
    )
    late = np.maximum(moves.arrival_delay, moves.departure_delay)[np.isin(calls.known_as, trains)]
    return LineService(
        line=longest.line,
        route=route,
        states=tuple(map(state, along)),
        enters=inside[0],
        clears=inside[-1] + 1,
        turns=frozenset(map(moves.station, turning[rows[turning]].tolist())),
        trains=len(trains),
        cut=trains_with(moves.cancelled),
        diverted=len(diversions),
        diversion=max(ways, key=ways.__getitem__, default=()),
        longest_delay=int(late.max()),
    )


def _one_way(services: list[LineService]) -> Iterator[LineService]:
    before, after = set[str](), set[str]()
    for each in services:
        near, far = set(each.route[: each.enters + 1]), set(each.route[each.clears :])
        if len(near & after) + len(far & before) > len(near & before) + len(far & after):
            last, near, far = len(each.states), far, near
            each = each._replace(route=each.route[::-1], states=each.states[::-1])
            each = each._replace(enters=last - each.clears, clears=last - each.enters)
        before, after = before | near, after | far
        yield each
