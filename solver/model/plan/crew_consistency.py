"""What must hold between the planned duties and the planned timetable."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import groupby
from typing import TYPE_CHECKING

from solver.model.clock import short_clock
from solver.model.error_messages import suggestion
from solver.model.network.crew import Crew, Duty, DutyLeg, LocalTask
from solver.model.network.duty_calls import LegRows, RunFormations, known_routes, span_of, spans_of
from solver.model.plan.duty_day import Roster, stretches

if TYPE_CHECKING:
    from solver.model.network import Network


def task_name(duty: str, task: DutyLeg | LocalTask) -> str:
    if isinstance(task, LocalTask):
        return f"duty {duty}, local task at {short_clock(task.start)}"
    visit = f", visit {task.visit}" if task.visit != 1 else ""
    return f"duty {duty}, train {task.train} from {task.origin}{visit}"


def crew_problems(network: Network, crew: Crew) -> list[str]:
    """Each begins with its table and the name of its row."""
    judge = _Judge(network, crew)
    problems = [problem for duty in crew.duties.values() for problem in judge.names(duty)]
    if problems:  # the rest would only repeat them
        return problems
    problems = [problem for duty in crew.duties.values() for problem in judge.day(duty)]
    return [*problems, *judge.cover()]


class _Judge:
    def __init__(self, network: Network, crew: Crew) -> None:
        self._network, self._crew = network, crew
        self._roster, self._formed = Roster(network, crew), RunFormations(network)
        self._turns = network.calls.planned_turns()
        self._lines = {train.line for train in network.trains.values()}
        self._stock = set(network.calls.categories)
        if network.stock:
            self._stock = {name for kind in network.stock.types.values() for name in kind[:2]}

    def names(self, duty: Duty) -> Iterator[str]:
        own = f"duties, {duty.id}"
        if duty.base not in self._crew.bases or duty.base not in self._network.stations:
            yield f"{own}: {duty.base} is not a base; correct it, or make it one in crew_stations"
        if duty.end <= duty.start:
            yield f"{own}: does not end after it starts; write 25:10 for ten past one at night"
        stock = "unit type or fleet" if self._network.stock else "category"
        for names, known, what in (
            (duty.routes, self._lines, "line"),
            (duty.stock, self._stock, stock),
        ):
            for name in (name for name in names if name not in known):
                fix = suggestion(name, sorted(known), "correct it, or remove it")
                yield f"{own}: {name!r} is not a {what} of this network; {fix}"
        for leg in duty.legs:
            if span_of(self._network, leg) is None:
                yield (
                    f"{_at(duty, leg)}: the train does not run from {leg.origin} to "
                    f"{leg.destination}; correct the train or the stations"
                )

    def day(self, duty: Duty) -> Iterator[str]:
        spans = spans_of(self._network, duty.legs)
        joins = [
            f"{_at(duty, leg)}: {problem}"
            for leg, before, span in zip(duty.legs, [None, *spans], spans, strict=False)
            for problem in (*self._join(duty, before, span), *self._ride(duty, span))
        ]
        yield from joins
        yield from self._ending(duty, spans)
        if not joins:
            yield from self._hours(duty, spans)

    def _join(self, duty: Duty, before: LegRows | None, span: LegRows) -> Iterator[str]:
        roster, needed = self._roster, self._crew.rules.transfer_time
        origin, leaves = roster.station[span.first], roster.departure[span.first]
        if before is None:
            if origin != duty.base:
                yield f"does not join up, as the base is {duty.base}; add the ride to {origin}"
            if leaves < duty.start:
                yield f"leaves at {short_clock(leaves)}, before the duty starts; start it earlier"
            return
        train, place = roster.train[before.last], roster.station[before.last]
        gap = leaves - roster.arrival[before.last]
        if place != origin:
            yield (
                f"does not join up, as {train} leaves the driver at {place}; "
                f"add the ride from {place} to {origin}, or correct the stations"
            )
        elif gap < 0:
            yield f"does not join up, as it leaves before {train} arrives; correct the train"
        elif gap < needed and span.first not in (before.last, self._turns.get(before.last)):
            yield (
                f"leaves {gap} s after {train} arrives, and a change of unit takes {needed} s; "
                "correct the train, or lower transfer_time in crew_rules"
            )

    def _ride(self, duty: Duty, span: LegRows) -> Iterator[str]:
        station, runs = self._roster.station, slice(span.first, span.last)
        for row in span[:2]:
            ends = -1 in (self._roster.arrival[row], self._roster.departure[row])
            if not ends and not self._network.calls.stop[row]:
                yield f"the train does not stop at {station[row]}; correct the station"
        if span.role != "driver":
            return
        if not (known := known_routes(self._network, duty)[runs]).all():
            row = span.first + int(known.argmin())
            section = f"{station[row]}–{station[row + 1]}"
            yield f"the driver does not know the route {section}; add its line to routes"
        if not (known := self._formed.known_to(duty)[runs]).all():
            units = " ".join(self._formed.units(span.first + int(known.argmin())))
            yield f"the driver may not drive {units}; add it to stock"

    def _ending(self, duty: Duty, spans: list[LegRows]) -> Iterator[str]:
        for leg in duty.legs[:-1]:
            if leg.then == "taxi":
                yield f"{_at(duty, leg)}: only a duty's last train is followed by a taxi; remove it"
        if spans and (last := duty.legs[-1]).destination != duty.base and last.then != "taxi":
            yield (
                f"{_at(duty, last)}: does not join up, as the duty ends at {last.destination} and "
                f"not at its base {duty.base}; add the ride home, or write taxi under then"
            )
        elif spans and last.destination == duty.base and last.then == "taxi":
            yield f"{_at(duty, last)}: ends at the base, so needs no taxi; remove it"

    def _hours(self, duty: Duty, spans: list[LegRows]) -> Iterator[str]:
        day, rules = self._roster.day(duty, spans), self._crew.rules
        if day and day[-1].end > duty.end:
            yield (
                f"duties, {duty.id}: ends at {short_clock(duty.end)}, but the driver is back at "
                f"{short_clock(day[-1].end)}; end it later"
            )
        done = {(one.origin, one.start, one.end) for one in day if one.kind == "local"}
        for task in duty.local_tasks:
            if task not in done or task.end <= task.start:
                yield (
                    f"{_at(duty, task)}: does not join up, as the driver is not free at "
                    f"{task.station} from then to {short_clock(task.end)}; correct it"
                )
        for work, rested in stretches(duty, day):
            if work.end - rested > rules.max_work:
                yield (
                    f"duties, {duty.id}: works from {short_clock(rested)} to "
                    f"{short_clock(work.end)} without {rules.break_time // 60} minutes at a "
                    "canteen; plan a break, or raise max_work in crew_rules"
                )
                return

    def cover(self) -> Iterator[str]:
        """Every run has one driver, who is relieved only at a relief station."""
        roster = self._roster
        driver: dict[int, str] = {}
        last_legs: dict[int, tuple[Duty, DutyLeg]] = {}
        for duty in self._crew.duties.values():
            for leg, span in zip(duty.legs, spans_of(self._network, duty.legs), strict=True):
                if span.role != "driver":
                    continue
                if other := next((driver[row] for row in span.runs if row in driver), None):
                    yield f"{_at(duty, leg)}: duty {other} drives it too; make one a passenger"
                driver |= dict.fromkeys(span.runs, duty.id)
                last_legs[span.last] = duty, leg
        for row, (duty, leg) in last_legs.items():
            relieved = driver.get(self._turns.get(row, row), duty.id) != duty.id
            if relieved and leg.destination not in self._crew.relief:
                yield (
                    f"{_at(duty, leg)}: hands the unit over at {leg.destination}, which is no "
                    "relief station; keep the driver on it, or make it one in crew_stations"
                )
        rows = range(len(roster.train))
        for bare, group in groupby(rows, lambda at: roster.departure[at] >= 0 and at not in driver):
            if bare and (runs := list(group)):
                yield (
                    f"trains, {roster.train[runs[0]]}: has no driver from "
                    f"{roster.station[runs[0]]} to {roster.station[runs[-1] + 1]}; "
                    "add it to a duty in duty_tasks"
                )


def _at(duty: Duty, task: DutyLeg | LocalTask) -> str:
    return f"duty_tasks, {task_name(duty.id, task)}"
