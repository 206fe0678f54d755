"""Blocking times: from when to when each track section is kept for each train."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from solver.model.network.block_times import BlockLeg, LegTable, Paces
from solver.model.network.call_table import ABSENT, Flags, Ints
from solver.model.network.layout import TrackSection
from solver.model.plan import BlockingTable, PlanTable, spare_name
from solver.model.plan.plan import turn_rows
from solver.runtime.arrays import overlaps


class Use(NamedTuple):
    """A section is kept from `lead` before its block is entered to `release` after it is left."""

    section: int
    lead: int
    release: int


def uses(paces: Paces, leg: BlockLeg) -> list[Use]:
    """An interlocking frees its sections one by one, and the open line a whole block at once."""
    layout, rules = paces.layout, paces.rules
    lead = rules.setup_time + rules.sight_time + leg.approach
    sections = [layout.sections[section] for section in layout.blocks[leg.block].sections]
    return [
        Use(
            paces.columns.section_number[section.id],
            # However much is trimmed, a station track is taken before the train is at its stop.
            max(0 if section.track is None else min(0, 1 - leg.least), lead - section.trim),
            release_of(paces, section) - (0 if section.interlocking is None else ahead),
        )
        for section, ahead in zip(sections, leg.ahead, strict=True)
    ]


def release_of(paces: Paces, section: TrackSection) -> int:
    """From a train's front leaving a section until it is free again."""
    usual = paces.rules.clearing_time + paces.rules.release_time
    return usual if section.release is None else section.release


def releases(paces: Paces) -> Ints:
    """The same, by section."""
    usual, own = paces.rules.clearing_time + paces.rules.release_time, paces.columns.release
    return np.where(own == ABSENT, usual, own)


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
    taken: Ints
    lead: Ints
    freed: Ints
    release: Ints

    @property
    def section_ids(self) -> tuple[str, ...]:
        return self.paces.columns.section_ids

    @cached_property
    def unit(self) -> Ints:
        """As `units` numbers it."""
        return units(self.plan)[self.row]

    @cached_property
    def start(self) -> Ints:
        return self.moments[self.taken] - self.lead

    @cached_property
    def end(self) -> Ints:
        return self.moments[self.freed] + self.release

    @cached_property
    def overlaps(self) -> tuple[Ints, Ints]:
        """The pairs of entries in which two units have one section, the earlier one first."""
        one, other, rivals = self._shared
        return one[rivals], other[rivals]

    @property
    def repeats(self) -> tuple[Ints, Ints]:
        """The same for the pairs in which one unit takes a section that it still has."""
        one, other, rivals = self._shared
        return one[~rivals], other[~rivals]

    @cached_property
    def _shared(self) -> tuple[Ints, Ints, Flags]:
        order = self._crowded()
        order = order[np.lexsort((order, self.end[order], self.start[order], self.section[order]))]
        one, other = overlaps(self.section[order], self.start[order], self.end[order])
        neighbours_first = np.lexsort((one, other - one))
        one, other = order[one[neighbours_first]], order[other[neighbours_first]]
        unit = units(self.plan)
        return one, other, unit[self.row[one]] != unit[self.row[other]]

    def _crowded(self) -> Ints:
        """The entries that overlap any other. Few do, and sorting plain numbers is quick."""
        if not (count := len(self.row)):
            return self.row
        zero, bits = self.start.min(), count.bit_length()
        shift = self.section * (max(self.end.max(), self.start.max()) - zero + 1) - zero
        keys = np.sort((shift + self.start << bits) + np.arange(count))
        order, start = keys & (1 << bits) - 1, keys >> bits
        reach = np.maximum.accumulate(np.maximum((shift + self.end)[order], start + 1))
        meets = start[1:] < reach[:-1]
        return order[np.append(meets, False) | np.append(False, meets)]

    def rows(self) -> BlockingTable:
        calls, trains, unit = self.paces.network.calls, self.plan.train_ids, units(self.plan)
        rows = np.flatnonzero(self.plan.spare)
        spares = (
            spare_name(trains[calls.train[at]], calls.station_ids[calls.station[at]]) for at in rows
        )
        named = [*trains, *spares]
        number = {name: at for at, name in enumerate(dict.fromkeys(named))}
        unit = np.where(
            unit < len(trains), unit, len(trains) + rows.searchsorted(unit - len(trains))
        )
        unit = np.array([number[name] for name in named])[unit[self.row]]
        columns = calls.train[self.row], unit, self.section, self.start, self.end
        return BlockingTable(trains, tuple(number), self.section_ids, columns)


def blocking_times(paces: Paces, plan: PlanTable) -> BlockingTimes:
    """Runs without a route are left out."""
    assert plan.routing is not None
    route = paces.columns.numbers_of([at.route for at in plan.routing])
    runs = np.flatnonzero((plan.departure != ABSENT) & (route != ABSENT))
    return on_routes(paces, plan, runs, paces.table(runs, route[runs]), *plan.moments())


def on_routes(
    paces: Paces, plan: PlanTable, runs: Ints, legs: LegTable, moments: Ints, first: Ints
) -> BlockingTimes:
    """`legs` is the table of `runs`. The plan's own routing is not looked at."""
    way_first, *columns = _uses(paces, legs)
    onward = np.where(plan.departure != ABSENT, np.arange(len(plan.station)), turn_rows(plan))
    standing = np.zeros(len(onward) + 1, dtype=np.bool_)
    standing[onward[~plan.yard & (plan.arrival != ABSENT)]] = True
    fetching = paces.rules.shunt_time * ~standing[runs]
    starts = (plan.arrival[runs] == ABSENT) & (fetching + columns[3][way_first[legs.way]] > 0)

    # Each way's uses begin with the track that it leaves from, which counts only for a start.
    count = np.diff(way_first)[legs.way] - ~starts
    ends = np.cumsum(count)
    use = np.arange(count.sum()) + np.repeat(way_first[legs.way + 1] - ends, count)
    leg, section, lead, release = (column[use] for column in columns)
    taken = np.repeat(first[runs], count) + leg
    freed, opening = taken + 1, (ends - count)[starts]
    taken[opening], lead[opening] = first[runs[starts]], fetching[starts]

    # A station track is held through a dwell, a turn or the shunting.
    calls, last = runs + 1, ends - 1
    shunted = (onward[calls] == ABSENT) | plan.yard[calls]
    freed[last] = np.where(shunted, first[calls] - 1, first[onward[calls]])
    stays = onward[calls] == calls  # after a turn the rest belongs to the next train
    release[last] = np.where(shunted, release[last] + paces.rules.shunt_time, release[last] * stays)
    row = np.repeat(runs, count)
    return BlockingTimes(
        paces, plan, moments, first, row, leg, section, taken, lead, freed, release
    )


def _uses(paces: Paces, legs: LegTable) -> tuple[Ints, ...]:
    """`uses` for a whole table: where each way's begin, and their leg, section, lead, release."""
    columns, rules, section, release = paces.columns, paces.rules, legs.section, releases(paces)
    leg = np.repeat(np.arange(len(legs.block)), np.diff(legs.first_use))
    place = leg - np.repeat(legs.first[:-1], np.diff(legs.first))[leg]
    lead = rules.setup_time + rules.sight_time + legs.approach[leg] - columns.trim[section]
    lead = np.maximum(lead, np.minimum(0, 1 - legs.least[leg]) * columns.is_station_track[section])
    begins, track = legs.first_use[legs.first], columns.start_track[legs.route]
    onward = release[section] - legs.ahead * columns.in_interlocking[section]
    pairs = ((place, ABSENT), (section, track), (lead, 0), (onward, release[track]))
    return begins + np.arange(len(begins)), *(np.insert(at, begins[:-1], own) for at, own in pairs)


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
    train = np.repeat(np.arange(len(plan.train_ids)), np.diff(plan.first))[source]
    unit = np.where(plan.unit_of[source] == ABSENT, train, plan.unit_of[source])
    return np.where(plan.spare[source], len(plan.train_ids) + source, unit)
