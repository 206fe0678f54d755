"""Every rule that a plan keeps, in one list. docs/reference/rules.md describes each."""

from typing import Any

from solver.checking import (
    added_trains,
    breakdowns,
    buses,
    line_tracks,
    measures,
    observed,
    past,
    pins,
    seats,
    signalling,
    slots,
    stated_values,
    station_tracks,
    timing,
    units,
)
from solver.checking.case import Case
from solver.checking.cost import total_cost
from solver.checking.resources import resource_violations
from solver.checking.row_order import planned_calls
from solver.checking.signalling import Router, SignalledCase
from solver.checking.verdict import Verdict, apply_rules
from solver.model.network import Network
from solver.model.plan import Plan
from solver.model.scenario import Scenario

RULES = (
    stated_values.call_flags,
    stated_values.train_number,
    timing.past,
    timing.recovery,
    timing.not_early,
    timing.max_delay,
    timing.held_departure,
    timing.min_running,
    timing.speed_limit,
    timing.max_running,
    timing.min_dwell,
    line_tracks.line_track,
    line_tracks.closed_track,
    line_tracks.wrong_way,
    line_tracks.switches,
    line_tracks.headway,
    line_tracks.crossing,
    station_tracks.station_track,
    station_tracks.platform,
    station_tracks.station_side,
    station_tracks.platform_headway,
    units.unit_source,
    units.unused_unit,
    units.spare_unit,
    units.stabling,
    units.turn_link,
    units.turn_time,
    units.turn_place,
    units.turn_direction,
    units.turn_between,
    units.turn_track,
    measures.retiming,
    measures.reordering,
    measures.cancelling,
    measures.short_turning,
    measures.terminal_turns,
    measures.yard_turns,
    measures.extra_stops,
    measures.skipped_stops,
    measures.single_track_working,
    measures.turn_stations,
    *added_trains.RULES,
    *buses.RULES,
    *breakdowns.RULES,
    *seats.RULES,
    *pins.RULES,
    *past.RULES,
    *observed.RULES,
    stated_values.stated_objective,
    stated_values.stated_bound,
)
HEADWAY_RULES = (line_tracks.headway, line_tracks.crossing, station_tracks.platform_headway)
MICRO_RULES = (
    *(rule for rule in RULES if rule not in HEADWAY_RULES),
    signalling.block_running,
    signalling.signal_stop,
    signalling.blocking_overlap,
    signalling.stated_blocking,
    signalling.connection,
)


def check_rules(
    network: Network,
    scenario: Scenario,
    plan: Plan,
    routed: Router | None = None,
) -> Verdict:
    """What `solver.check_plan` answers. At micro level, `routed` must give the planned routes."""
    # The other rules have no meaning until the plan has the right calls, and whole runs.
    if misfits := apply_rules([planned_calls], (network, plan)):
        return Verdict(misfits, None)
    micro = scenario.level == "micro"
    case: Any = case_of(network, scenario, plan, routed)
    if halves := apply_rules([stated_values.whole_runs], case):
        return Verdict(halves, None)
    if micro and (unrouted := apply_rules([signalling.route], case)):
        return Verdict(unrouted, total_cost(case))
    # Slots are judged only around a plan that is sound.
    violations = apply_rules(MICRO_RULES if micro else RULES, case) or apply_rules(
        slots.RULES, case
    )
    return Verdict(violations or resource_violations(case), total_cost(case))


def case_of(
    network: Network,
    scenario: Scenario,
    plan: Plan,
    routed: Router | None,
) -> Case:
    if scenario.level != "micro":
        return Case(network, scenario, plan)
    assert routed is not None
    return SignalledCase(network, scenario, plan, routed)
