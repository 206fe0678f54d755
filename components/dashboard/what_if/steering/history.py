"""The buttons for undo and redo. assets/scripts/document.js says when each can be used."""

from dash import html

from components.dashboard.controls import button, icon
from components.dashboard.state.commands import Command, redo, undo


def layout() -> html.Div:
    buttons = [_button(undo, "Undo", "Ctrl+Z"), _button(redo, "Redo", "Ctrl+Shift+Z")]
    return html.Div(buttons, className="history")


def _button(way: Command, label: str, keys: str) -> html.Button:
    named = {"title": f"{label} ({keys})", "aria-label": label}
    return button(
        icon(way.name), way.name, "btn-icon", disabled=True, **named, **way.on_every_click()
    )
