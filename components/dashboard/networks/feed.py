"""Chooses the part of a GTFS feed to import again, and says why an import failed."""

import datetime
from typing import Any

from dash import Dash, Input, Output, State, dcc, html, no_update, set_props

from components.dashboard import old_state as state
from components.dashboard.controls import Options, button, field, icon_button, picker, text_box
from components.dashboard.networks import shared
from components.dashboard.networks.shared import PageState
from components.dashboard.old_state import RunningImport
from components.dashboard.shell import message
from components.services.imports.processes import Import
from components.services.imports.read_upload import FeedFilter, day_name
from components.services.workspace import Workspace
from components.text.words import counted
from solver.io.gtfs import Survey
from solver.io.tables import cells
from solver.model.clock import short_clock
from solver.model.errors import InputError

BAR, AGAIN, OFFERED = "feed-choice", "feed-again", "feed-offered"
FIELDS = DAY, AGENCIES, ROUTES, START, END = tuple(
    f"feed-{name}" for name in ("day", "agencies", "routes", "start", "end")
)
FAILURE, PROBLEMS, DISMISS = "import-failure", "import-problems", "import-dismiss"


def layout() -> html.Div:
    several = {"multi": True, "clearable": True}
    controls = [
        field("Service day", picker(DAY, "The busiest"), "wide"),
        field("Agencies", picker(AGENCIES, "All", **several), "wide"),
        field("Routes", picker(ROUTES, "All rail and metro", **several), "wide"),
        field("From", text_box(START, placeholder="HH:MM")),
        field("Until", text_box(END, placeholder="HH:MM")),
        button("Import again", AGAIN),
        dcc.Store(id=OFFERED),
    ]
    return html.Div(controls, id=BAR, hidden=True)


def failure_layout() -> html.Div:
    content = [html.Div(id=PROBLEMS), icon_button("close", "Dismiss these errors", DISMISS)]
    return html.Div(content, id=FAILURE, hidden=True, role="alert", className="problem")


def register(app: Dash, workspace: Workspace) -> None:
    imports = workspace.imports

    @app.callback(
        Output(BAR, "hidden"),
        Output(OFFERED, "data"),
        Output(FAILURE, "hidden"),
        Output(PROBLEMS, "children"),
        Input(shared.PAGE_STATE, "data"),
        State(OFFERED, "data"),
    )
    def offer(own: PageState, offered: str | None) -> tuple[Any, ...]:
        failed = imports.get(own["failed"])
        job = failed or imports.get(own["imports"].get(own["shown"] or ""))
        failure = (False, _problems(failed)) if failed else (True, None)
        if job is None or job.survey is None:
            return True, no_update, *failure
        if job.id != offered:
            _fill(job.survey, job.choice)
        return False, job.id, *failure

    @app.callback(Input(DISMISS, "n_clicks"), shared.CONTEXT[0], prevent_initial_call=True)
    def dismiss(_: int, own: PageState) -> None:
        shared.show(own, own["shown"])

    @app.callback(
        inputs={"_": [Input(AGAIN, "n_clicks"), Input(START, "n_submit"), Input(END, "n_submit")]},
        state={
            "typed": [State(id_, "value") for id_ in FIELDS],
            "offered": State(OFFERED, "data"),
            "running": State(state.IMPORT, "data"),
            "own": shared.CONTEXT[0],
        },
        prevent_initial_call=True,
    )
    def again(
        _: Any, typed: list[Any], offered: str, running: RunningImport | None, own: PageState
    ) -> None:
        id_, shown = imports.again(offered, read_choice(*typed)), own["shown"]
        imports.cancel(running["id"] if running else None)
        first, second = imports.get(own["imports"].get(shown or "")), imports.get(id_)
        is_same_feed = first and second and first.upload == second.upload
        state.put(state.IMPORT, RunningImport(id=id_, replaces=shown if is_same_feed else None))
        message.clear()


def read_choice(
    day: str | None, agencies: list[str] | None, routes: list[str] | None, start: Any, end: Any
) -> FeedFilter:
    first, last = _time("From", start), _time("Until", end)
    if last is not None and last <= (first or 0):
        raise InputError(
            f"Until, {short_clock(last)}, is not after From; write 24:30 for half past midnight."
        )
    date = datetime.date.fromisoformat(day) if day else None
    return FeedFilter(date, tuple(agencies or ()), tuple(routes or ()), first, last)


def _time(label: str, typed: str | None) -> int | None:
    try:
        return cells.time(typed.strip()) if typed and typed.strip() else None
    except ValueError as error:
        raise InputError(f"{label}: {error}.") from None


def _fill(survey: Survey, choice: FeedFilter) -> None:
    day = choice.date or survey.busiest
    agencies = [{"label": name or id_, "value": id_} for id_, name in survey.agencies.items()]
    set_props(DAY, {"options": _days(survey), "value": day and day.isoformat()})
    set_props(AGENCIES, {"options": agencies, "value": list(choice.agencies)})
    set_props(ROUTES, {"options": _routes(survey), "value": list(choice.routes)})
    for id_, time in ((START, choice.start), (END, choice.end)):
        set_props(id_, {"value": "" if time is None else short_clock(time)})


def _days(survey: Survey) -> Options:
    return [
        {"label": f"{day_name(day)} · {counted(trips, 'trip')}", "value": day.isoformat()}
        for day, trips in sorted(survey.days.items())
    ]


def _routes(survey: Survey) -> Options:
    """Those that are imported by default come first."""
    routes = sorted(survey.routes, key=lambda route: (not route.default, route.name.casefold()))
    return [
        {"label": f"{each.name} · {each.mode}, {counted(each.trips, 'trip')}", "value": each.id}
        for each in routes
    ]


def _problems(job: Import) -> list[Any]:
    heading = html.Strong(f"{job.upload.title} could not be imported")
    return [heading, html.Ul([html.Li(problem) for problem in job.problems])]
