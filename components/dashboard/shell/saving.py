"""Saving, renaming and deleting scenarios. What cannot be brought back is asked about first."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Literal, TypedDict

from components.dashboard.shell.opening import SAVING
from components.dashboard.state.commands import command
from components.dashboard.state.parts import STORED, TITLE, VIEW, Part
from components.dashboard.state.tab import Tab
from components.text.problems import summary
from solver.model.errors import InputError
from solver.store import CaseContent, SavedCase

NAME, NEW_NAME = SAVING / "name", SAVING / "new_name"
STEP = Part(*SAVING.path, "step")
ANSWER = ".saving [data-answer]"


class Step(TypedDict, total=False):
    """What the dialog has last done or asks now, about the saved scenario at `key`."""

    kind: Literal["open", "saved", "replace", "rename", "delete"]
    key: str
    revision: int
    problem: str


@command
def open_saving(tab: Tab) -> None:
    tab.set(SAVING, {"name": tab.get(TITLE / "name"), "step": Step(kind="open")})


@command
def close_saving(tab: Tab) -> None:
    tab.set(SAVING, None)


@command
def save_scenario(tab: Tab, page: str | None = None, over: tuple[str, int] | None = None) -> None:
    """`over` is the key and revision that the user has agreed to replace.

    A plan that is out of date is not saved, because it does not answer this scenario.
    """
    cases, name = tab.workspace.cases, tab.get(NAME, "")
    with _explained(tab):
        scenario, result = tab.case.valid_scenario(), tab.current_result()
        earlier = cases.named(tab.case.key, name)
        if earlier and not _may_replace(tab, earlier, over):
            tab.set(STEP, Step(kind="replace", key=earlier.key, revision=earlier.revision))
            tab.focus(ANSWER)
            return
        view = {**tab.get(VIEW, {}), "page": page, "frame": tab.frame_in_sight}
        content = CaseContent(tab.case.key, scenario, result and result.plan, view)
        saved = cases.save(name, content, earlier)
        tab.set(TITLE / "name", saved.name)
        tab.set(TITLE / "saved", (saved.key, saved.revision))
        _changed(tab, Step(kind="saved", key=saved.key))


@command
def ask_about_saved(tab: Tab, kind: Literal["open", "rename", "delete"], key: str = "") -> None:
    """The kind "open" takes the question back."""
    tab.set(STEP, Step(kind=kind, key=key))
    tab.set(NEW_NAME, saved.name if (saved := tab.workspace.cases.find(key)) else None)
    tab.focus({"open": ".saving input", "rename": ".saving li input", "delete": ANSWER}[kind])


@command
def rename_saved(tab: Tab, key: str) -> None:
    with _explained(tab):
        name = tab.workspace.cases.rename(key, tab.get(NEW_NAME, "")).name
        if tab.get(TITLE / "saved", [None])[0] == key:
            tab.set(TITLE / "name", name)
            tab.set(NAME, name)
        _changed(tab, Step(kind="open"))


@command
def delete_saved(tab: Tab, key: str) -> None:
    tab.workspace.cases.delete(key)
    _changed(tab, Step(kind="open"))


def _may_replace(tab: Tab, saved: SavedCase, agreed: tuple[str, int] | None) -> bool:
    """Unasked, only what this tab has opened or saved, and no plan."""
    own = tab.get(TITLE / "saved") if saved.cost is None else None
    return (saved.key, saved.revision) == tuple(agreed or own or ())


def _changed(tab: Tab, step: Step) -> None:
    tab.set(STEP, step)
    tab.set(STORED, tab.id)
    tab.focus(".saving input")


@contextmanager
def _explained(tab: Tab) -> Iterator[None]:
    """In the dialog, beside the name that is to be corrected."""
    try:
        yield
    except InputError as error:
        step: Step = tab.get(STEP, {})
        kept = step if step.get("kind") == "rename" else Step(kind="open")
        tab.set(STEP, {**kept, "problem": summary(error)})
