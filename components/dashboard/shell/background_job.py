"""A panel's own job in a worker: starting it, following it, and stopping it."""

from collections.abc import Callable
from typing import Any

from dash import Dash, Input, Output, State, dcc, html, no_update

from components.dashboard import old_state as state
from components.dashboard.controls import button, icon
from components.services.workspace import Workspace
from components.text.status import task_status
from solver.jobs import Job, Request

News = list[Any] | None
"""The job's id, its number of points, and whether it has ended."""


class BackgroundJob:
    """A panel draws from `job(workspace, news)` whenever the store `news` changes.

    The job belongs to one tab, and is followed again after a reload.
    """

    def __init__(self, name: str) -> None:
        self.news, self.asked = f"{name}-news", f"{name}-job-v{state.VERSION}"
        self.status, self.stop, self._tick = f"{name}-status", f"{name}-stop", f"{name}-tick"

    def layout(self, stop_label: str = "Stop") -> html.Div:
        """A line of status, and a Stop button that shows while there is something to stop."""
        return html.Div(
            [
                html.Span(id=self.status, role="status"),
                button([icon("stop"), stop_label], self.stop, disabled=True),
                dcc.Store(id=self.asked, storage_type="session"),
                dcc.Store(id=self.news),
                dcc.Interval(self._tick, 250, max_intervals=0),
            ],
            className="background-job",
        )

    def start(self, workspace: Workspace, request: Request, before: str | None) -> None:
        """From within a callback, which has `before` from the store `asked`."""
        job = workspace.pool.submit(request)
        workspace.stop(before)
        state.put(self.asked, job)

    def forget(self, workspace: Workspace, before: str | None) -> None:
        workspace.stop(before)
        state.put(self.asked, None)

    def job(self, workspace: Workspace, news: News) -> Job | None:
        return workspace.job(news[0]) if news else None

    def register(
        self, app: Dash, workspace: Workspace, done: Callable[[Job], str] = lambda _: ""
    ) -> None:
        """`done` words how far a job has come, such as "3 of 8 cases"."""

        @app.callback(
            Output(self.news, "data"),
            Output(self.status, "children"),
            Output(self.stop, "disabled"),
            Output(self._tick, "max_intervals"),
            Input(self._tick, "n_intervals"),
            Input(self.asked, "data"),
            State(self.news, "data"),
        )
        def poll(ticks: int | None, asked: str | None, known: News) -> tuple[Any, ...]:
            if (job := workspace.job(asked)) is None:
                return no_update if known is None else None, "", True, 0
            news = [job.id, len(job.points), not job.is_active]
            return (
                no_update if news == known else news,
                task_status(job, done(job)),
                job.state not in ("queued", "running"),
                (ticks or 0) + 1 if job.is_active else 0,
            )

        @app.callback(
            Input(self.stop, "n_clicks"), State(self.asked, "data"), prevent_initial_call=True
        )
        def stop(clicks: int, asked: str | None) -> None:
            if clicks:
                workspace.stop(asked)
