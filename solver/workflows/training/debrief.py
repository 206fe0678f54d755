"""How a trainee did: beside doing nothing, beside the optimiser, and order by order."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from solver.analysis.figures import KeyFigures, key_figures
from solver.analysis.railway_figures import railway_figures
from solver.checking.case import Case
from solver.model.errors import NoPlanError
from solver.model.network import Network
from solver.model.plan import Plan
from solver.model.scenario import Scenario
from solver.pipeline.check import passenger_minutes
from solver.workflows.training.drill import Drill, Marking
from solver.workflows.training.marking import Marks, stranded_trains, untold_news
from solver.workflows.training.orders import Order, RefusedError
from solver.workflows.training.simulation import Outcome, Simulation, simulate


class Game(NamedTuple):
    """The day as it ran under some `orders`. `plan` has passed the checker for `scenario`."""

    orders: tuple[Order, ...]
    scenario: Scenario
    plan: Plan
    figures: KeyFigures


class ScoredDecision(NamedTuple):
    """`cost` is the day's cost with the order less that without it, so a saving is negative.

    For buses it is in passenger minutes. It is `None` if the other orders cannot run without this
    one. `after_news` is on the drill's clock and `thinking` on a real one, both in seconds.
    """

    order: Order
    cost: float | None
    after_news: int
    thinking: float | None


@dataclass(frozen=True)
class Debrief:
    """`decisions` has the dearest first. `marks` has those of each game, by its field's name."""

    own: Game
    nothing: Game
    optimiser: Game
    decisions: tuple[ScoredDecision, ...]
    hints: int
    approved: Game | None = None
    marks: Mapping[str, Marks] = field(default_factory=dict)

    @property
    def points(self) -> int:
        return self.points_of("own")

    def points_of(self, game: str, against: str = "optimiser") -> int:
        """Each is "own", "nothing", "optimiser" or, if the drill has such a plan, "approved"."""
        one, other = (
            self.marks.get(name) or Marks(getattr(self, name).figures.cost)
            for name in (game, against)
        )
        return one.points(other, self.hints * (game == "own"))


def play(network: Network, drill: Drill, orders: Sequence[Order] = ()) -> Game:
    scenario, plan = simulate(network, drill.scenario, orders)
    # The simulation lifts the limit on recovery, which would spread punctuality over the whole day.
    ruled = Case(network, scenario.model_copy(update={"rules": drill.scenario.rules}), plan)
    figures = replace(key_figures(network, scenario, plan), **railway_figures(ruled)._asdict())
    return Game(tuple(orders), scenario, plan, figures)


def marks_of(network: Network, drill: Drill, game: Game) -> Marks:
    day = Outcome(game.scenario, game.plan)
    return Marks(
        game.figures.cost,
        _passenger_minutes(network, day) if drill.takes("bus") else None,
        stranded_trains(network, drill, game.plan),
        untold_news(drill, game.orders),
    )


def marks_of_attempt(network: Network, drill: Drill, orders: Sequence[Order], cost: float) -> Marks:
    """The `cost` that was stored stands, whatever a later release makes of the orders."""
    if drill.marking == Marking() and not drill.takes("bus"):
        return Marks(cost)
    return marks_of(network, drill, play(network, drill, orders))._replace(cost=cost)


def _passenger_minutes(network: Network, day: Outcome) -> float:
    """Each bus trip counts as the minutes that it must save."""
    return passenger_minutes(network, *day) + day.scenario.weights.bus * len(day.plan.buses)


def debrief_drill(
    network: Network,
    drill: Drill,
    orders: Sequence[Order],
    optimiser: Sequence[Order],
    *,
    hints: int = 0,
    thinking: Sequence[float] = (),
) -> Debrief:
    """Score a trainee's orders against giving none, the optimiser's and any approved plan.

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
            order.at - max((time for time in news if time <= order.at), default=order.at),
            thinking[number] if thinking else None,
        )
        for number, order in enumerate(orders)
    ]
    decisions.sort(key=lambda each: (each.cost is None, -(each.cost or 0)))
    others = {"nothing": (), "optimiser": optimiser, "approved": drill.approved}
    games = {"own": own} | {
        name: play(network, drill, given) for name, given in others.items() if given is not None
    }
    marks = {name: marks_of(network, drill, game) for name, game in games.items()}
    return Debrief(**games, decisions=tuple(decisions), hints=hints, marks=marks)


def _cost_of(network: Network, drill: Drill, own: Game, number: int) -> float | None:
    """Later orders that no longer make sense without this one are left out with it."""
    others = own.orders[:number] + own.orders[number + 1 :]
    try:
        without = Simulation(network, drill.scenario, others, lenient=True).outcome()
    except (RefusedError, NoPlanError):
        return None
    if own.orders[number].kind == "bus":
        day = Outcome(own.scenario, own.plan)
        return round(_passenger_minutes(network, day) - _passenger_minutes(network, without), 2)
    return round(own.plan.objective - without.plan.objective, 2)
