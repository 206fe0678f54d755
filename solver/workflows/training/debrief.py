"""How a trainee did: beside doing nothing, beside the optimiser, and order by order."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from solver.analysis.figures import KeyFigures, key_figures
from solver.model.errors import NoPlanError
from solver.model.network import Network
from solver.model.plan import Plan
from solver.model.scenario import Scenario
from solver.workflows.training.drill import Drill
from solver.workflows.training.orders import Order, RefusedError
from solver.workflows.training.simulation import Simulation, simulate

HINT_POINTS = 5


class Game(NamedTuple):
    """The day as it ran under some `orders`. `plan` has passed the checker for `scenario`."""

    orders: tuple[Order, ...]
    scenario: Scenario
    plan: Plan
    figures: KeyFigures


class ScoredDecision(NamedTuple):
    """`cost` is the day's cost with the order less that without it, so a saving is negative.

    It is `None` if the other orders cannot run without this one. `after_news` is on the drill's
    clock and `thinking` on a real one, both in seconds.
    """

    order: Order
    cost: float | None
    after_news: int
    thinking: float | None


@dataclass(frozen=True)
class Debrief:
    """`decisions` has the dearest first."""

    own: Game
    nothing: Game
    optimiser: Game
    decisions: tuple[ScoredDecision, ...]
    hints: int

    @property
    def points(self) -> int:
        return points(self.own.figures.cost, self.optimiser.figures.cost, self.hints)


def points(cost: float, optimiser_cost: float, hints: int = 0) -> int:
    """100 for the optimiser's cost, 50 for twice that. A cost under 1 counts as 1."""
    return max(round(100 * max(optimiser_cost, 1) / max(cost, 1)) - HINT_POINTS * hints, 0)


def play(network: Network, drill: Drill, orders: Sequence[Order] = ()) -> Game:
    scenario, plan = simulate(network, drill.scenario, orders)
    return Game(tuple(orders), scenario, plan, key_figures(network, scenario, plan))


def debrief_drill(
    network: Network,
    drill: Drill,
    orders: Sequence[Order],
    optimiser: Sequence[Order],
    *,
    hints: int = 0,
    thinking: Sequence[float] = (),
) -> Debrief:
    """Score a trainee's orders against giving none, and against the optimiser's.

    Raises `InputError` for an impossible order.

    Args:
        network: The railway and its planned timetable.
        drill: The drill that is played.
        orders: The trainee's orders.
        optimiser: What `optimiser_orders` gave for the drill.
        hints: How many hints the trainee took.
        thinking: For each order, the real seconds since the news or the order before it.
    """
    own, news = play(network, drill, orders), drill.moments()
    decisions = [
        ScoredDecision(
            order,
            _cost_of(network, drill, own, number),
            order.at - max(time for time in news if time <= order.at),
            thinking[number] if thinking else None,
        )
        for number, order in enumerate(orders)
    ]
    decisions.sort(key=lambda each: (each.cost is None, -(each.cost or 0)))
    others = play(network, drill), play(network, drill, optimiser)
    return Debrief(own, *others, tuple(decisions), hints)


def _cost_of(network: Network, drill: Drill, own: Game, number: int) -> float | None:
    """Later orders that no longer make sense without this one are left out with it."""
    others = own.orders[:number] + own.orders[number + 1 :]
    try:
        without = Simulation(network, drill.scenario, others, lenient=True).outcome()
    except (RefusedError, NoPlanError):
        return None
    return round(own.plan.objective - without.plan.objective, 2)
