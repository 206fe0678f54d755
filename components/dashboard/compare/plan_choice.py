"""The choice of the two plans."""

from collections.abc import Mapping
from typing import Any

import dash_bootstrap_components as dbc
from dash import Dash, Input, Output, State, html, no_update

from components.dashboard.compare import shared
from components.dashboard.compare.shared import CHOSEN, JOB, LETTERS, Pair, Side
from components.dashboard.controls import button, icon_button
from components.dashboard.shell.opening import open_saved
from components.dashboard.state.case import Case
from components.dashboard.state.commands import bound, command
from components.dashboard.state.document import SOLVE_JOB, CaseData
from components.dashboard.state.parts import ADDRESS, CASE, COMPARE, SHOWN, STORED, WHAT_IF
from components.dashboard.state.tab import Tab, best_plan
from components.services.workspace import Workspace

UNCHOSEN = "unchosen"
PICKERS = {letter: bound(CHOSEN / letter, UNCHOSEN) for letter in LETTERS}


def layout() -> list[Any]:
    swap = icon_button("flip", "Swap A and B", "compare-swap", **swap_plans.on_click())
    return [_choice("A"), swap, _choice("B")]


def register(app: Dash, workspace: Workspace) -> None:
    @app.callback(
        *(Output(picker, "options") for picker in PICKERS.values()),
        Output(shared.PAIR, "data"),
        Input(ADDRESS, "hash"),
        CASE.input,
        Input(SHOWN, "data"),
        Input(JOB.news, "data"),
        CHOSEN.input,
        STORED.input,
        State(shared.PAIR, "data"),
    )
    def offer(
        page: str, data: CaseData, shown: Any, news: Any, held: Any, _: Any, before: Pair | None
    ) -> list[Any]:
        if page != COMPARE:
            return [no_update] * 3
        sides = offered(workspace, Case(workspace, data), shown, news and news[0])
        chosen = _with_defaults(held or {}, list(sides))
        pair = Pair(network=data["network"], sides=[sides.get(at) for at in chosen.values()])
        options = (_options(sides, chosen[at], (held or {}).get(at, UNCHOSEN)) for at in LETTERS)
        return [*options, no_update if pair == before else pair]


@command
def swap_plans(tab: Tab) -> None:
    chosen = _with_defaults(tab.get(CHOSEN, {}), list(_offered_to(tab)))
    tab.set(CHOSEN, {"A": chosen["B"] or UNCHOSEN, "B": chosen["A"] or UNCHOSEN})


@command
def open_compared(tab: Tab, source: str = "", letter: str = "") -> None:
    """Go to the what-if page with a plan and its scenario. Name its source, or its letter."""
    sides = _offered_to(tab)
    side = sides.get(source or _with_defaults(tab.get(CHOSEN, {}), list(sides))[letter])
    (result,) = shared.results_of(tab.workspace, Pair(network=tab.case.key, sides=[side]))
    if side is None or result is None:
        return
    if side["source"].startswith(shared.OF_SAVED):
        open_saved(tab, side["source"].removeprefix(shared.OF_SAVED))
    elif side["source"] != shared.ON_DISPLAY:
        tab.open(tab.case.key, side["label"], result.scenario, result.plan)
    tab.go_to(WHAT_IF)


def offered(
    workspace: Workspace, case: Case, shown: str | None, job: str | None
) -> dict[str, Side]:
    """By source."""
    sides = []
    if (result := workspace.result(shown)) and result.network is case.network:
        label = "On display" if result.answers(case.scenario) else "On display (out of date)"
        sides.append(Side(source=shared.ON_DISPLAY, origin=shown, label=label, version=""))
    for saved in workspace.cases.listed(case.key):
        if saved.cost is not None:
            source, version = shared.OF_SAVED + saved.key, str(saved.revision)
            sides.append(Side(source=source, origin=None, label=saved.name, version=version))
    if found := shared.studied(workspace.job(job), case.network):
        for each in found.study.cases:
            own = found.results.get(each.key)
            version = "" if own is None else str(own.plan and own.plan.objective)
            source = shared.OF_STUDY + each.key
            sides.append(Side(source=source, origin=job, label=each.name, version=version))
    return {side["source"]: side for side in sides}


def _offered_to(tab: Tab) -> dict[str, Side]:
    shown = best_plan(tab.workspace, tab.get(SOLVE_JOB))
    return offered(tab.workspace, tab.case, shown, tab.get(JOB.asked / "id"))


def _with_defaults(held: Mapping[str, str], sources: list[str]) -> dict[str, str]:
    """Until the user chooses, the plan on display is measured against the latest saved one."""
    chosen = {at: held[at] if held.get(at) in sources else "" for at in LETTERS}
    saved = [source for source in sources if source.startswith(shared.OF_SAVED)]
    for letter, wanted in zip(LETTERS, ([*saved, *sources], sources), strict=True):
        chosen[letter] = chosen[letter] or next((s for s in wanted if s not in chosen.values()), "")
    return chosen


def _options(sides: Mapping[str, Side], chosen: str, held: str) -> list[dict[str, str]]:
    """The picker shows what the document holds, so a default goes under that value."""
    options = [
        {"label": side["label"], "value": held if source == chosen else source}
        for source, side in sides.items()
    ]
    return options if chosen else [{"label": "No plan to choose", "value": held}, *options]


def _choice(letter: str) -> html.Div:
    name = html.Span(f"Plan {letter}", className="visually-hidden")
    opens, own = f"Open {letter} and its scenario on the what-if page", letter.lower()
    return html.Div(
        [
            html.Span(letter, className=f"letter {own}"),
            html.Label([name, dbc.Select(id=PICKERS[letter], size="sm")], id=f"compare-{own}"),
            button(
                "Open", f"compare-open-{own}", title=opens, **open_compared.on_click(letter=letter)
            ),
        ],
        className="side-choice",
    )
