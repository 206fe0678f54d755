"""Write a scenario with the clock and the observed times of a GTFS-Realtime feed."""

from argparse import ArgumentParser, Namespace

from components.cli.console import Exit, show, tell
from components.cli.inputs import check_output, load_inputs, load_network, network_files
from components.cli.options import NETWORK_HELP, add_feed_key, feed_key, whole_number
from components.text.live import alert_text, state_text
from solver.io import write_scenario
from solver.io.networks.read import locate_network
from solver.io.realtime import Reading, observe
from solver.io.realtime.fetching import is_address
from solver.model.errors import InputError
from solver.model.scenario import Scenario
from solver.model.scenario.validation import validate_scenario


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("network", metavar="NETWORK", help=NETWORK_HELP)
    parser.add_argument(
        "feed", metavar="FEED", help="a message, a zip of recorded messages, or an address"
    )
    parser.add_argument(
        "-o", "--output", required=True, metavar="SCENARIO", help="the scenario file to write"
    )
    parser.add_argument(
        "--scenario", help="the disruptions and rules to keep, with any earlier observations"
    )
    parser.add_argument("--at", metavar="HH:MM", help="read a recording up to this time")
    parser.add_argument(
        "--alert",
        metavar="N",
        type=whole_number(1, 100_000),
        action="append",
        default=[],
        help="add the feed's alert N as an incident; may be repeated",
    )
    add_feed_key(parser)


def run(arguments: Namespace) -> Exit:
    files = network_files(locate_network(arguments.network))
    check_output(arguments.output, *files, None if is_address(arguments.feed) else arguments.feed)
    if arguments.scenario:
        network, earlier, *_ = load_inputs(arguments.network, arguments.scenario, None)
    else:
        network, earlier = load_network(arguments.network), Scenario()
    key = feed_key(arguments)
    reading = observe(network, arguments.feed, scenario=earlier, at=arguments.at, key=key)
    scenario = _with_alerts(reading, arguments.alert)
    validate_scenario(network, scenario)
    write_scenario(scenario, arguments.output)
    tell(*(f"warning: {warning}" for warning in reading.warnings))
    show(state_text(network, reading))
    for number, alert in enumerate(reading.alerts, start=1):
        offer = " It is added." if number in arguments.alert else f" --alert {number} adds it."
        show(f"Alert {number}: {alert_text(network, alert)}" + offer * bool(alert.disruption))
    show(f"Wrote {arguments.output}. Solve it to plan from there.")
    return Exit.DONE


def _with_alerts(reading: Reading, numbers: list[int]) -> Scenario:
    offered = {number: at.disruption for number, at in enumerate(reading.alerts, start=1)}
    added = []
    for number in dict.fromkeys(numbers):
        if (disruption := offered.get(number)) is None:
            fix = "run the command without --alert to see which are"
            raise InputError(f"--alert {number}: is no alert about a closed line; {fix}")
        added.append(disruption)
    disruptions = (*reading.scenario.disruptions, *added)
    return reading.scenario.model_copy(update={"disruptions": disruptions})
