"""Rules on the open line: which track a run takes, and how far apart runs stay."""

import numpy as np

from solver.checking.case import Case
from solver.checking.columns import overlapping_pairs, rows
from solver.checking.inherited import meets_as_planned, overtakes_as_planned
from solver.checking.verdict import Findings
from solver.checking.wording import apart, clock
from solver.model.network import MAX_TRACKS
from solver.model.network.call_table import Flags, Ints
from solver.model.scenario.closures import closures, single_track_stretches


def line_track(case: Case) -> Findings:
    """Every run is on a track that its section has."""
    for row in rows(case.departs & ~case.on_line_track):
        track = case.actual.line_track[row]
        given = f"on track {track}" if track >= 0 else "without a track"
        yield (
            f"train {case.train(row)} runs {case.run(row)} {given} at "
            f"{clock(case.actual.departure[row])}; the section has {case.section_tracks[row]}",
            case.trains(row),
        )


def closed_track(case: Case) -> Findings:
    """No run enters a closed track."""
    for closure in closures(case.network, case.disruptions):
        for row in rows(case.enters(closure.section, closure.start, closure.end)):
            if case.actual.line_track[row] in closure.tracks and not case.seen_leaving[row]:
                yield (
                    f"{entering(case, row)}, which is closed from {clock(closure.start)} "
                    f"to {clock(closure.end)}",
                    case.trains(row),
                )


def wrong_way(case: Case) -> Findings:
    """The other direction's tracks are used only around a partial blockage."""
    stretches = single_track_stretches(case.network, case.disruptions)
    around = np.isin(case.planned.section, [at for one in stretches for at in one.sections])
    allowed = around & (case.actual.departure >= case.first_start)
    for row in rows(case.wrong_way & ~case.seen_leaving & ~allowed):
        reason = "before any disruption" if around[row] else "away from any partial blockage"
        yield f"{entering(case, row)}, against its direction and {reason}", case.trains(row)


def switches(case: Case) -> Findings:
    """A train changes to the other side of the line only where there are switches."""
    changes_side = case.wrong_way != np.roll(case.wrong_way, 1)
    runs_on = case.through & (case.came_from != case.heads_to)
    for row in rows(case.without_switches & runs_on & changes_side & ~case.seen_leaving):
        yield (
            f"train {case.train(row)} crosses to the other side of the line at "
            f"{case.station(row)} at {clock(case.actual.departure[row])}, "
            "where there are no switches",
            case.trains(row),
        )


def headway(case: Case) -> Findings:
    """Trains that follow each other on a track keep their order and their distance."""
    one, other = _close_runs(case, same_way=True)
    clash = ~_follows(case, one, other) & ~_follows(case, other, one)
    one, other = one[clash], other[clash]
    new = ~overtakes_as_planned(case, one, other) & ~overtakes_as_planned(case, other, one)
    entry = case.actual.departure
    for ahead, behind in zip(one[new].tolist(), other[new].tolist(), strict=True):
        at_entry, at_exit = needed_headways(case, np.array(ahead), np.array(behind))
        yield (
            f"{entering(case, behind)}, {apart(entry[behind] - entry[ahead])} train "
            f"{case.train(ahead)}, and leaves it {apart(case.exit[behind] - case.exit[ahead])}; "
            f"it must stay {at_entry} s behind at entry and {at_exit} s at exit",
            case.trains(ahead, behind),
        )


def crossing(case: Case) -> Findings:
    """A train enters a track only `crossing` after an opposing train has left it."""
    one, other = _close_runs(case, same_way=False)
    clash = ~_crosses(case, one, other) & ~_crosses(case, other, one)
    clash &= ~meets_as_planned(case, one, other) & ~meets_as_planned(case, other, one)
    as_seen = case.seen_leaving | case.facing
    clash &= ~(as_seen[one] & as_seen[other])
    for out, into in zip(one[clash].tolist(), other[clash].tolist(), strict=True):
        yield (
            f"{entering(case, into)}, {apart(case.actual.departure[into] - case.exit[out])} "
            f"the opposing train {case.train(out)} leaves it; it must wait until "
            f"{clock(case.exit[out] + crossing_gap(case, np.array(out), np.array(into)))}",
            case.trains(out, into),
        )


def entering(case: Case, row: int) -> str:
    """How messages name a run on its track."""
    return (
        f"train {case.train(row)} enters track {case.actual.line_track[row]} of {case.run(row)} "
        f"at {clock(case.actual.departure[row])}"
    )


def track_numbers(case: Case, runs: Ints) -> Ints:
    """One number for each track of each section."""
    return case.planned.section[runs] * (MAX_TRACKS + 1) + case.actual.line_track[runs]


def _close_runs(case: Case, same_way: bool) -> tuple[Ints, Ints]:
    """The pairs of trains on one track that are near enough to conflict, in order of entry."""
    runs = np.flatnonzero(case.on_line_track)
    margin = case.headway[runs] if same_way else case.rules.crossing
    one, other = overlapping_pairs(
        track_numbers(case, runs), case.actual.departure[runs], case.exit[runs] + margin
    )
    one, other = runs[one], runs[other]
    forward, train = case.planned.forward, case.planned.train
    wanted = ((forward[one] == forward[other]) == same_way) & (train[one] != train[other])
    return one[wanted], other[wanted]


def needed_headways(case: Case, ahead: Ints, behind: Ints) -> tuple[Ints, Ints]:
    """The gaps needed at entry and exit. A closer gap that the timetable plans is enough."""
    at_entry = case.planned.departure[behind] - case.planned.departure[ahead]
    at_exit = case.planned_exit[behind] - case.planned_exit[ahead]
    as_planned, full = (at_entry >= 0) & (at_exit >= 0), case.headway[ahead]
    as_planned &= ~case.planned.added[ahead] & ~case.planned.added[behind]
    return (
        np.where(as_planned, np.minimum(full, at_entry), full),
        np.where(as_planned, np.minimum(full, at_exit), full),
    )


def _follows(case: Case, ahead: Ints, behind: Ints) -> Flags:
    at_entry, at_exit = needed_headways(case, ahead, behind)
    entry = case.actual.departure
    seen = case.seen_leaving[ahead] & case.seen_leaving[behind]
    return (entry[behind] - entry[ahead] >= at_entry * ~seen) & (
        (case.exit[behind] - case.exit[ahead] >= at_exit) | (seen & case.seen_run[behind])
    )


def crossing_gap(case: Case, out: Ints, into: Ints) -> Ints:
    planned, full = case.planned.departure[into] - case.planned_exit[out], case.rules.crossing
    as_planned = (planned >= 0) & ~case.planned.added[out] & ~case.planned.added[into]
    return np.where(as_planned, np.minimum(full, planned), full)


def _crosses(case: Case, out: Ints, into: Ints) -> Flags:
    return case.actual.departure[into] - case.exit[out] >= crossing_gap(case, out, into)
