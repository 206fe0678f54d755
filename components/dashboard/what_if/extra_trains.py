"""A train or a bus of the user's own, typed or drawn, which the next solve fits in."""

from typing import Any

import dash_bootstrap_components as dbc
from dash import Dash, Output, html

from components.dashboard.controls import (
    button,
    field,
    icon_button,
    picker,
    station_options,
    text_box,
)
from components.dashboard.shell.form_problem import FormProblem
from components.dashboard.state.case import Case
from components.dashboard.state.commands import bound, bound_picker, command
from components.dashboard.state.document import CaseData
from components.dashboard.state.parts import CASE, NETWORK, VIEW, Part
from components.dashboard.state.tab import Tab
from components.dashboard.what_if.settings import SETTINGS
from components.dashboard.what_if.solve_controls import solve
from components.dashboard.what_if.steering.pins import typed_time
from components.figures.drawn_disruptions import drawn_path
from components.services.workspace import Workspace
from components.text.words import span
from solver.model.clock import parse_clock, short_clock
from solver.model.errors import InputError

FORM, LISTED = Part("extra_train"), "extra-trains"
TRAINS, BUSES = (*SETTINGS, "extra_trains"), (*SETTINGS, "buses", "ordered")
PROBLEM = FormProblem("extra-train-problem", FORM)
PLACES = {key: bound_picker(FORM / key) for key in ("origin", "destination", "via")}
LINE, KIND = bound_picker(FORM / "line"), Part(*FORM / "kind")
KINDS = {
    "freight": "Freight train",
    "special": "Special, with passengers",
    "shuttle": "Shuttle",
    "empty": "Empty run",
    "bus": "Bus",
}
FIELDS = {
    "extra-train-line": ("shuttle", "empty"),
    "extra-train-path": ("freight", "special", "shuttle", "empty"),
    "extra-train-vehicles": ("bus",),
}
"""The kinds that have each group of fields."""


@command
def add_extra_train(tab: Tab) -> None:
    with PROBLEM.explained(tab):
        form = tab.get(FORM, {})
        if not (form.get("origin") and form.get("destination")):
            raise InputError("Choose where it starts and ends.")
        kind, ends = form.get("kind", "freight"), [form["origin"], form["destination"]]
        entry = {"between": ends, "departure": typed_time(form.get("departure", ""))}
        if kind == "bus":
            _add(tab, BUSES, entry | {"vehicles": form.get("vehicles") or 1})
        else:
            entry |= {key: form[key].strip() for key in ("train", "kmh") if form.get(key)}
            entry |= {"via": [form["via"]]} if form.get("via") else {}
            entry |= {"stops": ends} if kind == "special" else {}
            if kind in FIELDS["extra-train-line"]:
                entry |= {"kind": kind, "line": form.get("line")}
            _add(tab, TRAINS, {"train": _free_number(tab), **entry})
        tab.set(FORM, None)


@command
def draw_extra_train(tab: Tab, line: dict[str, float]) -> None:
    case = tab.case
    path = drawn_path(case.network, tab.frame["corridor"], line, case.clock or 0)
    _add(tab, TRAINS, {"train": _free_number(tab), **path})
    tab.set(VIEW / "mode", None)


@command
def remove_extra_train(tab: Tab, train: str) -> None:
    tab.set(TRAINS, [each for each in tab.get(TRAINS, []) if each["train"] != train] or None)


@command
def remove_bus_order(tab: Tab, order: dict[str, Any]) -> None:
    tab.set(BUSES, [each for each in tab.get(BUSES, []) if each != order] or None)


def _add(tab: Tab, path: tuple[str, ...], entry: dict[str, Any]) -> None:
    tab.set(path, [*tab.get(path, []), entry])
    tab.case.valid_scenario()
    solve(tab)


def _free_number(tab: Tab) -> str:
    taken = {*tab.case.network.trains, *(each["train"] for each in tab.get(TRAINS, []))}
    return next(name for at in range(1, len(taken) + 2) if (name := f"X{at}") not in taken)


def layout() -> list[Any]:
    def box(label: str, key: str, placeholder: str) -> html.Label:
        return field(label, text_box(bound(FORM / key), placeholder=placeholder), "row-field")

    kinds = [{"label": label, "value": kind} for kind, label in KINDS.items()]
    path = [
        field("By way of", picker(PLACES["via"], "The quickest way", clearable=True)),
        box("Top speed, km/h", "kmh", "any"),
        box("Number", "train", "X1"),
    ]
    form = [
        field("What to add", dbc.Select(id=bound(KIND.path, "freight"), options=kinds, size="sm")),
        html.Div(field("From", picker(PLACES["origin"], "Station")), "extra-train-origin"),
        html.Div(field("To", picker(PLACES["destination"], "Station")), "extra-train-destination"),
        box("Leaves from", "departure", "08:30"),
        html.Div(field("With a unit of line", picker(LINE, "Line")), "extra-train-line"),
        html.Div(path, "extra-train-path"),
        html.Div(box("Buses", "vehicles", "1"), "extra-train-vehicles"),
        PROBLEM.layout(),
        button("Fit it in", **add_extra_train.on_click()),
    ]
    listed = html.Div(id=LISTED, className="removable")
    return [listed, html.Div(form, "extra-train-form", **add_extra_train.on_enter())]


def register(app: Dash, workspace: Workspace) -> None:
    PROBLEM.register(app)

    @app.callback([Output(id_, "options") for id_ in (*PLACES.values(), LINE)], NETWORK.input)
    def offer(key: str) -> list[Any]:
        network = workspace.library.network(key)
        return [*[station_options(network)] * len(PLACES), sorted(network.calls.lines)]

    @app.callback([Output(id_, "hidden") for id_ in FIELDS], KIND.input)
    def show_fields(kind: str | None) -> list[bool]:
        return [(kind or "freight") not in kinds for kinds in FIELDS.values()]

    @app.callback(Output(LISTED, "children"), CASE.input)
    def show(data: CaseData) -> list[html.P]:
        case = Case(workspace, data)

        def line(name: str, entry: dict[str, Any], removes: dict[str, Any]) -> html.P:
            leaves = short_clock(parse_clock(entry["departure"]))
            text = f"{name} · {span(case.network, *entry['between'])}, {leaves}"
            return html.P([text, icon_button("close", f"Remove {text}", **removes)])

        return [
            line(each["train"], each, remove_extra_train.on_click(train=each["train"]))
            for each in case.settings.get("extra_trains", ())
        ] + [
            line(f"{each.get('vehicles', 1)} × bus", each, remove_bus_order.on_click(order=each))
            for each in case.settings.get("buses", {}).get("ordered", ())
        ]
