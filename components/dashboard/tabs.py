"""Tabs that work by keyboard, and whose choice is in the document. See assets/scripts/tabs.js."""

import json
from typing import Any, NamedTuple

from dash import html

from components.dashboard.state.document import Path


class Pane(NamedTuple):
    """`key` is what the document holds while it is chosen."""

    key: str
    label: str
    content: Any
    hidden: bool = False


def tabs(id_: str, label: str, path: Path, *panes: Pane) -> list[html.Div]:
    """The row of tabs, and their panes. Until one is chosen, or while that one is hidden, the
    first that is not hidden is shown."""
    named: dict[str, Any] = {"aria-label": label, "data-path": json.dumps(path)}
    row = [_tab(id_, pane) for pane in panes]
    return [
        html.Div(row, id_, role="tablist", className="nav nav-tabs", **named),
        html.Div([_pane(id_, pane) for pane in panes], className="tab-content"),
    ]


def tab_id(tabs_id: str, key: str) -> str:
    """For a callback that writes a tab's label, as `children`, or its `hidden`."""
    return f"{tabs_id}-{key}"


def _tab(id_: str, pane: Pane) -> html.Button:
    own = tab_id(id_, pane.key)
    more: dict[str, Any] = {"aria-controls": f"{own}-pane", "data-key": pane.key}
    return html.Button(
        pane.label, own, role="tab", className="nav-link", hidden=pane.hidden, **more
    )


def _pane(id_: str, pane: Pane) -> html.Div:
    own = tab_id(id_, pane.key)
    named: dict[str, Any] = {"aria-labelledby": own}
    return html.Div(pane.content, f"{own}-pane", role="tabpanel", className="tab-pane", **named)
