"""Two plans for one network: their figures under the same weights, and where they differ."""

from dataclasses import dataclass, replace

from solver.analysis.differences import Difference, list_differences
from solver.analysis.figures import KeyFigures, key_figures
from solver.model.network import Network
from solver.model.plan import Plan
from solver.model.scenario import Scenario
from solver.model.scenario.breakdown import breakdown_of

_PRICES = ("weights", "category_weights", "train_weights", "alpha", "reporting")


@dataclass(frozen=True)
class Comparison:
    """After a breakdown, `saved` has the passengers who get a seat in each plan."""

    one: KeyFigures
    other: KeyFigures
    differences: tuple[Difference, ...]
    saved: tuple[int, int] | None = None


def compare_plans(
    network: Network,
    scenario: Scenario,
    one: Plan,
    other: Plan,
    other_scenario: Scenario | None = None,
) -> Comparison:
    """The key figures of two plans, and the decisions in which they differ.

    Raises `InputError` if a plan is for another timetable.

    Args:
        network: The railway and its planned timetable.
        scenario: Its weights price both plans, whatever they were solved with.
        one: A plan for `scenario`.
        other: The plan to set beside it.
        other_scenario: Give it if `other` answers other disruptions or rules, as punctuality and
            unavoidable runs depend on those.
    """
    priced = priced_like(other_scenario or scenario, scenario)
    if one.ideal and priced.disruptions == scenario.disruptions:
        other = replace(other, ideal=one.ideal)  # which sets the price of a passenger
    first, second = (sum(each.passengers for each in plan.reassigned) for plan in (one, other))
    return Comparison(
        key_figures(network, scenario, one),
        key_figures(network, priced, other),
        tuple(list_differences(network, one, other)),
        (first, second) if breakdown_of(scenario) or breakdown_of(priced) else None,
    )


def priced_like(scenario: Scenario, model: Scenario) -> Scenario:
    """`scenario` with all the weights of `model`, and its `alpha`."""
    return scenario.model_copy(update={name: getattr(model, name) for name in _PRICES})
