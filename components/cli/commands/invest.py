"""Work out what changes to the railway gain in a year, or rank all stations as turning places."""

from argparse import ArgumentParser, Namespace
from dataclasses import astuple, fields
from pathlib import Path

from components.cli.console import Exit, show, tell
from components.cli.inputs import load_network, load_scenario
from components.cli.options import NETWORK_HELP, add_pool, add_seed, add_time_limit
from components.cli.progress import SolveMonitor
from components.text.investment import ASSUMED, gain_table
from components.text.words import aligned
from solver.io.files import write_file
from solver.io.tables.sheets import Sheet, csv_bytes
from solver.jobs import open_pool
from solver.model.errors import InputError
from solver.model.scenario import Scenario
from solver.workflows.investment.frequencies import read_frequencies
from solver.workflows.investment.study import USUAL_SECONDS, YearlyGain, study_investments

TABLE = "gains.csv"


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("network", metavar="NETWORK", help=NETWORK_HELP)
    parser.add_argument(
        "scenarios",
        metavar="SCENARIO",
        nargs="*",
        help="the infrastructure of each is a variant; the first gives the weights and rates",
    )
    parser.add_argument(
        "-o", "--output", metavar="FOLDER", required=True, help=f"for the plans and {TABLE}"
    )
    parser.add_argument(
        "--turning-places", action="store_true", help="rank every station as a new turning place"
    )
    parser.add_argument(
        "--frequencies", metavar="TABLE", help="how often each stretch is blocked, or a log, as CSV"
    )
    add_time_limit(parser, USUAL_SECONDS, "seconds for each solve")
    add_seed(parser, "seeds each solve")
    add_pool(parser)


def run(arguments: Namespace) -> Exit:
    network, folder = load_network(arguments.network), Path(arguments.output)
    scenarios = {
        name: load_scenario(arguments.network, name, network) for name in arguments.scenarios
    }
    settings = next(iter(scenarios.values()), Scenario())
    variants = {
        own.name or Path(name).stem: own.infrastructure
        for name, own in scenarios.items()
        if own.infrastructure
    }
    if not arguments.turning_places and len(variants) < max(len(scenarios), 1):
        raise InputError(
            "give scenarios that each have infrastructure and their own name, or --turning-places"
        )
    given = read_frequencies(arguments.frequencies, network) if arguments.frequencies else None
    monitor = SolveMonitor()
    with monitor.catching_ctrl_c(), open_pool(arguments.workers, arguments.scheduler) as pool:
        gains = study_investments(
            network,
            settings,
            variants=None if arguments.turning_places else variants,
            frequencies=given,
            time_limit=arguments.time_limit,
            seed=arguments.seed,
            pool=pool,
            folder=folder,
            on_point=lambda progress: tell(f"{progress.done} of {progress.total} solves"),
            stop=monitor.stop,
        )
    header = [*(field.name for field in fields(YearlyGain)), "is_within_gaps"]
    rows = [(*astuple(gain), gain.is_within_gaps) for gain in gains]
    write_file(folder / TABLE, csv_bytes(Sheet(header, rows)))
    show(*aligned(gain_table(gains, settings.reporting)), *([] if given else ["", ASSUMED]))
    if unsolved := any(gain.unsolved for gain in gains):
        tell("Some blockages have no plan. The same command tries only those.")
    return Exit.FAILED if unsolved else Exit.DONE
