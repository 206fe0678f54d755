"""The document of a tab, and the pure functions that change it and take a change back.

It is plain JSON. The browser keeps it, so it outlasts a reload and a restart of the server.
"""

import json
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NotRequired, TypedDict

VERSION = 2
"""Raise it when the document changes shape: what an older page kept is then left unread."""
MOST_STEPS, MOST_HISTORY_LETTERS = 200, 1_500_000  # a browser gives a tab about 5 million

Path = tuple[str, ...]
Document = Mapping[str, Any]
"""`case` and `title` are below. Every other key belongs to the panel that declares its `Part`."""
Entry = dict[str, Any]
"""A disruption or a pin as a scenario file holds it, with an `id`. It is always valid."""


class CaseData(TypedDict):
    """All that a plan depends on. `settings` is the rest of the scenario, and may be invalid."""

    network: str  # a key of the library
    disruptions: list[Entry]
    pins: list[Entry]
    settings: dict[str, Any]


class Title(TypedDict):
    """`opened` changes whenever a scenario is opened. `saved` is a key and a revision."""

    name: str
    opened: str
    saved: NotRequired[tuple[str, int]]


class Step(TypedDict):
    """The values to put back. All that is typed in one `visit` to a field is one step."""

    values: list[tuple[Path, Any]]
    visit: str | None


class TabState(TypedDict):
    document: Document
    undo: list[Step]
    redo: list[Step]


SOLVE_JOB: Path = ("jobs", "solve")
_OPENED: tuple[Path, ...] = (("title",), ("frame",), ("view",))
_CORRECTIONS: tuple[Path, ...] = (("networks", "work", "edits"), ("networks", "work", "opened"))


def value_at(document: Document, path: Sequence[str]) -> Any:
    value: Any = document
    for key in path:
        value = None if value is None else value.get(key)
    return value


def with_value(document: Document, path: Sequence[str], value: Any) -> dict[str, Any]:
    """`None` removes the key."""
    key, *deeper = path
    inner = with_value(document.get(key) or {}, deeper, value) if deeper else value
    if value is None and (not deeper or key not in document):
        return {name: held for name, held in document.items() if name != key}
    return {**document, key: inner}


def changed(state: TabState, document: Document, visit: str | None = None) -> TabState:
    """The state with a new document. A change of the case is a step, and one of the view is not.

    A step also remembers the plan that was on display and, if a scenario is opened, the view.
    Where a guess is settled, it remembers that cell of the Networks page.
    """
    before, undo = state["document"], state["undo"]
    paths = [path for path in _case_paths(before, document) if _differs(before, document, path)]
    if _differs(before, document, ("title", "opened")):
        paths += _OPENED
    elif ("case", "network") in paths:
        paths += [leaf for path in _CORRECTIONS for leaf in _leaves(before, document, path)]
    if not paths:
        return {**state, "document": document}
    values = _values(before, [*paths, SOLVE_JOB])
    if visit and undo and undo[-1]["visit"] == visit and not state["redo"]:
        values, undo = values | {tuple(path): old for path, old in undo[-1]["values"]}, undo[:-1]
    step = Step(values=list(values.items()), visit=visit)
    return TabState(document=document, undo=_latest([*undo, step]), redo=[])


def undone(state: TabState) -> TabState:
    document, undo, redo = _travelled(state["document"], state["undo"], state["redo"])
    return TabState(document=document, undo=undo, redo=redo)


def redone(state: TabState) -> TabState:
    document, redo, undo = _travelled(state["document"], state["redo"], state["undo"])
    return TabState(document=document, undo=undo, redo=redo)


def _travelled(
    document: Document, ahead: list[Step], behind: list[Step]
) -> tuple[Document, list[Step], list[Step]]:
    if not ahead:
        return document, ahead, behind
    values = ahead[-1]["values"]
    back = Step(values=list(_values(document, (path for path, _ in values)).items()), visit=None)
    for path, value in values:
        document = with_value(document, path, value)
    return document, ahead[:-1], [*behind, back]


def _case_paths(*documents: Document) -> list[Path]:
    """Settings go one by one, so that a step holds no copy of a long past that it leaves alone."""
    keys = sorted({key for document in documents for key in document["case"]["settings"]})
    own: list[Path] = [("case", key) for key in ("network", "disruptions", "pins")]
    return [*own, *(("case", "settings", key) for key in keys)]


def _leaves(one: Document, other: Document, path: Path) -> list[Path]:
    """The paths of the single values below `path` that differ."""
    groups = [
        held for held in (value_at(one, path), value_at(other, path)) if isinstance(held, dict)
    ]
    if not groups:
        return [path] if _differs(one, other, path) else []
    keys = sorted({key for group in groups for key in group})
    return [leaf for key in keys for leaf in _leaves(one, other, (*path, key))]


def _differs(one: Document, other: Document, path: Path) -> bool:
    return bool(value_at(one, path) != value_at(other, path))


def _values(document: Document, paths: Iterable[Sequence[str]]) -> dict[Path, Any]:
    return {tuple(path): value_at(document, path) for path in paths}


def _latest(steps: list[Step]) -> list[Step]:
    """As many as fit, and the last in any case."""
    kept, letters = 0, 0
    for step in reversed(steps[-MOST_STEPS:]):
        if (letters := letters + len(json.dumps(step))) > MOST_HISTORY_LETTERS and kept:
            break
        kept += 1
    return steps[-kept:]
