"""What one tab has on the Networks page. It lives in that tab, and outlasts a reload."""

from typing import TypedDict

from dash import State, dcc

from components.dashboard import state
from components.services.imports.corrections import Draft, Edits
from components.services.workspace import OPENING_NETWORK, Workspace

DESK = f"network-desk-v{state.VERSION}"
EDITS = f"network-edits-v{state.VERSION}"
ON_DISPLAY = "network-on-display"
CONTEXT = (State(DESK, "data"), State(EDITS, "data"))

AllEdits = dict[str, Edits]
"""By the key of the network that they were typed over."""


class Desk(TypedDict):
    """`shown` is a key of the library, `imports` gives the import that made each key, and
    `failed` is the last import if it came to nothing.
    """

    shown: str | None
    imports: dict[str, str]
    failed: str | None


def stores() -> list[dcc.Store]:
    empty = Desk(shown=None, imports={}, failed=None)
    return [
        dcc.Store(id=DESK, data=dict(empty), storage_type="session"),
        dcc.Store(id=EDITS, data={}, storage_type="session"),
        dcc.Store(id=ON_DISPLAY),
    ]


def show(desk: Desk, key: str | None) -> None:
    state.put(DESK, {**desk, "shown": key, "failed": None})


def replace(desk: Desk, edits: AllEdits, old: str, new: str | None) -> None:
    """Show `new`, or else a sample, in place of `old`, whose edits are saved or given up."""
    imports = {key: job for key, job in desk["imports"].items() if key != old}
    if new and old in desk["imports"]:
        imports[new] = desk["imports"][old]
    state.put(EDITS, {key: typed for key, typed in edits.items() if key != old})
    show({**desk, "imports": imports}, new or OPENING_NETWORK)


def sound_draft(workspace: Workspace, desk: Desk, edits: AllEdits) -> Draft:
    base = desk["shown"] or ""
    return workspace.corrections.sound_draft(base, edits.get(base))
