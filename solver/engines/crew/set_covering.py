"""The set covering problem over a core of duties, solved by column generation.

Each duty takes one column, and each task is in a column or pays its penalty. The duals of such a
problem swing wildly, so they are steadied in two ways. A task's penalty starts low and is raised
only while it stays uncovered. And pricing uses a mix of the latest duals with those that gave the
best Lagrangian bound so far (Wentges smoothing).
"""

from collections.abc import Callable, Iterable, Sequence

import highspy
import numpy as np

from solver.engines.crew.pricing import Column, Pricing
from solver.model.network.call_table import Flags, Floats
from solver.model.network.crew import Duty
from solver.runtime import highs

_TINY = 1e-5
_GAP_PER_DUTY = 0.2
_FIRST_PENALTY, _RAISE, _RAISE_WITHIN = 250.0, 4, 0.1
_SMOOTHING = 0.7
_ROUNDS, _ROUNDS_IN_A_DIVE = 500, 12
_SURE = 0.8
_BRANCHES, _COLUMNS_TO_BRANCH_ON, _SECONDS_TO_BRANCH = 100, 2000, 5.0
_PRIMAL, _DUAL = 4, 1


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
        self._penalties = np.array(list(penalties.values()), dtype=np.float64)
        self._charged = np.minimum(self._penalties, _FIRST_PENALTY)
        self._task_row = {task: row for row, task in enumerate(penalties)}
        self._duty_row = {duty.id: len(penalties) + at for at, duty in enumerate(core)}
        self.columns: list[Column] = []
        self._known: set[tuple[str, tuple[int, ...]]] = set()
        self._fixed: dict[str, int] = {}
        self._solver = self._rows(len(penalties), len(core))
        self._append(self._charged.tolist(), [[row] for row in range(len(penalties))])
        self._add(columns)
        # Pricing finds neither a planned duty at its true cost, nor one that is sent home.
        dearest_first = sorted(self.columns, key=lambda column: -column.cost)
        self._cheapest = {column.duty: column for column in dearest_first}

    def solve(self) -> list[Column]:
        """A column for each duty: relax, fix the surest and price again, and then branch."""
        self._generate(_ROUNDS)
        relaxed = self._solver.getObjectiveValue()
        while (split := np.where((shares := self._shares()) < 1 - _TINY, shares, 0)).max() > _TINY:
            for at in sorted({int(split.argmax()), *np.flatnonzero(split > _SURE).tolist()}):
                self._fixed[self.columns[at].duty] = at
                self._solver.changeColBounds(len(self._tasks) + at, 1, np.inf)
            self._generate(_ROUNDS_IN_A_DIVE)
        if (gap := self._solver.getObjectiveValue() - relaxed) > _TINY and self._time_left() > 0:
            shares = self._branch(shares, gap)
        return [self.columns[at] for at in np.flatnonzero(shares > 0.5)]

    def _generate(self, rounds: int) -> None:
        solver, bound, centre, smoothing = self._solver, -np.inf, None, _SMOOTHING
        highs.run(solver)
        while rounds > 0 and self._time_left() > 0:
            duals, worth = (
                np.array(solver.getSolution().row_dual),
                np.zeros(len(self._pricing.driven)),
            )
            worth[self._tasks] = duals[: len(self._tasks)]
            mixed = (
                worth
                if centre is None or not smoothing
                else smoothing * centre + (1 - smoothing) * worth
            )
            found, lagrangian = self._price(mixed)
            if lagrangian > bound:
                bound, centre = lagrangian, mixed
            cost = solver.getObjectiveValue()
            raised = cost - bound < _RAISE_WITHIN * cost and self._raise(self._short())
            added = self._add(
                one for one in found if one.net(worth) < duals[self._duty_row[one.duty]] - _TINY
            )
            solved = cost - bound <= _GAP_PER_DUTY * len(self._core) or (
                not added and mixed is worth
            )
            raised = raised or (solved and self._raise(self._short()))
            highs.run(solver)
            if solved and not raised:
                break
            smoothing, rounds = _SMOOTHING if added else 0, rounds - (not raised)
        while self._raise(self._short()):
            highs.run(solver)

    def _price(self, worth: Floats) -> tuple[list[Column], float]:
        """Each free duty's best column, and the lower bound that these prices prove."""
        found, bound = [], float(worth.sum())
        for duty in self._core:
            if duty.id in self._fixed:
                bound += self.columns[self._fixed[duty.id]].net(worth)
                continue
            column = self._pricing.cheapest(duty, worth) or self._cheapest[duty.id]
            bound += min(column.net(worth), self._cheapest[duty.id].net(worth))
            found.append(column)
        return found, bound

    def _short(self) -> Flags:
        return np.array(self._solver.getSolution().col_value[: len(self._tasks)]) > _TINY

    def _shares(self) -> Floats:
        return np.array(self._solver.getSolution().col_value[len(self._tasks) :])

    def _raise(self, tasks: Flags, factor: float = _RAISE) -> bool:
        """Bring these tasks nearer to their true penalties. Returns whether any was below it."""
        rows = np.flatnonzero(tasks & (self._charged < self._penalties)).astype(np.int32)
        if len(rows):
            self._charged[rows] = np.minimum(self._charged[rows] * factor, self._penalties[rows])
            self._solver.changeColsCost(len(rows), rows, self._charged[rows])
        return bool(len(rows))

    def _branch(self, shares: Floats, gap: float) -> Floats:
        """Look for a better choice among the columns whose reduced cost leaves room for one."""
        solver, first, count = self._solver, len(self._tasks), len(self.columns)
        start, cost = solver.getSolution(), solver.getObjectiveValue()
        for at in self._fixed.values():
            solver.changeColBounds(first + at, 0, np.inf)
        highs.run(solver)
        reduced = np.array(solver.getSolution().col_dual[first:])
        limit = min(gap, np.sort(reduced)[:_COLUMNS_TO_BRANCH_ON][-1])
        wanted = (reduced <= limit + _TINY) | (shares > 0.5)
        columns = np.arange(first, first + count, dtype=np.int32)
        self._raise(np.ones(first, dtype=np.bool_), np.inf)
        solver.changeColsBounds(count, columns, np.zeros(count), wanted.astype(np.float64))
        solver.changeColsIntegrality(count, columns, np.ones(count, dtype=np.uint8))
        seconds = solver.getRunTime() + min(self._time_left(), _SECONDS_TO_BRANCH)
        highs.set_options(solver, presolve="on", simplex_strategy=_DUAL, mip_rel_gap=0.0)
        highs.set_options(solver, mip_max_nodes=_BRANCHES, time_limit=max(seconds, 0.1))
        solver.setSolution(start)
        highs.run(solver, may_fail=True)
        is_better = solver.getSolution().value_valid and solver.getObjectiveValue() < cost - _TINY
        return self._shares() if is_better else shares

    @staticmethod
    def _rows(tasks: int, duties: int) -> highspy.Highs:
        # The primal simplex, as new columns leave the basis feasible.
        solver = highs.quiet_solver(presolve="off", simplex_strategy=_PRIMAL)
        none = np.zeros(0, dtype=np.int32)
        upper = np.concatenate((np.full(tasks, np.inf), np.ones(duties)))
        solver.addRows(len(upper), np.ones(len(upper)), upper, 0, none, none, np.zeros(0))
        return solver

    def _add(self, columns: Iterable[Column]) -> int:
        new, rows = [], []
        for column in columns:
            if (column.duty, column.tasks) not in self._known:
                self._known.add((column.duty, column.tasks))
                covered = [self._task_row[task] for task in column.tasks if task in self._task_row]
                new.append(column)
                rows.append([*covered, self._duty_row[column.duty]])
        self._append([column.cost for column in new], rows)
        self.columns += new
        return len(new)

    def _append(self, costs: list[float], rows: list[list[int]]) -> None:
        if count := len(costs):
            starts = np.cumsum([0, *map(len, rows[:-1])], dtype=np.int32)
            entries = np.array([row for own in rows for row in own], dtype=np.int32)
            bounds, ones = (np.zeros(count), np.full(count, np.inf)), np.ones(len(entries))
            self._solver.addCols(
                count, np.array(costs), *bounds, len(entries), starts, entries, ones
            )
