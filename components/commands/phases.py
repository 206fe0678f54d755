"""A plan's phases as lines of text."""

from components.commands.console import aligned
from components.comparison_rows import phase_rows, recovery_text
from solver.model.network import Network
from solver.model.plan import Plan
from solver.model.scenario import Scenario


def phase_lines(network: Network, scenario: Scenario, plan: Plan) -> list[str]:
    return [*aligned(phase_rows(network, scenario, plan)), recovery_text(network, plan)]
