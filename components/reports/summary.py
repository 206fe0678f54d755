"""A plan on one page, for people who have never seen the solver."""

from components.reports.pages import WIDTH, render, schematic
from components.text import headline
from components.text.status import own_conflict
from components.text.words import counted, duration
from solver.analysis import key_figures
from solver.analysis.guesses import list_guesses
from solver.analysis.stranded import list_stranded_trains
from solver.io.exports import refuse_broken
from solver.model.network import Network
from solver.model.plan import Plan
from solver.model.plan.uncovered import shortfall
from solver.model.scenario import Scenario
from solver.model.scenario.scenario import with_infrastructure
from solver.workflows.studies.overview import Overview, overview

HIGHEST_PICTURE, MOST_GUESSES = 470, 4
WAITING = "Wait until it is over"


def summary_report(network: Network, scenario: Scenario, plan: Plan, *, title: str = "") -> str:
    """A plan as one page of A4 or Letter, in HTML. Raises `InputError` if it breaks a rule.

    It solves "wait until it is over" to compare with, which takes some seconds.

    Args:
        network: The railway and its planned timetable.
        scenario: Its `reporting` has the threshold for punctuality, and any rates.
        plan: A plan for that network.
        title: Heads the page, in place of the scenario's name.
    """
    refuse_broken(network, scenario, plan)
    network = with_infrastructure(network, scenario)
    found = overview(network, scenario, plan)
    return render(
        "summary.html",
        title=title or scenario.name or "Disruption plan",
        network=network,
        sentences=headline.sentences(network, scenario, plan, key_figures(network, scenario, plan)),
        picture=schematic(network, plan, scenario.disruptions, "lines", (WIDTH, HIGHEST_PICTURE)),
        table=figure_table((network, scenario, plan), found),
        caveats=caveats(network, scenario, plan, found),
    )


def figure_table(case: tuple[Network, Scenario, Plan], found: Overview) -> list[tuple[str, ...]]:
    """With its headings. Both plans are measured over the same stops."""
    (network, scenario, _), outcomes = case, list(filter(None, found))
    columns = [
        headline.tiles(
            key_figures(network, scenario, plan),
            scenario.reporting,
            headline.passenger_tile(passengers.affected, passengers.assumed),
        )
        for plan, passengers in outcomes
    ]
    cut, *rows = headline.side_by_side(columns)
    limit = f"Punctuality: stops made under {duration(scenario.reporting.punctual_under)} late"
    rows = [(limit if name == "Punctuality" else name, *values) for name, *values in rows]
    return [
        ("", "This plan", WAITING)[: 1 + len(outcomes)],
        (cut[0], *(column[0].detail for column in columns)),
        *rows,
    ]


def caveats(network: Network, scenario: Scenario, plan: Plan, found: Overview) -> list[str]:
    """What is wrong with the plan first, and then the guesses that it rests on."""
    lines = [f"A conflict remains: {conflict}." for conflict in [own_conflict(plan)] if conflict]
    lines += [f"The plan is incomplete: {shortfall(plan.uncovered)}."] if plan.uncovered else []
    if stands := list_stranded_trains(network, plan):
        trains, longest = len({at.train for at in stands}), round(stands[0].seconds / 60)
        lines.append(f"Passengers wait aboard {counted(trains, 'train')}, for up to {longest} min.")
    if any(each.kind != "delay" for each in scenario.disruptions):
        lines.append("The disruption ends when it is expected to.")
    if found.own.passengers.assumed:
        lines.append("The number of passengers is assumed, not counted.")
    guesses = list_guesses(network, plan, most=None)
    lines += [f"{guess.claim}: guessed from the timetable." for guess in guesses[:MOST_GUESSES]]
    if more := len(guesses[MOST_GUESSES:]):
        lines.append(f"{more:,} more of the tracks and turning places in use are guessed too.")
    return lines
