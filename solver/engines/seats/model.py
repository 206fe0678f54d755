"""Hong et al.'s MILP, over the units and the conflicts that are known to matter.

Whatever it leaves out is only relaxed, so its bound holds for the whole. Times are in minutes.
"""

from collections.abc import Callable, Sequence
from itertools import combinations
from typing import Any

import numpy as np
import pyomo.environ as pyo

from solver.engines.seats.conflicts import PLACES, Claim, Conflict
from solver.engines.seats.constraints import FAMILIES, Arc
from solver.engines.seats.legs import Legs, Way
from solver.engines.seats.seat_assignment import Offer, Seating
from solver.engines.timetable.graph.line_gaps import line_gaps
from solver.engines.timetable.graph.records import NONE, RUN, Records

_LEAST_WEIGHT = 1e-7  # a second. Anything less only breaks ties.


class SeatModel:
    """Only plans whose trains cost at most `ceiling` are of interest, which narrows the windows."""

    def __init__(
        self,
        legs: Legs,
        seating: Seating,
        offers: Sequence[Offer],
        conflicts: set[Conflict],
        ceiling: float,
    ) -> None:
        self.legs, self.seating, self.offers, self.ceiling = legs, seating, offers, ceiling
        self.conflicts = sorted(conflicts)
        self.stops = sorted({stop for offer in offers for stop in offer.stops})
        contested = {claim.leg for conflict in conflicts for claim in conflict} - {NONE}
        boarded = {legs.at_station(row)[0] for row, _ in self.stops}
        units = legs.disturbed_units() | set(legs.unit[list(contested | boarded)].tolist())
        own = [leg for unit in sorted(units) for leg in legs.of_unit(unit)]
        self._weight = {
            leg: w * (w > _LEAST_WEIGHT) for leg in own for w in [legs.events["weight"].item(leg)]
        }
        self.ways = {
            leg: _distinct(legs.ways(leg), leg in contested, leg in boarded) for leg in own
        }
        self.earliest, self.latest = {NONE: 0}, {NONE: 0}
        self._set_windows()

        self.pyomo = model = pyo.ConcreteModel()
        model.wait = pyo.Var(
            own, bounds=lambda _, at: (0, (self.latest[at] - self.earliest[at]) / 60)
        )
        model.serves = pyo.Var(self.stops, domain=pyo.Binary)
        model.seats = pyo.Var(range(len(offers)), domain=pyo.NonNegativeReals)
        model.delay, model.saved = pyo.Var(), pyo.Var()
        model.choices = pyo.VarList(domain=pyo.Binary)
        self.takes: dict[int, list[Any]] = {}
        self.by_manner: set[int] = set()
        for leg in sorted(own, key=lambda at: legs.links["kind"][at] == RUN):
            self.takes[leg] = self._by_manner(leg) or self._choice(leg)
        self.orders: dict[tuple[Claim, Claim], tuple[Any, list[Arc]]] = {}
        for conflict in self.conflicts:
            for one, other in combinations(conflict, 2):
                self._order(one, other, len(conflict) == 2 and self.is_certain(one, other))
        for family in FAMILIES:
            model.add_component(family.__name__, rows := pyo.ConstraintList())
            for row in family(self):
                if not isinstance(row, bool) or not row:
                    rows.add(pyo.Constraint.Infeasible if row is False else row)
        model.cost = pyo.Objective(expr=model.delay - model.saved)

    def wait(self, leg: int) -> Any:
        """How long after its earliest a leg starts."""
        return self.pyomo.wait[leg] if leg in self.ways else 0

    def apart(self, one: int, other: int) -> Any:
        return self.wait(other) - self.wait(one) + (self.earliest[other] - self.earliest[one]) / 60

    def of_way(self, leg: int, value: Callable[[Way], float]) -> Any:
        """A property of whichever way is taken."""
        values = list(map(value, self.ways[leg]))
        pairs = zip(values, self.takes[leg], strict=True)
        return values[-1] + sum((own - values[-1]) * at for own, at in pairs if own != values[-1])

    def uses(self, claim: Claim) -> Any:
        def is_there(way: Way) -> int:
            shares = (False, way.link.shares, way.link.shares_out)[claim.field]
            return int(getattr(way.link, PLACES[claim.field]) == claim.place and not shares)

        return 1 if claim.leg == NONE else self.of_way(claim.leg, is_there)

    def is_certain(self, *claims: Claim) -> bool:
        return all(isinstance(uses := self.uses(at), int) and uses == 1 for at in claims)

    def delay(self) -> Any:
        """What the trains cost: that of the first plan, and what changes."""
        return self._cost_when_earliest + sum(
            60 * weight * self.wait(leg) + self.of_way(leg, lambda way: way.link.cost)
            for leg, weight in self._weight.items()
        )

    def steps(self) -> Records:
        """What the variables' values say."""
        steps = self.legs.steps.copy()
        taken = {leg: self._way_taken(leg) for leg in self.ways}
        for leg, ways in self.ways.items():
            if leg in self.by_manner:
                tail = (
                    taken[leg - 1].link.head
                    if len({at.link.tail for at in ways}) > 1
                    else ways[0].link.tail
                )
                ends = tail, taken[leg + 1].link.tail
                taken[leg] = next(at for at in ways if (at.link.tail, at.link.head) == ends)
            # Rounding all times alike keeps the gaps, which are whole seconds.
            waited = int(60 * (self.wait(leg).value or 0) + 0.2)
            steps["link"][leg], steps["start"][leg] = taken[leg].number, self.earliest[leg] + waited
        is_last = self.legs.links["head"] == NONE
        steps["end"] = np.where(is_last, steps["start"], np.roll(steps["start"], -1))
        return steps

    def _way_taken(self, leg: int) -> Way:
        values = [pyo.value(at, exception=False) for at in self.takes[leg]]
        return self.ways[leg][int(np.argmax([0.5 if at is None else at for at in values]))]

    def _set_windows(self) -> None:
        legs, events, earliest, latest = self.legs, self.legs.events, self.earliest, self.latest
        least = {}
        for leg, ways in self.ways.items():
            earliest[leg] = max(earliest.get(leg, 0), events["earliest"].item(leg))
            self.ways[leg] = ways = [way for way in ways if way.link.closes >= earliest[leg]]
            earliest[leg] = max(earliest[leg], min(way.link.opens for way in ways))
            least[leg] = min(way.link.least for way in ways)
            if ways[0].link.head != NONE:
                earliest[leg + 1] = earliest[leg] + least[leg]
        self._cost_when_earliest = legs.cost + sum(
            weight * (earliest[leg] - legs.steps["start"].item(leg)) - legs.links["cost"].item(leg)
            for leg, weight in self._weight.items()
        )
        spare = max(self.ceiling - self._cost_when_earliest, 0)
        for leg, weight in reversed(self._weight.items()):
            time = min(
                events["latest"].item(leg), earliest[leg] + spare / weight if weight else np.inf
            )
            if legs.links["head"][leg] != NONE:
                time = min(time, latest[leg + 1] - least[leg])
            latest[leg] = max(int(time), earliest[leg])

    def _choice(self, leg: int) -> list[Any]:
        others = [self.pyomo.choices.add() for _ in self.ways[leg][1:]]
        return [*others, 1 - sum(others)]

    def _by_manner(self, leg: int) -> list[Any] | None:
        """A run needs no choice of its own if the stops at its two ends settle it, each by itself.

        The shares that stand for one are right for whatever adds up over the two ends.
        """
        links = [way.link for way in self.ways[leg]]
        tails, heads = ({getattr(at, end) for at in links} for end in ("tail", "head"))
        ends = {(at.tail, at.head): np.array([at.least, at.most]) for at in links}
        tail, head = links[0].tail, links[0].head
        if (
            links[0].kind != RUN
            or heads != {way.link.tail for way in self.ways[leg + 1]}
            or (leg not in self.legs.first and tails != {at.link.head for at in self.ways[leg - 1]})
            or len({(at.line, at.opens, at.closes) for at in links}) > 1
            or not len(links) == len(ends) == len(tails) * len(heads)
            or any(
                (ends[t, h] + ends[tail, head] != ends[t, head] + ends[tail, h]).any()
                for t, h in ends
            )
        ):
            return None
        self.by_manner.add(leg)
        others = [
            self.reaches(leg - 1, at.tail)
            if at.head == head
            else self.leaves(leg + 1, at.head)
            if at.tail == tail
            else 0
            for at in links[1:]
        ]
        return [1 - sum(others), *others]

    def reaches(self, leg: int, event: int) -> Any:
        return self.of_way(leg, lambda way: int(way.link.head == event))

    def leaves(self, leg: int, event: int) -> Any:
        return self.of_way(leg, lambda way: int(way.link.tail == event))

    def _order(self, one: Claim, other: Claim, is_either: bool) -> None:
        """For each way round: 1 if the first has left before the second comes, and what it takes."""
        if (one, other) in self.orders:
            return
        arcs = [self._arcs(one, other), self._arcs(other, one)]
        ahead: list[Any] = [0 if at is None else self.pyomo.choices.add() for at in arcs]
        if is_either and one.run != NONE and arcs != [None, None]:
            ahead = (
                [1, 0]
                if arcs[1] is None
                else [0, 1]
                if arcs[0] is None
                else [ahead[0], 1 - ahead[0]]
            )
        self.orders[one, other], self.orders[other, one] = zip(
            ahead, (at or [] for at in arcs), strict=True
        )

    def _arcs(self, ahead: Claim, behind: Claim) -> list[Arc] | None:
        """`None` if that order cannot be."""
        clear = ahead.freed, behind.taken, ahead.lag - behind.lead
        arcs = [Arc(*clear)]
        if ahead.run != NONE:
            gaps = line_gaps(self.legs.graph, np.array(ahead.run), np.array(behind.run))
            if not gaps.allowed:
                return None
            arcs = [
                Arc(ahead.taken, behind.taken, ahead.lead - behind.lead + int(gaps.entry)),
                Arc(ahead.freed, behind.freed, ahead.lag - behind.lag + int(gaps.exit)),
            ]
            if gaps.opposed:
                arcs = [Arc(*clear[:2], clear[2] + int(gaps.entry))]
        in_time = all(self.earliest[tail] + gap <= self.latest[head] for tail, head, gap in arcs)
        return arcs if in_time else None


def _distinct(ways: Sequence[Way], is_contested: bool, is_boarded: bool) -> list[Way]:
    """Where nothing is known to be in the way, one track will do for all."""
    found: dict[object, Way] = {}
    for way in sorted(ways, key=lambda at: is_boarded and not all(at.boards)):
        anywhere = way.link._replace(line=NONE, pool=NONE, pool_out=NONE, dislike=0, planned=True)
        found.setdefault(way.number if is_contested else anywhere, way)
    return list(found.values())
