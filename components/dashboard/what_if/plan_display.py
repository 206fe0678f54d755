"""Puts a plan on every panel in one answer, so that the lists and the chart cannot disagree."""

import hashlib
from typing import Any

from dash import Dash, Input, Output, State, dcc, no_update

from components.dashboard.state.case import Case
from components.dashboard.state.document import CaseData
from components.dashboard.state.parts import CASE, FRAME, LISTED, SHOWN, VIEW, VIEWPORT
from components.dashboard.what_if import (
    conflicts,
    details,
    diagram,
    key_figures,
    legend_row,
    notes,
    views,
)
from components.dashboard.what_if.charts import ChartOptions, chart_of
from components.figures.frame import Frame, Viewport, view_of
from components.figures.timetables import TimetableOnTracks
from components.services.workspace import Result, Workspace
from solver.model.network import Network
from solver.model.scenario import Scenario
from solver.model.scenario.packed_plan import timetable_digest
from solver.model.scenario.scenario import with_infrastructure

PANELS = (key_figures, notes, details)
"""Each has `OUTPUTS`, and `contents(result)` to fill them."""
DRAWN = "drawn-panels"  # for each group of outputs, a digest of what it shows


def stores() -> list[dcc.Store]:
    return [dcc.Store(id=LISTED), dcc.Store(id=DRAWN, data={})]


def register(app: Dash, workspace: Workspace) -> None:
    groups = {
        "chart": (Output(diagram.GRAPH, "figure"),),
        "legend": (Output(legend_row.LEGEND, "children"),),
        "choices": views.OUTPUTS,
        "conflicts": conflicts.OUTPUTS,
        "lists": (
            Output(LISTED, "data"),
            Output(diagram.BANNER, "data-made-for"),
            *(at for panel in PANELS for at in panel.OUTPUTS),
        ),
    }

    @app.callback(
        Output(DRAWN, "data"),
        *(output for outputs in groups.values() for output in outputs),
        Input(SHOWN, "data"),
        *(part.input for part in (CASE, FRAME, VIEWPORT, VIEW)),
        State(DRAWN, "data"),
    )
    def show(
        shown: str | None,
        data: CaseData,
        frame: Frame,
        seen: Viewport | None,
        look: ChartOptions | None,
        drawn: dict[str, str],
    ) -> list[Any]:
        news = changed_panels(workspace, shown, data, frame, seen or {}, look or {}, drawn)
        filled = (news.get(name) or [no_update] * len(groups[name]) for name in groups)
        return [drawn, *(content for group in filled for content in group)]


def changed_panels(
    workspace: Workspace,
    shown: str | None,
    data: CaseData,
    frame: Frame,
    seen: Viewport,
    look: ChartOptions,
    drawn: dict[str, str],
) -> dict[str, Any]:
    """The contents of each group that would differ from what is `drawn`, which is updated."""

    def is_news(group: str, *inputs: Any) -> bool:
        before, drawn[group] = drawn.get(group), hashlib.sha256(repr(inputs).encode()).hexdigest()
        return before != drawn[group]

    case, result, news = Case(workspace, data), workspace.result(shown), dict[str, Any]()
    if result is None or not _is_same_timetable(result.network, case.network):
        shown = result = None
    view = view_of(
        frame,
        seen,
        disruptions=tuple(case.disruptions.values()),
        out_of_date=bool(
            result and not (result.network is case.network and result.answers(case.scenario))
        ),
        mode=look.get("mode", "draw"),
        pins=case.scenario.pins if case.scenario else (),
        clock=case.clock,
    )
    timetable, choices = _timetable(case, result, look), {**look, "tab": None}
    if is_news("chart", case.key, shown, timetable.rules, view, frame["selected"], choices):
        chart = chart_of(timetable, look, view, frame["selected"], result and result.scenario)
        news["chart"], meta = [chart.figure], chart.figure["layout"]["meta"]
        if is_news("legend", listed := (meta["legend"], meta["title"], view.lines)):
            news["legend"] = [legend_row.contents(*listed)]
        described = views.contents(case.network, chart, view.corridor, result is not None)
        if is_news("choices", described):
            news["choices"] = described
        on_tracks = chart.times and (case.key, timetable.plan and shown, timetable.rules)
        if is_news("conflicts", on_tracks):
            news["conflicts"] = conflicts.contents(timetable if on_tracks else None)
    if is_news("lists", shown, case.settings.get("reporting")):
        result = result and result.reported_as(case.scenario)
        made_for = workspace.fingerprint(result.network, result.scenario) if result else ""
        news["lists"] = [
            shown,
            made_for,
            *(each for panel in PANELS for each in panel.contents(result)),
        ]
    return news


def _is_same_timetable(one: Network, other: Network) -> bool:
    """A plan stays on display, as out of date, when a guess about its railway is corrected."""
    return one is other or (
        one.neighbours == other.neighbours and timetable_digest(one) == timetable_digest(other)
    )


def _timetable(case: Case, result: Result | None, look: ChartOptions) -> TimetableOnTracks:
    """A plan is shown under the rules that it was made for. Only some charts can show the old."""
    offers_planned = look.get("chart") in ("blocking", "station")
    is_new = not offers_planned or look.get("timetable") != "planned"
    scenario = result.scenario if result else case.scenario or Scenario()
    network = with_infrastructure(result.network if result else case.network, scenario)
    rules = network.rules.overridden_by(scenario.rules)
    return TimetableOnTracks(network, rules, result.plan if result and is_new else None)
