"""Undo and redo. The browser keeps the steps; see assets/history.js."""

from dash import ALL, ClientsideFunction, Dash, Input, Output, State, html

from components.dashboard import old_state as state
from components.dashboard.controls import button, icon
from components.dashboard.what_if import solve_controls

UNDO, REDO = "undo", "redo"
CONTROLS = {"setting": ALL, "unset": ALL}
KEPT = (state.DISRUPTIONS, state.SETTINGS, state.JOBS)


def layout() -> html.Div:
    return html.Div(
        [_button(UNDO, "Undo", "Ctrl+Z"), _button(REDO, "Redo", "Ctrl+Shift+Z")],
        className="history",
    )


def register(app: Dash) -> None:
    app.clientside_callback(
        ClientsideFunction("history", "record"),
        Output(UNDO, "disabled"),
        Output(REDO, "disabled"),
        *(Input(store, "data") for store in (*KEPT, state.CASE)),
    )
    app.clientside_callback(
        ClientsideFunction("history", "travel"),
        *(Output(store, "data", allow_duplicate=True) for store in KEPT),
        Output(CONTROLS, "value"),
        Input(UNDO, "n_clicks"),
        Input(REDO, "n_clicks"),
        State(CONTROLS, "value"),
        State(solve_controls.STOP, "disabled"),
        prevent_initial_call=True,
    )


def _button(id_: str, label: str, keys: str) -> html.Button:
    named = {"title": f"{label} ({keys})", "aria-label": label}
    return button(icon(id_), id_, "btn-icon", disabled=True, **named)
