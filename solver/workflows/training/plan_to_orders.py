"""A plan as orders: the few that make the signalling rules run it."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress

from solver.checking.movements import Movements
from solver.model.errors import NoPlanError
from solver.model.network import Network
from solver.model.network.added_trains import additions_of
from solver.model.network.call_table import ABSENT
from solver.model.plan import Plan
from solver.model.scenario import Scenario
from solver.workflows.training.drill import Drill
from solver.workflows.training.orders import Kind, Order, RefusedError
from solver.workflows.training.simulation import Simulation
from solver.workflows.training.timetable import timetable_of

TRIALS = 48
"""The simulations that may go into finding which holds and tracks matter."""
NOTABLE_WAIT = 30


def orders_for(
    network: Network, drill: Drill, log: Sequence[Order], now: int, plan: Plan
) -> list[Order]:
    """The most urgent first, and none if they would do no better than the orders that stand.

    Raises `RefusedError` if the plan's turns cannot be ordered.
    """
    wishes = _Wishes(network, drill.known_at(now), log, now, plan)
    changes = _fewest(wishes)
    return changes if wishes.cost(changes) < wishes.cost([]) - 0.005 else []


def orders_to_follow(network: Network, drill: Drill, plan: Plan) -> list[Order]:
    """A plan for all that is to happen, with its buses. Passengers hear each piece of news."""
    now = max(drill.start, drill.first_start)
    trains = _fewest(_Wishes(network, drill.scenario, (), now, plan))
    told = [Order.model_construct(at=at, kind="inform") for at in drill.times_to_inform()]
    return [*trains, *bus_orders(plan, now), *told]


def bus_orders(plan: Plan, now: int) -> list[Order]:
    """Each of its vehicles goes to and fro on the route of its first trip."""
    routes: dict[str, tuple[str, ...]] = {}
    for trip in plan.buses:
        routes.setdefault(trip.vehicle, tuple(sorted(trip.calls[at].station for at in (0, -1))))
    return [
        Order.model_construct(at=now, kind="bus", station=one, to=other, vehicles=vehicles)
        for (one, other), vehicles in Counter(routes.values()).most_common()
    ]


def _fewest(wishes: "_Wishes") -> list[Order]:
    needed = wishes.workings()
    return wishes.changes(needed + _worthwhile(wishes, needed, wishes.details(needed)))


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
        self, network: Network, known: Scenario, log: Sequence[Order], now: int, plan: Plan
    ) -> None:
        self._network, self._known, self._log, self._now = network, known, tuple(log), now
        self._present = railway = self._railway(())
        self._standing = [each.order.given_at(now) for each in railway.standing.open_orders()]
        self._moves = Movements(network, railway.day.rules, plan)
        added = tuple(additions_of(self._moves.network))
        self._day = timetable_of(network, railway.day.rules, added)
        self._own_rows = len(network.calls)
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
        day, turns = self._day, self._moves.turns
        wanted = [
            self._order("turn", end, into=self._known_as(start), yard=bool(self._plan.yard[end]))
            for end, start in turns.where(~turns.planned & ~turns.diverts)
            if self._is_to_come(start) and not self._goes_with_detour(end, start)
        ]
        wanted += [
            self._order("unit", start, **source)
            for start in self._plan.takes_other_unit.nonzero()[0].tolist()
            for source in [self._source(start)]
            if self._is_to_come(start) and source != {"unit_of": self._known_as(start)}
        ]
        wanted += self._detours()
        departs = self._moves.departs
        # Each is added where a unit would first leave the plan. Later ones may then be needless.
        cancels = [
            self._order("cancel", row)
            for row in range(len(departs))
            if self._moves.cancelled[row] and (day.is_first(row) or departs[row - 1])
            if row not in self._present.record.turns and not self._sets_back(row)
        ]
        unmade = set(map(int, (~departs[: self._own_rows]).nonzero()[0]))
        while extra := self._railway(self.changes(wanted + cancels)).workings.runs & unmade:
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
        found = [at for at in (*self._holds(), *self._tracks()) if at.train in self._network.trains]
        return sorted(self._allowed(railway, found), key=self._times.__getitem__)

    def _is_to_come(self, row: int) -> bool:
        if row < self._own_rows:
            return self._present.record.departure[row] == ABSENT
        return self._plan.departure.item(row) >= self._now

    def _known_as(self, row: int) -> str:
        return self._plan.train_ids[self._moves.planned.known_as[row]]

    def _sets_back(self, row: int) -> bool:
        turns, is_empty = self._moves.turns, self._moves.planned.of_kind("empty")
        return row in turns.arriving[is_empty[turns.departing]]

    def _goes_with_detour(self, end: int, start: int) -> bool:
        """Whether the order that adds a train brings this turn about, or the timetable does."""
        one, other = (self._day.added.get(row) for row in (end, start))
        if any(each and each.kind != "diversion" for each in (one, other)):
            return True
        return self._day.onward(end) == (other.leaves if other else start) or bool(one)

    def _detours(self) -> Iterator[Order]:
        day, turns = self._day, self._moves.turns
        feeds = dict(turns.where(~turns.diverts))
        for each in self._moves.planned.additions:
            way = [day.station[row].id for row in range(each.first, each.last + 1)]
            if each.kind != "diversion" and (each.kind != "empty" or each.of == ABSENT):
                raise RefusedError(f"no order adds a train such as {day.train[each.first]}")
            if not self._is_to_come(each.first):
                continue
            if each.kind == "diversion":
                yield self._order("divert", each.leaves, to=way[-1], via=tuple(way[1:-1]))
            else:
                end = next(row for row, start in feeds.items() if start == each.first)
                into = self._known_as(feeds[each.last]) if each.last in feeds else None
                yield self._order("set_back", end, to=way[-1], into=into)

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
        train = self._known_as(row) if self._day.is_first(row) else self._day.train[row]
        fields = {"train": train, "station": self._day.station[row].id, **more}
        order = Order.model_construct(at=self._now, kind=kind, **fields)  # type: ignore[arg-type]
        planned = max(self._day.arrival[row], self._day.departure[row])
        self._times[order] = max(planned, int(self._plan.arrival[row]))
        return order

    def _railway(self, changes: Sequence[Order]) -> Simulation:
        return Simulation(self._network, self._known, (*self._log, *changes)).run_until(self._now)
