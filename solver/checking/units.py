"""Rules on units: they never appear or vanish, and they turn only where and when they can."""

import numpy as np

from solver.checking.case import Case
from solver.checking.columns import rows
from solver.checking.verdict import Findings
from solver.checking.wording import apart, clock
from solver.model.network.call_table import ABSENT, Flags, Ints
from solver.model.scenario.disruptions import has_possession


def unit_source(case: Case) -> Findings:
    """A train that starts has exactly one unit."""
    turns = case.turns
    units = np.bincount(turns.departing, minlength=len(case.planned))
    others = (case.enters_service != ABSENT).astype(np.int64) + (case.actual.spare & case.starts)
    for row in rows(case.starts & ~case.seen_leaving & (units + others == 0)):
        yield f"{_leaving(case, row)} without a unit; no train turns to it there", case.trains(row)
    for row in rows((others > 0) & (units + others > 1)):
        yield (
            f"{_leaving(case, row)} with two units; give it one of a turn, unit_of and spare",
            case.trains(row),
        )
    for row in rows(units > 1):
        feeders = turns.arriving[turns.departing == row].tolist()
        yield (
            f"{_leaving(case, row)} with the units of trains "
            f"{' and '.join(map(case.train, feeders))}; it can take only one",
            case.trains(*feeders, row),
        )


def unused_unit(case: Case) -> Findings:
    """A unit enters service once, where its first train was to start and no sooner than that.

    Before a possession, it may instead be brought to any yard, and then leaves at any time.
    """
    planned, starts = case.planned, np.flatnonzero(case.enters_service != ABSENT)
    starts = starts[np.argsort(case.actual.departure[starts], kind="stable")]
    first = planned.first[case.enters_service[starts]]
    _, taken, unit = np.unique(first, return_index=True, return_inverse=True)
    taker, group = starts[taken[unit]], _turn_groups(case)
    is_placed = has_possession(case.disruptions)
    moved = planned.station[first] != planned.station[starts]
    borrowed = (starts != first) & (not is_placed)
    for broken, reason in (
        (case.has_feeder[first], "that train was to get its unit from a turn"),
        (moved & ~(is_placed & case.has_yard[starts]), "that unit is at {station}"),
        (
            borrowed & (case.actual.departure[starts] < planned.departure[first]),
            "that unit is not due until {due}",
        ),
        (group[first] != group[starts], f"they are not of the same {case.rules.turn_between}"),
        (taker != starts, "that unit has left as train {taker}"),
    ):
        for at in rows(broken & ~case.seen_leaving[starts]):
            why = reason.format(
                station=case.station(first[at]),
                due=clock(planned.departure[first[at]]),
                taker=case.train(taker[at]),
            )
            yield (
                f"{_leaving(case, starts[at])} with the unit of train {case.train(first[at])}, "
                f"but {why}",
                case.trains(starts[at], first[at]),
            )


def spare_unit(case: Case) -> Findings:
    """No station gives out more spare units than stand by there."""
    left = [station.spares for station in case.network.stations.values()]
    for row in sorted(rows(case.actual.spare & case.starts), key=case.actual.departure.item):
        left[case.planned.station[row]] -= 1
        if left[case.planned.station[row]] < 0:
            yield f"{_leaving(case, row)} with a spare unit, but none is left", case.trains(row)


def stabling(case: Case) -> Findings:
    """A unit that does not turn is stabled at a yard, or at its train's last station."""
    allowed = case.is_last | case.has_yard | np.roll(case.fails, 1) | case.put_away
    for row in rows(case.stabled & ~allowed):
        yield (
            f"train {case.train(row)} stops short at {case.station(row)} at "
            f"{clock(case.actual.arrival[row])}, where there is no yard, and turns to no train",
            case.trains(row),
        )


def turn_link(case: Case) -> Findings:
    """The train that a unit turns to starts at that station."""
    dangling = case.ends & ~case.stabled
    dangling[case.turns.arriving] = False
    for row in rows(dangling):
        onward = case.planned.train_ids[case.actual.turns_to[row]]
        yield (
            f"train {case.train(row)} turns to train {onward} at {case.station(row)} at "
            f"{clock(case.actual.arrival[row])}, but {onward} does not start there",
            (case.train(row), onward),
        )


def turn_time(case: Case) -> Findings:
    """A turn takes `turn_time`, or its planned gap if that is less; by the yard it takes more."""
    turns, needed = case.turns, shortest_turns(case)
    ends, starts = turns.arriving, turns.departing
    gap = case.actual.departure[starts] - case.actual.arrival[ends]
    for turn in rows((gap < needed) & ~case.seen_leaving[starts]):
        yield (
            f"{_leaving(case, starts[turn])}, {apart(gap[turn])} its unit arrives as train "
            f"{case.train(ends[turn])}; the turn{' by the yard' if turns.yard[turn] else ''} "
            f"needs {needed[turn]} s",
            case.trains(ends[turn], starts[turn]),
        )


def shortest_turns(case: Case) -> Ints:
    """For each entry of `case.turns`."""
    turns, full = case.turns, case.rules.turn_time
    planned_gap = case.planned.departure[turns.departing] - case.planned.arrival[turns.arriving]
    needed = np.where(turns.planned, np.minimum(planned_gap, full), full) * ~turns.runs_on
    return np.maximum(needed, case.yard_time[turns.arriving] * turns.yard)


def turn_place(case: Case) -> Findings:
    """An unplanned turn needs a turning station, and a turn by the yard needs a yard."""
    turns = case.turns
    sets_back = case.planned.of_kind("empty")[turns.departing] & case.measures.setting_back
    yield from bad_turns(
        case,
        turns.new & ~case.allows_turns[turns.arriving] & ~sets_back,
        "no unit can reverse there",
    )
    yield from bad_turns(
        case, turns.yard & ~case.has_yard[turns.arriving], "there is no yard to go by"
    )


def turn_direction(case: Case) -> Findings:
    """After an unplanned turn, the unit leaves the way it came."""
    turns = case.turns
    onward = case.came_from[turns.arriving] != case.heads_to[turns.departing]
    yield from bad_turns(case, turns.new & onward, "it does not leave the way it came")


def turn_between(case: Case) -> Findings:
    """An unplanned turn stays within a line or a category, as the rule `turn_between` says."""
    turns, group, kind = case.turns, _turn_groups(case), case.rules.turn_between
    differs = group[turns.arriving] != group[turns.departing]
    yield from bad_turns(case, ~turns.planned & differs, f"they are not of the same {kind}")


def _turn_groups(case: Case) -> Ints:
    """By call: a number that trains share if they may share a unit."""
    planned = case.planned
    by_train = {"line": planned.line, "category": planned.category, "any": 0 * planned.line}
    return by_train[case.rules.turn_between][planned.train]


def turn_track(case: Case) -> Findings:
    """A unit that does not go by the yard leaves from the track on which it arrived."""
    turns, track = case.turns, case.actual.track
    for end, start in turns.where(~turns.yard & (track[turns.arriving] != track[turns.departing])):
        yield (
            f"{_turning(case, end, start)}, but arrives on track {track[end]} "
            f"and leaves from track {track[start]} without going by a yard",
            case.trains(end, start),
        )


def bad_turns(case: Case, chosen: Flags, reason: str) -> Findings:
    """One finding for each chosen entry of `case.turns`."""
    for end, start in case.turns.where(chosen):
        yield f"{_turning(case, end, start)}, but {reason}", case.trains(end, start)


def _turning(case: Case, end: int, start: int) -> str:
    return (
        f"train {case.train(end)} turns to train {case.train(start)} at {case.station(end)} "
        f"at {clock(case.actual.arrival[end])}"
    )


def _leaving(case: Case, row: int) -> str:
    when = clock(case.actual.departure[row])
    return f"train {case.train(row)} leaves {case.station(row)} at {when}"
