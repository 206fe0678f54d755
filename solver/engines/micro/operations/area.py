"""The part of an event graph that is worked on at micro level. The rest of a plan stands."""

import numpy as np

from solver.engines.micro.layout.blocking_times import BlockingTimes
from solver.engines.timetable.graph.paths import paths_of
from solver.engines.timetable.graph.records import (
    ARRIVAL,
    DEPARTURE,
    HAND_OVER,
    NONE,
    EventGraph,
    Records,
    all_steps,
    chosen,
    joined,
    new_links,
)
from solver.engines.timetable.problem.decision_problem import DecisionProblem
from solver.model.network.call_table import Flags, Ints


class TracedPlan:
    """A routed plan as the `steps` of one unit after another, as far as the graph allows them."""

    def __init__(self, problem: DecisionProblem, graph: EventGraph, times: BlockingTimes) -> None:
        self.problem, self.graph, self.times, self.plan = problem, graph, times, times.plan
        paths = paths_of(problem, graph, self.plan)
        self.steps = all_steps(paths)
        self.unit: Ints = np.repeat(np.arange(len(paths)), [len(path) for path in paths])
        self.tail, self.head, self.run = (
            graph.links[name][self.steps["link"]] for name in ("tail", "head", "run")
        )
        self.is_first: Flags = np.diff(self.unit, prepend=NONE) > 0
        self.run_rows: Ints = graph.runs["row"][: graph.open_runs]

    def untraced(self) -> Flags:
        """By row: the runs that the graph does not allow as the plan has them."""
        runs, rows = self.graph.runs[: self.graph.open_runs], self.run_rows
        faulty = np.append((self.plan.departure[rows] >= 0) | runs["required"], False)
        faulty[self.run] = False
        is_last = np.roll(self.is_first, -1)
        faulty[self.graph.events["run"][self.head[is_last & (self.head != NONE)]]] = True
        found = np.zeros(len(self.plan.station), dtype=np.bool_)
        found[rows[faulty[:-1]]] = True
        return found


class Area:
    """The runs in `rows` are decided anew, with all that a unit does before and after them.

    Units come in at `starts` and are handed over at `exits`, both events, at the plan's times and
    on its tracks. `links` has the graph's at `link_numbers`, and then one for each exit. They
    count their `run` in `runs` and then in `exits`.
    """

    def __init__(self, traced: TracedPlan, rows: Flags) -> None:
        self.traced, graph = traced, traced.graph
        runs = np.flatnonzero(rows[traced.run_rows])
        self.runs: Records = graph.runs[runs]
        self.is_whole = len(runs) == graph.open_runs
        self.rows = _among(len(rows), self.runs["row"])
        self.open_runs: Flags = self.rows & traced.problem.open_runs  # the others are hand-overs
        task = np.full(graph.open_runs + 1, NONE)
        task[runs] = np.arange(len(runs))
        inside = np.append(task[graph.events["run"]] != NONE, False)

        self.replaced = {
            each.first: tuple(np.flatnonzero((each.leaves <= own) & (own < each.rejoins)).tolist())
            for each in traced.problem.network.calls.additions
            for own in [self.runs["row"]]
        }
        """By an added train's first row: those of `runs` that it takes the place of."""

        opened = self._opened(inside)
        after_open = np.roll(opened, 1) & ~traced.is_first
        self.kept_steps: Records = traced.steps[~opened]
        pathless = np.delete(graph.units, traced.unit)
        self.starts: Ints = np.append(traced.tail[opened & ~after_open], pathless)
        self.exits: Ints = traced.tail[~opened & after_open]

        border = opened != after_open
        border &= ~traced.is_first
        self.events: Records = graph.events.copy()
        for name in ("earliest", "latest"):
            self.events[name][traced.tail[border]] = traced.steps["start"][border]
        self.events["weight"][self.starts] = 0  # the run that led there has paid
        self.border = frozenset(traced.tail[border].tolist())

        tails = inside | _among(len(inside), self.starts)
        heads = inside | _among(len(inside), np.append(self.exits, NONE))
        self.link_numbers = np.flatnonzero(tails[graph.links["tail"]] & heads[graph.links["head"]])
        own = chosen(graph.links, self.link_numbers)
        own["run"] = task[own["run"]]
        handing_over = len(runs) + np.arange(len(self.exits))
        self.links: Records = joined(own, new_links(HAND_OVER, self.exits, run=handing_over))
        self.settled_cost = graph.cost([self.kept_steps]) - float(self.runs["cancel_cost"].sum())

    def calls_at(self, events: Ints, kind: int) -> Flags:
        """By row: the calls of those events that are of one kind."""
        own = self.events[events]
        return _among(len(self.rows), own["row"][own["kind"] == kind])

    def _opened(self, inside: Flags) -> Flags:
        """By step. A call has one unit, so one that only borders on an open run is open too."""
        traced, events, links = self.traced, self.traced.graph.events, self.traced.graph.links
        borders = (events["kind"] == ARRIVAL) & self.rows[events["row"]]
        borders |= (events["kind"] == DEPARTURE) & self.rows[events["row"] - 1]
        near = inside | np.append(borders, False)
        wanted = _among(len(inside), links["tail"][inside[links["head"]]])
        stands_by = traced.is_first & (traced.head == NONE) & wanted[traced.tail]
        between_runs = near[traced.tail] | near[traced.head] | stands_by
        return np.where(traced.run == NONE, between_runs, inside[traced.tail])


def _among(count: int, places: Ints) -> Flags:
    found = np.zeros(count, dtype=np.bool_)
    found[places] = True
    return found
