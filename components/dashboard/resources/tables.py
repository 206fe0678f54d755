"""The iterations of the loop with what each cancelled, and the list of changed duties."""

from collections.abc import Iterable
from typing import Any

from dash import Dash, Output, html, no_update

from components.dashboard import grids
from components.dashboard.controls import button, file_name, icon
from components.dashboard.resources import row_filter, shared
from components.dashboard.resources.shared import ScheduleCache, Schedules, focus_on
from components.dashboard.state.commands import command
from components.dashboard.state.parts import NETWORK, RESOURCES, TITLE
from components.dashboard.state.tab import Tab
from components.dashboard.what_if.selection import look_on_click
from components.reports.duties import duties_report, remark
from components.text.resource_summary import step_outcome, uncovered_trips
from components.text.words import counted, minute, span
from solver.analysis.crew import DutyDay, Entry, first_change
from solver.analysis.iterations import cancelled_for_want, iteration_count
from solver.model.assumed.crew import crew_of
from solver.model.errors import InputError
from solver.model.network import Network
from solver.model.plan import Plan
from solver.model.plan.resources import LoopStep
from solver.model.plan.uncovered import shortfall

STEPS, CANCELLED, UNCOVERED = "iteration-steps", "cancelled-trips", "uncovered-trips"
UNCOVERED_ROOM = "uncovered-room"
DUTIES, HEAD, PRINT = "changed-duties", "changed-duties-head", "print-duties"
STAGES = {"timetable": "Timetable", "stock": "Rolling stock", "crew": "Crew"}
CANCELLED_COLUMNS: list[Any] = [
    {"field": "train", "headerName": "Cancelled", **grids.TRAIN},
    {"field": "where", "headerName": "Between", "flex": 3, "tooltipField": "where"},
    {"field": "minutes", "headerName": "Minutes", **grids.MINUTES},
    {"field": "want", "headerName": "For want of", "minWidth": 100},
    {"field": "iteration", "headerName": "Iteration", **grids.NUMBER},
]
_WRAPPED = {"wrapText": True, "autoHeight": True, "cellClass": "wrapped"}
UNCOVERED_COLUMNS: list[Any] = [
    {"field": "train", "headerName": "Uncovered", **grids.TRAIN, "minWidth": 110},
    {"field": "where", "headerName": "Leaves", "flex": 3, **_WRAPPED},
    {"field": "why", "headerName": "Why", "flex": 4, **_WRAPPED},
]
DUTY_COLUMNS: list[Any] = [
    {"field": "duty", "headerName": "Duty", **grids.TRAIN},
    {"field": "hours", "headerName": "Hours", "minWidth": 120, **grids.TIME},
    {"field": "from", "headerName": "Changes at", "minWidth": 100, **grids.TIME},
    {"field": "new", "headerName": "Takes on", "flex": 3, "tooltipField": "new"},
    {"field": "dropped", "headerName": "Drops", "flex": 3, "tooltipField": "dropped"},
    {"field": "remark", "headerName": "Remark", "flex": 3, "tooltipField": "remark"},
]


def layout() -> list[html.Div]:
    cancelled = grids.grid(CANCELLED, CANCELLED_COLUMNS, "No cancelled trips to list.")
    duties = grids.grid(DUTIES, DUTY_COLUMNS, "No changed duties to list.")
    uncovered = grids.grid(UNCOVERED, UNCOVERED_COLUMNS, "")
    lists = html.Div([html.Div(uncovered, id=UNCOVERED_ROOM, hidden=True), cancelled])
    return [
        html.Div(
            [html.Div(id=STEPS, className="dated", tabIndex=0), lists],
            className="iterations on-iterations",
        ),
        html.Div([html.Div(id=HEAD), duties], className="duty-list on-list"),
    ]


def tools_layout() -> html.Div:
    label = [icon("save"), "Download to print"]
    prints = button(label, PRINT, disabled=True, **download_duties.on_click())
    return html.Div(prints, className="resource-tools on-list")


def register(app: Dash, schedule_cache: ScheduleCache) -> None:
    @app.callback(
        Output(STEPS, "children"),
        Output(CANCELLED, "rowData"),
        Output(UNCOVERED, "rowData"),
        Output(UNCOVERED_ROOM, "hidden"),
        Output(UNCOVERED_ROOM, "style"),
        Output(HEAD, "children"),
        Output(DUTIES, "rowData"),
        Output(PRINT, "disabled"),
        *shared.PAGE_AND_PLAN,
        NETWORK.input,
    )
    def fill(page: str, shown: str | None, network: str) -> Any:
        if page != RESOURCES:
            return no_update
        schedules = schedule_cache.get(network, shown)
        duties = _duty_rows(schedules)
        head = _duty_head(schedules, len(duties))
        uncovered = _uncovered_rows(schedules)
        return (
            *(_steps(schedules), _cancelled_rows(schedules)),
            *(uncovered, not uncovered, {"--rows": len(uncovered)}),
            *(head, duties, not schedules.with_crew),
        )

    for grid in CANCELLED, UNCOVERED, DUTIES:
        look_on_click(app, grid)


@command
def download_duties(tab: Tab) -> None:
    if (result := tab.result()) is None:
        raise InputError("The server no longer has this plan. Solve again to list its duties.")
    title, mark = tab.get(TITLE / "name"), "" if tab.current_result() else "out-of-date."
    page = duties_report(*result, title=title).encode(errors="replace")
    tab.download(f"{file_name(title)}.{mark}duties.html", page)


def _steps(schedules: Schedules) -> list[Any]:
    plan = schedules.plan
    if plan is None or not plan.iterations:
        hint = (
            "Solve with Rolling stock or Crew switched on. Trips that are left without units or a "
            "driver go back to the timetable, until all three agree."
        )
        return [html.P(hint, className="hint")]
    tiles = [
        html.Div(
            [
                html.Span(f"For want of {want}"),
                html.Strong(counted(trips, "trip")),
                html.Small(f"{minutes:,.0f} minutes cancelled"),
            ]
        )
        for want, (trips, minutes) in cancelled_for_want(plan).items()
    ]
    head = html.Tr([html.Th(name) for name in ("Iteration", "Stage", "Outcome", "Cost", "Seconds")])
    body = html.Tbody([_step_row(step) for step in plan.iterations])
    return [
        html.Div(tiles, className="wants"),
        html.Table([html.Thead(head), body]),
        _verdict(plan),
    ]


def _step_row(step: LoopStep) -> html.Tr:
    outcome = step_outcome(step).capitalize()
    number = step.iteration if step.stage == "timetable" else ""
    kind = "undone" if step.undone else "short" if step.uncovered else ""
    cells = (number, STAGES[step.stage], outcome, f"{step.cost:,.0f}", f"{step.seconds:.1f}")
    return html.Tr([html.Td(cell) for cell in cells], className=kind)


def _verdict(plan: Plan) -> html.P:
    count = counted(iteration_count(plan), "iteration")
    if plan.uncovered:
        outcome = f"After {count}, {shortfall(plan.uncovered)}."
    elif plan.duties or plan.compositions:
        outcome = f"Agreed in {count}."
    else:
        outcome = "These are the steps so far, and the plan on display is only a timetable."
    return html.P(f"{outcome} Each stage's cost is in its own penalties.", className="hint")


def _uncovered_rows(schedules: Schedules) -> list[dict[str, Any]]:
    trips = uncovered_trips(schedules.network, schedules.plan) if schedules.plan else []
    return [
        {
            "id": str(number),
            "train": trip.train,
            "where": f"{minute(trip.departure)}, {trip.where}",
            "why": f"{trip.lacks.capitalize()}, and {trip.reason}",
            "focus": focus_on(schedules.network, [trip.train], trip.departure),
        }
        for number, trip in enumerate(trips)
    ]


def _cancelled_rows(schedules: Schedules) -> list[dict[str, Any]]:
    steps = schedules.plan.iterations if schedules.plan else ()
    trips = [(step.iteration, trip) for step in steps for trip in step.cancelled]
    return [
        {
            "id": str(number),
            "train": trip.train,
            "where": span(schedules.network, trip.origin, trip.destination),
            "minutes": trip.seconds / 60,
            "want": trip.want.capitalize(),
            "iteration": iteration,
            "focus": focus_on(schedules.network, [trip.train], 0),
        }
        for number, (iteration, trip) in enumerate(sorted(trips, key=lambda each: -each[0]))
    ]


def _duty_head(schedules: Schedules, count: int) -> list[Any]:
    if not schedules.with_crew:
        return [html.Strong("No new duties"), html.Span(row_filter.how_to_plan(schedules, "crew"))]
    lead, order = f"{counted(count, 'driver')} to tell", "The most urgent come first."
    marks = [row_filter.assumed_mark(is_crew=True)] * crew_of(schedules.network).assumed
    return [html.Strong(lead), html.Span(order), *marks]


def _duty_rows(schedules: Schedules) -> list[dict[str, Any]]:
    days = (
        [day for day in schedules.days if day.changed or day.overtime]
        if schedules.with_crew
        else []
    )
    return [_duty_row(schedules.network, day) for day in sorted(days, key=first_change)]


def _duty_row(network: Network, day: DutyDay) -> dict[str, Any]:
    trains = list(dict.fromkeys(one.train for one in day.activities if one.train))
    return {
        "id": day.duty.id,
        "duty": day.duty.id,
        "hours": f"{minute(day.duty.start)} – {minute(day.duty.end)}",
        "from": minute(first_change(day)),
        "new": _work(day.after),
        "dropped": _work(day.before),
        "remark": remark(day),
        "focus": focus_on(network, trains, first_change(day)),
    }


def _work(entries: Iterable[Entry]) -> str:
    names = (
        f"{one.train or 'local task'}{' (passenger)' * (one.kind == 'passenger')}"
        for one, mark in entries
        if mark != "kept" and one.kind != "taxi"
    )
    return ", ".join(dict.fromkeys(names))
