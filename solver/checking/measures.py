"""Rules that hold when a scenario switches a measure off, each named after its measure."""

import numpy as np

from solver.checking.case import Case
from solver.checking.columns import rows
from solver.checking.line_tracks import entering, track_numbers
from solver.checking.timing import later_than
from solver.checking.units import bad_turns
from solver.checking.verdict import Findings
from solver.checking.wording import clock


def retiming(case: Case) -> Findings:
    """Only trains that the disruption caught may be late."""
    if not case.measures.retiming:
        yield from later_than(case, 0, "retiming is switched off")


def reordering(case: Case) -> Findings:
    """Trains enter a track in their planned order; on single track, opposing ones too."""
    if case.measures.reordering:
        return
    runs, planned = (
        np.flatnonzero(case.on_line_track & ~case.seen_leaving & ~case.planned.added),
        case.planned.departure,
    )
    way = case.planned.forward[runs] & (case.section_tracks[runs] > 1)
    queue = 2 * track_numbers(case, runs) + way
    order = np.lexsort((planned[runs], case.actual.departure[runs], queue))
    runs, queue = runs[order], queue[order]
    for place in rows((np.diff(queue) == 0) & (np.diff(planned[runs]) < 0)):
        ahead, behind = runs[place], runs[place + 1]
        yield (
            f"{entering(case, ahead)}, ahead of train {case.train(behind)}, which was planned "
            "first; reordering is switched off",
            case.trains(ahead, behind),
        )


def cancelling(case: Case) -> Findings:
    """Every run runs, unless its unit has failed."""
    if not case.measures.cancelling:
        for row in rows(case.cancelled & ~case.lost & ~case.given_up):
            yield (
                f"train {case.train(row)} does not make its {clock(case.planned.departure[row])} "
                f"run {case.run(row)}; cancelling is switched off",
                case.trains(row),
            )


def short_turning(case: Case) -> Findings:
    """No turn has either train mid-route."""
    if not case.measures.short_turning:
        yield from bad_turns(case, case.turns.short, "short-turning is switched off")


def terminal_turns(case: Case) -> Findings:
    """From a last call to a first call, units turn only as planned."""
    if not case.measures.terminal_turns:
        chosen = case.turns.new & ~case.turns.short & ~case.turns.diverts
        yield from bad_turns(case, chosen, "new turns at terminals are switched off")


def yard_turns(case: Case) -> Findings:
    """Only planned turns go by the yard."""
    if not case.measures.yard_turns:
        chosen = ~case.turns.planned & case.turns.yard
        yield from bad_turns(case, chosen, "new turns by the yard are switched off")


def extra_stops(case: Case) -> Findings:
    """A train that runs through a planned pass does not wait there."""
    if not case.measures.extra_stops:
        for row in rows(case.extra_stop & ~case.seen_arriving):
            yield (
                f"train {case.train(row)} waits at {case.station(row)} from "
                f"{clock(case.actual.arrival[row])} to {clock(case.actual.departure[row])}; "
                "extra stops are switched off",
                case.trains(row),
            )


def skipped_stops(case: Case) -> Findings:
    """A stop is skipped only if the measure is on and the train's category has a price for it."""
    _, category = case.categories
    priced = np.array([weights.skip_stop is not None for weights in case.weights])[category]
    switched_on = case.measures.skipped_stops
    reason = "it has no skip_stop weight" if switched_on else "skipped stops are switched off"
    for row in rows(case.actual.skipped & ~(priced & switched_on) & ~case.dropped_stop):
        yield f"train {case.train(row)} skips {case.station(row)}, but {reason}", case.trains(row)


def single_track_working(case: Case) -> Findings:
    """No run uses the other direction's track."""
    if not case.measures.single_track_working:
        for row in rows(case.wrong_way):
            yield (
                f"{entering(case, row)}, against its direction; "
                "single-track working is switched off",
                case.trains(row),
            )


def turn_stations(case: Case) -> Findings:
    """A category that lists its turning stations makes unplanned turns only there."""
    turns, (names, category) = case.turns, case.categories
    for name, listed in case.scenario.turn_stations.items():
        own = category == names.index(name)
        elsewhere = case.by_station(station not in listed for station in case.network.stations) > 0
        chosen = (own[turns.arriving] | own[turns.departing]) & elsewhere[turns.arriving]
        places = f"only at {', '.join(listed)}" if listed else "nowhere"
        yield from bad_turns(case, chosen & turns.new, f"{name} trains may turn {places}")
