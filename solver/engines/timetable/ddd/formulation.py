"""The relaxation's linear model at one moment, with keys that outlast refinement."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.sparse import csc_array

from solver.engines.timetable.ddd.time_points import Arcs, unpack
from solver.model.network.call_table import Floats, Ints
from solver.runtime.highs import LinearModel

_FAMILY_BITS = 58


class Rows(NamedTuple):
    """A family of rows, in the order of their keys. `row`, `arc` and `value` are its entries."""

    keys: Ints
    row: Ints
    arc: Ints
    upper: Floats | Ints | float
    lower: Floats | float = -np.inf
    value: Floats | float = 1.0


class Formulation(NamedTuple):
    """The first family of rows keeps the flow of units, and has a row for each of `points`."""

    arcs: Arcs
    points: Ints
    releases: Ints
    units: Ints  # those that are involved
    origins: Ints  # the time points at which they start
    offset: float
    families: Sequence[Rows]
    version: int  # of the relaxation

    def column_keys(self) -> Ints:
        arcs = self.arcs
        return (arcs.link << 40) + (unpack(self.points[arcs.tail])[1] << 20) + arcs.end * arcs.waits

    def assemble(self, extra: Rows) -> tuple[LinearModel, Ints]:
        """The model and its rows' keys. Idle rows are left out, except the `extra` ones."""
        families = [*self.families, extra]
        first = np.cumsum([0, *(len(rows.keys) for rows in families)])
        keys = np.concatenate([(n << _FAMILY_BITS) + rows.keys for n, rows in enumerate(families)])
        lower = np.concatenate([np.broadcast_to(rows.lower, len(rows.keys)) for rows in families])
        upper = np.concatenate([np.broadcast_to(rows.upper, len(rows.keys)) for rows in families])
        row = np.concatenate([first[n] + rows.row for n, rows in enumerate(families)])
        arc = np.concatenate([rows.arc for rows in families])
        value = np.concatenate([np.broadcast_to(rows.value, len(rows.arc)) for rows in families])
        kept = lower > 0
        kept[row] = kept[first[-2] :] = True
        shape = (np.count_nonzero(kept), len(self.arcs))
        matrix = csc_array((value, (np.cumsum(kept)[row] - 1, arc)), shape=shape)
        upper = np.maximum(upper[kept], 0).astype(np.float64)
        return LinearModel(self.arcs.cost, matrix, lower[kept], upper), keys[kept]
