"""The scenario's pins, numbered as on the diagram, and setting or lifting one."""

from collections.abc import Collection, Iterable
from typing import Any

from dash import Dash, Input, Output, State, dcc, html

from components.dashboard import old_state as state
from components.dashboard.controls import icon
from components.dashboard.old_state import Jobs, Settings, TabCase
from components.dashboard.shell import message
from components.dashboard.what_if import solve_controls
from components.dashboard.what_if.steering.actions import SELECT, ButtonAction, action
from components.services.workspace import Workspace
from solver.jobs import Job
from solver.model.clock import parse_clock
from solver.model.errors import InputError
from solver.model.network import Network
from solver.model.scenario import Scenario
from solver.model.scenario.pins import Pin, pin_text

LIST, TOGGLE, CLEAR = "pin-list", "steer-pin", "steer-unpin-all"
ONE_A_CALL = ("turn", "hold", "track")
"""A second pin of these kinds on one call is a change of mind, and replaces the first."""


def layout() -> html.Div:
    return html.Div([html.Div(id=LIST), dcc.Store(id=TOGGLE), dcc.Store(id=CLEAR)])


def pins_in(settings: Settings) -> tuple[Pin, ...]:
    return Scenario(pins=settings.get("pins", ())).pins


def as_entry(pin: Pin) -> dict[str, Any]:
    return pin.model_dump(mode="json", exclude_none=True)


def put_pins(settings: Settings, pins: Iterable[Pin]) -> None:
    rest = {key: value for key, value in settings.items() if key != "pins"}
    entries = [as_entry(pin) for pin in pins]
    state.put(state.SETTINGS, {**rest, "pins": entries} if entries else rest)


def toggled(pins: tuple[Pin, ...], pin: Pin) -> list[Pin]:
    if pin in pins:
        return [each for each in pins if each != pin]
    return [*(each for each in pins if _subject(each) != _subject(pin)), pin]


def register(app: Dash, workspace: Workspace) -> None:

    @app.callback(
        Output(LIST, "children"),
        Input(state.SETTINGS, "data"),
        Input(solve_controls.FAILED, "data"),
        State(state.CASE, "data"),
        State(state.JOBS, "data"),
    )
    def show(settings: Settings, _: str | None, case: TabCase, jobs: Jobs) -> list[Any]:
        if not (pins := pins_in(settings)):
            return []
        network = workspace.library.network(case["network"])
        return _list(network, pins, clashing(workspace.job(jobs["current"]), pins))

    @app.callback(Input(TOGGLE, "data"), State(state.SETTINGS, "data"), prevent_initial_call=True)
    def toggle(asked: ButtonAction, settings: Settings) -> None:
        entry = asked["value"]
        if "typed" in asked:
            entry = {**entry, "until": typed_time(asked["typed"])}
        put_pins(settings, toggled(pins_in(settings), pins_in({"pins": [entry]})[0]))
        message.clear()

    @app.callback(Input(CLEAR, "data"), State(state.SETTINGS, "data"), prevent_initial_call=True)
    def clear(_: ButtonAction, settings: Settings) -> None:
        put_pins(settings, ())


def typed_time(text: str) -> str:
    try:
        parse_clock(text)
    except ValueError as error:
        raise InputError(f"{error}." if text.strip() else "Type a time, such as 08:06.") from None
    return text.strip()


def clashing(job: Job | None, pins: Collection[Pin]) -> list[Pin]:
    """Those that the last solve could not keep together, for as long as all are still set."""
    if job is None or job.state != "failed":
        return []
    named = [job.request.scenario.pins[index] for index in job.result or ()]
    return named if all(pin in pins for pin in named) else []


def _subject(pin: Pin) -> object:
    return (pin.kind, pin.train, getattr(pin, "station", "")) if pin.kind in ONE_A_CALL else pin


def _list(network: Network, pins: tuple[Pin, ...], clash: list[Pin]) -> list[Any]:
    heading = [html.H2("Pins"), action("Remove all", CLEAR, None, "text-button")]
    rows = [_row(network, number, pin, pin in clash) for number, pin in enumerate(pins, start=1)]
    advice = "The marked pins clash. Remove one" if len(clash) > 1 else "It cannot hold. Remove it"
    hint = [html.P(f"{advice}, and solve again.", className="hint clash")] if clash else []
    return [html.Div(heading, className="section-head"), *rows, *hint]


def _row(network: Network, number: int, pin: Pin, clashes: bool) -> html.Div:
    label = f"Remove pin {number}"
    named = {"title": label, "aria-label": label}
    words = [pin_text(network, pin), *([html.Em("Clashes")] if clashes else [])]
    return html.Div(
        [
            html.Span(number, className="number"),
            action(words, SELECT, pin.train, "what", title="Show the train"),
            action(icon("close"), TOGGLE, as_entry(pin), "btn btn-sm btn-icon", **named),
        ],
        className="pinned" + " clash" * clashes,
    )
