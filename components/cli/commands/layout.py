"""Write a network with its track layout as tables, generating the layout if it has none."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

import solver
from components.cli.console import Exit, show
from components.cli.inputs import is_among, load_network
from components.cli.options import NETWORK_HELP
from components.text.words import counted
from solver.io import write_network
from solver.io.networks.read import locate_network
from solver.model.errors import InputError


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("network", metavar="NETWORK", help=NETWORK_HELP)
    parser.add_argument(
        "-o", "--output", metavar="FOLDER", required=True, help="a folder, a .zip or an .xlsx"
    )


def run(arguments: Namespace) -> Exit:
    network, output = solver.with_layout(load_network(arguments.network)), Path(arguments.output)
    if is_among(arguments.output, [locate_network(arguments.network)]):
        raise InputError(f"{output}: is the network itself; write to another place")
    write_network(network, output)
    layout = network.layout
    assert layout is not None
    sizes = (
        counted(len(layout.sections), "track section"),
        counted(len(layout.blocks), "block"),
        counted(len(layout.routes), "route"),
    )
    show(f"Wrote {network.name} to {output}, with {', '.join(sizes)}.", *layout.notes)
    return Exit.DONE
