"""The planned timetable on its track layout, and any plan laid on the same."""

import threading
from dataclasses import replace

from solver.engines.micro.layout.add_capacity import fitted_layout
from solver.engines.micro.layout.blocking_times import BlockingTimes, blocking_times
from solver.engines.micro.layout.route_choice import rerouted, with_own_tracks
from solver.engines.timetable.problem.baseline import baseline
from solver.model.network import Network
from solver.model.network.block_times import Paces
from solver.model.network.call_table import ABSENT
from solver.model.network.rules import Rules
from solver.model.plan import PlanTable
from solver.model.plan.added_trains import laid_on
from solver.runtime.garbage_collection import without_garbage_collection

_WITHOUT_EFFECT = {"max_delay", "max_extra_run", "recovery", "turn_time", "turn_between"}
_KEPT_RULE_SETS = 3
_lock = threading.RLock()


def planned_blocking(network: Network, rules: Rules) -> BlockingTimes:
    """Its `paces.layout` is the network's own, or else generated. Its `plan` has the routes."""
    key = tuple(rules.model_dump(exclude=_WITHOUT_EFFECT).values())
    with _lock:
        known = network.derived.setdefault(__name__, {})
        if key not in known:
            if len(known) >= _KEPT_RULE_SETS:
                known.clear()
            known[key] = _laid_out(network, rules)
        return known[key]


def with_layout(network: Network) -> Network:
    """The network with its own layout, or else with the one that would be generated for it.

    Args:
        network: The railway and its planned timetable.
    """
    return replace(network, layout=planned_blocking(network, network.rules).paces.layout)


def blocking_of(network: Network, rules: Rules, plan: PlanTable) -> BlockingTimes:
    """A macroscopic plan gets routes between its own tracks, and so may well have overlaps."""
    timetable = planned_blocking(network, rules)
    if plan.routing is None:
        plan = with_own_tracks(timetable.paces, plan, timetable.plan)
    return blocking_times(timetable.paces, plan)


@without_garbage_collection()
def _laid_out(network: Network, rules: Rules) -> BlockingTimes:
    if network.calls.additions:
        own = planned_blocking(network.timetable, rules)
        paces = Paces(network, rules, own.paces.layout, own.paces.columns)
        return blocking_times(paces, laid_on(network, own.plan))
    planned = baseline(network, rules).plan
    if network.layout is None:
        return fitted_layout(network, rules, planned)
    paces, every = Paces(network, rules, network.layout), planned.departure != ABSENT
    if network.layout.assumed:  # and so was fitted to the baseline's tracks, unless it was edited
        times = blocking_times(paces, with_own_tracks(paces, planned, None))
        if not len(times.overlaps[0]):
            return times
    # The order of the routes says more about the usual tracks than the baseline's guess.
    return blocking_times(paces, rerouted(paces, planned, every, preferred=None, careful=True))
