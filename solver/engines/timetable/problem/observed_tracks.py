"""Tracks for the running so far. Observations name none, and need not fit the network's."""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from solver.engines.timetable.problem.station_tracks import StationTracks
from solver.model.network.call_table import ABSENT, Flags, Ints
from solver.model.network.rules import Rules
from solver.model.plan import PlanTable
from solver.model.plan.plan import turn_rows
from solver.model.scenario.running import Running
from solver.rules.headways import line_headways
from solver.rules.minimum_times import least_runs


def on_tracks(
    running: Running, tracks: StationTracks, usual: PlanTable
) -> tuple[PlanTable, Flags, Flags]:
    """The running on the `usual` tracks, or on free ones; the calls without any; those moved.

    A unit that has been seen where there is no room for it stands on a track that the network
    lacks. It is then in nobody's way, like those that left too long ago to matter.
    """
    table = _with_usual_tracks(running.table, usual, tracks)
    holds, track = tracks.holds(table), table.track.copy()
    stop, unheld = running.network.calls.stop, running.facing.copy()
    begun = np.where(holds.arrival_row == ABSENT, table.departure[holds.row], holds.start)
    begun = begun < running.clock
    unheld[holds.row[begun & (holds.end <= running.clock - tracks.shunt_time)]] = True
    taken = defaultdict[tuple[int, int], list[int]](list)
    placing = np.flatnonzero(begun & ~unheld[holds.row])
    for hold in placing[np.argsort(-holds.end[placing], kind="stable")].tolist():
        row, leaves = holds.row.item(hold), holds.departure_row.item(hold)
        needs_platform = stop[row] or leaves != row
        pools = [holds.pool.item(hold), *tracks.pools(row, needs_platform)]
        is_on_its_side = pools[0] in pools[1:]
        others = [
            at for pool in pools[: None if is_on_its_side else 1] for at in tracks.members[pool]
        ]
        for number in (track.item(row), *others):
            there = taken[table.station.item(row), number]
            if not (
                (holds.start[there] < holds.end[hold]) & (holds.start[hold] < holds.end[there])
            ).any():
                there.append(hold)
                track[[row, row if leaves == ABSENT else leaves]] = number
                break
        else:
            unheld[row] = True
    return replace(table, track=track), unheld, running.moved | (track != table.track)


def in_order_of_entry(running: Running, plan: PlanTable, rules: Rules, arrivals: Ints) -> Ints:
    """The earliest `arrivals`, with trains that are seen on one track leaving it a headway apart.

    The rules imply that, but the search needs a start in which they are not in each other's way.
    """
    calls, entry, arrivals = running.network.calls, plan.departure, arrivals.copy()
    headway = line_headways(running.network, rules)[calls.section]
    soonest = entry + least_runs(calls, rules) - rules.brake_loss - rules.start_loss
    rows = np.flatnonzero(running.departed & ~np.roll(running.arrived, -1))
    last: dict[tuple[int, bool, int], int] = {}
    for row in rows[np.argsort(entry[rows], kind="stable")].tolist():
        way = calls.section.item(row), calls.forward.item(row), plan.line_track.item(row)
        if entry[ahead := last.get(way, row)] < entry[row]:
            gap, planned = headway[row], calls.arrival[row + 1] - calls.arrival[ahead + 1]
            gap = min(gap, planned) if calls.departure[row] >= calls.departure[ahead] else gap
            leaves = max(arrivals[ahead + 1], soonest[ahead])
            arrivals[row + 1] = max(arrivals[row + 1], leaves + gap)
        last[way] = row
    return arrivals


def _with_usual_tracks(table: PlanTable, usual: PlanTable, tracks: StationTracks) -> PlanTable:
    is_made = (table.arrival != ABSENT) | (table.departure != ABSENT)
    track = np.where(table.track == ABSENT, usual.track, table.track)
    line_track = np.where(table.line_track == ABSENT, usual.line_track, table.line_track)
    onward = turn_rows(table)
    yard = table.yard | (usual.yard & (table.track == ABSENT))
    shunting = 2 * tracks.shunt_time + tracks.headway[table.station]
    yard &= (onward != ABSENT) & (table.departure[onward] - table.arrival >= shunting)
    stays = (onward != ABSENT) & ~yard
    track[onward[stays]] = track[stays]
    return replace(
        table,
        track=np.where(is_made, track, ABSENT),
        line_track=np.where(table.departure == ABSENT, ABSENT, line_track),
        yard=yard,
    )
