"""The operating rules that a network sets and a scenario may override."""

from typing import Annotated, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray
from pydantic import Field

from solver.model.schema import Numeric, Record, Seconds


class Rules(Record):
    """Durations are seconds, lengths metres, rates m/s². docs/reference/rules.md explains each."""

    headway: Seconds = 180
    crossing: Seconds = 60
    platform_headway: Seconds = 180
    turn_time: Seconds = 300
    min_dwell: Seconds = 30
    shunt_time: Seconds = 120
    max_delay: Seconds = 1500
    max_extra_run: Seconds = 300
    recovery: Seconds = 3600
    supplement: Annotated[float, Field(ge=0, lt=1), Numeric] = 0.0
    brake_loss: Seconds = 0
    start_loss: Seconds = 0
    boarding_dwell: Seconds = 180
    max_extra_dwell: Seconds | None = None
    turn_between: Literal["line", "category", "any"] = "line"
    setup_time: Seconds = 12
    sight_time: Seconds = 10
    approach_time: Seconds | None = None
    clearing_time: Seconds = 8
    release_time: Seconds = 3
    acceleration: Annotated[float, Field(ge=0.01, le=1000), Numeric] = 0.6
    braking: Annotated[float, Field(ge=0.01, le=1000), Numeric] = 0.6
    signal_spacing: Annotated[int, Field(ge=100, le=100_000), Numeric] = 1500

    def supplement_in(self, planned: ArrayLike) -> NDArray[np.int64]:
        """The whole seconds of planned running times that a train can make up."""
        # Rounding first keeps 100 × 0.29 at 29, where floating point gives 28.999….
        return np.floor(np.round(np.multiply(planned, self.supplement), 6)).astype(np.int64)

    def overridden_by(self, other: "Rules") -> "Rules":
        """These rules, with the values that `other` was explicitly given."""
        return self.model_copy(update=other.model_dump(exclude_unset=True))
