"""Advance the clock: write a scenario in which what a plan has done so far is fixed."""

from argparse import ArgumentParser, Namespace

from components.cli.console import Exit, show
from components.cli.inputs import load_inputs
from components.cli.options import NETWORK_HELP, SCENARIO_HELP
from solver.io import write_scenario
from solver.model.clock import short_clock
from solver.model.errors import InputError, problems_in
from solver.model.scenario import Scenario
from solver.model.scenario.validation import validate_scenario
from solver.pipeline.clock import advance, with_end


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("network", metavar="NETWORK", help=NETWORK_HELP)
    parser.add_argument("scenario", metavar="SCENARIO", help=SCENARIO_HELP)
    parser.add_argument("plan", metavar="PLAN", help="the plan that was followed")
    parser.add_argument("--to", required=True, metavar="HH:MM", help="the time on the clock")
    parser.add_argument(
        "--end",
        action="append",
        default=[],
        metavar="N=HH:MM",
        help="disruption N, counted from 1, is now expected to end then; may be repeated",
    )
    parser.add_argument(
        "-o", "--output", required=True, metavar="SCENARIO", help="the scenario file to write"
    )


def run(arguments: Namespace) -> Exit:
    network, scenario, plan, _ = load_inputs(arguments.network, arguments.scenario, arguments.plan)
    assert plan is not None
    advanced = advance(network, scenario, plan, arguments.to)
    for change in arguments.end:
        advanced = _with_new_end(advanced, change)
    validate_scenario(network, advanced)
    write_scenario(advanced, arguments.output)
    assert advanced.past is not None
    show(f"The clock is at {short_clock(advanced.past.until)}; all before then is fixed.")
    pairs = zip(scenario.disruptions, advanced.disruptions, strict=True)
    for number, (old, new) in enumerate(pairs, start=1):
        if old.end != new.end:
            show(f"Disruption {number} ends at {short_clock(new.end)}, not {short_clock(old.end)}.")
    show(f"Wrote {arguments.output}. Solve it to plan the rest of the day.")
    return Exit.DONE


def _with_new_end(scenario: Scenario, change: str) -> Scenario:
    number, equals, end = change.partition("=")
    if not (equals and number.strip().isdecimal() and len(number) < 10):
        raise InputError(f"--end {change}: give a disruption's number and its end, as in 1=10:30")
    with problems_in(f"--end {change}"):
        return with_end(scenario, int(number) - 1, end)
