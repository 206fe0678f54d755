"""Retime or remove timetabled trains, and write the network."""

from argparse import ArgumentParser, Namespace

import solver
from components.cli.console import Exit, show, tell
from components.cli.inputs import is_among, load_network
from components.cli.options import NETWORK_HELP
from components.text.words import typed_minutes
from solver.checking.own_conflicts import own_conflicts
from solver.io.networks.read import locate_network
from solver.model.errors import InputError


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("network", metavar="NETWORK", help=NETWORK_HELP)
    parser.add_argument(
        "-o", "--output", metavar="FOLDER", required=True, help="a folder, a .zip or an .xlsx"
    )
    parser.add_argument(
        "--retime",
        metavar=("TRAIN", "MINUTES"),
        nargs=2,
        action="append",
        default=[],
        help="move all its times, such as by 5 or -3; give it again for more",
    )
    parser.add_argument(
        "--remove", metavar="TRAIN", action="append", default=[], help="give it again for more"
    )


def run(arguments: Namespace) -> Exit:
    edits: dict[str, int | None] = {train: typed_minutes(by) for train, by in arguments.retime}
    edits |= dict.fromkeys(arguments.remove)
    if not edits:
        raise InputError("there is nothing to change; give --retime or --remove")
    network = solver.edit_trains(load_network(arguments.network), edits)
    if is_among(arguments.output, [locate_network(arguments.network)]):
        raise InputError(f"{arguments.output}: is the network itself; write to another place")
    solver.write_network(network, arguments.output)
    tell(*(f"warning: {conflict}." for conflict in own_conflicts(network, network.rules)))
    show(f"Wrote {network.name} to {arguments.output}.")
    return Exit.DONE
