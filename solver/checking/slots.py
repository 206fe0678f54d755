"""Rules on a plan's slots. docs/reference/rules.md describes each under its name."""

from collections.abc import Iterator

import numpy as np

from solver.checking import breakdowns, measures, seats, signalling, slot_conflicts, timing, units
from solver.checking.case import Case
from solver.checking.columns import rows
from solver.checking.envelope import Envelope, slot_rule
from solver.checking.verdict import Findings
from solver.checking.wording import clock
from solver.model.network.call_table import Flags, Ints
from solver.model.scenario import Flexibility
from solver.model.scenario.closures import closures, slowdowns
from solver.model.scenario.pins import OrderPin

_PATH_RULES = (
    timing.min_running,
    timing.speed_limit,
    timing.min_dwell,
    units.turn_time,
    measures.extra_stops,
    breakdowns.failed_run,
    breakdowns.blocked_track,
    seats.boarding_stop,
    seats.transfer,
)


@slot_rule
def slot_form(case: Case, envelope: Envelope) -> Findings:
    """A slot belongs to an event that is made, and contains the plan's time."""
    yield from _stray_slots(case)
    for event, row, time, early, late in _events(case, envelope):
        for at in rows((early > time) | (late < time)):
            slot = _slot(case, event, row[at], early[at], late[at])
            yield f"{slot}, which leaves out the plan's {clock(time[at])}", case.trains(row[at])


@slot_rule
def slot_threshold(case: Case, envelope: Envelope) -> Findings:
    """No late slack goes beyond the planned time plus the threshold."""
    threshold = (case.scenario.flexibility or Flexibility()).threshold
    timetable = (case.planned.arrival, case.planned.departure)
    for (event, _, time, early, late), due in zip(_events(case, envelope), timetable, strict=False):
        for row in rows((late > time) & (late > due + threshold)):
            yield (
                f"{_slot(case, event, row, early[row], late[row])}, up to {late[row] - due[row]} s "
                f"late; the threshold is {threshold} s",
                case.trains(row),
            )


@slot_rule
def slot_past(case: Case, envelope: Envelope) -> Findings:
    """No slack lies before the last moment of decision."""
    now = max(case.known_moments, default=0)
    for event, row, _, early, late in _events(case, envelope):
        for at in rows((early < late) & (early < now)):
            slot = _slot(case, event, row[at], early[at], late[at])
            yield f"{slot}, but the plan is made at {clock(now)}", case.trains(row[at])


@slot_rule
def slot_paths(case: Case, envelope: Envelope) -> Findings:
    """The earliest and the latest path can each be driven."""
    for name, edge in zip(("earliest", "latest"), envelope, strict=True):
        findings = [finding for rule in _PATH_RULES for finding in rule(edge)]
        if isinstance(edge, signalling.SignalledCase):
            findings += [*signalling.block_running(edge), *signalling.signal_stop(edge)]
        for message, trains in findings:
            yield f"at its {name}, {message}", trains


@slot_rule
def slot_closed_track(case: Case, envelope: Envelope) -> Findings:
    """No departure slot reaches into a closure of its track."""
    for closure in closures(case.network, case.disruptions):
        closed = np.isin(case.actual.line_track, list(closure.tracks))
        for row in rows(closed & _slips_into(case, envelope, closure.section, closure.start)):
            problem = f"its track is closed from {clock(closure.start)}"
            yield f"{_entering(case, envelope, row)}, but {problem}", case.trains(row)


@slot_rule
def slot_speed_limit(case: Case, envelope: Envelope) -> Findings:
    """Nor into a speed limit that the plan is ahead of, unless every path is slow enough for it."""
    early, late = envelope
    quickest = np.minimum(*(edge.exit - edge.actual.departure for edge in (early, late)))
    for limit in slowdowns(case.network, case.disruptions):
        slips = _slips_into(case, envelope, limit.section, limit.start)
        for row in rows(slips & (quickest < limit.seconds)):
            problem = f"from {clock(limit.start)} a speed limit makes the run {limit.seconds} s"
            yield f"{_entering(case, envelope, row)}, but {problem}", case.trains(row)


@slot_rule
def slot_pinned_order(case: Case, envelope: Envelope) -> Findings:
    """A train that is pinned to leave before another does so at its latest too."""
    for number, pin, ahead, behind in case.pins:
        latest = envelope.late.actual.departure[ahead]
        if isinstance(pin, OrderPin) and latest >= envelope.early.actual.departure[behind]:
            problem = f"pin {number + 1} has it leave before train {pin.before}"
            yield f"{_entering(case, envelope, ahead)}, but {problem}", case.trains(ahead, behind)


RULES = (
    slot_form,
    slot_threshold,
    slot_past,
    slot_paths,
    slot_closed_track,
    slot_speed_limit,
    slot_pinned_order,
    slot_conflicts.slot_headway,
    slot_conflicts.slot_crossing,
    slot_conflicts.slot_platform_headway,
    slot_conflicts.slot_blocking,
    slot_conflicts.slot_connection,
)


def _stray_slots(case: Case) -> Findings:
    routing = case.actual.routing
    arrives, departs = case.arrives.tolist(), case.departs.tolist()
    for row, (early, late, leaves, *signals) in enumerate(case.actual.slots or ()):
        if ((early, late) != (None, None) and not arrives[row]) or (
            leaves is not None and not departs[row]
        ):
            yield (
                f"{_call(case, row)} has a slot for an event that it does not make",
                case.trains(row),
            )
        count = len(routing[row].signals) if routing else 0
        if any(times and len(times) != count for times in signals):
            problem = f"needs slots for all of the {count} signals after it, or for none"
            yield f"{_call(case, row)} {problem}", case.trains(row)


def _events(case: Case, envelope: Envelope) -> Iterator[tuple[str, Ints, Ints, Ints, Ints]]:
    """Each kind of event: its words, then its rows with the plan's, earliest and latest times."""
    plan, early, late = (one.actual for one in (case, *envelope))
    every = np.arange(len(case.planned))
    yield "reach", every, plan.arrival, early.arrival, late.arrival
    yield "leave", every, plan.departure, early.departure, late.departure
    if plan.routing is not None:
        row = np.repeat(every, [len(run.signals) for run in plan.routing])
        time, earliest, latest = (
            np.array([time for run in table.routing or () for time in run.signals], dtype=np.int64)
            for table in (plan, early, late)
        )
        yield "pass a signal after", row, time, earliest, latest


def _slips_into(case: Case, envelope: Envelope, section: int, start: int) -> Flags:
    ahead_of_it = case.departs & (case.planned.section == section) & (case.actual.departure < start)
    return ahead_of_it & (envelope.late.actual.departure >= start)


def _call(case: Case, row: int) -> str:
    return f"train {case.train(row)} at {case.station(row)}"


def _slot(case: Case, event: str, row: int, early: int, late: int) -> str:
    return (
        f"train {case.train(row)} may {event} {case.station(row)} "
        f"from {clock(early)} to {clock(late)}"
    )


def _entering(case: Case, envelope: Envelope, row: int) -> str:
    latest = clock(envelope.late.actual.departure[row])
    return f"train {case.train(row)} may enter {case.run(row)} as late as {latest}"
