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
# A broken ride costs so many times its mean loss, and so many minutes for each that it has left to
# go. A minute of delay counts as so many.
FIRST_FACTORS = ((0.5, 4.0, 1.0), (1.0, 2.0, 2.0), (0.5, 2.0, 1.0), (1.0, 0.25, 1.0))
_SPREAD, _SHARE_OF_LINES = 0.7, 0.4  # of a later change to the factors


class PassengerPricing:
    """No prices foresee how passengers reroute, so it tries several, and then varies the best."""

    def __init__(self, network: Network, scenario: Scenario, seed: int) -> None:
        self._network, self._choice = network, scenario.passengers
        self._random, self._first = np.random.default_rng(abs(seed)), list(FIRST_FACTORS)
        self._factors = self._best = np.tile(FIRST_FACTORS[0], (len(network.calls.lines), 1))
        day = usual_day(Planner(network, self._choice))
        chosen = choose(day.cohorts, day.routes, self._choice)
        by_route = total_by(chosen.route, chosen.passengers, len(day.routes))
        used, self._loads = day.routes.board != ABSENT, day.loads
        self._on, self._off = day.routes.board[used], day.routes.alight[used]
        self._riders = np.broadcast_to(by_route[:, None], used.shape)[used]
        self._boarding = total_by(self._on, self._riders, len(network.calls))
        self._alighting = total_by(self._off, self._riders, len(network.calls))

    def keep(self) -> None:
        """The last prices led to the best plan so far."""
        self._best = self._factors

    def next_prices(self, plan: Plan) -> Prices:
        """The plan's `objective` is its passenger cost, which gives the mean loss of a ride."""
        calls, choice = self._network.calls, self._choice
        self._choose_factors()
        breaking, slowness, lateness = self._factors[calls.line[calls.train]].T
        boarding, alighting = self._boarding, self._alighting
        loss, staying = breaking * self._mean_loss(plan), np.maximum(self._loads - boarding, 0)
        minutes = np.maximum(np.roll(calls.arrival, -1) - calls.departure, 0) / 60
        prices = Prices(
            arrival=lateness * alighting * choice.riding_weight,
            departure=lateness * boarding * max(choice.waiting_weight - choice.riding_weight, 0),
            cancel=boarding * loss + slowness * minutes * self._loads,
            cut=staying * loss,
            missed=(boarding + alighting) * (loss + slowness * _MINUTES_MISSED),
        )
        return Prices._make(_OVER_THE_WEIGHTS * each for each in prices)

    def _choose_factors(self) -> None:
        if self._first:
            self._factors = np.tile(self._first.pop(0), (len(self._best), 1))
            return
        change = self._random.normal(0, _SPREAD, self._best.shape)
        change *= self._random.random((len(change), 1)) < max(_SHARE_OF_LINES, 1 / len(change))
        self._factors = self._best * np.exp(change + self._random.normal(0, _SPREAD / 2, 3))

    def _mean_loss(self, plan: Plan) -> float:
        cancelled = Movements(self._network, self._network.rules, plan).cancelled
        gaps = np.append(0, np.cumsum(cancelled))
        broken = self._riders[gaps[self._off] > gaps[self._on]].sum()
        most = max(self._choice.stranded_penalty, _LEAST_LOSS)
        return float(np.clip(plan.objective / max(broken, 1), _LEAST_LOSS, most))
