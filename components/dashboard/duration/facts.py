"""What is known of the disruption, and which model judges it."""

from typing import Any, NamedTuple

import dash_bootstrap_components as dbc
from dash import Dash, Input, Output, State, dcc, html

from components.dashboard import old_state as state
from components.dashboard.controls import button, field, picker, take_upload
from components.dashboard.old_state import Entries, Settings, TabCase
from components.dashboard.shell import message
from components.services.workspace import Workspace
from components.text.words import describe
from solver.model.network import Network
from solver.model.scenario import Scenario
from solver.workflows.duration.estimates import Lasting, Outlook, outlook_of
from solver.workflows.duration.files import parse_duration_model, read_duration_model
from solver.workflows.duration.model import DurationModel, Facts

WHICH, DAY, CAUSE, PLACE = (f"duration-{part}" for part in ("which", "day", "cause", "place"))
MODEL, MODEL_FILE = f"duration-model-v{state.VERSION}", "duration-model-file"
SOURCE, SHIPPED = "duration-source", "duration-shipped"
CONTROLS = ((WHICH, "value"), (DAY, "value"), (CAUSE, "value"), (PLACE, "value"), (MODEL, "data"))
STORES = (state.CASE, state.DISRUPTIONS, state.SETTINGS)
KNOWN = [*(State(*each) for each in CONTROLS), *(State(store, "data") for store in STORES)]
"""The arguments of `read`."""
CHANGED = "duration-scenario"  # it follows the scenario only while this page is on display


class DurationInputs(NamedTuple):
    network: Network
    scenario: Scenario
    disruption: int
    outlook: Outlook


def layout() -> html.Section:
    kept: dict[str, Any] = {"persistence": state.VERSION, "persistence_type": "session"}
    days = [{"label": "Weekday", "value": False}, {"label": "Weekend", "value": True}]
    fields = [
        field("Disruption", dbc.Select(id=WHICH, size="sm")),
        html.Div(dbc.RadioItems(id=DAY, options=days, value=False, className="segments", **kept)),
        field("Cause", picker(CAUSE, "Not found yet", clearable=True)),
        field("Place in the log", picker(PLACE, "Any", clearable=True)),
    ]
    own = dcc.Upload(html.Button("Open your own…", className="btn btn-sm btn-text"), id=MODEL_FILE)
    model = [html.Span(id=SOURCE), own, button("Use the Dutch one", SHIPPED, "btn-text")]
    stores = [dcc.Store(id=MODEL, storage_type="session"), dcc.Store(id=CHANGED)]
    parts = [html.Div(fields, className="facts"), html.Div(model, className="model"), *stores]
    return html.Section(parts, className="card-like")


def read(workspace: Workspace, values: list[Any]) -> DurationInputs:
    """Raises `InputError`."""
    which, weekend, cause, place, own, case, entries, settings = values
    network, index = workspace.library.network(case["network"]), int(which or 0)
    scenario = state.read_scenario(network, entries, settings)
    facts = Facts(weekend=bool(weekend), cause=cause, place=place)
    return DurationInputs(network, scenario, index, outlook_of(_model(own), scenario, index, facts))


def register(app: Dash, workspace: Workspace) -> None:
    app.clientside_callback(
        f"(hash) => hash === '{state.DURATION}' ? Math.random() : dash_clientside.no_update",
        Output(CHANGED, "data"),
        Input(state.ADDRESS, "hash"),
        *(Input(store, "data") for store in STORES),
    )

    @app.callback(
        Output(WHICH, "options"),
        Output(WHICH, "value"),
        Input(CHANGED, "data"),
        State(WHICH, "value"),
        *(State(store, "data") for store in STORES),
    )
    def offer(_: Any, which: str | None, case: TabCase, entries: Entries, __: Settings) -> Any:
        network = workspace.library.network(case["network"])
        labels = {
            str(index): f"{index + 1} · {describe(network, each).where}"
            for index, each in enumerate(state.read_disruptions(entries))
            if isinstance(each, Lasting)
        }
        options = [{"label": label, "value": index} for index, label in labels.items()]
        return options, which if which in labels else next(iter(labels), None)

    @app.callback(
        Output(CAUSE, "options"),
        Output(PLACE, "options"),
        Output(SOURCE, "children"),
        Output(SHIPPED, "hidden"),
        Input(MODEL, "data"),
    )
    def name_model(own: dict[str, Any] | None) -> tuple[Any, ...]:
        model = _model(own)
        causes = sorted(model.causes, key=lambda cause: -model.causes[cause].share)
        source = f"Model: {model.source}; {model.records:,} records."
        return causes, sorted(model.places), source, own is None

    @app.callback(
        Input(MODEL_FILE, "contents"), State(MODEL_FILE, "filename"), prevent_initial_call=True
    )
    def open_model(contents: str | None, name: str) -> None:
        if contents:
            model = parse_duration_model(take_upload(MODEL_FILE, contents), name)
            state.put(MODEL, model.model_dump(mode="json"))
            message.clear()

    app.clientside_callback(
        "() => null", Output(MODEL, "data"), Input(SHIPPED, "n_clicks"), prevent_initial_call=True
    )


def _model(own: dict[str, Any] | None) -> DurationModel:
    return read_duration_model() if own is None else DurationModel(**own)
