"""When to stop: at a time, after an amount of work, or when told to."""

import math
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, replace
from typing import TypeVar

from solver.model.progress import StopSignal

MOVES_A_WORK_UNIT = 1000
_MOVES_A_SECOND = 5000
_ITEMS_A_LOOK = 500

Item = TypeVar("Item")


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


class OverBudgetError(Exception):
    """The budget ran out while a large graph was being built."""


_in_force: ContextVar[Budget | None] = ContextVar("budget", default=None)


@contextmanager
def enforced(budget: Budget) -> Iterator[None]:
    """Lets `watched` loops in this thread end with `OverBudgetError`."""
    token = _in_force.set(budget)
    try:
        yield
    finally:
        _in_force.reset(token)


def is_over() -> bool:
    """Whether the budget that is `enforced` has run out."""
    return (budget := _in_force.get()) is not None and budget.is_over


def watched(items: Iterable[Item], every: int = _ITEMS_A_LOOK) -> Iterator[Item]:
    for count, item in enumerate(items, start=1):
        if count % every == 0 and is_over():
            raise OverBudgetError
        yield item
