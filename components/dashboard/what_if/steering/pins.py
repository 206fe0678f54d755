"""The scenario's pins, numbered as on the diagram, and setting or lifting one."""

from typing import Any

from dash import Dash, Input, Output, html

from components.dashboard.controls import icon_button
from components.dashboard.state.case import Case
from components.dashboard.state.commands import command
from components.dashboard.state.document import CaseData
from components.dashboard.state.parts import CASE, SOLVING
from components.dashboard.state.tab import AskedJob, Tab
from components.dashboard.what_if import solve_controls
from components.dashboard.what_if.selection import choose_train
from components.dashboard.what_if.steering import pin_prices
from components.services.workspace import Workspace
from solver.jobs import Job
from solver.model.clock import parse_clock
from solver.model.errors import InputError
from solver.model.scenario.equivalence import same_meaning
from solver.model.scenario.pins import Pin, pin_text

LIST = "pin-list"
ONE_A_CALL = ("turn", "hold", "track")
"""A second pin of these kinds on one call is a change of mind, and replaces the first."""


@command
def remove_pins(tab: Tab, ids: list[str]) -> None:
    pin_prices.remember_plan(tab)
    tab.put_pins([pin for key, pin in tab.case.pins.items() if key not in ids])


def set_pin(tab: Tab, pin: Pin) -> None:
    pin_prices.remember_plan(tab)
    if pin not in (pins := tab.case.pins.values()):
        tab.put_pins([*(each for each in pins if _subject(each) != _subject(pin)), pin])


def _subject(pin: Pin) -> object:
    return (pin.kind, pin.train, getattr(pin, "station", "")) if pin.kind in ONE_A_CALL else pin


def typed_time(text: str) -> str:
    try:
        parse_clock(text)
    except ValueError as error:
        raise InputError(f"{error}." if text.strip() else "Type a time, such as 08:06.") from None
    return text.strip()


def layout() -> html.Div:
    return html.Div([html.Div(id=LIST), pin_prices.JOB.layout("Stop pricing")], "pins")


def register(app: Dash, workspace: Workspace) -> None:
    pin_prices.register(app, workspace)

    @app.callback(
        Output(LIST, "children"),
        CASE.input,
        SOLVING.input,
        pin_prices.SOLVED.input,
        *(Input(job.ended, "data") for job in (solve_controls.JOB, pin_prices.JOB)),
    )
    def show(data: CaseData, asked: AskedJob | None, solved: Any, *_: str | None) -> list[Any]:
        case, job = Case(workspace, data), workspace.job(asked["id"] if asked else None)
        if not case.pins:
            return []
        return _list(case, clashing(case, job), pin_prices.prices(workspace, case, job, solved))


def clashing(case: Case, job: Job | None) -> list[Pin]:
    """Those that the last solve could not keep together, while nothing but other pins changed."""
    if job is None or job.state != "failed" or case.scenario is None:
        return []
    named = [job.request.scenario.pins[index] for index in job.result or ()]
    now, then = (at.model_copy(update={"pins": ()}) for at in (case.scenario, job.request.scenario))
    is_same = job.request.network is case.network and same_meaning(now, then)
    return named if is_same and all(pin in case.pins.values() for pin in named) else []


def _list(case: Case, clash: list[Pin], prices: dict[str, str | None]) -> list[Any]:
    removes = remove_pins.on_click(ids=list(case.pins))
    heading = [html.H2("Pins"), html.Button("Remove all", className="text-button", **removes)]
    rows = [
        _row(number, key, pin, pin_text(case.network, pin), pin in clash, prices)
        for number, (key, pin) in enumerate(case.pins.items(), start=1)
    ]
    advice = "The marked pins clash. Remove one" if len(clash) > 1 else "It cannot hold. Remove it"
    hint = [html.P(f"{advice}, and solve again.", className="hint clash")] if clash else []
    return [html.Div(heading, className="section-head"), *rows, *hint]


def _row(
    number: int, key: str, pin: Pin, text: str, clashes: bool, prices: dict[str, str | None]
) -> html.Div:
    shows = choose_train.on_click(value=pin.train)
    words: list[Any] = [html.Button(text, className="what", title="Show the train", **shows)]
    if clashes:
        words.append(html.Em("Clashes"))
    elif prices.get(key):
        words.append(html.Small(prices[key]))
    elif key in prices:
        asks = pin_prices.price_pin.on_click(key=key)
        why = "Solve without this pin"
        words.append(html.Button("What does it cost?", className="text-button", title=why, **asks))
    remove = icon_button("close", f"Remove pin {number}", **remove_pins.on_click(ids=[key]))
    return html.Div(
        [html.Span(number, className="number"), html.Div(words), remove],
        className="pinned" + " clash" * clashes,
    )
