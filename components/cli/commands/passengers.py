"""Print what a checked plan costs its passengers, and write the tables on request."""

from argparse import ArgumentParser, Namespace
from collections.abc import Mapping
from pathlib import Path

from components.cli.console import Exit, show, tell
from components.cli.inputs import Inputs, is_among, load_inputs
from components.cli.options import LARGEST_COUNT, NETWORK_HELP, SCENARIO_HELP, whole_number
from components.text.passengers import impact_figures, period_text, whole
from components.text.words import aligned
from solver.engines.passengers.assumed_demand import is_assumed
from solver.engines.passengers.impact import JOURNEYS_LISTED, passenger_impact
from solver.engines.passengers.loads import weigh_by_load
from solver.engines.passengers.results import PassengerImpact
from solver.io import write_scenario
from solver.io.exports.passengers import TABLE_NAMES, impact_sheets, route_text
from solver.io.files import check_writable, write_file
from solver.io.networks.write import csv_files, zip_bytes
from solver.io.tables.sheets import Sheet, csv_bytes
from solver.io.tables.write_workbook import workbook_bytes
from solver.model.errors import InputError
from solver.pipeline.check import check_plan

JOURNEYS_PRINTED, VIOLATIONS_PRINTED = 5, 20
SUFFIXES = (".xlsx", ".zip", ".csv")


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("network", metavar="NETWORK", help=NETWORK_HELP)
    parser.add_argument("scenario", metavar="SCENARIO", help=SCENARIO_HELP)
    parser.add_argument("plan", metavar="PLAN", help="the plan for that scenario")
    parser.add_argument(
        "-o", "--output", metavar="FILE", help="an .xlsx or a .zip of all tables, or a .csv of one"
    )
    parser.add_argument(
        "--table",
        choices=TABLE_NAMES,
        default="journeys",
        help="the one that a .csv holds (default: %(default)s)",
    )
    parser.add_argument(
        "--journeys",
        metavar="N",
        type=whole_number(0, LARGEST_COUNT),
        default=JOURNEYS_LISTED,
        help="list the N worst-hit in all and the N worst-hit each (default: %(default)s)",
    )
    parser.add_argument(
        "--weigh-by-load",
        metavar="SCENARIO",
        help="write the scenario with this plan's loads as train weights, for the next solve",
    )


def run(arguments: Namespace) -> Exit:
    network, scenario, plan, files = load_inputs(
        arguments.network, arguments.scenario, arguments.plan
    )
    assert plan is not None  # its file was named
    _check_outputs(arguments.output, arguments.weigh_by_load, files)
    if violations := check_plan(network, scenario, plan).violations:
        lead = "The plan breaks the rules of this scenario; correct it, or solve again."
        tell(lead, *map(str, violations[:VIOLATIONS_PRINTED]))
        return Exit.FAILED
    impact = passenger_impact(network, scenario, plan, journeys=arguments.journeys)
    tell(*(f"note: {note}" for note in impact.notes))
    show(*_figure_lines(impact), *_journey_lines(impact))
    if output := arguments.output:
        sheets = impact_sheets(network, scenario, plan, impact)
        write_file(output, _content(sheets, Path(output).suffix.lower(), arguments.table))
        show("", f"Wrote the tables to {output}.")
    if output := arguments.weigh_by_load:
        weighed = weigh_by_load(network, scenario, impact)
        write_scenario(weighed, output)
        show("", f"Wrote the scenario to {output}, with {len(weighed.train_weights):,} weights.")
    return Exit.DONE


def weighed_beside(inputs: Inputs, plan_file: str) -> Inputs:
    """For `solve`. A plan checks only against the weights it was made for, so they are kept."""
    target = Path(plan_file).with_suffix(".weighed.json")
    _check_outputs(None, str(target), inputs.files)
    scenario = weigh_by_load(inputs.network, inputs.scenario)
    write_scenario(scenario, target)
    loads = "assumed loads" if is_assumed(inputs.network) else "loads"
    tell(f"note: trains are weighed by their {loads}; the plan's scenario is {target}")
    return inputs._replace(scenario=scenario)


def _check_outputs(tables: str | None, scenario: str | None, inputs: tuple[Path, ...]) -> None:
    if tables is not None and Path(tables).suffix.lower() not in SUFFIXES:
        raise InputError(f"{tables}: cannot hold the tables; end it in {', '.join(SUFFIXES)}")
    if tables and scenario and Path(tables).resolve() == Path(scenario).resolve():
        raise InputError(f"{tables}: is named for both outputs; name two files")
    for output in filter(None, (tables, scenario)):
        check_writable(output)
        if is_among(output, inputs):
            raise InputError(f"{output}: is an input of this command; write to another file")


def _content(sheets: Mapping[str, Sheet], suffix: str, table: str) -> bytes:
    if suffix == ".csv":
        return csv_bytes(sheets[table])
    return workbook_bytes(sheets) if suffix == ".xlsx" else zip_bytes(csv_files(sheets))


def _figure_lines(impact: PassengerImpact) -> list[str]:
    basis = "assumed demand" if impact.assumed else "the network's demand"
    period = f", {period_text(impact)}" if impact.travelling else ""
    balance = (
        f"Of the day's {whole(impact.demand)} passengers, {whole(impact.arrived)} arrive, "
        f"{whole(impact.stranded)} are stranded, and "
        f"{whole(impact.unserved + impact.left_out)} are not counted."
    )
    return [f"Passengers ({basis}){period}", "", *aligned(impact_figures(impact)), "", balance]


def _journey_lines(impact: PassengerImpact) -> list[str]:
    lines = ["", "Worst-hit journeys"] if impact.journeys else []
    for journey in impact.journeys[:JOURNEYS_PRINTED]:
        after = [route_text(journey.after), "stranded" if journey.stranded else ""]
        lines += [
            f"{journey.origin} to {journey.destination}: {journey.passengers:,.1f} passengers, "
            f"{journey.extra_minutes:,.0f} generalised minutes more for each",
            f"  usual  {route_text(journey.before)}",
            f"  now    {', '.join(filter(None, after))}",
        ]
    return lines
