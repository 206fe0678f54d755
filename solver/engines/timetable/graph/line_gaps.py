"""The gaps between two runs on one line track, for many pairs at once."""

from typing import NamedTuple

import numpy as np

from solver.engines.timetable.graph.records import FOREVER, EventGraph
from solver.model.network.call_table import Flags, Ints


class LineGaps(NamedTuple):
    """What it takes for one run to go ahead of another.

    The one behind enters `entry` after the one ahead has entered or, if they are `opposed`,
    after it has left. It leaves `exit` after the one ahead.
    """

    allowed: Flags
    opposed: Flags
    entry: Ints
    exit: Ints


def line_gaps(graph: EventGraph, ahead_run: Ints, behind_run: Ints) -> LineGaps:
    ahead, behind = graph.runs[ahead_run], graph.runs[behind_run]
    opposed = ahead["forward"] != behind["forward"]
    entry = behind["departure"] - np.where(opposed, ahead["arrival"], ahead["departure"])
    exit_ = np.where(opposed, entry, behind["arrival"] - ahead["arrival"])
    usual = np.where(opposed, graph.crossing, ahead["headway"])
    timetabled = ~ahead["added"] & ~behind["added"]
    as_planned = (entry >= 0) & (exit_ >= 0) & timetabled
    has_order = graph.keep_order & (~opposed | ahead["single_track"]) & timetabled
    # The timetable's own conflicts keep their negative gaps. One that has come about has none.
    tangled = ahead["tangled"] & behind["tangled"]
    overtakes = tangled & ~opposed & (entry > 0) & (exit_ < 0)
    meets = tangled & opposed & (entry < 0) & (ahead["departure"] < behind["arrival"])
    meets &= ahead["single_track"]
    as_planned |= overtakes | (meets & (ahead["departure"] <= behind["departure"]))
    met = meets & ahead["entered"] & behind["entered"]
    entry = np.where(as_planned, np.minimum(usual, entry), usual)
    exit_ = np.where(as_planned, np.minimum(usual, exit_), usual)
    seen = ahead["seen"] & behind["seen"]
    met, both_in = met | (seen & opposed), seen & ahead["entered"] & behind["entered"]
    is_fact = (ahead["seen"] & ahead["entered"]) | (behind["seen"] & behind["entered"])
    return LineGaps(
        allowed=~has_order | is_fact | (ahead["departure"] <= behind["departure"]),
        opposed=opposed,
        entry=np.where(met, -FOREVER, entry * ~both_in),
        exit=np.where(met | ((overtakes | both_in) & behind["left"]), -FOREVER, exit_),
    )


def safe_headways(graph: EventGraph) -> tuple[Ints, Ints]:
    """For each run, the headways at entry and exit that hold whichever train comes next.

    They are shorter than the section's where the timetable has a train closer behind, and
    nothing holds for a run that was observed.
    """
    runs, gaps = graph.runs, []
    for time in (runs["departure"], runs["arrival"]):
        keys = ((2 * runs["section"] + runs["forward"]) << 32) + time
        order = np.sort(keys[~runs["added"]])
        behind = np.append(order, [FOREVER << 36] * 2)[np.searchsorted(order, keys) + 1]
        gaps.append(np.minimum(np.where(runs["added"], FOREVER, behind - keys), runs["headway"]))
    return gaps[0] * ~runs["seen"], gaps[1] * ~(runs["tangled"] | runs["seen"])
