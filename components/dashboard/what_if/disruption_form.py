"""The form that adds or changes a disruption of any kind."""

from typing import Any

import dash_bootstrap_components as dbc
from dash import ALL, Dash, Input, Output, State, ctx, dcc, html, set_props

from components.dashboard import old_state as state
from components.dashboard.controls import Options, button, field, picker, station_options, text_box
from components.dashboard.old_state import Entries, TabCase
from components.dashboard.what_if import disruption_fields, stranded_passengers
from components.dashboard.what_if.disruption_list import ADD, EDIT
from components.figures import frame as framing
from components.figures.frame import Frame, Viewport
from components.services.workspace import Workspace
from solver.model.clock import short_clock
from solver.model.errors import InputError
from solver.model.network import Network

FORM, TITLE, PROBLEM = "disruption-form", "form-title", "form-problem"
SAVE, CANCEL = "form-save", "form-cancel"
ORIGINAL = "form-original"  # the entry being changed; its place in the list may shift meanwhile
IDS = {name: f"form-{name}" for name in ("kind", *disruption_fields.LABELS)}
BOXES = {name: f"form-{name}-field" for name in disruption_fields.LABELS}
TYPED = {"kmh": "40", "minutes": "10", "known": "departure", "start": "HH:MM", "end": "HH:MM"}
PICKED = {"tracks": "All tracks", "train": "Choose a train"}
CONTEXT = {
    "case": State(state.CASE, "data"),
    "entries": State(state.DISRUPTIONS, "data"),
    "frame": State(state.FRAME, "data"),
    "seen": State(state.VIEWPORT, "data"),
}


def layout() -> html.Div:
    kinds = [{"label": label, "value": kind} for kind, label in disruption_fields.KINDS.items()]
    kind = field("Kind", dbc.Select(id=IDS["kind"], options=kinds, value="blockage", size="sm"))
    actions = [button("Cancel", CANCEL), button("Save", SAVE, "btn-primary")]
    return html.Div(
        [
            html.H3(id=TITLE),
            html.Div(
                [html.Div(kind), *map(_field, disruption_fields.LABELS)], className="form-grid"
            ),
            stranded_passengers.layout(),
            html.Div(id=PROBLEM, role="alert", className="problem"),
            html.Div(actions, className="actions"),
            dcc.Store(id=ORIGINAL),
        ],
        id=FORM,
        hidden=True,
    )


def register(app: Dash, workspace: Workspace) -> None:
    _register_choices(app, workspace)
    stranded_passengers.register(app, workspace, IDS, ORIGINAL)
    app.clientside_callback(
        "() => true", Output(FORM, "hidden"), Input(CANCEL, "n_clicks"), Input(state.CASE, "data")
    )

    @app.callback(
        inputs={"_": [Input(ADD, "n_clicks"), Input({EDIT: ALL}, "n_clicks")]},
        state=CONTEXT,
        prevent_initial_call=True,
    )
    def begin(_: Any, case: TabCase, entries: Entries, frame: Frame, seen: Viewport) -> None:
        if state.was_clicked():
            index = None if ctx.triggered_id == ADD else ctx.triggered_id[EDIT]
            original = None if index is None else entries[index]
            form = disruption_fields.to_form(original or _suggestion(frame, seen))
            network = workspace.library.network(case["network"])
            _fill(network, {**form, "after": stranded_passengers.last_left(network, original)})
            title = "New disruption" if index is None else f"Change disruption {index + 1}"
            set_props(TITLE, {"children": title})
            state.put(ORIGINAL, original)

    @app.callback(
        inputs={"_": [Input(SAVE, "n_clicks"), *(Input(IDS[name], "n_submit") for name in TYPED)]},
        state={
            "form": {name: State(id_, "value") for name, id_ in IDS.items()},
            "original": State(ORIGINAL, "data"),
            "groups": stranded_passengers.GROUPS,
            **CONTEXT,
        },
        prevent_initial_call=True,
    )
    def save(
        _: Any,
        form: Any,
        original: Any,
        groups: Any,
        case: TabCase,
        entries: Entries,
        frame: Frame,
        seen: Viewport,
    ) -> None:
        network = workspace.library.network(case["network"])
        try:
            disruption = disruption_fields.from_form(
                network, {**form, "groups": stranded_passengers.typed(*groups)}
            )
        except InputError as error:
            set_props(PROBLEM, {"children": str(error)})
            return
        place = entries.index(original) if original in entries else len(entries)
        entries[place : place + 1] = state.as_entries(disruption)
        state.put(state.DISRUPTIONS, entries)
        state.point_at(framing.following(network, frame, seen, disruption))
        set_props(FORM, {"hidden": True})


def _register_choices(app: Dash, workspace: Workspace) -> None:
    """Fields and options that depend on other fields."""

    @app.callback([Output(box, "hidden") for box in BOXES.values()], Input(IDS["kind"], "value"))
    def show_fields(kind: str) -> list[bool]:
        return [name not in disruption_fields.FIELDS[kind] for name in BOXES]

    @app.callback(
        Output(IDS["tracks"], "options"),
        Input(IDS["origin"], "value"),
        Input(IDS["destination"], "value"),
        CONTEXT["case"],
        prevent_initial_call=True,
    )
    def offer_tracks(origin: str | None, destination: str | None, case: TabCase) -> Options:
        return disruption_fields.track_options(
            workspace.library.network(case["network"]), origin, destination
        )

    @app.callback(
        Output(IDS["held_at"], "options"),
        Output(IDS["after"], "options"),
        Input(IDS["train"], "value"),
        CONTEXT["case"],
        prevent_initial_call=True,
    )
    def offer_departures(train: str | None, case: TabCase) -> tuple[Options, Options]:
        options = disruption_fields.departure_options(
            workspace.library.network(case["network"]), train
        )
        return options, options


def _field(name: str) -> html.Div:
    control: Any
    if name in TYPED:
        control = text_box(IDS[name], placeholder=TYPED[name])
    else:
        placeholder = PICKED.get(name, "Choose a station")
        tracks = {"multi": True, "searchable": False, "clearable": True, "closeOnSelect": True}
        control = picker(IDS[name], placeholder, **(tracks if name == "tracks" else {}))
    is_half = name in TYPED and name != "kmh"
    return html.Div(
        field(disruption_fields.LABELS[name], control), BOXES[name], className="half" * is_half
    )


def _suggestion(frame: Frame, seen: Viewport) -> dict[str, Any]:
    """An hour in the middle of what is on display."""
    start = max(0, round(sum(framing.visible_window(frame, seen)) / 2 / 1800) * 1800 - 1800)
    return {"kind": "blockage", "start": short_clock(start), "end": short_clock(start + 3600)}


def _fill(network: Network, form: disruption_fields.Form) -> None:
    options = dict.fromkeys(("origin", "destination", "station"), station_options(network))
    options["tracks"] = disruption_fields.track_options(
        network, form["origin"], form["destination"]
    )
    options["train"] = disruption_fields.train_options(network)
    options["held_at"] = options["after"] = disruption_fields.departure_options(
        network, form["train"]
    )
    for name, id_ in IDS.items():
        value = "" if name in TYPED and form[name] is None else form[name]
        set_props(id_, {"value": value} | ({"options": options[name]} if name in options else {}))
    set_props(PROBLEM, {"children": None})
    set_props(FORM, {"hidden": False})
