"""Commands: the only way in which a tab's document changes.

A command is a function of a `Tab` and of arguments that fit in JSON. Buttons, controls and
scripts send it by name. assets/scripts/document.js keeps it until the server has answered, so
commands are carried out in order, whatever happens to the connection.
"""

import json
import logging
from collections.abc import Callable
from typing import Any, NamedTuple, NotRequired, TypedDict

from dash import ClientsideFunction, Dash, State, dcc

from components.dashboard.state.document import Path, TabState, changed, redone, undone
from components.dashboard.state.tab import Effects, Tab
from components.services.workspace import Workspace
from components.text.problems import summary
from solver.model.errors import InputError

WENT_WRONG = "Something went wrong. Your scenario is kept, and the server's log has the details."
COMMANDS: dict[str, "Command"] = {}
TRIGGERED: dict[str, list[str]] = {}
TRIGGERS = "command-triggers"


class Sent(TypedDict):
    """`visit` is the same for all that is typed before the keyboard leaves a field."""

    id: str
    name: str
    arguments: NotRequired[dict[str, Any]]
    visit: NotRequired[str | None]


class Outcome(NamedTuple):
    state: TabState
    effects: Effects


class Command:
    def __init__(self, function: Callable[..., None]) -> None:
        self.name, self.function = function.__name__, function

    def __call__(self, tab: Tab, *arguments: Any, **named: Any) -> None:
        self.function(tab, *arguments, **named)

    def on_click(self, **arguments: Any) -> dict[str, Any]:
        """The attributes of a button that sends it. A double click sends it once."""
        return {"data-command": json.dumps([self.name, arguments])}

    def on_every_click(self, **arguments: Any) -> dict[str, Any]:
        """The same for a button that is meant to be clicked in quick succession."""
        return {**self.on_click(**arguments), "data-repeats": ""}

    def on_confirmed_click(self, question: str, **arguments: Any) -> dict[str, Any]:
        """The same for what cannot be undone: the browser asks first."""
        return {**self.on_click(**arguments), "data-asks": question}

    def on_enter(self, **arguments: Any) -> dict[str, Any]:
        """The attributes of an element in whose text boxes Enter sends it."""
        return {"data-enter": json.dumps([self.name, arguments])}

    def on_change(self, app: Dash, trigger: Any, *states: Any) -> None:
        """Send it when a property such as `clickData` gets a value.

        The values of the `Input` and of the `State`s are its arguments, in that order.
        """
        names = self.function.__code__.co_varnames[1 : 2 + len(states)]
        TRIGGERED[self.name] = list(names)
        function = ClientsideFunction("commands", "triggered")
        named = State({TRIGGERS: self.name}, "data")
        app.clientside_callback(function, trigger, *states, named, prevent_initial_call=True)


def trigger_stores() -> list[dcc.Store]:
    """They tell the browser which command, with which arguments, a property stands for."""
    return [dcc.Store(id={TRIGGERS: name}, data=[name, names]) for name, names in TRIGGERED.items()]


def command(function: Callable[..., None]) -> Command:
    """Makes a command of a function. Its name must be the only such in the dashboard."""
    made = Command(function)
    if COMMANDS.setdefault(made.name, made) is not made:
        raise ValueError(f"there are two commands named {made.name}")
    return made


def bound(path: Path, unset: Any = None, sends: Command | None = None) -> dict[str, str]:
    """The id of a control that shows the value at `path`, or else `unset`. Give it no `value`.

    The user's change is put there or, with `sends`, goes to that command as `value`.
    A key of the path may be an index, such as "0" or "-1", if a command is sent.
    """
    name = sends.name if sends else ""
    return {"path": json.dumps(path), "unset": json.dumps(unset), "sends": name}


def bound_picker(path: Path, unset: Any = None, sends: Command | None = None) -> dict[str, str]:
    """The same for a `picker`, which gets its value only once its options have that."""
    return {**bound(path, unset, sends), "picker": ""}


@command
def set_value(tab: Tab, path: list[str], value: Any) -> None:
    tab.set(tuple(path), value)


@command
def undo(tab: Tab) -> None:
    _travel(tab, undone)


@command
def redo(tab: Tab) -> None:
    _travel(tab, redone)


def _travel(tab: Tab, way: Callable[[TabState], TabState]) -> None:
    """A solve that is left behind stops, and keeps its best plan for the way back."""
    if (state := way(tab.state))["document"] != tab.document:
        tab.stop_solving()
        tab.state, tab.document, tab.effects["problem"] = state, state["document"], ""


def carried_out(workspace: Workspace, state: TabState, sent: Sent) -> Outcome:
    """A command that fails changes nothing, and says why. An edit clears the last such message."""
    tab = Tab(workspace, state, sent["id"])
    try:
        COMMANDS[sent["name"]](tab, **sent.get("arguments", {}))
    except Exception as error:  # or the commands behind this one would wait for ever
        return Outcome(state, Effects(problem=problem_text(error)))
    if not tab.is_undoable:
        return Outcome({**tab.state, "document": tab.document}, tab.effects)
    after = changed(tab.state, tab.document, sent.get("visit"))
    is_edit = any(tab.document.get(key) != state["document"].get(key) for key in ("case", "jobs"))
    return Outcome(after, Effects(problem="") | tab.effects if is_edit else tab.effects)


def problem_text(error: Exception) -> str:
    if isinstance(error, InputError):
        return summary(error)
    logging.getLogger(__name__).error("The dashboard met an error", exc_info=error)
    return WENT_WRONG
