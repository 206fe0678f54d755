"""The optimiser as a player: it hears the same news, and gives the same kinds of order."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from solver.engines.passengers.bus_plan import plan_buses
from solver.jobs import Request, Task, WorkerPool
from solver.jobs.batches import run_batch
from solver.jobs.pool import NO_START, WORKER_DIED
from solver.model.errors import InputError, NoPlanError
from solver.model.network import Network
from solver.model.network.call_table import ABSENT
from solver.model.progress import StopSignal
from solver.model.scenario import Scenario
from solver.model.scenario.breakdown import breakdowns
from solver.pipeline.clock import advance
from solver.pipeline.reschedule import reschedule
from solver.workflows.training.drill import Drill
from solver.workflows.training.give_orders import forecast, give
from solver.workflows.training.orders import Order, RefusedError
from solver.workflows.training.plan_to_orders import bus_orders, orders_for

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
    plan = reschedule(network, scenario, time_limit=time_limit, stop=stop)
    try:
        advice = orders_for(network, drill, orders, now, plan)
        advice += _for_passengers(network, drill, (*orders, *advice), now)
        return advice and list(give(network, drill, orders, advice)[len(orders) :])
    except RefusedError as error:
        raise NoPlanError(f"the optimiser's plan cannot be given as orders. {error}") from None


def optimiser_orders(
    network: Network,
    drill: Drill,
    *,
    time_limit: float = TIME_LIMIT,
    pool: WorkerPool | None = None,
    on_point: Callable[[int], None] | None = None,
    stop: StopSignal | None = None,
) -> tuple[Order, ...]:
    """The orders that the optimiser gives in a drill. It plans again at each piece of news.

    Args:
        network: The railway and its planned timetable.
        drill: The drill that is played.
        time_limit: Seconds for each of those moments.
        pool: Workers from `open_pool`. With it, each moment is a job of its own, so that no one's
            hint waits for the whole game.
        on_point: Gets each moment once it is planned, as seconds after midnight.
        stop: Such as a `threading.Event`. Setting it raises `NoPlanError`.
    """
    ask = advise if pool is None else partial(_advise_in, pool)
    orders: tuple[Order, ...] = ()
    for now in drill.moments():
        if stop is not None and stop.is_set():
            raise NoPlanError("the optimiser was stopped")
        try:
            orders += tuple(ask(network, drill, orders, now, time_limit=time_limit, stop=stop))
        except NoPlanError:
            if not orders:
                raise  # later on, the orders that stand are still a game to compare with
        if on_point is not None:
            on_point(now)
    return orders


def advice_request(
    network: Network,
    drill: Drill,
    orders: Sequence[Order],
    now: int,
    time_limit: float = TIME_LIMIT,
) -> Request:
    options = {"drill": drill, "orders": orders, "now": now, "time_limit": time_limit}
    return Request(network, Scenario(), task=Task(advice_task, options))


def game_request(network: Network, drill: Drill) -> Request:
    task = Task(game_task, {"drill": drill}, leads=True)
    return Request(network, Scenario(), task=task)


def advice_task(network: Network, _: Scenario, *, on_point: object, **given: Any) -> list[Order]:
    return advise(network, **given)


def game_task(network: Network, _: Scenario, **given: Any) -> tuple[Order, ...]:
    return optimiser_orders(network, **given)


def _advise_in(
    pool: WorkerPool, *asked: Any, time_limit: float, stop: StopSignal | None
) -> list[Order]:
    network, drill, orders, now = asked
    request = advice_request(network, drill, orders, now, time_limit)
    for _, job in run_batch(pool, {"advice": request}, stop):
        if job.problem in (WORKER_DIED, NO_START):
            raise InputError(job.problem)  # no verdict on the drill, so the game must not go on
        if job.problem:
            raise NoPlanError(job.problem)
        return list(job.result)
    raise InputError("the optimiser was stopped")


def _for_passengers(
    network: Network, drill: Drill, orders: Sequence[Order], now: int
) -> Iterator[Order]:
    """It tells them each piece of news, and orders buses once, for the trains that it cuts."""
    news = max((at for at in drill.times_to_inform() if at <= now), default=None)
    if news is not None and not any(at.kind == "inform" and at.at >= news for at in orders):
        yield Order.model_construct(at=now, kind="inform")
    if drill.takes("bus") and not any(order.kind == "bus" for order in orders):
        lived, plan = forecast(network, drill, orders, now)
        yield from bus_orders(replace(plan, buses=plan_buses(network, lived, plan)), now)


def _situation(network: Network, drill: Drill, orders: Sequence[Order], now: int) -> Scenario:
    """What is known, with what has happened as its past."""
    measures = drill.scenario.measures.model_copy(update={"skipped_stops": False, "buses": False})
    known = drill.known_at(now).model_copy(update={"measures": measures})
    if now == drill.first_start:
        return known
    lived, plan = forecast(network, drill, orders, now)
    try:
        past = advance(network, lived, replace(plan, buses=()), now).past
    except InputError as error:
        raise NoPlanError(str(error)) from None
    # Queueing at signals has happened, and may go on: the plan that stands must stay allowed.
    calls, rules = network.calls, network.rules.overridden_by(known.rules)
    runs = np.flatnonzero(plan.calls.departure[: len(calls)] != ABSENT)
    taken = plan.calls.arrival[runs + 1] - plan.calls.departure[runs]
    extra = int((taken - (calls.arrival[runs + 1] - calls.departure[runs])).max(initial=0))
    limits = {"max_extra_run": max(extra, rules.max_extra_run), "max_extra_dwell": None}
    # A breakdown does not happen to a train that earlier orders have cancelled.
    happened = {each.start for each in breakdowns(lived.disruptions)}
    disruptions = tuple(
        each for each in known.disruptions if each.kind != "breakdown" or each.start in happened
    )
    return known.model_copy(
        update={
            "past": past,
            "rules": known.rules.model_copy(update=limits),
            "disruptions": disruptions,
        }
    )
