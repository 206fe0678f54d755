"""A disruption that has been moved or stretched on the diagram; see assets/drag.js."""

from typing import Any

from dash import Dash, Input, State, dcc

from components.dashboard import old_state as state
from components.dashboard.old_state import Entries, TabCase
from components.dashboard.shell import message
from components.figures import drawn_disruptions
from components.figures.frame import Frame
from components.services.workspace import Workspace

DRAGGED = "dragged-disruption"


def layout() -> dcc.Store:
    return dcc.Store(id=DRAGGED)


def register(app: Dash, workspace: Workspace) -> None:
    @app.callback(
        Input(DRAGGED, "data"),
        *(State(store, "data") for store in (state.CASE, state.DISRUPTIONS, state.FRAME)),
        prevent_initial_call=True,
    )
    def change(drag: dict[str, Any], case: TabCase, entries: Entries, frame: Frame) -> None:
        network, index = workspace.library.network(case["network"]), drag["number"] - 1
        if index < len(entries):  # or it was removed while the diagram was being redrawn
            changed = drawn_disruptions.dragged(network, frame["corridor"], entries[index], drag)
            entries[index : index + 1] = changed
            state.read_scenario(network, entries, {})  # such as a track that is not there
            state.put(state.DISRUPTIONS, entries)
            message.clear()
