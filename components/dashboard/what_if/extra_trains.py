"""The form for a train of the user's own, which the next solve finds a path for."""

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
from components.dashboard.state.parts import CASE, NETWORK, Part
from components.dashboard.state.tab import Tab
from components.dashboard.what_if.settings import SETTINGS
from components.dashboard.what_if.solve_controls import solve
from components.dashboard.what_if.steering.pins import typed_time
from components.services.workspace import Workspace
from components.text.words import span
from solver.model.clock import short_clock
from solver.model.errors import InputError
from solver.model.scenario.scenario import varied
from solver.model.scenario.validation import validate_scenario

FORM, LISTED, GIVEN = Part("extra_train"), "extra-trains", (*SETTINGS, "extra_trains")
PROBLEM = FormProblem("extra-train-problem", FORM)
PLACES = {key: bound_picker(FORM / key) for key in ("origin", "destination", "via")}


@command
def add_extra_train(tab: Tab) -> None:
    with PROBLEM.explained(tab):
        form, scenario = tab.get(FORM, {}), tab.case.valid_scenario()
        if not (form.get("origin") and form.get("destination")):
            raise InputError("Choose where the train starts and ends.")
        taken = {*tab.case.network.trains, *(each.train for each in scenario.extra_trains)}
        free = next(name for at in range(1, len(taken) + 2) if (name := f"X{at}") not in taken)
        entry = {
            "train": str(form.get("train") or free).strip(),
            "between": [form["origin"], form["destination"]],
            "departure": typed_time(form.get("departure", "")),
            **({"via": [form["via"]]} if form.get("via") else {}),
            **({"kmh": form["kmh"]} if form.get("kmh") else {}),
        }
        entry |= {"stops": entry["between"]} if form.get("is_special") else {}
        changed = varied(scenario, extra_trains=[*tab.get(GIVEN, []), entry])
        validate_scenario(tab.case.network, changed)
        tab.set(GIVEN, changed.to_dict()["extra_trains"])
        tab.set(FORM, None)
        solve(tab)


@command
def remove_extra_train(tab: Tab, train: str) -> None:
    tab.set(GIVEN, [each for each in tab.get(GIVEN, []) if each["train"] != train] or None)


def layout() -> list[Any]:
    form = [
        html.Div(field("From", picker(PLACES["origin"], "Station")), "extra-train-origin"),
        html.Div(field("To", picker(PLACES["destination"], "Station")), "extra-train-destination"),
        field("By way of", picker(PLACES["via"], "The quickest way", clearable=True)),
        field("Leaves from", text_box(bound(FORM / "departure"), placeholder="08:30"), "row-field"),
        field("Top speed, km/h", text_box(bound(FORM / "kmh"), placeholder="any"), "row-field"),
        field("Number", text_box(bound(FORM / "train"), placeholder="X1"), "row-field"),
        dbc.Switch(id=bound(FORM / "is_special", False), label="Carries passengers"),
        PROBLEM.layout(),
        button("Find it a path", **add_extra_train.on_click()),
    ]
    return [html.Div(id=LISTED), html.Div(form, "extra-train-form", **add_extra_train.on_enter())]


def register(app: Dash, workspace: Workspace) -> None:
    PROBLEM.register(app)

    @app.callback([Output(id_, "options") for id_ in PLACES.values()], NETWORK.input)
    def offer(key: str) -> list[Any]:
        return [station_options(workspace.library.network(key))] * len(PLACES)

    @app.callback(Output(LISTED, "children"), CASE.input)
    def show(data: CaseData) -> list[Any]:
        case = Case(workspace, data)
        return [
            html.P([text, icon_button("close", f"Remove {text}", **removes)])
            for each in (case.scenario.extra_trains if case.scenario else ())
            for text in [
                f"{each.train} · {span(case.network, *each.between)}, {short_clock(each.departure)}"
            ]
            for removes in [remove_extra_train.on_click(train=each.train)]
        ]
