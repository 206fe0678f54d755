"""Pins that plainly cannot hold together, whatever the other trains do, with the reason why."""

from collections.abc import Iterator, Sequence
from itertools import combinations

import numpy as np

from solver.engines.timetable.pins.earliest_times import timing_reason
from solver.engines.timetable.problem.decision_problem import DecisionProblem
from solver.engines.timetable.problem.pin_requirements import PinRequirements
from solver.engines.timetable.problem.recovery import overtaken_by_events
from solver.model.clock import short_clock
from solver.model.network import Network, Station
from solver.model.network.call_table import ABSENT, Flags
from solver.model.network.network import station_name
from solver.model.scenario.breakdown import failures_of, lost_runs
from solver.model.scenario.closures import single_track_stretches
from solver.model.scenario.pin_rows import PlacedPin, added_for
from solver.model.scenario.pins import (
    DivertPin,
    Pin,
    PinClashError,
    SetBackPin,
    TrackPin,
    TurnPin,
    pin_text,
)


def refuse_contradictions(problem: DecisionProblem) -> None:
    """Raise `PinClashError` with a set of pins from which none can be spared, if there is one."""
    for placed in problem.pins:
        if fact := overtaken_by_events(problem, placed):
            reason = f"everything before {short_clock(problem.now)} is past, and {fact}"
            raise _clash(problem, [placed], reason)
        for reason in _against_rules(problem, placed):
            raise _clash(problem, [placed], reason)
    # What is impossible without any pin is not their doing.
    if (
        not problem.pins
        or _reason(problem, problem.pins) is None
        or _reason(problem, []) is not None
    ):
        return
    clash = problem.pins
    for placed in problem.pins:
        if _reason(problem, rest := [other for other in clash if other is not placed]):
            clash = rest
    raise _clash(problem, clash, _reason(problem, clash) or "")


def listed(network: Network, pins: Sequence[Pin], numbers: Sequence[int]) -> str:
    """A line for each of these pins, numbered from 1."""
    return "\n".join(f"- Pin {number + 1}: {pin_text(network, pins[number])}" for number in numbers)


def cannot_hold(numbers: Sequence[int]) -> str:
    ending = {1: "cannot hold", 2: "cannot both hold"}.get(len(numbers), "cannot all hold")
    return f"{numbered(numbers).capitalize()} {ending}"


def numbered(numbers: Sequence[int]) -> str:
    *others, last = (str(number + 1) for number in numbers)
    return f"pins {', '.join(others)} and {last}" if others else f"pin {last}"


def _clash(problem: DecisionProblem, pins: Sequence[PlacedPin], reason: str) -> PinClashError:
    numbers = [placed.number for placed in pins]
    lines = listed(problem.network, problem.scenario.pins, numbers)
    return PinClashError(f"{cannot_hold(numbers)}: {reason}.\n{lines}", numbers)


def _reason(problem: DecisionProblem, pins: Sequence[PlacedPin]) -> str | None:
    asked = PinRequirements(problem.network.calls, pins)
    required = asked.required | problem.departed
    return (
        next(_direct(problem, pins), None)
        or next(_runs_both_ways(problem, asked, required), None)
        or timing_reason(problem, asked, _implied(problem, required))
    )


def _against_rules(problem: DecisionProblem, placed: PlacedPin) -> Iterator[str]:
    calls, measures = problem.network.calls, problem.scenario.measures
    if isinstance(placed.pin, TurnPin):
        if calls.planned_turns().get(placed.row) != placed.other:
            yield from _against_turning(problem, placed.row, placed.other)
    elif isinstance(placed.pin, TrackPin):
        yield from _against_track(problem, placed.row, placed.pin.track)
    elif isinstance(placed.pin, DivertPin) and not added_for(calls, placed):
        yield "no way round a blockage lies ahead of the train, within the limits on diversions"
    elif isinstance(placed.pin, SetBackPin) and not added_for(calls, placed):
        yield "the train comes to no platform between its last turning station and a blockage"
    yield from _against_breakdowns(problem, placed)
    if not measures.cancelling and PinRequirements(calls, [placed]).cancelled.any():
        yield "it cancels a run, and cancelling is switched off"


def _against_breakdowns(problem: DecisionProblem, placed: PlacedPin) -> Iterator[str]:
    asked = PinRequirements(problem.network.calls, [placed])
    for run in np.flatnonzero(problem.failing_runs).tolist():
        fails = f"{_train(problem, run)} fails on its way to {_place(problem, run + 1)}"
        if asked.cancelled[run]:
            yield f"{fails}, so that run takes place"
        elif run + 1 in asked.turns or (
            asked.required[run + 1] and problem.network.calls.departure[run + 1] != ABSENT
        ):
            yield f"{fails}, and its unit goes no further"


def _against_turning(problem: DecisionProblem, row: int, onward: int) -> Iterator[str]:
    calls, measures, station = (
        problem.network.calls,
        problem.scenario.measures,
        _station(problem, row),
    )
    place = station_name(problem.network, station.id)
    if not station.turn:
        yield f"no unit can reverse at {place}"
    if calls.station[row - 1] != calls.station[onward + 1]:
        yield f"a unit leaves the way it came, and {_train(problem, onward)} goes another way"
    if problem.turn_group[calls.train[row]] != problem.turn_group[calls.train[onward]]:
        yield f"the two trains are not of the same {problem.rules.turn_between}"
    short = calls.departure[row] != ABSENT or calls.arrival[onward] != ABSENT
    if not (measures.short_turning if short else measures.terminal_turns):
        yield "short-turning is switched off" if short else "new terminal turns are switched off"
    for category in (calls.categories[calls.category[calls.train[at]]] for at in (row, onward)):
        if station.id not in problem.scenario.turn_stations.get(category, (station.id,)):
            yield f"{category} trains may not turn at {place}"


def _against_track(problem: DecisionProblem, row: int, track: int) -> Iterator[str]:
    network, station = problem.network, _station(problem, row)
    calls, place = network.calls, station_name(network, station.id)
    stretches = single_track_stretches(network, problem.scenario.disruptions)
    sections = set(network.neighbours[station.id].values())
    if any(sections & stretch.sections for stretch in stretches):
        return  # it may come in on either side
    skips = problem.may_skip[row]
    for platform, reason in (
        (False, f"track {track} at {place} is for trains in the other direction"),
        (calls.stop[row] and not skips, f"track {track} at {place} has no platform for the stop"),
    ):
        pools = problem.tracks.pools(row, bool(platform))
        if not any(track in problem.tracks.members[pool] for pool in pools):
            yield reason


def _direct(problem: DecisionProblem, pins: Sequence[PlacedPin]) -> Iterator[str]:
    turns = [at for at in pins if isinstance(at.pin, TurnPin)]
    for one, other in combinations(turns, 2):
        if one.row == other.row and one.other != other.other:
            yield f"the unit of {_train(problem, one.row)} can turn into only one train"
        elif one.row != other.row and one.other == other.other:
            yield f"{_train(problem, one.other)} can take only one unit"
    tracks: dict[int, int] = {}
    for _, pin, row, _ in pins:
        if isinstance(pin, TrackPin) and tracks.setdefault(row, pin.track) != pin.track:
            yield f"{_train(problem, row)} can use only one track at {_place(problem, row)}"
    for _, _, row, onward in turns:
        arrived_on = problem.earlier.track[row] if problem.arrived[row] else None
        both = {tracks.get(row, arrived_on), tracks.get(onward)} - {None}
        if len(both) > 1 and not _station(problem, row).yard:
            place = _place(problem, row)
            yield f"a unit that turns at {place} stays on its track: there is no yard"


def _runs_both_ways(
    problem: DecisionProblem, asked: PinRequirements, required: Flags
) -> Iterator[str]:
    """A run that has to be made, and also to be left out."""
    calls = problem.network.calls
    for row in np.flatnonzero(required & asked.cancelled).tolist():
        run = f"{_place(problem, row)} to {_place(problem, row + 1)}"
        yield f"{_train(problem, row)} would have both to run from {run} and not to"
    left_out = asked.cancelled | problem.lost_runs
    for row in asked.tracks:
        if (left_out | (calls.departure == ABSENT))[[row - 1, row]].all():
            place = _place(problem, row)
            yield f"{_train(problem, row)} would have both to call at {place} and not to"
    implied = _implied(problem, required)
    can_end, can_start = _breaks(problem)
    for row in np.flatnonzero(implied & left_out).tolist():
        if implied[row - 1] and not can_end[row] and not left_out[row - 1]:
            trouble = "where its unit can neither turn nor be stabled"
            yield f"{_train(problem, row)} would have to end at {_place(problem, row)}, {trouble}"
        elif implied[row + 1] and not can_start[row + 1] and not left_out[row + 1]:
            trouble = "where no unit can turn into it"
            place = _place(problem, row + 1)
            yield f"{_train(problem, row)} would have to start at {place}, {trouble}"


def _breaks(problem: DecisionProblem) -> tuple[Flags, Flags]:
    """By row: whether the train could end there, and whether it could start there."""
    calls, stations = problem.network.calls, problem.network.stations.values()
    turn, yard = np.array([(at.turn, at.yard) for at in stations])[calls.station].T
    turn = turn & problem.scenario.measures.short_turning
    terminal = (calls.arrival == ABSENT) | (calls.departure == ABSENT)
    has_unit = problem.spares_left > 0
    has_unit[calls.station[problem.unused_units]] = True
    has_unit[calls.station[problem.departed & problem.earlier.takes_other_unit]] = True
    can_end = turn | yard | terminal | np.roll(problem.failing_runs, 1)
    return can_end, turn | terminal | has_unit[calls.station]


def _implied(problem: DecisionProblem, required: Flags) -> Flags:
    """A train that makes a run goes on to where it can end, and comes from where it can start."""
    runs = problem.network.calls.departure != ABSENT
    if not problem.scenario.measures.cancelling:
        network = problem.network
        return runs & ~lost_runs(network, failures_of(network, problem.scenario.disruptions))
    implied, (can_end, can_start) = required.copy(), _breaks(problem)
    while True:
        more = (np.roll(implied, 1) & ~can_end) | np.roll(implied & ~can_start, -1)
        if not (more & ~implied).any():
            return implied
        implied |= more


def _station(problem: DecisionProblem, row: int) -> Station:
    calls = problem.network.calls
    return problem.network.stations[calls.station_ids[calls.station[row]]]


def _place(problem: DecisionProblem, row: int) -> str:
    return station_name(problem.network, _station(problem, row).id)


def _train(problem: DecisionProblem, row: int) -> str:
    calls = problem.network.calls
    return f"train {calls.train_ids[calls.train[row]]}"
