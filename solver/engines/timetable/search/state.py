"""The arrays that the search works on. All are allocated here, so that kernels need not."""

from typing import NamedTuple

import numpy as np

from solver.engines.timetable import parameters
from solver.engines.timetable.graph.records import NONE, STEP, EventGraph, Records
from solver.engines.timetable.parameters import MoveParameters
from solver.model.network.call_table import Flags, Floats, Ints
from solver.runtime.arrays import grouped

MOST_RIPPED = 24
MOST_EXCHANGED = 400
MOST_STEPS = 4096
MOST_LABELS = 40_000
# Kinds of move: among units that could trade runs, in a queue, or along a chain of units.
TRADE, QUEUE, EXCHANGE, KINDS = range(4)


def _record(floats: str = "", ints: str = "", short_ints: str = "") -> np.dtype[np.void]:
    groups = ((floats, np.float64), (ints, np.int64), (short_ints, np.int32))
    return np.dtype([(name, kind) for names, kind in groups for name in names.split()], align=True)


# A station pool's load changes at marks. `key` is twice the time, plus one if a unit comes.
# One that comes does so with `event`, and goes at `end` with `end_event`, unless it is fixed.
MARK = _record(short_ints="key load change event end end_event")
PASSAGE = _record(short_ints="start end run tail head")
# A unit can be at `event` from `earliest`, which `cost` is for, to `latest`. After `free` it
# holds others back.
LABEL = _record("cost", "event earliest latest free parent link tail_time furthest sibling alive")
VISIT = _record(ints="stamp first_label")
# The links by which a unit reaches an event and leaves it, and when it is there. The rest
# are stamps: when it was last queued or shifted by a knock-on delay, or its link kept by a move.
USE = _record(ints="comes_by leaves_by time queued shifted kept")
UNIT = _record("cost ties", "start length faults best_length changed restarted as_planned")
# What a run was before the move `stamp` ripped it up.
RIPPED_RUN = _record("cost", "stamp unit")
# A unit's old steps `cut` to `rejoin` are given up; those from `rejoin` on wait for any unit.
RIPPED = _record("", "unit cut rejoin old_length routed_to taken stub rank keeps_runs had_duty")
# What `Search.status` holds: totals, the random state, and how the current move routes.
STATUS = _record(
    "cost best_cost run_cost fault_cost guide_weight habit_weight plan_weight "
    "noise discount margin duty_reward ties best_ties push_weight delay_cost bonus shunnable",
    "faults best_faults stamp labels queued beam ripped targets tidying quick_turns habit_stamp "
    "shunned shunt_time crossing keep_order open_runs random salt "
    "only_unit most_late most_layover slots effort improvements exchanged "
    "kind horizon wanted push reach lateness shifted most_shift blocked",
)


class Bookings(NamedTuple):
    """Who holds which track when, in order of time, and which unit works each run."""

    marks: Records
    mark_count: Ints
    passages: Records
    passage_count: Ints
    worked_by: Ints
    leaves_at: Ints  # by run, while it is booked
    replaced: Ints  # by run: how many booked added trains stand in for it


class Search(NamedTuple):
    status: Records
    units: Records
    steps: Records
    best_steps: Records
    ripped: Records
    old_steps: Records
    events: Records
    shift: Ints  # by event, and 0 for none: its knock-on delay, or gain, in the current move
    shifted: Ints  # the events that have one
    held_back: Ints  # by pool: the longest of those at the end of a hold
    exchange: Ints  # the links that a move is to take, and the complements of those to give up
    labels: Records
    visits: Records
    awaited: Ints  # by run: the ripped unit whose old path waits there for any unit
    queue: Ints
    spent: Floats  # by kind of move, long ones and then short: the effort, over its share
    targets: Ints  # runs that moves aim at
    in_focus: Flags  # by run: whether it may be among them, in a plan
    left_at: Ints  # by run
    guide: Floats  # by connection: how much of it the relaxation uses
    habit: Ints  # by connection: the last move that ripped it up
    ripped_runs: Records
    parameters: MoveParameters


def empty_bookings(graph: EventGraph) -> Bookings:
    links, pools, lines = graph.links, len(graph.capacity), int(graph.first_line[-1])

    def most_at_once(resources: Ints, users: Ints, fixed: Ints, count: int) -> int:
        starts, _ = grouped(resources[resources != NONE], users[resources != NONE], count)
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
        replaced=np.zeros(len(graph.runs), dtype=np.int64),
        leaves_at=np.full(len(graph.runs), NONE, dtype=np.int64),
    )


def new_search(graph: EventGraph, seed: int) -> Search:
    status = np.zeros(1, dtype=STATUS)
    status["random"] = np.random.default_rng(abs(seed)).integers(1, 2**62)
    status["shunt_time"], status["crossing"] = graph.shunt_time, graph.crossing
    status["keep_order"], status["open_runs"] = graph.keep_order, graph.open_runs
    status["best_faults"] = np.iinfo(np.int32).max
    status["run_cost"], status["delay_cost"] = graph.run_cost, graph.delay_cost
    status["fault_cost"] = 200 * status["run_cost"]

    units = np.zeros(len(graph.units), dtype=UNIT)
    units["start"] = graph.units
    steps = min(2 * graph.open_runs + 3, MOST_STEPS)
    connections = int(graph.links["connection"].max(initial=0)) + 1
    return Search(
        status=status,
        units=units,
        steps=np.zeros((len(units), steps), dtype=STEP),
        best_steps=np.zeros((len(units), steps), dtype=STEP),
        ripped=np.zeros(MOST_RIPPED, dtype=RIPPED),
        old_steps=np.zeros((MOST_RIPPED, steps), dtype=STEP),
        events=np.full(len(graph.events), NONE, dtype=USE),
        shift=np.zeros(len(graph.events) + 1, dtype=np.int64),
        shifted=np.zeros(len(graph.events), dtype=np.int64),
        held_back=np.zeros(len(graph.capacity), dtype=np.int64),
        exchange=np.zeros(MOST_EXCHANGED, dtype=np.int64),
        labels=np.zeros(MOST_LABELS, dtype=LABEL),
        visits=np.zeros(len(graph.events), dtype=VISIT),
        awaited=np.full(len(graph.runs), NONE, dtype=np.int64),
        queue=np.zeros(max(MOST_LABELS, len(graph.events)), dtype=np.int64),
        spent=np.zeros(2 * KINDS),
        targets=np.zeros(4 * graph.open_runs + len(units) + 1, dtype=np.int64),
        in_focus=np.ones(graph.open_runs, dtype=np.bool_),
        left_at=graph.runs["departure"][: graph.open_runs].copy(),
        guide=np.ones(connections),
        habit=np.zeros(connections, dtype=np.int64),
        ripped_runs=np.zeros(len(graph.runs), dtype=RIPPED_RUN),
        parameters=parameters.DEFAULT.moves,
    )
