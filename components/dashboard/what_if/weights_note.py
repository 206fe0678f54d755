"""Says in the sidebar that trains have their own weights, so nothing hidden shapes a plan."""

from dash import Dash, Output, html

from components.dashboard.controls import button
from components.dashboard.state.commands import set_value
from components.dashboard.state.parts import Part
from components.services.workspace import Workspace
from components.text.words import counted

NOTE, TEXT = "train-weights", "train-weights-text"
TRAIN_WEIGHTS = Part("case", "settings", "train_weights")


def layout() -> html.Div:
    clear = button("Clear weights", **set_value.on_click(path=TRAIN_WEIGHTS.path, value=None))
    return html.Div([html.Span(id=TEXT), clear], id=NOTE, hidden=True)


def register(app: Dash, workspace: Workspace) -> None:
    @app.callback(Output(TEXT, "children"), Output(NOTE, "hidden"), TRAIN_WEIGHTS.input)
    def show(weights: dict[str, float] | None) -> tuple[str, bool]:
        return f"{counted(len(weights or ()), 'train')} weighed", not weights
