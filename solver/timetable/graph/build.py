"""Puts a stage's event graph together."""

import numpy as np

from solver.model.call_table import ABSENT, Flags, Ints
from solver.timetable.budget import watched
from solver.timetable.garbage import without_garbage_collection
from solver.timetable.graph.events import Events
from solver.timetable.graph.pinned import (
    delay_fetching,
    links_within_pins,
    open_orders,
    required_by_pins,
)
from solver.timetable.graph.records import (
    EVENT,
    FIXED_HOLD,
    FIXED_RUN,
    LINK,
    NONE,
    RUN_RECORD,
    YARD_TURN,
    EventGraph,
    Link,
    Records,
)
from solver.timetable.graph.running import run_links, stay_links
from solver.timetable.graph.shared import with_shared_links
from solver.timetable.graph.turning import Turning
from solver.timetable.line_tracks import planned_line_tracks
from solver.timetable.stage import Stage


@without_garbage_collection()
def build_graph(stage: Stage) -> EventGraph:
    events = Events(stage)
    turning = Turning(events)
    first_line = np.cumsum([0, *(section.tracks for section in stage.network.sections)])
    links = list(watched(run_links(events, first_line)))
    present = _present_units(stage, turning)
    units = [events.add_present_unit(row) for row in present]
    for row in watched(list(events.arrivals)):
        if row not in turning.onward.reserved:
            if row in events.run_at and not stage.has_left_track(row):
                links += stay_links(events, row)
            links += turning.end_links(row)
    for row in events.run_at:
        if stage.departed[row]:
            units += events.departures[row].values()
        elif row in turning.onward.appearing and row not in turning.onward.reserved:
            units.append(events.add_origin(row))
            links += turning.appear_links(row, units[-1])

    event_table, link_table = _tabulate(events, links)
    fixed_rows = _fixed_run_rows(stage, events.run_rows)
    return EventGraph(
        events=event_table,
        links=link_table,
        runs=_runs(stage, np.concatenate([events.run_rows, fixed_rows])),
        open_runs=len(events.run_rows),
        units=np.array(units, dtype=np.int64),
        fixed_holds=_fixed_holds(stage, present, link_table),
        fixed_runs=_fixed_runs(stage, fixed_rows, len(events.run_rows), first_line),
        capacity=stage.tracks.capacity,
        first_line=first_line,
        shunt_time=stage.rules.shunt_time,
        crossing=stage.rules.crossing,
        keep_order=not stage.scenario.measures.reordering,
        settled_cost=stage.settled_cost,
        most_sharing=stage.sharing.most,
        orders=open_orders(stage, events.run_at),
    )


def _present_units(stage: Stage, turning: Turning) -> list[int]:
    """The calls at which units stand now. Stabled ones count only if a train could need them."""

    def wanted(row: int) -> bool:
        in_hand = stage.onward_row[row] != ABSENT or not stage.has_left_track(row)
        if in_hand or row in stage.fixed_turns:
            return True
        needed = set(turning.onward.departures(row)) - turning.onward.appearing
        return turning.has_yard(row) and bool(needed)

    return [row for row in np.flatnonzero(stage.present).tolist() if wanted(row)]


def _tabulate(events: Events, links: list[Link]) -> tuple[Records, Records]:
    event_table, table = np.array(events.all, dtype=EVENT), np.array(links, dtype=LINK)
    if events.stage.pins:
        table = table[links_within_pins(events.stage, event_table, table)]
    if events.stage.scenario.past is not None:
        delay_fetching(events.stage, event_table, table)
    table = with_shared_links(events.stage, event_table, table)
    tail, head = event_table[table["tail"]], event_table[table["head"]]
    opens = np.maximum(tail["earliest"], table["opens"])
    latest = np.minimum(head["latest"], table["ends_by"])
    in_time = (opens + table["least"] <= latest) & (head["earliest"] <= latest)
    possible = (in_time | (table["head"] == NONE)) & (tail["earliest"] <= tail["latest"])
    possible &= opens <= table["closes"]
    head_row = np.where(table["head"] == NONE, NONE, head["row"]).astype(np.int64)
    ends = ((head_row + 1) << 32) + 4 * tail["row"] + tail["kind"]
    table["connection"] = np.unique(ends, return_inverse=True)[1]
    table = table[possible]
    table = table[np.lexsort((table["kind"] == YARD_TURN, table["tail"]))]
    bounds = np.searchsorted(table["tail"], np.arange(len(event_table) + 1))
    event_table["first_link"], event_table["end_link"] = bounds[:-1], bounds[1:]
    return event_table, table


def _runs(stage: Stage, rows: Ints) -> Records:
    calls = stage.network.calls
    required: Flags = stage.departed | stage.frozen | (not stage.scenario.measures.cancelling)
    for row, onward in stage.kept_turns.items():
        required[[row - 1, onward]] = True
    pinned, reached = required_by_pins(stage)
    required |= pinned
    tracks = np.array([section.tracks for section in stage.network.sections])
    runs = np.zeros(len(rows), dtype=RUN_RECORD)
    runs["row"] = rows
    runs["departure"], runs["arrival"] = calls.departure[rows], calls.arrival[rows + 1]
    runs["section"] = calls.section[rows]
    runs["headway"] = _headways(stage)[calls.section[rows]]
    runs["forward"] = calls.forward[rows]
    runs["single_track"] = tracks[calls.section[rows]] == 1
    runs["required"], runs["reached"] = required[rows], (reached & ~required)[rows]
    runs["cancel_cost"] = stage.cancel_cost[rows]
    runs["tangled"] = planned_line_tracks(stage.network).tangled[rows]
    runs["entered"], runs["left"] = stage.departed[rows], stage.arrived[rows + 1]
    return runs


def _headways(stage: Stage) -> Ints:
    own = [section.headway for section in stage.network.sections]
    return np.array([stage.rules.headway if headway is None else headway for headway in own])


def _reach(stage: Stage) -> tuple[int, int]:
    """No open event meets anything outside this period."""
    on_line = max(_headways(stage).max(), stage.rules.crossing)
    margin = int(on_line + stage.rules.shunt_time + stage.tracks.headway.max())
    first = stage.network.calls.departure[stage.open_runs].min(initial=stage.now)
    last = max(
        stage.arrival_window[1][np.roll(stage.open_runs, 1)].max(initial=stage.now),
        stage.departure_window[1][stage.handovers].max(initial=stage.now),
    )
    return int(first) - margin, int(last) + margin


def _fixed_run_rows(stage: Stage, open_rows: Ints) -> Ints:
    plan, (first, last) = stage.earlier, _reach(stage)
    section = stage.network.calls.section
    fixed = (plan.departure != ABSENT) & ~stage.open_runs & np.isin(section, section[open_rows])
    return np.flatnonzero(fixed & (np.roll(plan.arrival, -1) >= first) & (plan.departure <= last))


def _fixed_runs(stage: Stage, rows: Ints, first_run: int, first_line: Ints) -> Records:
    plan, fixed = stage.earlier, np.zeros(len(rows), dtype=FIXED_RUN)
    fixed["line"] = first_line[stage.network.calls.section[rows]] + plan.line_track[rows] - 1
    fixed["run"] = first_run + np.arange(len(rows))
    fixed["start"], fixed["end"] = plan.departure[rows], plan.arrival[rows + 1]
    fixed["out_of_scope"] = ~stage.arrived[rows + 1] & ~stage.beyond_recovery[rows]
    return fixed


def _fixed_holds(stage: Stage, present: list[int], links: Records) -> Records:
    holds, (first, last) = stage.sharing.holds, _reach(stage)
    arrival_settled = stage.arrived | stage.frozen
    arrival_settled[present] = False
    departure_settled = stage.departed | (stage.frozen & ~stage.handovers)
    settled = (holds.arrival_row == ABSENT) | arrival_settled[holds.arrival_row]
    settled &= (holds.departure_row == ABSENT) | departure_settled[holds.departure_row]
    settled |= stage.sharing.gone
    settled &= (holds.end >= first) & (holds.start <= last) & (holds.start < holds.end)
    settled &= np.isin(holds.pool, np.append(links["pool"], links["pool_out"]))
    fixed = np.zeros(np.count_nonzero(settled), dtype=FIXED_HOLD)
    fixed["pool"], fixed["start"] = holds.pool[settled], holds.start[settled]
    fixed["end"], fixed["shares"] = holds.end[settled], stage.sharing.shares[settled]
    if stage.scope is not None:
        row = holds.row[settled]
        fixed["out_of_scope"] = ~stage.scope[row] & ~stage.beyond_recovery[row]
    return fixed[np.argsort(fixed["start"], kind="stable")]
