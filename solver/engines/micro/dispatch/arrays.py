"""A dispatching problem as the arrays that the kernels read, and an empty schedule for it."""

from collections.abc import Iterable, Sequence
from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from solver.engines.micro.dispatch.kernels import state as records
from solver.engines.micro.dispatch.kernels.state import Numbers, Records, State
from solver.engines.micro.dispatch.problem import FOREVER, NONE, DispatchProblem, Operation
from solver.runtime.arrays import spans

_MOST_UNITS_A_MOVE = 12
_LABELS_AN_OPERATION, _SPARE_LABELS, _MOST_LABELS = 20, 10_000, 1_000_000
_MOST_DISLIKE, _DISLIKE_A_SECOND = 1e-4, 0.01
_MINUTES_A_PLAIN_TASK = 100


class Prices(NamedTuple):
    """`second` is what a unit of time typically costs, and `dislike` a needless change."""

    second: float
    dislike: float


class ProblemArrays:
    """What does not change during a search, so that several searches can share it."""

    def __init__(self, problem: DispatchProblem, minute: int) -> None:
        self.problem, self.minute = problem, minute
        columns = list(zip(*problem.operations, strict=True)) or [()] * len(Operation._fields)
        fields = dict(zip(Operation._fields, columns, strict=True))
        self.operations = np.zeros(len(problem.operations), records.OPERATION)
        for name in ("tail", "head", "opens", "closes", "least", "most"):
            self.operations[name] = _numbers(fields[name])
        self._add_nodes()
        self._add_tasks(fields["tasks"])
        self._add_prices(fields)
        self._add_bookings(fields["claims"])
        self._add_waits()
        self._add_ties(fields["deadline"])

    def _flat(self, name: str, groups: Sequence[Sequence[Any]]) -> Iterable[Any]:
        """The items of each operation in turn. Its record gets their range."""
        _set_ranges(self.operations, name, _numbers(map(len, groups)))
        return chain.from_iterable(groups)

    def _add_nodes(self) -> None:
        problem = self.problem
        self.nodes = np.zeros(len(problem.event) + 1, records.NODE)
        self.nodes["event"][:-1] = problem.event
        self.nodes["is_end"][list(problem.ends)] = 1
        self.leaving = _grouped(self.nodes, "leaving", self.operations["tail"])
        self.coming = _grouped(self.nodes, "coming", self.operations["head"])

    def _add_tasks(self, tasks: Sequence[tuple[int, ...]]) -> None:
        operations, self.operation_tasks = self.operations, _numbers(self._flat("task", tasks))
        doer, _ = spans(operations["first_task"], operations["end_task"])
        penalty, required = np.array(self.problem.tasks, dtype=float).reshape(-1, 2).T
        self.tasks = np.zeros(len(penalty), records.TASK)
        self.tasks["penalty"], self.tasks["required"] = penalty, required
        self.tasks["operation"] = self.tasks["unit"] = NONE
        self.tasks["operation"][self.operation_tasks] = doer
        for name, values in (("reward", penalty), ("required", required)):
            operations[name] = np.bincount(doer, values[self.operation_tasks], len(operations))

    def _add_prices(self, fields: dict[str, Any]) -> None:
        terms = np.fromiter(chain.from_iterable(self._flat("term", fields["lateness"])), float)
        self.terms = np.zeros(len(terms) // 3, records.TERM)
        self.terms["due"], self.terms["weight"], self.terms["step"] = terms.reshape(-1, 3).T
        costs, weights = np.array(fields["cost"], dtype=float), self.terms["weight"]
        second = float(np.mean(weights[weights > 0])) if weights.any() else 1 / self.minute
        least = min(
            np.min(prices[prices > 0], initial=np.inf)
            for prices in (weights, costs, self.terms["step"], self.operations["reward"])
        )
        self.prices = Prices(second, min(_MOST_DISLIKE, _DISLIKE_A_SECOND * float(least)))
        self._dislikes = _numbers(fields["dislike"])
        self.operations["price"] = costs + self.prices.dislike * self._dislikes

    def _add_bookings(self, claims: Sequence[tuple[Any, ...]]) -> None:
        """First the claims, then each resource's reservations between its two closing ones."""
        operations, zero = self.operations, len(self.nodes) - 1
        claimed = _numbers(chain.from_iterable(self._flat("booking", claims))).reshape(-1, 3)
        count = int(claimed[:, 0].max(initial=NONE)) + 1
        reserved = (at[:3] for own in self.problem.reserved.values() for at in own if at[0] < count)
        always = np.full(count, 3 * FOREVER)
        fixed = np.concatenate(
            [
                np.column_stack([np.arange(count), -always, -always]),
                _numbers(chain.from_iterable(reserved)).reshape(-1, 3),
                np.column_stack([np.arange(count), always, always]),
            ]
        )
        fixed = fixed[np.argsort(fixed[:, 0], kind="stable")] * (1, -1, 1)
        self.bookings = bookings = np.zeros(len(claimed) + len(fixed), records.BOOKING)
        bookings["resource"], bookings["lead"], bookings["release"] = np.vstack([claimed, fixed]).T
        own, rest = bookings[: len(claimed)], bookings[len(claimed) :]
        owner, _ = spans(operations["first_booking"], operations["end_booking"])
        own["tail"], own["head"] = operations["tail"][owner], operations["head"][owner]
        own["unit"], index = NONE, np.arange(len(claimed), len(bookings))
        rest["tail"], rest["head"], rest["unit"] = zero, zero, NONE - 1 - index
        rest["before"] = np.where(rest["release"] == -3 * FOREVER, NONE, index - 1)
        rest["after"] = np.where(rest["lead"] == -3 * FOREVER, NONE, index + 1)
        self.resources = np.zeros(count, records.RESOURCE)
        self.resources["first"] = self.resources["hint"] = index[rest["before"] == NONE]

    def _add_waits(self) -> None:
        waits = self.problem.waits
        points = [
            (point, limit, index)
            for index, wait in enumerate(waits)
            for point, limit in ((wait.before, 0), (wait.after, 0), *wait.unless)
        ]
        self.waits = np.zeros(len(waits), records.WAIT)
        self.waits["gap"] = [wait.gap for wait in waits]
        _set_ranges(self.waits, "point", _numbers(2 + len(wait.unless) for wait in waits))
        self.points = np.zeros(len(points), records.POINT)
        self.points["time"] = [0 if at.operations else at.time for at, _, _ in points]
        self.points["limit"] = [limit for _, limit, _ in points]
        self.points["wait"] = [index for _, _, index in points]
        _set_ranges(self.points, "member", _numbers(len(at.operations) for at, _, _ in points))
        self.members = _numbers(chain.from_iterable(at.operations for at, _, _ in points))
        point, _ = spans(self.points["first_member"], self.points["end_member"])
        self.roles = point[_grouped(self.operations, "role", self.members)].astype(np.int64)

    def _add_ties(self, deadlines: Sequence[tuple[int, int] | None]) -> None:
        operations, timed = self.operations, np.fromiter(map(bool, deadlines), bool)
        operations["deadline_event"] = NONE
        values = _numbers(chain.from_iterable(filter(None, deadlines))).reshape(-1, 2).T
        operations["deadline_event"][timed], operations["deadline"][timed] = values
        waits = operations["first_role"] < operations["end_role"]
        operations["tied"] = timed | waits | (operations["most"] < FOREVER)

    def plainly_priced(self) -> tuple[Records, Records, Prices]:
        """Operations and terms with prices that owe nothing to the user's weights."""
        operations, terms = self.operations.copy(), self.terms.copy()
        prices = Prices(1 / self.minute, _MOST_DISLIKE)
        operations["price"] = prices.dislike * self._dislikes
        tasks = operations["end_task"] - operations["first_task"]
        operations["reward"] = _MINUTES_A_PLAIN_TASK * tasks
        terms["weight"], terms["step"] = prices.second, 0
        return operations, terms, prices

    def new_state(self) -> State:
        """No unit has a path yet. Memory that is never used is never touched, so it is free."""
        nodes, bookings, starts = len(self.nodes), len(self.bookings), list(self.problem.starts)
        visits = np.zeros(nodes, records.VISIT)
        for name in ("unit", "operation", "previous", "timed_from"):
            visits[name] = NONE
        visits["unit"][starts] = np.arange(len(starts))
        units = np.zeros(len(starts), records.UNIT)
        units["start"], units["last"], units["rejoins"] = starts, starts, NONE
        status = np.zeros(1, records.STATUS)
        status["stamp"], status["minute"] = 1, self.minute
        status["second"], status["dislike"] = self.prices
        labels = min(_MOST_LABELS, _SPARE_LABELS + _LABELS_AN_OPERATION * len(self.operations))
        claims = np.max(
            self.operations["end_booking"] - self.operations["first_booking"], initial=0
        )
        longest = np.bincount(self.bookings["resource"]).max(initial=0)
        return State(
            operations=self.operations,
            nodes=self.nodes,
            leaving=self.leaving,
            coming=self.coming,
            terms=self.terms,
            operation_tasks=self.operation_tasks,
            roles=self.roles,
            waits=self.waits,
            points=self.points,
            members=self.members,
            visits=visits,
            bookings=self.bookings.copy(),
            resources=self.resources.copy(),
            tasks=self.tasks.copy(),
            units=units,
            best=visits.copy(),
            status=status,
            tuning=TUNING,
            saved_visits=np.empty(nodes, records.VISIT),
            saved_visit_at=np.empty(nodes, np.int64),
            saved_bookings=np.empty(bookings, records.BOOKING),
            saved_booking_at=np.empty(bookings, np.int64),
            unsaved=np.empty(nodes, np.int64),
            queue=np.empty(max(nodes, labels), records.ENTRY),
            arcs=np.empty(claims * longest + len(self.roles) + 4, records.ARC),
            marks=np.zeros(nodes, records.MARK),
            loose=np.empty(nodes, np.int64),
            seeds=np.empty(3 * nodes, np.int64),
            estimates=np.zeros(nodes, records.ESTIMATE),
            usable=np.empty(len(self.leaving), np.int64),
            order=np.empty(nodes + 2 * bookings, np.int64),
            labels=np.empty(labels, records.LABEL),
            group=np.empty(min(_MOST_UNITS_A_MOVE, len(starts)), np.int64),
        )


TUNING = np.array(
    [(0.8, 2, 1.5, 0.3, 20, 0.5, 0.8, 10, 1.0, 0.3, 1.0, 0.8, 20, 0.1, 1.5, 1e9)], records.TUNING
)


def _numbers(values: Iterable[int]) -> Numbers:
    return np.fromiter(values, np.int64)


def _grouped(owners: Records, name: str, owner_of: Numbers) -> Numbers:
    """The items of each owner in turn. Its record gets their range."""
    _set_ranges(owners, name, np.bincount(owner_of, minlength=len(owners)))
    return np.argsort(owner_of, kind="stable").astype(np.int64)


def _set_ranges(owners: Records, name: str, counts: Numbers) -> None:
    owners[f"end_{name}"] = ends = np.cumsum(counts)
    owners[f"first_{name}"] = ends - counts
