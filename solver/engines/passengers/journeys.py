"""Each group's journey against its usual one, and the worst of them in words of the railway."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from solver.engines.passengers.announcements import Announcements
from solver.engines.passengers.arrays import total_by
from solver.engines.passengers.legs import Legs
from solver.engines.passengers.reroute import NOTICEABLE, generalised
from solver.engines.passengers.results import Journey, Leg
from solver.engines.passengers.routes import Planner, Routes
from solver.engines.passengers.service import Service
from solver.engines.passengers.simulation import Outcome
from solver.model.network.call_table import ABSENT, Floats, Ints

HALF_A_PASSENGER = 0.5


class JourneyComparison:
    """The arrays have a row for each group of `outcome.travellers`."""

    def __init__(
        self, planner: Planner, usual: Routes, told: Announcements, outcome: Outcome
    ) -> None:
        self._planner, self._aims, self._planned = planner, outcome.aims, told.usual
        self._shuttles = [trip.train or None for trip in told.buses for _ in trip.calls]
        self.final = told.changes[-1].service if told.changes else told.usual
        self.after = after = outcome.travellers
        self.before = before = usual.take(after.usual)
        turned_up, choice = outcome.aims.turned_up[after.cohort], planner.choice
        self.usual_minutes = generalised(planner, told.usual, before, turned_up)
        extra = generalised(planner, self.final, after, turned_up) - self.usual_minutes
        extra += choice.rerouting_penalty * after.reroutings
        self.cost = np.where(after.stranded, choice.stranded_penalty, extra)
        self.late = np.where(
            after.stranded, 0, self.final.arrival[after.last_stop] - before.arrives
        )
        self.affected = (
            after.stranded
            | (after.reroutings > 0)
            | (np.abs(self.late) >= NOTICEABLE)
            | (self._fingerprint != before.fingerprint())
        )

    @cached_property
    def _fingerprint(self) -> Ints:
        return self.after.fingerprint()

    def total(self, each: np.ndarray) -> float:
        return float((self.after.passengers * each).sum())

    def worst(self, count: int) -> tuple[Journey, ...]:
        """The `count` that lose most in all, and the `count` that lose most for each passenger."""
        after, hit = self.after, np.flatnonzero(self.affected)
        kind = (self._fingerprint * 1_000_003 + after.reroutings) * 1_000_000_007 + after.usual
        _, first, own = np.unique(kind[hit], return_index=True, return_inverse=True)
        passengers = total_by(own, after.passengers[hit], len(first))
        lost = total_by(own, (after.passengers * self.cost)[hit], len(first))
        each = np.where(passengers >= HALF_A_PASSENGER, lost / passengers, 0)
        chosen = np.union1d(_largest(lost, count), _largest(each, count))
        return tuple(
            self._journey(hit[first[at]], passengers.item(at), lost.item(at))
            for at in chosen[np.argsort(-lost[chosen], kind="stable")].tolist()
        )

    def _journey(self, group: int, passengers: float, lost: float) -> Journey:
        codes, cohort = self._planner.network.calls.station_ids, self.after.cohort[group]
        return Journey(
            origin=codes[self._aims.origin[cohort]],
            destination=codes[self._aims.destination[cohort]],
            passengers=passengers,
            extra_minutes=lost / passengers,
            minutes_late=None if self.after.stranded[group] else self.late.item(group) / 60,
            reroutings=self.after.reroutings.item(group),
            before=tuple(self._legs(self.before, group, self._planned)),
            after=tuple(self._legs(self.after, group, self.final)),
        )

    def _legs(self, legs: Legs, group: int, service: Service) -> Iterator[Leg]:
        calls = self._planner.network.calls
        for on, off in zip(legs.board[group].tolist(), legs.alight[group].tolist(), strict=True):
            if on != ABSENT:
                yield Leg(
                    calls.train_ids[calls.train[on]]
                    if on < len(calls)
                    else self._shuttles[on - len(calls)],
                    calls.station_ids[service.station[on]],
                    service.departure.item(on),
                    calls.station_ids[service.station[off]],
                    service.arrival.item(off),
                )


def _largest(values: Floats, count: int) -> Ints:
    order = np.argsort(-values, kind="stable")[:count]
    return order[values[order] > 0]
