"""Rules on each train's own times: the past, the recovery, delay, running and dwelling."""

from collections.abc import Iterator

import numpy as np

from solver.checking.case import Case
from solver.checking.columns import rows
from solver.checking.verdict import Findings
from solver.checking.wording import apart, clock
from solver.model.network.added_trains import fastest_runs
from solver.model.network.call_table import ABSENT, Flags, Ints
from solver.model.scenario.closures import held_departures


def past(case: Case) -> Findings:
    """Events planned before the first disruption keep their times, unless they are observed."""
    if case.running is not None:
        return
    reason = (
        f"that is before the first disruption, at {clock(case.first_start)}"
        if case.disruptions
        else "there is no disruption"
    )
    if case.known_moments and all(one.start != case.first_start for one in case.disruptions):
        reason = f"that is before the first moment of decision, at {clock(case.first_start)}"
    for event, planned, actual in _events(case):
        for row in rows((planned < case.first_start) & (actual != planned)):
            yield f"{_change(case, row, event, planned, actual)}, but {reason}", case.trains(row)


def recovery(case: Case) -> Findings:
    """Trains planned to start after the recovery keep their times."""
    planned_start = case.planned.departure[case.planned.first[:-1]]
    later = planned_start >= case.recovered
    later[case.planned.train[case.lost]] = False  # their unit has failed
    frozen = later[case.planned.known_as] & (
        case.planned.known_as < len(case.network.timetable.trains)
    )
    for event, planned, actual in _events(case):
        for row in rows(frozen & (actual != planned)):
            yield (
                f"{_change(case, row, event, planned, actual)}, but trains that start from "
                f"{clock(case.recovered)} must run as planned",
                case.trains(row),
            )


def not_early(case: Case) -> Findings:
    """Nothing happens before its planned time."""
    for event, planned, actual in _events(case):
        for row in rows((actual != ABSENT) & (actual < planned)):
            early = planned[row] - actual[row]
            yield f"{_change(case, row, event, planned, actual)}, {early} s early", case.trains(row)


def max_delay(case: Case) -> Findings:
    """Nothing is later than `max_delay`, except on trains that the disruption caught."""
    yield from later_than(case, case.rules.max_delay, f"the limit is {case.rules.max_delay} s")


def later_than(case: Case, limit: int, reason: str) -> Findings:
    """The events more than `limit` late, on trains that have no excuse."""
    for event, planned, actual in _events(case):
        for row in rows((actual - planned > limit) & ~case.may_exceed_max_delay):
            change, late = _change(case, row, event, planned, actual), actual[row] - planned[row]
            yield f"{change}, {late} s late; {reason}", case.trains(row)


def held_departure(case: Case) -> Findings:
    """A departure that was given a delay is at least that late, unless it is cancelled."""
    for row, seconds in held_departures(case.network, case.disruptions).items():
        if case.departs[row] and not case.seen_leaving[row] and case.departure_delay[row] < seconds:
            yield (
                f"train {case.train(row)} leaves {case.station(row)} at "
                f"{clock(case.actual.departure[row])}, but is held there until "
                f"{clock(case.planned.departure[row] + seconds)}",
                case.trains(row),
            )


def min_running(case: Case) -> Findings:
    """A run takes its planned time, less the supplement, plus the losses of unplanned stands."""
    shortest = shortest_runs(case)
    for row in rows(case.departs & ~case.seen_run & (case.exit - case.actual.departure < shortest)):
        yield f"{_run(case, row)}; it needs at least {shortest[row]} s", case.trains(row)


def shortest_runs(case: Case) -> Ints:
    planned = case.planned_exit - case.planned.departure
    # The nudge keeps 100 × 0.29 at 29, where floating point gives 28.999….
    supplement = np.floor(planned * case.rules.supplement + 1e-9).astype(np.int64)
    usual = np.maximum(planned - supplement + _losses(case), 0)
    if not case.planned.additions:
        return usual
    return np.where(case.planned.added, case.by_section(fastest_runs(case.network)), usual)


def speed_limit(case: Case) -> Findings:
    """A run that enters a speed limit takes the time that the limit imposes."""
    needed = case.slowed_time
    for row in rows((needed > 0) & ~case.seen_run & (case.exit - case.actual.departure < needed)):
        yield f"{_run(case, row)}; the speed limit makes that {needed[row]} s", case.trains(row)


def max_running(case: Case) -> Findings:
    """Trains wait at stations, not on the line, unless a disruption finds them there."""
    entry, longest = case.actual.departure, longest_runs(case)
    too_slow = case.departs & ~case.fails & ~case.seen_run & (case.exit - entry > longest)
    too_slow &= ~case.planned.added
    for moment in case.known_moments:
        too_slow &= (entry >= moment) | (case.exit < moment)
    for row in rows(too_slow):
        yield f"{_run(case, row)}; it may take at most {longest[row]} s", case.trains(row)


def longest_runs(case: Case) -> Ints:
    usual = np.maximum(case.planned_exit - case.planned.departure, case.slowed_time)
    return usual + case.rules.max_extra_run + case.rules.brake_loss + case.rules.start_loss


def shortest_dwells(case: Case) -> Ints:
    stops = case.planned.stop & ~case.actual.skipped
    return np.minimum(case.planned.departure - case.planned.arrival, case.rules.min_dwell) * stops


def min_dwell(case: Case) -> Findings:
    """A stop lasts the smaller of its planned dwell and `min_dwell`."""
    shortest = shortest_dwells(case)
    dwell = case.actual.departure - case.actual.arrival
    for row in rows(case.through & ~case.seen_leaving & (dwell < shortest)):
        need = f"; the stop needs {shortest[row]} s" if shortest[row] else ""
        yield (
            f"train {case.train(row)} leaves {case.station(row)} at "
            f"{clock(case.actual.departure[row])}, {apart(dwell[row])} it arrives{need}",
            case.trains(row),
        )


def _losses(case: Case) -> Ints:
    """What unplanned stands add to each run, less what skipped stops save."""
    stands: Flags = case.extra_stop | (case.clear_pass & (case.ends | case.starts))
    change = stands.astype(np.int64) - case.actual.skipped
    losses = change * case.rules.start_loss + np.roll(change, -1) * case.rules.brake_loss
    # A run that has left before anything is known keeps its times, whatever comes next.
    return np.where(case.planned.departure < case.first_start, np.minimum(losses, 0), losses)


def _events(case: Case) -> Iterator[tuple[str, Ints, Ints]]:
    """With the planned and the new times. What was observed is given as if it were on time."""
    planned, actual = case.planned, case.actual
    for event, due, time, seen in (
        ("arrival at", planned.arrival, actual.arrival, case.seen_arriving),
        ("departure from", planned.departure, actual.departure, case.seen_leaving),
    ):
        yield event, due, np.where(seen | (planned.added & (time == ABSENT)), due, time)


def _change(case: Case, row: int, event: str, planned: Ints, actual: Ints) -> str:
    outcome = "is cancelled" if actual[row] == ABSENT else f"is at {clock(actual[row])}"
    return (
        f"train {case.train(row)}: the {clock(planned[row])} {event} {case.station(row)} {outcome}"
    )


def _run(case: Case, row: int) -> str:
    entry = case.actual.departure[row]
    return (
        f"train {case.train(row)} runs {case.run(row)} in {case.exit[row] - entry} s, "
        f"leaving at {clock(entry)}"
    )
