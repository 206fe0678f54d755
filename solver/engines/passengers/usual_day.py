"""The assignment on an undisturbed day, which is worked out once for a network."""

from typing import NamedTuple

import numpy as np

from solver.engines.passengers.arrays import keyed
from solver.engines.passengers.assumed_demand import demand_of
from solver.engines.passengers.cohorts import Cohorts, market
from solver.engines.passengers.routes import Planner, Routes, logit_shares
from solver.engines.passengers.service import planned_service
from solver.model.network.call_table import Flags, Floats, Ints
from solver.model.network.demand import RouteChoice

_ONLY_WHEN_DISTURBED = {"rerouting_penalty", "stranded_penalty", "max_lateness", "buses"} | {
    key for key in RouteChoice.model_fields if key.startswith("bus_")
}


class Choices(NamedTuple):
    """How many of a cohort take a route."""

    cohort: Ints
    route: Ints
    passengers: Floats

    def take(self, rows: Flags) -> "Choices":
        return Choices(self.cohort[rows], self.route[rows], self.passengers[rows])


class UsualDay(NamedTuple):
    """`cohorts` are those with a route, and each has arrived by its `arrived_by`.

    `unserved` passengers have none, and `dropped` ones belong to pairs beyond `max_pairs`.
    """

    origin: Ints
    destination: Ints
    routes: Routes
    cohorts: Cohorts
    arrived_by: Ints
    loads: Floats
    demand: float
    unserved: float
    dropped: float


def usual_day(planner: Planner) -> UsualDay:
    """Only the day for the latest settings is kept, as a national one is large."""
    settings = planner.choice.model_dump(exclude=_ONLY_WHEN_DISTURBED)
    kept = planner.network.derived.get("usual day")
    if kept is None or kept[0] != settings:
        kept = planner.network.derived["usual day"] = settings, _assigned(planner)
    return kept[1]


def _assigned(planner: Planner) -> UsualDay:
    network, choice = planner.network, planner.choice
    origin, destination, everyone, dropped = market(network, demand_of(network), choice.max_pairs)
    routes = planner.routes(planned_service(network), origin, destination)
    cohorts = _served(everyone, routes, choice.max_wait)
    chosen = choose(cohorts, routes, choice)
    loads = routes.take(chosen.route).loads(chosen.passengers, len(network.calls))
    unserved = max(0.0, float(everyone.passengers.sum() - cohorts.passengers.sum()))
    arrived_by = last_arrivals(cohorts, routes, chosen)
    counts = sum(row.passengers for row in demand_of(network)), unserved, dropped
    return UsualDay(origin, destination, routes, cohorts, arrived_by, loads, *counts)


def _served(cohorts: Cohorts, routes: Routes, max_wait: int) -> Cohorts:
    """Those with a departure within `max_wait`, split at each departure."""
    after_a_gap = np.diff(routes.keys, prepend=-max_wait - 1) > max_wait
    in_reach = keyed(routes.pair, routes.departs - max_wait)[after_a_gap]
    cohorts = cohorts.split(np.concatenate([routes.keys, in_reach]))
    following = np.searchsorted(routes.keys, keyed(cohorts.pair, cohorts.end))
    next_departure = np.append(routes.keys, np.iinfo(np.int64).max)[following]
    return cohorts.take(next_departure <= keyed(cohorts.pair, cohorts.start + max_wait))


def choose(
    cohorts: Cohorts, routes: Routes, choice: RouteChoice, deadline: Ints | None = None
) -> Choices:
    """Ghaemi's 6.13. A cohort without a route that arrives by its `deadline` is left out."""
    cohort, route = routes.open_at(cohorts.pair, cohorts.end)
    if deadline is not None:
        in_time = routes.arrives[route] <= deadline[cohort]
        cohort, route = cohort[in_time], route[in_time]
    waiting = (routes.departs[route] - cohorts.end[cohort]) / 60
    cost = routes.cost[route] + choice.waiting_weight * waiting
    shares = logit_shares(cohort, cost, choice.logit_scale)
    return Choices(cohort, route, cohorts.passengers[cohort] * shares)


def last_arrivals(cohorts: Cohorts, routes: Routes, chosen: Choices) -> Ints:
    arrivals = np.zeros(len(cohorts), dtype=np.int64)
    np.maximum.at(arrivals, chosen.cohort, routes.arrives[chosen.route])
    return arrivals
