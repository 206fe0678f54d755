"""List the scenarios that the dashboard has saved, or write one out as files."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from components.cli.console import Exit, show
from components.cli.options import add_data_dir
from components.text.words import aligned
from solver.io import write_network, write_plan, write_scenario
from solver.model.errors import InputError
from solver.store import SavedCase
from solver.store.saved import list_saved, read_saved


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("name", metavar="NAME", nargs="?", help="a saved scenario's name or key")
    parser.add_argument("-o", "--output", metavar="FOLDER", help="a new folder for its files")
    add_data_dir(parser)


def run(arguments: Namespace) -> Exit:
    if (arguments.name is None) != (arguments.output is None):
        raise InputError("give both NAME and -o FOLDER to write one out, or neither for the list")
    if arguments.name is None:
        rows = list(map(_row, list_saved(arguments.data_dir)))
        show(*aligned([("Name", "Cost", "Saved", "Key"), *rows]) if rows else ["Nothing is saved."])
        return Exit.DONE
    network, scenario, plan = read_saved(arguments.name, arguments.data_dir)
    folder = Path(arguments.output)
    if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        raise InputError(f"{folder}: exists already; name a new or empty folder")
    write_network(network, folder / "network")
    write_scenario(scenario, folder / "scenario.json")
    if plan is not None:
        write_plan(plan, folder / "plan.json")
    show(f"Wrote {', '.join(sorted(each.name for each in folder.iterdir()))} to {folder}.")
    return Exit.DONE


def _row(saved: SavedCase) -> tuple[str, ...]:
    cost = "no plan" if saved.cost is None else f"{saved.cost:,.2f}"
    return saved.name, cost, f"{saved.saved_at.astimezone():%Y-%m-%d %H:%M}", saved.key
