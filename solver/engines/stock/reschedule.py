"""The rolling stock stage: units for as many trips as can have them."""

import time
from collections import defaultdict

from solver.engines.stock.fleets import Choice, Fleet, fleets
from solver.engines.stock.formations import as_formations
from solver.engines.stock.neighbourhoods import WINDOW, solve_fleet
from solver.model.assumed.stock import planned_circulation, stock_of
from solver.model.network import Network
from solver.model.network.stock import Compositions, Units
from solver.model.plan import Plan
from solver.model.plan.added_trains import with_added
from solver.model.plan.circulation import reverses_at
from solver.model.plan.resources import Trip
from solver.model.progress import StopSignal
from solver.model.resource_stage import Cover
from solver.model.scenario import Scenario
from solver.runtime.budget import Budget


def reschedule_stock(
    network: Network,
    scenario: Scenario,
    plan: Plan,
    *,
    time_limit: float,
    stop: StopSignal | None = None,
    window: int = WINDOW,
) -> Cover:
    """A `ResourceStage`. Of a fleet's trips, about `window` are free at once."""
    budget = Budget(time.monotonic() + time_limit, stop=stop)
    network = with_added(network, plan)
    every = sorted(fleets(network, scenario, plan), key=lambda fleet: len(fleet.options))
    choice: Choice = {}
    cost, notes = _shunting_out_of_reach(network, scenario, every), []
    if stock_of(network).assumed:
        notes.append("The rolling stock and its planned circulation are assumed.")
    for number, fleet in enumerate(every):
        found = solve_fleet(fleet, budget.part(2 * budget.size / (len(every) - number + 1)), window)
        choice |= found.choice
        cost += fleet.cost(found.choice)
        if found.cut_short:
            notes.append(f"More time may find better compositions for the fleet {fleet.name}.")
    uncovered = [Trip(t.train, t.origin, t.destination) for t, units in choice.items() if not units]
    return Cover(_compositions(plan, choice), round(cost, 2), tuple(uncovered), tuple(notes))


def _shunting_out_of_reach(network: Network, scenario: Scenario, every: list[Fleet]) -> float:
    """The penalty for the planned shunting of runs that the timetable has cancelled."""
    planned = planned_circulation(network)
    freedoms = (link.freedom for fleet in every for link in fleet.links)
    in_reach = sum(at.planned_coupling + at.planned_uncoupling for at in freedoms)
    lost = len(planned.couplings) + len(planned.uncouplings) - in_reach
    return lost * scenario.stock_penalties.cancelled_shunting


def _compositions(plan: Plan, choice: Choice) -> Compositions:
    by_run: dict[str, dict[int, Units]] = defaultdict(dict)
    for trip, units in choice.items():
        for at in range(trip.first, trip.last) if units else ():
            if at > trip.first and reverses_at(plan.all_trains[trip.train], at):
                units = units[::-1]
            by_run[trip.train][at] = units
    return {
        train: as_formations(calls, by_run[train])
        for train, calls in plan.all_trains.items()
        if train in by_run
    }
