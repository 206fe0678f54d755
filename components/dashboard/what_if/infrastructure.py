"""Changes to the railway for this scenario alone: adding them, and listing them."""

from typing import Any

import dash_bootstrap_components as dbc
from dash import Dash, Output, html

from components.dashboard.controls import button, field, icon_button, picker, station_options
from components.dashboard.state.case import Case
from components.dashboard.state.commands import bound, bound_picker, command, set_value
from components.dashboard.state.document import CaseData
from components.dashboard.state.parts import CASE, NETWORK, Part
from components.dashboard.state.tab import Tab
from components.dashboard.what_if.settings import SETTINGS, number
from components.services.workspace import Workspace
from components.text.glossary import Term
from components.text.investment import change_lines
from solver.model.errors import InputError
from solver.model.network.network import station_name
from solver.model.scenario.closures import stations_without_switches
from solver.model.scenario.infrastructure import Infrastructure
from solver.model.scenario.scenario import with_infrastructure

LISTED, FORM, GIVEN = "infrastructure", Part("building"), (*SETTINGS, "infrastructure")
STATION, NEIGHBOUR = bound_picker(FORM / "station"), bound_picker(FORM / "neighbour")
KINDS = {
    "turn": "a turning place",
    "platforms": "a platform",
    "switches": "a crossover",
    "tracks": "a track",
    "spares": "a spare unit",
}
PRICE = Term("Price", "What the changes cost to build, for the payback on the Compare page")
COMPARES = {"data-command": '["compare_infrastructure", {}]'}  # the Compare page has it


@command
def build(tab: Tab, kind: str, station: str, neighbour: str = "") -> None:
    """One more than there is by now. A track goes on the line to the `neighbour`."""
    network = with_infrastructure(tab.case.network, tab.case.valid_scenario())
    if station not in network.stations:
        raise InputError("Choose a station.")
    if kind == "tracks":
        if neighbour not in network.neighbours[station]:
            raise InputError("Choose the next station, to say which line gets the track.")
        ends, given = [station, neighbour], tab.get((*GIVEN, "sections"), [])
        added = {"between": ends, "tracks": network.section(station, neighbour).tracks + 1}
        tab.set((*GIVEN, "sections"), [*(at for at in given if {*at["between"]} != {*ends}), added])
    else:
        own = getattr(network.stations[station], kind)
        has_it = (
            station not in stations_without_switches(network, ()) if kind == "switches" else own
        )
        if has_it is True:
            raise InputError(f"{station_name(network, station)} has {KINDS[kind]} already.")
        tab.set(
            (*GIVEN, "stations", station, kind), True if kind in ("turn", "switches") else own + 1
        )
    tab.case.valid_scenario()


@command
def build_chosen(tab: Tab) -> None:
    form = tab.get(FORM, {})
    build(tab, form.get("kind", "turn"), form.get("station", ""), form.get("neighbour", ""))


@command
def remove_built_section(tab: Tab, between: list[str]) -> None:
    given = tab.get((*GIVEN, "sections"), [])
    tab.set((*GIVEN, "sections"), [each for each in given if each["between"] != between] or None)


def list_layout() -> html.Div:
    return html.Div(id=LISTED, className="removable")


def form_layout() -> list[Any]:
    kinds = [{"label": label.capitalize(), "value": kind} for kind, label in KINDS.items()]
    return [
        html.P("A click on the map can add these too.", className="hint"),
        field("Add", dbc.Select(id=bound(FORM / "kind", "turn"), options=kinds, size="sm")),
        field("At", picker(STATION, "Station")),
        field("A track leads to", picker(NEIGHBOUR, "The next station")),
        html.Div(button("Add it", **build_chosen.on_click()), className="actions"),
        number(("infrastructure", "price"), PRICE),
    ]


def register(app: Dash, workspace: Workspace) -> None:
    @app.callback(
        Output(STATION, "options"), Output(NEIGHBOUR, "options"), NETWORK.input, FORM.input
    )
    def offer(key: str, form: dict[str, str] | None) -> tuple[list[Any], list[Any]]:
        options = station_options(network := workspace.library.network(key))
        near = network.neighbours.get((form or {}).get("station", ""), ())
        return options, [each for each in options if each["value"] in near]

    @app.callback(Output(LISTED, "children"), CASE.input)
    def show(data: CaseData) -> list[Any]:
        case = Case(workspace, data)
        given = {**case.settings.get("infrastructure", {}), "price": None}
        if not (changes := Infrastructure.model_validate(given)):
            return []
        removals = [
            *(
                set_value.on_click(path=[*GIVEN, "stations", at], value=None)
                for at in changes.stations
            ),
            *(remove_built_section.on_click(between=each.between) for each in changes.sections),
        ]
        compares = button("Before and after", css="btn-text", **COMPARES)
        return [
            html.Div([html.H2("Changed railway"), compares], className="section-head"),
            *(
                html.P([text, icon_button("close", f"Remove {text}", **removes)])
                for text, removes in zip(change_lines(case.network, changes), removals, strict=True)
            ),
        ]
