"""The links of a train that keeps its unit: runs between stations and stays at them."""

import math
from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise, product

from solver.model.call_table import Ints
from solver.model.situation import Closure, Slowdown, closures, slowdowns
from solver.timetable.graph.events import Events, Manner
from solver.timetable.graph.records import FOREVER, HAND_OVER, RUN, STAY, Link


def run_links(events: Events, first_line: Ints) -> Iterator[Link]:
    """One link for each line track, manner of the two calls, and period of unchanged speed."""
    stage = events.stage
    closed: defaultdict[int, list[Closure]] = defaultdict(list)
    for closure in closures(stage.network, stage.known):
        closed[closure.section].append(closure)
    slowed: defaultdict[int, list[Slowdown]] = defaultdict(list)
    for slowdown in slowdowns(stage.network, stage.known):
        slowed[slowdown.section].append(slowdown)

    for row, run in events.run_at.items():
        if stage.frozen[row]:
            yield from (Link(HAND_OVER, tail, run=run) for tail in events.departures[row].values())
            continue
        section = stage.network.calls.section.item(row)
        for track in _line_tracks(events, row, stage.network.sections[section].tracks):
            periods = _periods(track, closed[section], slowed[section])
            yield from _runs_on_track(events, row, track, first_line.item(section), periods)


def _runs_on_track(
    events: Events, row: int, track: int, first_line: int, periods: list[tuple[int, int, int]]
) -> Iterator[Link]:
    stage, rules = events.stage, events.stage.rules
    own_headway = stage.network.sections[stage.network.calls.section[row]].headway
    planned = events.planned_arrival[row + 1] - events.planned_departure[row]
    fastest = planned - math.floor(round(planned * rules.supplement, 6))
    wrong_way = bool(events.runs_wrong_way(row, track))
    for (leaving, tail), (entering, head) in product(
        _on_side(events, row, events.departures[row], wrong_way),
        _on_side(events, row + 1, events.arrivals[row + 1], wrong_way),
    ):
        starting = rules.start_loss * events.loss(row, leaving)
        braking = rules.brake_loss * events.loss(row + 1, entering)
        if events.planned_departure[row] < stage.first_start:
            braking = min(braking, 0)  # it left before anything was known, and keeps its time
        for opens, closes, crawl in periods:
            if opens > events.all[tail].latest or closes < events.all[tail].earliest:
                continue
            slowest = max(planned, crawl) + max(0, starting) + max(0, braking)
            yield Link(
                RUN,
                tail,
                head,
                least=max(fastest + starting + braking, crawl),
                most=FOREVER if stage.departed[row] else slowest + rules.max_extra_run,
                opens=opens,
                closes=closes,
                dislike=2 * wrong_way + (track != stage.earlier.line_track[row]),
                planned=not wrong_way,
                run=events.run_at[row],
                line=first_line + track - 1,
                headway=rules.headway if own_headway is None else own_headway,
            )


def _on_side(
    events: Events, row: int, manners: dict[Manner, int], wrong_way: bool
) -> list[tuple[Manner, int]]:
    """Without switches, a train is on the side of the station that its line track leads to."""
    anywhere = not events.switchless[events.station[row]]
    return [item for item in manners.items() if anywhere or item[0].wrong_side == wrong_way]


def _line_tracks(events: Events, row: int, tracks: int) -> list[int]:
    if events.stage.departed[row]:
        return [events.stage.earlier.line_track.item(row)]
    either = row in events.wrong_way_runs
    return [at for at in range(1, tracks + 1) if either or not events.runs_wrong_way(row, at)]


def _periods(
    track: int, closed: list[Closure], slowed: list[Slowdown]
) -> list[tuple[int, int, int]]:
    """The first and last second at which the track can be entered, with the least running time."""
    if not closed and not slowed:
        return [(-FOREVER, FOREVER, 0)]
    shut = [closure for closure in closed if track in closure.tracks]
    windows: list[Closure | Slowdown] = [*shut, *slowed]
    changes = {time for window in windows for time in (window.start, window.end)}
    return [
        (start, end - 1, max((s.seconds for s in slowed if s.start <= start < s.end), default=0))
        for start, end in pairwise([-FOREVER, *sorted(changes), FOREVER])
        if not any(closure.start <= start < closure.end for closure in shut)
    ]


def stay_links(events: Events, row: int) -> Iterator[Link]:
    """A train arrives and goes on: it stops, passes, waits or skips its stop."""
    stage = events.stage
    if row in stage.fixed_turns or stage.departed[row]:
        return
    headway = stage.tracks.headway.item(events.station[row])
    for manner, tail in events.arrivals[row].items():
        if (head := events.departures[row].get(manner)) is None:
            continue
        for least, most, cost, skips in _dwells(events, row, manner.stands):
            pools = pools_on_arrival(events, row, events.stop[row] and not skips, manner.wrong_side)
            for rank, pool in enumerate(pools):
                yield Link(
                    STAY,
                    tail,
                    head,
                    least,
                    most,
                    cost=cost,
                    dislike=rank + 2 * skips,
                    pool=pool,
                    headway=headway,
                    skips=skips,
                )


def pools_on_arrival(events: Events, row: int, platform: bool, wrong_side: bool) -> list[int]:
    """A unit that has already arrived stays in the pool that it is in."""
    stage = events.stage
    pools = stage.tracks.pools(row, platform, wrong_side, stage.earlier.track.item(row))
    if stage.arrived[row]:
        return [pool for pool in pools if stage.earlier.track[row] in stage.tracks.members[pool]]
    return pools


def _dwells(
    events: Events, row: int, stands: bool | None
) -> Iterator[tuple[int, int, float, bool]]:
    """The least and most dwell, the cost, and whether a stop is skipped."""
    stage, weights = events.stage, events.stage.weights[events.train[row]]
    if events.stop[row]:
        if stands is not False:
            planned = events.planned_departure[row] - events.planned_arrival[row]
            yield min(planned, stage.rules.min_dwell), FOREVER, 0.0, False
        if stands is not True and events.may_skip(row):
            yield 0, 0, weights.skip_stop or 0.0, True
    elif not events.is_pass(row) or (
        stands is None and stage.scenario.measures.extra_stops and not weights.extra_stop
    ):
        yield 0, FOREVER, 0.0, False
    else:
        if stands is not True:
            yield 0, 0, 0.0, False
        if stands is not False and stage.scenario.measures.extra_stops:
            yield 1, FOREVER, weights.extra_stop, False
