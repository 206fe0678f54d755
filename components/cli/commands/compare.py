"""Set two plans side by side: their figures, their phases, and the decisions that differ."""

from argparse import ArgumentParser, Namespace

from components.cli.console import Exit, show, tell
from components.cli.inputs import load_inputs
from components.cli.options import NETWORK_HELP, SCENARIO_HELP
from components.text.comparison import difference_rows, figure_rows, phase_lines, weights_text
from components.text.words import aligned, counted
from solver.analysis.comparison import Comparison, compare_plans
from solver.checking.row_order import in_timetable_order
from solver.io import read_plan
from solver.model.errors import InputError
from solver.model.network import Network
from solver.model.plan import Plan
from solver.model.scenario import Scenario
from solver.pipeline.check import check_plan

_COLUMNS = {
    "kind": "Decision",
    "train": "Train",
    "time": "Due",
    "place": "Where",
    "one": "In A",
    "other": "In B",
}


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("network", metavar="NETWORK", help=NETWORK_HELP)
    parser.add_argument("scenario", metavar="SCENARIO", help=f"{SCENARIO_HELP}; it prices both")
    parser.add_argument("one", metavar="PLAN", help="plan A")
    parser.add_argument("other", metavar="PLAN", help="plan B")
    parser.add_argument(
        "--other-scenario",
        metavar="SCENARIO",
        help="the scenario that plan B was made for, if it is another",
    )


def run(arguments: Namespace) -> Exit:
    network, scenario, *_ = load_inputs(arguments.network, arguments.scenario, None)
    second = scenario
    if arguments.other_scenario is not None:
        second = load_inputs(arguments.network, arguments.other_scenario, None).scenario
    one, other = _read_plans(network, arguments.one, arguments.other)
    sides = (("A", arguments.one, scenario, one), ("B", arguments.other, second, other))
    comparison = compare_plans(network, scenario, one, other, second)
    figures = [row[:4] for row in figure_rows(comparison, least_decimals=2)]
    show(*(f"{letter} is {path}" for letter, path, *_ in sides), "")
    show(*aligned([("Figure", "A", "B", "B - A"), *figures]))
    show(f"Both costs use the scenario's weights: {weights_text(scenario)}.", "")
    for letter, _, own, plan in sides:
        show(f"Plan {letter}", *phase_lines(network, own, plan), "")
    show(*_difference_lines(network, comparison))
    kept = [_keeps_rules(network, own, plan, path) for _, path, own, plan in sides]
    return Exit.DONE if all(kept) else Exit.FAILED


def _read_plans(network: Network, *paths: str) -> list[Plan]:
    plans, problems = [], list[str]()
    for path in paths:
        try:
            plans.append(read_plan(path))
        except InputError as error:
            problems += error.problems
            continue
        try:
            in_timetable_order(network, plans[-1])
        except InputError as error:
            problems.append(f"{path}: {error.problems[0]}; choose a plan for {network.name}")
    if problems:
        raise InputError(problems)
    return plans


def _difference_lines(network: Network, comparison: Comparison) -> list[str]:
    if not (rows := difference_rows(network, comparison.differences)):
        return ["No decisions differ."]
    table = [tuple(_COLUMNS.values()), *([row[key] for key in _COLUMNS] for row in rows)]
    return [f"The plans differ in {counted(len(rows), 'decision')}.", *aligned(table)]


def _keeps_rules(network: Network, scenario: Scenario, plan: Plan, path: str) -> bool:
    """A plan that was solved with other weights states another cost, and is none the worse."""
    violations = check_plan(network, scenario, plan).violations
    if broken := [each for each in violations if each.rule != "stated_objective"]:
        tell(
            f"warning: {path} breaks the scenario's rules in {counted(len(broken), 'place')}; "
            f"if B was made for another, give --other-scenario. The first: {broken[0]}"
        )
    return not broken
