"""The train card's boxes for what has been observed: “now 12 late”, or a call's own times."""

from typing import Any

import numpy as np
from dash import html

import solver
from components.dashboard.controls import text_box
from components.dashboard.state.case import Case
from components.dashboard.state.commands import bound, command
from components.dashboard.state.tab import Tab
from components.dashboard.what_if.solve_controls import solve
from components.dashboard.what_if.steering.pins import typed_time
from components.text.labels import labelled_problems
from solver.model.clock import parse_clock, short_clock
from solver.model.errors import InputError
from solver.model.network import Train
from solver.model.network.call_table import ABSENT
from solver.model.network.duty_calls import first_rows
from solver.model.network.network import station_name
from solver.model.plan.plan import planned_table
from solver.model.scenario import Scenario
from solver.model.scenario.observed import EVENTS, observed_row
from solver.model.scenario.running import followed_plan
from solver.model.scenario.scenario import varied

LATE, TIMES = ("observing", "minutes"), {event: ("observing", event) for event in EVENTS}
MOST_MINUTES = 1200


@command
def mark_late(tab: Tab, train: str, place: int) -> None:
    """Its next event is so late. Without a clock, “now” is when it is due at the chosen call."""
    typed, network = str(tab.get(LATE, "")).strip(), tab.case.network
    if not (typed.isdecimal() and len(typed) < 5 and int(typed) <= MOST_MINUTES):
        raise InputError(f"Write how late it is in whole minutes, from 0 to {MOST_MINUTES}.")
    if train not in network.trains:
        return
    calls, first = network.trains[train].calls, first_rows(network)[train]
    scenario = _with_clock(tab, calls[place].departure or calls[place].arrival or 0)
    table = followed_plan(network, scenario) or planned_table(network.calls)
    times = np.column_stack([table.arrival, table.departure])[first : first + len(calls)]
    if not len(ahead := np.argwhere((times != ABSENT) & (times >= (scenario.clock or 0)))):
        raise InputError(
            f"Train {train} has no call left after {short_clock(scenario.clock or 0)}."
        )
    place, event = ahead[0].tolist()
    time = max(getattr(calls[place], EVENTS[event]) + 60 * int(typed), scenario.clock or 0)
    _observe(tab, scenario, train, place, {EVENTS[event]: short_clock(time)}, replaces_later=True)


@command
def record_times(tab: Tab, train: str, place: int) -> None:
    """Without a clock, they have just happened."""
    times = {event: typed_time(tab.get(at)) for event, at in TIMES.items() if tab.get(at)}
    if not times:
        raise InputError("Type the time of the arrival or of the departure, such as 08:06.")
    if train in tab.case.network.trains:
        scenario = _with_clock(tab, max(map(parse_clock, times.values())) + 1)
        _observe(tab, scenario, train, place, times)


@command
def forget_observed(tab: Tab, train: str) -> None:
    scenario = tab.case.valid_scenario()
    kept = [seen for seen in scenario.observed if seen.train != train]
    tab.put_scenario(varied(scenario, observed=kept))


def _with_clock(tab: Tab, now: int) -> Scenario:
    """Up to a new clock, the trains have followed the plan on display if it has a disruption."""
    case, scenario = tab.case, tab.case.valid_scenario()
    if case.clock is not None:
        return scenario.model_copy(update={"now": case.clock})
    if any(each.start < now for each in scenario.disruptions):
        if (result := tab.current_result()) is None:
            raise InputError("Solve first: up to that time, the trains follow an up-to-date plan.")
        scenario = solver.advance(case.network, scenario, result.plan, now)
    return scenario.model_copy(update={"now": now})


def _observe(
    tab: Tab,
    scenario: Scenario,
    train: str,
    place: int,
    times: dict[str, str],
    replaces_later: bool = False,
) -> None:
    network, given = tab.case.network, scenario.to_dict()
    calls, row = network.trains[train].calls, first_rows(network)[train] + place
    new: dict[str, Any] = {"train": train, "station": calls[place].station}
    if (visits := [call.station for call in calls]).count(new["station"]) > 1:
        new["visit"] = visits[: place + 1].count(new["station"])
    kept = []
    for seen, entry in zip(scenario.observed, given.get("observed", ()), strict=True):
        own = observed_row(network, seen) if seen.train == train and seen.times else ABSENT
        if own == row:
            new = {
                key: at for key, at in entry.items() if key != "departure" or not replaces_later
            } | new
        elif own < row or not replaces_later:
            kept.append(entry)
    with labelled_problems(network):
        tab.put_scenario(varied(scenario, observed=[*kept, new | times]))
    tab.case.valid_scenario()
    tab.set(("observing",), None)
    solve(tab)


def boxes(case: Case, train: Train, place: int) -> list[Any]:
    own: dict[str, Any] = {"train": train.id, "place": place}
    call, name = train.calls[place], station_name(case.network, train.calls[place].station)

    def line(title: str, sends: Any, label: str, *inputs: Any) -> html.Div:
        chip = html.Button(label, className="chip", **sends.on_click(**own))
        parts = html.Div([*inputs, chip], **sends.on_enter(**own))
        return html.Div([html.B(title), parts], className="offer")

    def box(label: str, path: tuple[str, ...], placeholder: str) -> html.Label:
        hidden = html.Span(label, className="visually-hidden")
        return html.Label([hidden, text_box(bound(path), placeholder=placeholder)])

    times = [
        box(f"Observed {event} at {name}", TIMES[event], words)
        for event, words in zip(EVENTS, ("Arrival", "Depart."), strict=True)
        if getattr(call, event) is not None
    ]
    parts = [
        html.H3("Observed"),
        line(
            "Now" if case.clock else "Here", mark_late, "min late", box("Minutes late", LATE, "12")
        ),
        line("At this call", record_times, "Set", *times),
    ]
    if case.scenario and any(seen.train == train.id for seen in case.scenario.observed):
        forgets = forget_observed.on_click(train=train.id)
        parts.append(html.Button("Forget what was observed", className="text-button", **forgets))
    return parts
