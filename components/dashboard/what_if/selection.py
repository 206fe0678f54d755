"""Selecting trains, on any chart or list of any page. The charts turn to what is selected."""

from collections.abc import Collection, Sequence

import numpy as np
from dash import ClientsideFunction, Dash, Input, State

from components.dashboard import grids
from components.dashboard.state.commands import command
from components.dashboard.state.parts import FRAME, VIEW
from components.dashboard.state.tab import Tab
from components.figures import focus as focusing
from components.figures.frame import lies_on
from components.text.rows import Focus
from solver.model.network import Network
from solver.model.plan.added_trains import with_added


def select_on_click(app: Dash, graph: str) -> None:
    """A click on a point selects the trains that its `customdata` lists."""
    function = ClientsideFunction("graphs", "selectClicked")
    app.clientside_callback(function, Input(graph, "clickData"), prevent_initial_call=True)


def look_on_click(app: Dash, grid: str) -> None:
    """A click on a row sends `look_at` with its `focus`. The grid follows the selection too."""
    grids.follow_selection(app, grid)
    function = ClientsideFunction("grids", "sendFocus")
    clicked = Input(grid, "cellClicked")
    app.clientside_callback(function, clicked, State(grid, "id"), prevent_initial_call=True)


@command
def select(tab: Tab, trains: list[str]) -> None:
    """Selecting them a second time lets the other trains back in."""
    known = [train for train in trains if train in _on_display(tab).trains]
    tab.set(FRAME / "selected", [] if known == tab.frame["selected"] else known)


@command
def look_at(tab: Tab, focus: Focus) -> None:
    """A row that is left over from another network is ignored."""
    network = _on_display(tab)
    places = {*focus["stations"], *focus["route"]}
    if not (places <= network.stations.keys() and set(focus["trains"]) <= network.trains.keys()):
        return
    if focus.get("is_close_up") and lies_on(network, focus["stations"]):
        tab.point_at(focusing.close_up(tab.frame, focus))
    else:
        tab.point_at(focusing.focused(network, tab.frame_in_sight, focus))
    if "station" in focus:
        tab.set(VIEW / "station", focus["station"])


@command
def choose_train(tab: Tab, value: str | None) -> None:
    """The charts move only if the train is out of sight."""
    network = _on_display(tab)
    if value is None or value not in network.trains:
        tab.set(FRAME / "selected", [])
        return
    tab.point_at(focusing.on_train(network, tab.frame_in_sight, tab.window, value))
    if _station(tab) not in (route := [call.station for call in network.trains[value].calls]):
        tab.set(VIEW / "station", focusing.main_station(network, route))


@command
def step_train(tab: Tab, step: int) -> None:
    """To the next or the previous train on the chart."""
    frame, is_of_station = tab.frame, tab.get(VIEW / "chart") in ("platforms", "station")
    stations = [_station(tab)] if is_of_station else frame["corridor"]
    trains = trains_in_sight(tab.case.network, stations, tab.window, frame.get("lines", ()))
    tab.set(FRAME / "selected", stepped(trains, frame["selected"], step))


def _on_display(tab: Tab) -> Network:
    """With the added trains of the plan."""
    network, result = tab.case.network, tab.result()
    return with_added(network, result.plan if result and result.network is network else None)


def _station(tab: Tab) -> str:
    disruptions = list(tab.case.disruptions.values())
    chosen = tab.get(VIEW / "station")
    return focusing.main_station(tab.case.network, tab.frame["corridor"], disruptions, chosen)


def trains_in_sight(
    network: Network, stations: Collection[str], window: Sequence[float], lines: Collection[str]
) -> list[str]:
    """In the order in which they are first due at one of `stations` within the `window`."""
    calls = network.calls
    here = [at for at, station in enumerate(calls.station_ids) if station in stations]
    times = np.maximum(calls.arrival, calls.departure)
    rows = np.flatnonzero(
        np.isin(calls.station, here) & (times >= window[0]) & (times <= window[1])
    )
    in_order = calls.train[rows[np.argsort(times[rows], kind="stable")]].tolist()
    trains = (calls.train_ids[train] for train in dict.fromkeys(in_order))
    return [train for train in trains if not lines or network.trains[train].line in lines]


def stepped(trains: Sequence[str], selected: Sequence[str], step: int) -> list[str]:
    """The new selection. It goes round, and starts at the first or the last."""
    if not trains:
        return list(selected)
    if selected and selected[0] in trains:
        return [trains[(trains.index(selected[0]) + step) % len(trains)]]
    return [trains[0 if step > 0 else -1]]
