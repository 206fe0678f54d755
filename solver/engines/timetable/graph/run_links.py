"""The links of a train that keeps its unit: runs between stations and stays at them."""

from itertools import pairwise

import numpy as np

from solver.engines.timetable.graph.events import EITHER, PASSES, STANDS, Events
from solver.engines.timetable.graph.records import (
    ARRIVAL,
    DEPARTURE,
    FOREVER,
    HAND_OVER,
    RUN,
    STAY,
    Records,
    new_links,
)
from solver.engines.timetable.graph.turn_candidates import TurnCandidates
from solver.engines.timetable.problem.decision_problem import DecisionProblem
from solver.model.network.call_table import Ints
from solver.model.scenario.closures import Closure, Slowdown, closures
from solver.runtime.arrays import spans


def run_links(events: Events, first_line: Ints) -> tuple[Records, Records]:
    """One link for each line track, manner of the two calls, and period of unchanged speed.

    A frozen train has only a link that hands it a unit.
    """
    problem, calls, rules = events.problem, events.problem.network.calls, events.problem.rules
    frozen = problem.frozen[problem.run_rows]
    _, waiting = events.at(DEPARTURE, problem.run_rows[frozen])
    handing_over = new_links(HAND_OVER, waiting, run=events.run_at[events.row[waiting]])

    row, track, tail, head = _ways_to_run(events, problem.run_rows[~frozen])
    line = first_line[calls.section[row]] + track - 1
    first, periods = _periods(problem, first_line)
    # A failed run has periods of its own, as it does not block itself.
    own = line.copy()
    for place, failed in enumerate(problem.blocked_tracks):
        own[row == failed] = first_line[-1] + place
    # A train that was seen to enter has done so, also where the track is closed.
    seen = problem.seen_leaving[row]
    way, period = spans(first[own], np.where(seen, first[own] + 1, first[own + 1]))
    opens, closes, crawl = periods[period].T
    for at in np.flatnonzero(seen[way]).tolist():
        opens[at], closes[at], crawl[at] = -FOREVER, FOREVER, _crawl(problem, row.item(way[at]))
    row, track, tail, head, line = (column[way] for column in (row, track, tail, head, line))

    planned = calls.arrival[row + 1] - calls.departure[row]
    fastest = problem.least_runs[row]
    starting, braking = rules.start_loss * events.loss(tail), rules.brake_loss * events.loss(head)
    # A train that left before anything was known keeps its time.
    braking = np.where(calls.departure[row] < problem.first_start, np.minimum(braking, 0), braking)
    slowest = np.maximum(planned, crawl) + rules.start_loss + rules.brake_loss
    wrong_way = events.runs_wrong_way(row, track)
    running = new_links(
        RUN,
        tail,
        head=head,
        least=np.maximum(fastest + starting + braking, crawl),
        most=np.where(problem.departed[row], FOREVER, slowest + rules.max_extra_run),
        opens=opens,
        closes=closes,
        dislike=2 * wrong_way + (track != problem.earlier.line_track[row]),
        planned=~wrong_way,
        run=events.run_at[row],
        line=line,
        headway=problem.headways[calls.section[row]],
    )
    return running[opens <= events.table["latest"][tail]], handing_over


def _crawl(problem: DecisionProblem, row: int) -> int:
    """The time that speed limits impose on a run that is under way."""
    section, entered = problem.network.calls.section[row], problem.earlier.departure[row]
    limits = (at for at in problem.slowdowns if at.section == section)
    return max((at.seconds for at in limits if at.start <= entered < at.end), default=0)


def _ways_to_run(events: Events, rows: Ints) -> tuple[Ints, Ints, Ints, Ints]:
    """Each run's line tracks, each with a departure and an arrival that suit it."""
    problem = events.problem
    run, track = spans(np.ones_like(rows), events.section_tracks[rows] + 1)
    row = rows[run]
    free = events.may_run_wrong_way[row] | ~events.runs_wrong_way(row, track)
    settled = (problem.departed | problem.failed_runs)[row]
    allowed = np.where(settled, track == problem.earlier.line_track[row], free)
    row, track = row[allowed], track[allowed]
    way, tail = events.at(DEPARTURE, row)
    pair, head = events.at(ARRIVAL, row[way] + 1)
    row, track, tail = row[way[pair]], track[way[pair]], tail[pair]
    # Without switches, a train is on the side of the station that its line track leads to.
    wrong_way, fits = events.runs_wrong_way(row, track), np.ones(len(row), dtype=np.bool_)
    for end in (tail, head):
        fits &= ~events.switchless[events.row[end]] | (events.wrong_side[end] == wrong_way)
    return row[fits], track[fits], tail[fits], head[fits]


def _periods(problem: DecisionProblem, first_line: Ints) -> tuple[Ints, Ints]:
    """Where the periods of each line track and then of each failed run start, and the periods.

    A period has the first and last second at which it can be entered, and the least running time.
    """
    blocked = problem.blocked_tracks.values()
    closed = [*closures(problem.network, problem.known), *blocked]
    slowed = problem.slowdowns

    def of_track(
        section: int, track: int, but: Closure | None = None
    ) -> list[tuple[int, int, int]]:
        shut = [at for at in closed if at.section == section and track in at.tracks]
        slow = [at for at in slowed if at.section == section]
        return _open_periods([at for at in shut if at is not but], slow)

    by_line = [[(-FOREVER, FOREVER, 0)]] * first_line[-1]
    for section in {at.section for at in closed} | {at.section for at in slowed}:
        for track, line in enumerate(range(first_line[section], first_line[section + 1]), start=1):
            by_line[line] = of_track(section, track)
    by_line += [of_track(at.section, min(at.tracks), but=at) for at in blocked]
    periods = np.array([period for own in by_line for period in own], dtype=np.int64)
    return np.cumsum([0, *map(len, by_line)]), periods


def _open_periods(shut: list[Closure], slowed: list[Slowdown]) -> list[tuple[int, int, int]]:
    windows: list[Closure | Slowdown] = [*shut, *slowed]
    changes = {time for window in windows for time in (window.start, window.end)}
    return [
        (start, end - 1, max((s.seconds for s in slowed if s.start <= start < s.end), default=0))
        for start, end in pairwise([-FOREVER, *sorted(changes), FOREVER])
        if not any(closure.start <= start < closure.end for closure in shut)
    ]


def stay_links(events: Events, onward: TurnCandidates) -> Records:
    """A train arrives and goes on: it stops, passes, waits or skips its stop."""
    problem, calls = events.problem, events.problem.network.calls
    rows = onward.arrivals[onward.fixed[onward.arrivals] < 0]
    rows = rows[~(problem.departed | problem.left_track)[rows]]
    call, tail = events.at(ARRIVAL, rows)
    pair, head = events.at(DEPARTURE, rows[call])
    tail = tail[pair]
    same = events.manner[tail] == events.manner[head]
    same &= events.wrong_side[tail] == events.wrong_side[head]
    # Each pair of events comes twice: as planned, and with a stop skipped or added.
    tail, head = np.repeat(tail[same], 2), np.repeat(head[same], 2)
    row, manner, changed = events.row[tail], events.manner[tail], np.arange(len(tail)) % 2 == 1
    is_there = problem.arrived[row] & problem.scenario.is_observed
    stop, extra_stops = calls.stop[row], problem.scenario.measures.extra_stops | is_there
    extra_stop, skip_stop = problem.weight("extra_stop")[row], problem.weight("skip_stop")[row]
    waits_freely = ~events.is_pass[row] | ((manner == EITHER) & extra_stops & (extra_stop == 0))
    waits_freely &= ~stop
    stands = (stop != changed) | waits_freely
    allowed = (manner != np.where(stands, PASSES, STANDS)) & (
        ~changed | np.where(stop, problem.may_skip[row], extra_stops & ~waits_freely)
    )

    ways = np.flatnonzero(allowed & (changed | ~problem.dropped_stops[row]))
    way, pool, rank = events.pools(tail[ways], (stop & ~changed)[ways])
    way = ways[way]
    return new_links(
        STAY,
        tail[way],
        head=head[way],
        least=np.where(stop, problem.least_dwells[row] * ~changed, changed)[way],
        most=FOREVER * (stands | problem.dropped_stops[row])[way],
        cost=(np.where(stop, skip_stop, extra_stop) * changed)[way],
        dislike=rank + 2 * (stop & changed)[way],
        pool=pool,
        headway=problem.tracks.headway[calls.station[row[way]]],
        skips=(stop & changed)[way],
    )
