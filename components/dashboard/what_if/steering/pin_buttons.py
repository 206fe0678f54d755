"""The train card's buttons that set a pin, and lift it again."""

from collections.abc import Collection, Iterable
from typing import Any

from dash import html

from components.dashboard.controls import text_box
from components.dashboard.what_if.pin_choices import PinChoice, PinChoices
from components.dashboard.what_if.steering.actions import action
from components.dashboard.what_if.steering.pins import TOGGLE, as_entry
from solver.model.network import Network
from solver.model.scenario.pins import HoldPin, Pin, pin_text

UNTIL = "hold-until"


def offers(
    network: Network, pin_choices: PinChoices, rows: range, place: int, pins: Collection[Pin]
) -> list[Any]:
    groups = {**pin_choices.at_call(rows[place], rows), "Whole train": pin_choices.for_train(rows)}
    lines = [
        html.Div(
            [html.B(title), html.Div(list(_buttons(network, choices, pins)))], className="offer"
        )
        for title, choices in groups.items()
        if choices
    ]
    return lines or [html.P("This has happened, so there is nothing to pin.", className="hint")]


def _buttons(network: Network, choices: list[PinChoice], pins: Collection[Pin]) -> Iterable[Any]:
    for label, pin in choices:
        named = {"title": pin_text(network, pin), "aria-pressed": str(pin in pins).lower()}
        yield action(label, TOGGLE, as_entry(pin), **named)
    if isinstance(hold := choices[0].pin, HoldPin):
        box = html.Label(text_box(UNTIL, placeholder="HH:MM", value=""), title="Until another time")
        yield html.Div([box, action("Hold", TOGGLE, as_entry(hold))], className="typed")
