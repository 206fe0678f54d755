"""What the panels of the Book page share: the book so far, and the entry on display."""

import threading
from typing import Any, NamedTuple

from cachetools import LRUCache, cached
from dash import Dash, Input, dcc

from components.dashboard import old_state as state
from components.dashboard.old_state import Jobs
from components.dashboard.shell import open_case
from components.dashboard.shell.background_job import BackgroundJob, News
from components.dashboard.what_if import diagram
from components.services.workspace import Workspace
from solver.jobs import Job
from solver.model.errors import InputError
from solver.model.network import Network
from solver.model.plan import Plan
from solver.model.scenario import Scenario
from solver.workflows.book.book import Book, BookCase, BookEntry
from solver.workflows.book.cases import book_cases

BOOK_JOB, TRIAL_JOB = BackgroundJob("book"), BackgroundJob("book-trial")
CHOSEN = f"book-entry-v{state.VERSION}"  # the name of a case; without one, the worst is shown


class BookSoFar(NamedTuple):
    network: Network
    book: Book
    time_limit: float

    def entry(self, name: str | None) -> BookEntry:
        named = (each for each in self.book.entries if each.case.name == name)
        return next(named, None) or self.book.ranking()[0].entries[0]


def stores() -> list[dcc.Store]:
    return [dcc.Store(id=CHOSEN, storage_type="session")]


def book_so_far(workspace: Workspace, news: News) -> BookSoFar | None:
    """As far as it is solved, and `None` until it has an entry."""
    job = BOOK_JOB.job(workspace, news)
    if not (job and job.points and (task := job.request.task)):
        return None
    book = job.result or Book(cases_of(job), job.points)
    return BookSoFar(job.request.network, book, task.options["time_limit"])


@cached(LRUCache(16), key=lambda job: job.id, lock=threading.Lock())
def cases_of(job: Job) -> tuple[BookCase, ...]:
    """Kept, because each look at the progress asks for them."""
    options = job.request.task.options if job.request.task else {}
    wanted = (options[name] for name in ("starts", "minutes", "between"))
    return book_cases(job.request.network, job.request.scenario, *wanted)


def open_in_what_if(
    workspace: Workspace, jobs: Jobs, network: Network, scenario: Scenario, plan: Plan | None
) -> None:
    if (key := workspace.library.key_of(network)) is None:
        raise InputError("The server no longer has this book's network. Write the book again.")
    open_case.show(workspace, jobs, key, scenario.name or "", scenario, plan)
    state.go_to(state.WHAT_IF)


def measured(graph: str) -> list[dcc.Store]:
    return [dcc.Store(id=f"{graph}-{part}", data={}) for part in ("viewport", "drawn")]


def measure(app: Dash, graph: str) -> Any:
    """The input that has the size and the zoom of a graph which is `measured`."""
    diagram.follow_gestures(app, graph, f"{graph}-viewport", f"{graph}-drawn")
    return Input(f"{graph}-viewport", "data")
