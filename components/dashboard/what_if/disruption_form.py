"""The form that adds or changes an incident: one disruption of any kind, or several phases."""

from collections.abc import Mapping
from itertools import count
from typing import Any

import dash_bootstrap_components as dbc
from dash import Dash, Output, html

from components.dashboard.controls import (
    Options,
    button,
    field,
    picker,
    pressed,
    station_options,
    text_box,
)
from components.dashboard.state.case import Case
from components.dashboard.state.commands import bound, bound_picker, command
from components.dashboard.state.document import CaseData, Title
from components.dashboard.state.parts import CASE, NETWORK, TITLE, VIEW, VIEWPORT, Part
from components.dashboard.state.tab import Tab
from components.dashboard.what_if import disruption_fields as fields
from components.dashboard.what_if import incident_length, incident_phases, stranded_passengers
from components.dashboard.what_if.disruption_fields import FIELDS, KINDS, LABELS, Form
from components.figures import frame as framing
from components.services.workspace import Workspace
from solver.model.clock import short_clock
from solver.model.errors import InputError
from solver.model.scenario import Scenario
from solver.model.scenario.disruptions import Breakdown, Disruption
from solver.model.scenario.validation import validate_scenario

FORM = Part("disruption_form")
"""A phase's fields, and the id it is `of`; the scenario it was `opened` in; if it was `tried`."""
KIND, ORIGIN, DESTINATION, TRAIN, AFTER = (
    Part(*FORM / name) for name in ("kind", "origin", "destination", "train", "after")
)
PANEL, HEADING, PROBLEM, ADD = "disruption-form", "form-title", "form-problem", "add-disruption"
PHASES, LENGTH, CAUSES = "form-phases", "form-length", "form-causes"
TYPED = {
    "heard": "its start",
    "kmh": "40",
    "minutes": "10",
    "known": "departure",
    "start": "HH:MM",
    "end": "HH:MM",
}
PICKED = {"tracks": "All tracks", "train": "Choose a train"}
BREAKDOWN_LENGTH = 1800


@command
def add_disruption(tab: Tab) -> None:
    """Suggests an hour in the middle of what is on display, or else from the clock."""
    start = max(round(sum(tab.window) / 2 / 1800) * 1800 - 1800, tab.case.clock or 0)
    _open(tab, {"kind": "blockage", "start": short_clock(start), "end": short_clock(start + 3600)})


@command
def edit_disruption(tab: Tab, key: str) -> None:
    if key in tab.case.disruptions:
        _open(tab, incident_phases.to_form(tab.case.network, tab.case.disruptions, key))


@command
def offer_disruption(tab: Tab, entry: dict[str, Any]) -> None:
    """It only fills in the form."""
    entries: Any = [entry]
    [disruption] = Scenario(disruptions=entries).disruptions
    _open(tab, {**fields.to_form(tab.case.network, disruption), "cause": disruption.cause})


@command
def choose_template(tab: Tab, value: str | None) -> None:
    if (form := tab.get(FORM)) and (template := incident_phases.TEMPLATES.get(value or "")):
        tab.set(FORM, {**incident_phases.with_template(form, template), "template": value})


@command
def add_phase(tab: Tab) -> None:
    if form := tab.get(FORM):
        tab.set(FORM, incident_phases.with_next_phase(form))
        tab.focus("#form-end input")


@command
def show_phase(tab: Tab, at: int) -> None:
    if (form := tab.get(FORM)) and at < len(phases := incident_phases.phases_in(form)):
        tab.set(FORM, incident_phases.showing(form, phases, at))


@command
def remove_phase(tab: Tab, at: int) -> None:
    """The phase after the first takes over its start and its place."""
    if (form := tab.get(FORM)) and len(phases := incident_phases.phases_in(form)) > max(at, 1):
        gone = phases.pop(at)
        if at == 0:
            own = {key: gone.get(key) for key in ("origin", "destination", "start")}
            phases[0] = {**phases[0], **{key: phases[0].get(key) or at for key, at in own.items()}}
        tab.set(FORM, incident_phases.showing(form, phases, max(at - 1, 0)))
        tab.focus("#form-kind select")


@command
def end_incident_at(tab: Tab, end: int) -> None:
    if form := tab.get(FORM):
        tab.set(FORM, incident_phases.ending_at(form, end, tab.case.clock or 0))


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
    before = tab.case.disruptions
    tab.put_disruptions(
        after := incident_phases.from_form(tab.case.network, form, before, tab.new_id)
    )
    disruption = after[
        next(id_ for id_ in after if id_ not in before or id_ in form.get("ids", ()))
    ]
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
    own = [
        at for at in tab.get(FORM / "ids", ()) if case.disruptions.get(at) != disruptions.get(at)
    ]
    if any(at not in disruptions for at in own):
        tab.set(FORM, None)
    elif own and len(tab.get(FORM / "ids")) > 1:
        again = incident_phases.to_form(case.network, disruptions, id_ or own[0])
        tab.set(FORM, {**again, "opened": tab.get(FORM / "opened")})
    elif id_ in own:
        old, new = (fields.to_form(case.network, at[id_]) for at in (case.disruptions, disruptions))
        for name in (name for name in LABELS if old.get(name) != new.get(name)):
            tab.set(FORM / name, new.get(name))


def form_problem(case: Case, form: Form) -> str | None:
    try:
        ids = map(str, count())
        _check(case, incident_phases.from_form(case.network, form, case.disruptions, ids.__next__))
    except InputError as error:
        return str(error)
    return None


def _check(case: Case, disruptions: Mapping[str, Disruption]) -> None:
    try:
        past = {
            key: case.settings[key] for key in ("past", "now", "observed") if key in case.settings
        }
        scenario = Scenario(disruptions=tuple(disruptions.values()), **past)
        validate_scenario(case.network, scenario)
    except InputError as error:
        raise InputError(fields.in_own_words(case.network, error.problems[0])) from None


def _is_open(form: Form | None, title: Title) -> bool:
    return form is not None and form.get("opened") == title["opened"]


SENDS = {"train": fill_in_train, "held_at": fill_in_held_at, "after": fill_in_after}
PICKERS = {
    name: bound_picker(FORM / name, [] if name == "tracks" else None, SENDS.get(name))
    for name in LABELS
    if name not in (*TYPED, "possession")
}


def layout() -> html.Div:
    kinds = [{"label": label, "value": kind} for kind, label in KINDS.items()]
    kind = field("Kind", dbc.Select(id=bound(KIND.path, ""), options=kinds, size="sm"))
    actions = [
        button("Cancel", **close_disruption_form.on_click()),
        button("Save", "form-save", "btn-primary", **save_disruption.on_click()),
    ]
    usual = [{"label": at.label, "value": key} for key, at in incident_phases.TEMPLATES.items()]
    chosen = bound(FORM / "template", "", choose_template)
    template = dbc.Select(id=chosen, options=usual, placeholder="Choose a usual kind", size="sm")
    cause = text_box(bound(FORM / "cause"), placeholder="Not known", list=CAUSES)
    named: dict[str, Any] = {"role": "group", "aria-labelledby": HEADING}
    return html.Div(
        [
            html.H3(id=HEADING),
            html.Div(field("Template", template), "form-template"),
            html.Div(id=PHASES),
            html.Div([html.Div(kind, "form-kind"), *map(_field, LABELS)], className="form-grid"),
            html.Div(id="form-groups"),
            html.Div([field("Cause", cause), html.Datalist(id=CAUSES)], "form-cause"),
            html.Div(id=LENGTH),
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
    if name == "possession":
        meaning = "It is known the day before, so units can be placed overnight."
        box = dbc.Checkbox(id=bound(FORM / name, False), label=LABELS[name])
        return html.Div(box, f"form-{name}", className="half", title=meaning)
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
        *(Output(id_, "children") for id_ in (PROBLEM, PHASES, LENGTH)),
        *(Output(f"form-{name}", "hidden") for name in LABELS),
        *(part.input for part in (FORM, TITLE, CASE, incident_length.MODEL)),
    )
    def show(form: Form, title: Title, data: CaseData, model: Any) -> tuple[Any, ...]:
        if not _is_open(form, title):
            return True, "", None, None, None, *[True] * len(LABELS)
        case = Case(workspace, data)
        numbers = {id_: number for number, id_ in enumerate(case.disruptions, start=1)}
        own = [str(numbers[id_]) for id_ in form.get("ids", ()) if id_ in numbers]
        shown = {*FIELDS[form["kind"]], *["heard"] * bool(form.get("heard"))}
        return (
            False,
            f"Change disruption {', '.join(own)}" if own else "New disruption",
            form_problem(case, form) if form.get("tried") else None,
            _phase_buttons(form),
            _likely_ends(case, form, model),
            *(name not in shown for name in LABELS),
        )

    @app.callback(Output(CAUSES, "children"), KIND.input, incident_length.MODEL.input)
    def offer_causes(kind: str | None, own: Any) -> list[html.Option]:
        causes = incident_length.model_of(own).causes if kind else {}
        return [html.Option(value=at) for at in sorted(causes, key=lambda at: -causes[at].share)]

    _register_choices(app, workspace)


def _phase_buttons(form: Form) -> list[Any]:
    phases, at = incident_phases.phases_in(form), form.get("at", 0)
    adds = html.Button("Add a phase", className="text-button", **add_phase.on_click())
    if len(phases) == 1:
        return [adds] if "possession" in FIELDS[form["kind"]] else []
    chips = [
        html.Button(
            incident_phases.phase_label(phase),
            className="chip",
            title=f"Phase {place + 1}",
            **show_phase.on_click(at=place),
            **pressed(place == at),
        )
        for place, phase in enumerate(phases)
    ]
    removes = html.Button(
        "Remove this one", className="text-button", **remove_phase.on_click(at=at)
    )
    return [html.Div(chips), adds, removes]


def _likely_ends(case: Case, form: Form, model: Any) -> list[Any]:
    """From the log of earlier disruptions with that cause, once it has one."""
    start, end = incident_phases.period_of(form)
    is_planned = any(phase.get("possession") for phase in incident_phases.phases_in(form))
    if not (form.get("cause") and start < end and (case.clock or 0) < end) or is_planned:
        return []
    outlook = incident_length.outlook_for(
        case.network, model, form["cause"], start, case.clock or 0
    )
    chips = [
        html.Button(
            f"{words} by {short_clock(at)}",
            className="chip",
            title="End the incident then",
            **end_incident_at.on_click(end=at),
            **pressed(at == end),
        )
        for policy, words in (("50%", "Half"), ("75%", "3 in 4"))
        for at in [outlook.end(policy, outlook.now)]
    ]
    is_new = outlook.model.cause_of(outlook.facts)[1] is not None
    lead = "This cause is new. Others were over:" if is_new else "Earlier ones were over:"
    return [html.P(lead, className="hint"), html.Div(chips)]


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
