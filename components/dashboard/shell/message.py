"""The one place for a message that belongs to no field, such as about a broken file."""

from dash import ClientsideFunction, Dash, Input, Output, html, set_props

from components.dashboard.controls import icon_button
from components.dashboard.state.commands import problem_text

BOX, TEXT, CLOSE = "message", "message-text", "message-close"  # assets/scripts/document.js too


def layout() -> html.Div:
    content = [html.Div(id=TEXT), icon_button("close", "Dismiss", CLOSE)]
    return html.Div(content, id=BOX, hidden=True, role="alert", className="problem")


def register(app: Dash) -> None:
    app.clientside_callback(
        ClientsideFunction("shell", "hide"),
        Output(BOX, "hidden"),
        Input(CLOSE, "n_clicks"),
        prevent_initial_call=True,
    )


def show_error(error: Exception) -> None:
    """Handles whatever a callback raises. Its outputs stay as they were."""
    set_props(TEXT, {"children": problem_text(error)})
    set_props(BOX, {"hidden": False})
