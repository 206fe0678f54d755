"""Write a network's demand as a table to edit, generating an assumed one if it has none."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from components.cli.console import Exit, show
from components.cli.inputs import is_among, load_network, network_files
from components.cli.options import NETWORK_HELP
from components.text.words import counted
from solver.engines.passengers.assumed_demand import is_assumed, with_demand
from solver.io import write_network
from solver.io.exports.passengers import demand_csv
from solver.io.files import write_file
from solver.io.networks.read import locate_network
from solver.model.errors import InputError


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("network", metavar="NETWORK", help=NETWORK_HELP)
    parser.add_argument(
        "-o",
        "--output",
        metavar="FILE",
        required=True,
        help="a .csv for the table alone; a folder, a .zip or an .xlsx for the network with it",
    )


def run(arguments: Namespace) -> Exit:
    network, output = with_demand(load_network(arguments.network)), arguments.output
    home = locate_network(arguments.network)
    if is_among(output, [home, *network_files(home)]):
        raise InputError(f"{output}: is an input of this command; write to another place")
    if Path(output).suffix.lower() == ".csv":
        write_file(output, demand_csv(network))
    else:
        write_network(network, output)
    passengers = round(sum(row.passengers for row in network.demand))
    kind = "assumed passenger" if is_assumed(network) else "passenger"
    show(f"Wrote {counted(passengers, kind)} in {counted(len(network.demand), 'row')} to {output}.")
    return Exit.DONE
