"""The one place for a message that belongs to no field, such as about a broken file."""

import logging

from dash import Dash, Input, Output, html, set_props

from components.dashboard.controls import icon_button
from solver.model.errors import InputError
from solver.model.limits import MAX_LISTED_PROBLEMS

BOX, TEXT, CLOSE = "message", "message-text", "message-close"
MOST_PROBLEMS = 6


def layout() -> html.Div:
    content = [html.Div(id=TEXT), icon_button("close", "Dismiss", CLOSE)]
    return html.Div(content, id=BOX, hidden=True, role="alert", className="problem")


def register(app: Dash) -> None:
    app.clientside_callback(
        "() => true", Output(BOX, "hidden"), Input(CLOSE, "n_clicks"), prevent_initial_call=True
    )


def show_error(error: Exception) -> None:
    """Handles whatever a callback raises. Its outputs, and so the user's entries, stay."""
    if isinstance(error, InputError):
        text = summary(error)
    else:
        logging.getLogger(__name__).error("A callback failed", exc_info=error)
        text = "Something went wrong. Your scenario is kept, and the server's log has the details."
    set_props(TEXT, {"children": text})
    set_props(BOX, {"hidden": False})


def clear() -> None:
    set_props(BOX, {"hidden": True})


def summary(error: InputError) -> str:
    lines = list(error.listed()[:MOST_PROBLEMS])
    if len(error.problems) > MAX_LISTED_PROBLEMS:  # the rest may not have been counted
        lines.append("… and many more.")
    elif more := len(error.problems) - len(lines):
        lines.append(f"… and {more} more.")
    return "\n".join(lines)
