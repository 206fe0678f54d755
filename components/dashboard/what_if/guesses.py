"""The guesses that the plan leans on, each to be confirmed or corrected where it stands."""

import json
from typing import Any

import dash_bootstrap_components as dbc
from dash import Dash, Input, Output, State, dcc, html, no_update

from components.dashboard.controls import button, table
from components.dashboard.state.commands import bound, command
from components.dashboard.state.network_work import correct_open_network
from components.dashboard.state.parts import LISTED, NETWORK
from components.dashboard.state.tab import Tab
from components.dashboard.tabs import tab_id
from components.services.imports.corrections import as_edits
from components.services.workspace import Result, Workspace
from components.text.words import counted
from solver.analysis.guesses import FEW, Guess, has_guesses, leaned_on
from solver.model.network import MAX_TRACKS, Network
from solver.model.network.corrections import Place, find_place

TAB, DRAWN = "guesses", "guesses-drawn"
NO_PLAN = "Parts of this railway are guessed. Once there is a plan, those it leans on are here."
NONE_LEFT = "This plan leans on no guess beyond what the timetable itself shows."
_DENIALS = {"turn": "No reversing", "yard": "No yard", "switches": "No crossovers"}


def layout() -> html.Div:
    return html.Div([html.Div(id=TAB), dcc.Store(id=DRAWN)])


def register(app: Dash, workspace: Workspace) -> None:
    label = tab_id("detail-tabs", TAB)

    @app.callback(
        *(Output(label, part) for part in ("hidden", "children")),
        Output(TAB, "children"),
        Output(DRAWN, "data"),
        Input(LISTED, "data"),
        NETWORK.input,
        State(DRAWN, "data"),
    )
    def show(listed: str | None, key: str, drawn: str | None) -> list[Any]:
        """A better plan with the same guesses must not close a menu that is open."""
        shown = contents(workspace.library.network(key), workspace.result(listed))
        return [no_update] * 4 if (text := repr(shown)) == drawn else [*shown, text]


def contents(network: Network, result: Result | None) -> tuple[bool, str, Any]:
    """`network` is the tab's, which may have been corrected since the plan was made."""
    if not has_guesses(network):
        return True, "Guesses", None
    guesses, still_open = [], 0
    # A settled guess keeps its row, so that the next one does not slide under the pointer.
    for guess in leaned_on(result.network, result.plan, "guessed", "corrected") if result else ():
        if still_open < FEW:
            guesses.append(guess)
            still_open += _is_open(network, guess)
    if not guesses:
        return False, "Guesses", html.P(NONE_LEFT if result else NO_PLAN, className="hint")
    rows = [(guess.claim, guess.reason, _answers(network, guess)) for guess in guesses]
    headings = ("Guessed from the timetable", "In this plan", "Is it so?")
    return False, f"Guesses ({still_open})", table(headings, rows)


@command
def confirm_guess(tab: Tab, place: Any, field: str, value: Any) -> None:
    """The plan took this value already, so it stays as current as it was."""
    result, before = tab.result(), tab.case.network
    _settle(tab, place, field, value)
    if result and result.network is before:
        tab.show_plan(result._replace(network=tab.case.network))


@command
def correct_guess(tab: Tab, value: str | None) -> None:
    """`value` is the JSON of a place, its field and the true value."""
    if value:
        _settle(tab, *json.loads(value))
        tab.stop_solving()


def _settle(tab: Tab, place: Any, field: str, value: Any) -> None:
    where: Place = place if isinstance(place, str) else (place[0], place[1])
    correct_open_network(tab, as_edits(tab.case.network, where, {field: value}))


def _is_open(network: Network, guess: Guess) -> bool:
    record = find_place(network, guess.place)
    return record is not None and record.source(guess.field) == "guessed"


def _answers(network: Network, guess: Guess) -> Any:
    if not _is_open(network, guess):
        value = getattr(find_place(network, guess.place), guess.field, None)
        words = "Confirmed" if value == guess.value else f"Corrected: {_named(guess, value)}"
        return html.Span(words, className="chip corrected")
    about = {"place": guess.place, "field": guess.field}
    named: dict[str, Any] = {"aria-label": f"Confirm: {guess.claim}"}
    confirm = button("Confirm", **confirm_guess.on_click(**about, value=guess.value), **named)
    options = [
        {"label": _named(guess, value), "value": json.dumps([*about.values(), value])}
        for value in _other_values(guess)
    ]
    choice = dbc.Select(
        id=bound((TAB, json.dumps(about)), sends=correct_guess),
        options=options,
        placeholder="Correct to…",
        size="sm",
    )
    label = html.Span(f"Correct: {guess.claim}", className="visually-hidden")
    return html.Div([confirm, html.Label([label, choice])], className="answers")


def _other_values(guess: Guess) -> list[int]:
    if guess.field in _DENIALS:
        return [False]
    counts = range(1, min(2 * guess.value + 12, MAX_TRACKS) + 1)
    values = range(60, 601, 30) if guess.field == "headway" else counts
    return [value for value in values if value != guess.value]


def _named(guess: Guess, value: Any) -> str:
    if guess.field in _DENIALS:
        return _DENIALS[guess.field]
    if guess.field == "headway":
        return "the usual headway" if value is None else f"{value} s"
    return counted(value or 0, guess.field[:-1])
