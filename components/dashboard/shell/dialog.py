"""A dialog whose state is in the document, so that only a command closes it."""

from typing import Any

import dash_bootstrap_components as dbc
from dash import html

from components.dashboard.controls import icon_button
from components.dashboard.state.commands import Command


def dialog(id_: str, title: Any, close: Command, *body: Any) -> dbc.Modal:
    """A callback sets `is_open`. assets/scripts/shell.js sends `close` at Esc or a click beside."""
    attributes: dict[str, Any] = {**close.on_click(), "data-closes": ""}
    head = [html.H2(title, id=f"{id_}-title"), icon_button("close", "Close", **attributes)]
    return dbc.Modal(
        [html.Div(head, className="dialog-head"), *body],
        id=id_,
        className=f"dialog {id_}",
        labelledby=f"{id_}-title",
        centered=True,
        fade=False,
        keyboard=False,
        backdrop="static",
    )
