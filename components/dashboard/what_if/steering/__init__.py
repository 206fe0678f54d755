"""Questioning and overruling a plan: the train card, pins, the clock, dragging, and undo."""

from typing import Any

from dash import Dash

from components.dashboard.what_if.steering import card, clock, drag, history, pins  # noqa: F401
from components.services.workspace import Workspace


def sidebar_layout() -> list[Any]:
    return [clock.layout(), pins.layout()]


def register(app: Dash, workspace: Workspace) -> None:
    for panel in (card, pins, clock):
        panel.register(app, workspace)
