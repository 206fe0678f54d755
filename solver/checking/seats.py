"""Rules on the seats for a failed train's passengers. docs/reference/rules.md describes each."""

from collections import Counter

import numpy as np

from solver.checking.case import Case
from solver.checking.cost import train_cost
from solver.checking.journeys import failure_behind, journey_of, journeys, left_behind
from solver.checking.stated_values import COST_TOLERANCE
from solver.checking.verdict import Findings
from solver.checking.wording import apart, clock


def reassignment(case: Case) -> Findings:
    """Passengers take a train that is due soon enough where they are, and goes their way."""
    for entry in case.plan.reassigned if case.failures else ():
        if not entry.passengers:
            continue
        given = f"train {entry.train} is given {entry.passengers} passengers for {entry.to}"
        failure = failure_behind(case, entry)
        if failure is None or entry.passengers < 0 or entry.to not in failure.breakdown.groups:
            yield f"{given}, but no such group is stranded", (entry.train,)
        elif (journey := journey_of(case, entry)) is None:
            yield f"{given}, but does not run from {failure.transfer} to there", (entry.train,)
        elif case.planned.departure[journey.on] >= failure.breakdown.end + case.rules.recovery:
            yield (
                f"{given}, but only trains due to leave {failure.transfer} before "
                f"{clock(failure.breakdown.end + case.rules.recovery)} take any",
                (entry.train,),
            )


def group_size(case: Case) -> Findings:
    """No more passengers go to a station than are bound for it."""
    for failure, station, count in left_behind(case):
        if count < 0:
            stranded = failure.breakdown.groups[station]
            yield (
                f"{stranded - count} passengers are sent to {station}, of {stranded} bound there",
                (),
            )


def free_seats(case: Case) -> Findings:
    """No train takes more passengers than it has free seats."""
    taken = Counter[str]()
    for entry in case.plan.reassigned if case.failures else ():
        taken[entry.train] += entry.passengers
    for name, count in taken.items():
        if (train := case.network.trains.get(name)) and count > (free := train.free_seats or 0):
            yield f"train {name} takes {count} passengers, but has {free} free seats", (name,)


def boarding_stop(case: Case) -> Findings:
    """Where they get on or off, the train stands at a platform for `boarding_dwell`."""
    needed, plan = max(case.rules.boarding_dwell, 1), case.actual
    for row in sorted({row for at in journeys(case) for row in (at.on, at.off)}):
        stands = f"train {case.train(row)} stands at {case.station(row)}"
        dwell = (plan.departure[row] - plan.arrival[row]) * ~plan.skipped[row]
        if case.through[row] and dwell < needed:
            yield f"{stands} for {dwell} s; boarding needs {needed} s", case.trains(row)
        elif plan.track[row] > case.platforms[row]:
            yield f"{stands} on a track without a platform", case.trains(row)


def transfer(case: Case) -> Findings:
    """Their new train leaves at least `boarding_dwell` after the failed one has come in."""
    needed = case.rules.boarding_dwell
    for row, run in sorted({(at.on, at.failure.run) for at in journeys(case)}):
        if (gap := case.actual.departure[row] - case.exit[run]) < needed:
            yield (
                f"train {case.train(row)} leaves {case.station(row)} {apart(gap)} train "
                f"{case.train(run)} comes in; its passengers need {needed} s to change",
                case.trains(row, run),
            )


def past_seats(case: Case) -> Findings:
    """No more passengers are on a train that has left than the plan in force put there."""
    if (past := case.scenario.past) is None:
        return
    boarded = {(at.train, at.to, at.of): at.passengers for at in past.reassigned}
    for entry, failure, on, _ in journeys(case):
        count = boarded.get((entry.train, entry.to, failure.breakdown.train), 0)
        if case.actual.departure[on] < past.until and entry.passengers > count:
            yield (
                f"the plan changes the past: train {entry.train} left {failure.transfer} with "
                f"{count} passengers for {entry.to}, not {entry.passengers}",
                (entry.train,),
            )


def stated_ideal(case: Case) -> Findings:
    """No plan beats the ideal, and at an end of `alpha` a plan meets the aim that comes first."""
    if not case.failures or (ideal := case.plan.ideal) is None:
        return
    alpha, least, delay = case.scenario.alpha, ideal.delay, train_cost(case)
    saved = sum(entry.passengers for entry in case.plan.reassigned)
    stranded = sum(sum(failure.breakdown.groups.values()) for failure in case.failures)
    if not saved <= ideal.saved <= (saved if alpha == 1 else stranded):
        yield f"the plan saves {saved} passengers, and states that {ideal.saved} can be", ()
    if least is None:
        if alpha < 1:
            yield f"the plan states no least delay, which an alpha of {alpha:g} needs", ()
    elif not -COST_TOLERANCE <= delay - least <= (np.inf if alpha else COST_TOLERANCE):
        yield f"the plan's weighted delay is {delay:,.2f}, and the least {least:,.2f}", ()


RULES = (reassignment, group_size, free_seats, boarding_stop, transfer, past_seats, stated_ideal)
