"""Chooses the command, and turns whatever ends it into an exit code."""

import argparse
from collections.abc import Sequence
from importlib import metadata

from components.commands import (
    advance,
    book,
    check,
    compare,
    delays,
    demand,
    displib,
    drill,
    duration,
    duties,
    explain,
    export,
    front,
    importing,
    layout,
    passengers,
    resources,
    samples,
    saved,
    serve,
    solve,
    study,
    sweep,
)
from components.commands.console import Exit, prepare_streams, tell
from solver.model.errors import InputError, NoPlanError

COMMANDS = {
    "serve": serve,
    "solve": solve,
    "check": check,
    "compare": compare,
    "study": study,
    "book": book,
    "drill": drill,
    "explain": explain,
    "advance": advance,
    "samples": samples,
    "saved": saved,
    "import": importing,
    "export": export,
    "passengers": passengers,
    "demand": demand,
    "duties": duties,
    "layout": layout,
    "resources": resources,
    "delays": delays,
    "sweep": sweep,
    "front": front,
    "displib": displib,
    "duration": duration,
}
_OWN_OPTIONS = ("-h", "--help", "--version")


def run(argv: Sequence[str]) -> int:
    prepare_streams()
    try:
        arguments = _parser().parse_args(_with_command(argv))
    except SystemExit as end:  # argparse has printed the help, the version or a mistake
        return Exit.BAD_INPUT if end.code else Exit.DONE
    try:
        return int(COMMANDS[arguments.command].run(arguments))
    except InputError as error:
        tell(*(f"error: {problem}" for problem in error.problems))
        return Exit.BAD_INPUT
    except NoPlanError as error:
        tell(f"no plan: {error}")
    except KeyboardInterrupt:
        tell("Interrupted.")
    return Exit.FAILED


def _with_command(argv: Sequence[str]) -> list[str]:
    """`turnback` and `turnback --port 8051` mean `serve`."""
    if not argv or (argv[0].startswith("-") and argv[0] not in _OWN_OPTIONS):
        return ["serve", *argv]
    return list(argv)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="turnback",
        description="Checked short-turning plans for railway disruptions.",
        epilog="Exit codes: 0 done, 1 rules broken or no plan, 2 bad input.",
    )
    parser.add_argument("--version", action="version", version=f"turnback {_version()}")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND", required=True)
    for name, command in COMMANDS.items():
        command.add_arguments(
            commands.add_parser(name, help=command.__doc__, description=command.__doc__)
        )
    return parser


def _version() -> str:
    try:
        return metadata.version("turnback")
    except metadata.PackageNotFoundError:
        return "(not installed)"
