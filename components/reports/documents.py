"""The documents that are made of one plan, by the name that commands and downloads know."""

from collections.abc import Callable, Mapping

from components.reports.orders import orders_report
from components.reports.pages import WIDTH, schematic
from components.reports.plan import html_report
from components.reports.summary import summary_report
from solver.io.exports import refuse_broken
from solver.model.network import Network
from solver.model.plan import Plan
from solver.model.scenario import Scenario


def schematic_svg(network: Network, scenario: Scenario, plan: Plan, *, title: str = "") -> str:
    """The line schematic as an SVG file. Raises `InputError` if the plan breaks a rule.

    Args:
        network: The railway and its planned timetable.
        scenario: The lines around its disruptions are drawn.
        plan: A plan for that network.
        title: Names the picture for screen readers, in place of the scenario's name.
    """
    refuse_broken(network, scenario, plan)
    caption = title or scenario.name
    size = WIDTH, 4 * WIDTH
    return str(schematic(network, plan, scenario.disruptions, "lines", size, caption).drawing)


DOCUMENTS: Mapping[str, Callable[..., str]] = {
    "summary": summary_report,
    "orders": orders_report,
    "svg": schematic_svg,
    "html": html_report,
}
