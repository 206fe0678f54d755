"""Making a drill of a saved scenario, or opening a drill's file."""

import secrets
from typing import Any

import dash_bootstrap_components as dbc
from dash import Dash, Input, Output, State, dcc, html, set_props

from components.dashboard import old_state as state
from components.dashboard.controls import button, field, picker, take_upload, text_box
from components.dashboard.old_state import TabCase
from components.dashboard.shell import message
from components.dashboard.training import shared
from components.services.workspace import Workspace
from solver.model.errors import InputError
from solver.store.names import tidy_name
from solver.workflows.training.drill import make_drill
from solver.workflows.training.files import parse_drill

SCENARIO, NAME, BRIEFING, MISLEADING, MAKE, FILE, PROBLEM = (
    f"making-{it}"
    for it in ("scenario", "name", "briefing", "misleading", "make", "file", "problem")
)


def layout() -> html.Div:
    upload = html.Button(
        "Open a file…",
        className="btn btn-sm btn-plain",
        title="A drill's JSON file, for the network that What-if shows",
    )
    return html.Div(
        [
            shared.heading("Make a drill"),
            field("Saved scenario", picker(SCENARIO, "Save one in What-if first")),
            field("Name of the drill", text_box(NAME, placeholder="One that gives nothing away")),
            field("Briefing", text_box(BRIEFING, placeholder="Optional")),
            dbc.Switch(id=MISLEADING, label="First estimates are wrong", value=True),
            html.Div(id=PROBLEM, role="alert", className="problem"),
            html.Div(
                [dcc.Upload(upload, id=FILE), button("Make the drill", MAKE)], className="actions"
            ),
        ]
    )


def register(app: Dash, workspace: Workspace) -> None:
    @app.callback(
        Output(SCENARIO, "options"),
        Output(SCENARIO, "placeholder"),
        Input(state.ADDRESS, "hash"),
        Input(shared.OPEN, "data"),
    )
    def offer(_: str, attempt: str | None) -> Any:
        saved = [] if attempt else workspace.cases.listed()  # a name may tell what is to come
        options = [{"label": each.name, "value": each.key} for each in saved]
        return options, "Choose one" if saved else "Save one in What-if first"

    @app.callback(
        Output(PROBLEM, "children"),
        Input(MAKE, "n_clicks"),
        *(State(id_, "value") for id_ in (SCENARIO, NAME, BRIEFING, MISLEADING)),
        prevent_initial_call=True,
    )
    def make(clicks: int, key: str | None, name: str, briefing: str | None, wrong: bool) -> str:
        if not clicks:
            return ""
        try:
            if key is None:
                raise InputError("Choose a saved scenario. To save one, use Save… in What-if.")
            opened, title = workspace.cases.open(key), tidy_name(name or "", "the drill")
            chance = secrets.randbits(32)
            drill = make_drill(
                opened.scenario, title, briefing=briefing or "", misleading=wrong, seed=chance
            )
            workspace.classroom.add(opened.network_key, drill)
        except InputError as error:
            return message.summary(error)
        set_props(NAME, {"value": ""})
        shared.look_again()
        return ""

    @app.callback(
        Input(FILE, "contents"),
        State(FILE, "filename"),
        State(state.CASE, "data"),
        prevent_initial_call=True,
    )
    def open_file(contents: str | None, name: str, case: TabCase) -> None:
        if contents:
            drill, key = parse_drill(take_upload(FILE, contents), name), case["network"]
            try:
                workspace.classroom.add(key, drill)
            except InputError as error:
                on = f"{name}, on {workspace.library.title(key)} (What-if's network)"
                raise InputError(f"{on}: {problem}" for problem in error.problems) from None
            shared.look_again()
