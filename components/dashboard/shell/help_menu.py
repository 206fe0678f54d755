"""The theme switch, Help with the keys and the glossary, and the link that skips ahead."""

from typing import Any

import dash_bootstrap_components as dbc
from dash import ClientsideFunction, Dash, Input, Output, html

from components.dashboard.controls import button, icon, icon_button
from components.text import glossary

# The scripts in assets/ name these too.
THEME, OPEN, DIALOG, CLOSE = "theme-switch", "open-help", "help", "close-help"
TOUR, SHORTCUTS, BODY = "start-tour", "use-shortcuts", "help-body"
KEYS = {
    "S": "Solve",
    "X": "Stop, and keep the best plan",
    "A": "Add a disruption",
    "1 2 3 …": "Choose the kind of chart",
    "+ −": "Zoom in, zoom out",
    "F": "Fit the chart",
    "N P": "Next train, previous train",
    "L": "Filter by line",
    "Space": "Play or pause the map",
    ", .": "Map: a minute back, or on",
    "Enter": "Show a list's row on the chart",
    "Esc": "Close the train's card",
    "Ctrl Z": "Undo (⌘ on a Mac)",
    "Ctrl Shift Z": "Redo",
    "T": "Light or dark theme",
    "?": "This help",
}
SETTINGS = {
    "Strategies": glossary.STRATEGIES,
    "Levels of detail": glossary.LEVELS,
    "Weights": glossary.WEIGHTS,
    "Measures": glossary.MEASURES,
    "Rules": glossary.RULES,
    "Signalling": glossary.SIGNALLING,
    "Flexible paths": glossary.FLEXIBILITY,
}


def skip_link() -> html.Div:
    """A button, because the address's hash chooses the page."""
    link: dict[str, Any] = {"data-skip": "content"}
    return html.Div(html.Button("Skip to the main content", **link), className="skip-links")


def layout() -> html.Div:
    """For the top bar."""
    dialog = dbc.Modal(
        html.Div(id=BODY, style={"display": "contents"}),
        id=DIALOG,
        className="help",
        scrollable=True,
        fade=False,
        labelledby=f"{DIALOG}-title",
    )
    theme = _bar_button([icon("moon"), icon("sun")], "Switch between light and dark", THEME)
    return html.Div([theme, _bar_button(icon("help"), "Help", OPEN), dialog], className="bar-help")


def register(app: Dash) -> None:
    app.clientside_callback(
        ClientsideFunction("keyboard", "useSingleKeys"),
        Output(SHORTCUTS, "value"),
        Input(SHORTCUTS, "value"),
    )

    @app.callback(
        Output(BODY, "children"),
        Output(DIALOG, "is_open"),
        Input(OPEN, "n_clicks"),
        prevent_initial_call=True,
    )
    def show(_: int) -> tuple[list[Any], bool]:
        title = html.H2("Help", id=f"{DIALOG}-title")
        head = [title, button("Take the tour", TOUR), icon_button("close", "Close help", CLOSE)]
        body = html.Div([_keys(), _glossary()], className="modal-body", tabIndex=0)
        return [html.Header(head), body], True


def _bar_button(content: Any, label: str, id_: str) -> html.Button:
    return button(content, id_, "btn-bar", title=label, **{"aria-label": label})


def _keys() -> html.Section:
    rows: list[Any] = []
    for keys, meaning in KEYS.items():
        caps = ["… " if key == "…" else html.Kbd(key) for key in keys.split()]
        rows += [html.Dt(caps), html.Dd(meaning)]
    note = html.P("Tab reaches every control. No key acts while you type.", className="hint")
    switch = dbc.Switch(id=SHORTCUTS, label="Use single keys", value=None)
    return html.Section([html.H3("Keys"), html.Dl(rows, className="keys"), note, switch])


def _glossary() -> html.Section:
    groups = {"Glossary": list(glossary.TERMS.items())}
    groups |= {title: [(*each,) for each in terms.values()] for title, terms in SETTINGS.items()}
    parts: list[Any] = []
    for title, terms in groups.items():
        entries = [html.Div([html.Dt(label), html.Dd(meaning)]) for label, meaning in terms]
        parts += [html.H3(title), html.Dl(entries, className="terms")]
    return html.Section(parts)
