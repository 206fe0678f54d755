"""What the page's panels share: their ids, and the units and duties that are on display."""

from functools import cached_property
from typing import TypedDict

from components.figures.gantt_rows import GanttRow, duty_rows, unit_rows
from components.figures.inventory import Yard, yards
from components.services.cache import SharedCache
from components.services.workspace import Result, Workspace
from solver.analysis.crew import DutyDay, duty_days
from solver.model.network import Network
from solver.model.plan import Plan

CONTEXT, FRAME, TAB = "resources-context", "resources-frame", "resources-tab"
TABS = {
    "duties": "Duties",
    "units": "Units",
    "yards": "Yards",
    "iterations": "Iterations",
    "list": "Changed duties",
    "penalties": "Penalties",
}


class ResourceInputs(TypedDict):
    """A copy of the page's state, which changes only while the page is up."""

    network: str
    opened: str
    shown: str | None
    disruptions: list[dict[str, object]]


class Schedules:
    """Those of a plan. Where there is none, or it lacks a resource, they are the planned ones."""

    def __init__(self, network: Network, result: Result | None) -> None:
        self.network, self.result = network, result
        self.plan = plan = result.plan if result else None
        self.scenario = result.scenario if result else None
        self.with_stock: Plan | None = plan if plan and plan.compositions else None
        self.with_crew: Plan | None = plan if plan and plan.duties else None

    @cached_property
    def days(self) -> list[DutyDay]:
        return duty_days(self.network, self.with_crew, self.scenario)

    @cached_property
    def duties(self) -> list[GanttRow]:
        return duty_rows(self.network, self.days)

    @cached_property
    def units(self) -> list[GanttRow]:
        return unit_rows(self.network, self.with_stock, self.scenario)

    @cached_property
    def yards(self) -> list[Yard]:
        return yards(self.network, self.with_stock, self.scenario)


class ScheduleCache:
    """Keeps the last few, since every click redraws them."""

    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace
        self._kept = SharedCache[Schedules](8)

    def get(self, context: ResourceInputs) -> Schedules:
        network = self._workspace.library.network(context["network"])
        result = self._workspace.result(context["shown"])
        if result and result.network is not network:
            result = None
        key = f"{context['network']} {result and context['shown']}"
        found = self._kept.get(key)
        if found is None or found.network is not network or found.result is not result:
            self._kept.put(key, found := Schedules(network, result))
        return found
