"""The event graph on a grid of times. Each event may be late by a whole number of steps.

Tracks are rows of one flat table, with a cell for each step. Its first row stands for no track.
A cell's room is in seconds, so two holds that meet within a cell are told from two that overlap.
The grid is no relaxation and no restriction, but near both: `retiming` makes its paths exact.
"""

from typing import Any, NamedTuple

import numpy as np

from solver.engines.timetable.graph.fleets import Fleets
from solver.engines.timetable.graph.line_gaps import safe_headways
from solver.engines.timetable.graph.records import (
    FOREVER,
    NONE,
    ORIGIN,
    RUN,
    STAY,
    TURN,
    EventGraph,
    Records,
)
from solver.engines.timetable.parameters import NegotiationParameters
from solver.model.network.call_table import Flags, Ints
from solver.runtime.arrays import by_field

_MOST_NODES = 6_000_000  # the step grows to keep within these

# The rows of one line track in one direction: the headway at each end, the runs that are on it,
# those that leave it, and those that bar it to the other direction.
ENTRY, EXIT, INSIDE, LEAVING, BARRING, ROWS_A_WAY = range(6)


def record(floats: str, ints: str) -> np.dtype[np.void]:
    groups = ((floats, np.float32), (ints, np.int32))
    return np.dtype([(name, kind) for names, kind in groups for name in names.split()], align=True)


# An event's nodes are `first` to `first + count`. Node `k` is at `step + k`, and costs
# `cost + k * slope`.
EVENT = record("cost slope", "first count step first_link end_link first_wait end_wait fleet")
# A link leads from node `k`, between `first` and `end`, to nodes `k + shift` and `span` more.
# It holds a track from `takes + k` to `frees + k`, and one from `takes_out + j` to `frees_out + j`
# for the node `j` that it leads to. If it `stays`, it holds one from the first to the last.
# Each of the four is the first cell that starts after the true time, which is `_early` before it.
LINK = record(
    "cost",
    "planned head first end shift span wait stays run line opposed gap takes frees "
    "takes_out frees_out "
    "takes_early frees_early takes_out_early frees_out_early",
)
# What the links share that may wait for one event for any time, on one track or in the yard.
WAIT = record("", "first takes_out frees_out")


class Grid(NamedTuple):
    events: Records
    links: Records
    waits: Records
    order: Ints  # events, the latest first
    units: Ints
    disturbed: Flags  # by fleet
    room: Any  # by track and step
    required: Flags  # by limited run, from 1
    run_prices: Any  # likewise: those at which running to plan neither gains nor loses
    steps: int
    step: int  # seconds
    pools: int


def grid_of(graph: EventGraph, fleets: Fleets, now: int, parameters: NegotiationParameters) -> Grid:
    events, links = by_field(graph.events), by_field(graph.links)
    window = np.maximum(events["latest"] - events["earliest"], 0)
    step = parameters.step * (1 + int(window.sum()) // parameters.step // _MOST_NODES)
    count = window // step + 1
    tracks = _Tracks(graph, links, step, now)

    table = np.zeros(len(graph.links), dtype=LINK)
    for name, column in (_timing(events, links, count, step) | tracks.holds(events, links)).items():
        table[name] = column
    limited = graph.limited_runs()
    number = np.append(np.cumsum(limited) * limited, 0)
    table["head"], table["run"] = links["head"], number[np.maximum(links["run"], links["cuts_off"])]
    replacing = links["replaces"] < links["replaces_end"]
    table["run"][replacing] = number[links["replaces_end"][replacing] - 1]
    table["planned"] = links["planned"]
    table["end"] *= graph.usable_links()
    reward = np.where(links["run"] == NONE, 0, graph.runs["cancel_cost"][links["run"]])
    table["cost"] = (
        links["cost"] - reward + parameters.dislike * graph.run_cost / 100 * links["dislike"]
    )
    waits, waited_for = _waits(table, count)

    nodes = np.zeros(len(count), dtype=EVENT)
    nodes["first"], nodes["count"], nodes["fleet"] = (
        np.cumsum(count) - count,
        count,
        fleets.of_event,
    )
    nodes["step"] = tracks.column(events["earliest"])
    nodes["cost"] = events["weight"] * (events["earliest"] - events["planned"])
    nodes["slope"] = events["weight"] * step
    nodes["first_link"], nodes["end_link"] = events["first_link"], events["end_link"]
    bounds = np.searchsorted(waited_for, np.arange(len(count) + 1))
    nodes["first_wait"], nodes["end_wait"] = bounds[:-1], bounds[1:]
    due = np.where(events["kind"] == ORIGIN, -FOREVER, events["planned"])
    runs = graph.runs[: graph.open_runs]
    return Grid(
        nodes,
        table,
        waits,
        np.lexsort((events["kind"], events["row"], due))[::-1].copy(),
        graph.units,
        fleets.disturbed,
        tracks.room,
        np.append(False, (runs["required"] | runs["reached"])[limited]),
        _neutral_prices(runs, limited),
        tracks.steps,
        step,
        tracks.pools,
    )


def _timing(
    events: dict[str, Any], links: dict[str, Any], count: Ints, step: int
) -> dict[str, Any]:
    tail, head, earliest = links["tail"], links["head"], events["earliest"]
    ends, waits = head == NONE, links["most"] >= FOREVER
    late = earliest[tail] + links["least"] - earliest[head]
    # Along a train the slack is added up before it is rounded, or else small amounts would be lost.
    place = np.unique(2 * events["row"] + events["kind"], return_inverse=True)[1]
    along = np.flatnonzero((links["kind"] == RUN) | (links["kind"] == STAY))
    slack = np.zeros(len(count), dtype=np.int64)
    np.minimum.at(slack, place[head[along]], late[along])
    before = np.cumsum(slack)[place[tail]] % step
    shift = -(-late // step)
    shift[along] = np.where(late < 0, (late + before) // step, shift)[along]
    span = (links["most"] - links["least"]) // step

    first = np.maximum(0, -((earliest[tail] - links["opens"]) // step))
    end = np.minimum(count[tail], (links["closes"] - earliest[tail]) // step + 1)
    return {
        "first": np.where(ends | waits, first, np.maximum(first, -shift - span)),
        "end": np.where(ends, end, np.minimum(end, count[head] - shift)),
        "shift": shift * ~ends,
        "span": span * ~ends,
        "wait": np.where(waits & ~ends, 0, NONE),
    }


def _waits(links: Records, count: Ints) -> tuple[Records, Ints]:
    """The waits in the order of their events, and those events. Points each link to its own."""
    waiting = np.flatnonzero(links["wait"] != NONE)
    head = links["head"][waiting].astype(np.int64)
    keys = (head << 32) + 2 * links["frees_out"][waiting].astype(np.int64) + links["stays"][waiting]
    _, first, own = np.unique(keys, return_index=True, return_inverse=True)
    waits = np.zeros(len(first), dtype=WAIT)
    waits["first"] = np.cumsum(count[head[first]]) - count[head[first]]
    for name in ("takes_out", "frees_out"):
        waits[name] = links[name][waiting[first]]
    links["wait"][waiting] = waits["first"][own]
    return waits, head[first]


def _neutral_prices(runs: Records, limited: Flags) -> Any:
    """What is earned from each limited run up to the next of its train."""
    part = np.cumsum(limited | (np.diff(runs["row"], prepend=-2) != 1))
    earned = np.bincount(part, runs["cancel_cost"])[part[limited]]
    return np.append(0, earned).astype(np.float32)


def _safe_crossings(graph: EventGraph) -> Ints:
    """For each run, how soon after it any run may come the other way."""
    runs = graph.runs
    way = 2 * runs["section"] + runs["forward"]
    entries, exits = (
        np.sort(((way << 32) + runs["departure"])[~runs["added"]]),
        ((way ^ 1) << 32) + runs["arrival"],
    )
    following = np.append(entries, FOREVER << 36)[np.searchsorted(entries, exits)]
    return np.minimum(np.where(runs["added"], FOREVER, following - exits), graph.crossing)


class _Tracks:
    """The rows: none, then each pool, then some for each direction of each line track in use."""

    def __init__(self, graph: EventGraph, links: dict[str, Any], step: int, now: int) -> None:
        self._graph, self._step = graph, step
        self._entry, self._exit = safe_headways(graph)
        self._gap = _safe_crossings(graph)
        margin = graph.shunt_time + graph.crossing + int(links["headway"].max(initial=0)) + 2 * step
        running = links["kind"] == RUN
        first = graph.events["earliest"][links["tail"][running]].min(initial=now)
        self._start = (int(first) - margin) // step * step
        self.steps = (
            int(graph.events["latest"].max(initial=now)) + margin - self._start
        ) // step + 2

        self._pools = np.setdiff1d(np.append(links["pool"], links["pool_out"]), [NONE])
        self.pools = len(self._pools)
        self._lines = np.unique(links["line"][running])
        self._way = self._way_rows(links["line"], links["run"]) * running
        rows = 1 + len(self._pools) + 2 * ROWS_A_WAY * len(self._lines)
        capacity = np.full(rows, step, dtype=np.int32)
        capacity[0], capacity[1 : 1 + self.pools] = 0, step * graph.capacity[self._pools]
        capacity[1 + self.pools :].reshape(-1, ROWS_A_WAY)[:, INSIDE:] = 0
        self.room = np.repeat(capacity, self.steps) - self._fixed_load(rows)

    def column(self, times: Ints) -> Ints:
        return np.clip(-((self._start - times) // self._step), 1, self.steps - 1)

    def holds(self, events: dict[str, Any], links: dict[str, Any]) -> dict[str, Any]:
        graph, run, headway = self._graph, links["run"], links["headway"]
        start, end = events["earliest"][links["tail"]], events["earliest"][links["head"]]
        running, stays = links["kind"] == RUN, np.isin(links["kind"], (STAY, TURN))
        # Units that may share a track do so as planned, and are left out.
        inward = np.where(
            running, self._way + ENTRY, self._pool_rows(links["pool"]) * ~links["shares"]
        )
        outward = self._pool_rows(links["pool_out"]) * ~links["shares_out"]
        outward = np.where(running, self._way + EXIT, np.where(stays, inward, outward))
        after = np.where(running, self._entry[run], graph.shunt_time + headway)
        opposite = np.where(
            graph.runs["forward"][run], self._way - ROWS_A_WAY, self._way + ROWS_A_WAY
        )
        fixed = self._way_rows(graph.fixed_runs["line"], graph.fixed_runs["run"])
        opposed = running & np.isin(opposite, np.append(self._way, fixed))
        ends = {
            "takes": (inward, start),
            "frees": (inward * ~stays, start + after),
            "takes_out": (outward * ~stays, end - graph.shunt_time * ~running),
            "frees_out": (outward, end + np.where(running, self._exit[run], headway)),
        }
        return {
            **{name: self._cell(*at) for name, at in ends.items()},
            **{f"{name}_early": self._early(times) for name, (_, times) in ends.items()},
            "stays": stays & (inward > 0),
            "line": self._way * self.steps,
            "opposed": opposite * opposed * self.steps,
            "gap": self._gap[run] // self._step,
        }

    def _cell(self, rows: Ints, times: Ints) -> Ints:
        return (rows * self.steps + self.column(times)) * (rows > 0)

    def _early(self, times: Ints) -> Ints:
        return -np.maximum(times, self._start + self._step) % self._step

    def _pool_rows(self, pools: Ints) -> Ints:
        return (1 + np.searchsorted(self._pools, pools)) * np.isin(pools, self._pools)

    def _way_rows(self, lines: Ints, runs: Ints) -> Ints:
        way = 2 * np.searchsorted(self._lines, lines) + self._graph.runs["forward"][runs]
        return (1 + len(self._pools) + ROWS_A_WAY * way) * np.isin(lines, self._lines)

    def _fixed_load(self, rows: int) -> Any:
        holds, runs = self._graph.fixed_holds, self._graph.fixed_runs
        holds, runs = holds[holds["shares"] == 0], runs[np.isin(runs["line"], self._lines)]
        way, start, end = self._way_rows(runs["line"], runs["run"]), runs["start"], runs["end"]
        change, step = np.zeros(rows * self.steps + 1, dtype=np.int32), self._step
        for row, since, until in (
            (self._pool_rows(holds["pool"]), holds["start"], holds["end"]),
            (way + ENTRY, start, start + self._entry[runs["run"]]),
            (way + EXIT, end, end + self._exit[runs["run"]]),
        ):
            for times, sign in ((since, 1), (until, -1)):
                cell, early = self._cell(row, times)[row > 0], self._early(times)[row > 0]
                np.add.at(change, cell - 1, sign * early)
                np.add.at(change, cell, sign * (step - early))
        for kind, until in ((INSIDE, end), (BARRING, end + self._gap[runs["run"]] // step * step)):
            np.add.at(change, self._cell(way + kind, start), 1)
            np.add.at(change, self._cell(way + kind, until), -1)
        load = np.cumsum(change[:-1], dtype=np.int32)
        np.add.at(load, self._cell(way + LEAVING, end), 1)
        return load
