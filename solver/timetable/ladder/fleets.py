"""A fleet that nothing has touched stays out of the ladder until a conflict involves it."""

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from solver.model.call_table import Flags, Ints
from solver.timetable.graph.records import NONE, EventGraph, Paths, all_steps
from solver.timetable.ladder.rungs import Arcs


class Fleets:
    """A fleet is all the events and runs that a unit could pass between."""

    def __init__(self, graph: EventGraph, undisturbed: Paths) -> None:
        of_event, self._of_run = _components(graph)
        self._of_link, self._of_unit = of_event[graph.links["tail"]], of_event[graph.units]
        self._involved = np.zeros(len(of_event) + graph.open_runs, dtype=np.bool_)
        steps = all_steps(undisturbed)
        self._as_planned = Arcs.exact(steps)

        # Running to plan costs nothing. A fleet that cannot do so is involved from the start.
        links = graph.links[steps["link"]]
        late = (links["head"] != NONE) & (steps["end"] > graph.events["planned"][links["head"]])
        self.involve(steps["link"][late | (links["cost"] > 0)])
        self._involved[self._of_run[np.setdiff1d(np.arange(graph.open_runs), links["run"])]] = True
        for fleet, path in zip(self._of_unit, undisturbed, strict=True):
            self._involved[fleet] |= not len(path) or graph.links["head"][path["link"][-1]] != NONE

    def involve(self, links: Ints) -> None:
        self._involved[self._of_link[links]] = True

    @property
    def links(self) -> Flags:
        return self._involved[self._of_link]

    @property
    def runs(self) -> Flags:
        return self._involved[self._of_run]

    @property
    def units(self) -> Flags:
        return self._involved[self._of_unit]

    @property
    def bystanders(self) -> Arcs:
        """What the fleets that are not involved do."""
        return self._as_planned[~self.links[self._as_planned.link]]


def _components(graph: EventGraph) -> tuple[Ints, Ints]:
    links, events = graph.links[graph.links["head"] != NONE], len(graph.events)
    in_run = np.flatnonzero(graph.events["run"] != NONE)
    one = np.concatenate([links["tail"], in_run])
    other = np.concatenate([links["head"], events + graph.events["run"][in_run]])
    size = events + graph.open_runs
    joined = coo_array((np.ones(len(one)), (one, other)), shape=(size, size))
    fleet = connected_components(joined, directed=False)[1].astype(np.int64)
    return fleet[:events], fleet[events:]
