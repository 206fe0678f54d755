"""Runs the day under a scenario and a log of orders. The same inputs give the same timetable."""

import heapq
import math
from collections.abc import Iterable, Sequence
from contextlib import suppress
from copy import copy
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from solver.checking import plan_cost
from solver.model.clock import LAST_HOUR
from solver.model.errors import NoPlanError
from solver.model.network import Network
from solver.model.network.added_trains import Addition
from solver.model.network.call_table import ABSENT
from solver.model.network.network import station_name
from solver.model.plan import Plan, PlanTable
from solver.model.plan.added_trains import without_unused
from solver.model.scenario import Scenario
from solver.model.scenario.breakdown import Failure, breakdowns, failure_of
from solver.model.scenario.scenario import with_infrastructure
from solver.model.scenario.validation import validate_scenario
from solver.pipeline.check import check_plan
from solver.workflows.training.added_orders import added_trains
from solver.workflows.training.orders import Order, RefusedError, order_text
from solver.workflows.training.standing_orders import Placed, StandingOrders
from solver.workflows.training.timetable import timetable_of
from solver.workflows.training.unit_movement import BLOCKED, IDLE, Traffic
from solver.workflows.training.unit_workings import Workings
from solver.workflows.training.units import Place, TrafficRecord, Unit

GLANCE = 10
"""A waiting train looks at its signal every so many seconds."""
LOCKED_AFTER = 3 * 3600
_NO_LIMITS = ("max_delay", "max_extra_run", "max_extra_dwell", "recovery")


class LockedError(NoPlanError):
    """Some trains wait for each other for good."""


class Outcome(NamedTuple):
    """A day as it runs. `plan` keeps `scenario`, which sets no limit on how long a train waits."""

    scenario: Scenario
    plan: Plan


class Simulation:
    """An order acts from its own time, and a disruption from its start: neither changes the past.

    Raises `RefusedError` for an order that cannot be carried out, unless it is `lenient`.
    Orders that add trains, and are to be passed to `take`, must be named as `coming`.
    """

    def __init__(
        self,
        network: Network,
        scenario: Scenario,
        orders: Iterable[Order],
        lenient: bool = False,
        coming: Sequence[Order] = (),
    ) -> None:
        validate_scenario(network, scenario)
        network = with_infrastructure(network, scenario)
        self.scenario, self._lenient = scenario, lenient
        self._orders = sorted(orders, key=lambda order: order.at)
        added = added_trains(network, scenario, [*self._orders, *coming])
        trains = tuple(each for each in added.values() if isinstance(each, Addition))
        rules = network.rules.overridden_by(scenario.rules)
        self.day = day = copy(timetable_of(network, rules, trains))
        day.origins = [*day.origins]  # a breakdown may add a spare unit
        self._failures: list[Failure] = []
        self.record = TrafficRecord(len(day.station))
        self.standing = StandingOrders(day, scenario, self.record, added)
        self._traffic = Traffic(day, self.record, self.standing)
        self._units = [Unit(row) for row in day.origins]
        self._starts = {each.start for each in scenario.disruptions}
        self._moments = sorted({*self._starts, *(order.at for order in self._orders)}, reverse=True)
        self._calm_from = max((each.end for each in scenario.disruptions), default=0)
        self.reroute()
        self._wake_all(-day.rules.shunt_time)

    def run_until(self, time: float) -> "Simulation":
        """Everything before `time` happens, and the orders and news of that moment are taken."""
        while self._moments and self._moments[-1] <= time:
            self._move_until(moment := self._moments.pop())
            self._hear(moment)
        self._move_until(time)
        return self

    def reroute(self) -> None:
        turns = self.standing.open_links()
        self.workings = Workings(
            self.day,
            self.scenario,
            self._units,
            self.record,
            turns,
            self.standing.cancels,
            failed={failure.run + 1 for failure in self._failures},
            diversions=self.standing.diversions(),
        )
        for breakdown, run, transfer, *_ in self._failures:
            if not self._is_to_be_made(run):
                place = station_name(self.day.network, transfer)
                raise RefusedError(f"{breakdown.train} has failed, and must be pulled to {place}")
        self._traffic.links = self.workings.links

    def outcome(self) -> Outcome:
        """Runs to the end of the day. The plan is priced, and not yet checked."""
        self.run_until(math.inf)
        rules = self.scenario.rules.model_copy(update=dict.fromkeys(_NO_LIMITS, LAST_HOUR * 3600))
        scenario = self.scenario.model_copy(update={"rules": rules})
        plan = Plan(without_unused(self._table()), 0, buses=self.standing.buses.trips())
        cost = plan_cost(self.day.network.timetable, scenario, plan)
        return Outcome(scenario, replace(plan, objective=cost))

    def _hear(self, now: int) -> None:
        if now in self._starts:
            for breakdown in breakdowns(self.scenario.disruptions):
                if breakdown.start == now:
                    self._fail(failure_of(self.day.network, breakdown))
            begun = [each for each in self.scenario.disruptions if each.start <= now]
            self._traffic.learn(begun, self._failures)
        if orders := [order for order in self._orders if order.at == now]:
            for order in orders:
                with suppress(*[RefusedError] * self._lenient):
                    self.take(order)
            self.reroute()
        self._wake_all(now)

    def _fail(self, failure: Failure) -> None:
        """Nothing fails if earlier orders have taken the train off that run, or it has got by."""
        if not self._is_to_be_made(failure.run) or self.record.arrival[failure.run + 1] != ABSENT:
            others = tuple(at for at in self.scenario.disruptions if at is not failure.breakdown)
            self.scenario = self.scenario.model_copy(update={"disruptions": others})
            return
        self._failures.append(failure)
        if failure.spare_for is not None:
            self.day.origins.append(first := self.day.first[failure.spare_for])
            self._units.append(Unit(first))
        self.reroute()

    def _is_to_be_made(self, run: int) -> bool:
        return run in self.workings.runs or self.record.departure[run] != ABSENT

    def takes_effect(self, placed: Placed) -> bool:
        """Whether a unit will be there to carry out the order."""
        links, runs, row = self.workings.links, self.workings.runs, placed.row
        if row == ABSENT:
            return True
        if placed.order.kind == "divert":
            return placed.leaving in runs
        if placed.order.kind in ("turn", "set_back"):
            return links.get(row) == self.workings.way(placed.leaving)
        if placed.order.kind == "unit":
            return links.get(placed.origin) == self.workings.way(row)
        arrives = row - 1 in runs or self.record.departure[row - 1] != ABSENT
        return (
            self.workings.way(row) in runs
            or placed.order.kind == "cancel"
            or (arrives and bool(placed.order.track))
        )

    def take(self, order: Order) -> Placed:
        """Adds it to those that stand. It moves no unit before `reroute`."""
        try:
            if order.at < min(self._starts, default=math.inf):
                raise RefusedError("nothing is wrong yet, and the trains keep to the timetable")
            for breakdown, run, *_ in self._failures:
                if (
                    (order.train, order.kind) == (breakdown.train, "hold")
                    and order.station == self.day.station[run].id
                    and not order.withdraw
                ):
                    raise RefusedError(f"{order.train} has failed, and must be pulled clear")
            return self.standing.take(order)
        except RefusedError as error:
            raise RefusedError(f"{order_text(self.day.network, order)}: {error}.") from None

    def _wake_all(self, now: int) -> None:
        self._alarms: list[tuple[int, bool, int, int, Unit]] = []
        self._last_move = now
        for unit in self._units:
            if unit.place is not Place.GONE:
                self._set_alarm(unit, now)

    def _set_alarm(self, unit: Unit, time: int) -> None:
        """Of two at one moment, a train in a station goes first, then the longest waiting."""
        since = time if unit.waiting_since is None else unit.waiting_since
        heapq.heappush(self._alarms, (time, unit.track is None, since, unit.row, unit))

    def _move_until(self, time: float) -> None:
        while self._alarms and self._alarms[0][0] < time:
            now, *_, unit = heapq.heappop(self._alarms)
            before = unit.row, unit.place
            due = self._traffic.move(unit, now)
            if before != (unit.row, unit.place):
                unit.waiting_since = None
            if due == BLOCKED:
                due = self._wait(unit, now)
            else:
                self._last_move = max(self._last_move, due)
            if due != IDLE:
                self._set_alarm(unit, due)

    def _wait(self, unit: Unit, now: int) -> int:
        if unit.waiting_since is None:
            unit.waiting_since = now
        if now > max(self._last_move, self._calm_from) + LOCKED_AFTER:
            waiting = [alarm[-1] for alarm in self._alarms]
            first = sorted([unit, *waiting], key=lambda each: each.waiting_since or now)[:3]
            names = (f"{self.day.train[each.row]} at {self.day.place(each.row)}" for each in first)
            raise LockedError(f"trains would wait for each other for good: {', '.join(names)}")
        return (now // GLANCE + 1) * GLANCE

    def _table(self) -> PlanTable:
        record, calls = self.record, self.day.network.calls
        turns_to, yard = np.full(len(calls), ABSENT), np.zeros(len(calls), dtype=np.bool_)
        turns_to[list(record.turns)] = calls.train[list(record.turns.values())]
        yard[list(record.by_yard)] = True
        columns = ("arrival", "departure", "track", "line_track")
        made = {name: np.array(getattr(record, name)[: len(calls)], np.int64) for name in columns}
        made |= {"unit_of": np.full(len(calls), ABSENT), "spare": np.zeros_like(yard)}
        for origin, row in record.entries.items():
            if origin in self.day.spares:
                made["spare"][row] = True
            elif origin != row:
                made["unit_of"][row] = calls.train[origin]
        return replace(self.day.usual, turns_to=turns_to, yard=yard, **made)  # type: ignore[arg-type]


def simulate(network: Network, scenario: Scenario, orders: Sequence[Order] = ()) -> Outcome:
    """The day as it runs, checked. Raises `InputError` or `NoPlanError`."""
    return checked(network, Simulation(network, scenario, orders).outcome())


def checked(network: Network, outcome: Outcome) -> Outcome:
    if broken := check_plan(network, outcome.scenario, outcome.plan).violations:
        raise NoPlanError(f"the signalling rules cannot run this case safely ({broken[0]})")
    return outcome
