"""What each delay and cancellation would cost passengers, as far as their usual day tells."""

import numpy as np

from solver.checking.movements import Movements
from solver.engines.passengers.arrays import total_by
from solver.engines.passengers.routes import Planner
from solver.engines.passengers.usual_day import choose, usual_day
from solver.model.network import Network
from solver.model.network.call_table import ABSENT
from solver.model.plan import Plan
from solver.model.scenario import Scenario
from solver.model.scenario.trial import Prices

_OVER_THE_WEIGHTS = 4  # the scenario's own weights only settle what passengers hardly notice
_LEAST_LOSS = 15.0
_MINUTES_MISSED = 8  # of a ride to or from a stop that a diversion goes round
# A broken ride costs this share of its mean loss, and so many minutes for each that it has to go.
_SHARE_OF_LOSS, _SLOWNESS = 0.5, 4.0


def passenger_prices(network: Network, scenario: Scenario, plan: Plan) -> Prices:
    """The plan's `objective` is its passenger cost, which gives the mean loss of a ride."""
    calls, choice = network.calls, scenario.passengers
    day = usual_day(Planner(network, choice))
    chosen = choose(day.cohorts, day.routes, choice)
    by_route = total_by(chosen.route, chosen.passengers, len(day.routes))
    used = day.routes.board != ABSENT
    on, off = day.routes.board[used], day.routes.alight[used]
    riders = np.broadcast_to(by_route[:, None], used.shape)[used]
    boarding, alighting = total_by(on, riders, len(calls)), total_by(off, riders, len(calls))

    gaps = np.append(0, np.cumsum(Movements(network, network.rules, plan).cancelled))
    mean_loss = plan.objective / max(riders[gaps[off] > gaps[on]].sum(), 1)
    loss = _SHARE_OF_LOSS * max(min(mean_loss, choice.stranded_penalty), _LEAST_LOSS)
    minutes = np.maximum(np.roll(calls.arrival, -1) - calls.departure, 0) / 60
    prices = Prices(
        arrival=alighting * choice.riding_weight,
        departure=boarding * max(choice.waiting_weight - choice.riding_weight, 0),
        cancel=boarding * loss + _SLOWNESS * minutes * day.loads,
        cut=np.maximum(day.loads - boarding, 0) * loss,
        missed=(boarding + alighting) * (loss + _SLOWNESS * _MINUTES_MISSED),
    )
    return Prices._make(_OVER_THE_WEIGHTS * each for each in prices)
