"""The part of the disruption form that only a breakdown has: its passengers, by destination."""

from collections.abc import Mapping
from typing import Any

from dash import ALL, Dash, Input, Output, State, html, remount, set_props

from components.dashboard import old_state as state
from components.dashboard.controls import field, text_box
from components.dashboard.old_state import TabCase
from components.services.workspace import Workspace
from solver.model.clock import parse_clock, short_clock
from solver.model.network import Call, Network
from solver.model.network.network import station_name
from solver.model.scenario.breakdown import failure_of
from solver.model.scenario.disruptions import Breakdown

BOX, GROUP = "form-groups", "stranded-for"
GROUPS = (State({GROUP: ALL}, "id"), State({GROUP: ALL}, "value"))
USUAL_LENGTH = 1800


def layout() -> html.Div:
    return html.Div(id=BOX)


def typed(ids: list[dict[str, str]], values: list[Any]) -> dict[str, str]:
    """The groups that were filled in."""
    texts = (str(value or "").strip() for value in values)
    return {id_[GROUP]: text for id_, text in zip(ids, texts, strict=True) if text}


def last_left(network: Network, entry: Mapping[str, Any] | None) -> str | None:
    """The station that a failed train has left. `between` may name it first or second."""
    if not entry or entry["kind"] != "breakdown":
        return None
    breakdown = Breakdown(**entry)
    transfer = failure_of(network, breakdown).transfer
    return next(station for station in breakdown.between if station != transfer)


def register(app: Dash, workspace: Workspace, ids: Mapping[str, str], original: str) -> None:
    @app.callback(
        Output(BOX, "children"),
        *(Input(ids[name], "value") for name in ("kind", "train", "after")),
        Input(original, "data"),
        State(ids["start"], "value"),
        State(state.CASE, "data"),
        prevent_initial_call=True,
    )
    def show(
        kind: str, train: str, after: str, entry: Any, start: str | None, case: TabCase
    ) -> Any:
        network = workspace.library.network(case["network"])
        calls = network.trains[train].calls if train in network.trains else ()
        place = next((at for at, call in enumerate(calls[:-1]) if call.station == after), None)
        if kind != "breakdown" or place is None:
            return None
        if not _is_under_way(start, *calls[place : place + 2]):
            leaves = calls[place].departure or 0
            set_props(ids["start"], {"value": short_clock(leaves)})
            set_props(ids["end"], {"value": short_clock(leaves + USUAL_LENGTH)})
        return remount(
            html.Div(_fields(network, calls[place + 1 :], (entry or {}).get("groups", {})))
        )


def _is_under_way(typed_time: str | None, leaving: Call, arriving: Call) -> bool:
    try:
        return (leaving.departure or 0) <= parse_clock(typed_time or "") <= (arriving.arrival or 0)
    except ValueError:
        return False


def _fields(network: Network, ahead: tuple[Call, ...], groups: Mapping[str, int]) -> list[Any]:
    transfer = station_name(network, ahead[0].station)
    goals = dict.fromkeys(at.station for at in ahead[1:] if at.stop or at.station in groups)
    if not goals:
        return [html.P(f"It is pulled to {transfer}, so nobody is stranded.", className="hint")]
    boxes = (
        field(
            station_name(network, goal),
            text_box(
                {GROUP: goal}, value=groups.get(goal, ""), placeholder="0", inputmode="numeric"
            ),
            "row-field",
        )
        for goal in goals
    )
    hint = [html.P(f"Passengers stranded at {transfer}, bound for", className="hint"), *boxes]
    if not any(train.free_seats for train in network.trains.values()):
        advice = "No train has seats for them: add a free_seats column to the trains table."
        hint.append(html.P(advice, className="hint"))
    return hint
