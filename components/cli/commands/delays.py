"""Write a scenario with entry delays drawn from published Weibull fits."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from components.cli.console import Exit, show
from components.cli.inputs import is_among, load_inputs, load_network, network_files
from components.cli.options import NETWORK_HELP, SCENARIO_HELP, add_seed
from components.text.words import counted
from solver.analysis.entry_delays import draw_entry_delays, with_entry_delays
from solver.io import write_scenario
from solver.io.networks.read import locate_network
from solver.model.clock import short_clock
from solver.model.errors import InputError
from solver.model.network import Network
from solver.model.scenario import Scenario


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("network", metavar="NETWORK", help=NETWORK_HELP)
    parser.add_argument(
        "-o", "--output", metavar="SCENARIO", required=True, help="the file to write"
    )
    add_seed(parser, "the same seed gives the same delays")
    parser.add_argument(
        "--from", dest="start", metavar="HH:MM", help="delay only trains that enter from then on"
    )
    parser.add_argument(
        "--to", dest="end", metavar="HH:MM", help="delay only trains that enter before then"
    )
    parser.add_argument(
        "--scenario", metavar="BASE", help=f"a scenario to add the delays to: {SCENARIO_HELP}"
    )


def run(arguments: Namespace) -> Exit:
    network, base, files = _inputs(arguments)
    output = arguments.output
    if is_among(output, files):
        raise InputError(f"{output}: is an input of this command; write to another file")
    delays = draw_entry_delays(
        network, seed=arguments.seed, start=arguments.start, end=arguments.end
    )
    drawn = f"Entry delays are generated, with seed {arguments.seed}, from the fits of Yuan (2006)."
    described = base.model_copy(update={"description": f"{base.description} {drawn}".strip()})
    write_scenario(with_entry_delays(network, described, delays), arguments.output)
    seconds = [delay.seconds for delay in delays]
    show(
        f"Wrote {counted(len(delays), 'entry delay')} to {arguments.output}, known at "
        f"{short_clock(delays[0].start)}: {sum(seconds) / len(seconds):.0f} s on average, "
        f"and at most {max(seconds)} s."
    )
    return Exit.DONE


def _inputs(arguments: Namespace) -> tuple[Network, Scenario, tuple[Path, ...]]:
    if arguments.scenario is not None:
        network, scenario, _, files = load_inputs(arguments.network, arguments.scenario, None)
        return network, scenario, files
    tables = network_files(locate_network(arguments.network))
    return load_network(arguments.network), Scenario(), tuple(tables)
