"""The negotiation as the engine sees it."""

import numpy as np

from solver.engines.timetable import parameters
from solver.engines.timetable.graph.fleets import Fleets
from solver.engines.timetable.graph.records import NONE, STEP, EventGraph, Paths, all_steps
from solver.engines.timetable.negotiation.cost_to_go import update_cost_to_go
from solver.engines.timetable.negotiation.detours import improve_path
from solver.engines.timetable.negotiation.exact_times import retimed
from solver.engines.timetable.negotiation.grid import Grid, grid_of
from solver.engines.timetable.negotiation.loads import book
from solver.engines.timetable.negotiation.prices import move_prices
from solver.engines.timetable.negotiation.state import State, new_state
from solver.model.network.call_table import Floats, Ints
from solver.runtime.arrays import spans
from solver.runtime.by_reference import by_reference
from solver.runtime.compiled import entry_point

_LEAST_GAIN = 0.01  # minutes of delay: a path is not changed for less


@entry_point
def _book_all(grid: Grid, state: State, change: int) -> None:
    grid, state = by_reference(grid), by_reference(state)
    for unit in range(len(grid.units)):
        book(grid, state, unit, change)


@entry_point
def _round(grid: Grid, state: State, order: Ints, widths: Floats) -> None:
    grid, state = by_reference(grid), by_reference(state)
    update_cost_to_go(grid, state)
    for unit in order:
        if state.takes_part[grid.events[grid.units[unit]].fleet]:
            improve_path(grid, state, unit, widths[unit])
    move_prices(grid, state)


class Negotiation:
    """Its prices carry over from one start to the next."""

    def __init__(self, graph: EventGraph, fleets: Fleets, now: int, seed: int) -> None:
        self._graph, self._random = graph, np.random.default_rng(abs(seed))
        self._parameters, self._minute = parameters.DEFAULT.negotiation, graph.run_cost / 100
        self._grid = grid_of(graph, fleets, now, self._parameters)
        self._state = new_state(self._grid, self._parameters)
        self._status = self._state.status[0]
        self._status["least_gain"] = _LEAST_GAIN * self._minute
        self._is_disturbed = fleets.disturbed[fleets.of_event[graph.units]]
        self._earliest = graph.events["earliest"].copy()
        self.remember()

    @property
    def clashes(self) -> int:
        """Overbooked links and runs, and required runs without a unit, after the last round."""
        return int(self._status["clashes"])

    @property
    def effort(self) -> int:
        """Labels so far, with the cost to go counted in as many as take the same time."""
        return int(self._status["effort"])

    @property
    def cost(self) -> float:
        """Of the paths on the grid, less what their runs earn. It is only for comparing rounds."""
        steps, grid = self._state.steps[self._used_steps()], self._grid
        events = steps["event"]
        delay = grid.events["cost"][events] + grid.events["slope"][events] * steps["tail"]
        return float((delay + grid.links["cost"][steps["link"]]).sum(dtype=np.float64))

    def remember(self) -> None:
        """Make the present paths those that `paths` gives."""
        self._kept = self._state.steps[self._used_steps()], self._state.lengths.copy()

    def start_from(self, paths: Paths) -> None:
        """Take over the paths that are whole."""
        state, grid, steps = self._state, self._grid, all_steps(paths)
        head, lengths = grid.links["head"][steps["link"]], np.array([len(at) for at in paths], int)
        late = (steps["end"] - self._earliest[head] + grid.step // 2) // grid.step
        late = np.minimum(late, grid.events["count"][head] - 1) * (head != NONE)
        whole = (np.append(0, head)[np.cumsum(lengths)] == NONE) & (lengths <= state.steps.shape[1])
        taken = np.zeros(len(steps), dtype=state.steps.dtype)
        taken["link"], taken["event"] = steps["link"], self._graph.links["tail"][steps["link"]]
        taken["head"], taken["tail"] = late, np.roll(late, 1) * ~np.isin(taken["event"], grid.units)
        _book_all(grid, state, -1)
        state.lengths[:] = lengths * whole
        state.steps[self._used_steps()] = taken[np.repeat(whole, lengths)]
        _book_all(grid, state, 1)

    def negotiate(self, progress: float) -> None:
        """One round. Clashes get dearer as `progress` goes from 0 to 1, and on beyond that."""
        settings, status, random = self._parameters, self._status, self._random
        final = max(0.0, progress - 1 + settings.final_share) / settings.final_share
        hardness = self._minute * settings.hardening**progress * settings.final_hardening**final
        status["track_penalty"] = settings.track_penalty * hardness
        status["run_penalty"] = settings.run_penalty * hardness
        status["track_step"] = self._minute * settings.track_step * settings.final_haste**final
        status["run_step"] = self._minute * settings.run_step
        units = len(self._grid.units)
        order = random.permutation(units)
        looks = self._is_disturbed & (random.random(units) < settings.content_share)
        order = order[(self._state.clashing | looks)[order]]
        widths = settings.narrowest * (settings.widest / settings.narrowest) ** random.random(units)
        _round(self._grid, self._state, order, self._minute * widths * settings.widening**final)

    def paths(self) -> Paths:
        """Those last remembered, with exact times. They fit, unless they clash on the grid."""
        (steps, lengths), step = self._kept, self._grid.step
        found = np.zeros(len(steps), dtype=STEP)
        found["link"] = steps["link"]
        found["start"] = self._earliest[steps["event"]] + step * steps["tail"]
        return retimed(self._graph, found, lengths, step)

    def _used_steps(self) -> tuple[Ints, Ints]:
        return spans(0 * self._state.lengths, self._state.lengths)
