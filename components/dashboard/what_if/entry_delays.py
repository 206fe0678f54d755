"""Draws a random delay for each train that sets out in a window of time."""

from typing import Any

from dash import Dash, Output, html

from components.dashboard.controls import button, field, made_for, text_box
from components.dashboard.state.commands import bound, command
from components.dashboard.state.parts import CASE, TITLE, Part
from components.dashboard.state.tab import Tab
from components.services.workspace import Workspace
from components.text.labels import labelled_problems
from components.text.words import counted, duration
from solver.analysis.entry_delays import draw_entry_delays, with_entry_delays
from solver.model.clock import short_clock
from solver.model.errors import InputError
from solver.model.network import Network
from solver.model.scenario import Scenario
from solver.model.scenario.disruptions import Delay

SEED, START, END = (("entry_delays", name) for name in ("seed", "start", "end"))
DRAWN = Part("entry_delays", "drawn")
"""The `words` on the last draw, and what they are `made_for`."""
SHORTER = ("entry_delays", "recovery_before")
"""By the scenario that was opened and the recovery that a draw gave it: the one before."""
RECOVERY = (*CASE / "settings", "rules", "recovery")
OUTCOME = "delays-outcome"
HINT = "A random delay for each train that sets out in these times. It replaces earlier ones."


@command
def draw_delays(tab: Tab) -> None:
    restore_recovery(tab)  # or each draw would add to it
    in_view = (short_clock(max(tab.case.clock or 0, round(at / 60) * 60)) for at in tab.window)
    start, end = (tab.get(own, at).strip() for own, at in zip((START, END), in_view, strict=True))
    network, seed, before = tab.case.network, tab.get(SEED, "1"), tab.get(RECOVERY)
    with labelled_problems(network):
        delayed = with_drawn_delays(network, tab.case.valid_scenario(), seed, start, end)
    known = {each: id_ for id_, each in tab.case.disruptions.items()}
    tab.put_disruptions({known.pop(at, "") or tab.new_id(): at for at in delayed.disruptions})
    tab.set(RECOVERY, after := delayed.to_dict().get("rules", {}).get("recovery"))
    tab.case.valid_scenario()  # such as delays from before the clock
    delays = counted(sum(isinstance(each, Delay) for each in delayed.disruptions), "delay")
    words = f"Drawn from {start} to {end} with seed {int(seed)}: the scenario has {delays}."
    if after != before:
        words += f" Recovery is now {duration(after)}, to count from the last."
        tab.set(_shorter(tab), [before])
    tab.set(DRAWN, {"words": words, "made_for": tab.case.fingerprint})


def restore_recovery(tab: Tab) -> None:
    """Takes back a draw's longer recovery, unless the user has since set another."""
    if before := tab.get(_shorter(tab)):
        tab.set(RECOVERY, before[0])


def _shorter(tab: Tab) -> tuple[str, ...]:
    return (*SHORTER, f"{tab.get(TITLE / 'opened')} {tab.get(RECOVERY)}")


def layout() -> list[Any]:
    fields = [
        field("Seed", text_box(bound(SEED), placeholder="1", inputmode="numeric")),
        field("From", text_box(bound(START), placeholder="in view")),
        field("Until", text_box(bound(END), placeholder="in view")),
    ]
    return [
        html.P(HINT, className="hint"),
        html.Div(fields, className="three-fields", **draw_delays.on_enter()),
        html.Div(button("Draw entry delays", **draw_delays.on_click()), className="actions"),
        html.Div(id=OUTCOME, role="status"),
    ]


def register(app: Dash, workspace: Workspace) -> None:
    @app.callback(Output(OUTCOME, "children"), DRAWN.input)
    def show(drawn: dict[str, Any] | None) -> html.P | None:
        if drawn is None:
            return None
        return html.P(drawn["words"], className="hint if-current", **made_for(drawn["made_for"]))


def with_drawn_delays(
    network: Network, scenario: Scenario, seed: Any, start: str, end: str
) -> Scenario:
    """They take the place of all delays at trains' first stations."""
    try:
        number = int(seed)
    except (TypeError, ValueError):
        raise InputError(f"the seed is “{seed or ''}”; use a whole number") from None
    delays = draw_entry_delays(network, seed=number, start=start, end=end)
    others = tuple(
        each
        for each in scenario.disruptions
        if not isinstance(each, Delay)
        or each.station != network.trains[each.train].calls[0].station
    )
    return with_entry_delays(network, scenario.model_copy(update={"disruptions": others}), delays)
