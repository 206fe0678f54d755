"""Arguments that commands share. Their errors say what would be right."""

import datetime
import math
import os
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Callable

from solver.io.tables import dates
from solver.model.errors import InputError

NETWORK_HELP = "a folder of CSV tables, a zip, an .xlsx workbook, or a sample's name"
SCENARIO_HELP = "a JSON file, or the name of one of the network's own scenarios"
LARGEST_COUNT = 2**31 - 1
KEY_VARIABLE = "TURNBACK_FEED_KEY"


def add_seed(parser: ArgumentParser, meaning: str) -> None:
    kind, help_ = whole_number(0, LARGEST_COUNT), f"{meaning} (default: %(default)s)"
    parser.add_argument("--seed", metavar="N", type=kind, default=0, help=help_)


def add_time_limit(parser: ArgumentParser, default: float, meaning: str) -> None:
    help_ = f"{meaning} (default: %(default)g)"
    parser.add_argument("--time-limit", metavar="S", type=seconds, default=default, help=help_)


def seconds(text: str) -> float:
    try:
        if 0 < (value := float(text)) < math.inf:
            return value
    except ValueError:
        pass
    raise ArgumentTypeError(f"{text!r} will not do; use a number of seconds above 0")


def whole_number(lowest: int, highest: int) -> Callable[[str], int]:
    def read(text: str) -> int:
        if text.isdecimal() and lowest <= int(text) <= highest:
            return int(text)
        raise ArgumentTypeError(
            f"{text!r} will not do; use a whole number from {lowest} to {highest}"
        )

    return read


def add_data_dir(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--data-dir",
        metavar="FOLDER",
        help="where saved work is kept (default: TURNBACK_DATA_DIR, or your own data folder)",
    )


def add_pool(parser: ArgumentParser, usual: str = "one for every two cores") -> None:
    """The arguments of `solver.open_pool`."""
    parser.add_argument(
        "--workers",
        metavar="N",
        type=whole_number(1, 256),
        help=f"how many solves run at once (default: {usual}, or all of the scheduler's)",
    )
    parser.add_argument(
        "--scheduler",
        metavar="URL",
        help="send the solves to this Dask scheduler, such as tcp://127.0.0.1:8786",
    )


def date(text: str) -> datetime.date:
    try:
        return dates.date(text)
    except ValueError as error:
        raise ArgumentTypeError(str(error)) from None


def add_feed_key(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--key-header",
        metavar="NAME",
        help=f"send the key in the variable {KEY_VARIABLE} to the feed, as this header",
    )


def feed_key(arguments: Namespace) -> tuple[str, str] | None:
    """It is no argument, as those are seen by other users and kept in the shell's history."""
    if arguments.key_header is None:
        return None
    if not (key := os.environ.pop(KEY_VARIABLE, "").strip()):
        raise InputError(f"--key-header: there is no key; put it in the variable {KEY_VARIABLE}")
    return arguments.key_header, key
