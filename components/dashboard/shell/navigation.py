"""The switch between pages, by the address's hash.

A page is built at its first visit and stays from then on, so that none loses its place.
"""

from collections.abc import Mapping
from types import ModuleType
from typing import Any

from dash import ClientsideFunction, Dash, Input, Output, State, dcc, html, no_update

from components.dashboard.state import parts
from components.dashboard.state.parts import ADDRESS
from components.services.workspace import Workspace

Pages = Mapping[str, ModuleType]
TITLES = {
    parts.WHAT_IF: "What-if",
    parts.COMPARE: "Compare",
    parts.PASSENGERS: "Passengers",
    parts.DURATION: "Duration",
    parts.RESOURCES: "Stock & crew",
    parts.TRAINING: "Training",
    parts.BOOK: "Book",
    parts.NETWORKS: "Networks",
}


def frames(pages: Pages, css: str) -> list[Any]:
    return [
        *(html.Div(id=_frame(address), className=f"{css} away") for address in pages),
        *(dcc.Store(id=_is_built(address)) for address in pages),
        *(dcc.Store(id=_address(at), data={"address": at, "css": css}) for at in pages),
    ]


def register(app: Dash, workspace: Workspace, pages: Pages) -> None:
    for address, page in pages.items():
        page.register(app, workspace)
        _register_switch(app, workspace, address, page)


def _register_switch(app: Dash, workspace: Workspace, address: str, page: Any) -> None:
    app.clientside_callback(
        ClientsideFunction("shell", "showPage"),
        Output(_frame(address), "className"),
        Output(_is_built(address), "data"),
        Input(ADDRESS, "hash"),
        State(_address(address), "data"),
        State(_is_built(address), "data"),
    )

    @app.callback(
        Output(_frame(address), "children"),
        Input(_is_built(address), "data"),
        prevent_initial_call=True,
    )
    def build(wanted: bool | None) -> Any:
        return page.layout(workspace) if wanted else no_update


def _frame(address: str) -> str:
    return f"{address[1:]}-frame"


def _address(address: str) -> str:
    return f"{address[1:]}-address"


def _is_built(address: str) -> str:
    return f"{address[1:]}-is-built"
