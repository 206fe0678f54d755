"""A plan's rolling stock, crew and iterations as lines of text."""

from typing import NamedTuple

from components.text.words import aligned, counted, span
from solver.analysis.crew import changed_duties
from solver.analysis.iterations import cancelled_for_want, iteration_count
from solver.checking.row_order import in_timetable_order
from solver.checking.stock import stock_amounts, stock_cost
from solver.model.clock import short_clock
from solver.model.network import Network
from solver.model.plan import Plan
from solver.model.plan.added_trains import with_added
from solver.model.plan.resources import LoopStep
from solver.model.plan.uncovered import LACKS, REASONS, rows_of, shortfall
from solver.model.scenario import Scenario

_STEP_HEADINGS = ("Iteration", "Stage", "Seconds", "Cost", "Outcome")
_TRIPS_NAMED = 4


class UncoveredRow(NamedTuple):
    train: str
    where: str
    departure: int
    lacks: str
    reason: str


def resource_rows(network: Network, scenario: Scenario, plan: Plan) -> list[tuple[str, str]]:
    """For the figures of a checked plan."""
    network = with_added(network, plan)
    rows = _uncovered_rows(network, scenario, plan)
    if "stock" in scenario.resources and plan.compositions:
        rows += _stock_rows(network, scenario, plan)
    if "crew" in scenario.resources and plan.duties:
        rows += _crew_rows(network, scenario, plan)
    if scenario.resources and plan.iterations:
        wants = [
            f"{counted(trips, 'trip')} ({minutes:,.0f} min) for want of {want}"
            for want, (trips, minutes) in cancelled_for_want(plan).items()
            if want == "track" or want in scenario.resources
        ]
        rows += zip(("Cancelled trips", "", ""), wants, strict=False)
        rows.append(("Iterations", str(iteration_count(plan))))
    return rows


def iteration_lines(plan: Plan) -> list[str]:
    """Each step of the loop, and then an empty line; nothing for a plan without resources."""
    rows = [
        (
            str(step.iteration),
            step.stage,
            f"{step.seconds:.1f}",
            f"{step.cost:,.0f}",
            _outcome(step),
        )
        for step in plan.iterations
    ]
    return [*aligned([_STEP_HEADINGS, *rows]), ""] if rows else []


def uncovered_trips(network: Network, plan: Plan) -> list[UncoveredRow]:
    """In order of departure. The plan has passed the checker."""
    network = with_added(network, plan)
    departure = in_timetable_order(network, plan).departure
    found = [
        UncoveredRow(
            trip.train,
            span(network, trip.origin, trip.destination),
            departure.item(rows.first),
            LACKS[trip.want],
            REASONS[trip.reason],
        )
        for trip in plan.uncovered
        if (rows := rows_of(network, trip))
    ]
    return sorted(found, key=lambda row: row.departure)


def step_outcome(step: LoopStep) -> str:
    if step.skipped:
        return "skipped: its schedule still holds"
    if step.stage != "timetable":
        return f"{counted(step.uncovered, 'trip')} uncovered" if step.uncovered else "all covered"
    if step.undone:
        return "undone: cancelling covered no more"
    parts = [f"{counted(len(step.cancelled), 'trip')} cancelled"] * bool(step.cancelled)
    parts += [f"{counted(step.uncovered, 'trip')} could not be cancelled"] * bool(step.uncovered)
    return "; ".join(parts) or "nothing cancelled"


def _uncovered_rows(network: Network, scenario: Scenario, plan: Plan) -> list[tuple[str, str]]:
    if not (scenario.resources and plan.uncovered):
        return []
    lines = (
        f"{one.train} {one.where} at {short_clock(one.departure)}: {one.lacks}, and {one.reason}"
        for one in uncovered_trips(network, plan)
    )
    return [("Uncovered trips", shortfall(plan.uncovered)), *(("", line) for line in lines)]


def _stock_rows(network: Network, scenario: Scenario, plan: Plan) -> list[tuple[str, str]]:
    amounts = stock_amounts(network, scenario, plan)
    missing, extra = counted(amounts["missing_carriage"], "carriage"), amounts["extra_carriage"]
    new, cancelled = counted(amounts["new_shunting"], "new movement"), amounts["cancelled_shunting"]
    return [
        ("Rolling stock", f"{stock_cost(network, scenario, plan):,.0f} in penalties"),
        ("", f"over all trips, {missing} missing and {extra:,} extra"),
        ("", f"shunting: {new}, {cancelled:,} cancelled"),
        ("", f"end of day: inventories off by {counted(amounts['end_of_day'], 'unit')}"),
    ]


def _crew_rows(network: Network, scenario: Scenario, plan: Plan) -> list[tuple[str, str]]:
    changed = changed_duties(network, scenario, plan)
    taxis = counted(sum(bool(day.taxi) for day in changed), "taxi")
    return [("Crew", f"{len(changed):,} of {len(plan.duties):,} duties changed, {taxis}")]


def _outcome(step: LoopStep) -> str:
    if not step.cancelled or step.uncovered:
        return step_outcome(step)
    text = f"{step_outcome(step)} for want of {step.cancelled[0].want}"
    if len(step.cancelled) > _TRIPS_NAMED:
        return text
    return f"{text}: " + ", ".join(f"{t.train} {t.origin}–{t.destination}" for t in step.cancelled)
