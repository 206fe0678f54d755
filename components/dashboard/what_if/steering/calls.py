"""The head of the train card, and its table of calls."""

from collections.abc import Sequence
from typing import Any

from dash import html

from components.dashboard.controls import icon_button
from components.dashboard.state.commands import command
from components.dashboard.state.parts import Part
from components.dashboard.state.tab import Tab
from components.dashboard.what_if.selection import choose_train
from components.dashboard.what_if.steering.causes import train_link
from components.text.words import counted, duration, span
from solver.model.clock import short_clock
from solver.model.network import Call, Network, Train
from solver.model.network.network import station_name
from solver.model.plan import Plan, PlanCall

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
        *(at.number for at in (plan.trains[train.id] if plan else ()) if at.number),
    ]
    title = html.H2([html.Small(train.category), f" {' / '.join(numbers)}"])
    route = span(network, train.calls[0].station, train.calls[-1].station)
    return [
        html.Div([title, _summary(train, plan), html.Div(className="spacer"), *others, close]),
        html.P(f"{route} · line {train.line}"),
        html.Div([html.B("Unit"), html.Div(_unit(network, plan, train))], className="unit"),
    ]


def table(network: Network, plan: Plan | None, train: Train, chosen: int) -> list[Any]:
    made = plan.trains[train.id] if plan else [None] * len(train.calls)
    rows = []
    for place, (due, new) in enumerate(zip(train.calls, made, strict=True)):
        name = station_name(network, due.station)
        is_cancelled = new is not None and new.arrival is None and new.departure is None
        css = "call" + " passes" * (not due.stop) + " cancelled" * is_cancelled
        cells = [html.Span(name, title=name + ", passed" * (not due.stop)), *_times(due, new)]
        more = choose_call.on_click(train=train.id, place=place)
        more["aria-pressed"] = str(place == chosen).lower()
        rows.append(html.Button(cells, className=css, **more))
    return [html.Div([html.Span(text) for text in HEADINGS], className="call headings"), *rows]


def _times(due: Call, new: PlanCall | None) -> list[html.Span]:
    """Arrival above departure, or one line where they are the same."""
    times = (new.arrival, new.departure) if new else (None, None)
    pairs = zip((due.arrival, due.departure), times, strict=True)
    events = list(dict.fromkeys((at, made) for at, made in pairs if at is not None))
    missing = "cancelled" if new else ""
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
    pairs = list(zip(train.calls, plan.trains[train.id], strict=True))
    cut = sum(new.departure is None for _, new in pairs[:-1])
    late = max(
        max((new.arrival or 0) - (due.arrival or 0), (new.departure or 0) - (due.departure or 0))
        for due, new in pairs
    )
    if cut == len(pairs) - 1:
        return html.Span("Cancelled", className="state bad")
    parts = [f"{counted(cut, 'run')} cut"] * bool(cut) + [f"{duration(late)} late"] * (late > 0)
    tone = "bad" if cut else "late" if parts else "good"
    return html.Span(", ".join(parts) or "On time", className=f"state {tone}")


def _unit(network: Network, plan: Plan | None, train: Train) -> list[Any]:
    """A line for each unit: a train that is cut in two has two."""
    if plan is None:
        before = [other.id for other in network.trains.values() if other.next == train.id]
        ends = train.calls[0].station, train.calls[-1].station
        return [_working(network, _source(next(iter(before), None)), *ends, train.next)]
    calls = plan.trains[train.id]
    feeders = {
        call.station: other
        for other, own in plan.trains.items()
        for call in own
        if call.turns_to == train.id
    }
    starts = [call for call in calls if call.arrival is None and call.departure is not None]
    ends_at = [call for call in calls if call.departure is None and call.arrival is not None]
    lines = [
        _working(network, _start(train, start, feeders), start.station, end.station, end.turns_to)
        for start, end in zip(starts, ends_at, strict=True)
    ]
    return lines or [html.P("None")]


def _start(train: Train, call: PlanCall, feeders: dict[str, str]) -> list[Any]:
    part = [f"As {call.number}: "] if call.number else []
    if call.spare:
        return [*part, "A spare"]
    if call.unit_of and call.unit_of != train.id:
        return [*part, "Left unused by ", train_link(call.unit_of)]
    return [*part, *_source(feeders.get(call.station))]


def _source(before: str | None) -> list[Any]:
    return ["From ", train_link(before)] if before else ["Starts"]


def _working(network: Network, comes: list[Any], start: str, end: str, after: str | None) -> html.P:
    goes = ["becomes ", train_link(after)] if after else ["is stabled"]
    at_start, at_end = (f" at {station_name(network, place)}" for place in (start, end))
    return html.P([*comes, f"{at_start}, ", *goes, at_end])
