"""A solution of the relaxation, put in the terms of the search."""

from typing import NamedTuple

import numpy as np

from solver.engines.timetable.ddd.capacity_rows import TOLERANCE
from solver.engines.timetable.ddd.formulation import Formulation
from solver.engines.timetable.ddd.time_points import unpack
from solver.engines.timetable.graph.records import (
    DEPARTURE,
    NONE,
    STEP,
    EventGraph,
    Paths,
    all_steps,
)
from solver.model.network.call_table import Floats


class RelaxedSolution(NamedTuple):
    """Most solutions are never followed, so nothing is worked out until it is asked for."""

    graph: EventGraph
    undisturbed: Paths
    model: Formulation
    flow: Floats

    def guide(self) -> Floats:
        """How much of each connection the solution uses."""
        connection, involved = self.graph.links["connection"], set(self.model.units.tolist())
        others = [path for unit, path in enumerate(self.undisturbed) if unit not in involved]
        guide = np.bincount(
            connection[self.model.arcs.link], self.flow, connection.max(initial=0) + 1
        )
        guide[connection[all_steps(others)["link"]]] = 1
        return guide.astype(np.float64)

    def paths(self) -> tuple[Paths, Floats]:
        """Each unit's likeliest path, and the least flow along it."""
        model, used = self.model, self.flow > TOLERANCE
        arcs, left = model.arcs[used], self.flow[used].tolist()
        leaving: dict[int, list[int]] = {}
        for arc, point in enumerate(arcs.tail.tolist()):
            leaving.setdefault(point, []).append(arc)
        link, head, end = arcs.link.tolist(), arcs.head.tolist(), arcs.end.tolist()
        least = self.graph.links["least"][arcs.link].tolist()
        heads = self.graph.links["head"][arcs.link]
        leaves = (heads != NONE) & (self.graph.events["kind"][heads] == DEPARTURE)
        onward, taken = np.where(leaves, self.graph.events["run"][heads], NONE).tolist(), set[int]()
        paths, certainty = list(self.undisturbed), np.ones(len(self.undisturbed))
        starts = model.origins.tolist(), unpack(model.points[model.origins])[1].tolist()
        for unit, point, time in zip(model.units.tolist(), *starts, strict=True):
            steps: list[tuple[int, int, int]] = []
            surest = 1.0
            while point in leaving and len(steps) <= len(link):
                arc = max(leaving[point], key=lambda at: (onward[at] not in taken, left[at]))
                if onward[arc] in taken:
                    break
                taken |= {onward[arc]} - {NONE}
                surest, left[arc] = min(surest, left[arc]), left[arc] - 1
                start, time, point = time, max(end[arc], time + least[arc]), head[arc]
                steps.append((link[arc], start, time))
            paths[unit], certainty[unit] = np.array(steps, dtype=STEP), round(surest, 3)
        return paths, certainty
