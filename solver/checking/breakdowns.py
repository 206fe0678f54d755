"""Rules on a failed train and those that wait for it. docs/reference/rules.md describes each."""

import numpy as np

from solver.checking.case import Case
from solver.checking.columns import rows
from solver.checking.line_tracks import entering
from solver.checking.verdict import Findings
from solver.checking.wording import clock
from solver.model.scenario.breakdown import has_only_breakdowns
from solver.model.scenario.pins import HoldPin, KeepPin


def failed_run(case: Case) -> Findings:
    """The train makes the run, comes in no sooner than the end, and goes out of service."""
    nothing_else = len(case.disruptions) == 1 and not case.pins and case.scenario.clock is None
    for breakdown, run, transfer, _, _ in case.failures:
        name, due = f"train {case.train(run)}", case.planned.departure[run]
        if not case.departs[run] or (nothing_else and case.actual.departure[run] != due):
            when = f" at {clock(due)}" * nothing_else
            yield f"{name} fails on {case.run(run)}, so it must enter it{when}", case.trains(run)
        elif case.exit[run] < breakdown.end and not case.seen_run[run]:
            yield (
                f"{name} reaches {transfer} at {clock(case.exit[run])}, "
                f"but it is not pulled in until {clock(breakdown.end)}",
                case.trains(run),
            )
        if case.departs[run] and not case.stabled[run + 1]:
            yield f"the unit of {name} goes on from {transfer}, but has failed", case.trains(run)


def blocked_track(case: Case) -> Findings:
    """No other run enters the failed train's track until it has been pulled clear."""
    track = case.actual.line_track
    for breakdown, run, *_ in case.failures:
        behind = case.enters(case.planned.section[run], breakdown.start, breakdown.end)
        for row in rows(behind & ~case.seen_leaving & (track == track[run])):
            if row != run:
                yield (
                    f"{entering(case, row)}, which train {breakdown.train} blocks until "
                    f"{clock(breakdown.end)}",
                    case.trains(row, run),
                )


def extra_dwelling(case: Case) -> Findings:
    """A stop lasts at most `max_extra_dwell` more than planned, unless the train has to wait."""
    if (extra := case.rules.max_extra_dwell) is None or not has_only_breakdowns(case.scenario):
        return
    planned, dwell = case.planned, case.actual.departure - case.actual.arrival
    waits = np.zeros_like(case.through)
    on_it = np.isin(planned.section, planned.section[case.fails])
    for row in rows(on_it & (planned.departure >= case.first_start)):
        waits[planned.first[planned.train[row]] : row + 1] = True
    for _, pin, row, _ in case.pins:
        waits |= (planned.train == planned.train[row]) & isinstance(pin, HoldPin | KeepPin)
    usual = planned.departure - planned.arrival
    longest = np.where(case.clear_pass, case.rules.boarding_dwell, usual) + extra
    for row in rows(case.through & ~waits & ~case.seen_arriving & (dwell > longest)):
        yield (
            f"train {case.train(row)} stands at {case.station(row)} for {dwell[row]} s; "
            f"it may stand for at most {longest[row]} s",
            case.trains(row),
        )


RULES = (failed_run, blocked_track, extra_dwelling)
