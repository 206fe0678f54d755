"""The links by which a train gets its unit or gives it up: turns, the yard and stabling."""

import numpy as np

from solver.engines.timetable.graph.events import Events
from solver.engines.timetable.graph.records import (
    APPEAR,
    ARRIVAL,
    DEPARTURE,
    FOREVER,
    IDLE,
    NONE,
    STABLE,
    TURN,
    YARD_TURN,
    Records,
    chosen,
    new_links,
)
from solver.engines.timetable.graph.turn_candidates import TurnCandidates
from solver.model.network.call_table import ABSENT, Flags, Ints
from solver.rules.minimum_times import least_turns, least_yard_turns

# Among plans of one cost, a turn as planned is liked best, and a spare or a moved unit least.
_NEW_TURN, _OTHER_UNIT, _SPARE_UNIT = 4, 4, 12


def appear_links(events: Events, onward: TurnCandidates) -> tuple[Records, Records]:
    """An unused unit stays where it is, or enters service."""
    problem, (unit, row) = events.problem, onward.entries
    entry, head = events.standing_at(DEPARTURE, row)
    way, pool, _ = events.pools(head, _starts_at_platform(events, row[entry]))
    unit, row, head = unit[entry[way]], row[entry[way]], head[way]
    is_spare = onward.origins.unit_of == NONE
    planned = ~is_spare[unit] & (onward.origins.row[unit] == row)
    station = problem.network.calls.station
    is_fetched = is_spare[unit] | (station[onward.origins.row[unit]] != station[row])
    appearing = new_links(
        APPEAR,
        events.origins[unit],
        head=head,
        cost=problem.weight("spare_unit")[row] * is_spare[unit],
        dislike=np.where(is_fetched, _SPARE_UNIT, _OTHER_UNIT * ~planned),
        planned=planned,
        pool_out=pool,
        headway=_headway(events, row),
        restarts_after=_run_before(events, row),
    )
    return new_links(IDLE, events.origins, planned=is_spare), appearing


def stable_links(events: Events, onward: TurnCandidates) -> Records:
    rows = onward.arrivals[(_may_stable(events) & (onward.fixed == ABSENT))[onward.arrivals]]
    calls, (call, tail) = events.problem.network.calls, events.standing_at(ARRIVAL, rows)
    last = calls.departure == ABSENT
    problem, row = events.problem, rows[call]
    makes_do = problem.failed_runs[row - 1] & problem.tracks.lacks_platform(row)
    way, pool, _ = events.pools(tail, (calls.stop | ~last)[row] & ~makes_do)
    row = rows[call[way]]
    has_next = onward.planned[row] != ABSENT
    return new_links(
        STABLE,
        tail[way],
        cost=problem.cut_cost[row],
        dislike=has_next,
        planned=last[row] & ~has_next,
        pool=pool,
        headway=_headway(events, row),
        cuts_off=events.run_at[row],
    )


def turn_links(events: Events, onward: TurnCandidates) -> tuple[Records, Records]:
    """The turns at the platform, and those by the yard."""
    problem, calls, rules = events.problem, events.problem.network.calls, events.problem.rules
    turn, tail = events.standing_at(ARRIVAL, onward.turns[0])
    pair, head = events.standing_at(DEPARTURE, onward.turns[1][turn])
    way, pool, _ = events.pools(tail[pair], True)
    tail, head = tail[pair[way]], head[way]
    row, start = events.row[tail], events.row[head]

    planned, headway = onward.planned[row] == start, _headway(events, row)
    least = least_turns(rules, calls.departure[start] - calls.arrival[row], planned)
    yard_time = least_yard_turns(rules, headway)
    # Where this unit can be stabled and a fresh one appear, only a quick turn gains anything.
    quick = onward.keeps_own_unit[start] & (_may_stable(events) & (onward.fixed < 0))[row]
    most = np.where(quick, yard_time, FOREVER)
    turns = new_links(
        TURN,
        tail,
        head=head,
        least=least,
        most=most,
        cost=(problem.weight("new_turn") + problem.off_pattern)[row] * ~planned
        + problem.cut_cost[row],
        dislike=_NEW_TURN * ~planned,
        planned=planned,
        pool=pool,
        headway=headway,
        cuts_off=events.run_at[row],
        restarts_after=_run_before(events, start),
    )
    layover = events.table["earliest"][head] - events.table["latest"][tail]
    at_platform = (np.maximum(least, layover) <= most) & ~problem.left_track[row]

    allowed = (planned | problem.scenario.measures.yard_turns) & problem.has_yard[row] & ~quick
    allowed = np.flatnonzero(allowed)
    way, pool_out, _ = events.pools(head[allowed], _starts_at_platform(events, start[allowed]))
    by_yard = chosen(turns, allowed[way])
    by_yard["kind"], by_yard["pool_out"] = YARD_TURN, pool_out
    by_yard["least"] = np.maximum(least, yard_time)[allowed[way]]
    by_yard["dislike"] += 1
    return chosen(turns, at_platform), by_yard


def _may_stable(events: Events) -> Flags:
    """A failed unit is put away wherever it comes in, and so is that of a cancelled train."""
    problem, calls = events.problem, events.problem.network.calls
    is_last = calls.departure == ABSENT
    put_away = problem.running.put_away if problem.running else False
    allowed: Flags = problem.has_yard | is_last | np.roll(problem.failed_runs, 1) | put_away
    # An added train runs whole, and leaves its unit only where the timetable could.
    terminals = set(calls.station[is_last & ~calls.added].tolist()) if calls.additions else set()
    for kind, first, last, _, _, rejoins in calls.additions:
        is_terminal = problem.has_yard[last] or calls.station[last] in terminals
        allowed[first:last] = False
        allowed[last] = is_last[rejoins] if kind == "diversion" else kind == "extra" or is_terminal
    return allowed


def _starts_at_platform(events: Events, rows: Ints) -> Flags:
    calls = events.problem.network.calls
    return calls.stop[rows] | (calls.arrival[rows] != ABSENT)


def _run_before(events: Events, rows: Ints) -> Ints:
    """The run that is cancelled if a train starts at each of these calls."""
    return np.where(
        events.problem.network.calls.arrival[rows] == ABSENT, NONE, events.run_at[rows - 1]
    )


def _headway(events: Events, rows: Ints) -> Ints:
    return events.problem.tracks.headway[events.problem.network.calls.station[rows]]
