"""Making a drill of a saved scenario, or opening a drill's file."""

import secrets
from typing import Any

import dash_bootstrap_components as dbc
from dash import Dash, Input, Output, State, dcc, html

from components.dashboard.controls import button, field, picker, text_box, uploaded
from components.dashboard.shell.form_problem import FormProblem
from components.dashboard.state.commands import bound, bound_picker, command
from components.dashboard.state.parts import ADDRESS, Part
from components.dashboard.state.tab import Tab
from components.dashboard.training import shared
from components.services.workspace import Workspace
from solver.model.errors import InputError
from solver.store.names import tidy_name
from solver.workflows.training import drill as drills
from solver.workflows.training.approved import with_approved
from solver.workflows.training.files import parse_drill
from solver.workflows.training.script import parse_script

FORM = Part("training", "making")
SCENARIO, FILE = bound_picker(FORM / "scenario"), "making-file"
SCRIPT: dict[str, Any] = {
    "placeholder": "08:15 Phase: Stabilise\n08:20 The driver of 103 asks for orders",
    "size": "sm",
    "rows": 2,
}
MARKS = "Stranded trains and silence lose points"
PROBLEM = FormProblem("making-problem", FORM)


def layout() -> html.Div:
    upload = button("Open a file…", title="A drill's JSON file, for the network that What-if shows")
    name = text_box(bound(FORM / "name"), placeholder="One that gives nothing away")
    tools = [dcc.Upload(upload, id=FILE), button("Make the drill", **make_drill.on_click())]
    return html.Div(
        [
            shared.heading("Make a drill"),
            html.Div(field("Saved scenario", picker(SCENARIO, "")), id="making-scenario"),
            field("Name of the drill", name),
            field("Briefing", text_box(bound(FORM / "briefing"), placeholder="Optional")),
            field("Messages and phases", dbc.Textarea(id=bound(FORM / "script", ""), **SCRIPT)),
            dbc.Switch(id=bound(FORM / "misleading", True), label="First estimates are wrong"),
            dbc.Switch(id=bound(FORM / "marking", True), label=MARKS),
            dbc.Switch(id=bound(FORM / "approved", False), label="Its plan is the approved one"),
            PROBLEM.layout(),
            html.Div(tools, className="actions"),
        ],
        **make_drill.on_enter(),
    )


def register(app: Dash, workspace: Workspace) -> None:
    PROBLEM.register(app)
    open_drill_file.on_change(app, Input(FILE, "contents"), State(FILE, "filename"))

    @app.callback(
        Output(SCENARIO, "options"),
        Output(SCENARIO, "placeholder"),
        shared.LINK,
        shared.OPEN.input,
        Input(ADDRESS, "hash"),
    )
    def offer(search: str | None, playing: Any, _: str) -> Any:
        is_trainee = playing or shared.invited_to(search)  # a name may tell what is to come
        saved = [] if is_trainee else workspace.cases.listed()
        options = [{"label": each.name, "value": each.key} for each in saved]
        return options, "Choose one" if saved else "Save one in What-if first"


@command
def make_drill(tab: Tab) -> None:
    with PROBLEM.explained(tab):
        if (key := tab.get(FORM / "scenario")) is None:
            raise InputError("Choose a saved scenario. If there is none, save one in What-if.")
        opened = tab.workspace.cases.open(key)
        drill = drills.make_drill(
            opened.scenario,
            tidy_name(tab.get(FORM / "name", ""), "the drill"),
            briefing=tab.get(FORM / "briefing", ""),
            misleading=tab.get(FORM / "misleading", True),
            seed=secrets.randbits(32),
            network=opened.network,
            script=parse_script(tab.get(FORM / "script", ""), "Messages and phases"),
            marking=drills.USUAL_MARKING if tab.get(FORM / "marking", True) else None,
        )
        if tab.get(FORM / "approved", False):
            if opened.plan is None:
                raise InputError(
                    "That scenario has no plan; solve it in What-if, and save it again."
                )
            drill = with_approved(opened.network, drill, opened.plan)
        tab.workspace.classroom.add(opened.network_key, drill)
        tab.set(FORM / "name", None)
        shared.look_again(tab)


@command
def open_drill_file(tab: Tab, contents: str, name: str) -> None:
    drill, key = parse_drill(uploaded(contents), name), tab.case.key
    try:
        tab.workspace.classroom.add(key, drill)
    except InputError as error:
        on = f"{name}, on {tab.workspace.library.title(key)} (What-if's network)"
        raise InputError(f"{on}: {problem}" for problem in error.problems) from None
    tab.warn("")
    shared.look_again(tab)
