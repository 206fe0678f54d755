"""Rules inside stations: which track a unit takes, and for how long it holds it."""

import numpy as np

from solver.checking.case import Case
from solver.checking.columns import overlapping_pairs, rows
from solver.checking.inherited import shares_as_planned
from solver.checking.movements import Movements
from solver.checking.verdict import Findings
from solver.checking.wording import apart, clock
from solver.model.network import MAX_TRACKS
from solver.model.network.call_table import Flags, Ints


def station_track(case: Case) -> Findings:
    """Every call that is made is on a track that its station has."""
    for row in rows((case.arrives | case.departs) & ~case.on_station_track):
        track = case.actual.track[row]
        given = f"track {track}" if track >= 0 else "no track"
        yield (
            f"train {case.train(row)} has {given} at {case.station(row)} at {_time(case, row)}; "
            f"the station has {case.station_tracks[row]}",
            case.trains(row),
        )


def platform(case: Case) -> Findings:
    """Stops and turns need a platform, and so does a train that ends or starts mid-route."""
    needed = (
        (case.planned.stop & ~case.actual.skipped)
        | (case.ends & ~(case.is_last & case.stabled))
        | (case.starts & ~case.is_first)
        | case.takes_over_track
    )
    ends, starts = (at[case.turns.runs_on] for at in (case.turns.arriving, case.turns.departing))
    needed[ends], needed[starts] = case.planned.stop[ends], case.planned.stop[starts]
    # The timetable's own conflict: its side has none. A unit that turns there stays on that side.
    excused, stays = case.lacks_platform.copy(), ~case.turns.yard
    excused[case.turns.departing[stays]] = excused[case.turns.arriving[stays]]
    # A failed train is pulled to the next station, whether or not that has one for it.
    excused |= np.roll(case.fails, 1) & (case.platforms <= (case.directional & ~case.odd_side))
    excused |= case.seen_call
    for row in rows(
        needed & ~excused & case.on_station_track & (case.actual.track > case.platforms)
    ):
        action = "stops" if case.through[row] else "ends" if case.ends[row] else "starts"
        yield (
            f"train {case.train(row)} {action} on {_track(case, row)} at {_time(case, row)}, "
            "which has no platform",
            case.trains(row),
        )


def station_side(case: Case) -> Findings:
    """At a directional station, each direction keeps to its own tracks."""
    # Without switches, a train on the wrong line track can only be on that side's station track.
    wrong_way = np.where(case.arrives, np.roll(case.wrong_way, 1), case.wrong_way)
    odd = case.odd_side ^ (wrong_way & case.without_switches)
    bound = case.directional & case.on_station_track & ~case.takes_over_track & ~case.seen_call
    for row in rows(bound & ((case.actual.track % 2 == 1) != odd)):
        yield (
            f"train {case.train(row)} uses {_track(case, row)} at {_time(case, row)}; "
            f"its side of the line has the {'odd' if odd[row] else 'even'} tracks",
            case.trains(row),
        )


def platform_headway(case: Case) -> Findings:
    """A track holds one unit, and the next arrives `platform_headway` after it has gone."""
    holding = case.on_station_track & ~case.takes_over_track & ~on_unknown_tracks(case)
    taken, freed = track_holds(case)
    one, other = _on_one_track(case, holding, taken, freed + case.platform_headway)
    new = ~shares_as_planned(case, one, other, taken, freed)
    new &= ~(case.seen_call[one] & case.seen_call[other])
    for before, after in zip(one[new].tolist(), other[new].tolist(), strict=True):
        yield (
            f"train {case.train(after)} takes {_track(case, after)} at {clock(taken[after])}, "
            f"{apart(taken[after] - freed[before])} the unit of train {case.train(before)} "
            f"leaves it; the track is free from "
            f"{clock(freed[before] + case.platform_headway[before])}",
            case.trains(before, after),
        )


def on_unknown_tracks(case: Case) -> Flags:
    """The calls of units that are seen where there is no room. The network must lack a track."""
    found = case.facing.copy()
    if case.running is not None:
        (taken, freed), (_, expected) = track_holds(case), track_holds(case.in_force)
        clear = np.maximum(freed, expected) + np.maximum(case.platform_headway, 1)
        seen = case.seen_call & ~case.takes_over_track
        seen &= clear > case.running.clock - case.rules.shunt_time
        found[np.concatenate(_on_one_track(case, seen, taken, clear))] = True
    return found


def _on_one_track(case: Case, chosen: Flags, taken: Ints, clear: Ints) -> tuple[Ints, Ints]:
    calls = np.flatnonzero(chosen)
    track = case.planned.station[calls] * (MAX_TRACKS + 1) + case.actual.track[calls]
    one, other = overlapping_pairs(track, taken[calls], clear[calls])
    return calls[one], calls[other]


def track_holds(case: Movements) -> tuple[Ints, Ints]:
    """When each call's unit takes its track, and when it leaves it."""
    arrival, departure, shunt = case.actual.arrival, case.actual.departure, case.rules.shunt_time
    taken = np.where(case.arrives, arrival, departure - shunt)
    freed = np.where(case.departs, departure, arrival + shunt)
    stays = ~case.turns.yard
    freed[case.turns.arriving[stays]] = departure[case.turns.departing[stays]]
    return taken, freed


def _track(case: Case, row: int) -> str:
    return f"track {case.actual.track[row]} of {case.station(row)}"


def _time(case: Case, row: int) -> str:
    return clock(case.actual.arrival[row] if case.arrives[row] else case.actual.departure[row])
