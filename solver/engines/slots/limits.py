"""How late and how early each moment could be if no other train had any slack.

docs/method/slots.md describes each limit under its function's name.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from solver.engines.slots.paths import UNBOUNDED, Paths
from solver.model.network.call_table import ABSENT, Ints
from solver.model.network.connection_rows import transfer_rows
from solver.model.scenario import Flexibility
from solver.model.scenario.breakdown import failures_of
from solver.model.scenario.closures import blocked_track, closures, slowdowns
from solver.model.scenario.pins import OrderPin
from solver.model.scenario.running import ARRIVAL, binding_pins, running_so_far
from solver.model.scenario.timeline import open_moments, recovery_start

Deadlines = Iterator[tuple[Ints, Ints | int]]
"""Moments, and the times by which they must have come."""


class Slack(NamedTuple):
    """By moment: the seconds before and after the plan's time."""

    early: Ints
    late: Ints


def own_limits(paths: Paths, recovery: int, boarding: Sequence[int] = ()) -> Slack:
    """`recovery` is the plan's, and `boarding` has the calls where it seats stranded passengers."""
    now, recovered = open_period(paths, recovery)
    calls, deadline = paths.network.calls, np.full_like(paths.time, UNBOUNDED)
    for limit in (punctuality, closed_tracks, speed_limits, kept_connections, pinned_orders):
        for moments, time in limit(paths):
            np.minimum.at(deadline, moments, time)
    due_to_start = calls.departure[calls.first[calls.train[paths.row]]]
    free = (paths.pair != ABSENT) & (paths.time >= now) & (due_to_start < recovered)
    # A failed train comes in when it can, and boarding takes the time that it was given.
    failed = [at.run for at in failures_of(paths.network, paths.scenario.disruptions)]
    free[np.isin(paths.row, failed)] = False
    arriving = paths.reaches[[row for row in boarding if paths.arrives[row]]]
    deadline[arriving] = paths.time[arriving]
    early, late = (paths.time - now) * free, (deadline - paths.time).clip(min=0) * free
    early[paths.leaves[paths.runs]] = 0
    if (running := running_so_far(paths.network, paths.scenario)) is not None:
        arrivals, forecast = (
            paths.reaches[paths.runs + 1],
            running.forecasts[paths.runs + 1, ARRIVAL],
        )
        early[arrivals] = np.minimum(early[arrivals], paths.time[arrivals] - forecast)
    return Slack(paths.arcs.carry(early), paths.arcs.backwards().carry(late))


def open_period(paths: Paths, recovery: int) -> tuple[int, int]:
    """The last moment of decision, and the end of the recovery."""
    network, scenario = paths.network, paths.scenario
    if not (moments := open_moments(network, scenario)):
        return 0, UNBOUNDED
    last_end = recovery_start(network, scenario, scenario.disruptions, moments[-1])
    return moments[-1], last_end + max(recovery, paths.rules.recovery)


def punctuality(paths: Paths) -> Deadlines:
    calls, runs = paths.network.calls, paths.runs
    threshold = (paths.scenario.flexibility or Flexibility()).threshold
    yield paths.leaves[runs], calls.departure[runs] + threshold
    yield paths.reaches[runs + 1], calls.arrival[runs + 1] + threshold


def closed_tracks(paths: Paths) -> Deadlines:
    network, disruptions = paths.network, paths.scenario.disruptions
    blocked = (
        blocked_track(network, failure, paths.plan.line_track.item(failure.run))
        for failure in failures_of(network, disruptions)
    )
    for closure in (*closures(network, disruptions), *blocked):
        rows = _runs_before(paths, closure.section, closure.start)
        closed = np.isin(paths.plan.line_track[rows], list(closure.tracks))
        yield paths.leaves[rows[closed]], closure.start - 1


def speed_limits(paths: Paths) -> Deadlines:
    for limit in slowdowns(paths.network, paths.scenario.disruptions):
        rows = _runs_before(paths, limit.section, limit.start)
        yield paths.leaves[rows[paths.least_running[rows] < limit.seconds]], limit.start - 1


def kept_connections(paths: Paths) -> Deadlines:
    plan = paths.plan
    for connection in paths.network.connections:
        _, arrives, leaves = transfer_rows(paths.network, connection)
        made = paths.arrives[arrives] and not plan.skipped[[arrives, leaves]].any()
        latest = plan.departure.item(leaves) - connection.transfer_time
        if made and plan.arrival[arrives] <= latest:
            yield paths.reaches[[arrives]], latest


def pinned_orders(paths: Paths) -> Deadlines:
    for _, pin, ahead, behind in binding_pins(paths.network, paths.scenario):
        if isinstance(pin, OrderPin):
            yield paths.leaves[[ahead]], paths.plan.departure.item(behind) - 1


def _runs_before(paths: Paths, section: int, time: int) -> Ints:
    on_it = paths.departs & (paths.network.calls.section == section)
    return np.flatnonzero(on_it & (paths.plan.departure < time))
