"""A plan as orders: the few that make the signalling rules run it."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress

from solver.checking.movements import Movements
from solver.model.errors import NoPlanError
from solver.model.network import Network
from solver.model.network.call_table import ABSENT
from solver.model.plan import Plan
from solver.workflows.training.drill import Drill
from solver.workflows.training.give_orders import present
from solver.workflows.training.orders import Kind, Order, RefusedError
from solver.workflows.training.simulation import Simulation

TRIALS = 48
"""The simulations that may go into finding which holds and tracks matter."""
NOTABLE_WAIT = 30


def orders_for(
    network: Network, drill: Drill, log: Sequence[Order], now: int, plan: Plan
) -> list[Order]:
    """The most urgent first, and none if they would do no better than the orders that stand.

    Raises `RefusedError` if the plan's turns cannot be ordered.
    """
    wishes = _Wishes(network, drill, log, now, plan)
    needed = wishes.workings()
    chosen = needed + _worthwhile(wishes, needed, wishes.details(needed))
    changes = wishes.changes(chosen)
    return changes if wishes.cost(changes) < wishes.cost([]) - 0.005 else []


def _worthwhile(wishes: "_Wishes", needed: list[Order], details: list[Order]) -> list[Order]:
    """Drops ever smaller runs of the details, where that costs nothing."""

    def cost(kept: list[Order]) -> float:
        return wishes.cost(wishes.changes(needed + kept))

    starts = [[], *([each for each in details if each.kind == kind] for kind in ("hold", "track"))]
    best, kept = min(((cost(each), each) for each in (*starts, details)), key=lambda it: it[0])
    size, trials = len(kept) // 2, TRIALS
    while size and trials:
        for start in reversed(range(0, len(kept), size)[:trials]):
            trials -= 1
            if (tried := cost(fewer := kept[:start] + kept[start + size :])) <= best:
                best, kept = tried, fewer
        size //= 2
    return kept


class _Wishes:
    def __init__(
        self, network: Network, drill: Drill, log: Sequence[Order], now: int, plan: Plan
    ) -> None:
        self._network, self._drill, self._log, self._now = network, drill, tuple(log), now
        railway = present(network, drill, log, now)
        self._day, self._past = railway.day, railway.record
        self._standing = [each.order.given_at(now) for each in railway.standing.open_orders()]
        self._moves = Movements(network, self._day.rules, plan)
        self._plan = self._moves.actual
        self._times: dict[Order, int] = {}

    def changes(self, wanted: Sequence[Order]) -> list[Order]:
        """From the orders that stand to those that are `wanted`."""
        dropped = [each.withdrawn_at(self._now) for each in self._standing if each not in wanted]
        new = [each for each in wanted if each not in self._standing]
        return dropped + sorted(new, key=self._times.__getitem__)

    def cost(self, changes: Sequence[Order]) -> float:
        with suppress(RefusedError, NoPlanError):
            return self._railway(changes).outcome().plan.objective
        return math.inf

    def workings(self) -> list[Order]:
        """The turns and units, and the cancellations that do not follow from them."""
        turns = self._moves.turns
        wanted = [
            self._order("turn", end, into=self._day.train[start], yard=bool(self._plan.yard[end]))
            for end, start in turns.where(~turns.planned)
            if self._past.departure[start] == ABSENT
        ]
        wanted += [
            self._order("unit", start, **self._source(start))
            for start in self._plan.takes_other_unit.nonzero()[0].tolist()
            if self._past.departure[start] == ABSENT
        ]
        departs = self._moves.departs
        # Each is added where a unit would first leave the plan. Later ones may then be needless.
        cancels = [
            self._order("cancel", row)
            for row in range(len(departs))
            if self._moves.cancelled[row] and (self._day.is_first(row) or departs[row - 1])
            if row not in self._past.turns
        ]
        made = set(map(int, departs.nonzero()[0]))
        while extra := self._railway(self.changes(wanted + cancels)).workings.runs - made:
            cancels.append(self._order("cancel", min(extra, key=self._day.departure.__getitem__)))
        runs = self._railway(self.changes(wanted + cancels)).workings.links
        for cancel in reversed(list(cancels)):
            fewer = [each for each in cancels if each is not cancel]
            with suppress(RefusedError):
                if self._railway(self.changes(wanted + fewer)).workings.links == runs:
                    cancels = fewer
        return wanted + cancels

    def details(self, needed: list[Order]) -> list[Order]:
        """Every hold and track of the plan that the signalling rules might not choose."""
        railway = self._railway(self.changes(needed))
        found = [*self._holds(), *self._tracks()]
        return sorted(self._allowed(railway, found), key=self._times.__getitem__)

    def _source(self, start: int) -> dict[str, object]:
        plan = self._plan
        return (
            {"spare": True}
            if plan.spare[start]
            else {"unit_of": plan.train_ids[plan.unit_of[start]]}
        )

    def _holds(self) -> Iterator[Order]:
        moves, plan = self._moves, self._plan
        earliest = moves.planned.departure + moves.arrival_delay
        for end, start in zip(moves.turns.arriving, moves.turns.departing, strict=True):
            ready = plan.arrival[end] + self._day.stay(end, start)
            earliest[start] = max(self._day.departure[start], ready)
        waits = moves.departs & (plan.departure >= earliest + NOTABLE_WAIT)
        for row in (waits & (plan.departure > self._now)).nonzero()[0].tolist():
            yield self._order("hold", row, until=int(plan.departure[row]))

    def _tracks(self) -> Iterator[Order]:
        moves, plan = self._moves, self._plan
        is_changed = (plan.track != self._day.usual.track) | (moves.ends & ~moves.is_last)
        for row in (is_changed & moves.arrives & (plan.arrival >= self._now)).nonzero()[0].tolist():
            yield self._order("track", row, track=int(plan.track[row]))

    def _allowed(self, railway: Simulation, orders: list[Order]) -> Iterator[Order]:
        for order in orders:
            with suppress(RefusedError):
                if railway.takes_effect(railway.take(order)):
                    yield order

    def _order(self, kind: Kind, row: int, **more: object) -> Order:
        fields = {"train": self._day.train[row], "station": self._day.station[row].id, **more}
        order = Order.model_construct(at=self._now, kind=kind, **fields)  # type: ignore[arg-type]
        planned = max(self._day.arrival[row], self._day.departure[row])
        self._times[order] = max(planned, int(self._plan.arrival[row]))
        return order

    def _railway(self, changes: Sequence[Order]) -> Simulation:
        return present(self._network, self._drill, (*self._log, *changes), self._now)
