"""The ladder's model, and how a solution of it shows where to refine it."""

from dataclasses import fields

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from solver.model.call_table import Flags, Floats, Ints
from solver.timetable.graph.records import NONE, STAY, STEP, EventGraph, Paths
from solver.timetable.ladder.encounters import Encounters
from solver.timetable.ladder.formulation import Formulation, Rows
from solver.timetable.ladder.occupation import TOLERANCE, Occupation
from solver.timetable.ladder.pruning import Pruning, on_some_path
from solver.timetable.ladder.rungs import Arcs, Rungs, pack, unpack


class Ladder:
    """A fleet that nothing has touched stays out of the model until a conflict involves it."""

    def __init__(self, graph: EventGraph, undisturbed: Paths) -> None:
        self.graph, self.rungs = graph, Rungs(graph)
        self.occupation = Occupation(graph)
        self.encounters = Encounters(graph, self.occupation)
        links, runs = self.rungs.links, graph.runs[: graph.open_runs]
        required = np.append(runs["required"], False)
        self.pruning = Pruning()
        self._usable: Flags = ~required[links["cuts_off"]] & ~required[links["restarts_after"]]
        # A run that can only be reached by its own train is limited by the run before it.
        self._limited = runs["required"].copy()
        starting = (links["kind"] != STAY) & (links["run"] == NONE) & (links["head"] != NONE)
        self._limited[self.rungs.events["run"][links["head"][starting]]] = True

        self.fleet, self._run_fleet = _fleets(graph)
        self.undisturbed = undisturbed
        steps = np.concatenate([np.empty(0, STEP), *undisturbed])
        self._bystanders = _exact_arcs(steps)
        self.involved = self._disturbed_fleets(steps)

    def formulate(self) -> Formulation:
        links, runs = self.rungs.links, self.graph.runs[: self.graph.open_runs]
        units = self.graph.units[self.involved[self.fleet[self.graph.units]]]
        origins = np.searchsorted(
            self.rungs.keys, pack(units, self.rungs.events["earliest"][units])
        )
        arcs = self.rungs.arcs(
            np.flatnonzero(self._usable & self.involved[self.fleet[links["tail"]]])
        )
        arcs = arcs[self.pruning.spares(arcs, self.rungs)]
        arcs = arcs[on_some_path(arcs, origins, len(self.rungs.keys))]
        playing = self.involved[self._run_fleet]
        rows = self.occupation.rows
        blocks = [
            self._units_flow(arcs, origins),
            self._runs_once(arcs, runs["required"] & playing),
            Rows(rows, *self.occupation.entries(arcs), upper=self.occupation.room(rows)),
            self.encounters.rows(arcs),
        ]
        offset = self.graph.settled_cost + float(runs["cancel_cost"][playing].sum())
        return Formulation(arcs, self.rungs.keys, self.rungs.gates, origins, offset, blocks)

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

    def refine(self, formulation: Formulation, flow: Floats, likely: Flags | None = None) -> bool:
        """Cut off what is untrue in this solution, and say whether anything was."""
        arcs, links = formulation.arcs, self.rungs.links
        used, flow = arcs[flow > TOLERANCE], flow[flow > TOLERANCE]
        time = unpack(formulation.rungs)[1]
        short = (used.head != NONE) & (used.end > time[used.head])
        long = used.start > time[used.tail]

        outside = self._bystanders[~self.involved[self.fleet[links["tail"][self._bystanders.link]]]]
        moving, flow = _joined(used, outside), np.concatenate([flow, np.ones(len(outside))])
        rows, boxes = self.occupation.overfull(moving, flow), self.encounters.broken(moving, flow)
        self.occupation.rows = np.union1d(self.occupation.rows, rows)
        self.encounters.boxes = np.concatenate([self.encounters.boxes, boxes])
        found = [self.occupation.gates(moving, rows), self.encounters.gates(moving, boxes)]
        arc, events, times = map(np.concatenate, zip(*found, strict=True))
        self.involved[self.fleet[links["tail"][moving.link[arc]]]] = True
        if likely is not None:
            _, e, t = self.occupation.gates(arcs[likely], self.occupation.rows)
            self.rungs.add_gates(e, t)

        events = np.concatenate([events, links["tail"][used.link[long]]])
        times = np.concatenate([times, used.start[long]])
        self.rungs.add_gates(events, times)
        inside = times <= self.rungs.latest[events]
        self.rungs.pass_down(
            np.concatenate([events[inside], links["head"][used.link[short]]]),
            np.concatenate([times[inside], used.end[short]]),
            moving,
        )
        return bool(len(events) or short.any())

    def guide(self, arcs: Arcs, flow: Floats) -> Floats:
        """How much of each connection the solution uses."""
        links = self.rungs.links
        idle = self._bystanders.link[
            ~self.involved[self.fleet[links["tail"][self._bystanders.link]]]
        ]
        return np.bincount(
            links["connection"][np.concatenate([arcs.link, idle])],
            np.concatenate([flow, np.ones(len(idle))]),
            minlength=links["connection"].max(initial=0) + 1,
        )

    def paths(self, formulation: Formulation, flow: Floats) -> tuple[Paths, Floats]:
        """Each unit's likeliest path, and the least flow along it. A whole solution gives a plan."""
        arcs, left = formulation.arcs[flow > TOLERANCE], flow[flow > TOLERANCE].tolist()
        leaving: dict[int, list[int]] = {}
        for arc, rung in enumerate(arcs.tail.tolist()):
            leaving.setdefault(rung, []).append(arc)
        link, head, end = arcs.link.tolist(), arcs.head.tolist(), arcs.end.tolist()
        least = self.rungs.links["least"][arcs.link].tolist()
        paths, certainty = list(self.undisturbed), np.ones(len(self.undisturbed))
        for unit in np.flatnonzero(self.involved[self.fleet[self.graph.units]]).tolist():
            event = self.graph.units[unit]
            time, steps = int(self.rungs.events["earliest"][event]), []
            rung = int(np.searchsorted(formulation.rungs, pack(event, np.int64(time))))
            while rung in leaving and len(steps) <= len(link):
                arc = max(leaving[rung], key=left.__getitem__)
                certainty[unit], left[arc] = min(certainty[unit], left[arc]), left[arc] - 1
                start, time, rung = time, max(end[arc], time + least[arc]), head[arc]
                steps.append((link[arc], start, time))
            paths[unit] = np.array(steps, dtype=STEP)
        return paths, certainty

    def _disturbed_fleets(self, steps: np.ndarray) -> Flags:
        """The fleets that cannot simply run to plan, which would cost nothing."""
        links, events = self.rungs.links, self.rungs.events
        involved = np.zeros(self.fleet.max(initial=0) + 1, dtype=np.bool_)
        head = links["head"][steps["link"]]
        late = (head != NONE) & (steps["end"] > events["planned"][head])
        costly = steps["link"][late | (links["cost"][steps["link"]] > 0)]
        involved[self.fleet[links["tail"][costly]]] = True
        unworked = np.setdiff1d(np.arange(self.graph.open_runs), links["run"][steps["link"]])
        involved[self._run_fleet[unworked]] = True
        for start, path in zip(self.graph.units, self.undisturbed, strict=True):
            involved[self.fleet[start]] |= not len(path) or links["head"][path["link"][-1]] != NONE
        return involved


def _fleets(graph: EventGraph) -> tuple[Ints, Ints]:
    """By event and by run: a number shared by all that a unit could pass between."""
    links, events = graph.links[graph.links["head"] != NONE], len(graph.events)
    in_run = np.flatnonzero(graph.events["run"] != NONE)
    one = np.concatenate([links["tail"], in_run])
    other = np.concatenate([links["head"], events + graph.events["run"][in_run]])
    size = events + graph.open_runs
    joined = coo_array((np.ones(len(one)), (one, other)), shape=(size, size))
    fleet = connected_components(joined, directed=False)[1].astype(np.int64)
    return fleet[:events], fleet[events:]


def _exact_arcs(steps: np.ndarray) -> Arcs:
    none, start, end = np.full(len(steps), NONE), steps["start"], steps["end"]
    nothing = np.zeros(len(steps))
    return Arcs(steps["link"], none, none, start, start, end, end, nothing > 0, nothing)


def _joined(one: Arcs, other: Arcs) -> Arcs:
    names = [field.name for field in fields(Arcs)]
    return Arcs(*(np.concatenate([getattr(one, name), getattr(other, name)]) for name in names))
