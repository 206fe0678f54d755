"""Choosing a book's blockages, and following their solves."""

import json
import re
from typing import Any

from dash import Dash, Input, Output, html

from components.dashboard.book import shared
from components.dashboard.book.shared import BOOK_JOB, TRIAL_JOB
from components.dashboard.controls import button, field, picker, text_box
from components.dashboard.shell.form_problem import FormProblem
from components.dashboard.shell.job_widget import task_report
from components.dashboard.state.commands import bound, bound_picker, command
from components.dashboard.state.parts import ADDRESS, NETWORK, Part
from components.dashboard.state.tab import Tab
from components.services.books import BookOrder
from components.services.workspace import Workspace
from components.text import book
from components.text.labels import labelled_problems
from solver.jobs import Job
from solver.model.clock import short_clock
from solver.model.errors import InputError
from solver.model.network import Network
from solver.model.scenario import Scenario
from solver.model.scenario.validation import validate_scenario
from solver.workflows.book.cases import SITUATION, USUAL_MINUTES, usual_start
from solver.workflows.book.solve import USUAL_SECONDS
from solver.workflows.book.stretches import turning_stretches

FORM = Part("book", "form")
OWN_NETWORK = Part(*FORM / "network")  # without one, What-if's
NETWORKS, STRETCHES = bound_picker(OWN_NETWORK.path), bound_picker(FORM / "between", [])
STARTS = bound(FORM / "starts")
PROBLEM = FormProblem("book-problem", FORM)
MOST_SECONDS = 600
ABOUT = (
    "Blocks each stretch between turning stations, and gives the pattern that the plan repeats. "
    "On What-if's network, it takes the weights, rules and measures from there."
)


def layout() -> list[Any]:
    minutes = text_box(bound(FORM / "minutes"), placeholder=str(USUAL_MINUTES))
    seconds = text_box(bound(FORM / "seconds"), placeholder=f"{USUAL_SECONDS:g}")
    form = [
        field("Network", picker(NETWORKS, "", clearable=True)),
        field("Stretches", picker(STRETCHES, "All", multi=True, clearable=True)),
        field("Start times, such as 08:00, 17:00", text_box(STARTS)),
        field("Lengths, minutes", minutes, "half"),
        field("Seconds for each", seconds, "half"),
    ]
    write = button("Write the book", css="btn-primary", **write_book.on_click())
    return [
        html.Div(html.H2("Contingency book"), className="section-head"),
        html.P(ABOUT, className="hint"),
        html.Div(form, id="book-form", className="form-grid", **write_book.on_enter()),
        PROBLEM.layout(),
        html.Div(write, className="actions"),
        BOOK_JOB.layout(),
    ]


def register(app: Dash, workspace: Workspace) -> None:
    library = workspace.library
    BOOK_JOB.register(app, workspace, task_report(_done, of_case=False))
    PROBLEM.register(app)

    @app.callback(
        *(Output(id_, at) for id_ in (NETWORKS, STRETCHES) for at in ("options", "placeholder")),
        Output(STARTS, "placeholder"),
        OWN_NETWORK.input,
        NETWORK.input,
        Input(ADDRESS, "hash"),  # networks are saved on another page
    )
    def offer(own: str | None, usual: str, _: str) -> Any:
        key = network_key(workspace, own, usual)
        keys = [*library.samples, *(each.key for each in library.store.latest()), usual, key]
        titles = {each: library.title(each) for each in keys if library.has(each)}
        network = library.network(key)
        names = sorted(_stretches(network).items(), key=lambda each: each[1])
        return (
            [{"label": title, "value": each} for each, title in titles.items()],
            f"As in What-if: {titles.get(usual, 'none')}",
            [{"label": name, "value": each} for each, name in names],
            f"All {len(names)}",
            short_clock(usual_start(network)),
        )


def network_key(workspace: Workspace, own: str | None, usual: str) -> str:
    return own if own and workspace.library.has(own) else usual


@command
def write_book(tab: Tab) -> None:
    with PROBLEM.explained(tab):
        open_book(tab, shared.shelf(tab.workspace).add(_order(tab)).key)


@command
def open_book(tab: Tab, key: str) -> None:
    """What it lacks is solved. The form shows what it was written for."""
    shelf = shared.shelf(tab.workspace)
    saved = shelf.find(key)
    BOOK_JOB.start(tab, shelf.request(saved), inputs=key)
    TRIAL_JOB.forget(tab)
    tab.set(shared.CHOSEN, None)
    order = saved.order
    form = {
        "network": order["network"],
        "between": [json.dumps(each) for each in order["between"]],
        "starts": ", ".join(order["starts"]),
        "minutes": ", ".join(map(str, order["minutes"])),
        "seconds": f"{order['time_limit']:g}",
    }
    tab.set(FORM, {name: value for name, value in form.items() if value})


def _order(tab: Tab) -> BookOrder:
    key = network_key(tab.workspace, tab.get(OWN_NETWORK), tab.case.key)
    network, form = tab.workspace.library.network(key), tab.get(FORM, {})
    settings = tab.case.settings if key == tab.case.key else {}
    between = form.get("between", [])
    if not set(between) <= _stretches(network).keys():  # another network's, which are not shown
        between = []
    order = BookOrder(
        network=key,
        settings={name: value for name, value in settings.items() if name not in SITUATION},
        starts=_items(form.get("starts", "")),
        minutes=[int(it) if it.isdecimal() else it for it in _items(form.get("minutes", ""))],
        between=[json.loads(each) for each in between],
        time_limit=_seconds(form.get("seconds", f"{USUAL_SECONDS:g}")),
    )
    with labelled_problems(network):
        validate_scenario(network, Scenario(**order["settings"]))
    return order


def _stretches(network: Network) -> dict[str, str]:
    return {json.dumps(it): book.stretch_name(network, it) for it in turning_stretches(network)}


def _items(typed: str) -> list[str]:
    return re.findall(r"[^\s,;]+", typed)


def _seconds(typed: str) -> float:
    if not (re.fullmatch(r"\d+(\.\d+)?", typed.strip()) and 0 < float(typed) <= MOST_SECONDS):
        raise InputError(f"Seconds for each: {typed!r} will not do; use 1 to {MOST_SECONDS}.")
    return float(typed)


def _done(job: Job) -> str:
    return f"{len(job.points)} of {len(shared.cases_of(job))} blockages"
