"""The books that have been begun: opening one, taking it away, and deleting it."""

from typing import Any

from dash import Dash, Input, Output, html

from components.dashboard.book import existing_plan, shared
from components.dashboard.book.shared import BOOK_JOB, TRIAL_JOB
from components.dashboard.book.solve_book import open_book
from components.dashboard.controls import button, file_name, icon, icon_button, two_lines
from components.dashboard.state.commands import command
from components.dashboard.state.parts import ADDRESS, Part
from components.dashboard.state.tab import AskedJob, Tab
from components.reports import book_report
from components.services.books import SavedBook
from components.services.workspace import Workspace
from components.text.book import stretch_name
from solver.io.networks.write import zip_bytes
from solver.io.plans.files import plan_to_json
from solver.io.scenarios import scenario_to_json
from solver.jobs import Job
from solver.workflows.book.book import Book

LIST, DELETED = "book-list", Part("book", "deleted")
QUESTION = "Delete this book, with its plans?"


def layout() -> html.Div:
    return html.Div(id=LIST)


def register(app: Dash, workspace: Workspace) -> None:
    @app.callback(
        Output(LIST, "children"),
        BOOK_JOB.asked.input,
        shared.NEWS,
        DELETED.input,
        Input(ADDRESS, "hash"),
    )
    def show(asked: AskedJob | None, *_: Any) -> list[Any]:
        return contents(workspace, asked)


def contents(workspace: Workspace, asked: AskedJob | None) -> list[Any]:
    jobs = {asked["inputs"]: workspace.job(asked["id"])} if asked else {}
    items = [_item(workspace, it, jobs.get(it.key)) for it in shared.shelf(workspace).listed()]
    return [html.Div(html.H2("Books"), className="section-head"), html.Ul(items)] if items else []


@command
def delete_book(tab: Tab, key: str) -> None:
    if tab.get(BOOK_JOB.asked / "inputs") == key:
        BOOK_JOB.forget(tab)
        TRIAL_JOB.forget(tab)
    shared.shelf(tab.workspace).delete(key)
    tab.set(DELETED, tab.id)


@command
def download_book(tab: Tab, with_plans: bool = False) -> None:
    own, _ = shared.on_display(tab)
    page = book_report(own.network, own.book, existing_plan.trials(tab))
    name = file_name(f"{own.network.name} contingency book")
    if with_plans:
        tab.download(f"{name}.zip", _zipped(own.book, page))
    else:
        tab.download(f"{name}.html", page.encode())


@command
def download_stretch(tab: Tab) -> None:
    """The pages of the stretch on display, for the staff who work it."""
    own, entry = shared.on_display(tab)
    stretch = entry.case.stretch
    page = book_report(own.network, own.book.of_stretch(stretch), existing_plan.trials(tab))
    tab.download(f"{file_name(stretch_name(own.network, stretch))}.html", page.encode())


def _item(workspace: Workspace, saved: SavedBook, job: Job | None) -> html.Li:
    """`job` has the book open in this tab."""
    library, order, solved = workspace.library, saved.order, saved.solved
    has_network = library.has(order["network"])
    title = library.title(order["network"]) if has_network else "A deleted network"
    starts = f" · from {', '.join(order['starts'])}" * bool(order["starts"])
    detail = f"{solved} of {len(saved.cases)} solved{starts} · begun {saved.begun:%d %b, %H:%M}"
    parts: list[Any] = [html.Div(two_lines(title, detail))]
    is_whole = solved == len(saved.cases)
    if has_network and not (job and (job.is_active or (is_whole and job.state == "done"))):
        parts.append(button("Open" if is_whole else "Resume", **open_book.on_click(key=saved.key)))
    deletes = delete_book.on_confirmed_click(QUESTION, key=saved.key)
    parts.append(icon_button("bin", f"Delete the book for {title}", **deletes))
    if job and job.points:
        taking = [
            button([icon("save"), "Download"], **download_book.on_click()),
            button("With its plans", **download_book.on_click(with_plans=True)),
        ]
        parts.append(html.Div(taking, className="taking"))
    return html.Li(parts, className="open" if job else None)


def _zipped(book: Book, page: str) -> bytes:
    """The files that `turnback book` writes."""
    files = {"index.html": page}
    for entry in book.entries:
        files[f"{entry.case.name}.scenario.json"] = scenario_to_json(entry.case.scenario)
        if entry.plan is not None:
            files[f"{entry.case.name}.plan.json"] = plan_to_json(entry.plan)
    return zip_bytes({name: text.encode() for name, text in files.items()})
