"""Rules on the list of uncovered trips. It excuses the lack of units or a driver, and no more."""

from collections.abc import Iterator

from solver.checking.case import Case
from solver.checking.verdict import Findings, Violation, apply_rules
from solver.model.assumed.stock import stock_of
from solver.model.network.duty_calls import LegRows, spans_of
from solver.model.plan.resources import Resource, Uncovered
from solver.model.plan.uncovered import LACKS, REASONS, rows_of
from solver.model.resource_history import followed_circulation
from solver.model.scenario.pins import CancelPin, KeepPin
from solver.model.scenario.timeline import open_moments


def list_violations(case: Case, resource: Resource) -> tuple[Violation, ...]:
    trips = [trip for trip in case.plan.uncovered if trip.want == resource]
    return apply_rules([uncovered_trips], (case, trips)) if trips else ()


def uncovered_trips(subject: tuple[Case, list[Uncovered]]) -> Findings:
    """Each runs, is listed once, lacks what it is said to, and has a reason that is true."""
    (case, trips), seen = subject, set[int]()
    driven = {
        row
        for legs in case.plan.duties.values()
        for span in spans_of(case.network, legs)
        if span.role == "driver"
        for row in span.runs
    }
    for trip in trips:
        span = rows_of(case.network, trip)
        if span is None or not case.departs[span.first : span.last].all():
            faults = ["does not run there"]
        else:
            faults = ["is listed twice"] * (not seen.isdisjoint(span.runs))
            if trip.want == "stock":
                faults += _stock_faults(case, trip, span)
            elif not driven.isdisjoint(span.runs):
                faults.append("has one")
            if not _is_true(case, trip, span):
                faults.append(f"it is not so that {REASONS[trip.reason]}")
            seen.update(span.runs)
        name = f"train {trip.train} from {trip.origin} to {trip.destination}"
        for fault in faults:
            yield f"{name} is listed with {LACKS[trip.want]}, but {fault}", (trip.train,)


def stated_status(case: Case) -> Findings:
    """A plan is `incomplete` if it lists uncovered trips, and only then."""
    if case.plan.uncovered and case.plan.status != "incomplete":
        yield f"the plan lists uncovered trips, so it is incomplete, not {case.plan.status}", ()
    if case.plan.status == "incomplete" and not case.plan.uncovered:
        yield "the plan is called incomplete, but lists no uncovered trip", ()


def _stock_faults(case: Case, trip: Uncovered, span: LegRows) -> Iterator[str]:
    """Units that a listed trip has all the same are found by `stated_compositions`."""
    for row in span[:2]:
        station = case.station(row)
        may_change = case.planned.stop[row] and stock_of(case.network).at(station).recomposes
        if case.through[row] and not may_change:
            yield f"units cannot leave or join it at {station}"
    now, followed = followed_circulation(case.network, case.scenario)
    call = span.first - int(case.planned.first[case.planned.train[span.first]])
    if case.actual.departure[span.first] < now and call in followed.units_by_run(trip.train):
        yield "it has left with its units"


def _is_true(case: Case, trip: Uncovered, span: LegRows) -> bool:
    """What became of a search cannot be told from a plan, so those reasons stand."""
    now, left = min(open_moments(case.network, case.scenario), default=0), case.actual.departure
    match trip.reason:
        case "already_left":
            return bool(left[span.first] < now)
        case "cancelling_off":
            return not case.scenario.measures.cancelling
        case "pinned":
            return any(
                at.row < span.last and span.first < at.other
                if isinstance(at.pin, KeepPin)
                else span.first <= at.row <= span.last or span.first <= at.other <= span.last
                for at in case.pins
                if not isinstance(at.pin, CancelPin)
            )
        case "under_way":
            for row in range(span.first, 0, -1):
                station = case.network.stations[case.station(row)]
                if not case.arrives[row] or station.yard or station.turn:
                    return False
                if left[row - 1] < now:
                    return True
            return False
    return True
