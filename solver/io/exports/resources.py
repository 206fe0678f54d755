"""The workbook's sheets of compositions, duties, uncovered trips and iterations."""

from collections.abc import Iterator, Sequence

from solver.io.exports.checked_plan import CheckedPlan
from solver.io.tables.sheets import Sheet, Time, Value, clock
from solver.model.assumed.stock import planned_circulation, stock_of
from solver.model.network.crew import DutyLeg
from solver.model.plan import Plan
from solver.model.plan.added_trains import with_added
from solver.model.plan.circulation import Circulation
from solver.model.plan.stock_consistency import written
from solver.model.plan.uncovered import LACKS, REASONS
from solver.pipeline.resources.reuse_schedule import leg_runs

Rows = Iterator[Sequence[Value]]


def resource_sheets(subject: CheckedPlan) -> dict[str, Sheet]:
    """Only what the scenario asks for, because only that has been checked."""
    trip, sheets = ("train", "from", "departure", "to", "arrival"), {}
    if subject.scenario.resources and subject.plan.uncovered:
        sheets["uncovered"] = Sheet(
            (*trip, "has", "not_cancelled_as"), list(_uncovered(subject.plan))
        )
    if "stock" in subject.scenario.resources:
        header = (*trip, "units", "carriages", "planned_units", "shunting_before")
        sheets["compositions"] = Sheet(header, list(_compositions(subject)))
    if "crew" in subject.scenario.resources:
        sheets["duties"] = Sheet(("duty", *trip, "role", "then"), list(_duties(subject.plan)))
    if sheets and subject.plan.iterations:
        steps = (
            "iteration",
            "stage",
            "seconds",
            "cost",
            "uncovered",
            "skipped",
            "cancelled",
            "undone",
        )
        sheets["iterations"] = Sheet(steps, list(_iterations(subject.plan)))
    return sheets


def _compositions(subject: CheckedPlan) -> Rows:
    network = with_added(subject.network, subject.plan)
    stock, planned = stock_of(network), planned_circulation(network)
    actual = Circulation(network, stock, subject.plan)
    shunting = {h.after: "coupling" for h in actual.couplings.values()}
    shunting |= {h.after: "uncoupling" for h in actual.uncouplings.values()}
    for train, stretches in actual.stretches.items():
        meant = planned.units_by_run(train)
        for one in stretches:
            yield (
                *(train, one.origin, Time(one.departure), one.destination, Time(one.arrival)),
                *(written(one.units), stock.carriages(one.units), written(meant[one.first])),
                shunting.get(one),
            )


def _duties(plan: Plan) -> Rows:
    for duty, legs in plan.duties.items():
        for leg in legs:
            yield (duty, *_timed(plan, leg), leg.role, leg.then)


def _uncovered(plan: Plan) -> Rows:
    for trip in plan.uncovered:
        leg = DutyLeg(trip.train, trip.origin, trip.destination, visit=trip.visit)
        yield (*_timed(plan, leg), LACKS[trip.want], REASONS[trip.reason])


def _timed(plan: Plan, leg: DutyLeg) -> Sequence[Value]:
    calls, runs = plan.all_trains[leg.train], leg_runs(plan, leg)
    departure, arrival = clock(calls[runs.start].departure), clock(calls[runs.stop].arrival)
    return leg.train, leg.origin, departure, leg.destination, arrival


def _iterations(plan: Plan) -> Rows:
    for step in plan.iterations:
        trips = (f"{t.train} {t.origin} – {t.destination} (no {t.want})" for t in step.cancelled)
        yield (*step[:4], step.uncovered, step.skipped, ", ".join(trips), step.undone)
