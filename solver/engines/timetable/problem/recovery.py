"""Loosening a problem: a longer recovery, and putting off the pins that cannot hold yet."""

from dataclasses import replace

from solver.engines.timetable.problem.decision_problem import DecisionProblem
from solver.engines.timetable.problem.pin_requirements import PinRequirements, is_met
from solver.model.clock import short_clock
from solver.model.network.call_table import ABSENT
from solver.model.network.network import station_name
from solver.model.scenario.closures import held_departures
from solver.model.scenario.pin_rows import PlacedPin, pin_period
from solver.model.scenario.pins import HoldPin, OrderPin, TrackPin, TurnPin

_LEAST_LENGTHENING = 1800


def lengthened(problem: DecisionProblem) -> DecisionProblem:
    """Twice the recovery."""
    return replace(problem, recovery=problem.recovery + max(problem.recovery, _LEAST_LENGTHENING))


def with_delays_inside_recovery(problem: DecisionProblem) -> DecisionProblem:
    """A train that is given a delay cannot also keep its times."""
    calls = problem.network.calls
    held = list(held_departures(problem.network, problem.known))
    short = calls.departure[calls.first[calls.train[held]]].max(initial=0) + 1 - problem.recovered
    return (
        replace(problem, recovery=problem.recovery + -(-int(short) // 60) * 60)
        if short > 0
        else problem
    )


def with_pins_inside_recovery(problem: DecisionProblem) -> DecisionProblem:
    """A train that a pin changes cannot also keep its times. A later decision may see to that."""
    calls, later, until = problem.network.calls, set(), 0
    for placed in problem.pins:
        held = placed.pin.until if isinstance(placed.pin, HoldPin) else 0
        outside = (
            problem.beyond_recovery[[placed.row, placed.other]].any() or held > problem.recovered
        )
        if outside and not is_met(calls, problem.earlier, placed):
            start, end = pin_period(problem.network, placed)
            if problem.next_moment is not None and start >= problem.next_moment:
                later.add(placed.number)
            else:
                until = max(until, end + max(problem.rules.recovery, 1))
    if until:
        recovery = problem.recovery + -(-max(0, until - problem.recovered) // 60) * 60
        problem = replace(problem, recovery=recovery, recovery_for_pins=recovery)
    return replace(problem, left_out=problem.left_out | later) if later else problem


def with_pins_put_off(problem: DecisionProblem) -> DecisionProblem | None:
    """Without those that the next decision could still see to, if there are any.

    Such a pin may make sense only once the next disruption is known.
    """
    if problem.next_moment is None:
        return None
    due = problem.next_moment - problem.rules.max_delay
    later = {at.number for at in problem.pins if pin_period(problem.network, at)[1] >= due}
    return replace(problem, left_out=problem.left_out | later) if later else None


def missed_breakdowns(problem: DecisionProblem) -> list[str]:
    """A train that was expected to be late may have left the section before it is to fail."""
    return [
        f"{_named(problem, row, 'reaches')} at {short_clock(problem.earlier.arrival.item(row))}, "
        f"before it is to fail at {short_clock(failure.breakdown.start)}; choose an earlier start"
        for failure in problem.failures
        if problem.arrived[row := failure.run + 1]
        and problem.earlier.arrival[row] < failure.breakdown.start
    ]


def overtaken_by_events(problem: DecisionProblem, placed: PlacedPin) -> str | None:
    """What has happened by now that a pin goes against, if anything."""
    _, pin, row, other = placed
    plan, calls = problem.earlier, problem.network.calls
    asked = PinRequirements(calls, [placed])
    for run in (asked.cancelled & problem.departed).nonzero()[0].tolist():
        return _left(problem, run)
    for run in (asked.required & problem.lost_runs).nonzero()[0].tolist():
        return f"{_named(problem, run, 'was cancelled from')}, and that cannot be undone"
    match pin:
        case TurnPin() if not is_met(calls, plan, placed):
            if problem.departed[other]:
                return f"{_left(problem, other)} with another unit"
            if problem.arrived[row] and not problem.present[row]:
                return f"the unit of {_named(problem, row, 'has already left')} as another train"
            if problem.left_track[row] and not problem.has_yard[row]:
                return f"the unit of {_named(problem, row, 'has already been stabled at')}"
        case HoldPin() if problem.departed[row] and plan.departure[row] < pin.until:
            return _left(problem, row)
        case TrackPin() if problem.arrived[row] or problem.departed[row]:
            if plan.track[row] != pin.track:
                return _named(problem, row, f"has already taken track {plan.track[row]} at")
        case TrackPin() if ABSENT not in (calls.arrival[row], calls.departure[row]):
            if problem.lost_runs[[row - 1, row]].all():
                return f"{_named(problem, row, 'was cancelled at')}, and that cannot be undone"
        case OrderPin() if problem.departed[other] and not is_met(calls, plan, placed):
            return _left(problem, other)
    return None


def _left(problem: DecisionProblem, row: int) -> str:
    return f"{_named(problem, row, 'left')} at {short_clock(problem.earlier.departure.item(row))}"


def _named(problem: DecisionProblem, row: int, verb: str) -> str:
    calls = problem.network.calls
    station = station_name(problem.network, calls.station_ids[calls.station[row]])
    return f"train {calls.train_ids[calls.train[row]]} {verb} {station}"
