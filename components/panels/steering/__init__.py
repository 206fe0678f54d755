"""Questioning and overruling a plan: the train card, pins, the clock, dragging, and undo."""

from typing import Any

from dash import Dash

from components.panels.steering import card, clock, dragging, history, pins
from components.workspace import Workspace


def sidebar_layout() -> list[Any]:
    return [pins.layout(), clock.layout(), dragging.layout()]


def register(app: Dash, workspace: Workspace) -> None:
    history.register(app)
    for panel in (card, pins, clock, dragging):
        panel.register(app, workspace)
