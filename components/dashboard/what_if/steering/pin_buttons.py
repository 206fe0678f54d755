"""The train card's buttons that set a pin, and lift it again."""

from collections.abc import Iterator
from typing import Any

from dash import html

from components.dashboard.controls import pressed, text_box
from components.dashboard.state.case import Case
from components.dashboard.state.commands import bound, command
from components.dashboard.state.tab import Tab
from components.dashboard.what_if.pin_choices import PinChoice, PinChoices
from components.dashboard.what_if.steering.calls import choose_call
from components.dashboard.what_if.steering.pins import remove_pins, set_pin, typed_time
from solver.model.scenario import Scenario
from solver.model.scenario.pins import HoldPin, pin_text

UNTIL = ("hold_until",)


@command
def pin_call(tab: Tab, pin: dict[str, Any], place: int) -> None:
    """The card stays at that call, whichever the next plan makes the most telling."""
    given: Any = [pin]
    set_pin(tab, Scenario(pins=given).pins[0])
    if tab.case.scenario is None:
        tab.case.valid_scenario()  # raises: the card may have been of another network
    choose_call(tab, pin["train"], place)


@command
def hold_until_typed(tab: Tab, pin: dict[str, Any], place: int) -> None:
    pin_call(tab, {**pin, "until": typed_time(tab.get(UNTIL, ""))}, place)
    tab.set(UNTIL, None)


def offers(case: Case, pin_choices: PinChoices, rows: range, place: int) -> list[Any]:
    groups = {**pin_choices.at_call(rows[place], rows), "Whole train": pin_choices.for_train(rows)}
    lines = [
        html.Div([html.B(title), html.Div(list(_buttons(case, choices, place)))], className="offer")
        for title, choices in groups.items()
        if choices
    ]
    return lines or [html.P("This has happened, so there is nothing to pin.", className="hint")]


def _buttons(case: Case, choices: list[PinChoice], place: int) -> Iterator[Any]:
    for label, pin in choices:
        own = {"pin": pin.model_dump(mode="json", exclude_none=True), "place": place}
        ids = [id_ for id_, each in case.pins.items() if each == pin]
        sends = remove_pins.on_click(ids=ids) if ids else pin_call.on_click(**own)
        sends |= {"title": pin_text(case.network, pin), **pressed(bool(ids))}
        yield html.Button(label, className="chip", **sends)
    if isinstance(pin, HoldPin):
        name = html.Span("Hold until another time", className="visually-hidden")
        box = html.Label([name, text_box(bound(UNTIL), placeholder="HH:MM")], "hold-until")
        hold = html.Button("Hold", className="chip", **hold_until_typed.on_click(**own))
        yield html.Div([box, hold], **hold_until_typed.on_enter(**own))
