"""One schedule in the kernels' arrays, where it can be changed quickly."""

from collections.abc import Sequence
from itertools import chain

import numpy as np

from solver.engines.micro.dispatch.arrays import ProblemArrays
from solver.engines.micro.dispatch.kernels import edits, moves
from solver.engines.micro.dispatch.kernels.state import Numbers, Records
from solver.engines.micro.dispatch.paths import Path, path_of
from solver.engines.micro.dispatch.problem import FOREVER, NONE
from solver.engines.micro.dispatch.schedule import Schedule
from solver.runtime.arrays import spans

NO_NODES = np.zeros(0, np.int64)
_PUSH = 3  # what pushing another unit back costs, as a multiple of being late
_EFFORT_A_CALL = 100_000  # about a hundredth of a second


class Workspace:
    """A `plain` one takes no notice of the problem's weights."""

    def __init__(self, arrays: ProblemArrays, seed: int, plain: bool = False) -> None:
        self.problem, self.minute, self.prices = arrays.problem, arrays.minute, arrays.prices
        self.state = arrays.new_state()
        if plain:
            operations, terms, self.prices = arrays.plainly_priced()
            self.state = self.state._replace(operations=operations, terms=terms)
        self.status = self.state.status[0]
        self.status["second"], self.status["dislike"] = self.prices
        self.status["random"] = seed
        self._paths: Sequence[Path] = ()

    def load(self, schedule: Schedule) -> None:
        """It may have conflicts. Units then use each resource in the order in which they come."""
        state, paths = self.state, schedule.paths
        used = np.fromiter(chain.from_iterable(path.operations for path in paths), np.int64)
        starts = np.fromiter(chain.from_iterable(path.times[:-1] for path in paths), np.int64)
        ends = np.fromiter(chain.from_iterable(path.times[1:] for path in paths), np.int64)
        operations = state.operations[used]
        step, index = spans(operations["first_booking"], operations["end_booking"])
        own = state.bookings[index]
        first, last = starts[step] - own["lead"], ends[step] + own["release"]
        # One moment for all of an operation's claims puts two units in the same order on each.
        moment = np.clip(starts[step], first, last)
        order = index[np.lexsort((step, last > moment, first >= moment, moment, own["resource"]))]
        edits.load(state, used, starts, ends, order.astype(np.int64))
        for unit in schedule.unfinished:
            edits.shorten(state, unit, FOREVER, FOREVER)
        self._paths = paths

    def retimed(self, schedule: Schedule) -> Schedule | None:
        """The same paths and orders, as early as can be. `None` if those orders cannot work."""
        self.load(schedule)
        return self.schedule() if self.close_up() else None

    def close_up(self) -> bool:
        nodes = self.nodes_in_use()
        # Being earlier can revive a wait that had lapsed, and that cannot be kept.
        return any(edits.retime(self.state, loose, nodes, True) for loose in (nodes, NO_NODES))

    def nodes_in_use(self) -> Numbers:
        return np.flatnonzero(self.state.visits["unit"] != NONE).astype(np.int64)

    def place(
        self,
        unit: int,
        since: int,
        faults: int,
        pushing: float = 0,
        noise: float = 0,
        keeps_tasks: bool = False,
    ) -> bool:
        """See `edits.place`. It may push others back by the minutes of `pushing`.

        Each operation is made dearer by up to `noise` minutes of delay. With `keeps_tasks`, the
        tasks of other unfinished units are left alone.
        """
        status, prices = self.status, self.prices
        status["keeps_tasks"], status["overlap"] = keeps_tasks, round(pushing * self.minute)
        status["noise"] = moves.NOISE * prices.dislike + noise * self.minute * prices.second
        status["push_price"] = _PUSH * prices.second
        return edits.place(self.state, unit, since, faults)

    def start_annealing(self, schedule: Schedule) -> None:
        self.load(schedule)
        self.state.best[:] = self.state.visits
        self.status["cost"] = self.status["best_cost"] = self.status["improvements"] = 0
        self.status["faults"] = self.status["best_faults"] = schedule.faults

    def anneal(self, most_moves: int, heat: float) -> int:
        """For a moment. It says how many moves that was."""
        return moves.anneal(self.state, most_moves, _EFFORT_A_CALL, heat)

    def improved(self) -> Schedule | None:
        """The best schedule that annealing has found, unless this has given it before."""
        if not self.status["improvements"]:
            return None
        self.status["improvements"] = 0
        return self._read(self.state.best)

    def schedule(self) -> Schedule:
        return self._read(self.state.visits)

    def _read(self, visits: Records) -> Schedule:
        paths, operation, time = list(self._paths), visits["operation"], visits["time"]
        for unit, old in enumerate(paths):
            nodes = self.state.order[: edits.list_path(self.state, visits, unit)]
            operations, times = tuple(operation[nodes[:-1]].tolist()), time[nodes].tolist()
            if times != old.times or operations != old.operations:
                paths[unit] = path_of(self.problem, operations, times)
        self._paths = paths
        return Schedule(self.problem, paths)
