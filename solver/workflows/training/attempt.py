"""One trainee's go at a drill: its clock, and what they have decided so far."""

from dataclasses import dataclass, replace
from typing import NamedTuple

from solver.model.network import Network
from solver.workflows.training.drill import Drill
from solver.workflows.training.give_orders import check_cancellation, give
from solver.workflows.training.orders import Order, RefusedError

LONGEST_TICK = 3.0
"""Real seconds. The clock loses any longer silence, so it waits while a page is closed."""


class Hint(NamedTuple):
    at: int
    orders: tuple[Order, ...]


@dataclass(frozen=True)
class Attempt:
    """`clock` is the drill's time. `seen` and `prompted` are real times, in seconds since 1970.

    `thinking` has, for each order, the real seconds since the news or the order before it.
    """

    clock: float
    seen: float
    prompted: float
    speed: int = 30
    is_running: bool = False
    is_over: bool = False
    orders: tuple[Order, ...] = ()
    thinking: tuple[float, ...] = ()
    hints: tuple[Hint, ...] = ()

    @property
    def now(self) -> int:
        return int(self.clock)

    def ticked(self, drill: Drill, real: float) -> "Attempt":
        """However fast it runs, the clock never jumps over news, and there it slows to life.

        It pauses at the start of a phase.
        """
        if not self.is_running:
            return self
        clock = self.clock + self.speed * min(max(real - self.seen, 0), LONGEST_TICK)
        if news := [time for time in drill.news_times() if self.clock < time <= clock]:
            runs = not any(each.phase and each.at == news[0] for each in drill.script)
            return replace(self, clock=news[0], seen=real, prompted=real, speed=1, is_running=runs)
        return self.finished(drill) if clock >= drill.end else replace(self, clock=clock, seen=real)

    def paced(self, real: float, *, is_running: bool, speed: int | None = None) -> "Attempt":
        running = is_running and not self.is_over
        return replace(self, seen=real, is_running=running, speed=speed or self.speed)

    def ordered(self, network: Network, drill: Drill, order: Order, real: float) -> "Attempt":
        """The order is given at the clock's time. Raises `RefusedError` with the reason."""
        if self.is_over:
            raise RefusedError("The drill is over, and takes no more orders.")
        orders = give(network, drill, self.orders, [order.given_at(self.now)])
        if order.kind == "cancel" and not order.withdraw:
            check_cancellation(network, drill, self.orders, orders[-1])
        thinking = (*self.thinking, round(max(real - self.prompted, 0), 1))
        return replace(self, orders=orders, thinking=thinking, prompted=real)

    def hinted(self, hint: Hint) -> "Attempt":
        """The same hint is paid for once."""
        is_new = hint not in self.hints and not self.is_over
        return replace(self, hints=(*self.hints, hint)) if is_new else self

    def finished(self, drill: Drill) -> "Attempt":
        return replace(self, clock=drill.end, is_running=False, is_over=True)


def begin(drill: Drill, real: float) -> Attempt:
    return Attempt(clock=drill.start, seen=real, prompted=real)
