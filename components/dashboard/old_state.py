"""TEMPORARY: read-only copies of the document, for panels that do not use `state` yet."""

import secrets
from typing import Any, NotRequired, TypedDict

from dash import ctx, set_props

from components.figures.frame import Frame, opening_frame
from solver.model.clock import parse_clock
from solver.model.errors import InputError
from solver.model.network import Network
from solver.model.scenario import Scenario
from solver.model.scenario.closures import validate_scenario
from solver.model.scenario.disruptions import Disruption

VERSION = 1
"""Raise it when a kept store changes shape: what an older page kept is then left unread."""

CASE = f"case-v{VERSION}"
DISRUPTIONS = f"disruptions-v{VERSION}"
SETTINGS = f"settings-v{VERSION}"
FRAME = f"frame-v{VERSION}"
JOBS = f"jobs-v{VERSION}"
IMPORT = f"import-v{VERSION}"  # assets/networks.js names it too
SHOWN = "shown-plan"  # the name that the workspace gave the plan on display
LISTED = "listed-plan"  # the name of the plan that the panels have received
VIEWPORT = "viewport"
ADDRESS = "address"  # its hash says which page is on display
WHAT_IF, COMPARE, PASSENGERS, DURATION = "#what-if", "#compare", "#passengers", "#duration"
RESOURCES, TRAINING, BOOK, NETWORKS = "#stock-and-crew", "#training", "#book", "#networks"
PAGES = {
    WHAT_IF: "What-if",
    COMPARE: "Compare",
    PASSENGERS: "Passengers",
    DURATION: "Duration",
    RESOURCES: "Stock & crew",
    TRAINING: "Training",
    BOOK: "Book",
    NETWORKS: "Networks",
}

Entries = list[dict[str, Any]]
"""The disruptions as a scenario file holds them. They are always valid."""
Settings = dict[str, Any]
"""The rest of the scenario file, as the user typed it. It may be invalid."""


class TabCase(TypedDict):
    """`network` is a key of the library. `opened` changes whenever a scenario is opened.

    A `saved` case has its key and revision here, and the `station` of its view.
    """

    network: str
    name: str
    opened: str
    saved: NotRequired[tuple[str, int]]
    station: NotRequired[str | None]


class Jobs(TypedDict):
    """The plan of the `previous` job stays on display until the `current` one has its own."""

    current: str | None
    previous: str | None


class RunningImport(TypedDict):
    """The import under way, and the key of the earlier try that it `replaces`."""

    id: str
    replaces: str | None


def opened(
    key: str, network: Network, name: str, scenario: Scenario, job: str | None = None
) -> dict[str, Any]:
    """The content of each kept store for a newly opened scenario."""
    settings = scenario.to_dict()
    return {
        DISRUPTIONS: settings.pop("disruptions"),
        SETTINGS: settings,
        FRAME: opening_frame(network, scenario.disruptions),
        JOBS: Jobs(current=job, previous=None),
        CASE: TabCase(network=key, name=name, opened=secrets.token_hex(6)),
    }


STORES = (CASE, DISRUPTIONS, SETTINGS, FRAME, JOBS, VIEWPORT)


def put(store: str, data: Any) -> None:
    """Change a store from within a callback."""
    set_props(store, {"data": data})


def go_to(page: str) -> None:
    set_props(ADDRESS, {"hash": page})


def point_at(frame: Frame | None) -> None:
    """A frame that says nothing of the line filter keeps that of the callback's own frame."""
    if frame is not None:
        lines = (ctx.states.get(f"{FRAME}.data") or {}).get("lines")
        put(FRAME, {"lines": lines, **frame} if lines else frame)


def was_clicked() -> bool:
    """Dash also calls back when a list of buttons is merely drawn."""
    return any(trigger["value"] for trigger in ctx.triggered)


def clock_of(settings: Settings) -> int | None:
    """Until when the past is fixed."""
    return parse_clock(past["until"]) if (past := settings.get("past")) else None


def read_disruptions(entries: Any) -> tuple[Disruption, ...]:
    return Scenario(disruptions=entries).disruptions


def as_entries(*disruptions: Disruption) -> Entries:
    return Scenario(disruptions=disruptions).to_dict()["disruptions"]


def read_scenario(network: Network, entries: Entries, settings: Settings) -> Scenario:
    scenario = Scenario(**settings, disruptions=read_disruptions(entries))
    validate_scenario(network, scenario)
    return scenario


def scenario_if_valid(network: Network, entries: Entries, settings: Settings) -> Scenario | None:
    try:
        return read_scenario(network, entries, settings)
    except InputError:
        return None
