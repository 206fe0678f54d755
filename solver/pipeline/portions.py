"""Keeps coupled trains together: none leaves before the train that brings it, or a portion of it.

The timetable engines know one unit a train. So a train that would leave too soon is held, and the
timetable is solved again. The first solve holds nothing, so its bound is true of all the others.
"""

import time
from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

from solver.model.clock import format_clock, short_clock
from solver.model.errors import InputError, NoPlanError
from solver.model.network import Network
from solver.model.network.call_table import ABSENT
from solver.model.network.connection import Connection
from solver.model.network.connection_rows import transfer_rows
from solver.model.network.network import station_name
from solver.model.plan import Plan
from solver.model.progress import Progress
from solver.model.scenario import Scenario
from solver.model.scenario.pins import FOR_PINS, HoldPin
from solver.model.scenario.trial import passengers_of
from solver.pipeline.check import check_plan

_ROUNDS, _SHARE_BEFORE_HOLDING, _MOST_NAMED = 12, 0.3, 3


class _Parting(NamedTuple):
    """A train that `leaves` before it is `ready`, which is `None` if it cannot wait so long."""

    link: Connection
    leaves: int
    ready: int | None


def keep_together(
    network: Network, scenario: Scenario, solve: Callable[..., Plan], **options: Any
) -> Plan:
    """`solve` takes a network, a scenario and the options of `reschedule`."""
    if scenario.level == "micro" or not any(link.coupled for link in network.connections):
        return solve(network, scenario, **options)
    return _Rounds(network, scenario, options).run(solve)


class _Rounds:
    """It is also the signal that ends a round, once a plan that parts trains has had its time."""

    def __init__(self, network: Network, scenario: Scenario, options: dict[str, Any]) -> None:
        self._network, self._scenario, self._options = network, scenario, options
        self._links = [(at, transfer_rows(network, at)) for at in network.connections if at.coupled]
        self._started = self._hold_from = time.monotonic()
        self._first: Plan | None = None
        self._best: Plan | None = None
        self._latest_parts = False

    def run(self, solve: Callable[..., Plan]) -> Plan:
        holds: dict[tuple[str, str], HoldPin] = {}
        options: dict[str, Any] = self._options | {"on_plan": self._offer, "stop": self}
        for _ in range(_ROUNDS):
            self._hold_from = time.monotonic() + _SHARE_BEFORE_HOLDING * options["time_limit"]
            self._latest_parts = False
            pins = (*self._scenario.pins, *holds.values())
            try:
                plan = solve(
                    self._network, self._scenario.model_copy(update={"pins": pins}), **options
                )
            except (InputError, NoPlanError):
                if self._first is None:
                    raise
                break
            if self._keeps_the_rules(plan):
                nearest = plan
            self._first = self._first or plan
            self._offer(plan)
            new = {
                (link.waiting, link.station): HoldPin.model_validate(
                    {"train": link.waiting, "station": link.station, "until": format_clock(ready)}
                )
                for link, _, ready in sorted(self._partings(plan), key=lambda at: at.ready or 0)
                if ready is not None
            }
            left = self._started + self._options["time_limit"] - time.monotonic()
            if not new or left <= 0 or self._is_stopped():
                break
            holds |= new
            options |= {"time_limit": left, "start_from": plan, "on_progress": self._progress}
        if self._best is None:
            self._show(nearest)
        return self._finished(self._best or nearest)

    def is_set(self) -> bool:
        timed = self._options["work_limit"] is None  # or else the clock would decide the plan
        overdue = timed and self._latest_parts and time.monotonic() > self._hold_from
        return overdue or self._is_stopped()

    def _is_stopped(self) -> bool:
        return self._options["stop"] is not None and self._options["stop"].is_set()

    def _offer(self, plan: Plan) -> None:
        self._latest_parts = any(at.ready is not None for at in self._partings(plan))
        # A later plan for passengers is better for them, whatever it costs in trains.
        is_dearer = self._best and plan.objective > self._best.objective
        if self._latest_parts or (is_dearer and not passengers_of(self._scenario)):
            return
        if self._keeps_the_rules(plan):
            self._best = plan
            self._show(plan)

    def _keeps_the_rules(self, plan: Plan) -> bool:
        """A hold frees its train from max_delay, which the scenario itself does not."""
        return self._first is None or check_plan(self._network, self._scenario, plan).ok

    def _show(self, plan: Plan) -> None:
        if self._options["on_plan"] is not None:
            self._options["on_plan"](self._finished(plan))

    def _progress(self, progress: Progress) -> None:
        if self._options["on_progress"] is not None and self._first is not None:
            seconds = time.monotonic() - self._started
            cost = self._best.objective if self._best else None
            activity = "Keeping coupled trains together"
            self._options["on_progress"](Progress(seconds, activity, cost, self._first.bound))

    def _finished(self, plan: Plan) -> Plan:
        first = self._first or plan
        same = plan.recovery == first.recovery
        proven = same and first.status == "optimal" and plan.objective <= first.objective
        reason = FOR_PINS if self._scenario.pins else "to keep coupled trains together"
        notes = (note.replace(FOR_PINS, reason) for note in plan.notes)
        return replace(
            plan,
            status="optimal" if proven else "feasible",
            bound=first.bound if same else None,
            seconds=round(time.monotonic() - self._started, 2),
            notes=(*notes, *self._notes(self._partings(plan))),
        )

    def _partings(self, plan: Plan) -> list[_Parting]:
        scenario, calls, found = self._scenario, self._network.calls, []
        patience = self._network.rules.overridden_by(scenario.rules).max_delay
        for link, rows in self._links:
            arrives = plan.calls.arrival.item(rows.arrives)
            leaves = plan.calls.departure.item(rows.leaves)
            ready = arrives + link.transfer_time
            if leaves == ABSENT or leaves < (scenario.clock or 0):
                continue
            if arrives == ABSENT or leaves < ready:
                wait = min(link.max_wait, patience) * scenario.measures.retiming
                can_wait = arrives != ABSENT and ready <= calls.departure[rows.leaves] + wait
                found.append(_Parting(link, leaves, ready if can_wait else None))
        return found

    def _notes(self, partings: list[_Parting]) -> list[str]:
        named = [
            f"{link.waiting} leaves {station_name(self._network, link.station)} at "
            f"{short_clock(leaves)} without {link.feeder}"
            for link, leaves, _ in partings[:_MOST_NAMED]
        ]
        more = f"; and {len(partings) - _MOST_NAMED} more" if len(partings) > _MOST_NAMED else ""
        advice = "Through passengers must change, and a portion may need a unit of its own."
        return [f"Coupled trains are parted: {'; '.join(named)}{more}. {advice}"] if named else []
