"""Start the dashboard. This is the default command."""

import os
from argparse import ArgumentParser, Namespace
from contextlib import suppress

from components.cli.console import Exit
from components.cli.options import add_data_dir, add_feed_key, add_pool, feed_key, whole_number

OPTIONAL = ("allow_host", "workers", "scheduler")


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--host",
        default="127.0.0.1",
        help="the address to listen on (default: %(default)s, this computer only)",
    )
    parser.add_argument(
        "--port",
        type=whole_number(0, 65535),
        help="the port to listen on (default: 8050, or the next free one)",
    )
    parser.add_argument("--no-browser", action="store_true", help="do not open a browser")
    add_data_dir(parser)
    parser.add_argument(
        "--allow-host",
        metavar="NAME",
        action="append",
        help="a further name to answer to, such as a proxy's; then an access token is needed",
    )
    add_pool(parser, "one for every four cores, three at most")
    parser.add_argument(
        "--live",
        metavar="URL",
        action="append",
        default=[],
        help="a GTFS-Realtime feed that users may follow; repeat it if alerts have their own",
    )
    add_feed_key(parser)


def run(arguments: Namespace) -> Exit:
    with suppress(KeyboardInterrupt):  # the usual way to end a server
        # Dash takes a while to import, and no other command needs it.
        from components.dashboard.server import serve
        from solver.io.realtime.fetching import FeedAddress
        from solver.store import FOLDER_VARIABLE

        if arguments.data_dir:  # set so, it holds for the processes that the server starts too
            os.environ[FOLDER_VARIABLE] = arguments.data_dir
        given = {key: value for key in OPTIONAL if (value := getattr(arguments, key))}
        if arguments.live:
            feeds_key = feed_key(arguments)
            given["feeds"] = [FeedAddress(url, feeds_key) for url in arguments.live]
        serve(arguments.host, arguments.port, not arguments.no_browser, **given)
    return Exit.DONE
