"""A plan's rolling stock, crew and iterations as lines of text."""

from components.text.words import aligned, counted
from solver.analysis.crew import changed_duties
from solver.analysis.iterations import cancelled_for_want, iteration_count
from solver.checking.stock import stock_amounts, stock_cost
from solver.model.network import Network
from solver.model.plan import Plan
from solver.model.plan.resources import LoopStep
from solver.model.scenario import Scenario

_STEP_HEADINGS = ("Iteration", "Stage", "Seconds", "Cost", "Outcome")
_TRIPS_NAMED = 4


def resource_rows(network: Network, scenario: Scenario, plan: Plan) -> list[tuple[str, str]]:
    """For the figures of a checked plan."""
    rows = []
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
    if step.skipped:
        return "skipped: the earlier schedule still holds"
    if step.stage != "timetable":
        return f"{counted(step.uncovered, 'trip')} uncovered" if step.uncovered else "all covered"
    if not step.cancelled:
        return "nothing cancelled"
    text = f"{counted(len(step.cancelled), 'trip')} cancelled for want of {step.cancelled[0].want}"
    if len(step.cancelled) > _TRIPS_NAMED:
        return text
    return f"{text}: " + ", ".join(f"{t.train} {t.origin}–{t.destination}" for t in step.cancelled)
