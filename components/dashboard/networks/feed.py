"""Chooses the part of a GTFS feed to import again, and says why an import failed."""

import datetime
from typing import Any

from dash import Output, html

from components.dashboard.controls import Options, button, field, icon_button, picker, text_box
from components.dashboard.shell.opening import follow_import
from components.dashboard.state.commands import bound, bound_picker, command
from components.dashboard.state.network_work import FEED_CHOICE, Work
from components.dashboard.state.tab import Tab
from components.services.imports.processes import Import
from components.services.imports.read_upload import FeedFilter, day_name
from components.services.workspace import Workspace
from components.text.words import counted
from solver.io.gtfs import Survey
from solver.io.tables import cells
from solver.model.clock import short_clock
from solver.model.errors import InputError

BAR, FAILURE, PROBLEMS = "feed-choice", "import-failure", "import-problems"
FIELDS = ("day", "agencies", "routes", "start", "end")
DAY = bound_picker((*FEED_CHOICE, "day"))
AGENCIES, ROUTES = (bound_picker((*FEED_CHOICE, name), []) for name in ("agencies", "routes"))
OUTPUTS = (
    Output(FAILURE, "hidden"),
    Output(PROBLEMS, "children"),
    Output(BAR, "hidden"),
    *(Output(id_, "options") for id_ in (DAY, AGENCIES, ROUTES)),
)
GONE = "The server no longer has the unsaved network that was here. Import its file again."


def layout() -> html.Div:
    several = {"multi": True, "clearable": True}
    start, end = (text_box(bound((*FEED_CHOICE, at)), placeholder="HH:MM") for at in FIELDS[-2:])
    controls = [
        field("Service day", html.Div(picker(DAY, "The busiest"), "feed-day"), "wide"),
        field("Agencies", picker(AGENCIES, "All", **several), "wide"),
        field("Routes", picker(ROUTES, "All rail and metro", **several), "wide"),
        field("From", start),
        field("Until", end),
        button("Import again", **import_again.on_click()),
    ]
    return html.Div(controls, id=BAR, hidden=True, **import_again.on_enter())


def failure_layout() -> html.Div:
    dismiss = icon_button("close", "Dismiss these errors", **dismiss_failure.on_click())
    content = [html.Div(id=PROBLEMS), dismiss]
    return html.Div(content, id=FAILURE, hidden=True, role="alert", className="problem")


def contents(workspace: Workspace, work: Work) -> tuple[Any, ...]:
    failed, feed = workspace.imports.get(work.failed), work.feed(workspace)
    failure = _problems(failed) if failed else GONE if work.is_lost else None
    if feed is None or (survey := feed.survey) is None:
        return not failure, failure, True, [], [], []
    agencies = [{"label": name or id_, "value": id_} for id_, name in survey.agencies.items()]
    return not failure, failure, False, _days(survey), agencies, _routes(survey)


@command
def dismiss_failure(tab: Tab) -> None:
    Work.of(tab).model_copy(update={"failed": None}).put(tab)


@command
def import_again(tab: Tab) -> None:
    imports, work = tab.workspace.imports, Work.of(tab)
    feed, first = work.feed(tab.workspace), imports.get(work.imports.get(work.shown))
    choice = read_choice(*(tab.get((*FEED_CHOICE, name)) for name in FIELDS))
    job = imports.again(feed.id if feed else None, choice)
    follow_import(tab, job, work.shown if first and feed and first.upload == feed.upload else None)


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


def _days(survey: Survey) -> Options:
    def name(day: datetime.date) -> str:
        return day_name(day) if survey.dated else f"{day:%A}" if len(survey.days) > 1 else "Any day"

    return [
        {"label": f"{name(day)} · {counted(trips, 'trip')}", "value": day.isoformat()}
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
