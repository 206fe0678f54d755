"""Asks for a name before saving or renaming, and asks again before anything is thrown away."""

from typing import Any, Literal, NamedTuple

from dash import Dash, Output, html, no_update

from components.dashboard.controls import button, field, text_box
from components.dashboard.shell.dialog import dialog
from components.dashboard.shell.form_problem import FormProblem
from components.dashboard.state.commands import bound, command
from components.dashboard.state.network_work import Work
from components.dashboard.state.parts import STORED, Part
from components.dashboard.state.tab import Tab
from components.services.imports.corrections import EditedNetwork
from components.services.library import Library
from components.services.workspace import OPENING_NETWORK, Workspace

DIALOG, TEXT, NAME_BOX, YES = "ask", "ask-text", "ask-name-box", "ask-yes"
ASKED, NAME = Part("networks", "asked"), Part("networks", "name")
PROBLEM = FormProblem("ask-problem", ASKED, NAME)
Action = Literal["save", "rename", "delete", "discard"]


class Question(NamedTuple):
    """Without a `name` to edit, it asks whether to throw something away."""

    title: str
    text: str
    verb: str
    name: str | None = None


def layout() -> Any:
    name = field("Name", text_box(bound(NAME.path), autofocus=True))
    cancel = button("Cancel", **close_question.on_click())
    return dialog(
        DIALOG,
        "",
        close_question,
        html.P(id=TEXT),
        html.Div(name, id=NAME_BOX, **agree_about_network.on_enter()),
        PROBLEM.layout(),
        html.Div([cancel, button("", YES, **agree_about_network.on_click())], className="actions"),
    )


def register(app: Dash, workspace: Workspace) -> None:
    PROBLEM.register(app)

    @app.callback(
        Output(DIALOG, "is_open"),
        *(Output(id_, "children") for id_ in (f"{DIALOG}-title", TEXT, YES)),
        Output(YES, "className"),
        Output(NAME_BOX, "hidden"),
        ASKED.input,
    )
    def show(asked: dict[str, Any] | None) -> list[Any]:
        if asked is None:
            return [False, *[no_update] * 5]
        *words, name = asked["question"]
        return [True, *words, f"btn btn-sm btn-{'primary' if name else 'danger'}", not name]


@command
def ask_about_network(tab: Tab, action: Action) -> None:
    work = Work.of(tab)
    draft = (work.sound_draft if action == "save" else work.draft)(tab.workspace)
    question = _question(tab.workspace.library, action, draft)
    tab.set(ASKED, {"action": action, "key": work.shown, "question": question, "id": tab.id})
    tab.set(NAME, question.name)
    tab.effects["problem"] = ""


@command
def close_question(tab: Tab) -> None:
    tab.set(ASKED, None)


@command
def agree_about_network(tab: Tab) -> None:
    work, asked = Work.of(tab), tab.get(ASKED, {})
    with PROBLEM.explained(tab):
        if asked.get("key") == work.shown:  # or it is gone, and another has taken its place
            _carry_out(tab.workspace, asked["action"], tab.get(NAME, ""), work)
            work.put(tab)
        tab.set(STORED, tab.id)
        close_question(tab)


def _question(library: Library, action: Action, draft: EditedNetwork) -> Question:
    name, saved = library.title(draft.base), library.store.find(draft.base)
    if action == "rename":
        return Question("Rename the network", "", "Rename", name)
    if action == "delete":
        text = "It goes for everyone who uses this server. This cannot be undone."
        return Question(f"Delete “{name}”?", text, "Delete")
    if action == "discard" and draft.edits:
        return Question(f"Undo all your changes to “{name}”?", "They have not been saved.", "Undo")
    if action == "discard":
        return Question(f"Discard “{name}”?", "It has not been saved.", "Discard")
    if saved and draft.edits:
        text = "Keep the name to update the saved network, or change it to save a copy."
        return Question("Save your changes", text, "Save", name)
    text = "It is kept after a restart, for everyone who uses this server."
    if library.is_kept(draft.base):
        return Question("Save a copy", text, "Save", library.free_name(f"{name} copy"))
    return Question("Save the network", text, "Save", library.free_name(name))


def _carry_out(workspace: Workspace, action: Action, name: str, work: Work) -> None:
    library, base = workspace.library, work.shown
    if action == "save":
        draft = work.sound_draft(workspace)
        work.replace(base, library.save(name, base, draft.key, draft.network, draft.report))
    elif action == "rename":
        library.store.rename(base, name)
    elif action == "discard" and work.draft(workspace).edits:
        work.forget_edits(base)
    else:
        if action == "delete":
            library.store.delete(base)
        work.forget_edits(base)
        work.imports.pop(base, None)
        work.shown = OPENING_NETWORK
