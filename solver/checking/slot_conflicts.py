"""Rules between the slots of different trains.

Each compares the train ahead at its latest with the one behind at its earliest. Every gap only
grows from there, so any times within the slots are free of conflicts. A conflict that the plan
itself is allowed, as its timetable has it or it was observed, is not one of the slots.
"""

import numpy as np

from solver.checking.blocking_times import needed_blocking
from solver.checking.case import Case
from solver.checking.columns import overlapping_pairs, rows
from solver.checking.envelope import Envelope, slot_rule
from solver.checking.line_tracks import crossing_gap, needed_headways, track_numbers
from solver.checking.signalling import SignalledCase
from solver.checking.station_tracks import track_holds
from solver.checking.verdict import Findings
from solver.checking.wording import apart, clock
from solver.model.network import MAX_TRACKS
from solver.model.network.call_table import Flags, Ints
from solver.model.network.connection_rows import transfer_rows
from solver.model.plan import BlockingTable


@slot_rule
def slot_headway(case: Case, envelope: Envelope) -> Findings:
    """Trains that follow each other on a line track keep their distance at both ends."""
    early, late = envelope

    def follows(ahead: Ints, behind: Ints, early: Case = early, late: Case = late) -> Flags:
        at_entry, at_exit = needed_headways(case, ahead, behind)
        at_entry = at_entry * ~(case.seen_leaving[ahead] & case.seen_leaving[behind])
        enters = early.actual.departure[behind] - late.actual.departure[ahead] >= at_entry
        return enters & (early.exit[behind] - late.exit[ahead] >= at_exit)

    one, other = _close_runs(case, envelope, same_way=True)
    is_clear = follows(one, other, case, case) | follows(other, one, case, case)
    for at in rows(is_clear & ~follows(one, other) & ~follows(other, one)):
        ahead, behind = one[at], other[at]
        at_entry, at_exit = needed_headways(case, ahead, behind)
        yield (
            f"train {case.train(behind)} may enter {case.run(behind)} at "
            f"{clock(early.actual.departure[behind])}, "
            f"{apart(early.actual.departure[behind] - late.actual.departure[ahead])} train "
            f"{case.train(ahead)}, and leave it {apart(early.exit[behind] - late.exit[ahead])}; "
            f"it must stay {at_entry} s behind at entry and {at_exit} s at exit",
            case.trains(ahead, behind),
        )


@slot_rule
def slot_crossing(case: Case, envelope: Envelope) -> Findings:
    """An opposing train has left a line track `crossing` before the next enters it."""
    entry, exit_ = envelope.early.actual.departure, envelope.late.exit

    def crosses(out: Ints, into: Ints, entry: Ints = entry, exit_: Ints = exit_) -> Flags:
        return entry[into] - exit_[out] >= crossing_gap(case, out, into)

    one, other = _close_runs(case, envelope, same_way=False)
    own = case.actual.departure, case.exit
    is_clear = crosses(one, other, *own) | crosses(other, one, *own)
    for at in rows(is_clear & ~crosses(one, other) & ~crosses(other, one)):
        out, into = one[at], other[at]
        yield (
            f"train {case.train(out)} may be on {case.run(out)} until {clock(exit_[out])}, but the "
            f"opposing train {case.train(into)} may enter it at {clock(entry[into])}; "
            f"they must be {crossing_gap(case, out, into)} s apart",
            case.trains(out, into),
        )


@slot_rule
def slot_platform_headway(case: Case, envelope: Envelope) -> Findings:
    """A station track has been free for `platform_headway` when the next unit takes it."""
    if isinstance(case, SignalledCase):
        return
    calls = np.flatnonzero(case.on_station_track & ~case.takes_over_track)
    taken, free = (
        track_holds(envelope.early)[0],
        track_holds(envelope.late)[1] + case.platform_headway,
    )
    tracks = case.planned.station * (MAX_TRACKS + 1) + case.actual.track
    one, other = calls[np.array(overlapping_pairs(tracks[calls], taken[calls], free[calls]))]
    comes, goes = track_holds(case)
    goes = goes + case.platform_headway
    is_clear = (comes[other] >= goes[one]) | (comes[one] >= goes[other])
    for before, after in zip(one[is_clear].tolist(), other[is_clear].tolist(), strict=True):
        yield (
            f"train {case.train(after)} may take track {case.actual.track[after]} of "
            f"{case.station(after)} at {clock(taken[after])}, but after train "
            f"{case.train(before)} it may not be free until {clock(free[before])}",
            case.trains(before, after),
        )


@slot_rule
def slot_blocking(case: Case, envelope: Envelope) -> Findings:
    """From their earliest start to their latest end, blocking times gain no overlap."""
    if not isinstance(case, SignalledCase):
        return
    entries = case.blocking
    start, end = _spans(entries)
    early, late = (_spans(needed_blocking(case, case.passages, edge.actual)) for edge in envelope)
    earliest, latest = early[0], late[1]
    unit, section = np.array(entries.columns[1:3], dtype=np.int64)
    one, other = overlapping_pairs(section, earliest, latest)
    borne = np.minimum(end[one] - start[other], end[other] - start[one]).clip(min=0)
    overlap = np.minimum(latest[one] - earliest[other], latest[other] - earliest[one])
    for at in rows((unit[one] != unit[other]) & (overlap > borne)):
        first, second = entries[one[at]], entries[other[at]]
        yield (
            f"train {second.train} may need {second.section} from {clock(earliest[other[at]])}, "
            f"but it may be blocked for train {first.train} until {clock(latest[one[at]])}",
            (first.train, second.train),
        )


@slot_rule
def slot_connection(case: Case, envelope: Envelope) -> Findings:
    """A connection that the plan keeps holds from the latest arrival to the earliest departure."""
    for link in case.network.connections:
        _, arrives, leaves = transfer_rows(case.network, link)
        if case.arrives[arrives] and not case.actual.skipped[[arrives, leaves]].any():
            needed = case.actual.departure[leaves] - link.transfer_time
            if case.actual.arrival[arrives] <= needed < envelope.late.actual.arrival[arrives]:
                yield (
                    f"train {link.feeder} may reach {link.station} at "
                    f"{clock(envelope.late.actual.arrival[arrives])}, but its connection to train "
                    f"{link.waiting} needs it there by {clock(needed)}",
                    (link.feeder, link.waiting),
                )


def _close_runs(case: Case, envelope: Envelope, same_way: bool) -> tuple[Ints, Ints]:
    """At micro level there are none: blocking times take the place of these rules."""
    runs = np.flatnonzero(case.on_line_track & (not isinstance(case, SignalledCase)))
    clear = envelope.late.exit + (case.headway if same_way else case.rules.crossing)
    entry, forward, train = case.actual.departure, case.planned.forward, case.planned.train
    pairs = runs[np.array(overlapping_pairs(track_numbers(case, runs), entry[runs], clear[runs]))]
    wanted = (np.equal(*forward[pairs]) == same_way) & np.not_equal(*train[pairs])
    return pairs[0, wanted], pairs[1, wanted]


def _spans(blocking: BlockingTable) -> Ints:
    return np.array(blocking.columns[3:], dtype=np.int64)
