"""The checker, supplied with what it cannot work out: the planned routes, and passengers."""

from solver.checking import Verdict, Violation, check_rules
from solver.checking.signalling import RoutedTimetable, layout_conflicts
from solver.checking.stated_values import COST_TOLERANCE
from solver.engines.passengers.results import PassengerImpact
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
    verdict = check_rules(network, scenario, plan, routed_timetable)
    if scenario.objective == "trains" or verdict.objective is None:
        return verdict
    if verdict.violations:  # passengers cannot be assigned to such a plan
        return Verdict(verdict.violations, None)
    cost = passenger_minutes(network, scenario, plan)
    message = f"the plan states {plan.objective:,.2f} passenger minutes, but it costs {cost:,.2f}"
    is_true = abs(plan.objective - cost) <= COST_TOLERANCE
    return Verdict(() if is_true else (Violation("stated_objective", message, ()),), cost)


def passenger_minutes(network: Network, scenario: Scenario, plan: Plan) -> float:
    return round(assigned(network, scenario, plan).cost, 2)


def assigned(network: Network, scenario: Scenario, plan: Plan) -> PassengerImpact:
    """The latest are kept, as a plan is checked soon after it has been priced."""
    from solver.engines.passengers.impact import passenger_impact  # brings in SciPy

    known: list[tuple[object, PassengerImpact]] = network.timetable.derived.setdefault(__name__, [])
    key = plan.calls, plan.buses, scenario
    if not (found := [impact for own, impact in known if own == key]):
        found = [passenger_impact(network, scenario, plan, journeys=0)]
        known[:] = [(key, found[0]), *known[:3]]
    return found[0]


def check_layout(network: Network) -> tuple[Violation, ...]:
    """Where the planned timetable's blocking times overlap on the network's track layout."""
    return layout_conflicts(network, routed_timetable(network, network.rules))


def routed_timetable(network: Network, rules: Rules) -> RoutedTimetable:
    from solver.engines.micro.layout.routed_timetable import planned_blocking  # brings in HiGHS

    return planned_blocking(network, rules)
