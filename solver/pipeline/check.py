"""The checker, supplied with the one input that it cannot work out: the planned routes."""

from solver.checking import Verdict, Violation, check_rules
from solver.checking.signalling import RoutedTimetable, layout_conflicts
from solver.model.network import Network
from solver.model.network.rules import Rules
from solver.model.plan import Plan
from solver.model.scenario import Scenario


def check_plan(network: Network, scenario: Scenario, plan: Plan) -> Verdict:
    """Every rule that a plan breaks, and what it really costs.

    Raises `InputError` if the scenario does not fit the network; a bad plan never raises.

    Args:
        network: The railway and its planned timetable.
        scenario: The disruptions, with the rules and weights in force.
        plan: The plan to check, from Turnback or from any other program.
    """
    return check_rules(network, scenario, plan, routed_timetable)


def check_layout(network: Network) -> tuple[Violation, ...]:
    """Where the planned timetable's blocking times overlap on the network's track layout."""
    return layout_conflicts(network, routed_timetable(network, network.rules))


def routed_timetable(network: Network, rules: Rules) -> RoutedTimetable:
    from solver.engines.micro.layout.routed_timetable import planned_blocking  # brings in HiGHS

    return planned_blocking(network, rules)
