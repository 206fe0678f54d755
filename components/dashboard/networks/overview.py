"""The network's name, state and size, and what can be done with it."""

from typing import Any

import dash_bootstrap_components as dbc
from dash import Output, html

from components.dashboard.controls import button, file_name, icon, icon_button, menu_command
from components.dashboard.networks.dialog import ask_about_network
from components.dashboard.shell.opening import open_network
from components.dashboard.state.commands import command
from components.dashboard.state.network_work import Work
from components.dashboard.state.parts import WHAT_IF
from components.dashboard.state.tab import Tab
from components.services.imports.corrections import EditedNetwork
from components.services.library import Library
from components.text.words import counted, minute
from solver.io import network_bytes
from solver.model.network import Network

NAME, STANDING, FIGURES = "network-name", "network-standing", "network-figures"
RENAME, DELETE, DISCARD, SAVE = (f"network-{verb}" for verb in ("rename", "delete", "undo", "save"))
FORMATS = {
    "xlsx": ("Excel workbook", "One sheet a table"),
    "zip": ("CSV tables", "In one zip file"),
}
OUTPUTS = (
    *(Output(id_, "children") for id_ in (NAME, STANDING, FIGURES, DISCARD, SAVE)),
    *(Output(id_, "hidden") for id_ in (RENAME, DELETE, DISCARD)),
)


def layout() -> list[Any]:
    asks = ask_about_network.on_click
    formats = [
        menu_command(*words, download_network.on_click(kind=kind))
        for kind, words in FORMATS.items()
    ]
    heading = [
        html.H2(id=NAME),
        icon_button("edit", "Rename this network", RENAME, **asks(action="rename")),
        icon_button("bin", "Delete this network", DELETE, **asks(action="delete")),
        html.Div(id=STANDING, role="status"),
        html.Div(className="spacer"),
        button("", DISCARD, hidden=True, **asks(action="discard")),
        dbc.DropdownMenu(
            formats, label="Download", size="sm", color="link", toggleClassName="btn-plain"
        ),
        button("Save", SAVE, **asks(action="save")),
        button(
            ["Open in what-if", icon("chevron")], None, "btn-primary", **open_in_what_if.on_click()
        ),
    ]
    return [html.Div(heading, className="network-heading"), html.Div(id=FIGURES)]


def contents(library: Library, draft: EditedNetwork) -> tuple[Any, ...]:
    saved, is_sample = library.store.find(draft.base), draft.base in library.samples
    changes = sum(len(cells) for rows in draft.edits.values() for cells in rows.values())
    is_new = not saved and not is_sample
    if changes or is_new:
        words = f"{counted(changes, 'change')} not saved" if changes else "Not saved"
        standing = html.Span(words, className="chip warn")
    elif saved:
        when = saved.saved_at.astimezone()
        words = f"{'Saved' if saved.is_latest else 'Version of'} {when.day} {when:%b %Y, %H:%M}"
        standing = html.Span(words, className=f"chip {'good' if saved.is_latest else 'warn'}")
    else:
        standing = html.Span("Sample", className="chip")
    return (
        library.title(draft.base),
        standing,
        _figures(draft.network),
        "Undo changes" if changes else "Discard",
        "Save" if is_new or (saved and changes) else "Save a copy",
        not saved,
        not (saved and saved.is_latest),
        not (changes or is_new),
    )


@command
def download_network(tab: Tab, kind: Any) -> None:
    draft = Work.of(tab).sound_draft(tab.workspace)
    network = tab.workspace.library.as_titled(draft.base, draft.network)
    tab.download(f"{file_name(network.name)}.{kind}", network_bytes(network, kind))


@command
def open_in_what_if(tab: Tab) -> None:
    work = Work.of(tab)
    draft = work.sound_draft(tab.workspace)
    key = tab.workspace.corrections.hold(draft)
    if key != draft.base:
        work.opened[draft.base] = key
    work.put(tab)
    open_network(tab, key)
    tab.go_to(WHAT_IF)


def _figures(network: Network) -> list[html.Div]:
    stations, sections, trains = (
        network.stations.values(),
        network.sections,
        network.trains.values(),
    )
    single = sum(section.km for section in sections if section.tracks == 1)
    lines = len({train.line for train in trains})
    departures, arrivals = network.calls.departure, network.calls.arrival
    first, last = int(departures[departures >= 0].min()), int(arrivals.max())
    figures = (
        ("Stations", f"{len(stations):,}", f"trains can turn at {sum(s.turn for s in stations):,}"),
        (
            "Sections",
            f"{len(sections):,}",
            f"{sum(s.tracks == 1 for s in sections):,} single-track",
        ),
        ("Kilometres", f"{sum(s.km for s in sections):,.0f}", f"{single:,.0f} single-track"),
        ("Trains", f"{len(trains):,}", f"on {counted(lines, 'line')}"),
        ("Planned turns", f"{sum(bool(t.next) for t in trains):,}", "a unit works another train"),
        ("Service", f"{minute(first)} – {minute(last)}", "first departure, last arrival"),
    )
    return [
        html.Div([html.Span(label), html.Strong(value), html.Small(detail)])
        for label, value, detail in figures
    ]
