"""What the panels of the Training page share.

A trainee's page holds only keys, and what is drawn from the news so far.
"""

import secrets
from collections.abc import Sequence
from typing import Any, TypedDict

from dash import dcc, html

from components.dashboard import old_state as state

ROOT = "training"
OPEN = f"attempt-v{state.VERSION}"  # the key of the attempt on display
MINE = "training-attempts-v1"  # the keys of this browser's attempts, the latest first
TAUGHT = "training-classes-v1"  # the secrets of this browser's classes, likewise
INVITED, WATCHED = f"invited-v{state.VERSION}", f"watched-v{state.VERSION}"
CHANGED = "training-changed"  # asks for a fresh look at the attempt
MOMENT, LOG, REPLAYED = "training-moment", "training-log", "training-replayed"
TRAIN, POINTED = "order-train", "order-pointed"
REMEMBERED = 30


class DrillMoment(TypedDict):
    """It changes with each minute on the clock, each piece of news, and each order."""

    key: str
    minute: int
    news: int
    orders: int
    is_over: bool


def stores() -> list[dcc.Store]:
    return [
        *(dcc.Store(id=id_, storage_type="session") for id_ in (OPEN, INVITED, WATCHED)),
        *(dcc.Store(id=id_, storage_type="local") for id_ in (MINE, TAUGHT)),
        *(dcc.Store(id=id_) for id_ in (CHANGED, MOMENT, LOG, REPLAYED, POINTED)),
    ]


def look_again() -> None:
    state.put(CHANGED, secrets.token_hex(4))


def remember(store: str, key: str, known: Sequence[str] | None) -> None:
    state.put(store, [key, *(each for each in known or () if each != key)][:REMEMBERED])


def heading(title: str, *tools: Any) -> html.Div:
    return html.Div([html.H2(title), *tools], className="section-head")
