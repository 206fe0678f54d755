"""Puts a plan on every panel in one answer, so that the lists and the chart cannot disagree."""

from dataclasses import replace
from typing import Any

from dash import Dash, Input, Output, State, no_update

from components.dashboard import old_state as state
from components.dashboard.old_state import Entries, Settings, TabCase
from components.dashboard.shell import header
from components.dashboard.what_if import conflicts, details, diagram, key_figures, notes, views
from components.dashboard.what_if.charts import ChartOptions, chart_of
from components.figures import frame as framing
from components.figures.frame import Frame, Viewport
from components.figures.timetables import TimetableOnTracks
from components.figures.view import View
from components.services.workspace import Result, Workspace
from solver.model.network import Network
from solver.model.scenario import Scenario

PANELS = (key_figures, notes, details, header)
"""Each has `OUTPUTS`, and `contents(result)` to fill them."""


def register(app: Dash, workspace: Workspace) -> None:
    listings = [
        Output(state.LISTED, "data"),
        *(output for panel in PANELS for output in panel.OUTPUTS),
    ]

    @app.callback(
        *diagram.OUTPUTS,
        *listings,
        Input(state.SHOWN, "data"),
        Input(state.DISRUPTIONS, "data"),
        Input(state.SETTINGS, "data"),
        Input(state.FRAME, "data"),
        Input(state.VIEWPORT, "data"),
        Input(diagram.MODE, "value"),
        Input(views.LOOK, "data"),
        State(state.CASE, "data"),
        State(state.LISTED, "data"),
        State(conflicts.LISTED, "data"),
    )
    def show(
        shown: str | None,
        entries: Entries,
        settings: Settings,
        frame: Frame,
        seen: Viewport,
        mode: Any,
        look: ChartOptions,
        case: TabCase,
        listed: str | None,
        conflicts_of: str | None,
    ) -> list[Any]:
        network, result = workspace.library.network(case["network"]), workspace.result(shown)
        if result is None or result.network is not network:
            shown = result = None
        scenario = state.scenario_if_valid(network, entries, settings)
        view = _view(entries, frame, seen, mode, bool(result and not result.answers(scenario)))
        view = replace(view, pins=scenario.pins if scenario else (), clock=state.clock_of(settings))
        timetable = _timetable(network, scenario, result, look)
        chart = chart_of(
            timetable, look, view, frame["selected"], result.scenario if result else None
        )
        if chart.times:
            views.describe(chart, view, has_plan=result is not None)
            name = f"{case['network']} {shown if timetable.plan else ''} {hash(timetable.rules)}"
            conflicts.show(timetable, name, conflicts_of)
        lists = [no_update] * len(listings) if shown == listed else _list(shown, result)
        made_for = workspace.fingerprint(network, result.scenario) if result else ""
        return [*diagram.contents(chart.figure, view, made_for), *lists]


def _timetable(
    network: Network, scenario: Scenario | None, result: Result | None, look: ChartOptions
) -> TimetableOnTracks:
    """A plan is shown under the rules that it was made for."""
    is_new = look.get("timetable") != "planned"
    scenario = result.scenario if result else scenario or Scenario()
    rules = network.rules.overridden_by(scenario.rules)
    return TimetableOnTracks(network, rules, result.plan if result and is_new else None)


def _list(name: str | None, result: Result | None) -> list[Any]:
    return [name, *(content for panel in PANELS for content in panel.contents(result))]


def _view(entries: Entries, frame: Frame, seen: Viewport, mode: Any, out_of_date: bool) -> View:
    width, height = seen.get("size", View.size)
    return View(
        corridor=tuple(frame["corridor"]),
        window=framing.visible_window(frame, {}),
        zoom=framing.visible_window(frame, seen),
        disruptions=state.read_disruptions(entries),
        selected=frozenset(frame["selected"]),
        out_of_date=out_of_date,
        mode=mode,
        size=(width, height),
        revision=frame["revision"],
        lines=frozenset(frame.get("lines", ())),
    )
