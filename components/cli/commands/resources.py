"""Write a network with its rolling stock and crew as tables, generating those that it lacks."""

from argparse import ArgumentParser, Namespace
from dataclasses import replace
from pathlib import Path

from components.cli.console import Exit, show
from components.cli.inputs import is_among, load_network
from components.cli.options import NETWORK_HELP
from components.text.words import counted
from solver.io import write_network
from solver.io.networks.read import locate_network
from solver.model.assumed.crew import crew_of
from solver.model.assumed.stock import stock_of
from solver.model.errors import InputError


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("network", metavar="NETWORK", help=NETWORK_HELP)
    parser.add_argument(
        "-o", "--output", metavar="FOLDER", required=True, help="a folder, a .zip or an .xlsx"
    )


def run(arguments: Namespace) -> Exit:
    network, output = load_network(arguments.network), Path(arguments.output)
    if is_among(arguments.output, [locate_network(arguments.network)]):
        raise InputError(f"{output}: is the network itself; write to another place")
    stock = stock_of(network)
    crew = crew_of(network := replace(network, stock=stock))
    write_network(replace(network, crew=crew), output)
    units = counted(sum(inventory.start for inventory in stock.inventories.values()), "unit")
    reserves = counted(sum(duty.is_reserve for duty in crew.duties.values()), "reserve")
    show(
        f"Wrote {network.name} to {output}.",
        f"Rolling stock{_mark(stock.assumed)}: {units} of {counted(len(stock.types), 'type')}.",
        f"Crew{_mark(crew.assumed)}: {len(crew.duties):,} duties, with {reserves}.",
    )
    return Exit.DONE


def _mark(assumed: bool) -> str:
    return " (assumed)" if assumed else ""
