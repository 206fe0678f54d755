"""The order in which disruptions are answered, and how the budget is shared among them.

A strategy is a chain of decisions, one for each moment at which something becomes known.
Chains are worked through in passes of growing length, so that there is soon a whole plan.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

from solver.engines.timetable.decision import Decision
from solver.engines.timetable.engine import TimetableEngine
from solver.engines.timetable.problem.decision_problem import DecisionProblem
from solver.engines.timetable.reporting import TimetableReporter
from solver.model.clock import short_clock
from solver.model.plan import PlanTable
from solver.model.scenario.timeline import open_moments
from solver.runtime.budget import Budget

_FIRST_PASS, _GROWTH = 0.3, 3  # seconds a decision
_SECONDS_TO_A_LAST_RESORT = 1.5
_SHARE_FOR_PASSES = 0.75  # what is left goes to the last decision


class Strategy:
    """`combined` does all that `sequential` does, and more, and so never ends worse."""

    def __init__(
        self,
        first: DecisionProblem,
        make_engine: Callable[[DecisionProblem], TimetableEngine],
        reporter: TimetableReporter,
        start: PlanTable | None,
    ) -> None:
        self._first, self._make_engine, self._reporter = first, make_engine, reporter
        self._start, self._moments = start, open_moments(first.network, first.scenario)
        self._decisions: dict[tuple[int, bool], Decision] = {}
        self.stuck: Decision | None = None

    def run(self, budget: Budget, in_passes: bool) -> None:
        if len(self._moments) == 1:
            self._chain(False, budget, budget.size)
            return
        combined = self._first.scenario.strategy == "combined"
        # Both strategies get the same passes, so `combined` knows what `sequential` ends with.
        each = budget.size / (2 * len(self._moments) - 1)
        for length in _passes(_SHARE_FOR_PASSES * each) if in_passes else [each]:
            ends = [self._chain(keep, budget, length) for keep in (True, False)[: 1 + combined]]
            whole = [end for end in ends if end is not None]
            if whole and (not budget.is_over or len(whole) == len(ends)):
                self._reporter.settle(whole)
            # A rough answer to one disruption can shut out a pin that a better one leaves room for.
            hopeful = not whole and bool(self._first.pins)
            if budget.is_over or (all(end.proven for end in whole) and not hopeful):
                return
        if combined and (last := ends[-1]) is not None:
            rest = budget.size * (1 if budget.moves is None else 1 - _SHARE_FOR_PASSES)
            last.engine.run(budget.part(rest), partial(self._tick, last))
            self._reporter.settle(whole)

    def close(self) -> None:
        for decision in self._decisions.values():
            decision.engine.close()

    def _chain(self, keep: bool, budget: Budget, length: float) -> Decision | None:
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
            # The two chains share their first decision, which has had its turn in this pass.
            if keep or index > 0 or len(self._moments) == 1:
                decision.engine.run(budget.part(length), tick)
        assert decision is not None
        self._reporter.consider(decision, at_once=True)
        return decision

    def _decision(self, index: int, keep: bool, before: Decision | None) -> Decision:
        """The decision in hand, unless the plan that it stands on has been bettered."""
        decision = known = self._decisions.get((index, keep))
        if decision is None or not decision.stands_on(before):
            problem = replace(
                self._first, now=self._moments[index], keep_decisions=keep, keep_turns=keep
            )
            decision = self._decisions[index, keep] = Decision(problem, before, self._make_engine)
            if self._start is not None:
                decision.offer(self._start)
        for other in (known, self._decisions.get((index, True))):
            if other is not None and other is not decision and other.engine.cost is not None:
                decision.offer(other.engine.plan)
        return decision

    def _tick(self, decision: Decision) -> None:
        now = decision.engine.problem.now
        if now == self._moments[-1]:
            self._reporter.consider(decision)
        if self._reporter.seconds > _SECONDS_TO_A_LAST_RESORT:
            self._reporter.fall_back(self._first)
        activity = (
            "Looking for a first plan" if self._reporter.plan is None else "Improving the plan"
        )
        if len(self._moments) > 1:
            activity += f", as known at {short_clock(now)}"
        self._reporter.progress(activity)


def _passes(total: float) -> Iterator[float]:
    """The first pass only finds a plan."""
    yield 0.0
    length = _FIRST_PASS
    while total > 2 * length:
        yield length
        total, length = total - length, length * _GROWTH
    yield total
