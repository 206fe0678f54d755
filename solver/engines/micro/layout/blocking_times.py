"""Blocking times: from when to when each track section is kept for each train."""

from dataclasses import dataclass
from functools import cached_property
from itertools import chain
from typing import NamedTuple

import numpy as np

from solver.engines.timetable.problem.station_tracks import turn_rows
from solver.model.network.block_times import BlockLeg, Paces
from solver.model.network.call_table import ABSENT, Ints
from solver.model.network.layout import TrackSection
from solver.model.plan import Blocking, PlanTable, spare_name
from solver.runtime.arrays import overlaps


class Use(NamedTuple):
    """A section is kept from `lead` before its block is entered to `release` after it is left."""

    section: str
    lead: int
    release: int


def uses(paces: Paces, leg: BlockLeg) -> list[Use]:
    """An interlocking frees its sections one by one, and the open line a whole block at once."""
    layout, rules = paces.layout, paces.rules
    lead = rules.setup_time + rules.sight_time + leg.approach
    sections = [layout.sections[section] for section in layout.blocks[leg.block].sections]
    return [
        Use(
            section.id,
            max(least_lead(leg, section), lead - section.trim),
            release_of(paces, section) - (0 if section.interlocking is None else ahead),
        )
        for section, ahead in zip(sections, leg.ahead, strict=True)
    ]


def least_lead(leg: BlockLeg, section: TrackSection) -> int:
    """However much is trimmed, a station track is taken before the train is at its stop."""
    return 0 if section.track is None else min(0, 1 - leg.least)


def release_of(paces: Paces, section: TrackSection) -> int:
    """From a train's front leaving a section until it is free again."""
    usual = paces.rules.clearing_time + paces.rules.release_time
    return usual if section.release is None else section.release


@dataclass(frozen=True, eq=False)
class BlockingTimes:
    """Columns with one entry for each track section that a train uses.

    `moments` has each run's departure, passing of signals and arrival; the run that leaves row
    `r` of `network.calls` has `first[r]:first[r + 1]`. An entry lasts from `lead` before the
    moment `taken` to `release` after the moment `freed`.
    """

    paces: Paces
    plan: PlanTable
    moments: Ints
    first: Ints
    row: Ints  # of the run
    leg: Ints  # the block's place in the route; ABSENT for the station track that a train starts on
    section: Ints  # index in `section_ids`
    unit: Ints  # as `units` numbers it
    taken: Ints
    lead: Ints
    freed: Ints
    release: Ints

    @cached_property
    def section_ids(self) -> tuple[str, ...]:
        return tuple(self.paces.layout.sections)

    @cached_property
    def start(self) -> Ints:
        return self.moments[self.taken] - self.lead

    @cached_property
    def end(self) -> Ints:
        return self.moments[self.freed] + self.release

    @cached_property
    def overlaps(self) -> tuple[Ints, Ints]:
        """The pairs of entries in which two units have one section, the earlier one first."""
        order = np.lexsort((self.end, self.start, self.section))
        one, other = overlaps(self.section[order], self.start[order], self.end[order])
        neighbours_first = np.lexsort((one, other - one))
        one, other = order[one[neighbours_first]], order[other[neighbours_first]]
        rivals = self.unit[one] != self.unit[other]
        return one[rivals], other[rivals]

    def rows(self) -> tuple[Blocking, ...]:
        trains, sections = self.plan.train_ids, self.section_ids
        calls, names = self.paces.network.calls, dict(enumerate(trains))
        for row in np.flatnonzero(self.plan.spare).tolist():
            place = trains[calls.train[row]], calls.station_ids[calls.station[row]]
            names[len(trains) + row] = spare_name(*place)
        return tuple(
            map(
                Blocking,
                [trains[at] for at in self.paces.network.calls.train[self.row].tolist()],
                [names[at] for at in self.unit.tolist()],
                [sections[at] for at in self.section.tolist()],
                self.start.tolist(),
                self.end.tolist(),
            )
        )


def blocking_times(paces: Paces, plan: PlanTable) -> BlockingTimes:
    """Runs without a route are left out."""
    assert plan.routing is not None
    runs = np.flatnonzero(plan.departure != ABSENT).tolist()
    departure, arrival = plan.departure.tolist(), plan.arrival.tolist()
    times = [(departure[row], *plan.routing[row].signals, arrival[row + 1]) for row in runs]
    first = np.zeros(len(departure) + 1, dtype=np.int64)
    first[np.array(runs, dtype=np.int64) + 1] = [len(own) for own in times]
    first = np.cumsum(first)

    row, leg, section, lead, release = _on_routes(paces, plan, runs).T
    taken = first[row] + leg
    freed, last = taken + 1, np.flatnonzero(row != np.append(row[1:], ABSENT))
    freed[last], release[last] = _leaving(paces, plan, first, row[last] + 1, release[last])
    columns = np.concatenate(
        [[row, leg, section, taken, lead, freed, release], _starts(paces, plan, first)], axis=1
    )
    row, leg, section, taken, lead, freed, release = columns[:, np.lexsort(columns[1::-1])]
    moments = np.fromiter(chain.from_iterable(times), dtype=np.int64)
    unit = units(plan)[row]
    return BlockingTimes(
        paces, plan, moments, first, row, leg, section, unit, taken, lead, freed, release
    )


def units(plan: PlanTable) -> Ints:
    """By row: the train that the unit which leaves there was to work first.

    Spares are numbered after the trains, by the row at which they enter service.
    """
    source, onward = np.arange(len(plan.station)), turn_rows(plan)
    source[(plan.arrival != ABSENT) & (plan.departure != ABSENT)] -= 1
    turning = np.flatnonzero(onward != ABSENT)
    source[onward[turning]] = turning - 1
    for _ in range(len(source).bit_length()):
        source = source[source]
    train = np.searchsorted(plan.first, source, side="right") - 1
    unit = np.where(plan.unit_of[source] == ABSENT, train, plan.unit_of[source])
    return np.where(plan.spare[source], len(plan.train_ids) + source, unit)


def _on_routes(paces: Paces, plan: PlanTable, runs: list[int]) -> Ints:
    """A row for each use: its run, leg, section, lead and release."""
    assert plan.routing is not None
    index = {section: number for number, section in enumerate(paces.layout.sections)}
    alike: dict[object, Ints] = {}
    routed, parts = [], [np.zeros((0, 4), dtype=np.int64)]
    for row in runs:
        if (route := plan.routing[row].route) is not None:
            if (key := (route, paces.manner[row])) not in alike:
                alike[key] = np.array(
                    [
                        (at, index[use.section], use.lead, use.release)
                        for at, leg in enumerate(paces.legs(row, route))
                        for use in uses(paces, leg)
                    ]
                )
            routed.append(row)
            parts.append(alike[key])
    rows = np.repeat(np.array(routed, dtype=np.int64), [len(part) for part in parts[1:]])
    return np.column_stack([rows, np.concatenate(parts)])


def _leaving(
    paces: Paces, plan: PlanTable, first: Ints, calls: Ints, release: Ints
) -> tuple[Ints, Ints]:
    """A station track is held through a dwell, a turn or the shunting."""
    onward = np.where(plan.departure[calls] != ABSENT, calls, turn_rows(plan)[calls])
    shunted = (onward == ABSENT) | plan.yard[calls]
    # After a turn the rest belongs to the next train.
    after = np.where(shunted, release + paces.rules.shunt_time, release * (onward == calls))
    return np.where(shunted, first[calls] - 1, first[onward]), after


def _starts(paces: Paces, plan: PlanTable, first: Ints) -> Ints:
    """The station tracks on which trains start."""
    assert plan.routing is not None
    index = {section: number for number, section in enumerate(paces.layout.sections)}
    standing, entries = set(turn_rows(plan)[~plan.yard].tolist()), []
    for row in np.flatnonzero((plan.arrival == ABSENT) & (plan.departure != ABSENT)).tolist():
        if (route_id := plan.routing[row].route) is not None:
            route = paces.layout.routes[route_id]
            track = paces.layout.station_tracks[route.origin, route.from_track]
            lead = 0 if row in standing else paces.rules.shunt_time
            if lead + (release := release_of(paces, track)):
                entries.append(
                    (row, ABSENT, index[track.id], first[row], lead, first[row], release)
                )
    return np.array(entries, dtype=np.int64).reshape(-1, 7).T
