"""Where the units of a solution are in each other's way."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from solver.engines.seats.legs import Legs
from solver.engines.timetable.graph.line_gaps import line_gaps
from solver.engines.timetable.graph.records import FOREVER, NONE, RUN, STAY, TURN, Records
from solver.model.network.call_table import Flags, Ints
from solver.runtime.arrays import overlaps

PLACES = ("line", "pool", "pool_out")


class Arc(NamedTuple):
    """The leg `head` starts at least `gap` seconds after `tail`."""

    tail: int
    head: int
    gap: int


class Claim(NamedTuple):
    """A line track or a pool is held from `lead` after one leg starts to `lag` after another does.

    What is settled has no legs, and counts from midnight.
    """

    leg: int
    field: int  # the one of `PLACES` in which a link names the place
    place: int
    run: int
    taken: int
    lead: int
    freed: int
    lag: int


Conflict = tuple[Claim, ...]
"""Two runs on a line track, or one more unit than a pool has tracks."""


def conflicts_in(legs: Legs, steps: Records) -> set[Conflict]:
    """Units that share a track as their timetable does are left out."""
    time = np.append(steps["start"], 0)
    found = [*_on_the_line(legs, _runs(legs, steps), time), *_in_stations(legs, steps, time)]
    return {tuple(sorted(claims)) for claims in found if any(at.leg != NONE for at in claims)}


def in_order(legs: Legs, ahead: Claim, behind: Claim) -> list[Arc] | None:
    """What it takes for one claim to follow another on a track, or `None` if it may not."""
    after_it = Arc(ahead.freed, behind.taken, ahead.lag - behind.lead)
    if ahead.run == NONE:
        return [after_it]
    gaps = line_gaps(legs.graph, np.array(ahead.run), np.array(behind.run))
    if not gaps.allowed:
        return None
    if gaps.opposed:
        return [after_it._replace(gap=after_it.gap + int(gaps.entry))]
    return [
        Arc(ahead.taken, behind.taken, ahead.lead - behind.lead + int(gaps.entry)),
        Arc(ahead.freed, behind.freed, ahead.lag - behind.lag + int(gaps.exit)),
    ]


def along_common_ways(legs: Legs, conflicts: Iterable[Conflict]) -> Iterator[Conflict]:
    """Trains that meet on one section tend to meet on the others that they share."""
    for one, other, *_ in conflicts:
        if NONE not in (one.run, one.leg, other.leg):
            own, others = legs.runs_of_train(one.leg), legs.runs_of_train(other.leg)
            for both in (sorted((own[way], others[way])) for way in own.keys() & others):
                links = legs.links[both]
                if links["line"][0] == links["line"][1] and both[0] != both[1]:
                    yield tuple(map(Claim._make, _running(np.array(both), links).tolist()))


def _claims(*columns: Ints | int) -> Ints:
    return np.stack(np.broadcast_arrays(*columns), axis=1)


def _running(leg: Ints, links: Records) -> Ints:
    return _claims(leg, 0, links["line"], links["run"], leg, 0, leg + 1, 0)


def _runs(legs: Legs, steps: Records) -> Ints:
    links, fixed = legs.graph.links[steps["link"]], legs.graph.fixed_runs
    leg = np.flatnonzero(links["kind"] == RUN)
    settled = _claims(
        NONE, 0, fixed["line"], fixed["run"], NONE, fixed["start"], NONE, fixed["end"]
    )
    return np.concatenate([_running(leg, links[leg]), settled])


def _on_the_line(legs: Legs, claims: Ints, time: Ints) -> Iterator[Conflict]:
    graph, (_, _, line, run, taken, lead, freed, lag) = legs.graph, claims.T
    enters, leaves = time[taken] + lead, time[freed] + lag
    margin = FOREVER if graph.keep_order else np.maximum(graph.runs["headway"][run], graph.crossing)
    one, other = overlaps(line, enters, leaves + margin)

    def follows(ahead: Ints, behind: Ints) -> Flags:
        gaps = line_gaps(graph, run[ahead], run[behind])
        passed = np.where(gaps.opposed, leaves[ahead], enters[ahead])
        at_exit = gaps.opposed | (leaves[behind] - leaves[ahead] >= gaps.exit)
        return gaps.allowed & (enters[behind] - passed >= gaps.entry) & at_exit

    clash = ~follows(one, other) & ~follows(other, one)
    for pair in np.stack([one[clash], other[clash]], axis=1):
        yield tuple(map(Claim._make, claims[pair].tolist()))


def _in_stations(legs: Legs, steps: Records, time: Ints) -> Iterator[Conflict]:
    graph, leg, shunt = legs.graph, np.arange(len(steps)), legs.graph.shunt_time
    links, fixed = graph.links[steps["link"]], graph.fixed_holds
    stays, clear = np.isin(links["kind"], (STAY, TURN)), links["headway"]
    inward = _claims(leg, 1, links["pool"], NONE, leg, 0, leg + stays, clear + shunt * ~stays)
    outward = _claims(leg, 2, links["pool_out"], NONE, leg + 1, -shunt, leg + 1, clear)
    settled = _claims(NONE, 1, fixed["pool"], NONE, NONE, fixed["start"], NONE, fixed["end"])
    claims = np.concatenate(
        [inward[~links["shares"]], outward[~links["shares_out"]], settled[fixed["shares"] == 0]]
    )
    claims = claims[claims[:, 2] != NONE]
    _, _, pool, _, taken, lead, freed, lag = claims.T
    there, coming = overlaps(pool, time[taken] + lead, time[freed] + lag)
    for last in np.flatnonzero(np.bincount(coming, minlength=len(pool)) >= graph.capacity[pool]):
        crowd = [last, *there[coming == last][-graph.capacity[pool[last]] :]]
        yield tuple(map(Claim._make, claims[crowd].tolist()))
