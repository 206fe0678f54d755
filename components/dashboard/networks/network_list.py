"""The list of networks: this tab's unsaved ones, the saved ones, and the samples."""

from typing import Any

from dash import html

from components.dashboard.state.commands import command
from components.dashboard.state.network_work import Work
from components.dashboard.state.tab import Tab
from components.services.library import Library
from components.text.words import counted

SHELF = "network-shelf"


def layout() -> html.Div:
    return html.Div(id=SHELF)


def contents(library: Library, work: Work) -> list[Any]:
    def card(key: str, title: str, detail: str) -> html.Button:
        current: dict[str, Any] = {"aria-current": str(key == work.shown).lower()}
        changed = [html.Em("Changed")] if work.edits.get(key) else []
        return html.Button(
            [html.Strong([html.Span(title), *changed]), html.Small(detail)],
            id={"network-card": key},  # so that it keeps the keyboard when the list is drawn
            className="network-card",
            title=title,
            **show_network.on_click(key=key),
            **current,
        )

    saved = {each.key: each for each in library.store.latest()}
    mine = dict.fromkeys([*work.imports, *filter(work.edits.get, work.edits), work.shown])
    unsaved = [key for key in mine if key not in {*saved, *library.samples} and library.has(key)]
    groups: dict[str, list[Any]] = {
        "Not saved": [card(key, library.title(key), _unsaved(library, key)) for key in unsaved],
        "Saved": [card(key, at.name, size(at.stations, at.trains)) for key, at in saved.items()]
        or [html.P("Networks that you save are kept here.", className="hint empty")],
    }
    for title, samples in library.sample_groups.items():
        groups[title] = [card(at.name, at.title, at.summary) for at in samples]
    return [
        html.Div([html.Div(html.H2(title), className="section-head"), *cards])
        for title, cards in groups.items()
        if cards
    ]


def size(stations: int, trains: int) -> str:
    return f"{counted(stations, 'station')}, {counted(trains, 'train')}"


@command
def show_network(tab: Tab, key: str) -> None:
    Work.of(tab).model_copy(update={"shown": key, "failed": None}).put(tab)


def _unsaved(library: Library, key: str) -> str:
    if library.store.find(key):
        return "An earlier version"
    network = library.network(key)
    return size(len(network.stations), len(network.trains))
