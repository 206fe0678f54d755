"""The relaxation's model, and how a solution of it shows where to refine it."""

import numpy as np

from solver.engines.timetable.ddd.active_fleets import ActiveFleets
from solver.engines.timetable.ddd.capacity_rows import TOLERANCE, CapacityRows
from solver.engines.timetable.ddd.conflict_rows import ConflictRows
from solver.engines.timetable.ddd.formulation import Formulation, Rows
from solver.engines.timetable.ddd.order_rows import OrderRows
from solver.engines.timetable.ddd.pruning import Pruning, on_some_path
from solver.engines.timetable.ddd.queue_rows import QueueRows
from solver.engines.timetable.ddd.time_points import Arcs, TimePoints, pack, unpack
from solver.engines.timetable.graph.fleets import Fleets
from solver.engines.timetable.graph.records import NONE, EventGraph, Paths
from solver.model.network.call_table import Flags, Floats, Ints
from solver.runtime.arrays import spans

_PROMISING = 1.0  # a reduced cost


class Relaxation:
    """At all times a relaxation of the event graph's problem, and exact where it has looked."""

    def __init__(self, graph: EventGraph, fleets: Fleets, undisturbed: Paths) -> None:
        self.graph, self.points = graph, TimePoints(graph)
        self.capacity = CapacityRows(graph)
        self.conflicts = ConflictRows(graph, self.capacity)
        self.pruning, self.version = Pruning(), 0
        self._usable, self._limited = graph.usable_links(), graph.limited_runs()
        self._bound_alone = np.inf  # the bound when the first bystander was involved
        self._orders, self._queues = OrderRows(graph), QueueRows(graph)
        self._fleets = ActiveFleets(graph, fleets, undisturbed, self._orders.links)

    def formulate(self) -> Formulation:
        runs = self.graph.runs[: self.graph.open_runs]
        origins = self._origins(self.points.keys)
        usable = self._usable & self._fleets.links
        if self._bound_alone < np.inf:
            usable &= self._bound_alone + self._fleets.least_added_cost < self.pruning.ceiling
        arcs = self.points.arcs(np.flatnonzero(usable))
        arcs = arcs[self.pruning.spares(arcs, self.points)]
        arcs = arcs[on_some_path(arcs, origins, len(self.points.keys))]
        playing = self._fleets.runs
        blocks = [
            self._units_flow(arcs, origins),
            self._runs_once(arcs, (runs["required"] | runs["reached"]) & playing),
            self.capacity.limits(arcs),
            self.conflicts.rows(arcs),
            self._orders.rows(arcs),
            self._queues.rows(arcs),
        ]
        offset = self.graph.settled_cost + float(runs["cancel_cost"][playing].sum())
        units = np.flatnonzero(self._fleets.units)
        return Formulation(
            arcs,
            self.points.keys,
            self.points.releases,
            units,
            origins,
            offset,
            blocks,
            self.version,
        )

    def _origins(self, points: Ints) -> Ints:
        starts = self.graph.units[self._fleets.units]
        return np.searchsorted(points, pack(starts, self.points.events["earliest"][starts]))

    def _units_flow(self, arcs: Arcs, origins: Ints) -> Rows:
        """What comes to a time point leaves it."""
        supply = np.zeros(len(self.points.keys))
        supply[origins] = 1
        onward = np.flatnonzero(arcs.head != NONE)
        return Rows(
            self.points.keys,
            row=np.concatenate([arcs.tail, arcs.head[onward]]),
            arc=np.concatenate([np.arange(len(arcs)), onward]),
            upper=supply,
            lower=supply,
            value=np.repeat([1.0, -1.0], [len(arcs), len(onward)]),
        )

    def _runs_once(self, arcs: Arcs, required: Flags) -> Rows:
        """At most one unit works a run, and none if its train ends short or it is replaced."""
        links = self.points.links
        replacing, replaced = spans(links["replaces"][arcs.link], links["replaces_end"][arcs.link])
        run = np.append(np.maximum(links["run"], links["cuts_off"])[arcs.link], replaced)
        arc, counts = (
            np.append(np.arange(len(arcs)), replacing),
            np.append(self._limited, False)[run],
        )
        lower = np.where(required, 1, -np.inf)
        return Rows(np.arange(len(required)), run[counts], arc[counts], upper=1.0, lower=lower)

    def refine(
        self,
        formulation: Formulation,
        flow: Floats,
        reduced_cost: Floats,
        at_root: bool,
        looks_ahead: bool,
    ) -> bool:
        """Cut off what is untrue in this solution, and say whether anything was.

        Rows for queues are dense, and below the root they cost more time than they gain.
        """
        arcs, links = formulation.arcs, self.points.links
        used, flow = arcs[flow > TOLERANCE], flow[flow > TOLERANCE]
        time = unpack(formulation.points)[1]
        short = (used.head != NONE) & (used.end > time[used.head])
        long = used.start > time[used.tail]

        _, events, times = self._separate(used, flow)
        if looks_ahead:
            # Arcs that are nearly as good would be next to slip past the rows, a round at a time.
            promising = arcs[reduced_cost < _PROMISING]
            self.points.add_releases(*self.capacity.releases(promising, self.capacity.rows)[1:])

        behind, until = self._orders.refine(used, flow)
        events = np.concatenate([events, links["tail"][used.link[long]], behind])
        times = np.concatenate([times, used.start[long], until])
        queued = self._queues.refine(used, flow) if at_root else (events[:0], times[:0])
        self.points.add_releases(*queued)
        self.points.add_releases(events, times)
        inside = times <= self.points.latest[events]
        self.points.pass_down(
            np.concatenate([events[inside], links["head"][used.link[short]]]),
            np.concatenate([times[inside], used.end[short]]),
            used,
        )
        is_untrue = bool(len(events) or short.any() or len(queued[0]))
        self.version += is_untrue
        return is_untrue

    @property
    def has_bystanders(self) -> bool:
        return not self._fleets.units.all()

    def involve_bystanders(self, formulation: Formulation, flow: Floats, bound: float) -> bool:
        """Let the fleets move that a solution runs into, and say whether there were any.

        Until then they are not there at all, so the bound is never below that of the others alone.
        """
        used, bystanders = flow > TOLERANCE, self._fleets.bystanders
        moving = formulation.arcs[used] + bystanders
        arc, events, times = self._separate(moving, np.append(flow[used], np.ones(len(bystanders))))
        are_there = not self._fleets.links[moving.link[arc]].all()
        self.version += 1
        self._bound_alone = min(self._bound_alone, bound)
        self._fleets.involve(moving.link[arc])
        self.points.add_releases(events, times)
        inside = times <= self.points.latest[events]
        self.points.pass_down(events[inside], times[inside], moving)
        return are_there

    def _separate(self, arcs: Arcs, flow: Floats) -> tuple[Ints, Ints, Ints]:
        """Add the rows that these arcs break. Return those in them, with their release times."""
        rows, boxes = self.capacity.overfull(arcs, flow), self.conflicts.broken(arcs, flow)
        self.capacity.rows = np.union1d(self.capacity.rows, rows)
        self.conflicts.boxes = np.concatenate([self.conflicts.boxes, boxes])
        found = [self.capacity.releases(arcs, rows), self.conflicts.releases(arcs, boxes)]
        arc, events, times = map(np.concatenate, zip(*found, strict=True))
        return arc, events, times
