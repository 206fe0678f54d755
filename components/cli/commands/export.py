"""Write a checked plan for people, as a summary, orders or a report, or for other programs."""

import datetime
from argparse import ArgumentParser, Namespace
from pathlib import Path

from components.cli.console import Exit, show, tell
from components.cli.inputs import is_among, load_inputs
from components.cli.options import NETWORK_HELP, SCENARIO_HELP, date
from solver.io import export_plan
from solver.io.exports import EXPORTS, BrokenPlanError
from solver.io.files import check_writable, write_file
from solver.model.errors import InputError
from solver.model.network import Network
from solver.model.plan import Plan
from solver.model.plan.uncovered import warning
from solver.model.scenario import Scenario

_DOCUMENTS = ("html", "summary", "orders", "svg")


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("network", metavar="NETWORK", help=NETWORK_HELP)
    parser.add_argument("scenario", metavar="SCENARIO", help=SCENARIO_HELP)
    parser.add_argument("plan", metavar="PLAN", help="the plan for that scenario")
    parser.add_argument(
        "--to", choices=[*EXPORTS, *_DOCUMENTS], required=True, help="the kind of file"
    )
    parser.add_argument("-o", "--output", metavar="FILE", required=True, help="the file to write")
    parser.add_argument(
        "--date",
        metavar="YYYY-MM-DD",
        type=date,
        help="the service day for gtfs-rt (default: the one that was imported, or else today)",
    )


def run(arguments: Namespace) -> Exit:
    network, scenario, plan, files = load_inputs(
        arguments.network, arguments.scenario, arguments.plan
    )
    assert plan is not None  # its file was named
    output = arguments.output
    check_writable(output)
    if is_among(output, files):
        raise InputError(f"{output}: is an input of this command; export to another file")
    try:
        content = _content(network, scenario, plan, arguments)
    except BrokenPlanError as error:
        tell(*error.listed())
        return Exit.FAILED
    write_file(output, content)
    if plan.uncovered:
        tell(f"warning: {warning(plan.uncovered)}")
    if arguments.to == "gtfs-rt":
        tell(*_realtime_warnings(network, arguments.date))
    # Through a pipe, the file may be standard output itself.
    (show if Path(output).is_file() else tell)(f"Wrote the checked plan to {output}.")
    return Exit.DONE


def _content(network: Network, scenario: Scenario, plan: Plan, arguments: Namespace) -> bytes:
    if arguments.to in EXPORTS:
        return export_plan(network, scenario, plan, arguments.to, date=arguments.date)
    from components.reports.documents import DOCUMENTS  # no other kind needs the charts

    title = scenario.name or Path(arguments.scenario).stem
    return DOCUMENTS[arguments.to](network, scenario, plan, title=title).encode(errors="replace")


def _realtime_warnings(network: Network, day: datetime.date | None) -> list[str]:
    if network.feed is None or not network.feed.trips:
        return ["warning: the network has no ids from a GTFS feed, so its own codes are used"]
    if day not in (None, network.feed.date) and not network.feed.services:
        return [f"warning: the network has no calendar; check that its trips run on {day}"]
    strangers = [train for train in network.trains if train not in network.feed.trips]
    more = f" and {len(strangers) - 1:,} more" if strangers[1:] else ""
    return [f"warning: left out for lack of a trip_id: train {one}{more}" for one in strangers[:1]]
