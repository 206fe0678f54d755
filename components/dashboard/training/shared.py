"""What the panels of the Training page share.

A trainee's page holds only keys, and what is drawn from the news so far.
"""

from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypedDict
from urllib.parse import parse_qs

from dash import Input, dcc, html

from components.dashboard.state.parts import ADDRESS, Part
from components.dashboard.state.tab import Tab
from components.services.classroom import DrillSession
from components.services.workspace import Workspace
from solver.model.errors import InputError
from solver.workflows.training.attempt import Attempt

ROOT = "training"
OPEN = Part("training", "open")
CHANGED = Part("training", "changed")  # asks for a fresh look at what the server holds
ORDER, CHART = Part("training", "order"), Part("training", "chart")
TRAIN, STATION = Part(*ORDER / "train"), Part(*ORDER / "station")
MINE = "training-attempts-v1"  # the keys of this browser's attempts, the latest first
TAUGHT = "training-classes-v1"  # the secrets of this browser's classes, likewise
MOMENT, REPLAYED = "training-moment", "training-replayed"
GONE_ATTEMPT = "training-gone"  # the key of an attempt that was deleted while it was open
LINK = Input(ADDRESS, "search")


class OpenAttempt(TypedDict):
    """`link` is the key of the class whose link it was opened under."""

    key: str
    link: str | None


class DrillMoment(TypedDict):
    """It changes with each minute on the clock, each piece of news, each order and each hint."""

    key: str
    minute: int
    news: int
    orders: int
    hints: int
    is_over: bool


def stores() -> list[dcc.Store]:
    return [
        *(dcc.Store(id=id_, storage_type="local") for id_ in (MINE, TAUGHT)),
        *(dcc.Store(id=id_) for id_ in (MOMENT, REPLAYED, GONE_ATTEMPT)),
    ]


def invited_to(search: str | None) -> str | None:
    """The class whose link is in the address. The tab then shows its drill and nothing else."""
    return next(iter(parse_qs((search or "").lstrip("?")).get("drill", ())), None)


def look_again(tab: Tab) -> None:
    tab.set(CHANGED, tab.id)


def session_of(workspace: Workspace, opened: OpenAttempt | None) -> DrillSession | None:
    with suppress(InputError):  # its class or its network has been deleted
        return workspace.classroom.session(opened["key"]) if opened else None
    return None


def open_session(tab: Tab) -> DrillSession | None:
    """If there is none any more, the page looks again, and so finds out."""
    if (session := session_of(tab.workspace, tab.get(OPEN))) is None:
        look_again(tab)
    return session


def change(tab: Tab, step: Callable[[DrillSession, float], Attempt]) -> DrillSession | None:
    """Of the open attempt, if there is one."""
    if (session := open_session(tab)) is None:
        return None
    look_again(tab)
    return tab.workspace.classroom.change(session.saved.key, step)


def paused(session: DrillSession, real: float) -> Attempt:
    return session.attempt.paced(real, is_running=False)


def heading(title: str, *tools: Any) -> html.Div:
    return html.Div([html.H2(title), *tools], className="section-head")
