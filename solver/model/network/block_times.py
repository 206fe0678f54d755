"""How a run's time is spread over the blocks of a route.

The timetable says how long a run takes. The train is taken to accelerate, cruise and brake so
that it takes just that long.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np

from solver.model.network.added_trains import usual_runs
from solver.model.network.call_table import Flags, Floats, Ints
from solver.model.network.layout import Layout, Route
from solver.model.network.layout_columns import LayoutColumns, members
from solver.model.network.network import Network
from solver.model.network.rules import Rules

_TOP_SPEED = 100.0  # m/s. A timetable rounded to minutes has runs that take no time at all.


class BlockLeg(NamedTuple):
    """A train in one block, in seconds."""

    block: str
    planned: int
    least: int
    approach: int
    ahead: tuple[int, ...]  # by track section: the least time from leaving it to the block's end


@dataclass(frozen=True, eq=False)
class LegTable:
    """The legs of many runs. Runs that are alike on one route are one way, worked out once.

    Way `w` has the legs `first[w]:first[w + 1]`. Leg `k` has the uses
    `first_use[k]:first_use[k + 1]`, one for each track section of its block.
    """

    way: Ints  # by run
    route: Ints  # by way
    first: Ints
    block: Ints  # this and the next three are by leg
    planned: Ints
    least: Ints
    approach: Ints
    first_use: Ints
    section: Ints  # by use, like the next
    ahead: Ints


class Paces:
    """The times of a timetable's runs in the blocks of a layout.

    An added train has no timetable, so it keeps the pace of the fastest of its category.
    """

    def __init__(
        self, network: Network, rules: Rules, layout: Layout, columns: LayoutColumns | None = None
    ) -> None:
        self.network, self.rules, self.layout = network, rules, layout
        self.columns, calls = columns or LayoutColumns(layout), network.calls
        waits = (calls.arrival >= 0) & (calls.departure > calls.arrival)
        self._stands = calls.stop | (waits & ~calls.added)
        self._seconds = (np.roll(calls.arrival, -1) - calls.departure).clip(min=0)
        for _, first, last, *_ in calls.additions:
            usual = usual_runs(network, calls.categories[calls.category[calls.train[first]]])
            self._seconds[first:last] = np.array(usual)[calls.section[first:last]]
        self.manner: Ints = 4 * self._seconds + 2 * self._stands + np.roll(self._stands, -1)
        self._tables: dict[tuple[str, int], tuple[LegTable, int]] = {}
        self._legs: dict[tuple[str, int], tuple[BlockLeg, ...]] = {}

    def routes(self, row: int) -> list[Route]:
        """The routes open to the run that leaves a row of `network.calls`."""
        calls = self.network.calls
        origin, destination = (calls.station_ids[calls.station[at]] for at in (row, row + 1))
        category = calls.categories[calls.category[calls.train[row]]]
        return self.layout.routes_between(origin, destination, category)

    def legs(self, row: int, route: str) -> tuple[BlockLeg, ...]:
        if (key := (route, self.manner.item(row))) not in self._legs:
            if key not in self._tables:  # the run's other routes cost next to nothing more
                names = [route, *(at.id for at in self.routes(row))]
                table = self.table(np.full(len(names), row), self.columns.numbers_of(names))
                for name, way in zip(names, table.way.tolist(), strict=True):
                    self._tables[name, key[1]] = table, way
            self._legs[key] = self._listed(*self._tables[key])
        return self._legs[key]

    def table(self, rows: Ints, routes: Ints) -> LegTable:
        """For the runs that leave `rows`, each on the route with that number in `columns`."""
        _, sample, way = np.unique((routes << 32) + self.manner[rows], True, True)
        rows, routes, columns, rules = rows[sample], routes[sample], self.columns, self.rules
        legs, first = members(columns.first_block, routes)
        block, owner = columns.route_block[legs], np.repeat(np.arange(len(rows)), np.diff(first))
        place, length = np.arange(len(block)) - first[owner], columns.block_length[block]
        marks = np.zeros((len(rows), place.max(initial=0) + 2))
        marks[owner, place + 1] = length
        marks = marks.cumsum(axis=1)

        seconds, starts = self._seconds[rows], self._stands[rows]
        losses = starts / (2 * rules.acceleration), self._stands[rows + 1] / (2 * rules.braking)
        profile = _Profile(marks[:, -1], seconds, *losses)
        start, end = marks[owner, place], marks[owner, place + 1]
        enters, leaves = profile.time_at(owner, start), profile.time_at(owner, end)
        planned = (np.rint(leaves) - np.rint(enters)).astype(np.int64)
        fastest = np.maximum(seconds - rules.supplement_in(seconds), columns.running_time[routes])
        least = planned - spread_each(seconds - fastest, planned, first)

        parts, first_use = members(columns.first_part, block)
        leg = np.repeat(np.arange(len(block)), np.diff(first_use))
        # Only the sections before a block's last have any of it ahead of them.
        inner = np.flatnonzero((leg[:-1] == leg[1:]) & (leaves != enters)[leg[:-1]])
        at, ahead = leg[inner], np.zeros(len(leg), dtype=np.int64)
        way_in = (
            (end - start)[at] * columns.part_end[parts[inner]] / columns.parts_length[block[at]]
        )
        left = leaves[at] - profile.time_at(owner[at], start[at] + way_in)
        quickest = np.minimum(least, planned)[at]
        ahead[inner] = np.floor(quickest * left / (leaves - enters)[at] + 0.05).clip(min=0)

        approach = self._approach(planned, length, place, starts[owner])
        section = columns.part_section[parts]
        return LegTable(
            way, routes, first, block, planned, least, approach, first_use, section, ahead
        )

    def _approach(self, planned: Ints, length: Floats, place: Ints, starts: Flags) -> Ints:
        """The time in the block before, or over the braking distance if that is longer."""
        if self.rules.approach_time is not None:
            return np.full(len(planned), self.rules.approach_time)
        speed = np.minimum(length / np.maximum(planned, 1), _TOP_SPEED)
        braking = np.rint(speed / (2 * self.rules.braking)).astype(np.int64)
        return np.where(
            place > 0, np.maximum(np.roll(planned, 1), braking), np.where(starts, 0, braking)
        )

    def _listed(self, table: LegTable, way: int) -> tuple[BlockLeg, ...]:
        first, end = table.first[way : way + 2].tolist()
        uses = table.first_use[first : end + 1]
        ahead = tuple(table.ahead[uses[0] : uses[-1]].tolist())
        return tuple(
            map(
                BlockLeg,
                [self.columns.block_ids[at] for at in table.block[first:end].tolist()],
                *(at[first:end].tolist() for at in (table.planned, table.least, table.approach)),
                [ahead[start:stop] for start, stop in pairwise((uses - uses[0]).tolist())],
            )
        )


class _Profile:
    """Time by distance. `starting` and `stopping` are the seconds lost for each m/s of speed."""

    def __init__(self, length: Floats, seconds: Ints, starting: Floats, stopping: Floats) -> None:
        self._length, self._seconds = length, seconds
        self._steady = (starting + stopping == 0) | (seconds == 0)
        losses = np.where(self._steady, 1.0, starting + stopping)
        seconds = np.maximum(seconds, 1)
        # A run that is too quick for these rates is taken to accelerate and brake harder.
        harder = np.minimum(1.0, seconds**2 / (4 * losses * length))
        self._starting, self._stopping, losses = (
            at * harder for at in (starting, stopping, losses)
        )
        root = np.sqrt(np.maximum(0.0, seconds**2 - 4 * losses * length))
        self._speed = np.where(self._steady, 1.0, (seconds - root) / (2 * losses))

    def time_at(self, way: Ints, distance: Floats) -> Floats:
        length, seconds, speed = self._length[way], self._seconds[way], self._speed[way]
        starting, stopping = self._starting[way], self._stopping[way]
        rest = np.maximum(0.0, length - distance)
        time = starting * speed + distance / speed
        time = np.where(rest < stopping * speed**2, seconds - 2 * np.sqrt(stopping * rest), time)
        time = np.where(distance < starting * speed**2, 2 * np.sqrt(starting * distance), time)
        return np.where(self._steady[way], seconds * distance / length, time)


def spread(total: int, weights: Sequence[int]) -> list[int]:
    """Whole shares of `total`, in proportion to `weights`, or equal if those are all 0."""
    marks = [0, *accumulate(weights if any(weights) else [1] * len(weights))]
    return [after - before for before, after in pairwise(total * at // marks[-1] for at in marks)]


def spread_each(totals: Ints, weights: Ints, first: Ints) -> Ints:
    """The same for many totals. Total `k` has the weights `first[k]:first[k + 1]`."""
    owner = np.repeat(np.arange(len(totals)), np.diff(first))
    weights = np.where(sums(weights, first)[owner] == 0, 1, weights)
    marks = np.append(0, np.cumsum(weights))
    total, whole, base = totals[owner], sums(weights, first)[owner], marks[first[owner]]
    return total * (marks[1:] - base) // whole - total * (marks[:-1] - base) // whole


def sums(values: Ints, first: Ints) -> Ints:
    """Of each group `first[k]:first[k + 1]`."""
    return np.diff(np.append(0, np.cumsum(values))[first])
