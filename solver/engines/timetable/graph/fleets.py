"""Fleets: all the events and runs that a unit could pass between."""

from typing import NamedTuple

import numpy as np

from solver.engines.timetable.graph.records import NONE, EventGraph, Paths, all_steps
from solver.model.network.call_table import Flags, Ints
from solver.runtime.arrays import components


class Fleets(NamedTuple):
    """A fleet is `disturbed` if it cannot run to plan, which would cost nothing."""

    of_event: Ints
    of_run: Ints
    disturbed: Flags


def fleets_of(graph: EventGraph, undisturbed: Paths) -> Fleets:
    tail, head, run = graph.links["tail"], graph.links["head"], graph.events["run"]
    in_run, events = np.flatnonzero(run != NONE), len(graph.events)
    fleet = components(
        events + graph.open_runs,
        np.append(tail[head != NONE], in_run),
        np.append(head[head != NONE], events + run[in_run]),
    )
    of_event, of_run = fleet[:events], fleet[events:]

    steps = all_steps(undisturbed)
    link, disturbed = steps["link"], np.zeros(fleet.max(initial=0) + 1, dtype=np.bool_)
    late = (head[link] != NONE) & (steps["end"] > graph.events["planned"][head[link]])
    disturbed[of_event[tail[link[late | (graph.links["cost"][link] > 0)]]]] = True
    disturbed[of_run[~np.isin(np.arange(graph.open_runs), graph.links["run"][link])]] = True
    for start, path in zip(graph.units, undisturbed, strict=True):
        disturbed[of_event[start]] |= not len(path) or head[path["link"][-1]] != NONE
    return Fleets(of_event, of_run, disturbed)
