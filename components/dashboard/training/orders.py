"""Giving orders, taking them back, and asking for a hint."""

from typing import Any

import dash_bootstrap_components as dbc
from dash import ALL, Dash, Input, Output, State, ctx, html, set_props

from components.dashboard import old_state as state
from components.dashboard.controls import button, field, icon_button, picker, text_box
from components.dashboard.shell import message
from components.dashboard.shell.background_job import BackgroundJob, News
from components.dashboard.training import shared
from components.dashboard.training.choices import SPARE, FieldOptions, OrderOptions
from components.dashboard.training.shared import DrillMoment
from components.services.classroom import DrillSession
from components.services.workspace import Workspace
from components.text.words import minute, span
from solver.model.errors import InputError
from solver.workflows.training.attempt import Hint
from solver.workflows.training.debrief import HINT_POINTS
from solver.workflows.training.give_orders import present
from solver.workflows.training.orders import Order, order_text

FORM, KIND, STATION, INTO, YARD, UNTIL, TRACK, GIVE, PROBLEM = (
    f"order-{it}"
    for it in ("form", "kind", "station", "into", "yard", "until", "track", "give", "problem")
)
UNIT, STANDING, ASK, HINTS = "order-unit", "orders-standing", "hint-ask", "hint-text"
KINDS = {"turn": "Turn", "unit": "Unit", "hold": "Hold", "cancel": "Cancel", "track": "Track"}
JOB = BackgroundJob("hint")
HINTED = 3
"""A hint has the most urgent orders, and at most this many."""
NOTHING = FieldOptions([], None)


def layout() -> html.Div:
    kinds = [{"label": label, "value": kind} for kind, label in KINDS.items()]
    form = [
        field("Train", picker(shared.TRAIN, "Click a train, or choose one", clearable=True)),
        dbc.RadioItems(id=KIND, options=kinds, value="turn", className="segments"),
        field("Station", dbc.Select(id=STATION, size="sm")),
        field("Its unit leaves as", dbc.Select(id=INTO, size="sm"), "to-turn"),
        dbc.Switch(id=YARD, label="Wait in the yard", value=False, className="to-turn"),
        field("It starts there with", dbc.Select(id=UNIT, size="sm"), "to-unit"),
        field("Hold until", text_box(UNTIL), "to-hold"),
        field("Station track", dbc.Select(id=TRACK, size="sm"), "to-track"),
        html.P("It runs no further. Its unit turns or is stabled.", className="hint to-cancel"),
        html.Div(id=PROBLEM, role="alert", className="problem"),
        html.Div(button("Give the order", GIVE, "btn-primary"), className="actions"),
    ]
    ask = button(f"Hint, −{HINT_POINTS} points", ASK, title="Pause, and ask the optimiser")
    return html.Div(
        [
            shared.heading("Give an order", ask),
            JOB.layout(),
            html.Div(id=HINTS, role="status"),
            html.Div(form, id=FORM),
            shared.heading("Orders that stand"),
            html.Div(id=STANDING),
        ],
        className="in-drill",
    )


def register(app: Dash, workspace: Workspace) -> None:
    _register_form(app, workspace)
    _register_orders(app, workspace)
    _register_hints(app, workspace)


def _register_form(app: Dash, workspace: Workspace) -> None:
    room, opened = workspace.classroom, State(shared.OPEN, "data")
    app.clientside_callback("(kind) => kind", Output(FORM, "className"), Input(KIND, "value"))

    def offers(key: str | None, train: str | None) -> OrderOptions | None:
        if not (key and train) or train not in (session := room.session(key)).network.trains:
            return None
        now = session.attempt.now
        return OrderOptions(session.network, room.forecast(session, now), train, now)

    @app.callback(
        Output(shared.TRAIN, "options"), Output(shared.TRAIN, "value"), Input(shared.OPEN, "data")
    )
    def offer_trains(key: str | None) -> Any:
        trains = (network := room.session(key).network).trains.values() if key else ()
        ends = {it.id: span(network, it.calls[0].station, it.calls[-1].station) for it in trains}
        return [{"label": f"{train} · {own}", "value": train} for train, own in ends.items()], None

    @app.callback(
        Output(STATION, "options"),
        Output(STATION, "value"),
        Input(shared.TRAIN, "value"),
        Input(shared.POINTED, "data"),
        opened,
    )
    def offer_stations(train: str | None, pointed: str | None, key: str | None) -> FieldOptions:
        return own.stations(pointed) if (own := offers(key, train)) else NOTHING

    @app.callback(
        *(Output(id_, prop) for id_ in (INTO, UNIT, TRACK) for prop in ("options", "value")),
        Output(UNTIL, "value"),
        Output(YARD, "disabled"),
        Output(YARD, "value"),
        Output(PROBLEM, "children"),
        Input(STATION, "value"),
        Input(shared.TRAIN, "value"),
        opened,
    )
    def offer_details(station: str, train: str | None, key: str | None) -> Any:
        if (own := offers(key, train)) is None or not own.has(station):
            return *NOTHING, *NOTHING, *NOTHING, "", True, False, ""
        choices = *own.returns(station), *own.units(station), *own.tracks(station)
        return *choices, own.hold_until(station), not own.has_yard(station), False, ""


def _register_orders(app: Dash, workspace: Workspace) -> None:
    room = workspace.classroom
    fields = {"kind": KIND, "train": shared.TRAIN, "station": STATION, "into": INTO}
    fields |= {"yard": YARD, "unit": UNIT, "until": UNTIL, "track": TRACK}

    def give(key: str, order: Order) -> None:
        room.change(key, lambda it, real: it.attempt.ordered(*it[1:], order, real))
        shared.look_again()

    @app.callback(
        inputs={"_": [Input(GIVE, "n_clicks"), Input(UNTIL, "n_submit")]},
        state={
            "key": State(shared.OPEN, "data"),
            "form": {name: State(id_, "value") for name, id_ in fields.items()},
        },
        prevent_initial_call=True,
        running=[(Output(GIVE, "disabled"), True, False)],
    )
    def give_typed(_: Any, key: str | None, form: dict[str, Any]) -> None:
        if not (key and state.was_clicked()):
            return
        try:
            give(key, _typed(form))
        except InputError as error:
            set_props(PROBLEM, {"children": message.summary(error)})
        else:
            set_props(shared.TRAIN, {"value": None})

    @app.callback(
        Input({"withdraw": ALL}, "n_clicks"), State(shared.OPEN, "data"), prevent_initial_call=True
    )
    def withdraw(_: list[int], key: str | None) -> None:
        if key and state.was_clicked():
            order = room.session(key).attempt.orders[ctx.triggered_id["withdraw"]]
            give(key, order.withdrawn_at(order.at))

    @app.callback(Output(STANDING, "children"), Input(shared.MOMENT, "data"))
    def list_standing(moment: DrillMoment | None) -> Any:
        return _standing(room.session(moment["key"])) if moment and not moment["is_over"] else []


def _register_hints(app: Dash, workspace: Workspace) -> None:
    room = workspace.classroom
    JOB.register(app, workspace)

    @app.callback(
        Input(ASK, "n_clicks"),
        State(shared.OPEN, "data"),
        State(JOB.asked, "data"),
        prevent_initial_call=True,
    )
    def ask(clicks: int, key: str | None, before: str | None) -> None:
        if key and clicks:
            session = room.change(key, lambda it, real: it.attempt.paced(real, is_running=False))
            JOB.start(workspace, room.hint_request(session), before)
            shared.look_again()

    @app.callback(Input(JOB.news, "data"), State(shared.OPEN, "data"), prevent_initial_call=True)
    def pay(news: News, key: str | None) -> None:
        """Only a hint that arrives costs points."""
        job = JOB.job(workspace, news)
        if not (key and job and job.state == "done" and job.request.task):
            return
        asked = job.request.task.options
        if asked["drill"] == room.session(key).drill:
            urgent = sorted(job.result, key=lambda order: order.withdraw)[:HINTED]
            room.change(key, lambda it, _: it.attempt.hinted(Hint(asked["now"], tuple(urgent))))
        JOB.forget(workspace, None)
        shared.look_again()

    @app.callback(Output(HINTS, "children"), Input(shared.LOG, "data"))
    def show_hint(log: list[Any] | None) -> Any:
        if log is None or not (session := room.session(log[0])).attempt.hints:
            return []
        at, orders = session.attempt.hints[-1]
        items = [html.Li(order_text(session.network, order)) for order in orders]
        advice = html.Ul(items) if items else html.P("The optimiser would change nothing.")
        return [html.Strong(f"Hint {len(session.attempt.hints)}, at {minute(at)}"), advice]


def _typed(form: dict[str, Any]) -> Order:
    if not form["train"]:
        raise InputError("Choose a train: click its path on the diagram, or its dot on the map.")
    if not form["station"]:
        raise InputError(f"{form['train']} has no station ahead of it; choose another train.")
    if (kind := form["kind"]) == "turn" and not form["into"]:
        raise InputError(
            f"{form['train']} cannot turn into any train here; choose another station."
        )
    if kind == "unit" and not form["unit"]:
        raise InputError(
            f"No unused or spare unit can start {form['train']} here; choose another station."
        )
    own = {"turn": ("into", "yard"), "hold": ("until",), "track": ("track",)}.get(kind, ())
    given = {name: form[name] for name in ("kind", "train", "station", *own)}
    if kind == "track":
        given["track"] = int(given["track"])
    if kind == "unit":
        given |= {"spare": True} if form["unit"] == SPARE else {"unit_of": form["unit"]}
    return Order(**{"at": "00:00", **given})


def _standing(session: DrillSession) -> list[Any]:
    log = session.attempt.orders
    railway = present(*session[1:], log, session.attempt.now)
    items = [
        html.Li(
            [
                html.Span(text),
                icon_button("undo", f"Withdraw: {text}", {"withdraw": log.index(it.order)}),
            ]
        )
        for it in sorted(railway.standing.open_orders(), key=lambda it: -log.index(it.order))
        for text in [order_text(session.network, it.order)]
    ]
    idle = "None. A train that cannot go on waits at its signal."
    return [html.Ul(items)] if items else [html.P(idle, className="hint empty")]
