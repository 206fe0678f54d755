"""The problem that a scenario opens with."""

from dataclasses import replace

from solver.engines.timetable.problem.baseline import baseline
from solver.engines.timetable.problem.decision_problem import DecisionProblem
from solver.engines.timetable.problem.observed_tracks import on_tracks
from solver.model.network import Network
from solver.model.scenario import Scenario
from solver.model.scenario.packed_plan import plan_in_force
from solver.model.scenario.pins import TrackPin
from solver.model.scenario.running import running_so_far
from solver.model.scenario.timeline import open_moments


def first_problem(network: Network, scenario: Scenario) -> DecisionProblem:
    """It stands on the timetable or, once the clock is advanced, on the running so far."""
    rules = network.rules.overridden_by(scenario.rules)
    tracks, earlier = baseline(network, rules)
    moved = None
    if (running := running_so_far(network, scenario)) is not None:
        earlier, unheld, moved = on_tracks(running, tracks, earlier)
        tracks = tracks.without_holds(unheld)
    elif scenario.past is not None:
        earlier = replace(plan_in_force(network, scenario.past), routing=None)
    if pins := [pin for pin in scenario.pins if isinstance(pin, TrackPin)]:
        stations = network.calls.station_ids
        tracks = tracks.with_own_pools((stations.index(pin.station), pin.track) for pin in pins)
    now = open_moments(network, scenario)[0]
    return DecisionProblem(
        network, scenario, rules, tracks, now, earlier, rules.recovery, moved=moved
    )
