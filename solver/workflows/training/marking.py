"""A day's marks: what it cost trains and passengers, and the faults that lose points."""

from collections.abc import Sequence
from typing import NamedTuple

from solver.analysis.stranded import list_stranded_trains
from solver.model.network import Network
from solver.model.plan import Plan
from solver.model.scenario.disruptions import Breakdown, Delay
from solver.workflows.training.drill import Drill
from solver.workflows.training.orders import Order

HINT_POINTS, STRANDED_POINTS, UNTOLD_POINTS = 5, 10, 5


class Marks(NamedTuple):
    """`passenger_minutes` count only in a drill with buses. `untold` has the times of news."""

    cost: float
    passenger_minutes: float | None = None
    stranded: tuple[str, ...] = ()
    untold: tuple[int, ...] = ()

    def stranded_beyond(self, other: "Marks") -> list[str]:
        """A train that the other game strands too could perhaps not be helped."""
        return [train for train in self.stranded if train not in other.stranded]

    def points(self, other: "Marks", hints: int = 0) -> int:
        """100 for the `other`'s cost, and 50 for twice that. A cost under 1 counts as 1."""
        pairs = [(self.cost, other.cost), (self.passenger_minutes, other.passenger_minutes)]
        shares = [
            max(theirs, 1) / max(own, 1)
            for own, theirs in pairs
            if own is not None and theirs is not None
        ]
        lost = STRANDED_POINTS * len(self.stranded_beyond(other)) + UNTOLD_POINTS * len(self.untold)
        return max(round(100 * sum(shares) / len(shares)) - lost - HINT_POINTS * hints, 0)


def stranded_trains(network: Network, drill: Drill, plan: Plan) -> tuple[str, ...]:
    """Those that stand too long on their way, unless they are the cause."""
    longest = drill.marking.stranded_after
    exempt = {at.train for at in drill.scenario.disruptions if isinstance(at, Delay | Breakdown)}
    found = (
        at.train for at in list_stranded_trains(network, plan) if longest and at.seconds >= longest
    )
    return tuple(sorted({*found} - exempt))


def untold_news(drill: Drill, orders: Sequence[Order]) -> tuple[int, ...]:
    told = [order.at for order in orders if order.kind == "inform"]
    within = drill.marking.inform_within or 0
    return tuple(
        news for news in drill.times_to_inform() if not any(0 <= at - news <= within for at in told)
    )
