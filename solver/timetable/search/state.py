"""The arrays that the search works on. All are allocated here, so that kernels need not."""

from typing import NamedTuple

import numpy as np

from solver.model.call_table import Floats, Ints
from solver.timetable.graph.records import (
    APPEAR,
    DEPARTURE,
    NONE,
    RUN,
    STEP,
    EventGraph,
    Records,
)

MOST_RIPPED = 8
MOST_STEPS = 4096
MOST_LABELS = 40_000


def _record(floats: str = "", ints: str = "") -> np.dtype[np.void]:
    groups = ((floats, np.float64), (ints, np.int64))
    return np.dtype([(name, kind) for names, kind in groups for name in names.split()], align=True)


# A station pool's load changes at marks. `key` is twice the time, plus one if a unit comes.
MARK = _record(ints="key load")
PASSAGE = _record(ints="start end run")
# A unit can be at `event` from `earliest`, which `cost` is for, to `latest`.
LABEL = _record("cost", "event earliest latest parent link tail_time furthest sibling alive")
VISIT = _record(ints="stamp first_label rejoin")
UNIT = _record("cost", "start length faults best_length")
# A unit's old steps `cut` to `rejoin` are given up; those from `rejoin` on wait for any unit.
RIPPED = _record(
    "old_cost tail_cost", "unit cut rejoin old_length old_faults routed_to takes taken stub"
)
# What `Search.status` holds: totals, the random state, and how the current move routes.
STATUS = _record(
    "cost best_cost fault_cost scale guide_weight habit_weight noise",
    "faults best_faults stamp labels queued beam ripped sore habit_stamp shunned "
    "shunt_time crossing keep_order open_runs random salt moves",
)


class Railway(NamedTuple):
    """The event graph with the indexes that moves need. Never written by a kernel."""

    events: Records
    links: Records
    runs: Records
    capacity: Ints
    related_from: Ints  # `related[related_from[run]:related_from[run + 1]]` can share its unit
    related: Ints
    nearby_from: Ints  # likewise, the line tracks at either end of a run
    nearby: Ints
    spare_unit: Ints  # by run: the unit that may appear for it


class Bookings(NamedTuple):
    """Who holds which track when, in order of time, and which unit works each run."""

    marks: Records
    mark_count: Ints
    passages: Records
    passage_count: Ints
    worked_by: Ints


class Search(NamedTuple):
    status: Records
    units: Records
    steps: Records
    best_steps: Records
    ripped: Records
    old_steps: Records
    labels: Records
    visits: Records
    queue: Ints
    sore: Ints  # runs that moves aim at
    left_at: Ints  # by run
    guide: Floats  # by connection: how much of it the ladder uses
    habit: Ints  # by connection: the last move that ripped it up


def railway_of(graph: EventGraph) -> Railway:
    events, links, runs = graph.events, graph.links, graph.open_runs
    tail, head = events[links["tail"]], events[links["head"]]
    joins = (links["head"] != NONE) & (head["kind"] == DEPARTURE) & (tail["run"] != NONE)
    one, other = tail["run"][joins], head["run"][joins]

    running = links["kind"] == RUN
    run, line = links["run"][running], links["line"][running]
    ends = np.concatenate([tail["station"][running], head["station"][running]])
    lines_from, lines = _grouped(ends, np.tile(line, 2), len(graph.capacity))
    at, stations = _grouped(
        events["run"][events["run"] != NONE], events["station"][events["run"] != NONE], runs
    )
    count = np.diff(lines_from)[stations]
    position = np.arange(count.sum()) + np.repeat(
        lines_from[stations] - np.cumsum(count) + count, count
    )
    run = np.repeat(np.repeat(np.arange(runs), np.diff(at)), count)

    spare_unit = np.full(runs, NONE, dtype=np.int64)
    unit_at = np.full(len(events), NONE)
    unit_at[graph.units] = np.arange(len(graph.units))
    appears = links["kind"] == APPEAR
    spare_unit[head["run"][appears]] = unit_at[links["tail"][appears]]
    return Railway(
        events,
        links,
        graph.runs,
        graph.capacity.astype(np.int64),
        *_grouped(np.concatenate([one, other]), np.concatenate([other, one]), runs),
        *_grouped(run, lines[position], runs),
        spare_unit,
    )


def _grouped(keys: Ints, values: Ints, groups: int) -> tuple[Ints, Ints]:
    pairs = np.unique((keys.astype(np.int64) << 32) + values)
    return np.searchsorted(pairs >> 32, np.arange(groups + 1)).astype(np.int64), pairs & 0xFFFFFFFF


def empty_bookings(graph: EventGraph) -> Bookings:
    links, pools, lines = graph.links, len(graph.capacity), int(graph.first_line[-1])

    def most_at_once(resources: Ints, users: Ints, fixed: Ints, count: int) -> int:
        starts, _ = _grouped(resources[resources != NONE], users[resources != NONE], count)
        return int((np.diff(starts) + np.bincount(fixed, minlength=count)).max(initial=0)) + 1

    holds = most_at_once(
        np.concatenate([links["pool"], links["pool_out"]]),
        np.concatenate([links["tail"], links["head"]]),
        graph.fixed_holds["pool"],
        pools,
    )
    passages = most_at_once(links["line"], links["run"], graph.fixed_runs["line"], lines)
    return Bookings(
        marks=np.zeros((pools, 2 * (holds + MOST_RIPPED)), dtype=MARK),
        mark_count=np.zeros(pools, dtype=np.int64),
        passages=np.zeros((lines, passages + MOST_RIPPED), dtype=PASSAGE),
        passage_count=np.zeros(lines, dtype=np.int64),
        worked_by=np.full(len(graph.runs), NONE, dtype=np.int64),
    )


def new_search(graph: EventGraph, seed: int) -> Search:
    status = np.zeros(1, dtype=STATUS)
    status["random"] = np.random.default_rng(abs(seed)).integers(1, 2**62)
    status["shunt_time"], status["crossing"] = graph.shunt_time, graph.crossing
    status["keep_order"], status["open_runs"] = graph.keep_order, graph.open_runs
    status["best_faults"] = np.iinfo(np.int32).max
    # `scale` is what a minute's delay of one event costs: the yardstick for noise and heat.
    delay = 60 * graph.events["weight"].max(initial=0)
    cancel = graph.runs["cancel_cost"][: graph.open_runs].max(initial=0)
    status["scale"] = delay or cancel / 100 or 1
    status["fault_cost"] = 200 * max(
        cancel, 100 * status["scale"][0], graph.links["cost"].max(initial=0)
    )

    units = np.zeros(len(graph.units), dtype=UNIT)
    units["start"] = graph.units
    visits = np.zeros(len(graph.events), dtype=VISIT)
    visits["rejoin"] = NONE
    steps = min(2 * graph.open_runs + 3, MOST_STEPS)
    connections = int(graph.links["connection"].max(initial=0)) + 1
    return Search(
        status=status,
        units=units,
        steps=np.zeros((len(units), steps), dtype=STEP),
        best_steps=np.zeros((len(units), steps), dtype=STEP),
        ripped=np.zeros(MOST_RIPPED, dtype=RIPPED),
        old_steps=np.zeros((MOST_RIPPED, steps), dtype=STEP),
        labels=np.zeros(MOST_LABELS, dtype=LABEL),
        visits=visits,
        queue=np.zeros(MOST_LABELS, dtype=np.int64),
        sore=np.zeros(4 * graph.open_runs + len(units) + 1, dtype=np.int64),
        left_at=np.zeros(graph.open_runs, dtype=np.int64),
        guide=np.ones(connections),
        habit=np.zeros(connections, dtype=np.int64),
    )
