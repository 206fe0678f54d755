"""Check a network and its planned timetable, or a plan."""

from argparse import ArgumentParser, Namespace

from components.cli.console import Exit, show
from components.cli.inputs import load_inputs, load_network
from components.cli.options import NETWORK_HELP, SCENARIO_HELP
from components.text.summary import figure_lines, quality
from components.text.words import counted
from solver.checking import check_network
from solver.model.errors import InputError
from solver.model.network import Network
from solver.model.plan import Plan
from solver.model.scenario import Scenario
from solver.pipeline.check import check_layout, check_plan


def add_arguments(parser: ArgumentParser) -> None:
    parser.usage = "%(prog)s [-h] NETWORK [SCENARIO PLAN]"
    parser.add_argument("network", metavar="NETWORK", help=NETWORK_HELP)
    parser.add_argument("scenario", metavar="SCENARIO", nargs="?", help=SCENARIO_HELP)
    parser.add_argument("plan", metavar="PLAN", nargs="?", help="the plan for that scenario")


def run(arguments: Namespace) -> Exit:
    if arguments.scenario is None:
        return _check_timetable(load_network(arguments.network))
    network, scenario, plan, _ = load_inputs(arguments.network, arguments.scenario, arguments.plan)
    if plan is None:
        raise InputError("there is no plan to check; name its file after the scenario")
    return _check_plan(network, scenario, plan)


def _check_timetable(network: Network) -> Exit:
    sizes = (
        counted(len(network.stations), "station"),
        counted(len(network.sections), "section"),
        counted(len(network.trains), "train"),
        counted(len(network.calls), "call"),
    )
    show(f"{network.name}: {', '.join(sizes)}.")
    on_layout = () if network.layout is None else check_layout(network)
    if conflicts := (*check_network(network), *on_layout):
        total = counted(len(conflicts), "conflict")
        show(*map(str, conflicts), f"The planned timetable has {total}.")
        return Exit.FAILED
    show("The planned timetable has no conflicts.")
    return Exit.DONE


def _check_plan(network: Network, scenario: Scenario, plan: Plan) -> Exit:
    verdict = check_plan(network, scenario, plan)
    if not verdict.ok:
        total = counted(len(verdict.violations), "place")
        show(*map(str, verdict.violations), f"The plan breaks the rules in {total}.")
        return Exit.FAILED
    caveat = f" {quality(plan)}" if plan.uncovered else ""
    show(f"The plan keeps every rule.{caveat}", "", *figure_lines(network, scenario, plan))
    return Exit.DONE
