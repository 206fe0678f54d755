"""The clock: fixing what has happened, and hearing that a disruption ends at another time."""

from dataclasses import replace
from typing import Any

from dash import Dash, Output, html

import solver
from components.dashboard.controls import button, text_box
from components.dashboard.state.case import Case
from components.dashboard.state.commands import bound, command
from components.dashboard.state.document import CaseData
from components.dashboard.state.parts import CASE, SOLVING, TITLE, Part
from components.dashboard.state.tab import AskedJob, Tab
from components.dashboard.what_if.disruption_form import change_disruptions
from components.dashboard.what_if.steering.pins import typed_time
from components.services.workspace import Result, Workspace
from components.text.labels import labelled_problems
from solver.model.clock import LAST_HOUR, short_clock
from solver.model.errors import InputError
from solver.model.plan.later_slots import with_slots_from
from solver.model.scenario import Scenario
from solver.model.scenario.disruptions import Delay, Disruption
from solver.pipeline.check import check_plan
from solver.pipeline.clock import with_end

PANEL, TYPED = "clock", ("clock", "to")
OPEN_IN = Part("clock", "open_in")  # the opened scenario in which the clock has been asked for
STEP, END_STEPS = 15 * 60, (-15, 15, 30)


@command
def open_clock(tab: Tab) -> None:
    tab.set(OPEN_IN, tab.get(TITLE / "opened"))
    tab.focus("#clock-time input")


@command
def advance_clock(tab: Tab, to: str | None = None) -> None:
    """The plan stays on display, since nothing new is known; but its proof was for another past."""
    case, result = tab.case, tab.current_result()
    to = typed_time(to or tab.get(TYPED) or _next_stop(case))
    if result is None:
        raise InputError("Solve first: the clock fixes what happens under an up-to-date plan.")
    with labelled_problems(case.network):
        later = solver.advance(case.network, case.valid_scenario(), result.plan, to)
    tab.put_scenario(later)
    tab.set(TYPED, None)
    plan = replace(result.plan, status="feasible", bound=None)
    bare = replace(plan, calls=replace(plan.calls, slots=None))
    for shown in (with_slots_from(plan, tab.case.clock or 0), bare):
        if check_plan(case.network, later, shown).ok:
            tab.show_plan(Result(case.network, later, shown))
            break


@command
def reset_clock(tab: Tab) -> None:
    for key in ("past", "now", "observed"):
        tab.set((*CASE / "settings", key), None)
    tab.set(OPEN_IN, None)
    tab.focus("#clock button")


@command
def shift_end(tab: Tab, key: str, minutes: int) -> None:
    if (disruption := tab.case.disruptions.get(key)) and not isinstance(disruption, Delay):
        end = _shifted_end(disruption, minutes, tab.case.clock or 0)
        own = tab.case.disruptions
        shifted = with_end(Scenario(disruptions=tuple(own.values())), list(own).index(key), end)
        change_disruptions(tab, dict(zip(own, shifted.disruptions, strict=True)))


def _shifted_end(disruption: Disruption, minutes: int, now: int) -> int:
    return min(max(disruption.end + 60 * minutes, now, disruption.start + 60), LAST_HOUR * 3600)


def _next_stop(case: Case) -> str:
    since = case.clock or min((each.start for each in case.disruptions.values()), default=0)
    return short_clock(min(since // 60 * 60 + STEP, LAST_HOUR * 3600))


def layout() -> html.Div:
    return html.Div(id=PANEL)


def register(app: Dash, workspace: Workspace) -> None:
    @app.callback(Output(PANEL, "children"), CASE.input, SOLVING.input, OPEN_IN.input, TITLE.state)
    def show(data: CaseData, asked: AskedJob | None, open_in: str | None, title: Any) -> list[Any]:
        """Until it is set or asked for, it is one link, and only where there is a plan."""
        case = Case(workspace, data)
        if case.clock is None:
            if asked is None or not case.disruptions:
                return []
            if open_in != title["opened"]:
                opens = open_clock.on_click()
                return [html.Button("Advance the clock…", className="text-button", **opens)]
        return _panel(case, case.clock)


def _panel(case: Case, now: int | None) -> list[Any]:
    heading = [
        html.H2(["Clock", html.Time(short_clock(now))] if now else "Clock"),
        html.Button("Reset" if now else "Hide", className="text-button", **reset_clock.on_click()),
    ]
    box = text_box(bound(TYPED), placeholder=_next_stop(case))
    advance = [
        html.Label(["Advance to", box], "clock-time"),
        button("Advance", **advance_clock.on_click()),
    ]
    ends = [
        _end(number, key, each, now)
        for number, (key, each) in enumerate(case.disruptions.items(), start=1)
        if now and not isinstance(each, Delay) and each.start <= now <= each.end
    ]
    hint = "The past is fixed. Change an end or add a disruption, then solve."
    return [
        html.Div(heading, className="section-head"),
        html.Div(advance, className="advance", **advance_clock.on_enter()),
        *ends,
        html.P(hint if now else "Fixes what happens until then under this plan.", className="hint"),
    ]


def _end(number: int, key: str, disruption: Disruption, now: int) -> html.Div:
    steps = []
    for minutes in END_STEPS:
        label = f"Disruption {number} ends {abs(minutes)} minutes "
        label += "later" if minutes > 0 else "sooner"
        more: dict[str, Any] = {"title": label, "aria-label": label}
        more |= shift_end.on_every_click(key=key, minutes=minutes)
        is_idle = _shifted_end(disruption, minutes, now) == disruption.end
        words = f"{minutes:+}".replace("-", "−")
        steps.append(html.Button(words, className="chip", disabled=is_idle, **more))
    badge = html.Span(number, className=f"number {disruption.kind}")
    ends = html.Span(f"ends {short_clock(disruption.end)}")
    return html.Div([badge, ends, *steps], className="new-end")
