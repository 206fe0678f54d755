"""A fleet that nothing has touched stays out of the relaxation until a conflict involves it."""

import numpy as np

from solver.engines.timetable.ddd.time_points import Arcs
from solver.engines.timetable.graph.fleets import Fleets
from solver.engines.timetable.graph.records import EventGraph, Paths, all_steps
from solver.model.network.call_table import Flags, Ints


class ActiveFleets:
    """Leaving a fleet out keeps the bound true: it shares no unit, and costs at least nothing."""

    def __init__(self, graph: EventGraph, fleets: Fleets, undisturbed: Paths, pinned: Ints) -> None:
        self._of_link, self._of_run = fleets.of_event[graph.links["tail"]], fleets.of_run
        self._of_unit, self._involved = fleets.of_event[graph.units], fleets.disturbed.copy()
        self._as_planned = Arcs.exact(all_steps(undisturbed))
        self.involve(pinned)
        # By link: the least that a fleet which is not yet involved costs if it takes that.
        cancel = np.append(graph.runs["cancel_cost"], 0)
        cuts = np.maximum(cancel[graph.links["cuts_off"]], cancel[graph.links["restarts_after"]])
        self.least_added_cost = (graph.links["cost"] + cuts) * ~self.links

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
