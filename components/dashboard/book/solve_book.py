"""Choosing a book's blockages, following their solves, and taking the book away."""

import hashlib
import json
import re
from typing import Any

import dash_bootstrap_components as dbc
from dash import Dash, Input, Output, State, ctx, dcc, html, no_update

from components.dashboard import old_state as state
from components.dashboard.book import existing_plan, shared
from components.dashboard.book.shared import BOOK_JOB, TRIAL_JOB, BookSoFar
from components.dashboard.controls import button, field, file_name, icon, picker, text_box
from components.dashboard.old_state import TabCase
from components.dashboard.shell import message
from components.dashboard.shell.background_job import News
from components.reports import book_report
from components.services.workspace import Workspace
from components.text import book
from solver.io.networks.write import zip_bytes
from solver.io.plans.files import plan_to_json
from solver.io.scenarios import scenario_to_json
from solver.jobs import Job, Request, Task
from solver.jobs.runs import network_digest
from solver.model.clock import short_clock
from solver.model.errors import InputError
from solver.model.scenario import Scenario
from solver.workflows.book.cases import SITUATION, USUAL_MINUTES, book_cases, usual_start
from solver.workflows.book.solve import USUAL_SECONDS, solve_book
from solver.workflows.book.stretches import turning_stretches

NETWORK, STARTS, MINUTES, STRETCHES, SECONDS, WRITE, PROBLEM, METER, TAKING = (
    f"book-{it}"
    for it in (
        "network",
        "starts",
        "minutes",
        "stretches",
        "seconds",
        "write",
        "problem",
        "meter",
        "taking",
    )
)
PAGE, ZIP, FILE = "book-page", "book-zip", "book-file"
FOLDER = "books"
MOST_CASES, MOST_SECONDS = 300, 600
ABOUT = (
    "Blocks each stretch between turning stations, and gives the pattern that the plan repeats. "
    "On What-if's network, it takes the weights, rules and measures from there."
)


def layout() -> list[Any]:
    kept = {"persistence": True, "persistence_type": "session"}
    form = [
        field("Network", dbc.Select(id=NETWORK, size="sm")),
        field("Stretches", picker(STRETCHES, "All", multi=True, clearable=True)),
        field("Start times, such as 08:00, 17:00", text_box(STARTS, **kept)),
        field("Lengths, minutes", text_box(MINUTES, value=str(USUAL_MINUTES), **kept), "half"),
        field("Seconds for each", text_box(SECONDS, value=f"{USUAL_SECONDS:g}", **kept), "half"),
    ]
    taking = [button([icon("save"), "Download book"], PAGE), button("With its plans", ZIP)]
    return [
        html.Div(html.H2("Contingency book"), className="section-head"),
        html.P(ABOUT, className="hint"),
        html.Div(form, className="form-grid"),
        html.Div(id=PROBLEM, role="alert", className="problem"),
        html.Div(button("Write the book", WRITE, "btn-primary"), className="actions"),
        BOOK_JOB.layout(),
        html.Div(id=METER),
        html.Div(taking, id=TAKING, hidden=True),
        dcc.Download(id=FILE),
    ]


def register(app: Dash, workspace: Workspace) -> None:
    BOOK_JOB.register(app, workspace, _done)
    _register_form(app, workspace)

    @app.callback(Output(METER, "children"), Output(TAKING, "hidden"), Input(BOOK_JOB.news, "data"))
    def show_progress(news: News) -> Any:
        if (job := BOOK_JOB.job(workspace, news)) is None:
            return [], True
        bar = html.Div(style={"width": f"{len(job.points) / len(shared.cases_of(job)):.0%}"})
        return html.Div(bar, className="meter") if job.is_active else [], not job.points

    @app.callback(
        Output(FILE, "data"),
        Input(PAGE, "n_clicks"),
        Input(ZIP, "n_clicks"),
        State(BOOK_JOB.news, "data"),
        State(TRIAL_JOB.news, "data"),
        prevent_initial_call=True,
        running=[(Output(id_, "disabled"), True, False) for id_ in (PAGE, ZIP)],
    )
    def download(_: int, __: int, news: News, tested: News) -> Any:
        if not (state.was_clicked() and (own := shared.book_so_far(workspace, news))):
            return no_update
        page = book_report(own.network, own.book, existing_plan.trials(workspace, own, tested))
        name = file_name(f"{own.network.name} contingency book")
        if ctx.triggered_id == PAGE:
            return dcc.send_bytes(page.encode(), f"{name}.html")
        return dcc.send_bytes(_zipped(own, page), f"{name}.zip")


def _register_form(app: Dash, workspace: Workspace) -> None:
    library = workspace.library

    @app.callback(
        Output(NETWORK, "options"),
        Output(NETWORK, "value"),
        Input(state.CASE, "data"),
        State(BOOK_JOB.asked, "data"),
    )
    def offer_networks(case: TabCase, asked: str | None) -> Any:
        job = workspace.job(asked)
        own = (job and library.key_of(job.request.network)) or case["network"]
        keys = [*library.samples, *(it.key for it in library.store.latest()), case["network"], own]
        titles = {key: library.title(key) for key in keys if library.has(key)}
        return [{"label": title, "value": key} for key, title in titles.items()], own

    @app.callback(
        Output(STRETCHES, "options"),
        Output(STRETCHES, "value"),
        Output(STRETCHES, "placeholder"),
        Output(STARTS, "placeholder"),
        Input(NETWORK, "value"),
        State(STRETCHES, "value"),
    )
    def offer_stretches(key: str | None, chosen: list[str] | None) -> Any:
        if key is None:
            return no_update
        network = library.network(key)
        names = {
            json.dumps(it): book.stretch_name(network, it) for it in turning_stretches(network)
        }
        options = [{"label": names[it], "value": it} for it in sorted(names, key=names.__getitem__)]
        kept = [each for each in chosen or () if each in names]
        return options, kept, f"All {len(names)}", short_clock(usual_start(network))

    fields = {"key": NETWORK, "starts": STARTS, "minutes": MINUTES, "between": STRETCHES}

    @app.callback(
        Output(PROBLEM, "children"),
        inputs={"clicks": Input(WRITE, "n_clicks")},
        state={
            "form": {
                it: State(id_, "value") for it, id_ in (fields | {"seconds": SECONDS}).items()
            },
            "case": State(state.CASE, "data"),
            "settings": State(state.SETTINGS, "data"),
            "before": [
                State(background_job.asked, "data") for background_job in (BOOK_JOB, TRIAL_JOB)
            ],
        },
        prevent_initial_call=True,
    )
    def write(clicks: int, form: Any, case: TabCase, settings: Any, before: list[Any]) -> str:
        if not (clicks and form["key"]):
            return ""
        try:
            request = _request(workspace, form, settings if form["key"] == case["network"] else {})
            BOOK_JOB.start(workspace, request, before[0])
        except InputError as error:
            return message.summary(error)
        TRIAL_JOB.forget(workspace, before[1])
        state.put(shared.CHOSEN, None)
        return ""


def _request(workspace: Workspace, form: dict[str, Any], settings: state.Settings) -> Request:
    network = workspace.library.network(form["key"])
    basis = Scenario(**{key: value for key, value in settings.items() if key not in SITUATION})
    wanted: dict[str, Any] = {
        "starts": _items(form["starts"]),
        "minutes": [int(it) if it.isdecimal() else it for it in _items(form["minutes"])],
        "between": [json.loads(each) for each in form["between"] or ()],
    }
    if (count := len(book_cases(network, basis, **wanted))) > MOST_CASES:
        raise InputError(
            f"That is {count} blockages, and this page takes {MOST_CASES}. "
            "Choose fewer, or use `turnback book`."
        )
    seconds = _seconds(form["seconds"] or "")
    # The same question finds the same folder, so a book that was cut short goes on from there.
    question = json.dumps([network_digest(network), basis.to_dict(), seconds], sort_keys=True)
    name = hashlib.sha256(question.encode()).hexdigest()[:16]
    options = {"time_limit": seconds, "folder": workspace.database.path.parent / FOLDER / name}
    task = Task(solve_book, wanted | options, leads=True)
    return Request(network, basis, task=task)


def _items(typed: str | None) -> list[str]:
    return re.findall(r"[^\s,;]+", typed or "")


def _seconds(typed: str) -> float:
    if not (re.fullmatch(r"\d+(\.\d+)?", typed.strip()) and 0 < float(typed) <= MOST_SECONDS):
        raise InputError(f"Seconds for each: {typed!r} will not do; use 1 to {MOST_SECONDS}.")
    return float(typed)


def _done(job: Job) -> str:
    return f"{len(job.points)} of {len(shared.cases_of(job))} blockages"


def _zipped(own: BookSoFar, page: str) -> bytes:
    """The files that `turnback book` writes."""
    files = {"index.html": page}
    for entry in own.book.entries:
        files[f"{entry.case.name}.scenario.json"] = scenario_to_json(entry.case.scenario)
        if entry.plan is not None:
            files[f"{entry.case.name}.plan.json"] = plan_to_json(entry.plan)
    return zip_bytes({name: text.encode() for name, text in files.items()})
