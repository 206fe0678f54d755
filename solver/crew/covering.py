"""The set covering problem over a core of duties, solved by column generation.

Each duty takes one column, and each task is in a column or pays its penalty.
"""

from collections.abc import Callable, Iterable, Sequence

import highspy
import numpy as np

from solver.crew.pricing import Column, Pricing
from solver.model.call_table import Floats
from solver.model.crew import Duty
from solver.timetable.highs import quiet_solver

_TINY = 1e-5
_NEAR_ENOUGH = 0.002
"""The share of the cost that further columns may still promise to save."""
_ROUNDS_IN_A_DIVE = 6
_BRANCHES = 200
_MOST_COLUMNS_TO_BRANCH_ON = 3000


class Covering:
    """`penalties` gives the tasks that the core has to cover, by number, with their penalties."""

    def __init__(
        self,
        pricing: Pricing,
        core: Sequence[Duty],
        penalties: dict[int, float],
        columns: Iterable[Column],
        time_left: Callable[[], float],
    ) -> None:
        self._pricing, self._core, self._time_left = pricing, core, time_left
        self._tasks = np.array(list(penalties), dtype=np.int64)
        self._task_row = {task: row for row, task in enumerate(penalties)}
        self._duty_row = {duty.id: len(penalties) + at for at, duty in enumerate(core)}
        self.columns: list[Column] = []
        self._known: set[tuple[str, tuple[int, ...]]] = set()
        self._solver = solver = quiet_solver()
        solver.setOptionValue("presolve", "off")
        solver.setOptionValue("simplex_strategy", 4)  # primal: new columns leave the basis feasible
        count, none = len(penalties), np.zeros(0, dtype=np.int32)
        upper = np.concatenate((np.full(count, np.inf), np.ones(len(core))))
        solver.addRows(len(upper), np.ones(len(upper)), upper, 0, none, none, np.zeros(0))
        self._append(list(penalties.values()), [[row] for row in range(count)])
        self._add(columns)

    def relax(self) -> list[int]:
        """Solve the linear relaxation. Returns the tasks that it does not wholly cover."""
        self._generate(self._core, rounds=1000)
        self._bound = self._solver.getObjectiveValue()
        solution = self._solver.getSolution()
        self._reduced = np.array(solution.col_dual[len(self._tasks) :])
        short = np.array(solution.col_value[: len(self._tasks)]) > _TINY
        tasks: list[int] = self._tasks[short].tolist()
        return tasks

    def choose(self) -> list[Column]:
        """A column for each duty: fix the surest and price again, then branch on what was found."""
        free, fixed = list(self._core), []
        while (shares := self._shares())[(shares > _TINY) & (shares < 1 - _TINY)].size:
            split = np.where(shares < 1 - _TINY, shares, 0)
            for at in {int(split.argmax()), *np.flatnonzero(split > 0.8).tolist()}:
                fixed.append(len(self._tasks) + at)
                self._solver.changeColBounds(fixed[-1], 1, np.inf)
                free.remove(self._pricing.work.crew.duties[self.columns[at].duty])
            self._generate(free, _ROUNDS_IN_A_DIVE)
        if fixed and self._solver.getObjectiveValue() > self._bound + 1 and self._time_left() > 0:
            shares = self._branch(fixed)
        return [self.columns[at] for at in np.flatnonzero(shares > 0.5)]

    def _generate(self, duties: Sequence[Duty], rounds: int) -> None:
        self._solver.run()
        for _ in range(rounds):
            if self._time_left() <= 0:
                return
            duals = np.array(self._solver.getSolution().row_dual)
            worth = np.zeros(len(self._pricing.driven))
            worth[self._tasks] = duals[: len(self._tasks)]
            gains = self._price(duties, worth, duals)
            enough = sum(gains.values()) <= _NEAR_ENOUGH * min(
                self._solver.getObjectiveValue(), 1e4
            )
            if enough or not self._add([*gains, *self._complement(gains, worth)]):
                return
            self._solver.run()

    def _price(self, duties: Sequence[Duty], worth: Floats, duals: Floats) -> dict[Column, float]:
        """The columns of negative reduced cost, with what each could save."""
        found = (self._pricing.cheapest(duty, worth) for duty in duties)
        gains = {
            column: duals[self._duty_row[column.duty]] - net for column, net in filter(None, found)
        }
        return {column: gain for column, gain in gains.items() if gain > _TINY}

    def _complement(self, gains: dict[Column, float], worth: Floats) -> Iterable[Column]:
        """All drivers go for the same dear tasks, so also let them choose one after another."""
        left = worth.copy()
        for column in sorted(gains, key=lambda column: -gains[column]):
            if found := self._pricing.cheapest(self._pricing.work.crew.duties[column.duty], left):
                left[list(found[0].tasks)] = 0
                yield found[0]

    def _branch(self, fixed: list[int]) -> Floats:
        solver, start, shares = self._solver, self._solver.getSolution(), self._shares()
        slack = solver.getObjectiveValue() - self._bound
        for column in fixed:
            solver.changeColBounds(column, 0, np.inf)
        solver.run()
        reduced = np.array(solver.getSolution().col_dual[len(self._tasks) :])
        limit = min(slack, np.sort(reduced)[:_MOST_COLUMNS_TO_BRANCH_ON][-1])
        wanted = (reduced <= limit + _TINY) | (shares > 0.5)
        count = len(self.columns)
        columns = np.arange(len(self._tasks), len(self._tasks) + count, dtype=np.int32)
        solver.changeColsBounds(count, columns, np.zeros(count), wanted.astype(np.float64))
        solver.changeColsIntegrality(count, columns, np.ones(count, dtype=np.uint8))
        solver.setOptionValue("presolve", "on")
        solver.setOptionValue("simplex_strategy", 1)
        solver.setOptionValue("mip_max_nodes", _BRANCHES)
        solver.setOptionValue("time_limit", max(min(self._time_left(), 3.0), 0.1))
        solver.setSolution(start)
        solver.run()
        feasible = (
            solver.getInfo().primal_solution_status
            == highspy.SolutionStatus.kSolutionStatusFeasible
        )
        return (
            self._shares()
            if feasible and solver.getObjectiveValue() < self._bound + slack
            else shares
        )

    def _shares(self) -> Floats:
        return np.array(self._solver.getSolution().col_value[len(self._tasks) :])

    def _add(self, columns: Iterable[Column]) -> int:
        new = []
        for column in columns:
            if column[:2] not in self._known:
                self._known.add(column[:2])
                new.append(column)
        rows = [
            [
                *(self._task_row[task] for task in tasks if task in self._task_row),
                self._duty_row[duty],
            ]
            for duty, tasks, _ in new
        ]
        self._append([column.cost for column in new], rows)
        self.columns += new
        return len(new)

    def _append(self, costs: list[float], rows: list[list[int]]) -> None:
        count = len(costs)
        starts = np.cumsum([0, *map(len, rows)], dtype=np.int32)
        entries = np.array([row for own in rows for row in own], dtype=np.int32)
        bounds = np.zeros(count), np.full(count, np.inf)
        self._solver.addCols(
            count,
            np.array(costs),
            *bounds,
            len(entries),
            starts[:-1],
            entries,
            np.ones(len(entries)),
        )
