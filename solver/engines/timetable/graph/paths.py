"""Between plans, which list trains, and paths, which follow units."""

from dataclasses import replace

import numpy as np

from solver.engines.timetable.graph.records import (
    APPEAR,
    ARRIVAL,
    HAND_OVER,
    IDLE,
    NONE,
    ORIGIN,
    RUN,
    STABLE,
    STAY,
    STEP,
    TURN,
    YARD_TURN,
    EventGraph,
    Paths,
    all_steps,
)
from solver.engines.timetable.problem.decision_problem import DecisionProblem
from solver.engines.timetable.problem.station_tracks import entering_units
from solver.model.network.call_table import ABSENT, Ints
from solver.model.plan import PlanTable
from solver.model.plan.plan import turn_rows


def plan_of(problem: DecisionProblem, graph: EventGraph, paths: Paths) -> PlanTable:
    """The earlier plan, with everything that was open replaced by these paths."""
    earlier, calls = problem.earlier, problem.network.calls
    steps = all_steps(paths)
    links = graph.links[steps["link"]]
    kind, tail, head = links["kind"], *(graph.events["row"][links[end]] for end in ("tail", "head"))

    open_arrival = np.roll(problem.open_runs, 1)
    arrival = np.where(open_arrival, ABSENT, earlier.arrival)
    departure = np.where(problem.open_runs, ABSENT, earlier.departure)
    line_track = np.where(problem.open_runs, ABSENT, earlier.line_track)
    runs = kind == RUN
    departure[tail[runs]], arrival[head[runs]] = steps["start"][runs], steps["end"][runs]
    line_track[tail[runs]] = links["line"][runs] - graph.first_line[calls.section[tail[runs]]] + 1

    decided = open_arrival | problem.present
    turns_to = np.where(decided, ABSENT, earlier.turns_to)
    turns = (kind == TURN) | (kind == YARD_TURN)
    turns_to[tail[turns]] = calls.train[head[turns]]
    yard, skipped = earlier.yard & ~decided, earlier.skipped & ~decided
    yard[tail[kind == YARD_TURN]] = skipped[tail[links["skips"]]] = True

    restarted = (problem.open_runs & ~problem.departed) | problem.handovers
    unit_of, spare = np.where(restarted, ABSENT, earlier.unit_of), earlier.spare & ~restarted
    starts, unit = head[kind == APPEAR], graph.events["unit_of"][links["tail"][kind == APPEAR]]
    spare[starts] = unit == NONE
    unit_of[starts] = np.where(starts == calls.first[unit], ABSENT, unit)

    track = earlier.track.copy()
    for rows, pools in ((tail, links["pool"]), (head, links["pool_out"])):
        holding = pools != NONE
        track[rows[holding]] = _track_in(problem, pools[holding], rows[holding])
    track[(arrival == ABSENT) & (departure == ABSENT)] = ABSENT
    plan = replace(
        earlier,
        arrival=arrival,
        departure=departure,
        track=track,
        line_track=line_track,
        turns_to=turns_to,
        yard=yard,
        skipped=skipped,
        unit_of=unit_of,
        spare=spare,
    )
    sharing = problem.sharing
    shares = np.zeros(len(calls), dtype=np.bool_)
    shares[sharing.holds.row[sharing.shares]] = True
    shares &= problem.frozen | problem.arrived | problem.departed
    for rows, pool, flag in ((tail, "pool", "shares"), (head, "pool_out", "shares_out")):
        shares[rows[links[pool] != NONE]] = links[flag][links[pool] != NONE]
    return problem.tracks.numbered(plan, problem.now, shares)


def _track_in(problem: DecisionProblem, pools: Ints, rows: Ints) -> Ints:
    """The call's earlier track if that is in the pool, so that few platforms change."""
    earlier = problem.earlier.track[rows]
    stays = (earlier != ABSENT) & (
        problem.tracks.pool_of(problem.earlier.station[rows], earlier) == pools
    )
    lowest = np.array([tracks[0] if tracks else ABSENT for tracks in problem.tracks.members])
    return np.where(stays, earlier, lowest[pools])


def paths_of(problem: DecisionProblem, graph: EventGraph, plan: PlanTable) -> Paths:
    """Each unit's path in `plan`, as far as this graph still allows it."""
    events, links = graph.events, graph.links
    time = np.where(
        events["kind"] == ARRIVAL, plan.arrival[events["row"]], plan.departure[events["row"]]
    )
    time[graph.units] = events["earliest"][graph.units]
    steps = np.zeros(len(links), dtype=STEP)
    steps["link"], steps["start"] = np.arange(len(links)), time[links["tail"]]
    steps["end"] = np.where(links["head"] == NONE, steps["start"], time[links["head"]])

    on_time = (events["earliest"] <= time) & (time <= events["latest"])
    duration = steps["end"] - steps["start"]
    fits = (links["head"] == NONE) | on_time[links["head"]]
    fits &= (links["least"] <= duration) & (duration <= links["most"])
    fits &= (links["opens"] <= steps["start"]) & (steps["start"] <= links["closes"])
    fits &= steps["end"] <= links["ends_by"]
    onward: dict[int, list[tuple[int, int]]] = {}
    for link in np.flatnonzero(fits & _taken_in(problem, graph, plan)).tolist():
        onward.setdefault(links["tail"].item(link), []).append((link, links["head"].item(link)))
    return [steps[_longest_walk(onward, start)] for start in graph.units.tolist()]


def _taken_in(problem: DecisionProblem, graph: EventGraph, plan: PlanTable) -> np.ndarray:
    """Whether `plan` does what each link stands for, on the same tracks, at whatever time."""
    links = graph.links
    kind, tail, head = links["kind"], *(graph.events["row"][links[end]] for end in ("tail", "head"))
    onward, departs = turn_rows(plan), plan.departure != ABSENT
    enters = entry_rows(graph, plan)[links["tail"]]
    line = graph.first_line[problem.network.calls.section] + plan.line_track - 1
    done = {
        RUN: links["line"] == line[tail],
        STAY: departs[tail] & (links["skips"] == plan.skipped[tail]),
        TURN: (onward[tail] == head) & ~plan.yard[tail],
        YARD_TURN: (onward[tail] == head) & plan.yard[tail],
        APPEAR: enters == head,
        STABLE: ~departs[tail] & (onward[tail] == ABSENT),
        IDLE: enters == ABSENT,
        HAND_OVER: departs[tail],
    }
    pool = problem.tracks.pool_of(plan.station, plan.track)
    return (
        np.select([kind == each for each in done], list(done.values()), default=False)
        & ((links["pool"] == NONE) | (links["pool"] == pool[tail]))
        & ((links["pool_out"] == NONE) | (links["pool_out"] == pool[head]))
    )


def entry_rows(graph: EventGraph, plan: PlanTable) -> Ints:
    """By origin: the call at which `plan` has its unit enter service."""
    events, unit = graph.events, entering_units(plan)
    entry = np.full(len(plan.train_ids) + 1, ABSENT)
    entry[unit[unit != ABSENT]] = np.flatnonzero(unit != ABSENT)
    entry = entry[events["unit_of"]]
    offered = events["row"][graph.links["head"][graph.links["kind"] == APPEAR]]
    standing_by = np.flatnonzero((events["kind"] == ORIGIN) & (events["unit_of"] == NONE))
    for row in np.intersect1d(np.flatnonzero(plan.spare), offered).tolist():
        here = standing_by[events["station"][standing_by] == plan.station[row]]
        entry[here[entry[here] == ABSENT][:1]] = row
    return entry


def _longest_walk(onward: dict[int, list[tuple[int, int]]], start: int) -> list[int]:
    """Several events can stand for one call, and only the walk that goes on tells which it is."""
    came_by: dict[int, tuple[int, int]] = {}
    reached = [start]
    for event in reached:
        for link, head in onward.get(event, ()):
            if head not in came_by:
                came_by[head] = (link, event)
                reached.append(head)
    walk, event = [], NONE if NONE in came_by else reached[-1]
    while event != start:
        link, event = came_by[event]
        walk.append(link)
    return walk[::-1]
