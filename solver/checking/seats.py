"""The rules that a breakdown adds or changes. docs/reference/rules.md describes each."""

from collections import Counter
from collections.abc import Callable, Iterable

import numpy as np

from solver.checking import measures, stated_values, timing
from solver.checking.breakdown_case import BreakdownCase
from solver.checking.case import Case
from solver.checking.columns import rows
from solver.checking.line_tracks import entering
from solver.checking.verdict import Findings, Verdict, apply_rules
from solver.checking.wording import apart, clock
from solver.model.network.call_table import ABSENT


def failed_run(case: BreakdownCase) -> Findings:
    """The train sets out as planned, comes in no sooner than the end, and goes out of service."""
    run, end = case.failure.run, case.failure.breakdown.end
    name, where = f"train {case.train(run)}", case.run(run)
    if case.actual.departure[run] != case.planned.departure[run]:
        leaves = clock(case.planned.departure[run])
        yield f"{name} fails on {where}, so it must enter it at {leaves}", case.trains(run)
    elif case.exit[run] < end:
        yield (
            f"{name} reaches {case.station(run + 1)} at {clock(case.exit[run])}, "
            f"but it is not pulled in until {clock(end)}",
            case.trains(run),
        )
    if case.actual.turns_to[run + 1] != ABSENT:
        yield f"{name} hands on its unit, which has failed", case.trains(run)


def blocked_track(case: BreakdownCase) -> Findings:
    """No other run enters the failed train's track until it has been pulled clear."""
    run, breakdown, track = case.failure.run, case.failure.breakdown, case.actual.line_track
    behind = case.enters(case.planned.section[run], breakdown.start, breakdown.end)
    for row in rows(behind & (track == track[run])):
        if row != run:
            yield (
                f"{entering(case, row)}, which train {breakdown.train} blocks until "
                f"{clock(breakdown.end)}",
                case.trains(row, run),
            )


def lost_runs(case: BreakdownCase) -> Findings:
    """What the failed unit would have run is cancelled. Every other run and stop is made."""
    for row in rows(case.lost & case.departs):
        yield (
            f"train {case.train(row)} runs {case.run(row)}, but its unit has failed",
            case.trains(row),
        )
    for row in rows(case.cancelled & ~case.lost):
        yield (
            f"train {case.train(row)} does not run {case.run(row)}; "
            "a breakdown cancels only the runs of the failed unit",
            case.trains(row),
        )
    for row in rows(case.actual.skipped):
        yield (
            f"train {case.train(row)} skips {case.station(row)}, where seats are booked to or from",
            case.trains(row),
        )


def extra_running(case: BreakdownCase) -> Findings:
    """A run takes at most `max_extra_run` more than planned, and than its extra stops cost."""
    rules, entry, stands = case.rules, case.actual.departure, case.extra_stop
    losses = stands * rules.start_loss + np.roll(stands, -1) * rules.brake_loss
    longest = case.planned_exit - case.planned.departure + losses + rules.max_extra_run
    too_slow = case.departs & (entry >= case.first_start) & (case.exit - entry > longest)
    too_slow[case.failure.run] = False
    for row in rows(too_slow):
        yield (
            f"train {case.train(row)} runs {case.run(row)} in {case.exit[row] - entry[row]} s; "
            f"it may take at most {longest[row]} s",
            case.trains(row),
        )


def extra_dwelling(case: BreakdownCase) -> Findings:
    """A stop lasts at most `max_extra_dwell` more than planned, unless the train is queueing."""
    if (extra := case.rules.max_extra_dwell) is None:
        return
    planned = case.planned.departure - case.planned.arrival
    longest = np.where(case.clear_pass, case.rules.boarding_dwell, planned) + extra
    for row in rows(case.through & ~case.queues & (case.dwell > longest)):
        yield (
            f"train {case.train(row)} stands at {case.station(row)} for {case.dwell[row]} s; "
            f"it may stand for at most {longest[row]} s",
            case.trains(row),
        )


def reassignment(case: BreakdownCase) -> Findings:
    """Passengers take a train that is due soon enough where they are, and goes their way."""
    transfer, groups = case.failure.transfer, case.failure.breakdown.groups
    for entry, calls in case.journeys:
        given = f"train {entry.train} is given {entry.passengers} passengers for {entry.to}"
        if entry.passengers < 0 or entry.to not in groups:
            yield f"{given}, but no such group is stranded", (entry.train,)
        elif calls is None:
            yield f"{given}, but does not run from {transfer} to there", (entry.train,)
        elif case.planned.departure[calls[0]] >= case.last_boarding:
            yield (
                f"{given}, but only trains due to leave {transfer} before "
                f"{clock(case.last_boarding)} take any",
                (entry.train,),
            )


def group_size(case: BreakdownCase) -> Findings:
    """No more passengers go to a station than are bound for it."""
    sent = _totals((entry.to, entry.passengers) for entry in case.plan.reassigned)
    for station, stranded in case.failure.breakdown.groups.items():
        if sent[station] > stranded:
            yield f"{sent[station]} passengers are sent to {station}, of {stranded} bound there", ()


def free_seats(case: BreakdownCase) -> Findings:
    """No train takes more passengers than it has free seats."""
    taken = _totals((entry.train, entry.passengers) for entry in case.plan.reassigned)
    for name, count in taken.items():
        if (train := case.network.trains.get(name)) and count > (free := train.free_seats or 0):
            yield f"train {name} takes {count} passengers, but has {free} free seats", (name,)


def boarding_stop(case: BreakdownCase) -> Findings:
    """Where they get on or off, the train stands at a platform for `boarding_dwell`."""
    needed = max(case.rules.boarding_dwell, 1)
    for row in sorted({row for _, calls in case.journeys for row in calls or ()}):
        stands = f"train {case.train(row)} stands at {case.station(row)}"
        if case.through[row] and case.dwell[row] < needed:
            yield f"{stands} for {case.dwell[row]} s; boarding needs {needed} s", case.trains(row)
        elif case.actual.track[row] > case.platforms[row]:
            yield f"{stands} on a track without a platform", case.trains(row)


def transfer(case: BreakdownCase) -> Findings:
    """Their new train leaves at least `boarding_dwell` after the failed one has come in."""
    run, needed = case.failure.run, case.rules.boarding_dwell
    for row in sorted({calls[0] for _, calls in case.journeys if calls}):
        if (gap := case.actual.departure[row] - case.exit[run]) < needed:
            yield (
                f"train {case.train(row)} leaves {case.station(row)} {apart(gap)} train "
                f"{case.train(run)} comes in; its passengers need {needed} s to change",
                case.trains(row, run),
            )


def stated_ideal(case: BreakdownCase) -> Findings:
    """No plan beats the ideal, and at an end of `alpha` a plan meets the aim that comes first."""
    if (ideal := case.plan.ideal) is None:
        return
    alpha, least = case.scenario.alpha, ideal.delay
    stranded = sum(case.failure.breakdown.groups.values())
    if not case.saved <= ideal.saved <= (case.saved if alpha == 1 else stranded):
        yield f"the plan saves {case.saved} passengers, and states that {ideal.saved} can be", ()
    if least is None:
        if alpha < 1:
            yield f"the plan states no least delay, which an alpha of {alpha:g} needs", ()
    elif (
        not -stated_values.COST_TOLERANCE
        <= case.delay - least
        <= (np.inf if alpha else stated_values.COST_TOLERANCE)
    ):
        yield f"the plan's weighted delay is {case.delay:,.2f}, and the least {least:,.2f}", ()


def stated_objective(case: BreakdownCase) -> Findings:
    """The plan costs what it says."""
    if not abs(case.plan.objective - case.cost) <= stated_values.COST_TOLERANCE:
        yield (
            f"the plan states a cost of {case.plan.objective:,.2f}, but it costs {case.cost:,.2f}",
            (),
        )


RULES = (
    failed_run,
    blocked_track,
    lost_runs,
    extra_running,
    extra_dwelling,
    reassignment,
    group_size,
    free_seats,
    boarding_stop,
    transfer,
    stated_ideal,
    stated_objective,
)
REPLACED = (timing.max_running, measures.cancelling, stated_values.stated_objective)


def check_breakdown(case: BreakdownCase, ordinary: Iterable[Callable[[Case], Findings]]) -> Verdict:
    """The `ordinary` rules that still hold, and then those of this module."""
    if halves := apply_rules([stated_values.whole_runs], case):
        return Verdict(halves, None)
    kept = [rule for rule in ordinary if rule not in REPLACED]
    return Verdict(apply_rules(kept, case) + apply_rules(RULES, case), case.cost)


def _totals(amounts: Iterable[tuple[str, int]]) -> Counter[str]:
    totals: Counter[str] = Counter()
    for key, amount in amounts:
        totals[key] += amount
    return totals
