"""Draws a random delay for each train that sets out in a window of time."""

from typing import Any

from dash import Dash, Input, Output, State, dcc, html, set_props

from components.dashboard import old_state as state
from components.dashboard.controls import button, field, folded, text_box
from components.dashboard.old_state import Entries, Settings, TabCase
from components.dashboard.what_if.settings import RECOVERY, problem_with
from components.figures import frame as framing
from components.figures.frame import Frame, Viewport
from components.services.workspace import Workspace
from components.text.words import counted, duration
from solver.analysis.entry_delays import draw_entry_delays, with_entry_delays
from solver.model.clock import short_clock
from solver.model.errors import InputError
from solver.model.network import Network
from solver.model.scenario import Scenario
from solver.model.scenario.disruptions import Delay

SEED, START, END, DRAW = "delays-seed", "delays-start", "delays-end", "draw-delays"
OUTCOME, PROBLEM = "delays-outcome", "delays-problem"
LENGTHENED = f"delays-recovery-v{state.VERSION}"  # the recovery before the last draw, and after
HINT = "A random delay for each train that sets out in these times. It replaces earlier ones."


def layout() -> html.Details:
    fields = [
        field("Seed", text_box(SEED, value="1", inputmode="numeric")),
        field("From", text_box(START, placeholder="in view")),
        field("Until", text_box(END, placeholder="in view")),
    ]
    return folded(
        "Entry delays",
        html.P(HINT, className="hint"),
        html.Div(fields, className="three-fields"),
        html.Div(button("Draw entry delays", DRAW), className="actions"),
        html.P(id=OUTCOME, className="hint", role="status"),
        html.Div(id=PROBLEM, role="alert", className="problem"),
        dcc.Store(id=LENGTHENED, storage_type="session"),
    )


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


def register(app: Dash, workspace: Workspace) -> None:
    app.clientside_callback(
        "() => [null, null]",
        Output(OUTCOME, "children"),
        Output(PROBLEM, "children"),
        Input(state.CASE, "data"),
        prevent_initial_call=True,
    )
    stores = (state.CASE, state.DISRUPTIONS, state.SETTINGS, state.FRAME, state.VIEWPORT)

    @app.callback(
        inputs={"_": Input(DRAW, "n_clicks")},
        state={
            "typed": [State(id_, "value") for id_ in (SEED, START, END)],
            "kept": [State(id_, "data") for id_ in stores],
            "lengthened": State(LENGTHENED, "data"),
        },
        prevent_initial_call=True,
    )
    def draw(
        _: int,
        typed: list[Any],
        kept: tuple[TabCase, Entries, Settings, Frame, Viewport],
        lengthened: list[int | None] | None,
    ) -> None:
        case, entries, settings, frame, seen = kept
        if problem_with(settings):
            return  # the settings panel is saying what it is
        network, settings = (
            workspace.library.network(case["network"]),
            _undone(settings, lengthened),
        )
        in_view = (
            short_clock(max(0, round(at / 60) * 60)) for at in framing.visible_window(frame, seen)
        )
        start, end = ((own or "").strip() or at for own, at in zip(typed[1:], in_view, strict=True))
        try:
            before = state.read_scenario(network, entries, settings)
            after = with_drawn_delays(network, before, typed[0], start, end)
        except InputError as error:
            problem = error.problems[0]
            _say(None, f"{problem[0].upper()}{problem[1:]}.")
            return
        _apply(before, after, f"from {start} to {end} with seed {int(typed[0])}")


def _undone(settings: Settings, lengthened: list[int | None] | None) -> Settings:
    """Without the last draw's longer recovery, or each draw would add to it."""
    rules = dict(settings.get("rules", {}))
    if lengthened and rules.get("recovery") == lengthened[1]:
        rules["recovery"] = lengthened[0]
    return {**settings, "rules": {key: value for key, value in rules.items() if value is not None}}


def _apply(before: Scenario, after: Scenario, window: str) -> None:
    old, new = (each.to_dict().get("rules", {}).get("recovery") for each in (before, after))
    delays = sum(isinstance(each, Delay) for each in after.disruptions)
    outcome = f"Drawn {window}: the scenario has {counted(delays, 'delay')}."
    if new != old:
        outcome += f" Recovery is now {duration(new)}, to count from the last."
    state.put(state.DISRUPTIONS, state.as_entries(*after.disruptions))
    state.put(LENGTHENED, [old, new])
    set_props(RECOVERY, {"value": "" if new is None else new})
    _say(outcome, None)


def _say(outcome: str | None, problem: str | None) -> None:
    set_props(OUTCOME, {"children": outcome})
    set_props(PROBLEM, {"children": problem})
