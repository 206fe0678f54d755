"""The head of the train card, and its table of calls."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from dash import html

from components.dashboard.controls import icon_button, pressed
from components.dashboard.state.commands import command
from components.dashboard.state.parts import Part
from components.dashboard.state.tab import Tab
from components.dashboard.what_if.selection import choose_train
from components.dashboard.what_if.steering.causes import train_link
from components.text.words import ADDED_KINDS, counted, duration, span
from solver.model.clock import short_clock
from solver.model.network import Call, Network, Train
from solver.model.network.call_table import ABSENT
from solver.model.network.network import station_name
from solver.model.plan import Plan, PlanCall
from solver.model.plan.added_trains import diversions_of
from solver.model.plan.plan import planned_table, turn_rows

CHOSEN = Part("chosen_call")
"""A `train` and the `place` of its call. It holds while the same trains are `selected`."""
HEADINGS = ("Station", "Planned", "New", "Late", "Track")


@command
def choose_call(tab: Tab, train: str, place: int | None = None) -> None:
    tab.set(CHOSEN, {"selected": tab.frame["selected"], "train": train, "place": place})


def head(network: Network, plan: Plan | None, train: Train, selected: Sequence[str]) -> list[Any]:
    too = "This train is selected too"
    others = [
        html.Button(other, className="chip", title=too, **choose_call.on_click(train=other))
        for other in selected
        if other != train.id
    ]
    close = icon_button(
        "close", "Close the train card", "card-close", **choose_train.on_click(value=None)
    )
    numbers = [
        train.id,
        *(at.number for at in (plan.all_trains[train.id] if plan else ()) if at.number),
    ]
    title = html.H2([html.Small(train.category), f" {' / '.join(numbers)}"])
    route = span(network, train.calls[0].station, train.calls[-1].station)
    return [
        html.Div([title, _summary(train, plan), html.Div(className="spacer"), *others, close]),
        html.P(f"{route} · line {train.line}"),
        html.Div([html.B("Unit"), html.Div(_unit(network, plan, train))], className="unit"),
    ]


def table(network: Network, plan: Plan | None, train: Train, chosen: int) -> list[Any]:
    made: Sequence[PlanCall | None] = (
        plan.all_trains[train.id] if plan else [None] * len(train.calls)
    )
    rows, missing = [], "cancelled"
    for diversion in diversions_of(plan, train.id) if plan else ():
        start, end, missing = diversion.calls[0], diversion.calls[-1], "diverted"
        made = [
            new
            and new._replace(
                departure=start.departure if new.station == start.station else new.departure,
                arrival=end.arrival if new.station == end.station else new.arrival,
            )
            for new in made
        ]
    for place, (due, new) in enumerate(zip(train.calls, made, strict=True)):
        name = station_name(network, due.station)
        is_cancelled = new is not None and new.arrival is None and new.departure is None
        css = "call" + " passes" * (not due.stop) + " cancelled" * is_cancelled
        cells = [
            html.Span(name, title=name + ", passed" * (not due.stop)),
            *_times(due, new, missing),
        ]
        more = choose_call.on_click(train=train.id, place=place)
        rows.append(html.Button(cells, className=css, **more, **pressed(place == chosen)))
    return [html.Div([html.Span(text) for text in HEADINGS], className="call headings"), *rows]


def _times(due: Call, new: PlanCall | None, missing: str) -> list[html.Span]:
    """Arrival above departure, or one line where they are the same."""
    times = (new.arrival, new.departure) if new else (None, None)
    pairs = zip((due.arrival, due.departure), times, strict=True)
    events = list(dict.fromkeys((at, made) for at, made in pairs if at is not None))
    missing = missing if new else ""
    planned = (short_clock(at) for at, _ in events)
    actual = (missing if made is None else short_clock(made) for _, made in events)
    late = (_late(made - at) if made is not None else "" for at, made in events)
    track = "skips" if new and new.skipped else (new and new.track) or ""
    return [
        html.Span("\n".join(planned), className="due"),
        html.Span("\n".join(actual)),
        html.Span("\n".join(text or "\N{NO-BREAK SPACE}" for text in late), className="late"),
        html.Span(track),
    ]


def _late(seconds: int) -> str:
    return f"+{seconds // 60}:{seconds % 60:02}" if seconds > 0 else ""


def _summary(train: Train, plan: Plan | None) -> html.Span:
    if plan is None:
        return html.Span("As planned", className="state")
    pairs = list(zip(train.calls, plan.all_trains[train.id], strict=True))
    cut = sum(new.departure is None for _, new in pairs[:-1])
    late = max(
        max((new.arrival or 0) - (due.arrival or 0), (new.departure or 0) - (due.departure or 0))
        for due, new in pairs
    )
    if train.id in plan.added:
        return html.Span(ADDED_KINDS[plan.added[train.id].kind], className="state late")
    if diversions_of(plan, train.id):
        return html.Span(
            "Diverted" + f", {duration(late)} late" * (late > 0), className="state late"
        )
    if cut == len(pairs) - 1:
        return html.Span("Cancelled", className="state bad")
    parts = [f"{counted(cut, 'run')} cut"] * bool(cut) + [f"{duration(late)} late"] * (late > 0)
    tone = "bad" if cut else "late" if parts else "good"
    return html.Span(", ".join(parts) or "On time", className=f"state {tone}")


def _unit(network: Network, plan: Plan | None, train: Train) -> list[Any]:
    """A line for each unit: a train that is cut in two has two."""
    table = plan.calls if plan else planned_table(network.calls)
    index, onward = table.train_ids.index(train.id), turn_rows(table)
    rows = np.arange(*table.first[index : index + 2])
    arrives, departs = table.arrival[rows] != ABSENT, table.departure[rows] != ABSENT

    def link(row: int) -> html.Button:
        other = table.train_ids[np.searchsorted(table.first, row, side="right") - 1]
        return train_link(other, other if other in table.added_calls else table.number_at(row))

    def at(row: int) -> str:
        return f" at {station_name(network, table.station_ids[table.station[row]])}"

    def source(start: int) -> list[Any]:
        if table.spare[start]:
            return ["A spare"]
        if table.unit_of[start] not in (ABSENT, index):
            return ["Left unused by ", train_link(table.train_ids[table.unit_of[start]])]
        ends = np.flatnonzero(onward == start).tolist()
        return ["From ", link(ends[0])] if ends else ["Starts"]

    lines, starts, ends = [], rows[departs & ~arrives].tolist(), rows[arrives & ~departs].tolist()
    for key in (key for key, each in plan.added.items() if each.of == train.id) if plan else ():
        own = table.train_ids.index(key)
        first, last = table.first[own], table.first[own + 1] - 1
        if onward[last] in starts and (leaves := [end for end in ends if onward[end] == first]):
            starts.remove(onward[last])  # the same unit goes round
            ends.remove(leaves[0])
    for start, end in zip(starts, ends, strict=True):
        part = [f"{table.numbers[start]}: "] if start in table.numbers else []
        goes = ["is stabled"] if onward[end] == ABSENT else ["becomes ", link(onward[end])]
        lines.append(html.P([*part, *source(start), f"{at(start)}, ", *goes, at(end)]))
    return lines or [html.P("None")]
