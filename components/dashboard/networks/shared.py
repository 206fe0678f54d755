"""What one tab has on the Networks page. It lives in that tab, and outlasts a reload."""

from typing import TypedDict

from dash import State, dcc

from components.dashboard import old_state as state
from components.services.imports.corrections import EditedNetwork, Edits
from components.services.workspace import OPENING_NETWORK, Workspace

PAGE_STATE = f"network-desk-v{state.VERSION}"
EDITS = f"network-edits-v{state.VERSION}"
ON_DISPLAY = "network-on-display"
CONTEXT = (State(PAGE_STATE, "data"), State(EDITS, "data"))

AllEdits = dict[str, Edits]
"""By the key of the network that they were typed over."""


class PageState(TypedDict):
    """`shown` is a key of the library, `imports` gives the import that made each key, and
    `failed` is the last import if it came to nothing.
    """

    shown: str | None
    imports: dict[str, str]
    failed: str | None


def stores() -> list[dcc.Store]:
    empty = PageState(shown=None, imports={}, failed=None)
    return [
        dcc.Store(id=PAGE_STATE, data=dict(empty), storage_type="session"),
        dcc.Store(id=EDITS, data={}, storage_type="session"),
        dcc.Store(id=ON_DISPLAY),
    ]


def show(page: PageState, key: str | None) -> None:
    state.put(PAGE_STATE, {**page, "shown": key, "failed": None})


def replace(page: PageState, edits: AllEdits, old: str, new: str | None) -> None:
    """Show `new`, or else a sample, in place of `old`, whose edits are saved or given up."""
    imports = {key: job for key, job in page["imports"].items() if key != old}
    if new and old in page["imports"]:
        imports[new] = page["imports"][old]
    state.put(EDITS, {key: typed for key, typed in edits.items() if key != old})
    show({**page, "imports": imports}, new or OPENING_NETWORK)


def sound_draft(workspace: Workspace, page: PageState, edits: AllEdits) -> EditedNetwork:
    base = page["shown"] or ""
    return workspace.corrections.sound_draft(base, edits.get(base))
