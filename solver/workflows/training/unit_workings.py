"""Which unit works which runs from here on. It follows from the orders, and not from the times.

A unit follows its train, and then its `next`, unless an order turns it. A train without a unit is
cancelled. A unit whose train is cancelled, or goes on with another unit, ends at the last station
where it can. There it takes a train that has no unit, or else goes to the yard. An unused
or spare unit works another train only by order, which counts as a turn from its origin.
"""

import heapq
from collections.abc import Collection, Iterator, Mapping, Sequence

from solver.model.network.call_table import ABSENT, AddedRows
from solver.model.scenario import Scenario
from solver.workflows.training.orders import RefusedError
from solver.workflows.training.timetable import Timetable
from solver.workflows.training.units import Place, TrafficRecord, Unit


def turn_problem(day: Timetable, scenario: Scenario, arriving: int, leaving: int) -> str | None:
    """Why the rules forbid a turn, if they do."""
    if day.next.get(arriving) == leaving:
        return None
    station, place = day.station[arriving], day.place(arriving)
    one, other = (day.network.trains[day.train[row]] for row in (arriving, leaving))
    if not station.turn or not station.platforms:
        return f"no train can reverse at {place}"
    is_empty = arriving in day.added and day.added[arriving].kind == "empty"  # it may run on
    if (day.station[arriving - 1] is not day.station[leaving + 1] and not is_empty) or one is other:
        return f"{other.id} does not leave {place} the way that {one.id} comes in"
    if problem := _group_problem(day, arriving, leaving):
        return problem
    for train in (one, other):
        if station.id not in scenario.turn_stations.get(train.category, (station.id,)):
            return f"{train.category} trains may not turn at {place}"
    return None


def unit_problem(day: Timetable, first: int, leaving: int) -> str | None:
    """Why the rules forbid a start with the unit of the train whose `first` call that is."""
    if first not in day.origins:
        return f"{day.train[first]} brings no unit into service, but gets one from a turn"
    if day.station[first] is not day.station[leaving]:
        return f"the unit of {day.train[first]} is at {day.place(first)}"
    return _group_problem(day, first, leaving)


def _group_problem(day: Timetable, *rows: int) -> str | None:
    one, other = (day.network.trains[day.train[row]] for row in rows)
    if (kind := day.rules.turn_between) != "any" and getattr(one, kind) != getattr(other, kind):
        return f"{one.id} and {other.id} are not of the same {kind}"
    return None


class Workings:
    """`links` leads from each arrival to its unit's next departure, and `runs` has all of those.

    A unit goes out of service at the `failed` rows, and takes any of the `diversions` it comes to.
    Raises `RefusedError` if a unit is left where it can neither turn nor be stabled.
    """

    def __init__(
        self,
        day: Timetable,
        scenario: Scenario,
        units: Sequence[Unit],
        record: TrafficRecord,
        turns: Mapping[int, int],
        cancelled: Collection[int],
        failed: Collection[int] = (),
        diversions: Sequence[AddedRows] = (),
    ) -> None:
        self._day, self._scenario, self._record = day, scenario, record
        self._units = [unit for unit in units if unit.place is not Place.GONE]
        self._turns, self._cancelled, self._failed = dict(turns), cancelled, failed
        self._diversions = {each.leaves: each for each in diversions}
        self._assign()
        # An order whose train never gets there must not keep another from its own unit.
        while self._drop_void():
            self._assign()

    def _drop_void(self) -> bool:
        before = len(self._turns) + len(self._diversions)
        ways = {row: each for row, each in self._diversions.items() if self._is_made(each.first)}
        if len(ways) == len(self._diversions):
            self._turns = {
                row: to for row, to in self._turns.items() if self.links.get(row) == self.way(to)
            }
        self._diversions = ways
        return len(self._turns) + len(ways) < before

    def way(self, leaving: int) -> int:
        """The departure itself, or the diversion that stands in for it."""
        return self._diversions[leaving].first if leaving in self._diversions else leaving

    def _assign(self) -> None:
        self.links: dict[int, int] = {}
        self.runs: set[int] = set()
        self._promised, self._barred = set(self._turns.values()), set(self._cancelled)
        self._rejoining = {each.rejoins: each.last for each in self._diversions.values()}
        for each in self._diversions.values():
            self._barred.update(range(each.leaves + 1, each.rejoins))
        paths = [[unit.row] for unit in self._units]
        spare = [
            (self._day.arrival[path[-1]], number)
            for number, (unit, path) in enumerate(zip(self._units, paths, strict=True))
            if self._follow(unit, path, self._wanted(unit, path))
        ]
        heapq.heapify(spare)
        while spare:
            number = heapq.heappop(spare)[1]
            if self._employ(self._units[number], paths[number]):
                heapq.heappush(spare, (self._day.arrival[paths[number][-1]], number))

    def _wanted(self, unit: Unit, path: list[int]) -> int | None:
        row = path[-1]
        if len(path) == 1 and not unit.has_run:
            return self._turns.get(row, None if row in self._day.spares else row)
        if row in self._failed:
            return None
        if row in self._turns:
            return self._turns[row] if self._has_platform(unit, path) else None
        has_ended = len(path) == 1 and unit.shunted and not self._day.is_last(row)
        return None if has_ended else self._day.onward(row)

    def _follow(self, unit: Unit, path: list[int], leaving: int | None) -> bool:
        """As far as the unit can go and still end. True if it is then without work."""
        while leaving is not None and self._is_open(path[-1], leaving):
            self.links[path[-1]] = leaving = self.way(leaving)
            self.runs.add(leaving)
            path.append(leaving + 1)
            leaving = self._wanted(unit, path)
        return self._cut_back(unit, path)

    def _is_open(self, arriving: int, leaving: int) -> bool:
        if leaving in self._barred or self._is_made(leaving):
            return False
        if self._rejoining.get(leaving, arriving) != arriving:
            return False
        if diversion := self._diversions.get(leaving):  # only the train's own unit goes round
            is_own = arriving == leaving or self._day.is_first(leaving)
            if not is_own or diversion.first in self._barred or self._is_made(diversion.first):
                return False
        if leaving in self._promised and self._turns.get(arriving) != leaving:
            return False
        if leaving != arriving and self._is_reached(leaving):
            return False
        # A train that runs on takes no unit, so none may run up to where another starts.
        return leaving + 1 not in self._promised and not self._is_made(leaving + 1)

    def _is_made(self, row: int) -> bool:
        return row in self.runs or self._record.departure[row] != ABSENT

    def _is_reached(self, row: int) -> bool:
        return not self._day.is_first(row) and self._is_made(row - 1)

    def _cut_back(self, unit: Unit, path: list[int]) -> bool:
        while len(path) > 1 and not self._can_end(unit, path):
            self._drop_last_run(path)
        return len(path) > 1 or unit.has_run

    def _drop_last_run(self, path: list[int]) -> None:
        path.pop()
        self.runs.remove(dropped := self.links.pop(path[-1]))
        self._barred.add(dropped)

    def _can_end(self, unit: Unit, path: list[int]) -> bool:
        station = self._day.station[path[-1]]
        is_fit = (station.turn or station.yard) and self._has_platform(unit, path)
        if added := self._day.added.get(path[-1]):
            is_there = added.kind != "diversion" or self._day.is_last(added.rejoins)
            return path[-1] == added.last and is_there
        return is_fit or self._day.is_last(path[-1]) or path[-1] in self._failed

    def _has_platform(self, unit: Unit, path: list[int]) -> bool:
        track = self._record.track[unit.row] if len(path) == 1 else ABSENT
        return self._day.station[path[-1]].platforms >= max(track, 1)

    def _employ(self, unit: Unit, path: list[int]) -> bool:
        """Deals with a unit without work. True if it is without work again, somewhere else."""
        day, row = self._day, path[-1]
        if row in self._failed:
            return False
        if (added := day.added.get(row)) and not self._can_end(unit, path):
            raise RefusedError(f"{day.train[row]} must run on from {day.place(added.last)}")
        is_due = day.is_last(row) and (not added or added.kind == "diversion")
        may_rest = is_due or (day.station[row].yard and self._has_platform(unit, path))
        if (
            self._has_platform(unit, path)
            and (leaving := self._free_train(row, may_rest)) != ABSENT
        ):
            return self._follow(unit, path, leaving)
        if may_rest:
            return False
        if len(path) == 1:
            raise RefusedError(
                f"the unit of {day.train[row]} would be left at {day.place(row)}, with no yard "
                "to go to and no train to turn into"
            )
        self._drop_last_run(path)
        return self._cut_back(unit, path)

    def _free_train(self, row: int, may_rest: bool) -> int:
        """The next that it can make or, with nowhere to rest, the nearest in time."""
        day = self._day
        ready = day.arrival[row] + day.rules.turn_time
        found = (at for at in self._free_trains(row) if not may_rest or day.departure[at] >= ready)
        return min(found, key=lambda at: abs(day.departure[at] - ready), default=ABSENT)

    def _free_trains(self, row: int) -> Iterator[int]:
        day = self._day
        for leaving in day.leaving[day.station[row].id]:
            is_free = leaving != row and leaving not in self.runs and self._is_open(row, leaving)
            if is_free and turn_problem(day, self._scenario, row, leaving) is None:
                yield leaving
