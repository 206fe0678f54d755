"""The optimiser as a player: it hears the same news, and gives the same kinds of order."""

from collections.abc import Callable, Sequence

import numpy as np

import solver
from solver.model.call_table import ABSENT
from solver.model.errors import InputError, NoPlanError
from solver.model.network import Network
from solver.model.progress import StopSignal
from solver.model.scenario import Measures, Scenario
from solver.steering.advancing import advance
from solver.training.commanding import forecast, give
from solver.training.drill import Drill
from solver.training.orders import Order, RefusedError
from solver.training.translating import orders_for

TIME_LIMIT = 8.0
"""Seconds for each solve."""


def advise(
    network: Network,
    drill: Drill,
    orders: Sequence[Order],
    now: int,
    *,
    time_limit: float = TIME_LIMIT,
    stop: StopSignal | None = None,
) -> list[Order]:
    """What the optimiser would order at `now`, after `orders`, knowing only what is known then.

    Raises `NoPlanError` if it finds no way on from there.
    """
    if now < drill.first_start:
        return []
    scenario = _situation(network, drill, orders, now)
    plan = solver.reschedule(network, scenario, time_limit=time_limit, stop=stop)
    try:
        advice = orders_for(network, drill, orders, now, plan)
        return advice and list(give(network, drill, orders, advice)[len(orders) :])
    except RefusedError as error:
        raise NoPlanError(f"the optimiser's plan cannot be given as orders. {error}") from None


def optimiser_orders(
    network: Network,
    drill: Drill,
    *,
    time_limit: float = TIME_LIMIT,
    on_point: Callable[[int], None] | None = None,
    stop: StopSignal | None = None,
) -> tuple[Order, ...]:
    """Its whole game: it plans again at each piece of news. `on_point` gets each such moment."""
    orders: tuple[Order, ...] = ()
    for now in drill.moments():
        if stop is not None and stop.is_set():
            raise NoPlanError("the optimiser was stopped")
        try:
            orders += tuple(advise(network, drill, orders, now, time_limit=time_limit, stop=stop))
        except NoPlanError:
            if not orders:
                raise  # later on, the orders that stand are still a game to compare with
        if on_point is not None:
            on_point(now)
    return orders


def as_task(
    network: Network,
    _scenario: Scenario,
    *,
    drill: Drill,
    orders: Sequence[Order] = (),
    now: int | None = None,
    on_point: Callable[[int], None] | None = None,
    stop: StopSignal | None = None,
) -> Sequence[Order]:
    """For a worker: advice at `now`, or without it the whole game."""
    if now is None:
        return optimiser_orders(network, drill, on_point=on_point, stop=stop)
    return advise(network, drill, orders, now, stop=stop)


def _situation(network: Network, drill: Drill, orders: Sequence[Order], now: int) -> Scenario:
    """What is known, with what has happened as its past."""
    known = drill.known_at(now).model_copy(update={"measures": Measures(skipped_stops=False)})
    if now == drill.first_start:
        return known
    lived, plan = forecast(network, drill, orders, now)
    try:
        past = advance(network, lived, plan, now).past
    except InputError as error:
        raise NoPlanError(str(error)) from None
    # Queueing at signals has happened, and may go on: the plan that stands must stay allowed.
    calls, rules = network.calls, network.rules.overridden_by(known.rules)
    runs = np.flatnonzero(plan.calls.departure != ABSENT)
    taken = plan.calls.arrival[runs + 1] - plan.calls.departure[runs]
    extra = int((taken - (calls.arrival[runs + 1] - calls.departure[runs])).max(initial=0))
    allowed = known.rules.model_copy(update={"max_extra_run": max(extra, rules.max_extra_run)})
    return known.model_copy(update={"past": past, "rules": allowed})
