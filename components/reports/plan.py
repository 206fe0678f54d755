"""A plan's report: the situation, key figures, diagrams, and instructions for each station."""

import math
from collections.abc import Iterator
from itertools import pairwise

from components.figures import corridors, frame
from components.figures.timetables import TimetableOnTracks, planned_tracks
from components.reports.pages import Picture, diagram, render, schematic
from components.text.headline import tiles
from components.text.live import stranded_lines
from components.text.rows import turn_rows
from components.text.summary import (
    ADDED_HEADINGS,
    UNIT_HEADINGS,
    added_rows,
    figure_rows,
    quality,
    unit_rows,
)
from components.text.words import describe
from solver.analysis import key_figures
from solver.analysis.guesses import list_guesses
from solver.analysis.instructions import NOTABLE_DELAY, station_instructions
from solver.io.exports import refuse_broken
from solver.model.network import Network
from solver.model.network.network import station_name
from solver.model.plan import Plan
from solver.model.scenario import Scenario
from solver.model.scenario.pins import pin_text
from solver.model.scenario.scenario import with_infrastructure

MOST_CORRIDORS, LONGEST_WINDOW = 4, 4.5 * 3600


def html_report(network: Network, scenario: Scenario, plan: Plan, *, title: str = "") -> str:
    """A plan as one HTML page, with no script and no outside file.

    Raises `InputError` if the plan breaks a rule.

    Args:
        network: The railway and its planned timetable.
        scenario: The disruptions, with the rules and weights in force.
        plan: A plan for that network.
        title: Heads the page, in place of the scenario's name.
    """
    refuse_broken(network, scenario, plan)
    network = with_infrastructure(network, scenario)
    figures = key_figures(network, scenario, plan)
    planned = planned_tracks(
        TimetableOnTracks(network, network.rules.overridden_by(scenario.rules), plan)
    )
    instructions = station_instructions(network, plan, planned)
    return render(
        "plan.html",
        title=title or scenario.name or "Disruption plan",
        network=network,
        scenario=scenario,
        disruptions=[describe(network, each) for each in scenario.disruptions],
        pins=[pin_text(network, pin) for pin in scenario.pins],
        tiles=tiles(figures, scenario.reporting),
        lines=schematic(network, plan, scenario.disruptions, "lines"),
        figures=figure_rows(network, scenario, plan, figures),
        quality=quality(plan),
        notes=plan.notes,
        stranded=stranded_lines(network, plan),
        guesses=list_guesses(network, plan),
        pictures=list(_diagrams(network, scenario, plan)),
        turns=turn_rows(network, plan),
        unit_headings=UNIT_HEADINGS,
        units=unit_rows(network, plan),
        added_headings=ADDED_HEADINGS,
        added=added_rows(network, plan),
        stations=[(station_name(network, at), own) for at, own in instructions.items()],
        notable_delay=NOTABLE_DELAY,
    )


def _diagrams(network: Network, scenario: Scenario, plan: Plan) -> Iterator[Picture]:
    """Every disruption is on one, and a long period is cut into lengths that can be read."""
    start, end = frame.window_for(network, scenario.disruptions, scenario.now)
    parts = math.ceil((end - start) / LONGEST_WINDOW)
    cuts = [start + (end - start) * part / parts for part in range(parts + 1)]
    for number, corridor in enumerate(_corridors(network, scenario)):
        for part, window in enumerate(pairwise(cuts)):
            name = f"diagram-{number}-{part}"
            yield diagram(network, plan, scenario.disruptions, (corridor, window), name)


def _corridors(network: Network, scenario: Scenario) -> list[tuple[str, ...]]:
    places = [frame.place_of(network, each) for each in scenario.disruptions]
    found = [corridors.best_for(network, places)]
    while len(found) < MOST_CORRIDORS and (
        places := [place for place in places[1:] if not set(place) <= set(found[-1])]
    ):
        found.append(corridors.best_for(network, places))
    return found
