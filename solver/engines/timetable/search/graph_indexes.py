"""The event graph, with the indexes by which a move finds the units that belong together."""

from typing import NamedTuple

import numpy as np

from solver.engines.timetable.graph.fleets import Fleets
from solver.engines.timetable.graph.records import APPEAR, DEPARTURE, NONE, RUN, EventGraph, Records
from solver.model.network.call_table import Flags, Ints
from solver.runtime.arrays import grouped, spans

BEFORE, AFTER = range(2)
SECTION, STATION = range(2)


class GraphIndexes(NamedTuple):
    """Never written by a kernel. Item `k` of a list is `name[name_from[k]:name_from[k + 1]]`."""

    events: Records
    links: Records
    runs: Records
    capacity: Ints
    related_from: Ints  # by run: the runs that its unit could work just before or after
    related: Ints
    nearby_from: Ints  # by run: the line tracks at either end of it
    nearby: Ints
    queue_from: Ints  # by queue: the runs over one section, or into one station
    queue: Ints
    queue_of: Ints  # by run, then SECTION or STATION
    circulation: Ints  # by run, then BEFORE or AFTER: what its unit works in the timetable
    first_unit: Ints  # by run: the unit whose planned path starts with it
    entering_from: Ints  # by run: the units that could enter service on it
    entering: Ints
    links_from: Ints  # by run: the links that work it
    run_links: Ints
    runs_ahead: Ints  # by run: how many its train has from there on
    unit_at: Ints  # by event: the unit that starts there
    fleet: Ints  # by event
    orders: Ints  # as in the graph
    onward_run: Ints  # by link: the run that a stay, a turn or an entry into service leads to


def indexes_of(graph: EventGraph, fleets: Fleets) -> GraphIndexes:
    links, runs = graph.links, graph.open_runs
    tail_run, head_run = (graph.events["run"][links[end]] for end in ("tail", "head"))
    leaves: Flags = (links["head"] != NONE) & (graph.events["kind"][links["head"]] == DEPARTURE)
    joins, planned = leaves & (tail_run != NONE), leaves & links["planned"]
    planned &= ~np.append(graph.runs["added"], False)[tail_run]
    pairs = tail_run[joins], head_run[joins]

    circulation = np.full((runs, 2), NONE, dtype=np.int64)
    circulation[head_run[planned & joins], BEFORE] = tail_run[planned & joins]
    circulation[tail_run[planned & joins], AFTER] = head_run[planned & joins]
    unit_at = np.full(len(graph.events), NONE)
    unit_at[graph.units] = np.arange(len(graph.units))
    first_unit = np.full(runs, NONE, dtype=np.int64)
    first_unit[head_run[planned & ~joins]] = unit_at[links["tail"][planned & ~joins]]
    diverts = links["diverts"]
    circulation[head_run[diverts], BEFORE] = tail_run[diverts]
    first_unit[head_run[diverts]] = unit_at[links["tail"][diverts]]

    working = np.flatnonzero(links["run"] != NONE)
    ends = np.append(np.flatnonzero(np.diff(graph.runs["row"][:runs]) != 1) + 1, runs)
    appears = links["kind"] == APPEAR
    queue_of = _queues(graph)
    queues = grouped(queue_of.ravel(), np.repeat(np.arange(runs), 2), queue_of.max(initial=0) + 1)
    return GraphIndexes(
        graph.events,
        links,
        graph.runs,
        graph.capacity.astype(np.int64),
        *grouped(np.concatenate(pairs), np.concatenate(pairs[::-1]), runs),
        *_nearby_lines(graph),
        *queues,
        queue_of,
        circulation,
        first_unit,
        *grouped(head_run[appears], unit_at[links["tail"][appears]], runs),
        *grouped(links["run"][working], working, runs),
        ends[np.searchsorted(ends, np.arange(runs), side="right")] - np.arange(runs),
        unit_at,
        fleets.of_event,
        graph.orders,
        np.where(leaves, head_run, NONE),
    )


def _queues(graph: EventGraph) -> Ints:
    running = graph.links[graph.links["kind"] == RUN]
    queue_of = np.empty((graph.open_runs, 2), dtype=np.int64)
    queue_of[:, SECTION] = queue_of[:, STATION] = 2 * graph.runs["section"][: graph.open_runs]
    queue_of[running["run"], STATION] = 2 * graph.events["station"][running["head"]] + 1
    return queue_of


def _nearby_lines(graph: EventGraph) -> tuple[Ints, Ints]:
    running, events = graph.links[graph.links["kind"] == RUN], graph.events
    ends = events["station"][np.concatenate([running["tail"], running["head"]])]
    first, lines = grouped(ends, np.tile(running["line"], 2), len(graph.capacity))
    in_run = events[events["run"] != NONE]
    event, place = spans(first[in_run["station"]], first[in_run["station"] + 1])
    return grouped(in_run["run"][event], lines[place], graph.open_runs)
