"""What is known of the disruption, and which model judges it."""

from typing import Any, NamedTuple

import dash_bootstrap_components as dbc
from dash import Dash, Input, Output, State, dcc, html, no_update

from components.dashboard.controls import button, field, picker, uploaded
from components.dashboard.state.case import Case
from components.dashboard.state.commands import bound, bound_picker, command, set_value
from components.dashboard.state.document import CaseData
from components.dashboard.state.parts import ADDRESS, CASE, DURATION, Part
from components.dashboard.state.tab import Tab
from components.dashboard.what_if.incident_length import MODEL, model_of
from components.services.workspace import Workspace
from components.text.words import describe
from solver.model.errors import InputError
from solver.model.network import Network
from solver.model.scenario import Scenario
from solver.model.scenario.disruptions import Lasting
from solver.workflows.duration.estimates import Outlook, outlook_of
from solver.workflows.duration.files import parse_duration_model
from solver.workflows.duration.model import Facts

KNOWN = Part("duration", "known")
"""The id of the `disruption`, `weekend`, `cause`, `place` and the user's own `model`, if set."""
WHICH, CAUSE, PLACE = (bound_picker(KNOWN / key) for key in ("disruption", "cause", "place"))
MODEL_FILE, SOURCE, SHIPPED = "duration-model-file", "duration-source", "duration-shipped"
PAGE = Input(ADDRESS, "hash")


class DurationInputs(NamedTuple):
    network: Network
    scenario: Scenario
    disruption: int
    outlook: Outlook


def layout() -> html.Section:
    days = [{"label": "Weekday", "value": False}, {"label": "Weekend", "value": True}]
    day = dbc.RadioItems(id=bound(KNOWN / "weekend", False), options=days, className="segments")
    fields = [
        field("Disruption", picker(WHICH, "")),
        html.Div(day),
        html.Div(field("Cause", picker(CAUSE, "Not found yet", clearable=True)), "duration-cause"),
        field("Place in the log", picker(PLACE, "Any", clearable=True)),
    ]
    drops_own = set_value.on_click(path=MODEL.path, value=None)
    model = [
        html.Span(id=SOURCE),
        dcc.Upload(button("Open your own…", css="btn-text"), id=MODEL_FILE),
        button("Use the Dutch one", SHIPPED, "btn-text", **drops_own),
    ]
    parts = [html.Div(fields, className="facts"), html.Div(model, className="model")]
    return html.Section(parts, className="card-like")


def read(case: Case, known: dict[str, Any] | None) -> DurationInputs:
    """Raises `InputError`. A choice that is not on offer any more does not count."""
    known, scenario, lasting = known or {}, case.valid_scenario(), _lasting(case)
    if not lasting:
        raise InputError("There is no blockage, closure or speed limit; draw or add one first.")
    index = lasting.get(known.get("disruption", ""), next(iter(lasting.values())))
    model, cause, place = model_of(known.get("model")), known.get("cause"), known.get("place")
    facts = Facts(
        weekend=known.get("weekend", False),
        cause=cause if cause in model.causes else scenario.disruptions[index].cause,
        place=place if place in model.places else None,
    )
    return DurationInputs(case.network, scenario, index, outlook_of(model, scenario, index, facts))


def register(app: Dash, workspace: Workspace) -> None:
    open_duration_model.on_change(app, Input(MODEL_FILE, "contents"), State(MODEL_FILE, "filename"))

    @app.callback(Output(WHICH, "options"), Output(WHICH, "placeholder"), PAGE, CASE.input)
    def offer(page: str, data: CaseData) -> Any:
        if page != DURATION:
            return no_update
        case = Case(workspace, data)
        labels = {
            id_: f"{index + 1} · {describe(case.network, case.disruptions[id_]).where}"
            for id_, index in _lasting(case).items()
        }
        options = [{"label": label, "value": id_} for id_, label in labels.items()]
        return options, next(iter(labels.values()), "None")

    @app.callback(
        Output(CAUSE, "options"),
        Output(PLACE, "options"),
        Output(SOURCE, "children"),
        Output(SHIPPED, "hidden"),
        MODEL.input,
    )
    def name_model(own: dict[str, Any] | None) -> tuple[Any, ...]:
        model = model_of(own)
        causes = sorted(model.causes, key=lambda cause: -model.causes[cause].share)
        source = f"Model: {model.source}; {model.records:,} records."
        return causes, sorted(model.places), source, own is None


@command
def open_duration_model(tab: Tab, contents: str, name: str) -> None:
    tab.set(MODEL, parse_duration_model(uploaded(contents), name).model_dump(mode="json"))
    tab.warn("")


def _lasting(case: Case) -> dict[str, int]:
    """The places in the scenario of the disruptions that have a length, by their ids."""
    places = enumerate(case.disruptions.items())
    return {id_: index for index, (id_, each) in places if isinstance(each, Lasting)}
