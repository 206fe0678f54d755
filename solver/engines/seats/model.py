"""Hong et al.'s MILP, over the trains and the pairs of claims that are known to matter.

Whatever it leaves out is only relaxed, so its bound holds for the whole. Times are minutes late.
"""

import math
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import pyomo.environ as pyo

from solver.engines.seats.constraints import FAMILIES
from solver.engines.seats.cuts import CUTS
from solver.engines.seats.dispatcher import ConflictResolver, Draft, SeatSolution
from solver.engines.seats.problem import Arc, arrival, departure
from solver.engines.seats.track_claims import Pair

HORIZON = 6 * 3600
"""No train ends later than this after the time that the blockage alone would allow it."""
TOLERANCE = 0.004


class Goal(NamedTuple):
    """Minimise the weighted delay times `per_minute`, plus `price` a passenger left behind."""

    price: float = 0.0
    per_minute: float = 1.0
    least_saved: int = 0
    most_delay: float = math.inf
    stops: frozenset[int] | None = None  # exactly these are made for passengers

    def cost(self, solution: SeatSolution, most: int) -> float:
        fits = solution.saved >= self.least_saved and solution.delay <= self.most_delay + TOLERANCE
        if not fits or self.stops not in (None, solution.serves):
            return math.inf
        return self.per_minute * solution.delay + self.price * (most - solution.saved)


class SeatModel:
    """Only plans that cost at most `ceiling` are of interest, which narrows the windows."""

    def __init__(
        self,
        dispatcher: ConflictResolver,
        earliest: Sequence[int],
        trains: set[int],
        pairs: set[Pair],
        goal: Goal,
        ceiling: float,
    ) -> None:
        self.dispatcher, self.goal, self.earliest = dispatcher, goal, earliest
        self.problem = problem = dispatcher.problem
        self.occupation, self.seating = dispatcher.occupation, dispatcher.seating
        self.rows = [row for train in sorted(trains) for row in problem.rows_of(train)]
        self.pairs = sorted(pairs)
        self.latest = self._latest(trains, ceiling)
        self.pyomo = model = pyo.ConcreteModel()
        self._declare()
        for family in (*FAMILIES, *CUTS):
            model.add_component(family.__name__, rows := pyo.ConstraintList())
            for row in family(self):
                if not isinstance(row, bool) or not row:
                    rows.add(pyo.Constraint.Infeasible if row is False else row)
        left_behind = self.seating.most - self.saved()
        model.cost = pyo.Objective(expr=goal.per_minute * self.delay() + goal.price * left_behind)

    def late(self, event: int) -> Any:
        if event in self.latest:
            return self.pyomo.late[event]
        return (self.earliest[event] - self.problem.planned[event]) / 60

    def apart(self, tail: int, head: int) -> Any:
        """The minutes from one event to another."""
        planned = self.problem.planned
        return self.late(head) - self.late(tail) + (planned[head] - planned[tail]) / 60

    def shortfall(self, arc: Arc) -> float:
        """The most minutes by which the arc could be broken: its big M."""
        tail = self.latest.get(arc.tail, self.earliest[arc.tail])
        return (tail + arc.gap - self.earliest[arc.head]) / 60

    def stands(self, row: int) -> Any:
        return self._stands.get(row, 0)

    def uses(self, claim: int, track: int) -> Any:
        options = self.occupation.claims[claim].options
        return (
            int(track in options)
            if len(options) == 1 or track not in options
            else self.pyomo.uses[claim, track]
        )

    def delay(self) -> Any:
        problem = self.problem
        return sum(
            weight * self.late(problem.last_event(at))
            for at, weight in enumerate(problem.weight)
            if weight
        )

    def saved(self) -> Any:
        return sum(self.pyomo.seats.values())

    def order_of(self, pair: Pair) -> tuple[Pair, bool]:
        """The pair whose order decides, and whether it is the same way round.

        Trains that come in on one track reach the station in the order in which they ran.
        """
        claims, run_of = self.occupation.claims, self.occupation.run_of
        one, other = (run_of.get(claims[at].rows[0] - 1) for at in pair)
        if claims[pair[0]].is_run or one is None or other is None:
            return pair, True
        runs = min(one, other), max(one, other)
        return (runs, one < other) if runs in self.on_one_track else (pair, True)

    def leads(self, pair: Pair) -> Any:
        """1 if the pair's first claim goes first."""
        decisive, same_way = self.order_of(pair)
        order = self.settled.get(decisive, None)
        order = self.pyomo.leads[decisive] if order is None else order
        return order if same_way else 1 - order

    def draft(self) -> Draft:
        """What the variables' values say."""
        model, planned, claims = self.pyomo, self.problem.planned, self.occupation.claims
        times, tracks = list(self.earliest), [claim.planned for claim in claims]
        for event, late in model.late.items():
            if late.value is not None:  # rounding all times alike keeps the gaps, which are whole
                times[event] = planned[event] + math.floor(60 * late.value + 0.2)
        for claim, track in _chosen(model.uses):
            tracks[claim] = track
        serves, stands = frozenset(_chosen(model.serves)), frozenset(_chosen(model.stands))
        served = {self.occupation.stay_of[row] for row in serves}
        for index, claim in enumerate(claims):  # the model has no track for most of them
            allowed = claim.platforms if index in served else claim.options
            tracks[index] = tracks[index] if tracks[index] in allowed else allowed[0]
        return Draft(serves, stands - serves, times, tracks)

    def start_from(self, solution: SeatSolution) -> None:
        """Give the binary variables a solution's values."""
        model, occupation = self.pyomo, self.occupation
        for row, stands in model.stands.items():
            stands.value = int(row in solution.stands or row in solution.serves)
        for row, serves in model.serves.items():
            serves.value = int(row in solution.serves)
        for (claim, track), uses in model.uses.items():
            uses.value = int(solution.tracks[claim] == track)
        times = solution.times
        for (one, other), leads in model.leads.items():
            first, second = (times[occupation.claims[at].taken] for at in (one, other))
            is_apart = occupation.are_apart(one, other, times)
            leads.value = int(occupation.follows(one, other, times) if is_apart else first < second)

    def trains_of(self, binary: Any) -> list[int]:
        """The trains whose choice a variable is."""
        family, index, claims = binary.parent_component(), binary.index(), self.occupation.claims
        if family is self.pyomo.stands or family is self.pyomo.serves:
            return [self.problem.train[index]]
        own = index if family is self.pyomo.leads else index[:1]
        return [self.problem.train[row] for claim in own for row in claims[claim].rows]

    def _latest(self, trains: set[int], ceiling: float) -> dict[int, int]:
        problem, goal, earliest = self.problem, self.goal, self.earliest
        ends = list(map(problem.last_event, range(len(problem.weight))))
        least = sum(
            w * (earliest[at] - problem.planned[at])
            for w, at in zip(problem.weight, ends, strict=True)
        )
        most = min(goal.most_delay, ceiling / goal.per_minute if goal.per_minute else math.inf)
        spare, latest = max(0.0, 60 * (most + TOLERANCE) - least), {}
        for train in sorted(trains):
            events = [
                at
                for row in problem.rows_of(train)
                for at in (arrival(row), departure(row))
                if problem.is_open(at)
            ]
            if events:
                weight = problem.weight[train]
                time = earliest[events[-1]] + int(
                    min(HORIZON, spare / weight if weight else HORIZON)
                )
                for event in reversed(events):
                    latest[event] = time = max(time, earliest[event])
                    row = event // 2
                    span = (
                        problem.dwells.get(row)
                        if event == departure(row)
                        else problem.runs.get(row - 1)
                    )
                    time -= span.least if span else 0
        return latest

    def _declare(self) -> None:
        model, problem, claims = self.pyomo, self.problem, self.occupation.claims
        windows = {
            at: ((self.earliest[at] - problem.planned[at]) / 60, (time - problem.planned[at]) / 60)
            for at, time in self.latest.items()
        }
        model.late = pyo.Var(list(windows), bounds=windows)
        passes = [row for row in self.rows if row in problem.passes and problem.may_stand(row)]
        model.stands = pyo.Var(passes, domain=pyo.Binary)
        self._stands = dict(model.stands.items())
        model.serves = pyo.Var(sorted(self.seating.stops), domain=pyo.Binary)
        model.seats = pyo.Var(range(len(self.seating.offers)), domain=pyo.NonNegativeReals)
        self.routed = sorted(
            {at for pair in self.pairs for at in pair if len(claims[at].options) > 1}
        )
        model.uses = pyo.Var(
            [(at, track) for at in self.routed for track in claims[at].options], domain=pyo.Binary
        )
        forced = {pair for pair in self.pairs if all(len(claims[at].options) == 1 for at in pair)}
        self.on_one_track = {
            pair for pair in forced if claims[pair[0]].is_run and self._same_way(pair)
        }
        self.settled = {
            pair: order for pair in forced if (order := self._only_order(pair)) is not None
        }
        decisive = [pair for pair in self.pairs if self.order_of(pair)[0] == pair]
        model.leads = pyo.Var(
            [pair for pair in decisive if pair not in self.settled], domain=pyo.Binary
        )
        model.shares = pyo.Var([pair for pair in self.pairs if pair not in forced], bounds=(0, 1))

    def _same_way(self, pair: Pair) -> bool:
        one, other = (self.problem.calls.forward[self.occupation.claims[at].rows[0]] for at in pair)
        return bool(one == other)

    def _only_order(self, pair: Pair) -> int | None:
        for order, (ahead, behind) in enumerate((pair, pair[::-1])):
            for tail, head, gap in self.occupation.arcs(ahead, behind):
                if self.earliest[tail] + gap > self.latest.get(head, self.earliest[head]):
                    return order
        return None


def _chosen(variables: Any) -> Iterator[Any]:
    return (key for key, variable in variables.items() if (variable.value or 0) > 0.5)
