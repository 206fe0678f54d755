"""The clock: fixing what has happened, and hearing that a disruption ends at another time."""

from dataclasses import replace
from typing import Any

from dash import Dash, Input, Output, State, dcc, html

import solver
from components.dashboard import old_state as state
from components.dashboard.controls import text_box
from components.dashboard.old_state import Entries, Jobs, Settings, TabCase
from components.dashboard.shell import message, open_case
from components.dashboard.what_if.steering.actions import ButtonAction, action
from components.dashboard.what_if.steering.pins import typed_time
from components.services.workspace import Result, Workspace
from solver.model.clock import LAST_HOUR, short_clock
from solver.model.errors import InputError
from solver.model.scenario.disruptions import Breakdown, Delay, Disruption
from solver.pipeline.check import check_plan

PANEL, TYPED = "clock", "clock-time"
ADVANCE, RESET, NEW_END = "steer-advance", "steer-reset-clock", "steer-new-end"
STEP, END_STEPS = 15 * 60, (-15, 15, 30)
SCENARIO = (State(state.DISRUPTIONS, "data"), State(state.SETTINGS, "data"))


def layout() -> html.Div:
    return html.Div([html.Div(id=PANEL), *(dcc.Store(id=at) for at in (ADVANCE, RESET, NEW_END))])


def register(app: Dash, workspace: Workspace) -> None:
    @app.callback(
        Output(PANEL, "children"), Input(state.DISRUPTIONS, "data"), Input(state.SETTINGS, "data")
    )
    def show(entries: Entries, settings: Settings) -> list[Any]:
        disruptions = state.read_disruptions(entries)
        now = state.clock_of(settings)
        has_breakdown = any(isinstance(each, Breakdown) for each in disruptions)
        return _panel(disruptions, now) if (disruptions or now) and not has_breakdown else []

    @app.callback(
        Input(ADVANCE, "data"),
        *SCENARIO,
        *(State(store, "data") for store in (state.CASE, state.JOBS, state.SHOWN)),
        prevent_initial_call=True,
    )
    def advance(
        asked: ButtonAction,
        entries: Entries,
        settings: Settings,
        case: TabCase,
        jobs: Jobs,
        shown: Any,
    ) -> None:
        network, result = workspace.library.network(case["network"]), workspace.result(shown)
        to = typed_time(asked.get("typed") or asked["value"])
        if not (result and result.answers(state.read_scenario(network, entries, settings))):
            raise InputError("Solve first: the clock fixes what happens under an up-to-date plan.")
        _advance(workspace, jobs, result, settings, to)

    @app.callback(Input(RESET, "data"), SCENARIO[1], prevent_initial_call=True)
    def reset(_: ButtonAction, settings: Settings) -> None:
        state.put(state.SETTINGS, {key: at for key, at in settings.items() if key != "past"})

    @app.callback(Input(NEW_END, "data"), SCENARIO[0], prevent_initial_call=True)
    def change_end(asked: ButtonAction, entries: Entries) -> None:
        index, end = asked["value"]
        entries[index]["end"] = end
        state.read_disruptions(entries)
        state.put(state.DISRUPTIONS, entries)


def _advance(workspace: Workspace, jobs: Jobs, result: Result, settings: Settings, to: str) -> None:
    """The plan stays on display, since nothing new is known; but its proof was for another past."""
    network, scenario, plan = result
    later = solver.advance(network, scenario, plan, to)
    given = later.to_dict()
    state.put(state.DISRUPTIONS, given.pop("disruptions"))
    state.put(state.SETTINGS, settings | given)
    plan = replace(plan, status="feasible", bound=None)
    if check_plan(network, later, plan).ok:
        open_case.show_plan(workspace, jobs, network, later, plan)
    message.clear()


def _panel(disruptions: tuple[Disruption, ...], now: int | None) -> list[Any]:
    since = now or min(disruption.start for disruption in disruptions)
    usual = short_clock(min(since // 60 * 60 + STEP, LAST_HOUR * 3600))
    heading: list[Any] = [html.H2(["Clock", html.Time(short_clock(now))] if now else "Clock")]
    if now:
        heading.append(action("Reset", RESET, None, "text-button", title="Free the past again"))
    why = "Fix what happens until then under this plan"
    advance = [
        html.Label(["Advance to", text_box(TYPED, placeholder=usual, value="")]),
        action("Advance", ADVANCE, usual, "btn btn-sm btn-plain", title=why),
    ]
    ends = [
        _end(index, each, now)
        for index, each in enumerate(disruptions)
        if now and not isinstance(each, Delay) and each.start <= now <= each.end
    ]
    hint = "The past is fixed. Change an end or add a disruption, then solve."
    return [
        html.Div(heading, className="section-head"),
        html.Div(advance, className="advance typed"),
        *ends,
        *([html.P(hint, className="hint")] if now else []),
    ]


def _end(index: int, disruption: Disruption, now: int) -> html.Div:
    steps = []
    for minutes in END_STEPS:
        end = min(max(disruption.end + 60 * minutes, now, disruption.start + 60), LAST_HOUR * 3600)
        label = f"Disruption {index + 1} ends {abs(minutes)} minutes "
        label += "later" if minutes > 0 else "sooner"
        named: dict[str, Any] = {
            "title": label,
            "aria-label": label,
            "disabled": end == disruption.end,
        }
        words = f"{minutes:+}".replace("-", "−")
        steps.append(action(words, NEW_END, [index, short_clock(end)], **named))
    number = html.Span(index + 1, className=f"number {disruption.kind}")
    ends = html.Span(f"ends {short_clock(disruption.end)}")
    return html.Div([number, ends, *steps], className="new-end")
