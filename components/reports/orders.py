"""A plan as orders: a sheet for each changed train and each station, and notices for passengers."""

from collections import defaultdict

from components.figures.timetables import TimetableOnTracks, planned_tracks
from components.reports.pages import render
from components.text.notices import notices
from components.text.words import describe, minute, span
from solver.analysis.instructions import NOTABLE_DELAY, Instruction, station_instructions
from solver.io.exports import refuse_broken
from solver.model.network import Network
from solver.model.network.network import station_name
from solver.model.plan import Plan
from solver.model.plan.added_trains import with_added
from solver.model.scenario import Scenario
from solver.model.scenario.scenario import with_infrastructure


def orders_report(network: Network, scenario: Scenario, plan: Plan, *, title: str = "") -> str:
    """Sheets for trains and stations, and passenger notices, as HTML with no script.

    Raises `InputError` if the plan breaks a rule.

    Args:
        network: The railway and its planned timetable.
        scenario: What is before its clock is left out.
        plan: A plan for that network.
        title: Heads the page, in place of the scenario's name.
    """
    refuse_broken(network, scenario, plan)
    network = with_infrastructure(network, scenario)
    on_tracks = TimetableOnTracks(network, network.rules.overridden_by(scenario.rules), plan)
    by_station, by_train = {}, defaultdict[str, list[tuple[str, Instruction]]](list)
    for station, own in station_instructions(network, plan, planned_tracks(on_tracks)).items():
        if own := [each for each in own if each.time >= (scenario.clock or 0)]:
            by_station[station] = own
        for each in own:
            by_train[each.known_as].append((station_name(network, station), each))
    trains = with_added(network, plan).trains
    sheets = [
        (train, span(network, *(trains[train].calls[at].station for at in (0, -1))), rows)
        for train, own in by_train.items()
        for rows in [sorted(own, key=lambda row: row[1].place_in_train)]
    ]
    told = notices(network, scenario, plan)
    return render(
        "orders.html",
        title=title or scenario.name or "Disruption plan",
        network=network,
        disruptions=[describe(network, each) for each in scenario.disruptions],
        trains=sorted(sheets, key=lambda sheet: min(each.time for _, each in sheet[2])),
        stations=[(station_name(network, at), own) for at, own in by_station.items()],
        notices=[(station_name(network, at), own) for at, own in told.items()],
        notable_delay=NOTABLE_DELAY,
        minute=minute,
    )
