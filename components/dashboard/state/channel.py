"""The route by which commands reach the server, and the stores by which the page hears back."""

import secrets
from typing import Any

import flask
from dash import ALL, ClientsideFunction, Dash, Input, Output, dcc

from components.dashboard.state.case import Case
from components.dashboard.state.commands import Outcome, carried_out, trigger_stores
from components.dashboard.state.document import VERSION, TabState
from components.dashboard.state.parts import ADDRESS, PARTS
from components.dashboard.state.tab import Effects, new_document
from components.services.cache import SharedCache
from components.services.workspace import OPENING_EXAMPLE, OPENING_NETWORK, Workspace

ROUTE, START = "/commands", "document-start"
FOLLOWING = "controls-followed"  # Dash tells a callback of new controls only if it has an output
OUTCOMES_KEPT = 64
CONTROLS = {"path": ALL, "unset": ALL, "sends": ALL}
PICKERS = {**CONTROLS, "picker": ALL}


def layout(workspace: Workspace) -> list[Any]:
    """A tab that has kept a document of its own has no use for the opening example."""
    workspace.renew_opening()
    example = OPENING_NETWORK, OPENING_EXAMPLE, workspace.opening.scenario
    document = new_document(workspace, *example, secrets.token_hex(6))
    opening = _answer(workspace, TabState(document=document, undo=[], redo=[]))
    start = {"version": VERSION, "parts": PARTS, "opening": opening}
    return [
        dcc.Location(id=ADDRESS, refresh=False),
        dcc.Store(id=START, data=start),
        *(dcc.Store(id=id_) for id_ in (*PARTS, FOLLOWING)),
        *trigger_stores(),
    ]


def register(app: Dash, workspace: Workspace) -> None:
    # As the parts are its outputs, no other callback runs before the tab's document is there.
    app.clientside_callback(
        ClientsideFunction("commands", "start"),
        [Output(id_, "data") for id_ in PARTS],
        Input(START, "data"),
    )
    app.clientside_callback(
        ClientsideFunction("commands", "followControls"),
        Output(FOLLOWING, "data"),
        Input(CONTROLS, "value"),
        Input(PICKERS, "value"),
        Input(PICKERS, "options"),
    )
    outcomes = SharedCache[Outcome](OUTCOMES_KEPT)

    @app.server.post(ROUTE)
    def carry_out() -> flask.Response:
        """A command whose answer was lost comes again, and must not save or solve twice."""
        asked = flask.request.get_json()
        state, effects = asked["state"], Effects()
        for sent in asked["commands"]:
            outcome = outcomes.get(sent["id"]) or carried_out(workspace, state, sent)
            outcomes.put(sent["id"], outcome)
            state, effects = outcome.state, effects | outcome.effects
        return flask.jsonify({**_answer(workspace, state), "effects": effects})


def _answer(workspace: Workspace, state: TabState) -> dict[str, Any]:
    return {"state": state, "fingerprint": Case(workspace, state["document"]["case"]).fingerprint}
