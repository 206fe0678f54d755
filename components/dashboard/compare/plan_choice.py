"""The choice of the two plans: the one on display, kept ones, and those of the study."""

from typing import Any

import dash_bootstrap_components as dbc
from dash import Dash, Input, Output, State, ctx, html, no_update

from components.dashboard import old_state as state
from components.dashboard.compare import shared
from components.dashboard.compare.shared import JOB, LETTERS, PICKERS, CompareInputs, Pair, Side
from components.dashboard.controls import button, icon_button
from components.dashboard.old_state import Jobs
from components.dashboard.shell import open_case, opening
from components.services.workspace import Workspace

SWAP, OPENERS = "compare-swap", ("compare-open-a", "compare-open-b")


def layout() -> list[Any]:
    one, other = (
        html.Div(
            [
                html.Span(letter, className=f"letter {letter.lower()}"),
                html.Label(
                    [
                        html.Span(f"Plan {letter}", className="visually-hidden"),
                        dbc.Select(id=picker, size="sm", placeholder="No plan to choose"),
                    ]
                ),
                button("Open", opener, title=f"Open {letter} and its scenario on the what-if page"),
            ],
            className="side-choice",
        )
        for letter, picker, opener in zip(LETTERS, PICKERS, OPENERS, strict=True)
    )
    return [one, icon_button("flip", "Swap A and B", SWAP), other]


def register(app: Dash, workspace: Workspace) -> None:
    @app.callback(
        *(Output(picker, "options") for picker in PICKERS),
        *(Output(picker, "value") for picker in PICKERS),
        Output(shared.PAIR, "data"),
        Input(shared.CONTEXT, "data"),
        Input(JOB.asked, "data"),
        *(Input(picker, "value") for picker in PICKERS),
        State(shared.PAIR, "data"),
        Input(SWAP, "n_clicks"),
        Input(JOB.news, "data"),
        Input(shared.KEPT, "data"),
    )
    def choose(
        context: CompareInputs | None, job: str | None, one: Any, other: Any, before: Any, *_: Any
    ) -> list[Any]:
        if context is None:
            return [no_update] * 5
        sides = _offered(workspace, context, job)
        held = [one, other]
        chosen = _with_defaults(held[::-1] if ctx.triggered_id == SWAP else held, list(sides))
        options = [{"label": side["label"], "value": key} for key, side in sides.items()]
        pair = Pair(network=context["network"], sides=[sides.get(key or "") for key in chosen])
        values = (no_update if new == old else new for new, old in zip(chosen, held, strict=True))
        return [options, options, *values, no_update if pair == before else pair]

    @app.callback(
        inputs={"_": [Input(opener, "n_clicks") for opener in OPENERS]},
        state={"pair": State(shared.PAIR, "data"), "jobs": State(state.JOBS, "data")},
        prevent_initial_call=True,
    )
    def open_side(_: list[int], pair: Pair | None, jobs: Jobs) -> None:
        if state.was_clicked() and pair:
            place = OPENERS.index(ctx.triggered_id)
            open_plan(workspace, jobs, pair["network"], pair["sides"][place])


def open_plan(workspace: Workspace, jobs: Jobs, network: str, side: Side | None) -> None:
    """Go to the what-if page, with this plan and its scenario."""
    result = shared.results_of(workspace, Pair(network=network, sides=[side]))[0]
    if side is None or result is None:
        return
    if side["source"].startswith(shared.OF_KEPT):
        opening.open_saved(workspace, jobs, side["source"].removeprefix(shared.OF_KEPT))
    elif side["source"] != shared.ON_DISPLAY:
        open_case.show(workspace, jobs, network, side["label"], result.scenario, result.plan)
    state.go_to(state.WHAT_IF)


def _offered(workspace: Workspace, context: CompareInputs, job: str | None) -> dict[str, Side]:
    network, shown = workspace.library.network(context["network"]), context["shown"]
    sides = []
    if (result := workspace.result(shown)) and result.network is network:
        sides.append(Side(source=shared.ON_DISPLAY, origin=shown, label="On display", version=""))
    for saved in workspace.cases.listed(context["network"]):
        if saved.cost is not None:
            source, version = shared.OF_KEPT + saved.key, str(saved.revision)
            sides.append(Side(source=source, origin=None, label=saved.name, version=version))
    if found := shared.studied(workspace.job(job), network):
        for case in found.study.cases:
            own = found.results.get(case.key)
            version = "" if own is None else str(own.plan and own.plan.objective)
            source = shared.OF_STUDY + case.key
            sides.append(Side(source=source, origin=job, label=case.name, version=version))
    return {side["source"]: side for side in sides}


def _with_defaults(chosen: list[str | None], offered: list[str]) -> list[str | None]:
    """A picker whose plan has gone takes the first that the other does not hold."""
    spare = (key for key in offered if key not in chosen)
    return [key if key in offered else next(spare, None) for key in chosen]
