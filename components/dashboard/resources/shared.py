"""What the page's panels share: their ids, and the units and duties that are on display."""

from functools import cached_property

from dash import Input

from components.dashboard.state.parts import ADDRESS, SHOWN, Part
from components.figures.gantt_rows import GanttRow, duty_rows, unit_rows
from components.figures.inventory import Yard, yards
from components.services.cache import SharedCache
from components.services.workspace import Result, Workspace
from components.text.rows import Focus
from solver.analysis.crew import DutyDay, duty_days
from solver.model.network import Network
from solver.model.plan import Plan

TAB = Part("resources", "tab")
PAGE_AND_PLAN = Input(ADDRESS, "hash"), Input(SHOWN, "data")
TABS = {
    "duties": "Duties",
    "units": "Units",
    "yards": "Yards",
    "iterations": "Iterations",
    "list": "Changed duties",
    "penalties": "Penalties",
}


def focus_on(network: Network, trains: list[str], time: float) -> Focus | None:
    """Selects the trains, and turns the diagram to the one that leaves nearest to `time`."""
    if not (known := [network.trains[train] for train in trains if train in network.trains]):
        return None
    calls = min(known, key=lambda train: abs((train.calls[0].departure or 0) - time)).calls
    route, times = (
        [call.station for call in calls],
        [calls[0].departure or 0, calls[-1].arrival or 0],
    )
    return Focus(trains=[train.id for train in known], stations=route, route=route, times=times)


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

    def get(self, network_key: str, shown: str | None) -> Schedules:
        network, result = (
            self._workspace.library.network(network_key),
            self._workspace.result(shown),
        )
        if result and result.network is not network:
            result = None
        key = f"{network_key} {result and shown}"
        found = self._kept.get(key)
        if found is None or found.network is not network or found.result is not result:
            self._kept.put(key, found := Schedules(network, result))
        return found
