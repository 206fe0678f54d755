"""Asks for a name before saving or renaming, and asks again before anything is thrown away."""

from itertools import count
from typing import Any, TypedDict

import dash_bootstrap_components as dbc
from dash import Dash, Input, Output, State, ctx, dcc, html, set_props

from components.dashboard import old_state as state
from components.dashboard.controls import button, field, text_box
from components.dashboard.networks import shared
from components.dashboard.networks.overview import DELETE, DISCARD, RENAME, SAVE
from components.dashboard.networks.shared import AllEdits, PageState
from components.dashboard.shell import message
from components.services.imports.corrections import EditedNetwork
from components.services.library import Library
from components.services.workspace import Workspace
from solver.model.errors import InputError

DIALOG, TITLE, TEXT, PROBLEM = (f"ask-{part}" for part in ("dialog", "title", "text", "problem"))
NAME, NAME_BOX, YES, NO = (f"ask-{part}" for part in ("name", "name-box", "yes", "no"))
ASKED = "ask-about"  # the id of the button that opened it


class DialogText(TypedDict):
    """Without a `name` to edit, it asks whether to throw something away."""

    title: str
    text: str
    name: str | None
    verb: str


def layout() -> html.Div:
    body = [
        html.H2(id=TITLE),
        html.P(id=TEXT),
        html.Div(field("Name", text_box(NAME, autofocus=True)), id=NAME_BOX),
        html.Div(id=PROBLEM, role="alert", className="problem"),
        html.Div([button("Cancel", NO), button("", YES)], className="actions"),
    ]
    dialog = dbc.Modal(body, id=DIALOG, centered=True, fade=False, labelledby=TITLE)
    return html.Div([dialog, dcc.Store(id=ASKED)], hidden=True)


def register(app: Dash, workspace: Workspace) -> None:
    context = dict(zip(("own", "edits"), shared.CONTEXT, strict=True))
    app.clientside_callback(
        "() => false", Output(DIALOG, "is_open"), Input(NO, "n_clicks"), prevent_initial_call=True
    )

    @app.callback(
        inputs={"_": [Input(id_, "n_clicks") for id_ in (SAVE, RENAME, DELETE, DISCARD)]},
        state=context,
        prevent_initial_call=True,
    )
    def ask(_: list[int], own: PageState, edits: AllEdits) -> None:
        base, asked = own["shown"] or "", ctx.triggered_id
        if asked == SAVE:
            shared.sound_draft(workspace, own, edits)
        draft = workspace.corrections.draft(base, edits.get(base))
        _show(_question(workspace.library, asked, draft))
        state.put(ASKED, asked)
        message.clear()

    @app.callback(
        inputs={"_": [Input(YES, "n_clicks"), Input(NAME, "n_submit")]},
        state={"asked": State(ASKED, "data"), "name": State(NAME, "value"), **context},
        prevent_initial_call=True,
        running=[(Output(YES, "disabled"), True, False)],
    )
    def answer(_: Any, asked: str, name: str | None, own: PageState, edits: AllEdits) -> None:
        try:
            _carry_out(workspace, asked, name or "", own, edits)
        except InputError as error:
            set_props(PROBLEM, {"children": message.summary(error)})
        else:
            set_props(DIALOG, {"is_open": False})


def _question(library: Library, asked: str, draft: EditedNetwork) -> DialogText:
    name, saved = library.title(draft.base), library.store.find(draft.base)
    if asked == RENAME:
        return DialogText(title="Rename the network", text="", name=name, verb="Rename")
    if asked == DELETE:
        text = "It goes for everyone who uses this server. This cannot be undone."
        return DialogText(title=f"Delete “{name}”?", text=text, name=None, verb="Delete")
    if asked == DISCARD:
        title = f"Undo all your changes to “{name}”?" if draft.edits else f"Discard “{name}”?"
        text = "They have not been saved." if draft.edits else "It has not been saved."
        return DialogText(
            title=title, text=text, name=None, verb="Undo" if draft.edits else "Discard"
        )
    if saved and draft.edits:
        text = "Keep the name to update the saved network, or change it to save a copy."
        return DialogText(title="Save your changes", text=text, name=name, verb="Save")
    is_copy = bool(saved) or draft.base in library.samples
    return DialogText(
        title="Save a copy" if is_copy else "Save the network",
        text="It is kept after a restart, for everyone who uses this server.",
        name=_free_name(library, f"{name} copy" if is_copy else name),
        verb="Save",
    )


def _free_name(library: Library, wanted: str) -> str:
    taken = {saved.name.casefold() for saved in library.store.latest()}
    names = (wanted if number == 1 else f"{wanted} {number}" for number in count(1))
    return next(name for name in names if name.casefold() not in taken)


def _show(question: DialogText) -> None:
    throws_away = question["name"] is None
    css = f"btn btn-sm {'btn-danger' if throws_away else 'btn-primary'}"
    set_props(TITLE, {"children": question["title"]})
    set_props(TEXT, {"children": question["text"]})
    set_props(NAME, {"value": question["name"] or ""})
    set_props(NAME_BOX, {"hidden": throws_away})
    set_props(YES, {"children": question["verb"], "className": css})
    set_props(PROBLEM, {"children": None})
    set_props(DIALOG, {"is_open": True})


def _carry_out(
    workspace: Workspace, asked: str, name: str, own: PageState, edits: AllEdits
) -> None:
    library, base = workspace.library, own["shown"] or ""
    if asked == SAVE:
        draft = shared.sound_draft(workspace, own, edits)
        key = library.save(name, base, draft.key, draft.network, draft.report)
        shared.replace(own, edits, base, key)
    elif asked == RENAME:
        library.store.rename(base, name)
        shared.show(own, base)
    elif asked == DELETE:
        library.store.delete(base)
        shared.replace(own, edits, base, None)
    else:
        has_edits = workspace.corrections.draft(base, edits.get(base)).edits
        shared.replace(own, edits, base, base if has_edits else None)
