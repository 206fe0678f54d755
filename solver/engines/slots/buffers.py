"""The buffers between trains: the alternative arcs that the plan has chosen.

What the train ahead is late at an arc's tail, and the one behind early at its head, must
together fit in its spare time.
"""

from typing import NamedTuple

import numpy as np

from solver.engines.slots.limits import Slack
from solver.engines.slots.paths import Paths, SlackArcs
from solver.model.network import MAX_TRACKS
from solver.model.network.call_table import ABSENT, Ints
from solver.rules.headways import line_headways


class _Holds(NamedTuple):
    """`track` is held from `start` up to `end`, which move with the moments `taken` and `freed`."""

    track: Ints
    holder: Ints
    taken: Ints
    start: Ints
    freed: Ints
    end: Ints


def buffers(paths: Paths, most: Slack) -> SlackArcs:
    """Those that slack up to `most` could use up."""
    if (times := paths.blocking) is None:
        arcs = SlackArcs.joined(line_tracks(paths, most), station_tracks(paths, most))
    else:
        holds = _Holds(times.section, times.unit, times.taken, times.start, times.freed, times.end)
        arcs = _one_after_another(holds, most)
    # A conflict that the timetable itself has is borne, but may not grow.
    arcs = arcs._replace(spare=arcs.spare.clip(min=0))
    return arcs.where(most.late[arcs.tail] + most.early[arcs.head] > arcs.spare)


def line_tracks(paths: Paths, most: Slack) -> SlackArcs:
    calls, rules, runs = paths.network.calls, paths.rules, paths.runs
    headway = line_headways(paths.network, rules)[calls.section[runs]]
    enters, exits = paths.leaves[runs], paths.reaches[runs + 1]
    track = calls.section[runs] * (MAX_TRACKS + 1) + paths.plan.line_track[runs]
    clear = paths.time[exits] + np.maximum(headway, rules.crossing)
    ahead, behind = _neighbours(
        _Holds(track, calls.train[runs], enters, paths.time[enters], exits, clear), most
    )
    due = np.zeros_like(paths.time)
    due[enters], due[exits] = calls.departure[runs], calls.arrival[runs + 1]

    def apart(tails: Ints, heads: Ints, gap: Ints | int, as_planned: Ints) -> SlackArcs:
        tail, head = tails[ahead], heads[behind]
        least = np.where(as_planned >= 0, np.minimum(gap, due[head] - due[tail]), gap)
        return SlackArcs(tail, head, paths.time[head] - paths.time[tail] - least)

    # Where the timetable has the two in this order, a closer gap that it plans is enough.
    same_way = calls.forward[runs[ahead]] == calls.forward[runs[behind]]
    following = np.minimum(*(due[ends[behind]] - due[ends[ahead]] for ends in (enters, exits)))
    opposing = due[enters[behind]] - due[exits[ahead]]
    return SlackArcs.joined(
        apart(enters, enters, headway[ahead], following).where(same_way),
        apart(exits, exits, headway[ahead], following).where(same_way),
        apart(exits, enters, rules.crossing, opposing).where(~same_way),
    )


def station_tracks(paths: Paths, most: Slack) -> SlackArcs:
    plan, shunt = paths.plan, paths.rules.shunt_time
    leaving = np.where(paths.departs, np.arange(len(plan.track)), paths.onward)
    leaving[plan.yard] = ABSENT
    takes_a_track = paths.departs.copy()
    takes_a_track[leaving[~paths.departs & (leaving != ABSENT)]] = False
    rows = np.flatnonzero(paths.arrives | takes_a_track)
    comes, goes = paths.arrives[rows], leaving[rows] != ABSENT
    taken = np.where(comes, paths.reaches[rows], paths.leaves[rows])
    freed = np.where(goes, paths.leaves[leaving[rows]], paths.reaches[rows])
    track = paths.network.calls.station[rows] * (MAX_TRACKS + 1) + plan.track[rows]
    start = paths.time[taken] - shunt * ~comes
    end = paths.time[freed] + shunt * ~goes + paths.platform_headway[rows]
    return _one_after_another(_Holds(track, rows, taken, start, freed, end), most)


def _one_after_another(holds: _Holds, most: Slack) -> SlackArcs:
    one, other = _neighbours(holds, most)
    # Of two that overlap, the first is the one that would need less of a shift to be so.
    swap = holds.start[one] - holds.end[other] > holds.start[other] - holds.end[one]
    ahead, behind = np.where(swap, other, one), np.where(swap, one, other)
    return SlackArcs(
        holds.freed[ahead], holds.taken[behind], holds.start[behind] - holds.end[ahead]
    )


def _neighbours(holds: _Holds, most: Slack) -> tuple[Ints, Ints]:
    """The pairs of holders that slack could bring together, the one that starts first in front."""
    order = np.lexsort((holds.end, holds.start, holds.track))
    latest_end, earliness = holds.end + most.late[holds.freed], most.early.max(initial=0)
    found, step = [np.zeros((2, 0), dtype=np.int64)], 1
    places = np.arange(len(order) - 1)
    while len(places):
        one, other = order[places], order[places + step]
        near = holds.track[one] == holds.track[other]
        near &= holds.start[other] - earliness < latest_end[one]
        one, other = pair = np.array([one, other])[
            :, near & (holds.holder[one] != holds.holder[other])
        ]
        found.append(pair)
        # Nothing slips past the next holder, which keeps the pairs few under any threshold.
        one, other = pair[:, holds.start[other] >= holds.end[one]]
        latest_end[one] = np.minimum(latest_end[one], holds.end[other])
        step += 1
        places = places[near & (places + step < len(order))]
    one, other = np.concatenate(found, axis=1)
    return one, other
