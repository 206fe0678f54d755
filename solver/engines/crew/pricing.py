"""New duties for the set covering problem: each driver's cheapest, given what tasks are worth."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from typing import NamedTuple

import numpy as np

from solver.engines.crew.cheapest_duty import FULL, NONE, Driver, TaskTable, label_tasks, room_for
from solver.engines.crew.costs import duty_cost, new_transfers, novelty_cost
from solver.engines.crew.tasks import Workload, runs_of
from solver.model.network.call_table import Flags, Floats, Ints
from solver.model.network.crew import CrewPenalties, Duty
from solver.model.network.duty_calls import LegRows, taxi_times
from solver.model.plan.duty_day import planned_taxi, stretches

_NO_TAXI = 2**30
_IRRESISTIBLE = -1e12


class Column(NamedTuple):
    """A way to finish a duty: its `tasks`, by number, and the cost of the whole day."""

    duty: str
    tasks: tuple[int, ...]
    cost: float


class _Choices(NamedTuple):
    """The tasks that a driver may do, what each costs, and what any changed duty costs."""

    tasks: Ints
    costs: Floats
    fixed: float


class Pricing:
    def __init__(self, work: Workload, penalties: CrewPenalties) -> None:
        self.work, self.penalties = work, penalties
        self._stations = {station: at for at, station in enumerate(work.network.stations)}
        self.board = self._board()
        self._labels = room_for(4096, len(self._stations))
        tasks = work.tasks
        self.driven: Flags = np.array([task.role == "driver" for task in tasks], dtype=np.bool_)
        self._barred: Flags = np.zeros(len(tasks), dtype=np.bool_)
        parts = [(at, *span[:2]) for at, task in enumerate(tasks) for span in task.spans]
        self._owner, self._first, self._last = np.array(parts, dtype=np.int64).reshape(-1, 3).T
        self._turn_costs = penalties.new_transfer * np.array(
            [new_transfers(work, task.spans) for task in tasks]
        )
        self._starting: dict[tuple[int, str], list[int]] = defaultdict(list)
        for number, task in enumerate(tasks):
            self._starting[task.spans[0].first, task.role].append(number)
        self._drivers: dict[str, Driver] = {}
        self._choices: dict[str, _Choices] = {}

    def spans(self, duty: str, tasks: Iterable[int]) -> list[LegRows]:
        """The whole day of a duty that is finished with `tasks`."""
        return [
            *self.work.worked[duty],
            *(span for at in tasks for span in self.work.tasks[at].spans),
        ]

    def cheapest(self, duty: Duty, worth: Floats) -> Column | None:
        """The way to finish the duty within the rules whose cost less its tasks' worth is least."""
        tasks, costs, fixed = self._choices_of(duty)
        if (found := self._shortest(duty, tasks, costs - worth[tasks])) is None:
            return None
        path, net = found
        return Column(duty.id, path, fixed + net + float(worth[list(path)].sum()))

    def as_planned(self, duty: Duty) -> Column | None:
        """The planned duty, if it can still be worked."""
        work, path = self.work, []
        planned, done = runs_of(work.planned[duty.id]), runs_of(work.worked[duty.id])
        while len(done) < len(planned):
            fitting = {
                len(runs): (number, runs)
                for number in self._starting.get(planned[len(done)], ())
                if (runs := runs_of(work.tasks[number].spans)) == planned[len(done) :][: len(runs)]
            }
            if not fitting:
                return None
            number, runs = fitting[max(fitting)]
            path.append(number)
            done += runs
        if done != planned or (path and not self._is_workable(duty, path)):
            return None
        if not path and not self._is_in_time(duty):
            return None
        return self.column(duty, path)

    def column(self, duty: Duty, tasks: Sequence[int]) -> Column:
        cost = duty_cost(self.work, self.penalties, duty, self.spans(duty.id, tasks))
        return Column(duty.id, tuple(tasks), cost)

    def bar(self, tasks: Collection[int]) -> None:
        """No later column has these tasks."""
        self._barred[list(tasks)] = True
        self._choices.clear()

    def _is_in_time(self, duty: Duty) -> bool:
        return self._shortest(duty, np.zeros(0, dtype=np.int64), np.zeros(0)) is not None

    def _is_workable(self, duty: Duty, path: list[int]) -> bool:
        work = self.work
        driven = [span for at in path if self.driven[at] for span in work.tasks[at].spans]
        if self._barred[path].any() or not work.may_drive(duty, driven):
            return False
        found = self._shortest(
            duty, np.array(path, dtype=np.int64), np.full(len(path), _IRRESISTIBLE)
        )
        return found is not None and len(found[0]) == len(path)

    def _shortest(
        self, duty: Duty, tasks: Ints, prices: Floats
    ) -> tuple[tuple[int, ...], float] | None:
        if duty.id not in self._drivers:
            self._drivers[duty.id] = self._driver(duty)
        driver = self._drivers[duty.id]
        while (count := label_tasks(self.board, driver, tasks, prices, self._labels)) == FULL:
            self._labels = room_for(2 * len(self._labels.cost), len(self._stations))
        labels, path = self._labels, []
        label = int(labels.total[:count].argmin())
        if (total := float(labels.total[label])) == np.inf:
            return None
        while label:
            path.append(int(labels.task[label]))
            label = int(labels.before[label])
        return tuple(reversed(path)), total

    def _choices_of(self, duty: Duty) -> _Choices:
        if duty.id in self._choices:
            return self._choices[duty.id]
        work, board, penalties = self.work, self.board, self.penalties
        aboard, at_controls = np.zeros((2, len(work.cuts)), dtype=np.bool_)
        for first, last, role in work.planned[duty.id]:
            aboard[first:last], at_controls[first:last] = True, role == "driver"
        new = np.where(self.driven, self._spans_with(~at_controls), self._spans_with(~aboard))
        unknown = self.driven & (self._spans_with(~work.qualified(duty)) > 0)
        in_hours = (board.departure >= duty.start) & (board.arrival <= duty.end)
        in_hours &= duty.id not in work.roster.in_taxis
        tasks = np.flatnonzero(in_hours & ~unknown & ~self._barred)
        worked = work.worked[duty.id]
        done = sum(one.kind == "local" for one in work.roster.day(duty, worked, home=False))
        fixed = penalties.changed_duty + novelty_cost(work, penalties, duty, worked)
        fixed += penalties.uncovered_local_task * (len(duty.local_tasks) - done)
        costs = (penalties.new_task * new + self._turn_costs)[tasks]
        return self._choices.setdefault(duty.id, _Choices(tasks, costs, fixed))

    def _spans_with(self, marked: Flags) -> Floats:
        """By task, how many of its spans have a marked run."""
        before = np.concatenate(([0], np.cumsum(marked)))
        hit = before[self._last] > before[self._first]
        return np.bincount(self._owner, hit, len(self.driven)).astype(np.float64)

    def _driver(self, duty: Duty) -> Driver:
        work, index = self.work, self._stations
        station, since, row, rested = duty.base, duty.start, NONE, duty.start
        if worked := work.worked[duty.id]:
            *_, (last, rested) = stretches(duty, work.roster.day(duty, worked, home=False))
            station, since, row = last.destination, last.end, worked[-1].last
        times = taxi_times(work.network, work.crew.rules, duty.base)
        unplanned = np.array([place != planned_taxi(duty) for place in index])
        local = [(index[task.station], task.start, task.end) for task in duty.local_tasks]
        return Driver(
            station=index[station],
            since=since,
            row=row,
            rested=rested,
            base=index[duty.base],
            end=duty.end,
            taxi_time=np.array([times.get(place, _NO_TAXI) for place in index], dtype=np.int64),
            taxi_from=0 if duty.id in work.roster.in_taxis else work.now,
            taxi_cost=unplanned * float(self.penalties.taxi),
            local_tasks=np.array(local, dtype=np.int64).reshape(-1, 3),
        )

    def _board(self) -> TaskTable:
        work, rules = self.work, self.work.crew.rules
        fed_by = {start: end for end, start in work.turns.items()}
        joining = defaultdict(list)
        for end, start in work.transfers:
            joining[start].append(end)
        first = [task.spans[0].first for task in work.tasks]
        last = [task.spans[-1].last for task in work.tasks]
        return TaskTable(
            origin=work.network.calls.station[first],
            destination=work.network.calls.station[last],
            departure=_whole(task.departure for task in work.tasks),
            arrival=_whole(task.arrival for task in work.tasks),
            first_row=_whole(first),
            last_row=_whole(last),
            unit_from=_whole(fed_by.get(row, row) for row in first),
            joins_from=np.cumsum([0, *(len(joining[row]) for row in first)], dtype=np.int64),
            joins=_whole(end for row in first for end in joining[row]),
            canteen=np.array([place in work.crew.canteens for place in self._stations]),
            transfer_time=rules.transfer_time,
            break_time=rules.break_time,
            max_work=rules.max_work,
            new_transfer=float(self.penalties.new_transfer),
            local_task=float(self.penalties.uncovered_local_task),
        )


def _whole(values: Iterable[int]) -> Ints:
    return np.fromiter(values, dtype=np.int64)
