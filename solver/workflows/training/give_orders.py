"""Giving orders: what is known when they are given, and whether they can be carried out."""

from collections.abc import Sequence
from contextlib import suppress

from solver.model.errors import InputError, NoPlanError
from solver.model.network import Network
from solver.model.scenario import Scenario
from solver.model.scenario.disruptions import Delay
from solver.workflows.training.drill import Drill
from solver.workflows.training.orders import Order, RefusedError, order_text
from solver.workflows.training.simulation import LockedError, Outcome, Simulation, simulate

_SLACK = range(0, 3600, 300)


def present(network: Network, drill: Drill, orders: Sequence[Order], now: int) -> Simulation:
    """The railway at `now`, knowing only what a controller knows by then."""
    given = [order for order in orders if order.at <= now]
    return Simulation(network, drill.known_at(now), given).run_until(now)


def forecast(network: Network, drill: Drill, orders: Sequence[Order], now: int) -> Outcome:
    """What has happened by `now`, and what follows if the estimates hold and no one acts.

    At a tight station an estimate can make trains lock, and then a slightly later end is used.
    """
    given, known = [order for order in orders if order.at <= now], drill.known_at(now)
    for slack in _SLACK:
        with suppress(LockedError):
            return simulate(network, _prolonged(known, now, slack), given)
    return simulate(network, known, given)


def rehearse(network: Network, drill: Drill) -> None:
    """Raises `InputError` unless the signalling rules alone get through the drill."""
    try:
        for now in drill.moments():
            forecast(network, drill, (), now)
    except NoPlanError as error:
        raise InputError(f"This cannot be a drill: {error}. Change its disruptions.") from None


def give(
    network: Network, drill: Drill, orders: Sequence[Order], new: Sequence[Order]
) -> tuple[Order, ...]:
    """The log with the `new` orders, which share a time and stand or fall together.

    Raises `RefusedError` with the reason.
    """
    now, log = new[0].at, (*orders, *new)
    what = order_text(network, new[0]) if len(new) == 1 else "These orders"
    if any(order.at > now for order in log):
        raise RefusedError(f"{what}: orders must be in order of time.")
    if now < drill.first_start:
        raise RefusedError(f"{what}: nothing is wrong yet, and the trains keep to the timetable.")
    if unused := [order for order in new if order.kind == "inform" and not drill.takes("inform")]:
        raise RefusedError(f"{order_text(network, unused[0])}: this drill does not ask for that.")
    railway = Simulation(network, drill.known_at(now), orders, coming=new).run_until(now)
    placed = [railway.take(order) for order in new]
    try:
        railway.reroute()
        for each in placed:
            if not each.order.withdraw and not railway.takes_effect(each):
                train, place = each.order.train, railway.day.place(each.row)
                fails = "cannot leave" if each.order.kind == "unit" else "does not get to"
                raise RefusedError(f"under the orders that stand, {train} {fails} {place}")
        # Running on from here shows any lock. The truth is asked too, so the drill can always end.
        for scenario in {drill.known_at(now).disruptions, drill.scenario.disruptions}:
            known = drill.scenario.model_copy(update={"disruptions": scenario})
            simulate(network, known, log)
    except (RefusedError, NoPlanError) as error:
        raise RefusedError(f"{what}: {error}.") from None
    return log


def check_cancellation(
    network: Network, drill: Drill, orders: Sequence[Order], order: Order
) -> None:
    """Raises `RefusedError` if the train could not run as far as the station that is named."""
    railway = present(network, drill, orders, order.at)
    day, before, row = railway.day, railway.workings.runs, railway.take(order).row
    railway.reroute()
    if lost := (before - railway.workings.runs) & set(range(day.first[order.train], row)):
        raise RefusedError(
            f"{order_text(network, order)}: its unit could neither turn nor be stabled there. "
            f"Turn it into another train, or cancel it from {day.place(min(lost))}."
        )


def _prolonged(known: Scenario, now: int, seconds: int) -> Scenario:
    disruptions = tuple(
        each
        if each.end <= now or isinstance(each, Delay)
        else each.model_copy(update={"end": each.end + seconds})
        for each in known.disruptions
    )
    return known.model_copy(update={"disruptions": disruptions})
