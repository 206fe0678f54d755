"""Work in a worker, of any kind: starting it, following it, stopping it and finding it again."""

from collections.abc import Callable
from typing import Any, NamedTuple

from dash import Dash, Input, Output, State, dcc, html, no_update

from components.dashboard.controls import button, icon, made_for
from components.dashboard.state.commands import command
from components.dashboard.state.parts import Part
from components.dashboard.state.tab import AskedJob, Tab
from components.services.workspace import OPENING_JOB, Workspace
from components.text.status import task_status
from solver.jobs import Job, Request

QUICK_TICK, QUEUED_TICK = 150, 750  # milliseconds

News = list[Any] | None
"""The job's id, its number of points, and whether it has ended."""


class Report(NamedTuple):
    news: Any
    status: Any
    is_busy: bool


Reporter = Callable[[AskedJob | None, Job | None], Report]


@command
def stop_job(tab: Tab, name: str) -> None:
    tab.workspace.stop(tab.get(("jobs", name, "id")))


class JobWidget:
    """Declare one at the top of a module. A panel draws whenever the store `news` changes.

    The job is in the tab's document, as `asked`, so it is followed again after a reload.
    """

    def __init__(self, name: str, news: str | None = None) -> None:
        self.name, self.asked, self.news = name, Part("jobs", name), news or f"{name}-news"
        self.status, self.stop, self.tick = f"{name}-status", f"{name}-stop", f"{name}-tick"
        self.ended = f"{name}-ended"  # the job's id, once it has

    def layout(self, stop_label: str = "Stop", css: str = "background-job") -> html.Div:
        """A line of status, and a Stop button that shows while there is something to stop."""
        stops = stop_job.on_click(name=self.name)
        return html.Div(
            [
                html.Div(id=self.status, role="status"),
                button([icon("stop"), stop_label], self.stop, disabled=True, **stops),
                *(dcc.Store(id=store) for store in (self.news, self.ended)),
                dcc.Interval(self.tick, QUICK_TICK, max_intervals=0),
            ],
            className=css,
        )

    def start(self, tab: Tab, request: Request, **more: Any) -> None:
        """`more` has the optional keys of `AskedJob`."""
        job = tab.workspace.pool.submit(request)
        self.forget(tab)
        fingerprint = tab.workspace.fingerprint(request.network, request.scenario)
        tab.set(self.asked, {"id": job, "made_for": fingerprint, **more})

    def forget(self, tab: Tab) -> None:
        stop_job(tab, self.name)
        tab.set(self.asked, None)

    def job(self, workspace: Workspace, news: News) -> Job | None:
        return workspace.job(news[0]) if news else None

    def job_of(self, tab: Tab) -> Job | None:
        return tab.workspace.job(tab.get(self.asked / "id"))

    def register(
        self, app: Dash, workspace: Workspace, report: Reporter, drawn: str | None = None
    ) -> None:
        """While the job runs, news waits until the store `drawn` has the last, if one is named."""

        @app.callback(
            Output(self.news, "data"),
            Output(self.ended, "data"),
            Output(self.status, "children"),
            Output(self.stop, "disabled"),
            Output(self.tick, "max_intervals"),
            Output(self.tick, "interval"),
            Input(self.tick, "n_intervals"),
            self.asked.input,
            *(State(store, "data") for store in (self.news, self.ended, drawn or self.news)),
        )
        def poll(
            ticks: int | None, asked: AskedJob | None, known: Any, ended: str | None, seen: Any
        ) -> tuple[Any, ...]:
            job = workspace.job((asked and asked["id"]) or None)
            news, status, is_busy = report(asked, job)
            is_active = job is not None and job.is_active
            now_ended = None if job is None or is_active else job.id
            # An import is busy without being a job of the pool.
            can_stop = job.state in ("queued", "running") if job else bool(asked and is_busy)
            return (
                no_update if news == known or (is_active and seen != known) else news,
                no_update if now_ended == ended else now_ended,
                status,
                not can_stop or (asked is not None and asked["id"] == OPENING_JOB),
                # One tick is granted for each answer, so a slow server is never flooded with polls.
                (ticks or 0) + 1 if is_busy else 0,
                QUEUED_TICK if job and job.ahead > 1 else QUICK_TICK,
            )


def task_report(done: Callable[[Job], str] = lambda _: "", of_case: bool = True) -> Reporter:
    """`done` words how far a job has come, such as "3 of 8 cases".

    The last word on a job that is `of_case` goes when the case changes.
    """

    def report(asked: AskedJob | None, job: Job | None) -> Report:
        if asked is None or job is None:
            return Report(None, "", False)
        status: Any = task_status(job, done(job))
        if of_case and not job.is_active:
            status = html.Span(status, className="if-current", **made_for(asked["made_for"]))
        return Report([job.id, len(job.points), not job.is_active], status, job.is_active)

    return report
