"""The macroscopic plan as a guide to the micro level: its pins, its past and its routes."""

from dataclasses import replace

import numpy as np

from solver.engines.micro.layout.blocking_times import units
from solver.engines.micro.layout.route_choice import (
    between_its_tracks,
    rerouted,
    routing_where,
    same_runs,
)
from solver.engines.micro.layout.routed_timetable import planned_blocking
from solver.engines.micro.layout.track_choice import running_in, with_few_track_changes
from solver.engines.timetable.pins.clashes import none_found
from solver.engines.timetable.pins.contradictions import listed, refuse_contradictions
from solver.engines.timetable.problem.affected_trains import disturbed
from solver.engines.timetable.problem.decision_problem import DecisionProblem
from solver.engines.timetable.problem.first_problem import first_problem
from solver.engines.timetable.problem.pin_requirements import is_met
from solver.engines.timetable.problem.recovery import (
    overtaken_by_events,
    with_delays_inside_recovery,
    with_pins_inside_recovery,
)
from solver.engines.timetable.reschedule import TimetableResult
from solver.model.network import Network
from solver.model.network.block_times import Paces
from solver.model.network.call_table import ABSENT
from solver.model.plan import Plan, PlanTable
from solver.model.scenario import Scenario
from solver.model.scenario.closures import single_track_stretches
from solver.model.scenario.packed_plan import plan_in_force
from solver.model.scenario.pin_rows import place_pins
from solver.model.scenario.pins import PinClashError, TrackPin
from solver.model.scenario.timeline import open_moments


def routed_plan_in_force(network: Network, scenario: Scenario) -> PlanTable:
    if scenario.past is not None:
        return plan_in_force(network, scenario.past)
    return planned_blocking(network, network.rules.overridden_by(scenario.rules)).plan


def guide_problem(network: Network, scenario: Scenario, coarse: Scenario) -> DecisionProblem | None:
    """Where the macroscopic plan starts, if there are pins or a past. Refuses what cannot be.

    The two levels give the timetable different tracks, so pins on settled ones are left out.
    """
    if scenario.past is None and not scenario.pins:
        return None
    macro_problem = replace(
        first_problem(network, scenario), earlier=routed_plan_in_force(network, scenario)
    )
    refuse_contradictions(macro_problem)
    settled = macro_problem.arrived | macro_problem.departed | macro_problem.frozen
    left_out = frozenset(
        at.number
        for at in macro_problem.pins
        if isinstance(at.pin, TrackPin)
        and settled[at.row]
        and is_met(network.calls, macro_problem.earlier, at)
    )
    return replace(first_problem(network, coarse), left_out=left_out)


def without_a_guide(first: DecisionProblem) -> TimetableResult:
    """Every decision starts from the plan in force."""
    stages = (
        with_delays_inside_recovery(replace(first, now=now))
        for now in open_moments(first.network, first.scenario)
    )
    plan = Plan(first.earlier, 0.0, recovery=first.recovery)
    return TimetableResult(plan, tuple((macro_problem, first.earlier) for macro_problem in stages))


def with_pins_in_force(macro_problem: DecisionProblem) -> DecisionProblem:
    """The last decision answers to every pin, whichever the macroscopic one left out."""
    if macro_problem.next_moment is None:
        macro_problem = replace(macro_problem, left_out=frozenset())
    if late := [at.number for at in macro_problem.pins if overtaken_by_events(macro_problem, at)]:
        raise only_suspected(
            macro_problem.network, macro_problem.scenario, PinClashError("", late[:1])
        )
    return with_pins_inside_recovery(macro_problem) if macro_problem.pins else macro_problem


def only_suspected(network: Network, scenario: Scenario, clash: PinClashError) -> PinClashError:
    """What is impossible under headways is not proven so under blocking times."""
    lines = listed(network, scenario.pins, clash.pins)
    return PinClashError(f"{none_found(clash.pins)}\n{lines}", clash.pins, proven=False)


def lacks_wrong_line_routes(network: Network, scenario: Scenario) -> bool:
    """If so, a macroscopic plan that counts on them would be a poor start."""
    stretches = single_track_stretches(network, scenario.disruptions)
    around = {at for stretch in stretches for at in stretch.sections}
    if network.layout is None or not around:
        return False
    for route in network.layout.routes.values():
        section = network.sections[at := network.neighbours[route.origin][route.destination]]
        forward = route.origin == section.origin
        if at in around and section.tracks > 1 and route.line_track % 2 != forward:
            return False
    return True


def tracks_already_taken(network: Network, scenario: Scenario) -> tuple[TrackPin, ...]:
    """Disturbed trains that are past the signal to a track without a platform cannot turn there."""
    if not open_moments(network, scenario):
        return ()
    earlier, calls = routed_plan_in_force(network, scenario), network.calls
    problem = replace(first_problem(network, scenario), earlier=earlier)
    platforms = np.array([station.platforms for station in network.stations.values()])
    taken = running_in(problem) & (earlier.track > platforms[calls.station])
    taken &= np.isin(calls.train, calls.train[disturbed(problem)]) & ~problem.pinned
    pins = {
        row: TrackPin(
            train=calls.train_ids[calls.train[row]],
            station=calls.station_ids[calls.station[row]],
            track=earlier.track.item(row),
        )
        for row in np.flatnonzero(taken).tolist()
    }
    return tuple(at for row, at in pins.items() if place_pins(network, (at,))[0].row == row)


def with_routes(
    paces: Paces, macro_problem: DecisionProblem, before: PlanTable, plan: PlanTable
) -> PlanTable:
    """A macroscopic plan with routes. Tracks that it left as they were `before` keep theirs."""
    earlier, tracks = macro_problem.earlier, {}
    if paces.layout.assumed:
        plan = with_few_track_changes(macro_problem, plan)
    for column, fixed in (
        ("track", macro_problem.arrived | macro_problem.departed | macro_problem.frozen),
        ("line_track", ~macro_problem.open_runs | macro_problem.departed),
    ):
        own, usual = getattr(plan, column), getattr(earlier, column)
        stays = fixed | ((own == getattr(before, column)) & (not paces.layout.assumed))
        tracks[column] = np.where(stays & (own != ABSENT) & (usual != ABSENT), usual, own)
    plan = replace(plan, **tracks)
    made, kept = plan.departure != ABSENT, same_runs(plan, earlier)
    plan = replace(plan, routing=routing_where(kept, earlier))
    plan, unrouted = between_its_tracks(paces, plan, made & ~kept, earlier)
    # In a generated layout the plan's own tracks always fit, and it knows best where turns go.
    if paces.layout.assumed and not unrouted:
        return plan
    free, preferred = macro_problem.open_runs & ~kept, replace(plan, routing=earlier.routing)
    free = macro_problem.open_runs & np.isin(units(plan), units(plan)[free & made])
    return rerouted(paces, plan, free, preferred, careful=not paces.layout.assumed)
