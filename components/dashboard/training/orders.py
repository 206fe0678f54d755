"""Giving orders, and taking them back."""

import json
from typing import Any, get_args

import dash_bootstrap_components as dbc
from dash import Dash, Input, Output, html

from components.dashboard.controls import (
    button,
    field,
    icon_button,
    picker,
    station_options,
    text_box,
)
from components.dashboard.shell.form_problem import FormProblem
from components.dashboard.state.commands import bound, bound_picker, command
from components.dashboard.state.parts import Part
from components.dashboard.state.tab import Tab
from components.dashboard.training import hints, shared
from components.dashboard.training.choices import SPARE, UNIT_OF, OrderOptions
from components.dashboard.training.shared import ORDER, DrillMoment, OpenAttempt
from components.services.classroom import DrillSession
from components.services.workspace import Workspace
from components.text.words import minute, span
from solver.model.clock import parse_clock, short_clock
from solver.model.errors import InputError
from solver.workflows.training.give_orders import present
from solver.workflows.training.orders import Kind, Order, order_text

FORM, STANDING = "order-form", "orders-standing"
KINDS: dict[Kind, str] = {kind: kind.replace("_", " ").capitalize() for kind in get_args(Kind)}
KIND, PROBLEM = Part(*ORDER / "kind"), FormProblem("order-problem", ORDER)


@command
def choose_order_train(tab: Tab, value: str | None) -> None:
    fill_in(tab, value, None)


@command
def choose_order_station(tab: Tab, value: str | None) -> None:
    fill_in(tab, tab.get(shared.TRAIN), value)


TRAIN = bound_picker(shared.TRAIN.path, sends=choose_order_train)
STATION = bound(shared.STATION.path, "", choose_order_station)
INTO, UNIT, TRACK, ROUND, BACK = (
    bound(ORDER / name, "") for name in ("into", "unit", "track", "round", "back")
)
BUS_ENDS = {"bus_from": "Buses go to and fro between", "bus_to": "And"}
ENDS = [bound_picker(ORDER / name) for name in BUS_ENDS]
CHOICE = bound(KIND.path, "turn")
YARD = bound(ORDER / "yard", False)


def layout() -> html.Div:
    train = picker(TRAIN, "Click a train, or choose one", clearable=True)
    form = [
        dbc.RadioItems(id=CHOICE, className="segments"),
        html.Div(field("Train", train), id="order-train", className="of-train"),
        field("Station", dbc.Select(id=STATION, size="sm"), "of-train"),
        field("It goes", dbc.Select(id=ROUND, size="sm"), "to-divert"),
        field("It goes back empty to", dbc.Select(id=BACK, size="sm"), "to-set_back"),
        *(
            html.Div(field(label, picker(id_, "Station"), "to-bus"), id=f"order-{name}")
            for id_, (name, label) in zip(ENDS, BUS_ENDS.items(), strict=True)
        ),
        field("Vehicles", text_box(bound(ORDER / "vehicles")), "to-bus"),
        html.P("They hear what is disrupted, and until when.", className="hint to-inform"),
        field("Its unit leaves as", dbc.Select(id=INTO, size="sm"), "to-turn"),
        dbc.Switch(id=YARD, label="Wait in the yard", className="to-turn"),
        field("It starts there with", dbc.Select(id=UNIT, size="sm"), "to-unit"),
        field("Hold until", text_box(bound(ORDER / "until")), "to-hold"),
        field("Station track", dbc.Select(id=TRACK, size="sm"), "to-track"),
        html.P("It runs no further. Its unit turns or is stabled.", className="hint to-cancel"),
        PROBLEM.layout(),
        html.Div(
            button("Give the order", css="btn-primary", **give_order.on_click()),
            className="actions",
        ),
    ]
    return html.Div(
        [
            shared.heading("Give an order", hints.button_layout()),
            *hints.layout(),
            html.Div(form, id=FORM, **give_order.on_enter()),
            shared.heading("Orders that stand"),
            html.Div(id=STANDING),
        ],
        className="in-drill",
    )


def register(app: Dash, workspace: Workspace) -> None:
    PROBLEM.register(app)

    @app.callback(*(Output(id_, "options") for id_ in (TRAIN, CHOICE, *ENDS)), shared.OPEN.input)
    def offer_trains(opened: OpenAttempt | None) -> Any:
        if (session := shared.session_of(workspace, opened)) is None:
            return [], [], [], []
        network, trains = session.network, session.network.trains.values()
        ends = {it.id: span(network, it.calls[0].station, it.calls[-1].station) for it in trains}
        listed = [{"label": f"{train} · {own}", "value": train} for train, own in ends.items()]
        kinds = [{"label": KINDS[at], "value": at} for at in KINDS if session.drill.takes(at)]
        return listed, kinds, *[station_options(network)] * 2

    @app.callback(
        Output(FORM, "className"),
        *(Output(id_, "options") for id_ in (STATION, INTO, UNIT, TRACK, ROUND, BACK)),
        Output(YARD, "disabled"),
        *(part.input for part in (KIND, shared.OPEN, shared.TRAIN, shared.STATION)),
    )
    def offer(kind: str | None, opened: OpenAttempt | None, train: str | None, station: str) -> Any:
        own = _offers(workspace, shared.session_of(workspace, opened), train)
        stations = own.stations(station).options if own else []
        if own is None or not own.has(station):
            return kind or "turn", stations, [], [], [], [], [], True
        fields = own.returns, own.units, own.tracks, own.ways_round, own.ways_back
        details = (each(station).options for each in fields)
        return kind or "turn", stations, *details, not own.has_yard(station)

    @app.callback(Output(STANDING, "children"), Input(shared.MOMENT, "data"))
    def list_standing(moment: DrillMoment | None) -> Any:
        if moment is None or moment["is_over"]:
            return []
        return _standing(workspace.classroom.session(moment["key"]))


def fill_in(tab: Tab, train: str | None, station: str | None) -> None:
    """The form for a train, with the likeliest choices at that station or else at its next."""
    form = {"kind": tab.get(KIND), "train": train}
    own = _offers(tab.workspace, shared.open_session(tab), train)
    if own and (at := own.stations(station).value):
        form |= {"station": at, "into": own.returns(at).value, "unit": own.units(at).value}
        form |= {"track": own.tracks(at).value, "until": own.hold_until(at)}
        form |= {"round": own.ways_round(at).value, "back": own.ways_back(at).value}
    tab.set(ORDER, form)


@command
def give_order(tab: Tab) -> None:
    with PROBLEM.explained(tab):
        _give(tab, _typed(tab.get(ORDER, {})))
        fill_in(tab, None, None)


@command
def withdraw_order(tab: Tab, number: int) -> None:
    """`number` is its place in the attempt's log, which only grows."""
    if session := shared.open_session(tab):
        order = session.attempt.orders[number]
        _give(tab, order.withdrawn_at(order.at))


def _give(tab: Tab, order: Order) -> None:
    shared.change(tab, lambda it, real: it.attempt.ordered(*it[1:], order, real))


def _offers(
    workspace: Workspace, session: DrillSession | None, train: str | None
) -> OrderOptions | None:
    if session is None or train is None or train not in session.network.trains:
        return None
    now = session.attempt.now
    return OrderOptions(session.network, workspace.classroom.forecast(session, now), train, now)


def _typed(form: dict[str, Any]) -> Order:
    kind, train, unit = form.get("kind") or "turn", form.get("train"), form.get("unit")
    given: dict[str, Any] = {"at": "00:00", "kind": kind}
    if kind == "inform":
        return Order(**given)
    if kind == "bus":
        if not (form.get("bus_from") and form.get("bus_to") and form.get("vehicles")):
            raise InputError("Choose the two stations, and type the number of vehicles.")
        return Order(
            **given, station=form["bus_from"], to=form["bus_to"], vehicles=form["vehicles"]
        )
    if not train:
        raise InputError("Choose a train: click its path on the diagram, or its dot on the map.")
    if not form.get("station"):
        raise InputError(f"{train} has no station ahead of it; choose another train.")
    given |= {"train": train, "station": form["station"]}
    if kind == "turn":
        if not form.get("into"):
            raise InputError(f"{train} cannot turn into any train here; choose another station.")
        given |= {"into": form["into"], "yard": form.get("yard", False)}
    elif kind == "unit":
        if not unit:
            raise InputError(
                f"No unused or spare unit can start {train} here; choose another station."
            )
        given |= {"spare": True} if unit == SPARE else {"unit_of": unit.removeprefix(UNIT_OF)}
    elif kind == "hold":
        try:
            given["until"] = short_clock(parse_clock(form.get("until", "")))
        except ValueError:
            raise InputError("Hold until: type a time, such as 08:06.") from None
    elif kind == "track":
        given["track"] = int(form["track"])
    elif kind == "divert":
        if not form.get("round"):
            raise InputError(f"No other way branches off here for {train}; choose another station.")
        *given["via"], given["to"] = json.loads(form["round"])
    elif kind == "set_back":
        if not form.get("back"):
            raise InputError(
                f"{train} has nowhere to go back to from here; choose another station."
            )
        given["to"], given["into"] = json.loads(form["back"])
    return Order(**given)


def _standing(session: DrillSession) -> list[Any]:
    log = session.attempt.orders
    railway = present(*session[1:], log, session.attempt.now)
    orders = [each.order for each in railway.standing.open_orders()]
    items = [
        html.Li([html.Span(text), icon_button("undo", f"Withdraw: {text}", **withdraws)])
        for order in sorted([*orders, *railway.standing.buses.standing.values()], key=log.index)[
            ::-1
        ]
        for text in [order_text(session.network, order)]
        for withdraws in [withdraw_order.on_click(number=log.index(order))]
    ]
    told = [
        html.Li(f"Passengers were last told at {minute(at.at)}")
        for at in log
        if at.kind == "inform"
    ]
    items += told[-1:]
    idle = "None. A train that cannot go on waits at its signal."
    return [html.Ul(items)] if items else [html.P(idle, className="hint empty")]
