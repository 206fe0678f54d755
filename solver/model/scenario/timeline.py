"""When a scenario's decisions are made, and from when its recovery counts."""

from collections.abc import Iterable

from solver.model.network import Network
from solver.model.scenario.disruptions import Disruption, known_times
from solver.model.scenario.pin_rows import pin_period, place_pins
from solver.model.scenario.running import running_so_far
from solver.model.scenario.scenario import Scenario

PIN_NOTICE = 3600
"""Without a disruption or a clock, the plan may change from this long before the first pin."""
EXTRA_TRAIN_NOTICE = 1800
"""Likewise before an extra train that is to leave before anything else is known."""


def open_moments(network: Network, scenario: Scenario) -> list[int]:
    """The moments of decision that are still to come. Without any, the timetable stands."""
    starts = set(known_times(scenario.disruptions))
    extra = min((train.departure for train in scenario.extra_trains), default=None)
    if extra is not None and (not starts or extra < min(starts)):
        starts.add(max(0, extra - EXTRA_TRAIN_NOTICE))
    if (clock := scenario.clock) is not None:
        starts = {clock, *(start for start in starts if start > clock)}
    elif scenario.pins and not scenario.disruptions:
        first = min(start for start, _ in _pin_periods(network, scenario))
        starts = {min([max(0, first - PIN_NOTICE), *starts])}
    return sorted(starts)[: 1 if scenario.strategy == "foresight" else None]


def all_moments(network: Network, scenario: Scenario) -> list[int]:
    """The moments of decision of the whole day, in order."""
    decided = () if scenario.past is None else scenario.past.decided
    return sorted({*decided, *open_moments(network, scenario)})


def recovery_start(
    network: Network, scenario: Scenario, known: Iterable[Disruption], otherwise: int
) -> int:
    """The last end of the `known` disruptions or, without any, of the pins.

    It is never before the clock, and leaves open every train that the plan in force has changed.
    """
    ends = [disruption.end for disruption in known]
    if scenario.past is not None:
        recovery = network.rules.overridden_by(scenario.rules).recovery
        ends += [scenario.past.until, scenario.past.recovered - recovery]
    if (running := running_so_far(network, scenario)) is not None:
        ends.append(running.settled)
    if not ends:
        ends += [end for _, end in _pin_periods(network, scenario)]
        ends += [train.departure for train in scenario.extra_trains if not scenario.disruptions]
    return max(ends, default=otherwise)


def _pin_periods(network: Network, scenario: Scenario) -> list[tuple[int, int]]:
    return [pin_period(network, placed) for placed in place_pins(network, scenario.pins)]
