"""What the panels of the Book page share: the book so far, and the entry on display."""

import threading
from typing import Any, NamedTuple

from cachetools import LRUCache, cached
from dash import Dash, Input, dcc

from components.dashboard.shell.job_widget import JobWidget
from components.dashboard.state.parts import WHAT_IF, Part
from components.dashboard.state.tab import Tab
from components.dashboard.what_if import diagram
from components.services.books import Bookshelf
from components.services.workspace import Workspace
from solver.jobs import Job
from solver.model.errors import InputError
from solver.model.network import Network
from solver.model.plan import Plan
from solver.model.scenario import Scenario
from solver.workflows.book.book import Book, BookCase, BookEntry
from solver.workflows.book.cases import book_cases

BOOK_JOB = JobWidget("book")  # its `inputs` are the book's key
TRIAL_JOB = JobWidget("book-trial")
NEWS = Input(BOOK_JOB.news, "data")
CHOSEN = Part("book", "entry")  # the name of a case; without one, the worst is shown
CLOSED = "The server has closed this book, as it does at a restart. Open it from the list of books."


class BookSoFar(NamedTuple):
    network: Network
    book: Book
    time_limit: float

    def entry(self, name: str | None) -> BookEntry:
        named = (each for each in self.book.entries if each.case.name == name)
        return next(named, None) or self.book.ranking()[0].entries[0]


def shelf(workspace: Workspace) -> Bookshelf:
    return Bookshelf(workspace.library, workspace.database.path.parent)


def book_so_far(job: Job | None) -> BookSoFar | None:
    """As far as it is solved, and `None` until it has an entry."""
    if not (job and job.points and (task := job.request.task)):
        return None
    book = job.result or Book(cases_of(job), job.points)
    return BookSoFar(job.request.network, book, task.options["time_limit"])


def on_display(tab: Tab) -> tuple[BookSoFar, BookEntry]:
    if (own := book_so_far(BOOK_JOB.job_of(tab))) is None:
        raise InputError(CLOSED)
    return own, own.entry(tab.get(CHOSEN))


@cached(LRUCache(16), key=lambda job: job.id, lock=threading.Lock())
def cases_of(job: Job) -> tuple[BookCase, ...]:
    """Kept, because each look at the progress asks for them."""
    options = job.request.task.options if job.request.task else {}
    wanted = (options[name] for name in ("starts", "minutes", "between"))
    return book_cases(job.request.network, job.request.scenario, *wanted)


def open_in_what_if(tab: Tab, network: Network, scenario: Scenario, plan: Plan | None) -> None:
    if (key := tab.workspace.library.key_of(network)) is None:
        raise InputError("The server no longer has this book's network.")
    tab.open(key, scenario.name or "", scenario, plan)
    tab.go_to(WHAT_IF)


def measured(graph: str) -> dcc.Store:
    return dcc.Store(id=f"{graph}-viewport", data={})


def measure(app: Dash, graph: str) -> Any:
    """The input that has the size and the zoom of a graph which is `measured`."""
    diagram.follow_gestures(app, graph, f"{graph}-viewport")
    return Input(f"{graph}-viewport", "data")
