"""Chooses the command, and turns whatever ends it into an exit code."""

import argparse
from collections.abc import Callable, Sequence
from importlib import metadata
from types import ModuleType

from components.cli import commands
from components.cli.console import Exit, prepare_streams, tell
from solver.model.errors import InputError, NoPlanError
from solver.runtime.garbage_collection import without_garbage_collection

COMMANDS: dict[str, Callable[[], ModuleType]] = {
    "serve": lambda: commands.serve,
    "solve": lambda: commands.solve,
    "check": lambda: commands.check,
    "compare": lambda: commands.compare,
    "study": lambda: commands.study,
    "book": lambda: commands.book,
    "invest": lambda: commands.invest,
    "drill": lambda: commands.drill,
    "explain": lambda: commands.explain,
    "advance": lambda: commands.advance,
    "observe": lambda: commands.observe,
    "samples": lambda: commands.samples,
    "saved": lambda: commands.saved,
    "import": lambda: commands.import_,
    "edit": lambda: commands.edit,
    "export": lambda: commands.export,
    "passengers": lambda: commands.passengers,
    "demand": lambda: commands.demand,
    "duties": lambda: commands.duties,
    "layout": lambda: commands.layout,
    "resources": lambda: commands.resources,
    "delays": lambda: commands.delays,
    "sweep": lambda: commands.sweep,
    "front": lambda: commands.front,
    "displib": lambda: commands.displib,
    "duration": lambda: commands.duration,
}
"""The module of each, which is imported only if it is needed."""
_OWN_OPTIONS = ("-h", "--help", "--version")


def run(argv: Sequence[str]) -> int:
    prepare_streams()
    argv = _with_command(argv)
    try:
        arguments = _parser(argv[0]).parse_args(argv)
    except SystemExit as end:  # argparse has printed the help, the version or a mistake
        return Exit.BAD_INPUT if end.code else Exit.DONE
    try:
        return int(_command(arguments.command).run(arguments))
    except InputError as error:
        tell(*(f"error: {problem}" for problem in error.listed()))
        return Exit.BAD_INPUT
    except NoPlanError as error:
        tell(f"no plan: {error}")
    return Exit.FAILED


def _with_command(argv: Sequence[str]) -> list[str]:
    """`turnback` and `turnback --port 8051` mean `serve`."""
    if not argv or (argv[0].startswith("-") and argv[0] not in _OWN_OPTIONS):
        return ["serve", *argv]
    return list(argv)


@without_garbage_collection()
def _command(name: str) -> ModuleType:
    return COMMANDS[name]()


def _parser(chosen: str) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="turnback",
        description="Checked short-turning plans for railway disruptions.",
        epilog="Exit codes: 0 done, 1 rules broken or no plan, 2 bad input.",
    )
    parser.add_argument("--version", action="version", version=f"turnback {_version()}")
    parsers = parser.add_subparsers(dest="command", metavar="COMMAND", required=True)
    for name in [chosen] if chosen in COMMANDS else COMMANDS:
        command = _command(name)
        command.add_arguments(
            parsers.add_parser(name, help=command.__doc__, description=command.__doc__)
        )
    return parser


def _version() -> str:
    try:
        return metadata.version("turnback")
    except metadata.PackageNotFoundError:
        return "(not installed)"
