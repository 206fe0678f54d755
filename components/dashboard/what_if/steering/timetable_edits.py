"""The train card's way of changing the timetable itself: retiming a train, or removing it."""

from typing import Any

from dash import html

from components.dashboard.controls import text_box
from components.dashboard.state.commands import bound, command
from components.dashboard.state.network_work import correct_open_network
from components.dashboard.state.parts import FRAME
from components.dashboard.state.tab import Tab
from components.dashboard.what_if.solve_controls import solve
from components.services.imports.corrections import train_edit
from components.text.words import typed_minutes
from solver.model.errors import InputError

MINUTES = ("retime_by",)


@command
def retime_train(tab: Tab, train: str) -> None:
    _edit(tab, train, typed_minutes(str(tab.get(MINUTES, ""))))
    tab.set(MINUTES, None)


@command
def remove_train(tab: Tab, train: str) -> None:
    _edit(tab, train, None)
    tab.set(FRAME / "selected", [])


def _edit(tab: Tab, train: str, minutes: int | None) -> None:
    if tab.case.clock is not None:
        raise InputError("The day has begun under this timetable. Reset the clock to change it.")
    if train in tab.case.network.trains:
        _, earlier = tab.workspace.corrections.origin(tab.case.key)
        correct_open_network(tab, train_edit(earlier, train, minutes))
        tab.case.valid_scenario()  # raises if a disruption or a pin needs the train as it was
        solve(tab)


def boxes(train: str) -> list[Any]:
    name = html.Span("Minutes to move it by", className="visually-hidden")
    parts = [
        html.Label([name, text_box(bound(MINUTES), placeholder="+5")]),
        html.Button("Move, min", className="chip", **retime_train.on_click(train=train)),
        html.Button("Remove", className="chip", **remove_train.on_click(train=train)),
    ]
    line = html.Div(parts, **retime_train.on_enter(train=train))
    return [
        html.H3("Change the timetable"),
        html.Div([html.B("Every day"), line], className="offer"),
    ]
