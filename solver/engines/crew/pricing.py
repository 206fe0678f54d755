"""New duties for the set covering problem: each driver's cheapest, given what tasks are worth."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from typing import NamedTuple

import numpy as np

from solver.engines.crew.cheapest_duty import FULL, NONE, Driver, TaskTable, label_tasks, room_for
from solver.engines.crew.costs import duty_cost, new_transfers, novelty_cost
from solver.engines.crew.tasks import Workload, runs_of
from solver.model.network.call_table import Flags, Floats, Ints
from solver.model.network.crew import CrewPenalties, Duty, Role
from solver.model.network.duty_calls import LegRows, taxi_times
from solver.model.plan.duty_day import planned_taxi, stretches

_NO_TAXI = 2**30
_IRRESISTIBLE = -1e12


class Column(NamedTuple):
    """A way to finish a duty: its `tasks`, by number, and the cost of the whole day."""

    duty: str
    tasks: tuple[int, ...]
    cost: float

    def net(self, worth: Floats) -> float:
        return self.cost - float(worth[list(self.tasks)].sum())


class _Choices(NamedTuple):
    """A driver's `rides` and `drives`, as flags over the tasks from `first` on, and their costs.

    `fixed` is what any changed duty costs.
    """

    first: int
    rides: Flags
    drives: Flags
    costs: Floats
    fixed: float


class Pricing:
    def __init__(self, work: Workload, penalties: CrewPenalties) -> None:
        self.work, self.penalties = work, penalties
        self.stations = {station: at for at, station in enumerate(work.network.stations)}
        self.board = self._board()
        self._labels = room_for(4096, len(self.stations))
        tasks = work.tasks
        self.driven: Flags = np.array([task.role == "driver" for task in tasks], dtype=np.bool_)
        self._barred: Flags = np.zeros(len(tasks), dtype=np.bool_)
        parts = [(at, *span[:2]) for at, task in enumerate(tasks) for span in task.spans]
        self._owner, self._first, self._last = np.array(parts, dtype=np.int64).reshape(-1, 3).T
        turns = [new_transfers(work, task.spans) if task.spans[1:] else 0 for task in tasks]
        self._costs_if_new: Floats = penalties.new_transfer * np.array(turns, dtype=np.float64)
        self._costs_if_new += penalties.new_task * np.bincount(self._owner, minlength=len(tasks))
        self._starting: dict[tuple[int, str], list[int]] = defaultdict(list)
        self._leaving: dict[int, list[tuple[int, LegRows]]] = defaultdict(list)
        for number, task in enumerate(tasks):
            self._starting[task.spans[0].first, task.role].append(number)
            for span in task.spans:
                self._leaving[span.first].append((number, span))
        self._known: dict[tuple[tuple[str, ...], ...], Flags] = {}
        self._taxi_times: dict[str, Ints] = {}
        self._drivers: dict[str, Driver] = {}
        self._choices: dict[str, _Choices] = {}
        self._planned: dict[str, Column | None] = {}

    def spans(self, duty: str, tasks: Iterable[int]) -> list[LegRows]:
        """The whole day of a duty that is finished with `tasks`."""
        return [
            *self.work.worked[duty],
            *(span for at in tasks for span in self.work.tasks[at].spans),
        ]

    def cheapest(self, duty: Duty, worth: Floats) -> Column | None:
        """The way to finish the duty within the rules whose cost less its tasks' worth is least.

        It counts as a changed duty, and drives only tasks that are worth something.
        """
        first, rides, drives, costs, fixed = self._choices_of(duty)
        own = worth[first : first + len(costs)]
        tasks = np.flatnonzero(rides | (drives & (own > 0)))
        if (found := self._shortest(duty, tasks + first, costs[tasks] - own[tasks])) is None:
            return None
        path, net = found
        return Column(duty.id, path, fixed + net + float(worth[list(path)].sum()))

    def best(self, duty: Duty, worth: Floats) -> Column:
        """That or the planned duty. A driver for whom none keeps the rules goes straight home."""
        found = [one for one in (self.as_planned(duty), self.cheapest(duty, worth)) if one]
        return min(found, key=lambda one: one.net(worth)) if found else self.column(duty, ())

    def as_planned(self, duty: Duty) -> Column | None:
        """The planned duty, if it can still be worked."""
        if duty.id not in self._planned:
            self._planned[duty.id] = self.following(duty, self.work.planned[duty.id])
        return self._planned[duty.id]

    def following(self, duty: Duty, spans: Sequence[LegRows]) -> Column | None:
        """The duty whose whole day is `spans`, if that can be worked."""
        work, path = self.work, []
        wanted, done = runs_of(spans), runs_of(work.worked[duty.id])
        if duty.id in work.roster.in_taxis and done != wanted:
            return None
        while (at := len(done)) < len(wanted):
            fitting = {
                len(runs): (number, runs)
                for number in self._starting.get(wanted[at], ())
                if (runs := runs_of(work.tasks[number].spans)) == wanted[at : at + len(runs)]
            }
            if not fitting:
                return None
            number, runs = fitting[max(fitting)]
            path.append(number)
            done += runs
        if done != wanted or not self._is_workable(duty, path):
            return None
        return self.column(duty, path)

    def column(self, duty: Duty, tasks: Sequence[int]) -> Column:
        cost = duty_cost(self.work, self.penalties, duty, self.spans(duty.id, tasks))
        return Column(duty.id, tuple(tasks), cost)

    def tasks_on(self, spans: Iterable[LegRows], role: Role) -> list[int]:
        """The tasks in that role of which some part begins on one of these runs."""
        rows = (row for span in spans for row in span.runs)
        found = (at for row in rows for at, span in self._leaving.get(row, ()) if span.role == role)
        return list(dict.fromkeys(found))

    def known_to(self, duty: Duty) -> Flags:
        """By task, whether the driver knows its routes and units."""
        if (key := (duty.routes, duty.stock)) not in self._known:
            before = np.concatenate(([0], np.cumsum(~self.work.qualified(duty))))
            self._known[key] = known = np.ones(len(self.driven), dtype=np.bool_)
            known[self._owner[before[self._last] > before[self._first]]] = False
        return self._known[key]

    def taxi_times(self, station: str) -> Ints:
        """By station, to or from this one."""
        if station not in self._taxi_times:
            times = taxi_times(self.work.network, self.work.crew.rules, station)
            self._taxi_times[station] = _whole(times.get(at, _NO_TAXI) for at in self.stations)
        return self._taxi_times[station]

    def driver(self, duty: Duty) -> Driver:
        if duty.id not in self._drivers:
            self._drivers[duty.id] = self._driver(duty)
        return self._drivers[duty.id]

    def bar(self, tasks: Collection[int]) -> None:
        """No later column has these rides."""
        self._barred[list(tasks)] = True
        self._choices.clear()
        self._planned = {
            key: None if one is None or self._barred[list(one.tasks)].any() else one
            for key, one in self._planned.items()
        }

    def _is_workable(self, duty: Duty, path: list[int]) -> bool:
        tasks = np.array(path, dtype=np.int64)
        if (self._barred[tasks] | (self.driven[tasks] & ~self.known_to(duty)[tasks])).any():
            return False
        found = self._shortest(duty, tasks, np.full(len(path), _IRRESISTIBLE))
        return found is not None and len(found[0]) == len(path)

    def _shortest(
        self, duty: Duty, tasks: Ints, prices: Floats
    ) -> tuple[tuple[int, ...], float] | None:
        driver = self.driver(duty)
        while (count := label_tasks(self.board, driver, tasks, prices, self._labels)) == FULL:
            self._labels = room_for(2 * len(self._labels.cost), len(self.stations))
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
        free_from = duty.end if duty.id in work.roster.in_taxis else self.driver(duty).since
        first, end = np.searchsorted(board.departure, [max(duty.start, free_from), duty.end])
        hours = slice(first, end)
        allowed = (board.arrival[hours] <= duty.end) & ~self._barred[hours]
        driven, costs = self.driven[hours], self._costs_if_new[hours].copy()
        planned = dict(runs_of(work.planned[duty.id]))
        for task, span in (part for row in planned for part in self._leaving.get(row, ())):
            is_own = all(planned.get(row) in ("driver", span.role) for row in span.runs)
            if is_own and first <= task < end:
                costs[task - first] -= penalties.new_task
        worked = work.worked[duty.id]
        done = sum(one.kind == "local" for one in work.roster.day(duty, worked, home=False))
        fixed = penalties.changed_duty + novelty_cost(work, penalties, duty, worked)
        fixed += penalties.uncovered_local_task * (len(duty.local_tasks) - done)
        drives = allowed & driven & self.known_to(duty)[hours]
        choices = _Choices(int(first), allowed & ~driven, drives, costs, fixed)
        return self._choices.setdefault(duty.id, choices)

    def _driver(self, duty: Duty) -> Driver:
        work, index = self.work, self.stations
        station, since, row, rested = duty.base, duty.start, NONE, duty.start
        if worked := work.worked[duty.id]:
            *_, (last, rested) = stretches(duty, work.roster.day(duty, worked, home=False))
            station, since, row = last.destination, last.end, worked[-1].last
        taxi_cost = np.full(len(index), float(self.penalties.taxi))
        if (planned := planned_taxi(duty)) is not None:
            taxi_cost[index[planned]] = 0
        local = [(index[task.station], task.start, task.end) for task in duty.local_tasks]
        return Driver(
            station=index[station],
            since=since,
            row=row,
            rested=rested,
            base=index[duty.base],
            end=duty.end,
            taxi_time=self.taxi_times(duty.base),
            taxi_from=0 if duty.id in work.roster.in_taxis else work.now,
            taxi_cost=taxi_cost,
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
            canteen=np.array([place in work.crew.canteens for place in self.stations]),
            transfer_time=rules.transfer_time,
            break_time=rules.break_time,
            max_work=rules.max_work,
            new_transfer=float(self.penalties.new_transfer),
            local_task=float(self.penalties.uncovered_local_task),
        )


def _whole(values: Iterable[int]) -> Ints:
    return np.fromiter(values, dtype=np.int64)
