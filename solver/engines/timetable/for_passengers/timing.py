"""What passengers see of an event graph's plans."""

import numpy as np

from solver.engines.timetable.graph.records import FOREVER, STAY, TURN, EventGraph
from solver.engines.timetable.problem.decision_problem import DecisionProblem
from solver.engines.timetable.search.proposals import Calling
from solver.model.network.call_table import ABSENT, CallTable, Flags
from solver.model.scenario.trial import Timing


def calling_of(problem: DecisionProblem, graph: EventGraph) -> Calling:
    """Passengers stay aboard through a diversion. A train that waits at a platform stops there."""
    calls, links = problem.network.calls, graph.links
    tail, head = (graph.events["row"][links[end]] for end in ("tail", "head"))
    stays = links["kind"] == STAY
    carries_on = stays | ((links["kind"] == TURN) & (calls.known_as[tail] == calls.known_as[head]))
    stops = ((calls.stop[tail] | calls.stop[head]) & ~links["skips"]) | ~carries_on
    is_pass = ~calls.added & (calls.arrival == calls.departure)
    may_stop = stays & is_pass[tail] & problem.tracks.has_platform[links["pool"]]
    opens_after = np.where(may_stop, max(1, problem.rules.min_dwell), FOREVER)
    return Calling(carries_on, np.where(stops, 0, opens_after), _may_open(calls))


def settled_timing(problem: DecisionProblem) -> Timing:
    """Of the past and the frozen trains. The open runs are left out."""
    calls, plan, onward = problem.network.calls, problem.earlier, problem.onward_row
    is_open = np.roll(problem.open_runs, 1)
    carries_on = (onward != ABSENT) & (calls.known_as[onward] == calls.known_as)
    carries_on &= ~is_open & ~problem.present
    has_stopped = (calls.arrival == calls.departure) & ~calls.added
    has_stopped &= plan.departure - plan.arrival >= max(1, problem.rules.min_dwell)
    has_stopped &= problem.tracks.has_platform[problem.tracks.pool_of(plan.station, plan.track)]
    return Timing(
        arrival=np.where(is_open, ABSENT, plan.arrival),
        departure=np.where(problem.open_runs, ABSENT, plan.departure),
        onward=np.where(carries_on, onward, ABSENT),
        doors=(calls.stop & ~plan.skipped) | has_stopped | (~carries_on & _may_open(calls)),
    )


def _may_open(calls: CallTable) -> Flags:
    may_open: Flags = calls.stop | ((calls.arrival != ABSENT) & (calls.departure != ABSENT))
    return may_open
