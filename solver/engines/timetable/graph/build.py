"""Puts a problem's event graph together."""

import numpy as np

from solver.engines.timetable.graph.added_links import added_turn_links, price_added_runs
from solver.engines.timetable.graph.breakdown_links import links_after_breakdowns
from solver.engines.timetable.graph.events import Events
from solver.engines.timetable.graph.pin_links import (
    delay_fetching,
    links_within_pins,
    open_orders,
    required_by_pins,
)
from solver.engines.timetable.graph.records import (
    FIXED_HOLD,
    FIXED_RUN,
    NONE,
    ORIGIN,
    RUN_RECORD,
    YARD_TURN,
    EventGraph,
    Records,
    chosen,
    joined,
)
from solver.engines.timetable.graph.run_links import run_links, stay_links
from solver.engines.timetable.graph.shared_track_links import with_shared_links
from solver.engines.timetable.graph.turn_candidates import TurnCandidates
from solver.engines.timetable.graph.turn_links import appear_links, stable_links, turn_links
from solver.engines.timetable.problem.decision_problem import DecisionProblem
from solver.engines.timetable.problem.line_tracks import planned_line_tracks
from solver.model.network.call_table import ABSENT, Flags, Ints


def build_graph(problem: DecisionProblem) -> EventGraph:
    onward = TurnCandidates(problem)
    events = Events(problem, onward.present, onward.origins)
    first_line = np.cumsum([0, *(section.tracks for section in problem.network.sections)])
    links = joined(
        *run_links(events, first_line),
        stay_links(events, onward),
        stable_links(events, onward),
        *turn_links(events, onward),
        *appear_links(events, onward),
    )
    fixed_rows = _fixed_run_rows(problem, problem.run_rows)
    runs = _runs(problem, np.concatenate([problem.run_rows, fixed_rows]))
    if problem.network.calls.additions:
        links = joined(links, added_turn_links(events, onward))
        price_added_runs(problem, events.table, links)
        musts = np.append(0, np.cumsum(runs["required"] | runs["reached"]))
        links = chosen(links, musts[links["replaces"]] >= musts[links["replaces_end"]])
    event_table, link_table = _tabulate(problem, events.table, links)
    return EventGraph(
        events=event_table,
        links=link_table,
        runs=runs,
        open_runs=len(problem.run_rows),
        units=events.unit_starts,
        fixed_holds=_fixed_holds(problem, onward.present, link_table),
        fixed_runs=_fixed_runs(problem, fixed_rows, len(problem.run_rows), first_line),
        capacity=problem.tracks.capacity,
        first_line=first_line,
        shunt_time=problem.rules.shunt_time,
        crossing=problem.rules.crossing,
        keep_order=not problem.scenario.measures.reordering,
        settled_cost=problem.settled_cost,
        most_sharing=problem.sharing.most,
        orders=open_orders(problem, events.run_at),
    )


def _tabulate(problem: DecisionProblem, events: Records, links: Records) -> tuple[Records, Records]:
    """Only the links that can be taken in time, in the order of their tails."""
    if problem.failures:
        links = links_after_breakdowns(problem, events, links)
    if problem.pins:
        links = links[links_within_pins(problem, events, links)]
    if problem.scenario.clock is not None:
        delay_fetching(problem, events, links)
    links = with_shared_links(problem, events, links)
    tail, head, earliest, latest = (
        np.ascontiguousarray(column)
        for column in (links["tail"], links["head"], events["earliest"], events["latest"])
    )
    opens = np.maximum(earliest[tail], links["opens"])
    ends_by = np.minimum(latest[head], links["ends_by"])
    in_time = (opens + links["least"] <= ends_by) & (earliest[head] <= ends_by)
    possible = (in_time | (head == NONE)) & (earliest <= latest)[tail] & (opens <= links["closes"])
    # An origin is one unit. Any other event is one manner of its call's arrival or departure.
    rows = len(problem.network.calls)
    place = np.where(events["kind"] == ORIGIN, rows + np.arange(len(events)), events["row"])
    place = 4 * place + events["kind"]
    ends = (np.append(place, NONE)[head] + 1 << 32) + place[tail]
    links["connection"] = np.unique(ends, return_inverse=True)[1]
    order = np.argsort(2 * tail + (links["kind"] == YARD_TURN), kind="stable")
    order = order[possible[order]]
    bounds = np.searchsorted(tail[order], np.arange(len(events) + 1))
    events["first_link"], events["end_link"] = bounds[:-1], bounds[1:]
    return events, chosen(links, order)


def _runs(problem: DecisionProblem, rows: Ints) -> Records:
    calls = problem.network.calls
    required: Flags = problem.departed | problem.frozen
    required |= ~problem.unitless & ~calls.added & (not problem.scenario.measures.cancelling)
    required |= problem.asked_for
    for row, onward in problem.kept_turns.items():
        required[[row - 1, onward]] = True
    pinned, reached = required_by_pins(problem)
    required |= pinned | problem.failing_runs
    for ride in problem.rides:
        required[ride.on : ride.off] = True
    tracks = np.array([section.tracks for section in problem.network.sections])
    runs = np.zeros(len(rows), dtype=RUN_RECORD)
    runs["row"] = rows
    runs["departure"], runs["arrival"] = calls.departure[rows], calls.arrival[rows + 1]
    runs["section"] = calls.section[rows]
    runs["headway"] = problem.headways[calls.section[rows]]
    runs["forward"] = calls.forward[rows]
    runs["single_track"] = tracks[calls.section[rows]] == 1
    runs["required"], runs["reached"] = required[rows], (reached & ~required)[rows]
    runs["cancel_cost"], runs["added"] = problem.cancel_cost[rows], calls.added[rows]
    runs["tangled"] = planned_line_tracks(problem.network).tangled[rows]
    runs["entered"], runs["left"] = problem.departed[rows], problem.arrived[rows + 1]
    if problem.running is not None:
        runs["seen"] = (problem.seen_leaving | problem.running.facing)[rows]
    return runs


def _reach(problem: DecisionProblem) -> tuple[int, int]:
    """No open event meets anything outside this period."""
    on_line = max(problem.headways.max(), problem.rules.crossing)
    margin = int(on_line + problem.rules.shunt_time + problem.tracks.headway.max())
    first = problem.network.calls.departure[problem.open_runs].min(initial=problem.now)
    last = max(
        problem.arrival_window[1][np.roll(problem.open_runs, 1)].max(initial=problem.now),
        problem.departure_window[1][problem.handovers].max(initial=problem.now),
    )
    return int(first) - margin, int(last) + margin


def _fixed_run_rows(problem: DecisionProblem, open_rows: Ints) -> Ints:
    plan, (first, last) = problem.earlier, _reach(problem)
    section = problem.network.calls.section
    fixed = (plan.departure != ABSENT) & ~problem.open_runs & np.isin(section, section[open_rows])
    return np.flatnonzero(fixed & (np.roll(plan.arrival, -1) >= first) & (plan.departure <= last))


def _fixed_runs(problem: DecisionProblem, rows: Ints, first_run: int, first_line: Ints) -> Records:
    plan, fixed = problem.earlier, np.zeros(len(rows), dtype=FIXED_RUN)
    fixed["line"] = first_line[problem.network.calls.section[rows]] + plan.line_track[rows] - 1
    fixed["run"] = first_run + np.arange(len(rows))
    fixed["start"], fixed["end"] = plan.departure[rows], plan.arrival[rows + 1]
    return fixed


def _fixed_holds(problem: DecisionProblem, present: Ints, links: Records) -> Records:
    holds, (first, last) = problem.sharing.holds, _reach(problem)
    arrival_settled = problem.arrived | problem.frozen
    arrival_settled[present] = False
    departure_settled = problem.departed | (problem.frozen & ~problem.handovers)
    settled = (holds.arrival_row == ABSENT) | arrival_settled[holds.arrival_row]
    settled &= (holds.departure_row == ABSENT) | departure_settled[holds.departure_row]
    settled |= problem.sharing.gone
    settled &= (holds.end >= first) & (holds.start <= last) & (holds.start < holds.end)
    settled &= np.isin(holds.pool, np.append(links["pool"], links["pool_out"]))
    fixed = np.zeros(np.count_nonzero(settled), dtype=FIXED_HOLD)
    fixed["pool"], fixed["start"] = holds.pool[settled], holds.start[settled]
    fixed["end"], fixed["shares"] = holds.end[settled], problem.sharing.shares[settled]
    return fixed[np.argsort(fixed["start"], kind="stable")]
