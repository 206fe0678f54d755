"""The ladder's model, and how a solution of it shows where to refine it."""

import numpy as np

from solver.model.call_table import Flags, Floats, Ints
from solver.timetable.graph.records import NONE, STAY, STEP, EventGraph, Paths
from solver.timetable.ladder.encounters import Encounters
from solver.timetable.ladder.fleets import Fleets
from solver.timetable.ladder.formulation import Formulation, Rows
from solver.timetable.ladder.occupation import TOLERANCE, Occupation
from solver.timetable.ladder.orders import Orders
from solver.timetable.ladder.pruning import Pruning, on_some_path
from solver.timetable.ladder.rungs import Arcs, Rungs, pack, unpack

_PROMISING = 1.0  # a reduced cost


class Ladder:
    """At all times a relaxation of the event graph's problem, and exact where it has looked."""

    def __init__(self, graph: EventGraph, undisturbed: Paths) -> None:
        self.graph, self.rungs = graph, Rungs(graph)
        self.occupation = Occupation(graph)
        self.encounters = Encounters(graph, self.occupation)
        links, runs = self.rungs.links, graph.runs[: graph.open_runs]
        required = np.append(runs["required"], False)
        self.pruning = Pruning()
        self._usable: Flags = ~required[links["cuts_off"]] & ~required[links["restarts_after"]]
        # A run that can only be reached by its own train is limited by the run before it.
        self._limited = runs["required"] | runs["reached"]
        starting = (links["kind"] != STAY) & (links["run"] == NONE) & (links["head"] != NONE)
        self._limited[self.rungs.events["run"][links["head"][starting]]] = True

        self._fleets, self._undisturbed = Fleets(graph, undisturbed), undisturbed
        self._orders = Orders(graph)
        self._fleets.involve(self._orders.links)

    def formulate(self) -> Formulation:
        runs = self.graph.runs[: self.graph.open_runs]
        origins = self._origins(self.rungs.keys)
        arcs = self.rungs.arcs(np.flatnonzero(self._usable & self._fleets.links))
        arcs = arcs[self.pruning.spares(arcs, self.rungs)]
        arcs = arcs[on_some_path(arcs, origins, len(self.rungs.keys))]
        playing = self._fleets.runs
        blocks = [
            self._units_flow(arcs, origins),
            self._runs_once(arcs, (runs["required"] | runs["reached"]) & playing),
            self.occupation.limits(arcs),
            self.encounters.rows(arcs),
            self._orders.rows(arcs),
        ]
        offset = self.graph.settled_cost + float(runs["cancel_cost"][playing].sum())
        return Formulation(arcs, self.rungs.keys, self.rungs.gates, origins, offset, blocks)

    def _origins(self, rungs: Ints) -> Ints:
        starts = self.graph.units[self._fleets.units]
        return np.searchsorted(rungs, pack(starts, self.rungs.events["earliest"][starts]))

    def _units_flow(self, arcs: Arcs, origins: Ints) -> Rows:
        """What comes to a rung leaves it."""
        supply = np.zeros(len(self.rungs.keys))
        supply[origins] = 1
        onward = np.flatnonzero(arcs.head != NONE)
        return Rows(
            self.rungs.keys,
            row=np.concatenate([arcs.tail, arcs.head[onward]]),
            arc=np.concatenate([np.arange(len(arcs)), onward]),
            upper=supply,
            lower=supply,
            value=np.repeat([1.0, -1.0], [len(arcs), len(onward)]),
        )

    def _runs_once(self, arcs: Arcs, required: Flags) -> Rows:
        """At most one unit works a run, and none if its train has ended short of it."""
        run = np.maximum(self.rungs.links["run"], self.rungs.links["cuts_off"])[arcs.link]
        arc = np.flatnonzero(np.append(self._limited, False)[run])
        lower = np.where(required, 1, -np.inf)
        return Rows(np.arange(len(required)), run[arc], arc, upper=1.0, lower=lower)

    def refine(self, formulation: Formulation, flow: Floats, reduced_cost: Floats) -> bool:
        """Cut off what is untrue in this solution, and say whether anything was."""
        arcs, links = formulation.arcs, self.rungs.links
        used, flow = arcs[flow > TOLERANCE], flow[flow > TOLERANCE]
        time = unpack(formulation.rungs)[1]
        short = (used.head != NONE) & (used.end > time[used.head])
        long = used.start > time[used.tail]

        moving, flow = self._with_bystanders(used, flow)
        rows, boxes = self.occupation.overfull(moving, flow), self.encounters.broken(moving, flow)
        self.occupation.rows = np.union1d(self.occupation.rows, rows)
        self.encounters.boxes = np.concatenate([self.encounters.boxes, boxes])
        found = [self.occupation.gates(moving, rows), self.encounters.gates(moving, boxes)]
        arc, events, times = map(np.concatenate, zip(*found, strict=True))
        self._fleets.involve(moving.link[arc])
        # Arcs that are nearly as good would be next to slip past the rows, a round at a time.
        promising = arcs[reduced_cost < _PROMISING]
        self.rungs.add_gates(*self.occupation.gates(promising, self.occupation.rows)[1:])

        behind, until = self._orders.refine(moving, flow)
        events = np.concatenate([events, links["tail"][used.link[long]], behind])
        times = np.concatenate([times, used.start[long], until])
        self.rungs.add_gates(events, times)
        inside = times <= self.rungs.latest[events]
        self.rungs.pass_down(
            np.concatenate([events[inside], links["head"][used.link[short]]]),
            np.concatenate([times[inside], used.end[short]]),
            moving,
        )
        return bool(len(events) or short.any())

    def guide(self, formulation: Formulation, flow: Floats) -> Floats:
        """How much of each connection the solution uses."""
        connection = self.rungs.links["connection"]
        arcs, flow = self._with_bystanders(
            formulation.arcs[flow > TOLERANCE], flow[flow > TOLERANCE]
        )
        guide = np.zeros(connection.max(initial=0) + 1)
        np.add.at(guide, connection[arcs.link], flow)
        return guide

    def _with_bystanders(self, arcs: Arcs, flow: Floats) -> tuple[Arcs, Floats]:
        bystanders = self._fleets.bystanders
        return arcs + bystanders, np.concatenate([flow, np.ones(len(bystanders))])

    def paths(self, formulation: Formulation, flow: Floats) -> tuple[Paths, Floats]:
        """Each unit's likeliest path, and the least flow along it."""
        arcs, left = formulation.arcs[flow > TOLERANCE], flow[flow > TOLERANCE].tolist()
        leaving: dict[int, list[int]] = {}
        for arc, rung in enumerate(arcs.tail.tolist()):
            leaving.setdefault(rung, []).append(arc)
        link, head, end = arcs.link.tolist(), arcs.head.tolist(), arcs.end.tolist()
        least = self.rungs.links["least"][arcs.link].tolist()
        paths, certainty = list(self._undisturbed), np.ones(len(self._undisturbed))
        origins = self._origins(formulation.rungs)
        starts = origins.tolist(), unpack(formulation.rungs[origins])[1].tolist()
        for unit, rung, time in zip(np.flatnonzero(self._fleets.units), *starts, strict=True):
            steps: list[tuple[int, int, int]] = []
            while rung in leaving and len(steps) <= len(link):
                arc = max(leaving[rung], key=left.__getitem__)
                certainty[unit], left[arc] = min(certainty[unit], left[arc]), left[arc] - 1
                start, time, rung = time, max(end[arc], time + least[arc]), head[arc]
                steps.append((link[arc], start, time))
            paths[unit] = np.array(steps, dtype=STEP)
        return paths, certainty
