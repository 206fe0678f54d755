"""The scenario's disruptions, numbered as on the diagram."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from typing import Any

import dash_bootstrap_components as dbc
from dash import Dash, Output, html

from components.dashboard.controls import button, icon, icon_button
from components.dashboard.state.case import Case
from components.dashboard.state.commands import bound, command
from components.dashboard.state.document import CaseData, Entry
from components.dashboard.state.parts import CASE, FRAME, NETWORK, VIEWPORT, Part
from components.dashboard.state.tab import Tab
from components.dashboard.what_if.disruption_form import (
    ADD,
    add_disruption,
    change_disruptions,
    edit_disruption,
)
from components.dashboard.what_if.entry_delays import restore_recovery
from components.dashboard.what_if.incident_length import still_not_over
from components.dashboard.what_if.incident_phases import incident_ids
from components.figures import frame as framing
from components.figures.diagram_disruptions import FEW_DELAYS
from components.services.workspace import Workspace
from components.text.labels import sentence
from components.text.words import counted, describe, duration
from solver.model.clock import short_clock
from solver.model.network import Network
from solver.model.network.network import station_name
from solver.model.scenario.disruptions import IN_ADVANCE, Breakdown, Delay, Disruption, Lasting
from solver.model.scenario.missed_trains import a_day_later, reach_of

LIST = "disruption-list"
DISRUPTIONS, CORRIDOR = Part(*CASE / "disruptions"), Part(*FRAME / "corridor")
MOST_LINES = 60
Numbered = tuple[int, str, Disruption]


@command
def remove_disruption(tab: Tab, key: str) -> None:
    if key in tab.case.disruptions:
        _remove(tab, incident_ids(tab.case.disruptions, key))


@command
def remove_delays(tab: Tab) -> None:
    _remove(tab, [key for key, each in tab.case.disruptions.items() if isinstance(each, Delay)])


def _remove(tab: Tab, ids: Collection[str]) -> None:
    left = {key: each for key, each in tab.case.disruptions.items() if key not in ids}
    change_disruptions(tab, left)
    if not any(isinstance(each, Delay) for each in left.values()):
        restore_recovery(tab)
    tab.focus(f"#{ADD}")


@command
def show_disruption(tab: Tab, key: str) -> None:
    if disruption := tab.case.disruptions.get(key):
        network, seen = tab.case.network, tab.get(VIEWPORT, {})
        closer = framing.new_frame(tab.frame["corridor"], framing.window_for(network, [disruption]))
        tab.point_at(framing.following(network, tab.frame, seen, disruption) or closer)


@command
def move_past_midnight(tab: Tab, key: str) -> None:
    disruption = tab.case.disruptions.get(key)
    if disruption and reach_of(tab.case.network, disruption).misses_night_trains:
        change_disruptions(tab, {**tab.case.disruptions, key: a_day_later(disruption)})
        show_disruption(tab, key)


def layout() -> list[Any]:
    add = button([icon("plus"), "Add"], ADD, **add_disruption.on_click())
    hint = html.P("Drag a rectangle on the diagram to block a stretch of line.", className="hint")
    cards = html.Div([html.Div(id=LIST), hint], className="disruptions")
    return [html.Div([html.H2("Disruptions"), add], className="section-head"), cards]


def register(app: Dash, workspace: Workspace) -> None:
    @app.callback(Output(LIST, "children"), DISRUPTIONS.input, CORRIDOR.input, NETWORK.input)
    def show(entries: list[Entry], corridor: list[str], network: str) -> list[html.Div]:
        data = CaseData(network=network, disruptions=entries, pins=[], settings={})
        return list(cards(Case(workspace, data), corridor))


def cards(case: Case, corridor: Collection[str]) -> Iterator[html.Div]:
    """The phases of an incident share one, and so do many delays."""
    numbered = [(number, *each) for number, each in enumerate(case.disruptions.items(), start=1)]
    delays = [
        (number, key, each)
        for number, key, each in numbered
        if isinstance(each, Delay) and not each.incident
    ]
    are_many = len(delays) > FEW_DELAYS
    incidents = defaultdict[tuple[str | None, str], list[Numbered]](list)
    for number, key, each in numbered:
        if not (are_many and isinstance(each, Delay)) or each.incident:
            incidents[each.incident, "" if each.incident else key].append((number, key, each))
    for phases in incidents.values():
        yield _card(case.network, corridor, sorted(phases, key=lambda phase: phase[2].start))
    if are_many:
        yield _delays_card(case.network, delays)


def _delays_card(network: Network, delays: list[tuple[int, str, Delay]]) -> html.Div:
    longest = duration(max(each.seconds for _, _, each in delays))
    title = [icon("chevron"), html.Strong(f"{len(delays):,} delays"), f"up to {longest}"]
    lines: list[Any] = [_delay_line(network, *each) for each in delays[:MOST_LINES]]
    if more := len(delays) - len(lines):
        lines.append(html.P(f"and {more:,} more, in the scenario's file", className="hint"))
    return html.Div(
        [
            dbc.Checkbox(id=bound(("lists_delays",), False), label=title),
            icon_button("close", "Remove all delays", **remove_delays.on_click()),
            html.Div(lines, className="lines"),
        ],
        className="delays",
    )


def _delay_line(network: Network, number: int, key: str, delay: Delay) -> html.Div:
    place = html.Span(station_name(network, delay.station))
    words: list[Any] = [html.B(delay.train), place, duration(delay.seconds)]
    title = ", ".join(describe(network, delay))
    shows = html.Button(words, title=title, **show_disruption.on_click(key=key))
    return html.Div([shows, *_buttons(number, key)])


def _buttons(number: int, key: str) -> list[html.Button]:
    return [
        icon_button("edit", f"Change disruption {number}", **edit_disruption.on_click(key=key)),
        icon_button("close", f"Remove disruption {number}", **remove_disruption.on_click(key=key)),
    ]


def _card(network: Network, corridor: Collection[str], phases: list[Numbered]) -> html.Div:
    number, key, first = phases[0]
    places = [None, *(describe(network, each).where for _, _, each in phases)]
    parts: list[Any] = [
        _phase(network, corridor, *phase, is_there=before == place)
        for phase, before, place in zip(phases, places, places[1:], strict=False)
    ]
    if title := first.cause or (len(phases) > 1 and first.incident):
        parts.insert(0, html.H3(sentence(title).removesuffix(".")))
    if first.known == IN_ADVANCE:
        parts.append(html.Small("A possession, known in advance"))
    elif isinstance(first.known, int) and first.known < first.start:
        parts.append(html.Small(f"Known from {short_clock(first.known)}"))
    if isinstance(first, Lasting) and first.known != IN_ADVANCE:
        meaning = "Let it run out, give it the time that is then likely, and plan again"
        sends = still_not_over.on_click(key=key)
        parts.append(html.Button("Still not over", className="text-button", title=meaning, **sends))
    tools = html.Div(_buttons(number, key), className="tools")
    return html.Div([*parts, tools], className="disruption")


def _phase(
    network: Network,
    corridor: Collection[str],
    number: int,
    key: str,
    disruption: Disruption,
    is_there: bool,
) -> html.Div:
    """One that `is_there`, where the one before is, does not name the place again."""
    what, where, when = describe(network, disruption)
    lines: list[Any] = [html.Strong([html.Span(what), html.Time(when)])]
    lines += [] if is_there else [html.Span(where)]
    if isinstance(disruption, Breakdown):
        lines.append(html.Span(f"{counted(sum(disruption.groups.values()), 'passenger')} stranded"))
    if not (is_there or set(framing.place_of(network, disruption)) <= set(corridor)):
        lines.append(html.Em("Off this corridor: show it"))
    shows = show_disruption.on_click(key=key)
    return html.Div(
        [
            html.Span(number, className=f"number {disruption.kind}"),
            html.Button(lines, className="what", title="Show on the diagram", **shows),
            *_warnings(network, key, disruption),
        ],
        className="phase",
    )


def _warnings(network: Network, key: str, disruption: Disruption) -> Iterator[html.P]:
    reach = reach_of(network, disruption)
    if not reach.meets_trains:
        yield html.P("It touches no train: none is planned there then.")
    if reach.misses_night_trains:
        label = f"Start it at {short_clock(a_day_later(disruption).start)}"
        move = html.Button(label, className="text-button", **move_past_midnight.on_click(key=key))
        yield html.P(["It misses the trains after midnight. ", move])
