"""The network's name, state and size, and what can be done with it."""

from typing import Any

import dash_bootstrap_components as dbc
from dash import Dash, Input, Output, State, ctx, dcc, html

from components.dashboard import old_state as state
from components.dashboard.controls import button, file_name, icon, icon_button, menu_item
from components.dashboard.networks import shared
from components.dashboard.networks.shared import AllEdits, PageState
from components.dashboard.old_state import Entries, Jobs, Settings, TabCase
from components.dashboard.shell import header
from components.services.imports.corrections import EditedNetwork
from components.services.library import Library
from components.services.workspace import Workspace
from components.text.words import counted, minute
from solver.io import network_bytes
from solver.model.network import Network

NAME, STANDING, FIGURES = "network-name", "network-standing", "network-figures"
RENAME, DELETE, DISCARD, SAVE = (f"network-{verb}" for verb in ("rename", "delete", "undo", "save"))
OPEN, MENU, DOWNLOAD = "network-open", "network-formats", "network-download"
FORMATS = {
    "xlsx": ("Excel workbook", "One sheet a table"),
    "zip": ("CSV tables", "In one zip file"),
}
OUTPUTS = (
    *(Output(id_, "children") for id_ in (NAME, STANDING, FIGURES, DISCARD, SAVE)),
    *(Output(id_, "hidden") for id_ in (RENAME, DELETE, DISCARD)),
)


def layout() -> list[Any]:
    formats = [menu_item(f"{DOWNLOAD}-{kind}", *words) for kind, words in FORMATS.items()]
    heading = [
        html.H2(id=NAME),
        icon_button("edit", "Rename this network", RENAME),
        icon_button("bin", "Delete this network", DELETE),
        html.Div(id=STANDING, role="status"),
        html.Div(className="spacer"),
        button("", DISCARD, hidden=True),
        dbc.DropdownMenu(
            formats, MENU, label="Download", size="sm", color="link", toggleClassName="btn-plain"
        ),
        button("Save", SAVE),
        button(["Open in what-if", icon("chevron")], OPEN, "btn-primary"),
        dcc.Download(id=DOWNLOAD),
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


def register(app: Dash, workspace: Workspace) -> None:
    library = workspace.library

    @app.callback(
        Output(DOWNLOAD, "data"),
        inputs={"_": [Input(f"{DOWNLOAD}-{kind}", "n_clicks") for kind in FORMATS]},
        state=dict(zip(("own", "edits"), shared.CONTEXT, strict=True)),
        prevent_initial_call=True,
        running=[(Output(MENU, "disabled"), True, False)],
    )
    def download(_: list[int], own: PageState, edits: AllEdits) -> Any:
        draft, kind = shared.sound_draft(workspace, own, edits), ctx.triggered_id.rpartition("-")[2]
        name = file_name(library.title(draft.base))
        return dcc.send_bytes(network_bytes(draft.network, kind), f"{name}.{kind}")

    @app.callback(
        Input(OPEN, "n_clicks"),
        *shared.CONTEXT,
        *(
            State(id_, "data")
            for id_ in (state.CASE, state.JOBS, state.DISRUPTIONS, state.SETTINGS)
        ),
        prevent_initial_call=True,
    )
    def open_in_what_if(
        _: int,
        own: PageState,
        edits: AllEdits,
        case: TabCase,
        jobs: Jobs,
        entries: Entries,
        rest: Settings,
    ) -> None:
        draft = shared.sound_draft(workspace, own, edits)
        key = library.hold(draft.network, draft.report, draft.key)
        if key != case["network"]:
            header.open_network(workspace, key, case, jobs, entries, rest)
        state.go_to(state.WHAT_IF)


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
