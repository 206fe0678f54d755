"""The form that adds or changes a disruption of any kind."""

from collections.abc import Mapping
from typing import Any

import dash_bootstrap_components as dbc
from dash import Dash, Output, html

from components.dashboard.controls import Options, button, field, picker, station_options, text_box
from components.dashboard.state.case import Case
from components.dashboard.state.commands import bound, bound_picker, command
from components.dashboard.state.document import CaseData, Title
from components.dashboard.state.parts import CASE, NETWORK, TITLE, VIEW, VIEWPORT, Part
from components.dashboard.state.tab import Tab
from components.dashboard.what_if import disruption_fields as fields
from components.dashboard.what_if import stranded_passengers
from components.dashboard.what_if.disruption_fields import FIELDS, KINDS, LABELS, Form
from components.figures import frame as framing
from components.services.workspace import Workspace
from solver.model.clock import short_clock
from solver.model.errors import InputError
from solver.model.scenario import Scenario
from solver.model.scenario.closures import validate_scenario
from solver.model.scenario.disruptions import Breakdown, Disruption

FORM = Part("disruption_form")
"""Its fields; the id that it is `of`; the scenario it was `opened` in; and if Save was `tried`."""
KIND, ORIGIN, DESTINATION, TRAIN, AFTER = (
    Part(*FORM / name) for name in ("kind", "origin", "destination", "train", "after")
)
PANEL, HEADING, PROBLEM, ADD = "disruption-form", "form-title", "form-problem", "add-disruption"
TYPED = {"kmh": "40", "minutes": "10", "known": "departure", "start": "HH:MM", "end": "HH:MM"}
PICKED = {"tracks": "All tracks", "train": "Choose a train"}
BREAKDOWN_LENGTH = 1800


@command
def add_disruption(tab: Tab) -> None:
    """Suggests an hour in the middle of what is on display, or else from the clock."""
    start = max(round(sum(tab.window) / 2 / 1800) * 1800 - 1800, tab.case.clock or 0)
    _open(tab, {"kind": "blockage", "start": short_clock(start), "end": short_clock(start + 3600)})


@command
def edit_disruption(tab: Tab, key: str) -> None:
    if disruption := tab.case.disruptions.get(key):
        _open(tab, {**fields.to_form(tab.case.network, disruption), "of": key})


def _open(tab: Tab, form: Form) -> None:
    tab.set(FORM, {**form, "opened": tab.get(TITLE / "opened")})
    tab.focus("#form-kind select")


@command
def close_disruption_form(tab: Tab) -> None:
    tab.set(FORM, None)
    tab.focus(f"#{ADD}")


@command
def save_disruption(tab: Tab) -> None:
    if not _is_open(form := tab.get(FORM), tab.get(TITLE)):
        return
    if form_problem(tab.case, form):
        tab.set(FORM / "tried", True)
        return
    disruption = fields.from_form(tab.case.network, form)
    tab.put_disruptions({**tab.case.disruptions, form.get("of") or tab.new_id(): disruption})
    seen = tab.get(VIEWPORT, {})
    tab.point_at(framing.following(tab.case.network, tab.frame, seen, disruption))
    if isinstance(disruption, Breakdown):
        tab.set(VIEW / "tab", "seats")
    close_disruption_form(tab)


@command
def fill_in_train(tab: Tab, value: str | None) -> None:
    tab.set(TRAIN, value)
    _follow_train(tab)


@command
def fill_in_held_at(tab: Tab, value: str | None) -> None:
    tab.set(FORM / "held_at", value)
    _follow_train(tab)


@command
def fill_in_after(tab: Tab, value: str | None) -> None:
    tab.set(AFTER, value)
    _follow_train(tab)


def _follow_train(tab: Tab) -> None:
    """The times that went with another departure go."""
    tab.set(FORM / "known", None)
    for name in ("held_at", "after"):
        if not (calls := fields.calls_from(tab.case.network, tab.get(TRAIN), tab.get(FORM / name))):
            tab.set(FORM / name, None)
        elif name == "after" and tab.get(KIND) == "breakdown":
            leaves = calls[0].departure or 0
            tab.set(FORM / "start", short_clock(leaves))
            tab.set(FORM / "end", short_clock(leaves + BREAKDOWN_LENGTH))


def change_disruptions(tab: Tab, disruptions: Mapping[str, Disruption]) -> None:
    """Refuses what does not fit the network or the past. An open form follows its disruption."""
    case, id_ = tab.case, tab.get(FORM / "of")
    _check(case, disruptions)
    tab.put_disruptions(disruptions)
    if id_ in case.disruptions and id_ not in disruptions:
        tab.set(FORM, None)
    elif id_ in case.disruptions:
        old, new = (fields.to_form(case.network, at[id_]) for at in (case.disruptions, disruptions))
        for name in (name for name in LABELS if old.get(name) != new.get(name)):
            tab.set(FORM / name, new.get(name))


def form_problem(case: Case, form: Form) -> str | None:
    try:
        disruption = fields.from_form(case.network, form)
        _check(case, {**case.disruptions, form.get("of", ""): disruption})
    except InputError as error:
        return str(error)
    return None


def _check(case: Case, disruptions: Mapping[str, Disruption]) -> None:
    try:
        scenario = Scenario(disruptions=tuple(disruptions.values()), past=case.settings.get("past"))
        validate_scenario(case.network, scenario)
    except InputError as error:
        raise InputError(fields.in_own_words(case.network, error.problems[0])) from None


def _is_open(form: Form | None, title: Title) -> bool:
    return form is not None and form.get("opened") == title["opened"]


SENDS = {"train": fill_in_train, "held_at": fill_in_held_at, "after": fill_in_after}
PICKERS = {
    name: bound_picker(FORM / name, [] if name == "tracks" else None, SENDS.get(name))
    for name in LABELS
    if name not in TYPED
}


def layout() -> html.Div:
    kinds = [{"label": label, "value": kind} for kind, label in KINDS.items()]
    kind = field("Kind", dbc.Select(id=bound(KIND.path, ""), options=kinds, size="sm"))
    actions = [
        button("Cancel", **close_disruption_form.on_click()),
        button("Save", "form-save", "btn-primary", **save_disruption.on_click()),
    ]
    named: dict[str, Any] = {"role": "group", "aria-labelledby": HEADING}
    return html.Div(
        [
            html.H3(id=HEADING),
            html.Div([html.Div(kind, "form-kind"), *map(_field, LABELS)], className="form-grid"),
            html.Div(id="form-groups"),
            html.Div(id=PROBLEM, role="alert", className="problem"),
            html.Div(actions, className="actions"),
        ],
        id=PANEL,
        hidden=True,
        **named,
        **save_disruption.on_enter(),
    )


def _field(name: str) -> html.Div:
    control: Any
    if name in TYPED:
        control = text_box(bound(FORM / name), placeholder=TYPED[name])
    else:
        tracks = {"multi": True, "searchable": False, "clearable": True, "closeOnSelect": True}
        placeholder = PICKED.get(name, "Choose a station")
        control = picker(PICKERS[name], placeholder, **(tracks if name == "tracks" else {}))
    is_half = name in TYPED and name != "kmh"
    return html.Div(field(LABELS[name], control), f"form-{name}", className="half" * is_half)


def register(app: Dash, workspace: Workspace) -> None:
    @app.callback(
        Output(PANEL, "hidden"),
        Output(HEADING, "children"),
        Output(PROBLEM, "children"),
        *(Output(f"form-{name}", "hidden") for name in LABELS),
        FORM.input,
        TITLE.input,
        CASE.input,
    )
    def show(form: Form, title: Title, data: CaseData) -> tuple[Any, ...]:
        if not _is_open(form, title):
            return True, "", None, *[True] * len(LABELS)
        case = Case(workspace, data)
        numbers = {id_: number for number, id_ in enumerate(case.disruptions, start=1)}
        number = numbers.get(form.get("of", ""))
        return (
            False,
            f"Change disruption {number}" if number else "New disruption",
            form_problem(case, form) if form.get("tried") else None,
            *(name not in FIELDS[form["kind"]] for name in LABELS),
        )

    _register_choices(app, workspace)


def _register_choices(app: Dash, workspace: Workspace) -> None:
    """A large network's stations and trains are sent only when the form asks for them."""
    network = workspace.library.network

    def options(*names: str) -> list[Output]:
        return [Output(PICKERS[name], "options") for name in names]

    @app.callback(options("origin", "destination", "station", "train"), KIND.input, NETWORK.input)
    def offer_places(kind: str | None, key: str) -> list[Options]:
        asked = FIELDS.get(kind or "", ())
        places = ("origin", "destination", "station")
        stations = (station_options(network(key)) if name in asked else [] for name in places)
        return [*stations, fields.train_options(network(key)) if "train" in asked else []]

    @app.callback(options("tracks"), ORIGIN.input, DESTINATION.input, NETWORK.input)
    def offer_tracks(origin: str | None, destination: str | None, key: str) -> list[Options]:
        return [fields.track_options(network(key), origin, destination)]

    @app.callback(options("held_at", "after"), TRAIN.input, NETWORK.input)
    def offer_departures(train: str | None, key: str) -> list[Options]:
        return [fields.departure_options(network(key), train)] * 2

    @app.callback(
        Output("form-groups", "children"),
        KIND.input,
        TRAIN.input,
        AFTER.input,
        FORM.state,
        NETWORK.state,
    )
    def show_groups(kind: str, train: str, after: str, form: Form, key: str) -> list[Any]:
        if kind != "breakdown" or not (calls := fields.calls_from(network(key), train, after)):
            return []
        groups = form.get("groups", {})
        return stranded_passengers.boxes(network(key), calls[1:], FORM / "groups", groups)
