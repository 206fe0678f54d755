"""When to stop: at a time, after an amount of work, or when told to."""

import math
import time
from dataclasses import dataclass, replace

from solver.model.progress import StopSignal

MOVES_A_WORK_UNIT = 1000
_MOVES_A_SECOND = 5000


@dataclass(frozen=True)
class Budget:
    """With `moves`, the work does not depend on the clock, unless the deadline cuts it short."""

    deadline: float  # on time.monotonic()
    moves: float | None = None
    stop: StopSignal | None = None
    first_plan_only: bool = False

    @property
    def seconds_left(self) -> float:
        return max(0.0, self.deadline - time.monotonic())

    @property
    def is_over(self) -> bool:
        return not self.seconds_left or (self.stop is not None and self.stop.is_set())

    def allows(self, moves_made: int) -> bool:
        return not self.is_over and moves_made < (math.inf if self.moves is None else self.moves)

    @property
    def size(self) -> float:
        """What there is to share out, in seconds or in the seconds that the work stands for."""
        return self.seconds_left if self.moves is None else self.moves / _MOVES_A_SECOND

    def part(self, size: float) -> "Budget":
        if self.moves is not None:
            return replace(self, moves=size * _MOVES_A_SECOND)
        return replace(self, deadline=min(self.deadline, time.monotonic() + size))
