"""The list of networks: this tab's unsaved ones, the saved ones, and the samples."""

from typing import Any

from dash import ALL, Dash, Input, ctx, html

from components.dashboard import old_state as state
from components.dashboard.networks import shared
from components.dashboard.networks.shared import AllEdits, PageState
from components.dashboard.shell import message
from components.services.library import Library
from components.services.workspace import Workspace
from components.text.words import counted

SHELF, PICK = "network-shelf", "show-network"


def layout() -> html.Div:
    return html.Div(id=SHELF)


def contents(library: Library, own: PageState, edits: AllEdits) -> list[Any]:
    def card(key: str, title: str, detail: str) -> html.Button:
        changed = [html.Em("Changed")] if edits.get(key) else []
        return html.Button(
            [html.Strong([html.Span(title), *changed]), html.Small(detail)],
            id={PICK: key},
            className="network-card",
            title=title,
            **{"aria-current": str(key == own["shown"]).lower()},  # type: ignore[arg-type]
        )

    saved = {each.key: each for each in library.store.latest()}
    mine = dict.fromkeys([*own["imports"], *filter(edits.get, edits), own["shown"] or ""])
    unsaved = [key for key in mine if key not in {*saved, *library.samples} and library.has(key)]
    groups: dict[str, list[Any]] = {
        "Not saved": [card(key, library.title(key), _unsaved(library, key)) for key in unsaved],
        "Saved": [card(key, at.name, size(at.stations, at.trains)) for key, at in saved.items()]
        or [html.P("Networks that you save are kept here.", className="hint empty")],
        "Samples": [card(key, at.title, at.summary) for key, at in library.samples.items()],
    }
    return [
        html.Div([html.Div(html.H2(title), className="section-head"), *cards])
        for title, cards in groups.items()
        if cards
    ]


def size(stations: int, trains: int) -> str:
    return f"{counted(stations, 'station')}, {counted(trains, 'train')}"


def register(app: Dash, workspace: Workspace) -> None:
    @app.callback(Input({PICK: ALL}, "n_clicks"), shared.CONTEXT[0], prevent_initial_call=True)
    def pick(_: list[int], own: PageState) -> None:
        if state.was_clicked():
            shared.show(own, ctx.triggered_id[PICK])
            message.clear()


def _unsaved(library: Library, key: str) -> str:
    if library.store.find(key):
        return "An earlier version"
    network = library.network(key)
    return size(len(network.stations), len(network.trains))
