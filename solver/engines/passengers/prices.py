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


def passenger_prices(
    network: Network, scenario: Scenario, plan: Plan, boldness: float, slowness: float
) -> Prices:
    """A broken ride costs what it does on average under `plan`, times `boldness`.

    The plan's `objective` is its passenger cost. A ride is charged once, where it first breaks,
    and then `slowness` times the minutes of each run that it has to make in some other way.
    """
    choice, rows = scenario.passengers, len(network.calls)
    day = usual_day(Planner(network, choice))
    chosen = choose(day.cohorts, day.routes, choice)
    by_route = total_by(chosen.route, chosen.passengers, len(day.routes))
    used = day.routes.board != ABSENT
    on, off = day.routes.board[used], day.routes.alight[used]
    riders = np.broadcast_to(by_route[:, None], used.shape)[used]
    boarding, alighting = total_by(on, riders, rows), total_by(off, riders, rows)

    gaps = np.append(0, np.cumsum(Movements(network, network.rules, plan).cancelled))
    broken = riders[gaps[off] > gaps[on]].sum()
    mean = np.clip(
        plan.objective / max(broken, 1), _LEAST_LOSS, max(choice.stranded_penalty, _LEAST_LOSS)
    )
    loss, staying = boldness * mean, np.maximum(day.loads - boarding, 0)
    minutes = np.maximum(np.roll(network.calls.arrival, -1) - network.calls.departure, 0) / 60
    prices = Prices(
        arrival=alighting * choice.riding_weight,
        departure=boarding * max(choice.waiting_weight - choice.riding_weight, 0),
        cancel=boarding * loss + slowness * minutes * day.loads,
        cut=staying * loss,
        missed=(boarding + alighting) * loss,
    )
    return Prices._make(_OVER_THE_WEIGHTS * each for each in prices)
