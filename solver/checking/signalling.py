"""Rules at micro level: routes, running between signals, blocking times and connections."""

from collections import Counter
from collections.abc import Callable, Iterator
from functools import cached_property
from typing import Protocol

import numpy as np

from solver.checking.block_passages import Passages
from solver.checking.blocking_times import needed_blocking
from solver.checking.case import Case
from solver.checking.columns import overlapping_pairs, rows
from solver.checking.verdict import Findings, Violation, apply_rules
from solver.checking.wording import apart, clock
from solver.model.network import Network
from solver.model.network.block_times import BlockLeg, Paces
from solver.model.network.connection_rows import transfer_rows
from solver.model.network.rules import Rules
from solver.model.plan import Blocking, BlockingTable, Plan, PlanTable, Routing
from solver.model.scenario import Scenario

_MOST_LISTED = 20


class RoutedTimetable(Protocol):
    """The planned timetable on its track layout. It is input to the engines and the checker."""

    @property
    def paces(self) -> Paces: ...

    @property
    def plan(self) -> PlanTable: ...


Router = Callable[[Network, Rules], RoutedTimetable]


class SignalledCase(Case):
    def __init__(self, network: Network, scenario: Scenario, plan: Plan, routed: Router) -> None:
        super().__init__(network, scenario, plan)
        self._routed, timetable = routed, routed(self.network, self.rules)
        self.paces: Paces = timetable.paces
        self.routed_timetable: PlanTable = timetable.plan
        self.routing: tuple[Routing, ...] = self.actual.routing or (Routing(),) * len(self.planned)

    @cached_property
    def passages(self) -> Passages:
        return Passages(self, self.paces)

    @cached_property
    def blocking(self) -> BlockingTable:
        return needed_blocking(self, self.passages, self.actual)

    def legs(self, row: int) -> tuple[BlockLeg, ...]:
        """A run's blocks. Their least times include starting from a stand at a signal."""
        legs = self.paces.legs(row, self.routing[row].route or "")
        first = self.passages.row.searchsorted(row)
        losses = self.passages.restarting[first : first + len(legs)].tolist()
        return tuple(
            leg._replace(least=leg.least + loss) for leg, loss in zip(legs, losses, strict=True)
        )

    def planned_overlaps(self) -> set[tuple[str, str, int, int]]:
        planned = self._routed(self.network.timetable, self.rules)
        case = Case(self.network, Scenario(rules=self.scenario.rules), Plan(planned.plan, 0.0))
        blocking = needed_blocking(case, Passages(case, planned.paces), planned.plan)
        return {without_unit(row) for pair in overlaps(blocking) for row in pair}


def route(case: SignalledCase) -> Findings:
    """Each run takes a route of the layout, between the tracks that the plan gives."""
    if case.actual.routing is None and case.departs.any():
        yield "the scenario is at micro level, but the plan has no routes", ()
        return
    layout, stations = case.paces.layout, case.planned.station_ids
    station, track, line = (
        column.tolist()
        for column in (case.planned.station, case.actual.track, case.actual.line_track)
    )
    names, category = case.categories
    for row in rows(case.departs):
        name, signals = case.routing[row]
        own = layout.routes.get(name or "")
        if own is None:
            problem = f"takes route {name!r}, which the layout lacks" if name else "has no route"
        elif (own.origin, own.destination) != (stations[station[row]], stations[station[row + 1]]):
            problem = f"takes route {name}, which leads from {own.origin} to {own.destination}"
        elif own.category not in (None, names[category[row]]):
            problem = f"takes route {name}, which is for {own.category} trains"
        elif (own.from_track, own.line_track, own.to_track) != (
            track[row],
            line[row],
            track[row + 1],
        ):
            problem = (
                f"takes route {name}, which leads from track {own.from_track} by line track "
                f"{own.line_track} to track {own.to_track}; the plan gives other tracks"
            )
        elif len(signals) != len(own.blocks) - 1:
            problem = (
                f"has {len(signals)} times at the {len(own.blocks) - 1} signals of route {name}"
            )
        else:
            continue
        yield f"train {case.train(row)} on {case.run(row)} {problem}", case.trains(row)


def block_running(case: SignalledCase) -> Findings:
    """Each block takes its share of the least running time, less what skipped stops save."""
    passages = case.passages
    enters, leaves = passages.times(case.actual)
    for at in rows(leaves - enters < passages.least):
        row = passages.row[at]
        yield (
            f"train {case.train(row)} runs through block {passages.block(at)} in "
            f"{leaves[at] - enters[at]} s, entering at {clock(enters[at])}; "
            f"it needs {passages.least[at]} s",
            case.trains(row),
        )


def signal_stop(case: SignalledCase) -> Findings:
    """A train that has been stopped at a signal loses the time to start in the next block."""
    passages, past = case.passages, case.scenario.past
    enters, leaves = passages.times(case.actual)
    needed = passages.least + passages.restarting
    hasty = (passages.restarting > 0) & (leaves - enters < needed)
    for at in rows(hasty & (past is None or leaves >= past.until)):
        row = passages.row[at]
        yield (
            f"train {case.train(row)} is stopped at the signal before block {passages.block(at)} "
            f"until {clock(enters[at])}, and then runs through it in {leaves[at] - enters[at]} s; "
            f"from a stand it needs {needed[at]} s",
            case.trains(row),
        )


def blocking_overlap(case: SignalledCase) -> Findings:
    """No track section is kept for two units at once, unless the timetable itself has it so."""
    found = list(overlaps(case.blocking))
    planned = case.planned_overlaps() if found else set()
    for one, other in found:
        if not {without_unit(one), without_unit(other)} <= planned:
            yield describe_overlap(one, other), (one.train, other.train)


def stated_blocking(case: SignalledCase) -> Findings:
    """The plan lists the blocking times that its routes and times need, and no others."""
    if case.blocking == case.plan.blocking:
        return
    stated, needed = Counter(case.plan.blocking), Counter(case.blocking)
    for wrong, problem in ((needed - stated, "does not list"), (stated - needed, "wrongly lists")):
        for train, unit, section, start, end in list(wrong)[:_MOST_LISTED]:
            yield (
                f"the plan {problem} {section} as blocked for train {train}, unit {unit}, "
                f"from {clock(start)} to {clock(end)}",
                (train,),
            )


def connection(case: SignalledCase) -> Findings:
    """A train waits for its feeder, unless that is beyond either of the two thresholds."""
    for link in case.network.connections:
        measured, arrives, leaves = transfer_rows(case.network, link)
        if not (case.arrives[arrives] and case.departs[leaves]):
            continue
        ready = case.actual.arrival[arrives] + link.transfer_time
        delay = case.arrival_delay if case.planned.arrival[measured] >= 0 else case.departure_delay
        dropped = delay[measured] > link.max_feeder_delay
        dropped |= ready > case.planned.departure[leaves] + link.max_wait
        if not dropped and case.actual.departure[leaves] < ready:
            gap = case.actual.departure[leaves] - case.actual.arrival[arrives]
            yield (
                f"train {link.waiting} leaves {link.station} {apart(gap)} its feeder {link.feeder} "
                f"arrives; it must wait until {clock(ready)}",
                (link.feeder, link.waiting),
            )


def layout_conflicts(network: Network, timetable: RoutedTimetable) -> tuple[Violation, ...]:
    """Where the planned timetable's blocking times overlap, on the best routes that were found."""
    case = SignalledCase(network, Scenario(), Plan(timetable.plan, 0.0), lambda *_: timetable)
    if unrouted := apply_rules([route], case):
        return unrouted
    first = {
        (one.train, other.train): (one, other)
        for one, other in reversed([*overlaps(case.blocking)])
    }
    return tuple(
        Violation(blocking_overlap.__name__, describe_overlap(*pair), trains)
        for trains, pair in sorted(first.items(), key=lambda entry: entry[1][1].start)
    )


def overlaps(blocking: BlockingTable) -> Iterator[tuple[Blocking, Blocking]]:
    """The pairs in which two units have one section, the earlier one first."""
    unit, section, start, end = blocking.columns[1:]
    ones, others = overlapping_pairs(*(at.astype(np.int64) for at in (section, start, end)))
    rivals = unit[ones] != unit[others]
    for one, other in zip(ones[rivals].tolist(), others[rivals].tolist(), strict=True):
        yield blocking[one], blocking[other]


def describe_overlap(one: Blocking, other: Blocking) -> str:
    return (
        f"train {other.train} needs {other.section} from {clock(other.start)}, "
        f"but it is blocked for train {one.train} until {clock(one.end)}"
    )


def without_unit(row: Blocking) -> tuple[str, str, int, int]:
    return row.train, row.section, row.start, row.end
