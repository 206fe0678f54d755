"""The only way out for a plan at micro level: through the checker."""

import math
from collections.abc import Callable
from dataclasses import replace

from solver.checking import check_rules, plan_cost
from solver.engines.micro.layout.blocking_times import BlockingTimes, blocking_times
from solver.engines.micro.layout.routed_timetable import planned_blocking
from solver.engines.reporting import RejectedPlanError, Reporter, refuse
from solver.engines.timetable.reporting import is_estimated, plans_covered
from solver.model.clock import format_clock
from solver.model.network import Network
from solver.model.plan import Plan, PlanTable, Status
from solver.model.plan.added_trains import with_added, without_unused
from solver.model.progress import Progress
from solver.model.scenario import Scenario

_CONFLICTS_NAMED = 3


class MicroReporter(Reporter):
    """`plan` is the best so far. Every plan gets the `notes`."""

    def __init__(
        self,
        network: Network,
        scenario: Scenario,
        started: float,
        on_plan: Callable[[Plan], None] | None,
        on_progress: Callable[[Progress], None] | None,
    ) -> None:
        self.network, self.rules = network, network.rules.overridden_by(scenario.rules)
        super().__init__(started, on_plan, on_progress)
        self.scenario = scenario
        self.plan: Plan | None = None
        self.seconds_a_plan = 0.0
        self.notes: tuple[str, ...] = ()

    def wants(self, cost: float) -> bool:
        """Whether a plan at this cost is worth the time that checking it takes."""
        return self.plan is None or round(cost, 2) < self.plan.objective

    def progress(self, activity: str) -> None:
        self.send_progress(activity, lambda: self.plan and replace(self.plan, bound=None))

    def publish(
        self,
        calls: PlanTable,
        cost: float,
        coarse: Plan,
        recovery: int,
        bound: float | None,
        proven: bool,
    ) -> Plan:
        """The plan to show: this one, unless the one before was cheaper or this one is unsound.

        It takes over the notes of `coarse`, the macroscopic plan that it was made from.
        """
        began, before, run = self.seconds, self.plan, without_unused(calls)
        objective = max(0.0, round(cost, 2))
        if is_estimated(self.scenario):
            estimate, objective = objective, plan_cost(self.network, self.scenario, Plan(run, 0.0))
            proven &= objective == estimate
        if before is not None and objective > before.objective:
            return before
        if bound is not None:
            bound = objective if proven else min(objective, math.floor(bound * 100) / 100)
        times = blocking_times(
            planned_blocking(with_added(self.network, run), self.rules).paces, run
        )
        status: Status = "optimal" if proven else "feasible"
        notes = self._notes(times, coarse, recovery)
        plan = Plan(run, objective, status, bound, recovery, 0.0, notes, times.rows())
        covered = plans_covered(self.network, self.scenario, recovery)
        covered += ", on the layout's routes, with signal stops only before stations and junctions"
        plan = replace(plan, bound_of=covered, signal_losses=True)
        try:
            refuse(check_rules(self.network, self.scenario, plan, planned_blocking).violations)
        except RejectedPlanError as rejected:
            if before is None:
                raise
            self.pause_plans(math.inf)
            return replace(before, notes=(*before.notes, str(rejected)))
        self.plan = plan = replace(plan, seconds=round(self.seconds, 2))
        if before is None or objective < before.objective:
            self.send_plan(plan)
        self.seconds_a_plan = self.seconds - began
        self.pause_plans(self.seconds_a_plan)
        return plan

    def conflicts(self, times: BlockingTimes) -> list[str]:
        """The first few, one for each pair of trains."""
        calls, found = times.paces.network.calls, dict[frozenset[str], str]()
        for one, other in sorted(
            zip(*times.overlaps, strict=True), key=lambda at: times.start[at[1]]
        ):
            ahead, behind = (calls.train_ids[calls.train[times.row[at]]] for at in (one, other))
            section, when = times.section_ids[times.section[one]], max(0, times.start.item(other))
            found.setdefault(
                frozenset((ahead, behind)),
                f"trains {ahead} and {behind} both need {section} at {format_clock(when)}",
            )
            if len(found) == _CONFLICTS_NAMED:
                break
        return list(found.values())

    def _notes(self, times: BlockingTimes, coarse: Plan, recovery: int) -> tuple[str, ...]:
        notes = [*coarse.notes, *self.notes, *times.paces.layout.notes[:1]]
        if recovery > max(coarse.recovery, self.rules.recovery):
            notes.append(
                f"At micro level the recovery was lengthened to {recovery / 60:g} minutes."
            )
        if conflicts := self.conflicts(times):
            notes.append(
                "Overlapping blocking times of the planned timetable remain outside the "
                f"rescheduled trains and period: {'; '.join(conflicts)}."
            )
        return tuple(notes)
