"""A changed timetable as drivers see it: tasks to drive, and rides to take as a passenger."""

from collections.abc import Iterator, Sequence
from itertools import combinations, pairwise
from typing import NamedTuple

import numpy as np

from solver.checking.row_order import in_timetable_order
from solver.model.assumed.crew import crew_of
from solver.model.network import Network
from solver.model.network.call_table import ABSENT, Flags
from solver.model.network.crew import Duty, Role
from solver.model.network.duty_calls import (
    LegRows,
    RunFormations,
    first_rows,
    known_routes,
    spans_of,
)
from solver.model.plan import Plan
from solver.model.plan.duty_day import Roster
from solver.model.resource_history import followed
from solver.model.scenario import Scenario


class DrivingTask(NamedTuple):
    """Work that one driver does from end to end: a train between two relief stations.

    Where a unit turns at another station its driver stays on, so the task has several `spans`.
    A ride as a passenger is a task that nobody has to do.
    """

    departure: int
    arrival: int
    spans: tuple[LegRows, ...]

    @property
    def role(self) -> Role:
        return self.spans[0].role


class Workload:
    """`tasks` are those that leave at or after `now`, in order.

    `worked` gives each duty's spans that cannot change any more, and `latest` its whole day as it
    was last settled. The spans that are `left_undriven` were uncovered when the clock passed them.
    """

    def __init__(self, network: Network, scenario: Scenario, plan: Plan) -> None:
        crew, table = crew_of(network), in_timetable_order(network, plan)
        now, duties, in_taxis = followed(network, scenario, table)
        self.network, self.crew, self.now = network, crew, now
        self._followed = {key: spans_of(network, legs) for key, legs in duties.items()}
        last_solved = {key: spans_of(network, legs) for key, legs in plan.duties.items()}
        self.latest = self._followed | last_solved
        self.roster = roster = Roster(network, crew, table, now, in_taxis)
        self.formed = RunFormations(network, plan.compositions)
        self.planned = {key: spans_of(network, duty.legs) for key, duty in crew.duties.items()}
        self.transfers = {
            (a.last, b.first) for own in self.planned.values() for a, b in pairwise(own)
        }
        ends = (table.arrival == ABSENT) | (table.departure == ABSENT)
        self._stops: list[bool] = (ends | (network.calls.stop & ~table.skipped)).tolist()
        relief = np.array([station in crew.relief for station in roster.station], dtype=np.bool_)
        self.cuts: Flags = ends | (relief & self._stops)
        self.turns = self._turns(table.turns_to.tolist())
        self._qualified: dict[tuple[tuple[str, ...], ...], Flags] = {}
        self.worked: dict[str, list[LegRows]] = {key: [] for key in crew.duties}
        self.left_undriven: list[LegRows] = []
        trips = list(self._trips())
        driven = list(self._still_open(self._chains(trips)))
        self._fix_passengers()
        self.tasks = sorted([*driven, *self._rides(trips, driven)])

    def qualified(self, duty: Duty) -> Flags:
        """By row, whether the driver knows both the route and the units of its run."""
        if (key := (duty.routes, duty.stock)) not in self._qualified:
            self._qualified[key] = known_routes(self.network, duty) & self.formed.known_to(duty)
        return self._qualified[key]

    def may_drive(self, duty: Duty, spans: Sequence[LegRows]) -> bool:
        return all(self.qualified(duty)[span.first : span.last].all() for span in spans)

    def ends(self, task: DrivingTask) -> tuple[str, str]:
        return self.roster.station[task.spans[0].first], self.roster.station[task.spans[-1].last]

    def _turns(self, turns_to: list[int]) -> dict[int, int]:
        """The row at which a unit ends a train, to the row at which it starts the next."""
        roster, ids, found = self.roster, self.network.calls.train_ids, {}
        for row, onward in enumerate(turns_to):
            if onward == ABSENT or roster.arrival[row] == ABSENT:
                continue
            first = first_rows(self.network)[ids[onward]]
            for start in range(first, first + len(self.network.trains[ids[onward]].calls)):
                here = (
                    roster.station[start] == roster.station[row] and roster.arrival[start] == ABSENT
                )
                if here and roster.departure[start] >= roster.arrival[row]:
                    found[row] = start
                    break
        return found

    def _trips(self) -> Iterator[LegRows]:
        for first, last in pairwise(np.flatnonzero(self.cuts).tolist()):
            if self.roster.departure[first] != ABSENT:
                yield LegRows(first, last)

    def _chains(self, trips: list[LegRows]) -> Iterator[list[LegRows]]:
        """Trips, joined over the turns at which no driver can be relieved."""
        starting = {trip.first: trip for trip in trips}
        stay = {
            a: b for a, b in self.turns.items() if self.roster.station[a] not in self.crew.relief
        }
        joined = set(stay.values())
        for trip in (trip for trip in trips if trip.first not in joined):
            chain = [trip]
            while chain[-1].last in stay:
                chain.append(starting[stay[chain[-1].last]])
            yield chain

    def _still_open(self, chains: Iterator[list[LegRows]]) -> Iterator[DrivingTask]:
        """A driver under way works on to the task's end, or to a turn onto unknown ground."""
        departure, gone_home = self.roster.departure, self.roster.in_taxis
        driver = {
            row: self.crew.duties[key]
            for key, spans in self._followed.items()
            for span in spans
            if span.role == "driver"
            for row in span.runs
        }
        for chain in chains:
            duty = None
            while chain and (
                departure[chain[0].first] < self.now
                or (duty and duty.id not in gone_home and self.may_drive(duty, chain[:1]))
            ):
                if departure[chain[0].first] < self.now:
                    duty = driver.get(chain[0].first)
                (self.worked[duty.id] if duty else self.left_undriven).append(chain.pop(0))
            if chain:
                yield self.task(chain)

    def _fix_passengers(self) -> None:
        """A passenger under way can get off as planned, at a relief station, or at the end."""
        departure = self.roster.departure
        for key, spans in self._followed.items():
            for span in spans:
                if span.role == "passenger" and ABSENT < departure[span.first] < self.now:
                    row = max(row for row in span.runs if ABSENT < departure[row] < self.now) + 1
                    while not (self.cuts[row] or (row == span.last and self._stops[row])):
                        row += 1
                    self.worked[key].append(span._replace(last=row))
            self.worked[key].sort(key=lambda span: departure[span.first])

    def _rides(self, trips: list[LegRows], driven: list[DrivingTask]) -> Iterator[DrivingTask]:
        """Between any two stops at which a driver may have something to do."""
        station = self.roster.station
        points = {place for task in driven for place in self.ends(task)}
        for key, duty in self.crew.duties.items():
            points |= {station[row] for span in self.planned[key] for row in span[:2]}
            points |= {station[span.last] for span in self.worked[key][-1:]}
            points |= {task.station for task in duty.local_tasks}
        for trip in trips:
            inner = (row for row in trip.runs[1:] if self._stops[row] and station[row] in points)
            for first, last in combinations([trip.first, *inner, trip.last], 2):
                if self.roster.departure[first] >= self.now:
                    yield self.task([LegRows(first, last, "passenger")])

    def task(self, spans: list[LegRows]) -> DrivingTask:
        roster = self.roster
        return DrivingTask(
            roster.departure[spans[0].first], roster.arrival[spans[-1].last], tuple(spans)
        )


def runs_of(spans: Sequence[LegRows]) -> list[tuple[int, Role]]:
    return [(row, span.role) for span in spans for row in span.runs]
