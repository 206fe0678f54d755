"""Fitting a stage to its pins: which of them it takes on, and the recovery that they need."""

from dataclasses import replace

from solver.engines.timetable.problem.decision_problem import Stage
from solver.engines.timetable.problem.pin_requirements import Demands, is_met
from solver.model.clock import short_clock
from solver.model.network.call_table import ABSENT
from solver.model.scenario.pin_rows import PlacedPin, pin_period
from solver.model.scenario.pins import HoldPin, OrderPin, TrackPin, TurnPin, station_name


def with_pins_inside_recovery(stage: Stage) -> Stage:
    """A train that a pin changes cannot also keep its times. A later decision may see to that."""
    calls, later, until = stage.network.calls, set(), 0
    for placed in stage.pins:
        held = placed.pin.until if isinstance(placed.pin, HoldPin) else 0
        outside = stage.beyond_recovery[[placed.row, placed.other]].any() or held > stage.recovered
        if outside and not is_met(calls, stage.earlier, placed):
            start, end = pin_period(stage.network, placed)
            if stage.next_moment is not None and start >= stage.next_moment:
                later.add(placed.number)
            else:
                until = max(until, end + max(stage.rules.recovery, 1))
    if until:
        recovery = stage.recovery + -(-max(0, until - stage.recovered) // 60) * 60
        stage = replace(stage, recovery=recovery, recovery_for_pins=recovery)
    return replace(stage, left_out=stage.left_out | later) if later else stage


def with_pins_put_off(stage: Stage) -> Stage | None:
    """Without those that the next decision could still see to, if there are any.

    Such a pin may make sense only once the next disruption is known.
    """
    if stage.next_moment is None:
        return None
    due = stage.next_moment - stage.rules.max_delay
    later = {at.number for at in stage.pins if pin_period(stage.network, at)[1] >= due}
    return replace(stage, left_out=stage.left_out | later) if later else None


def overtaken_by_events(stage: Stage, placed: PlacedPin) -> str | None:
    """What has happened by now that a pin goes against, if anything."""
    _, pin, row, other = placed
    plan, calls = stage.earlier, stage.network.calls
    asked = Demands(calls, [placed])
    for run in (asked.cancelled & stage.departed).nonzero()[0].tolist():
        return _left(stage, run)
    for run in (asked.required & stage.lost_runs).nonzero()[0].tolist():
        return f"{_named(stage, run, 'was cancelled from')}, and that cannot be undone"
    match pin:
        case TurnPin() if not is_met(calls, plan, placed):
            if stage.departed[other]:
                return f"{_left(stage, other)} with another unit"
            if stage.arrived[row] and not stage.present[row]:
                return f"the unit of {_named(stage, row, 'has already left')} as another train"
            if stage.left_track[row] and not stage.has_yard[row]:
                return f"the unit of {_named(stage, row, 'has already been stabled at')}"
        case HoldPin() if stage.departed[row] and plan.departure[row] < pin.until:
            return _left(stage, row)
        case TrackPin() if stage.arrived[row] or stage.departed[row]:
            if plan.track[row] != pin.track:
                return _named(stage, row, f"has already taken track {plan.track[row]} at")
        case TrackPin() if ABSENT not in (calls.arrival[row], calls.departure[row]):
            if stage.lost_runs[[row - 1, row]].all():
                return f"{_named(stage, row, 'was cancelled at')}, and that cannot be undone"
        case OrderPin() if stage.departed[other] and not is_met(calls, plan, placed):
            return _left(stage, other)
    return None


def _left(stage: Stage, row: int) -> str:
    return f"{_named(stage, row, 'left')} at {short_clock(stage.earlier.departure.item(row))}"


def _named(stage: Stage, row: int, verb: str) -> str:
    calls = stage.network.calls
    station = station_name(stage.network, calls.station_ids[calls.station[row]])
    return f"train {calls.train_ids[calls.train[row]]} {verb} {station}"
