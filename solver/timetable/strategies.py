"""The order in which disruptions are answered, and how the budget is shared among them.

A strategy is a chain of decisions, one for each moment at which something becomes known.
Chains are worked through in passes of growing length, so that there is soon a whole plan.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from solver.model.clock import short_clock
from solver.model.plan import PlanTable
from solver.timetable.budget import Budget
from solver.timetable.decision import Decision
from solver.timetable.engine import StageEngine
from solver.timetable.reporting import Reporter
from solver.timetable.stage import Stage

# The share of the budget for each pass. What is left goes to the last decision.
PASSES = (0.0, 0.1, 0.6)


class Strategy:
    """`combined` first does all that `sequential` does, and so never ends worse."""

    def __init__(
        self,
        first: Stage,
        make_engine: Callable[[Stage], StageEngine],
        reporter: Reporter,
        start: PlanTable | None,
    ) -> None:
        self._first, self._make_engine, self._reporter = first, make_engine, reporter
        self._start, scenario = start, first.scenario
        starts = sorted({disruption.start for disruption in scenario.disruptions})
        self._moments = starts[:1] if scenario.strategy == "foresight" else starts
        self._decisions: dict[tuple[int, bool], Decision] = {}
        self.stuck: Decision | None = None

    def run(self, budget: Budget, passes: tuple[float, ...] = PASSES) -> None:
        seconds, stages = budget.seconds_left, len(self._moments)
        chains = [True, False] if self._first.scenario.strategy == "combined" else [True]
        if stages == 1:
            self._chain(False, budget, lambda: budget)
            return
        for share in passes:
            allowance = partial(budget.share, share / (2 * stages - 1), seconds)
            ends = [self._chain(keep, budget, allowance) for keep in chains]
            if budget.is_over or not any(ends):
                return
            self._reporter.settle([end for end in ends if end])
        # Only `combined` has the rest, so that it always knows what `sequential` would end with.
        if len(chains) == 2 and (last := ends[-1]):
            rest = budget.share(1 - sum(passes), seconds) if budget.moves is not None else budget
            last.engine.run(rest, partial(self._tick, last))
            self._reporter.settle([end for end in ends if end])

    def close(self) -> None:
        for decision in self._decisions.values():
            decision.engine.close()

    def _chain(
        self, keep: bool, budget: Budget, allowance: Callable[[], Budget]
    ) -> Decision | None:
        """Work on each decision in turn, and return the last if all have a plan."""
        decision = None
        for index in range(len(self._moments)):
            if budget.is_over:
                return None
            decision = self._decision(index, keep and index > 0, decision)
            tick = partial(self._tick, decision)
            if not decision.find_plan(budget, tick):
                self.stuck = decision
                return None
            tick()
            shared_and_done = index == 0 and not keep and len(self._moments) > 1
            if not shared_and_done:
                decision.engine.run(allowance(), tick)
        assert decision is not None
        self._reporter.consider(decision, at_once=True)
        return decision

    def _decision(self, index: int, keep: bool, before: Decision | None) -> Decision:
        """The decision in hand, unless the plan that it stands on has been replaced."""
        known = self._decisions.get((index, keep))
        stage = replace(self._first, now=self._moments[index], keep_decisions=keep, keep_turns=keep)
        if before is not None:
            stage = replace(
                stage, earlier=before.engine.plan, recovery=before.engine.stage.recovery
            )
        decision = known
        if decision is None or decision.engine.stage.earlier is not stage.earlier:
            decision = self._decisions[index, keep] = Decision(stage, before, self._make_engine)
            if self._start is not None:
                decision.offer(self._start)
        for other in (known, self._decisions.get((index, True))):
            if other is not None and other is not decision and other.engine.cost is not None:
                decision.offer(other.engine.plan)
        return decision

    def _tick(self, decision: Decision) -> None:
        stage = decision.engine.stage
        if stage.now == self._moments[-1]:
            self._reporter.consider(decision)
        activity = (
            "Looking for a first plan" if self._reporter.plan is None else "Improving the plan"
        )
        if len(self._moments) > 1:
            activity += f", as known at {short_clock(stage.now)}"
        self._reporter.progress(activity)
