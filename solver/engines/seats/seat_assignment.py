"""Which trains could take which group, and who gets the seats once the stops are known."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from solver.engines.timetable.problem.decision_problem import DecisionProblem
from solver.model.network.call_table import ABSENT
from solver.model.plan import NamedReassignment, PlanTable
from solver.model.plan.added_trains import laid_on
from solver.model.scenario.breakdown import Failure, Ride

Group = tuple[int, str]
"""The run on which their train failed, and their destination."""


class Offer(NamedTuple):
    """A train could take a group between the rows `on` and `off`."""

    train: int
    group: Group
    on: int
    off: int

    @property
    def stops(self) -> frozenset[tuple[int, int]]:
        """Each is a row, with the failed run that it is made for."""
        return frozenset((row, self.group[0]) for row in (self.on, self.off))

    def ride(self, problem: DecisionProblem, plan: PlanTable) -> Ride:
        ready = plan.arrival.item(self.group[0] + 1) + problem.rules.boarding_dwell
        return Ride(self.on, self.off, ready)


Seats = dict[Offer, int]


class Seating:
    """Those of the seats `given` by the plan in force whose trains have left are `aboard`.

    `groups` and `free` are the passengers and the seats that remain.
    """

    def __init__(self, problem: DecisionProblem, given: Iterable[NamedReassignment]) -> None:
        self._problem, names = problem, problem.network.calls.train_ids
        self._failed = {at.run: at.breakdown.train for at in problem.failures}
        self.free = [train.free_seats or 0 for train in problem.network.trains.values()]
        self.groups = {
            (at.run, to): size
            for at in problem.failures
            for to, size in at.breakdown.groups.items()
        }
        counts = {(at.train, at.to, at.of): at.passengers for at in given}
        self.aboard: Seats = {}
        for offer in self._offers(problem.earlier):
            run, to = offer.group
            count = counts.get((names[offer.train], to, self._failed[run]))
            if count and problem.departed[offer.on]:
                self.aboard[offer] = count
                self.free[offer.train] -= count
                self.groups[offer.group] -= count

    def offers(self, plan: PlanTable) -> list[Offer]:
        """The trains of a plan that are still to leave, in the order in which they are due."""
        return [at for at in self._offers(plan) if not self._problem.departed[at.on]]

    def seated(self, offers: Sequence[Offer]) -> Seats:
        """As many passengers as these offers can take, earliest trains first."""
        seats, waiting = Counter[Offer](), dict(self.groups)
        for train in dict.fromkeys(offer.train for offer in offers):
            free = self.free[train]
            while free and (chain := _chain(train, offers, seats, waiting, {train})):
                count = min(free, waiting[chain[-1].group], *(seats[at] for at in chain[1::2]))
                for place, offer in enumerate(chain):
                    seats[offer] += -count if place % 2 else count
                waiting[chain[-1].group] -= count
                free -= count
        return {offer: seats[offer] for offer in offers if seats[offer]}

    def seats_in(self, plan: PlanTable) -> Seats:
        """All who get to their destinations with the stops that a plan makes."""
        plan = laid_on(self._problem.network, plan)
        arrive = {at: count for at, count in self.aboard.items() if self.is_made(at, plan)}
        return arrive | self.seated([at for at in self.offers(plan) if self.is_made(at, plan)])

    def arriving(self, plan: PlanTable) -> int:
        """How many of those aboard a plan sets down."""
        return sum(count for offer, count in self.aboard.items() if self.is_made(offer, plan))

    def is_made(self, offer: Offer, plan: PlanTable) -> bool:
        problem, (on, off, ready) = self._problem, offer.ride(self._problem, plan)
        if plan.departure[on] < ready or (plan.departure[on:off] == ABSENT).any():
            return False
        for row in (on, off):
            station = problem.network.stations[plan.station_ids[plan.station[row]]]
            goes_on = ABSENT not in (plan.arrival[row], plan.departure[row])
            is_brief = plan.departure[row] - plan.arrival[row] < problem.boarding_dwell
            if plan.track[row] > station.platforms or plan.skipped[row] or (goes_on and is_brief):
                return False
        return True

    def named(self, seats: Seats) -> tuple[NamedReassignment, ...]:
        names = self._problem.network.calls.train_ids
        return tuple(
            NamedReassignment(names[train], to, count, self._failed[run])
            for (train, (run, to), _, _), count in seats.items()
        )

    def _offers(self, plan: PlanTable) -> list[Offer]:
        offers = [at for failure in self._problem.failures for at in self._for(failure, plan)]
        return sorted(offers, key=lambda offer: self._problem.network.calls.departure[offer.on])

    def _for(self, failure: Failure, plan: PlanTable) -> Iterator[Offer]:
        problem, calls, breakdown = self._problem, self._problem.network.calls, failure.breakdown
        leaves = (calls.station == calls.station[failure.run + 1]) & (
            plan.departure >= breakdown.start
        )
        leaves &= calls.departure < breakdown.end + problem.rules.recovery
        for on in np.flatnonzero(leaves).tolist():
            train, off = calls.train.item(on), on
            wanted = {to for to, size in breakdown.groups.items() if size}
            while (
                problem.network.trains[calls.train_ids[train]].free_seats
                and plan.departure[off] != ABSENT
            ):
                off += 1
                if (station := calls.station_ids[calls.station[off]]) == failure.transfer:
                    break
                if station in wanted:
                    wanted.remove(station)
                    yield Offer(train, (failure.run, station), on, off)


def _chain(
    train: int, offers: Sequence[Offer], seats: Seats, waiting: Mapping[Group, int], tried: set[int]
) -> list[Offer]:
    """Offers to fill and to empty, by turns, that end with a group that is still waiting."""
    own = [offer for offer in offers if offer.train == train]
    if direct := [offer for offer in own if waiting[offer.group] > 0]:
        return direct[:1]
    for offer in own:
        for rival in offers:
            if rival.group == offer.group and seats.get(rival) and rival.train not in tried:
                tried.add(rival.train)
                if rest := _chain(rival.train, offers, seats, waiting, tried):
                    return [offer, rival, *rest]
    return []
