"""Hong et al.'s MILP, over the units and the conflicts that are known to matter.

Whatever it leaves out is only relaxed, so its bound holds for the whole. Times are in minutes.
"""

import math
from collections.abc import Iterable, Sequence
from itertools import combinations
from typing import Any

import numpy as np
import pyomo.environ as pyo

from solver.engines.seats.conflicts import PLACES, Arc, Claim, Conflict, in_order
from solver.engines.seats.constraints import CUTS, FAMILIES
from solver.engines.seats.legs import Legs, Way, adds_up
from solver.engines.seats.seat_assignment import Offer, Seating
from solver.engines.timetable.graph.records import NONE, Link, Records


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
        stops = sorted({stop for offer in offers for stop in offer.stops})
        contested = {claim.leg for conflict in conflicts for claim in conflict} - {NONE}
        self.ways = legs.ways_of(contested, {legs.at_station(row)[0] for row, _ in stops})
        self.earliest, self.latest = {NONE: 0}, {NONE: 0}
        self._set_windows()

        self.pyomo = model = pyo.ConcreteModel()
        waits = {leg: (0, (self.latest[leg] - self.earliest[leg]) / 60) for leg in self.ways}
        model.wait = pyo.Var(list(waits), bounds=waits)
        model.serves = pyo.Var(stops, domain=pyo.Binary)
        model.seats = pyo.Var(range(len(offers)), domain=pyo.NonNegativeReals)
        model.delay, model.saved = pyo.Var(), pyo.Var()
        model.choices = pyo.VarList(domain=pyo.Binary)
        self.by_manner = {leg for leg in self.ways if adds_up(self.ways, leg)}
        self.takes = {leg: self._choice(leg) for leg in self.ways if leg not in self.by_manner}
        self.takes |= {leg: self._by_manner(leg) for leg in self.by_manner}
        self.orders: dict[tuple[Claim, Claim], tuple[Any, list[Arc]]] = {}
        for conflict in self.conflicts:
            for one, other in combinations(conflict, 2):
                self._order(one, other)
        for family in (*FAMILIES, *CUTS):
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

    def of_way(self, leg: int, values: Sequence[float]) -> Any:
        """Of a value for each of a leg's ways, that of the one which is taken."""
        pairs = zip(values, self.takes[leg], strict=True)
        return values[0] + sum((own - values[0]) * at for own, at in pairs if own != values[0])

    def visits(self, leg: int, end: str, event: int) -> Any:
        """1 if the leg has this event as its tail or head."""
        return self.of_way(leg, [int(getattr(at.link, end) == event) for at in self.ways[leg]])

    def uses(self, claim: Claim) -> Any:
        def is_there(link: Link) -> int:
            shares = (False, link.shares, link.shares_out)[claim.field]
            return int(getattr(link, PLACES[claim.field]) == claim.place and not shares)

        if claim.leg == NONE:
            return 1
        return self.of_way(claim.leg, [is_there(way.link) for way in self.ways[claim.leg]])

    def on_one_line(self, one: Claim, other: Claim) -> bool:
        """Whether two runs have no other track, so that one of them must go first."""
        uses = self.uses(one), self.uses(other)
        return one.run != NONE and all(isinstance(at, int) and at for at in uses)

    def delay(self) -> Any:
        """All that the trains cost."""
        return self._least_cost + sum(
            60 * self.legs.weight[leg] * self.wait(leg)
            + self.of_way(leg, [way.link.cost for way in ways])
            for leg, ways in self.ways.items()
        )

    def steps(self) -> Records:
        """What the variables' values say."""
        steps = self.legs.steps.copy()
        taken = {leg: self._taken(leg) for leg in self.ways if leg not in self.by_manner}
        for leg, ways in self.ways.items():
            if leg in self.by_manner:
                ends = taken[leg - 1].link.head, taken[leg + 1].link.tail
                taken[leg] = next(at for at in ways if (at.link.tail, at.link.head) == ends)
            # Rounding all times alike keeps the gaps, which are whole seconds.
            waited = int(60 * (self.wait(leg).value or 0) + 0.2)
            steps["link"][leg], steps["start"][leg] = taken[leg].number, self.earliest[leg] + waited
        is_last = self.legs.links["head"] == NONE
        steps["end"] = np.where(is_last, steps["start"], np.roll(steps["start"], -1))
        return steps

    def start_from(self, steps: Records, made: Iterable[Offer]) -> None:
        """Give the binary variables the values of a plan that has the same legs."""
        stops = {stop for offer in made for stop in offer.stops}
        for stop, serves in self.pyomo.serves.items():
            serves.value = int(stop in stops)
        for leg in self.ways.keys() - self.by_manner:
            taken = next(at for at in self.legs.ways(leg) if at.number == steps["link"][leg])
            nearest = max(self.ways[leg], key=lambda at: (at == taken, at.manner == taken.manner))
            for way, takes in zip(self.ways[leg][1:], self.takes[leg][1:], strict=True):
                takes.value = int(way == nearest)
        time = np.append(steps["start"], 0)
        for is_ahead, arcs in self.orders.values():
            if getattr(is_ahead, "domain", None) is pyo.Binary:
                is_ahead.value = int(all(time[at.tail] + at.gap <= time[at.head] for at in arcs))

    def _taken(self, leg: int) -> Way:
        ways = zip(self.ways[leg][1:], self.takes[leg][1:], strict=True)
        return next((way for way, takes in ways if (takes.value or 0) > 0.5), self.ways[leg][0])

    def _set_windows(self) -> None:
        legs, earliest, latest, least = self.legs, self.earliest, self.latest, dict[int, int]()
        for leg, ways in self.ways.items():
            opens = min(way.link.opens for way in ways if way.link.closes >= earliest.get(leg, 0))
            earliest[leg] = max(earliest.get(leg, 0), legs.events["earliest"].item(leg), opens)
            if ways[0].link.head != NONE:
                least[leg] = min(way.link.least for way in ways)
                earliest[leg + 1] = earliest[leg] + least[leg]
        self._least_cost = legs.cost - sum(
            legs.weight[leg] * (legs.steps["start"].item(leg) - earliest[leg])
            + legs.links["cost"].item(leg)
            for leg in self.ways
        )
        spare = max(self.ceiling - self._least_cost, 0)
        for leg in reversed(self.ways):
            affordable = earliest[leg] + spare / legs.weight[leg] if legs.weight[leg] else math.inf
            in_time = latest[leg + 1] - least[leg] if leg in least else math.inf
            time = min(legs.events["latest"].item(leg), affordable, in_time)
            latest[leg] = max(int(time), earliest[leg])

    def _choice(self, leg: int) -> list[Any]:
        others = [self.pyomo.choices.add() for _ in self.ways[leg][1:]]
        return [1 - sum(others), *others]

    def _by_manner(self, leg: int) -> list[Any]:
        """Stand-ins for a choice, which are right for whatever `adds_up` over a run's two ends."""
        first, *others = (way.link for way in self.ways[leg])
        shares = [
            self.visits(leg - 1, "head", at.tail) * int(at.head == first.head)
            + self.visits(leg + 1, "tail", at.head) * int(at.tail == first.tail)
            for at in others
        ]
        return [1 - sum(shares), *shares]

    def _order(self, one: Claim, other: Claim) -> None:
        """For each way round: 1 if the first goes ahead, and the arcs that then hold."""
        if (one, other) in self.orders:
            return
        possible = {
            pair: arcs
            for pair in ((one, other), (other, one))
            if (arcs := in_order(self.legs, *pair)) is not None
            and all(self.earliest[tail] + gap <= self.latest[head] for tail, head, gap in arcs)
        }
        self.orders[one, other] = self.orders[other, one] = 0, []
        ahead = [self.pyomo.choices.add() for _ in possible]
        if possible and self.on_one_line(one, other):
            ahead[-1] = 1 - sum(ahead[:-1])
        self.orders |= {
            pair: (at, possible[pair]) for pair, at in zip(possible, ahead, strict=True)
        }
