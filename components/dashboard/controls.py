"""The few kinds of control that the panels are made of."""

import base64
import re
from collections.abc import Iterable, Sequence
from typing import Any

import dash_bootstrap_components as dbc
from dash import dcc, html

from components.text.glossary import TERMS
from solver.model.network import Network
from solver.model.network.network import station_name

Id = str | dict[str, Any]
Options = list[Any]


def field(label: str, control: Any, css: str = "", hint: str | None = None) -> html.Label:
    return html.Label([label, control], className=f"field {css}", title=hint)


def text_box(id_: Id, **properties: Any) -> dbc.Input:
    """Text even for numbers: a number box would swallow a typo, where this can explain it."""
    return dbc.Input(id=id_, type="text", size="sm", autocomplete="off", **properties)


def picker(id_: Id, placeholder: str, **properties: Any) -> dcc.Dropdown:
    defaults: dict[str, Any] = {"clearable": False, "maxHeight": 320, "options": []}
    return dcc.Dropdown(id=id_, placeholder=placeholder, **(defaults | properties))


def button(label: Any, id_: Id | None = None, css: str = "btn-plain", **more: Any) -> html.Button:
    """`more` may have the attributes of a command."""
    named: dict[str, Any] = {} if id_ is None else {"id": id_}
    return html.Button(label, className=f"btn btn-sm {css}", **named, **more)


def made_for(fingerprint: str) -> dict[str, Any]:
    """The attributes of a result. It has `data-outdated` whenever the tab's case is another.

    With the class `if-current` it is hidden then, and with `if-outdated` it is hidden otherwise.
    """
    return {"data-made-for": fingerprint}


def pressed(is_on: bool) -> dict[str, Any]:
    """The attributes of a button that stays down."""
    return {"aria-pressed": str(is_on).lower()}


def icon(name: str) -> html.Span:
    return html.Span(className=f"icon icon-{name}")


def icon_button(name: str, label: str, id_: Id | None = None, **more: Any) -> html.Button:
    return button(icon(name), id_, "btn-icon", title=label, **{"aria-label": label}, **more)


def two_lines(title: str, detail: str) -> list[Any]:
    return [html.Strong(title), html.Small(detail)]


def menu_command(title: str, detail: str, sends: dict[str, Any]) -> dbc.DropdownMenuItem:
    return dbc.DropdownMenuItem(html.Div(two_lines(title, detail), **sends))


def folded(title: Any, *content: Any, is_open: bool = False) -> html.Details:
    summary = html.Summary([icon("chevron"), title])
    body = html.Div(list(content), className="fold-body")
    return html.Details([summary, body], open=is_open, className="fold")


def table(headings: Sequence[str], rows: Iterable[Sequence[Any]], css: str = "") -> html.Table:
    """For a few rows that need no sorting."""
    head = html.Thead(html.Tr([html.Th(heading) for heading in headings]))
    body = html.Tbody([html.Tr([html.Td(cell) for cell in row]) for row in rows])
    return html.Table([head, body], className=f"plain-table {css}")


def uploaded(contents: str) -> bytes:
    """The file in an upload's `contents`."""
    return base64.b64decode(contents.partition(",")[2])


def station_options(network: Network) -> Options:
    """In alphabetical order, and found by name or by code."""
    names = {station: station_name(network, station) for station in network.stations}
    return [
        {"label": name, "value": station, "search": f"{name} {station}"}
        for station, name in sorted(names.items(), key=lambda entry: entry[1].casefold())
    ]


def file_name(title: str) -> str:
    """The title without what Windows refuses in the name of a file."""
    return re.sub(r'[\\/:*?"<>|\x00-\x1f]+', "-", title).strip(" .-") or "turnback"


def term(name: str, label: Any = None) -> html.Span:
    """One of `TERMS`, which shows its meaning when pointed at or reached with the keyboard."""
    return explained(name if label is None else label, TERMS[name])


def explained(label: Any, meaning: str) -> html.Span:
    """The same for any words. assets/tooltips.js shows the meaning."""
    attributes: dict[str, Any] = {"data-meaning": meaning}
    return html.Span(label, className="term", tabIndex=0, **attributes)
